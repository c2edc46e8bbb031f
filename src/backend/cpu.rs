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
use super::query::{Query, Spot, Task};
use super::stencil::{BRANCHING, Probe};

/// A query gets a thread for each so many rows of candidates; fewer do not repay waking one.
const ROWS_PER_THREAD: usize = 8_192;

/// The positions at or right of `corner.x`, in `BRANCHING`^`level` rows from `corner.y` up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    corner: Spot,
    level: u8,
    /// How many changes the board had seen when the core was last found clear at the corner.
    clear_after: Option<u32>,
}

type Heap = BinaryHeap<Reverse<Block>>;

/// What is still open of a query: one heap for each thread. Empty until first used.
#[derive(Default)]
pub(super) struct Frontier(Vec<Heap>);

/// The best spot for each task.
pub(super) fn best(tasks: &mut [Task<'_, Frontier>], profile: &mut Profile) -> Vec<Option<Spot>> {
    let found: Vec<Vec<(Option<Spot>, u64)>> =
        timed(&mut profile.kernel, || tasks.par_iter_mut().map(search).collect());
    profile.pairs_tested += found.iter().flatten().map(|&(_, tested)| tested).sum::<u64>();
    timed(&mut profile.reduce, || found.iter().map(|heaps| heaps.iter().filter_map(|heap| heap.0).min()).collect())
}

/// Each heap's best spot, unless another heap has a cheaper one, and the positions it tested.
fn search(task: &mut Task<'_, Frontier>) -> Vec<(Option<Spot>, u64)> {
    if task.memory.0.is_empty() {
        task.memory.0 = first_heaps(task.query);
    }
    let (board, query, bound) = (task.board, task.query, AtomicU64::new(u64::MAX));
    let search_heap = |heap: &mut Heap| {
        let mut tested = 0;
        (cheapest_free(heap, board, query, &bound, &mut tested), tested)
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
        let corner = Spot { cost: scan.cost.at(x, y), scan: index as u32, y, x };
        Reverse(Block { corner, level, clear_after: None })
    };
    (0..count).map(|first| (first..query.scans.len()).step_by(count).map(whole_scan).collect()).collect()
}

fn cheapest_free(
    heap: &mut Heap,
    board: &Board,
    query: &Query<'_>,
    bound: &AtomicU64,
    tested: &mut u64,
) -> Option<Spot> {
    let now = Some(board.changes().len() as u32);
    // Slides a block to where its core is clear, if that is anywhere in its scan.
    let mut settle = |Block { corner, level, .. }: Block| {
        let scan = &query.scans[corner.scan as usize];
        let x = match query.stencils[scan.stencil].probe(level) {
            Some(probe) => first_clear(board, probe, corner.x..scan.xs.end, corner.y, tested)?,
            None => corner.x,
        };
        Some(Reverse(Block { corner: Spot { cost: scan.cost.at(x, corner.y), x, ..corner }, level, clear_after: now }))
    };
    loop {
        let mut top = heap.peek_mut()?;
        let block @ Block { corner, level, clear_after } = top.0;
        // An equal cost must still be tried, or the winner of a tie would depend on timing.
        if corner.cost > bound.load(Ordering::Relaxed) {
            return None;
        }
        if clear_after != now {
            match settle(block) {
                Some(settled) => *top = settled,
                None => drop(PeekMut::pop(top)),
            }
        } else if level == 0 {
            bound.fetch_min(corner.cost, Ordering::Relaxed);
            return Some(corner);
        } else {
            PeekMut::pop(top);
            let step = BRANCHING.pow(u32::from(level - 1));
            let rows_end = query.scans[corner.scan as usize].ys.end;
            for y in (0..BRANCHING).map(|part| corner.y + part * step).take_while(|&y| y < rows_end) {
                heap.extend(settle(Block { corner: Spot { y, ..corner }, level: level - 1, clear_after }));
            }
        }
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
