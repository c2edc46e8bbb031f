//! The read layer.

pub mod assemble;
pub mod drawing;
