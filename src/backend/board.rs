//! The free cells of one sheet, row by row.

use std::ops::Range;
use std::sync::{Arc, Weak};

use super::stencil::Span;
use crate::raster::Run;

/// A grid whose cells are only ever taken, never freed. So a position that collides once collides
/// for good, and both back ends remember how far they have looked.
#[derive(Debug)]
pub struct Board {
    /// Each row's runs of free cells, rising.
    gaps: Vec<Vec<Run>>,
    columns: i32,
    free_cells: u64,
    /// The rows that each [`Board::take`] touched, for copies on a device to catch up with.
    changes: Vec<Range<usize>>,
    identity: Arc<()>,
}

impl Board {
    pub fn new(columns: i32, rows: usize) -> Self {
        Self {
            gaps: vec![vec![Run { start: 0, end: columns }]; rows],
            columns,
            free_cells: columns as u64 * rows as u64,
            changes: Vec::new(),
            identity: Arc::default(),
        }
    }

    pub fn columns(&self) -> i32 {
        self.columns
    }

    pub fn rows(&self) -> usize {
        self.gaps.len()
    }

    pub fn free_cells(&self) -> u64 {
        self.free_cells
    }

    pub(super) fn gaps(&self, row: usize) -> &[Run] {
        &self.gaps[row]
    }

    pub(super) fn changes(&self) -> &[Range<usize>] {
        &self.changes
    }

    /// Tells this board from its clones, and whether it still exists.
    pub(super) fn identity(&self) -> Weak<()> {
        Arc::downgrade(&self.identity)
    }

    /// Takes the cells of `spans`, moved by (x, y). They may be taken already, or off the board.
    pub fn take(&mut self, spans: &[Span], x: i32, y: i32) {
        let (mut lowest, mut past_highest) = (self.rows(), 0);
        for span in spans {
            let Some(row) = usize::try_from(y + span.row).ok().filter(|&row| row < self.rows()) else { continue };
            self.free_cells -= cut(&mut self.gaps[row], x + span.start, x + span.end);
            (lowest, past_highest) = (lowest.min(row), past_highest.max(row + 1));
        }
        if lowest < past_highest {
            self.changes.push(lowest..past_highest);
        }
    }
}

impl Clone for Board {
    fn clone(&self) -> Self {
        Self { gaps: self.gaps.clone(), changes: Vec::new(), identity: Arc::default(), ..*self }
    }
}

/// Removes `start..end` from a row's gaps, and returns how many cells of it were free.
fn cut(gaps: &mut Vec<Run>, start: i32, end: i32) -> u64 {
    let mut index = gaps.partition_point(|gap| gap.end <= start);
    let mut removed = 0;
    while let Some(&gap) = gaps.get(index).filter(|gap| gap.start < end) {
        removed += (gap.end.min(end) - gap.start.max(start)) as u64;
        match (gap.start < start, end < gap.end) {
            (true, true) => {
                gaps[index].end = start;
                gaps.insert(index + 1, Run { start: end, end: gap.end });
            }
            (true, false) => gaps[index].end = start,
            (false, true) => gaps[index].start = end,
            (false, false) => {
                gaps.remove(index);
                continue;
            }
        }
        index += 1;
    }
    removed
}
