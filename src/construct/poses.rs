//! The poses at which a part is tried.

use std::cell::LazyCell;

use super::frame::play_in;
use super::shortcuts::MANY_PARTS;
use crate::geometry::{Rect, Ring, bounds_of};
use crate::model::Pose;
use crate::prepare::{Part, Problem};

/// Steps round the circle when looking for an angle at which a piece fits at all.
const FINEST_STEPS: u32 = 3_600;

/// Which of the allowed angles are tried.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Angles {
    /// Even steps round the circle, for a piece that may turn freely.
    pub free_steps: u32,
    /// Longer lists of poses are thinned to this many.
    pub most: usize,
    pub stance: Stance,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stance {
    Any,
    /// Only the poses whose box is lowest.
    Lying,
    /// Only the poses whose box is narrowest.
    Standing,
}

impl Angles {
    pub const HURRIED: Self = Self { free_steps: 4, most: 8, stance: Stance::Any };

    /// Every listed angle, and free rotation in steps of 10 degrees or, for many parts, up to 45.
    pub fn default_for(problem: &Problem) -> Self {
        let steps_per_quarter = (9 * MANY_PARTS / problem.parts.len().max(1)).clamp(2, 9) as u32;
        Self { free_steps: 4 * steps_per_quarter, most: usize::MAX, stance: Stance::Any }
    }
}

/// A pose, and the box round the grown piece in it.
pub type Posed = (Pose, Rect);

/// At most how many poses [`poses`] lists, those added to fit a frame aside.
pub fn listed_count(problem: &Problem, part: &Part, angles: Angles) -> usize {
    let per_hand = listed(problem, part).map_or(angles.free_steps as usize + problem.most_edge_angles(), <[f64]>::len);
    (per_hand * part.hands.len()).min(angles.most)
}

fn listed<'a>(problem: &'a Problem, part: &Part) -> Option<&'a [f64]> {
    problem.job.pieces()[part.piece].listed_angles()
}

/// The poses to try. If any allowed pose fits a frame, one of these does.
pub fn poses(problem: &Problem, part: &Part, angles: Angles, frames: &[Rect]) -> Vec<Posed> {
    let hull = problem.grown[part.piece].outline().convex_hull();
    let all = problem.poses(part, angles.free_steps);
    // An odd step, so that a list of half and quarter turns keeps some of each.
    let step = all.len().div_ceil(angles.most) | 1;
    let mut chosen: Vec<Posed> = all.into_iter().step_by(step).map(|pose| posed(&hull, pose)).collect();
    keep_stance(&mut chosen, angles.stance);
    let every = LazyCell::new(|| every_pose(problem, part));
    for &frame in frames.iter().filter(|frame| frame.area() >= part.area * 0.999) {
        if chosen.iter().all(|&(_, bounds)| play_in(frame, bounds) < 0.0) {
            chosen.extend(loosest(&every, frame));
        }
    }
    chosen.retain(|&(_, bounds)| frames.iter().any(|&frame| play_in(frame, bounds) >= 0.0));
    chosen
}

/// Every listed pose or, for free rotation, fine steps and each edge of the hull laid square.
pub fn every_pose(problem: &Problem, part: &Part) -> Vec<Posed> {
    let hull = problem.grown[part.piece].outline().convex_hull();
    let mut poses = problem.poses(part, FINEST_STEPS);
    if listed(problem, part).is_none() {
        let mirrored = part.hands[0];
        for slope in hull.edges().map(|(a, b)| (b - a).atan2().to_degrees()) {
            let square = if mirrored { slope } else { -slope };
            poses.extend([square, square + 90.0].map(|angle| Pose { mirrored, angle: angle.rem_euclid(360.0) }));
        }
    }
    poses.into_iter().map(|pose| posed(&hull, pose)).collect()
}

fn posed(hull: &Ring, pose: Pose) -> Posed {
    let transform = pose.transform();
    (pose, bounds_of(hull.points().iter().map(|&point| transform * point)))
}

fn loosest(poses: &[Posed], frame: Rect) -> Option<Posed> {
    let loosest = poses.iter().max_by(|a, b| play_in(frame, a.1).total_cmp(&play_in(frame, b.1)));
    loosest.copied().filter(|&(_, bounds)| play_in(frame, bounds) >= 0.0)
}

fn keep_stance(poses: &mut Vec<Posed>, stance: Stance) {
    let side = match stance {
        Stance::Any => return,
        Stance::Lying => Rect::height,
        Stance::Standing => Rect::width,
    };
    let least = poses.iter().map(|(_, bounds)| side(bounds)).fold(f64::INFINITY, f64::min);
    poses.retain(|(_, bounds)| side(bounds) <= least * (1.0 + 1e-9));
}
