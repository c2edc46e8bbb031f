//! Nests irregular 2D pieces on rolls, sheets and hides with the least waste.

mod backend;
mod bench;
mod check;
mod cli;
mod construct;
mod error;
mod geometry;
mod layout_file;
mod limits;
mod model;
mod nest;
mod prepare;
mod raster;
mod read;
mod remnant;
mod search;
mod stop;
mod write;

pub use error::{Error, Result};
