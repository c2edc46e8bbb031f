//! The default size of a cell, and the limits on any size.

use super::frame::frames;
use super::poses::{Angles, listed_count};
use crate::geometry::{Affine, Ring, rotation};
use crate::limits::{self, Limit};
use crate::prepare::{Part, Problem};
use crate::{Error, Result};

const LARGER_CELL: &str = "use a larger `--cell`, or leave it out";
const ROWS: Limit = Limit { most: 1_000_000, what: "cells across the material", way_out: LARGER_CELL };
const COLUMNS: Limit = Limit { most: 1_000_000_000, what: "cells along the material", way_out: LARGER_CELL };
const PIECE_CELLS: Limit = Limit { most: 60_000, what: "cells along a piece", way_out: LARGER_CELL };
const RASTER_BYTES: Limit =
    Limit { most: 1 << 29, what: "bytes of rasters for one piece", way_out: "use a larger `--cell`, or fewer angles" };

/// A run of a stencil, with its share of the cores.
const BYTES_PER_RUN: f64 = 16.0;

/// Cells across a piece of mean area.
const CELLS_ACROSS_MEAN: f64 = 96.0;
const CELLS_ACROSS_SMALLEST: f64 = 6.0;
const HURRIED_CELLS_ACROSS_MEAN: f64 = 12.0;

/// A default cell uses at most this share of any limit.
const SHARE_OF_LIMITS: f64 = 1.0 / 16.0;

/// Refuses a cell that is no length, or that would take too much memory.
pub fn check(problem: &Problem, cell: f64, angles: Angles) -> Result<()> {
    if !(cell > 0.0 && cell <= limits::COORDINATE) {
        return Err(Error::new(format!("the cell is {cell} mm"), "give a length above zero"));
    }
    demands(problem, angles).iter().try_for_each(|(limit, at_one_mm)| limit.check((at_one_mm / cell) as u64))
}

/// Each limit, and how much of it a cell of 1 mm would use.
fn demands(problem: &Problem, angles: Angles) -> [(Limit, f64); 4] {
    let frames = frames(problem, 0.0);
    let over_parts = |measure: &dyn Fn(&Part) -> f64| problem.parts.iter().map(measure).fold(0.0, f64::max);
    // Averaged over all angles, a shape has a run for each pi cells of its perimeter.
    let raster_bytes = |part: &Part| {
        let perimeter: f64 = problem.grown[part.piece].rings().map(Ring::perimeter).sum();
        perimeter / std::f64::consts::PI * BYTES_PER_RUN * listed_count(problem, part, angles) as f64
    };
    [
        (ROWS, frames.iter().map(|frame| frame.height()).fold(0.0, f64::max)),
        (COLUMNS, frames.iter().map(|frame| frame.width()).fold(0.0, f64::max)),
        (PIECE_CELLS, over_parts(&|part| problem.grown[part.piece].bounds().size().to_vec2().hypot())),
        (RASTER_BYTES, over_parts(&raster_bytes)),
    ]
}

/// A cell to suit the pieces' scale that, where it can, divides their sizes.
pub fn default(problem: &Problem) -> f64 {
    if problem.parts.is_empty() {
        return 1.0;
    }
    let smallest = problem.parts.iter().map(|part| part.area.sqrt()).fold(f64::INFINITY, f64::min);
    let wanted = (mean_side(problem) / CELLS_ACROSS_MEAN).min(smallest / CELLS_ACROSS_SMALLEST);
    dividing(problem, wanted, if is_boxy(problem) { 32.0 } else { 2.0 })
}

/// A much coarser cell, for when time has run out.
pub fn hurried(problem: &Problem) -> f64 {
    dividing(problem, mean_side(problem) / HURRIED_CELLS_ACROSS_MEAN, 2.0)
}

fn mean_side(problem: &Problem) -> f64 {
    let copies: f64 = problem.parts.iter().map(|part| f64::from(part.quantity)).sum();
    (problem.parts.iter().map(total_area).sum::<f64>() / copies).sqrt()
}

