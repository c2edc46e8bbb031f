//! Nests irregular 2D pieces on rolls, sheets and hides with the least waste.

mod error;
mod geometry;
mod limits;
mod model;
mod prepare;
mod raster;
mod stop;

pub use error::{Error, Result};
