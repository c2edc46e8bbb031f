//! A piece's raster at one pose, arranged for testing against a board.

use bytemuck::{Pod, Zeroable};

use crate::raster::Raster;

/// How many blocks of rows make one block of the next level.
pub(super) const BRANCHING: i32 = 4;

/// The cells `start..end` of one row. `Span` in `shaders/scan.wgsl` is its twin.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub struct Span {
    pub row: i32,
    pub start: i32,
    pub end: i32,
}

impl Span {
    pub fn all_of(raster: &Raster) -> Vec<Self> {
        let mut spans = Vec::with_capacity(raster.rows().map(<[_]>::len).sum());
        for (runs, row) in raster.rows().zip(0..) {
            spans.extend(runs.iter().map(|run| Self { row, start: run.start, end: run.end }));
        }
        spans
    }
}

/// Sums over a stencil's cells (u, v), both counted from 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Moments {
    pub cells: u64,
    pub u: u64,
    pub v: u64,
    pub uv: u64,
}

/// Spans that must all lie on free cells.
#[derive(Debug)]
pub(super) struct Probe {
    pub spans: Vec<Span>,
    /// Stepping by this visits every span, each far from the last, so a collision shows early.
    pub stride: usize,
}

#[derive(Debug)]
pub struct Stencil {
    pub width: i32,
    pub height: i32,
    pub moments: Moments,
    /// Level 0 is the whole raster. Level n is a core: cells that the raster covers wherever it
    /// lies in a block of `BRANCHING`ⁿ rows. Where the core collides, the whole block does.
    levels: Vec<Probe>,
}

impl Stencil {
    /// The spans start at or beyond (0, 0), and are sorted by row and then by start.
    pub fn new(mut spans: Vec<Span>) -> Self {
        if spans.is_empty() {
            // A speck too small to touch a cell still needs one.
            spans.push(Span { row: 0, start: 0, end: 1 });
        }
        let width = spans.iter().map(|span| span.end).max().unwrap_or(0);
        let height = spans.last().map_or(0, |span| span.row + 1);
        let moments = moments_of(&spans);
        let mut levels = Vec::new();
        let mut block = 1;
        while !spans.is_empty() {
            let core = core_of(&core_of(&spans, block), 2 * block);
            levels.push(Probe { stride: golden_stride(spans.len()), spans });
            (spans, block) = (core, block * BRANCHING);
        }
        Self { width, height, moments, levels }
    }

    pub fn spans(&self) -> &[Span] {
        &self.levels[0].spans
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().map(|probe| size_of_val(&probe.spans[..])).sum()
    }

    pub(super) fn whole(&self) -> &Probe {
        &self.levels[0]
    }

    /// `None` if blocks of this level are too tall to share a cell.
    pub(super) fn probe(&self, level: u8) -> Option<&Probe> {
        self.levels.get(usize::from(level))
    }
}

fn moments_of(spans: &[Span]) -> Moments {
    let mut sums = Moments::default();
    for span in spans {
        let (cells, v) = ((span.end - span.start) as u64, span.row as u64 + 1);
        let u = (span.start + 1 + span.end) as u64 * cells / 2;
        sums = Moments { cells: sums.cells + cells, u: sums.u + u, v: sums.v + cells * v, uv: sums.uv + u * v };
    }
    sums
}

/// From the core for blocks of `block` rows (a power of two), that for blocks twice as tall.
/// A core keeps only the top row of each block: the cells common to all the block's rows.
fn core_of(spans: &[Span], block: i32) -> Vec<Span> {
    let mut core = Vec::with_capacity(spans.len() / 2);
    let mut below: &[Span] = &[];
    for row in spans.chunk_by(|a, b| a.row == b.row) {
        if row[0].row & block != 0 && below.first().is_some_and(|span| span.row + block == row[0].row) {
            push_common(below, row, &mut core);
        }
        below = row;
    }
    core
}

fn push_common(mut below: &[Span], mut above: &[Span], common: &mut Vec<Span>) {
    while let ([low, ..], [high, ..]) = (below, above) {
        let (start, end) = (low.start.max(high.start), low.end.min(high.end));
        if start < end {
            common.push(Span { row: high.row, start, end });
        }
        if low.end < high.end { below = &below[1..] } else { above = &above[1..] }
    }
}

/// About 0.38 of `count`, and coprime with it.
fn golden_stride(count: usize) -> usize {
    let coprime = |&stride: &usize| {
        let (mut a, mut b) = (count as u32, stride as u32);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    (count * 382 / 1000..count).find(coprime).unwrap_or(0)
}
