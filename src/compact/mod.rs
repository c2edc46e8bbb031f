//! Closes the slack that a raster leaves, on the true outlines.
//!
//! All pieces of a sheet slide at once. Each step finds the edges that could meet within a short
//! reach, keeps each such pair on its own side of a line, and solves the linear programme for the
//! least length (after Li and Milenkovic). Every step is legal, so it can stop at any time.

mod band;
mod contact;
mod outline;
mod programme;

use rayon::prelude::*;

use self::contact::half_planes;
use self::outline::Outline;
use self::programme::{Constraint, Programme};
use crate::geometry::{Affine, Rect, Region, Vec2};
use crate::model::{Placement, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;

/// How far a piece may slide in one step, as a share of a typical piece's thickness.
const REACH: f64 = 0.015;

/// Pieces are drawn in by this share of that thickness, so that pieces which touch have a gap
/// with a direction. That much of the gap is then kept.
const HAIR: f64 = 2e-8;

/// Sliding ends after so many steps, or one that gains less than this share of the reach.
const MOST_STEPS: usize = 40;
const LEAST_GAIN: f64 = 0.004;

/// Where the grown pieces of a sheet may lie.
pub struct Room<'a> {
    pub bounds: Rect,
    /// For each grade of piece, the part of `bounds` that is barred to it.
    pub barred: &'a [Region],
    /// The grade of each piece of the job.
    pub grade_of: &'a dyn Fn(usize) -> usize,
}

/// Slides the unlocked pieces of a legal sheet so that they end as far left as they can.
pub fn compact(problem: &Problem, sheet: &mut Sheet, room: &Room, stop: &Stop) {
    let mut moving: Vec<_> = sheet.placements.iter_mut().filter(|placement| !placement.locked).collect();
    if moving.is_empty() {
        return;
    }
    let shapes = || moving.iter().map(|placement| &problem.grown[placement.piece]);
    let perimeter: f64 = shapes().map(|shape| shape.outline().perimeter()).sum();
    let thickness = 4.0 * shapes().map(|shape| shape.area()).sum::<f64>() / perimeter;
    let (reach, hair) = (REACH * thickness, HAIR * thickness);

    // In order along the sheet, so that neighbours' variables are close and the matrix is a band.
    moving.sort_by_cached_key(|placement| (placement.bounds(&problem.job).center().x / reach) as i64);
    let corner = room.bounds.origin().to_vec2();
    let in_room = |placement: &&mut Placement| {
        let shape = problem.grown_at(&Placement { offset: placement.offset - corner, ..**placement });
        (!stop.is_due()).then(|| (Outline::new(&Region::from(shape.clone()), hair), shape.bounds()))
    };
    let Some(pieces) = moving.par_iter().map(in_room).collect::<Option<Vec<_>>>() else { return };
    let obstacle = |barred: &Region| Outline::new(&barred.transformed(Affine::translate(-corner)), 0.0);
    let barred: Vec<Outline> = room.barred.par_iter().map(obstacle).collect();
    let obstacles = moving.iter().map(|placement| &barred[(room.grade_of)(placement.piece)]).collect();
    let mut slide =
        Slide { shifts: vec![Vec2::ZERO; pieces.len()], pieces, obstacles, width: room.bounds.height(), reach, hair };
    for _ in 0..MOST_STEPS {
        if stop.is_due() || slide.step(stop).is_none_or(|gain| gain < LEAST_GAIN * reach) {
            break;
        }
    }
    moving.iter_mut().zip(slide.shifts).for_each(|(placement, shift)| placement.offset += shift);
}

/// Pieces on a sheet whose low corner is the origin.
struct Slide<'a> {
    /// Each where it started, with its true bounds there.
    pieces: Vec<(Outline, Rect)>,
    /// For each piece.
    obstacles: Vec<&'a Outline>,
    shifts: Vec<Vec2>,
    width: f64,
    reach: f64,
    hair: f64,
}

impl Slide<'_> {
    /// The length gained, if a step could be made.
    fn step(&mut self, stop: &Stop) -> Option<f64> {
        let bounds: Vec<Rect> = self.pieces.iter().zip(&self.shifts).map(|(piece, &shift)| piece.1 + shift).collect();
        let length = bounds.iter().map(|bounds| bounds.x1).fold(0.0, f64::max);
        let widest = bounds.iter().map(Rect::width).fold(0.0, f64::max);
        let mut by_start: Vec<usize> = (0..bounds.len()).collect();
        by_start.sort_by(|&a, &b| bounds[a].x0.total_cmp(&bounds[b].x0));
        let constraints_of = |piece: usize| {
            let near = bounds[piece].inflate(2.0 * self.reach, 2.0 * self.reach);
            let first = by_start.partition_point(|&other| bounds[other].x0 < near.x0 - widest);
            let others = by_start[first..].iter().copied().take_while(|&other| bounds[other].x0 <= near.x1);
            self.constraints_of(
                piece,
                bounds[piece],
                length,
                others.filter(|&other| other < piece && near.overlaps(bounds[other])),
            )
        };
        let constraints = (0..bounds.len()).into_par_iter().map(constraints_of).collect::<Option<Vec<_>>>()?.concat();
        let (moves, gain) = Programme::new(bounds.len(), constraints).solve(self.hair / self.reach / 20.0, stop)?;
        self.shifts.iter_mut().zip(moves).for_each(|(shift, step)| *shift += step * self.reach);
        Some(gain * self.reach)
    }

    /// In units of the reach. `None` if the piece's outline already meets another.
    fn constraints_of(
        &self,
        piece: usize,
        bounds: Rect,
        length: f64,
        others: impl Iterator<Item = usize>,
    ) -> Option<Vec<Constraint>> {
        let (outline, shift) = (&self.pieces[piece].0, self.shifts[piece]);
        let alone = |normal: Vec2, slack: f64| Constraint {
            piece,
            other: None,
            normal,
            to_end: false,
            slack: slack / self.reach,
        };
        let mut constraints = vec![
            alone(Vec2::new(1.0, 0.0), bounds.x0.min(self.reach)),
            alone(Vec2::new(0.0, 1.0), bounds.y0.min(self.reach)),
            alone(Vec2::new(0.0, -1.0), (self.width - bounds.y1).min(self.reach)),
            alone(Vec2::new(-1.0, 0.0), self.reach),
        ];
        if length - bounds.x1 < 2.0 * self.reach {
            constraints.push(Constraint { to_end: true, ..alone(Vec2::new(-1.0, 0.0), length - bounds.x1) });
        }
        let pieces = others.map(|other| (Some(other), &self.pieces[other].0, shift - self.shifts[other], 2.0));
        for (other, fixed, offset, movers) in pieces.chain([(None, self.obstacles[piece], shift, 1.0)]) {
            for (normal, gap) in half_planes(outline, offset, fixed, movers * (self.reach + self.hair))? {
                constraints.push(Constraint { other, ..alone(normal, gap - movers * self.hair) });
            }
        }
        Some(constraints)
    }
}
