//! Closes the slack that a raster leaves, on the true outlines.
//!
//! All pieces of a sheet slide at once, and those that may lie at any angle turn as well. Each step
//! finds the edges that could meet within a short reach, keeps each such pair on its own side of a
//! line, and solves the linear programme for the least length (after Li and Milenkovic). Every step
//! is legal, so it can stop at any time.

mod band;
mod body;
mod contact;
mod ends;
mod outline;
mod programme;
mod step;
#[cfg(test)]
mod tests;

pub use ends::Ends;

use rayon::prelude::*;

use self::body::Body;
use self::outline::Outline;
use self::step::{Bounds, HeldPieces, Step, length_of};
use crate::geometry::{Affine, Polygon, Rect, Region};
use crate::model::{Placement, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;

/// How far a piece may stray in one step, as a share of a typical piece's thickness: when only
/// sliding, and when turning too.
const REACH: f64 = 0.015;
const TURNING_REACH: f64 = 0.01;

/// Pieces are drawn in by this share of that thickness, so that pieces which touch have a gap
/// with a direction. That much of the gap is then kept.
const HAIR: f64 = 2e-8;

/// Sliding ends after so many steps, or one that gains less than this share of the length.
const MOST_STEPS: usize = 40;
const LEAST_PROGRESS: f64 = 2e-5;

/// Pieces keep their angles unless turning gains this share of the length.
const WORTH_TURNING: f64 = 2e-4;

/// Where the grown pieces of a sheet may lie.
pub struct Room<'a> {
    pub bounds: Rect,
    /// For each grade of piece, the part of `bounds` that is barred to it.
    pub barred: &'a [Region],
    /// The grade of each piece of the job.
    pub grade_of: &'a dyn Fn(usize) -> usize,
}

/// Moves the unlocked pieces of a legal sheet so that they end as far left as they can. If the
/// sheet is a stretch of roll, the far one of its `ends` follows them.
pub fn compact(
    problem: &Problem,
    sheet: &mut Sheet,
    room: &Room,
    ends: Option<&mut Ends>,
    may_turn: bool,
    stop: &Stop,
) {
    let mut moving: Vec<_> = sheet.placements.iter_mut().filter(|placement| !placement.locked).collect();
    if moving.is_empty() {
        return;
    }
    let shapes = || moving.iter().map(|placement| &problem.grown[placement.piece]);
    let perimeter: f64 = shapes().map(|shape| shape.outline().perimeter()).sum();
    let thickness = 4.0 * shapes().map(|shape| shape.area()).sum::<f64>() / perimeter;
    let hair = HAIR * thickness;

    // In order along the sheet, so that neighbours' variables are close and the matrix is a band.
    moving.sort_by_cached_key(|placement| (placement.bounds(&problem.job).center().x / (REACH * thickness)) as i64);
    let corner = room.bounds.origin().to_vec2();
    let body = |placement: &&mut Placement| {
        let shape = problem.grown_at(&Placement { offset: placement.offset - corner, ..**placement });
        let turns_freely = may_turn && problem.job.pieces()[placement.piece].listed_angles().is_none();
        let alignment = problem.alignment(placement.piece, placement.pose).filter(|_| !stop.is_due())?;
        Some(Body::new(&shape, turns_freely, hair).aligned(alignment, placement.offset))
    };
    let Some(mut bodies) = moving.par_iter().map(body).collect::<Option<Vec<_>>>() else { return };
    let obstacle = |barred: &Region| Outline::new(&barred.transformed(Affine::translate(-corner)), 0.0);
    let barred: Vec<Outline> = room.barred.par_iter().map(obstacle).collect();
    let obstacles = (room.barred.iter().any(|barred| !barred.is_empty()))
        .then(|| moving.iter().map(|placement| &barred[(room.grade_of)(placement.piece)]).collect());
    let outline = |shapes: &[Polygon]| {
        Outline::new(&Region::union_of(shapes).transformed(Affine::translate((0.0, -corner.y))), 0.0)
    };
    let held = (ends.as_ref()).map(|ends| HeldPieces {
        near: outline(&ends.near),
        far: outline(&ends.far),
        least_length: ends.least_length(),
    });
    let bounds = Bounds { obstacles, held, width: room.bounds.height(), thickness, hair };

    let length = ends.as_ref().map_or_else(|| length_of(&bodies), |ends| ends.length);
    let mut length = settle(&mut bodies, length, &bounds, false, stop);
    if bodies.iter().any(|body| body.turns_freely) {
        let mut turned = bodies.clone();
        let turned_length = settle(&mut turned, length, &bounds, true, stop);
        let turned_length = settle(&mut turned, turned_length, &bounds, false, stop);
        if turned_length < (1.0 - WORTH_TURNING) * length {
            (bodies, length) = (turned, turned_length);
        }
    }
    moving.iter_mut().zip(bodies).for_each(|(placement, body)| body.apply_to(placement, corner));
    ends.into_iter().for_each(|ends| ends.length = length);
}

/// Takes steps for as long as they gain, and returns the new length.
fn settle(bodies: &mut [Body], mut length: f64, bounds: &Bounds, turning: bool, stop: &Stop) -> f64 {
    let reach = bounds.thickness * if turning { TURNING_REACH } else { REACH };
    for number in 0..MOST_STEPS {
        let Some((moves, gain)) = Step::new(bounds, bodies, length, reach, turning).solve(stop) else { break };
        // Turning must first open the gaps that it needs, which may lose length.
        let may_lose = turning && number == 0;
        if gain <= 0.0 && !may_lose {
            break;
        }
        bodies.par_iter_mut().zip(moves).for_each(|(body, (shift, turn))| body.step(shift, turn));
        length = if bounds.held.is_some() { length - gain } else { length_of(bodies) };
        if gain < LEAST_PROGRESS * length && !may_lose {
            break;
        }
    }
    length
}
