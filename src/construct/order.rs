//! The sequence in which parts are placed.

use std::cmp::Reverse;

use super::options::Order;
use crate::prepare::{Part, Problem};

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
