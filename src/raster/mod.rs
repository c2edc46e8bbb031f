//! Shapes as runs of cells.
//!
//! A cell is taken if the shape's interior touches it. So shapes whose rasters are disjoint are
//! disjoint, and shapes may still share an edge that lies on a grid line.

mod scan;

use crate::geometry::{Affine, Ring};

/// The cells `start..end` of one row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Run {
    pub start: i32,
    pub end: i32,
}

/// Rows of runs, counted up from y = 0. A row's runs rise and do not touch.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Raster {
    runs: Vec<Run>,
    /// Where each row starts in `runs`, and then the end of the last.
    row_starts: Vec<u32>,
}

impl Raster {
    /// The cells at or above y = 0 that the inside of `rings` touches, by the even-odd rule.
    /// `to_cells` maps the rings onto the grid, whose cells are 1 by 1.
    pub fn covering<'a>(rings: impl IntoIterator<Item = &'a Ring>, to_cells: Affine) -> Self {
        scan::covering(rings, to_cells)
    }

    pub fn height(&self) -> usize {
        self.row_starts.len() - 1
    }

    /// The end of the rightmost run.
    pub fn width(&self) -> i32 {
        self.runs.iter().map(|run| run.end).max().unwrap_or(0)
    }

    pub fn row(&self, y: usize) -> &[Run] {
        &self.runs[self.row_starts[y] as usize..self.row_starts[y + 1] as usize]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Run]> {
        (0..self.height()).map(|y| self.row(y))
    }
}
