//! The construct layer.
