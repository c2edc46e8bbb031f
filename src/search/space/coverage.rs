//! A shape seen coarsely: how much of each large square cell it covers.

use super::grid::COLUMNS_PER_ROW;
use crate::raster::Run;
use crate::search::simd::kernel::{FIELD_LANES, FULL_COVER, LONGEST_STRIP};

/// A cell counts towards a moving piece's footprint from this much cover.
const FOOTPRINT_COVER: f32 = 0.4;

/// One of the coarse cell sizes in use. Each piece is moved at the level that suits its size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub index: usize,
    /// The side of a cell, in rows of the fine grid.
    pub rows: i32,
}

impl Level {
    pub fn columns(self) -> i32 {
        self.rows * COLUMNS_PER_ROW
    }
}

/// The cells `start..end` of row `y` of a footprint.
#[derive(Debug, Clone, Copy)]
pub struct Strip {
    pub y: u16,
    pub start: u16,
    pub end: u16,
}

#[derive(Debug)]
pub struct Coverage {
    pub width: usize,
    pub height: usize,
    /// Column by column, from 0 to [`FULL_COVER`]. Spare cells follow the last.
    pub cells: Vec<u16>,
    /// The cells that the shape mostly covers.
    pub footprint: Vec<Strip>,
    pub footprint_cells: f32,
}

impl Coverage {
    pub fn new(runs: impl Iterator<Item = (i32, Run)>, columns: i32, rows: i32, level: Level) -> Self {
        let (wide, tall) = (level.columns(), level.rows);
        let (width, height) =
            (((columns + wide - 1) / wide).max(1) as usize, ((rows + tall - 1) / tall).max(1) as usize);
        // Row by row, each cell holds its difference from the one before.
        let mut steps = vec![0_i32; (width + 2) * height];
        for (y, run) in runs {
            let row = &mut steps[(y / tall) as usize * (width + 2)..];
            for (x, sign) in [(run.start, 1), (run.end, -1)] {
                let (cell, into) = ((x / wide) as usize, x % wide);
                row[cell] += sign * (wide - into);
                row[cell + 1] += sign * into;
            }
        }
        let mut cells = vec![0; width * height + FIELD_LANES];
        let mut fullest = 0;
        for (y, row) in steps.chunks_exact(width + 2).enumerate() {
            let mut covered = 0;
            for (x, step) in row[..width].iter().enumerate() {
                covered += step;
                // Rounded up, so that a sliver or a pinhole still shows.
                let cover = (covered as f32 * f32::from(FULL_COVER) / (wide * tall) as f32 + 0.9) as u16;
                cells[x * height + y] = cover;
                fullest = fullest.max(cover);
            }
        }
        let least = (FOOTPRINT_COVER * f32::from(fullest)) as u16 + 1;
        let mut footprint: Vec<Strip> = Vec::new();
        for (y, x) in (0..height as u16).flat_map(|y| (0..width as u16).map(move |x| (y, x))) {
            match footprint.last_mut() {
                _ if cells[usize::from(x) * height + usize::from(y)] < least => {}
                Some(last) if last.y == y && last.end == x && last.end - last.start < LONGEST_STRIP => last.end += 1,
                _ => footprint.push(Strip { y, start: x, end: x + 1 }),
            }
        }
        let footprint_cells = footprint.iter().map(|strip| f32::from(strip.end - strip.start)).sum::<f32>().max(1.0);
        Self { width, height, cells, footprint, footprint_cells }
    }
}
