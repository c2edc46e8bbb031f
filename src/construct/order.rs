//! The sequence in which parts are placed.

use std::cmp::Reverse;

use super::options::Order;
use crate::model::Stock;
use crate::prepare::{Part, Problem};

/// Smaller batches give each part fewer gaps to choose from, which the search does not quite make good.
const BATCH_PARTS: usize = 2_000;

/// Stock is ample if the pieces cover no more than this share of it.
const AMPLE: f64 = 0.6;

/// Indices into the problem's parts, first to last.
pub fn sequence(problem: &Problem, order: Order) -> Vec<usize> {
    let stock_kinds = problem.job.material().stock().len();
    let by_priority = order == Order::Priority || (0..stock_kinds).any(|stock| problem.stock_count(stock).is_some());
    let rank = |&index: &usize| {
        let part = &problem.parts[index];
        let priority = if by_priority { part.priority } else { 0 };
        // A piece that states no least grade avoids every zone, so it asks the most.
        let least_grade = problem.job.pieces()[part.piece].min_quality.map_or(u64::MAX, u64::from);
        let grade = if order == Order::Quality { least_grade } else { 0 };
        // Halves have only the fold to lie on, so they claim it first.
        let is_half = problem.job.pieces()[part.piece].tailoring.fold_edge.is_some();
        // The bits of positive floats sort as the floats do.
        Reverse((priority, is_half, grade, size(problem, part, order).to_bits()))
    };
    let mut sequence: Vec<usize> = (0..problem.parts.len()).collect();
    sequence.sort_by_cached_key(rank);
    sequence
}

/// Deals a long sequence into batches that each hold a like share of large and small parts, in the same order.
///
/// Placed one after the other, they take linear time, and leave every stretch of the layout the whole
/// mix of shapes to search with. Stock that may run short is better served by the whole sequence.
pub fn batches(problem: &Problem, sequence: &[usize], order: Order) -> Vec<Vec<usize>> {
    if sequence.len() <= BATCH_PARTS || may_run_short(problem) {
        return vec![sequence.to_vec()];
    }
    let is_level =
        |&a: &usize, &b: &usize| order != Order::Priority || problem.parts[a].priority == problem.parts[b].priority;
    let dealt = |level: &[usize]| {
        let mut batches = vec![Vec::new(); level.len().div_ceil(BATCH_PARTS)];
        let count = batches.len();
        for (number, hands) in level.chunk_by(|&part, &next| problem.mate(part) == Some(next)).enumerate() {
            batches[number % count].extend(hands);
        }
        batches
    };
    sequence.chunk_by(is_level).flat_map(dealt).collect()
}

fn may_run_short(problem: &Problem) -> bool {
    let room = |(index, stock): (usize, &Stock)| Some(stock.outline.area() * f64::from(problem.stock_count(index)?));
    let room: Option<f64> = problem.job.material().stock().iter().enumerate().map(room).sum();
    let area: f64 = problem.parts.iter().map(|part| part.area * f64::from(part.quantity)).sum();
    problem.usable_roll().is_none() && room.is_some_and(|room| area > AMPLE * room)
}

/// Holes count as area, so that a frame goes before the pieces that could lie in it.
fn size(problem: &Problem, part: &Part, order: Order) -> f64 {
    let outline = problem.grown[part.piece].outline();
    match order {
        Order::Area | Order::Quality | Order::Priority => outline.area(),
        Order::Length => outline.bounds().size().max_side(),
        Order::Hull => outline.convex_hull().area(),
        Order::Box => outline.bounds().area(),
    }
}
