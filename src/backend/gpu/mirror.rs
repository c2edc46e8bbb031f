//! A board's copy on the device.

use std::ops::Range;
use std::sync::Weak;

use super::device::{Device, Fault};
use crate::backend::board::Board;
use crate::backend::profile::Profile;

/// A row's place in the buffer, or a gap: an element of `board` in `shaders/scan.wgsl`.
type Pair = [i32; 2];

/// A table of rows, and then their gaps. A changed row is appended and its entry repointed, so a
/// placement uploads only the rows it touched. When the buffer is full it is built afresh.
pub struct BoardMirror {
    pub of: Weak<()>,
    pub buffer: wgpu::Buffer,
    /// In pairs.
    used: usize,
    changes_seen: usize,
}

impl BoardMirror {
    pub fn new(board: &Board, device: &Device, profile: &mut Profile) -> Result<Self, Fault> {
        let rows = 0..board.rows();
        let needed = (rows.len() + gap_count(board, rows.clone())) * size_of::<Pair>();
        let roomy = (4 * needed).min(device.buffer_limit / size_of::<Pair>() * size_of::<Pair>());
        let buffer = device.buffer(roomy.max(needed), wgpu::BufferUsages::STORAGE)?;
        let mut mirror = Self { of: board.identity(), buffer, used: rows.len(), changes_seen: board.changes().len() };
        mirror.append(board, rows, device, profile);
        Ok(mirror)
    }

    pub fn catch_up(&mut self, board: &Board, device: &Device, profile: &mut Profile) -> Result<(), Fault> {
        let unseen = board.changes()[self.changes_seen..].iter().cloned();
        let Some(rows) = unseen.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else { return Ok(()) };
        if (self.used + gap_count(board, rows.clone())) * size_of::<Pair>() > self.buffer.size() as usize {
            *self = Self::new(board, device, profile)?;
        } else {
            self.append(board, rows, device, profile);
            self.changes_seen = board.changes().len();
        }
        Ok(())
    }

    fn append(&mut self, board: &Board, rows: Range<usize>, device: &Device, profile: &mut Profile) {
        let mut gaps: Vec<Pair> = Vec::new();
        let entry = |row: usize| {
            let start = self.used + gaps.len();
            gaps.extend(board.gaps(row).iter().map(|gap| [gap.start, gap.end]));
            [start as i32, (self.used + gaps.len()) as i32]
        };
        let table: Vec<Pair> = rows.clone().map(entry).collect();
        device.write(&self.buffer, rows.start, &table, profile);
        device.write(&self.buffer, self.used, &gaps, profile);
        self.used += gaps.len();
    }
}

fn gap_count(board: &Board, rows: Range<usize>) -> usize {
    rows.map(|row| board.gaps(row).len()).sum()
}
