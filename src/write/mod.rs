//! The write layer.