fn total_area(part: &Part) -> f64 {
    part.area * f64::from(part.quantity)
}

/// The largest cell up to `wanted`, and at most `finer` times finer, that divides as many of the
/// distances between square edges as it can. The parts that cover most are served first.
fn dividing(problem: &Problem, wanted: f64, finer: f64) -> f64 {
    let share = |(limit, at_one_mm): &(Limit, f64)| at_one_mm / limit.most as f64;
    let at_limit = demands(problem, Angles::default_for(problem)).iter().map(share).fold(0.0, f64::max);
    let wanted = wanted.max(at_limit / SHARE_OF_LIMITS);
    let finest = (wanted / finer).max(2.0 * at_limit);
    let mut parts: Vec<&Part> = problem.parts.iter().collect();
    parts.sort_by(|a, b| total_area(b).total_cmp(&total_area(a)));
    let sizes = parts.into_iter().flat_map(|part| square_sizes(problem, part)).filter(|&size| size >= finest);
    let divisor = sizes.reduce(|divisor, size| common_divisor(divisor, size, finest).unwrap_or(divisor));
    divisor.map_or(wanted, |divisor| divisor / (divisor / wanted).ceil())
}

/// The greatest length, no less than `finest`, that divides both to within rounding.
fn common_divisor(a: f64, b: f64, finest: f64) -> Option<f64> {
    let (mut larger, mut divisor) = (a.max(b), a.min(b));
    while divisor >= finest * 0.999 {
        // Taken afresh from `a`, or the errors of Euclid's steps would add up.
        let exact = a / (a / divisor).round();
        if (b / exact - (b / exact).round()).abs() * exact < 5e-8 * finest {
            return Some(exact);
        }
        (larger, divisor) = (divisor, (larger - divisor * (larger / divisor).round()).abs());
    }
    None
}

/// Whether the pieces are mostly bounded by edges at right angles, as tiles and panels are.
pub fn is_boxy(problem: &Problem) -> bool {
    let square_share = |part: &Part| {
        let outline = problem.job.pieces()[part.piece].shape.outline().transformed(squaring(problem, part));
        let square =
            outline.edges().map(|(a, b)| b - a).filter(|edge| is_level(edge.x, edge.y) || is_level(edge.y, edge.x));
        square.map(|edge| edge.hypot()).sum::<f64>() / outline.perimeter()
    };
    let square: f64 = problem.parts.iter().map(|part| square_share(part) * total_area(part)).sum();
    square > 0.8 * problem.parts.iter().map(total_area).sum::<f64>()
}

fn is_level(along: f64, across: f64) -> bool {
    across.abs() <= 1e-7 * along.abs()
}

/// The turn that lays a part's longest edge along an axis, if it may lie so.
fn squaring(problem: &Problem, part: &Part) -> Affine {
    let piece = &problem.job.pieces()[part.piece];
    let longest = piece.shape.outline().edges().map(|(a, b)| b - a).max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()));
    let slope = longest.map_or(0.0, |edge| edge.atan2().to_degrees());
    let listed = piece.rotations.as_ref().and_then(|rotations| rotations.listed());
    rotation(listed.map_or(-slope, |angles| angles[0]))
}

/// How far each long level or upright edge of a part lies from both sides of the part's box.
fn square_sizes(problem: &Problem, part: &Part) -> Vec<f64> {
    let shape = problem.grown[part.piece].transformed(squaring(problem, part));
    let bounds = shape.bounds();
    let long = bounds.size().min_side() / 10.0;
    let mut sizes = Vec::new();
    for (a, b) in shape.rings().flat_map(Ring::edges).filter(|&(a, b)| a.distance(b) >= long) {
        if is_level(b.x - a.x, b.y - a.y) {
            sizes.extend([a.y - bounds.y0, bounds.y1 - a.y]);
        } else if is_level(b.y - a.y, b.x - a.x) {
            sizes.extend([a.x - bounds.x0, bounds.x1 - a.x]);
        }
    }
    sizes.sort_by(|a, b| b.total_cmp(a));
    sizes
}
