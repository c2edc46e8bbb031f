//! What the readers give back.

use std::path::PathBuf;

use crate::geometry::{Polygon, Region, Ring};
use crate::model::{Material, Piece, Stock, check_coordinates};
use crate::{Error, Result};

/// The pieces in some files.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub pieces: Vec<Piece>,
    /// The roll or stock, if the files state it.
    pub material: Option<Material>,
    /// All that was guessed, mended or left out.
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
}

/// The sheets, hides or remnants in a file.
#[derive(Debug, Clone, Default)]
pub struct StockReading {
    pub stock: Vec<Stock>,
    pub warnings: Vec<String>,
}

/// The shape of a piece given as lists of points. Sound rings keep their exact coordinates; rings
/// that cross are resolved, with the holes subtracted.
pub(super) fn shape_of(outline: Ring, holes: Vec<Ring>) -> Result<Polygon> {
    holes.iter().chain([&outline]).try_for_each(check_coordinates)?;
    let region = Region::enclosed_by([&outline]).difference(&Region::enclosed_by(&holes));
    let given = Polygon::new(outline, holes);
    match region.polygons() {
        [] => Err(Error::new("it has no area", "give it an outline of three points or more, or remove it")),
        [only] if only.holes().len() == given.holes().len() && (only.area() / given.area() - 1.0).abs() < 1e-9 => {
            Ok(given)
        }
        [only] => Ok(only.clone()),
        [_, second, ..] => {
            let near = second.bounds().center();
            let problem = format!("its edges cross and cut it in parts, one near ({:.2}, {:.2})", near.x, near.y);
            Err(Error::new(problem, "redraw it as one connected shape"))
        }
    }
}
