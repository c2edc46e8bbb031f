//! The CPU back end: a best-first search over blocks of rows.
//!
//! Every candidate that may still be free lies in one block of a heap, keyed by the least cost it
//! could have. The cheapest block slides right until its core is clear and is then split, until a
//! single row is both cheapest and clear. The heap is kept for the piece's next copy.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::board::Board;
use super::profile::{Profile, timed};
use super::query::{Position, Query, Task};
use super::stencil::{BRANCHING, Probe, Stencil};

/// A query gets a thread for each so many rows of candidates; fewer do not repay waking one.
const ROWS_PER_THREAD: usize = 8_192;

/// The positions from `corner.x` to `x_end`, in `BRANCHING`^`level` rows from `corner.y` up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PositionBlock {
    corner: Position,
    x_end: i32,
    level: u8,
    /// How many changes the board had seen when the core was last found clear at the corner.
    clear_after: Option<u32>,
}

type Heap = BinaryHeap<Reverse<PositionBlock>>;

/// What is still open of a query: one heap for each thread. Empty until first used.
#[derive(Default)]
pub(super) struct Frontier(Vec<Heap>);

/// The best position for each task.
pub(super) fn best(tasks: &mut [Task<'_, Frontier>], profile: &mut Profile) -> Vec<Option<Position>> {
    let found: Vec<Vec<(Option<Position>, u64)>> =
        timed(&mut profile.kernel, || tasks.par_iter_mut().map(search).collect());
    profile.pairs_tested += found.iter().flatten().map(|&(_, tested)| tested).sum::<u64>();
    timed(&mut profile.reduce, || found.iter().map(|heaps| heaps.iter().filter_map(|heap| heap.0).min()).collect())
}

/// Each heap's best position, unless another heap has a cheaper one, and the positions it tested.
fn search(task: &mut Task<'_, Frontier>) -> Vec<(Option<Position>, u64)> {
    if task.memory.0.is_empty() {
        task.memory.0 = first_heaps(task.query);
    }
    let (board, query, bound) = (task.board, task.query, AtomicU64::new(u64::MAX));
    let search_heap = |heap: &mut Heap| {
        let mut search = HeapSearch { board, query, bound: &bound, tested: 0 };
        (search.cheapest_free(heap), search.tested)
    };
    task.memory.0.par_iter_mut().map(search_heap).collect()
}

/// One block for each scan, dealt out in turn so that every thread gets some of the good angles.
fn first_heaps(query: &Query<'_>) -> Vec<Heap> {
    let rows: usize = query.scans.iter().map(|scan| scan.ys.len()).sum();
    let count = (rows / ROWS_PER_THREAD).min(rayon::current_num_threads()).min(query.scans.len()).max(1);
    let whole_scan = |index: usize| {
        let scan = &query.scans[index];
        let (x, y) = (scan.xs.start, scan.ys.start);
        let level = (scan.ys.len() - 1).checked_ilog(BRANCHING as usize).map_or(0, |log| log as u8 + 1);
        let corner = Position { cost: scan.cost.at(x, y), scan: index as u32, y, x };
        Reverse(PositionBlock { corner, x_end: scan.xs.end, level, clear_after: None })
    };
    (0..count).map(|first| (first..query.scans.len()).step_by(count).map(whole_scan).collect()).collect()
}

/// One thread's search of its heap.
struct HeapSearch<'a> {
    board: &'a Board,
    query: &'a Query<'a>,
    /// The least cost that any thread has found.
    bound: &'a AtomicU64,
    tested: u64,
}

impl HeapSearch<'_> {
    fn cheapest_free(&mut self, heap: &mut Heap) -> Option<Position> {
        loop {
            let mut top = heap.peek_mut()?;
            let block = top.0;
            // An equal cost must still be tried, or the winner of a tie would depend on timing.
            if block.corner.cost > self.bound.load(Ordering::Relaxed) {
                return None;
            }
            if block.clear_after != self.now() {
                match self.slid(block) {
                    Some(slid) => *top = Reverse(slid),
                    None => drop(PeekMut::pop(top)),
                }
            } else if block.level == 0 {
                self.bound.fetch_min(block.corner.cost, Ordering::Relaxed);
                return Some(block.corner);
            } else {
                PeekMut::pop(top);
                self.split(block, heap);
            }
        }
    }

    fn now(&self) -> Option<u32> {
        Some(self.board.changes().len() as u32)
    }

    /// The block from where its core is first clear, if that is anywhere.
    fn slid(&mut self, block: PositionBlock) -> Option<PositionBlock> {
        let PositionBlock { corner, x_end, level, .. } = block;
        let scan = &self.query.scans[corner.scan as usize];
        let x = match self.query.stencils[scan.stencil].probe(level) {
            Some(probe) => first_clear(self.board, probe, corner.x..x_end, corner.y, &mut self.tested)?,
            None => corner.x,
        };
        Some(PositionBlock {
            corner: Position { cost: scan.cost.at(x, corner.y), x, ..corner },
            clear_after: self.now(),
            ..block
        })
    }

    /// Splits the near stretch of a block into thinner ones. The far stretch stays whole, or a few
    /// near misses would leave every row to travel a long roll by itself.
    fn split(&mut self, block: PositionBlock, heap: &mut Heap) {
        let PositionBlock { corner, mut x_end, level, .. } = block;
        let scan = &self.query.scans[corner.scan as usize];
        let stencil = &self.query.stencils[scan.stencil];
        let rows = BRANCHING.pow(u32::from(level - 1));
        let far = corner.x.saturating_add(stencil.width.saturating_mul(rows));
        if far < x_end && stencil.probe(level).is_some() {
            let corner = Position { cost: scan.cost.at(far, corner.y), x: far, ..corner };
            heap.push(Reverse(PositionBlock { corner, clear_after: None, ..block }));
            x_end = far;
        }
        for y in (0..BRANCHING).map(|part| corner.y + part * rows).take_while(|&y| y < scan.ys.end) {
            heap.extend(
                self.slid(PositionBlock { corner: Position { y, ..corner }, x_end, level: level - 1, ..block })
                    .map(Reverse),
            );
        }
    }
}

impl Board {
    /// The first column from `x` on at which a stencil lies on free cells in row `y`.
    pub fn first_clear(&self, stencil: &Stencil, x: i32, y: i32) -> Option<i32> {
        let xs = x..self.columns() - stencil.width + 1;
        let is_on_board = !xs.is_empty() && y + stencil.height <= self.rows() as i32;
        is_on_board.then(|| first_clear(self, stencil.whole(), xs, y, &mut 0))?
    }
}

/// The first of `xs` at which every span lies in a gap. `walk` in `shaders/scan.wgsl` is its twin.
fn first_clear(board: &Board, probe: &Probe, xs: Range<i32>, y: i32, tested: &mut u64) -> Option<i32> {
    let count = probe.spans.len();
    let (mut x, mut cursor, mut streak) = (xs.start, count / 2, 0);
    *tested += 1;
    while streak < count {
        let span = probe.spans[cursor];
        let gaps = board.gaps((y + span.row) as usize);
        let ahead = &gaps[gaps.partition_point(|gap| gap.end < x + span.end)..];
        let gap = ahead.iter().find(|gap| gap.end - gap.start >= span.end - span.start)?;
        if gap.start > x + span.start {
            (x, streak) = (gap.start - span.start, 0);
            if x >= xs.end {
                return None;
            }
            *tested += 1;
        }
        streak += 1;
        cursor += probe.stride;
        if cursor >= count {
            cursor -= count;
        }
    }
    Some(x)
}
