//! The innermost loops, and the choice of instructions that run them.

pub mod kernel;
pub mod vectors;
