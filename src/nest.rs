//! The way from a job to a layout.
