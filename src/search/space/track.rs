//! The positions along one axis of the grid that a fold or a repeat leaves to a piece.
//! `Track` in `shaders/tables.wgsl` is its twin.

use bytemuck::{Pod, Zeroable};

use super::grid_part::GRAZE;
use crate::prepare::Track;

/// The period of a track that does not repeat: beyond every position, yet safe to add to one.
const NEVER_AGAIN: i32 = 1 << 29;

/// The positions from 0 on that lie within `play` of `first`, or of a whole number of periods on.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct GridTrack {
    pub first: i32,
    pub period: i32,
    pub play: i32,
}

impl GridTrack {
    pub const FREE: Self = Self { first: 0, period: 1, play: 0 };

    /// `track` counts from the grid's origin, and repeats, if it does, within `period` cells. A shape
    /// that starts so many millimetres into its raster, which is also returned, then lies just on it.
    pub fn of(track: Track, cell: f64, period: i32) -> (Self, f64) {
        let cells = track.nearest(0.0) / cell;
        let (whole, play) = ((cells + GRAZE).floor(), (track.play / cell) as i32);
        let inset = if cells - whole < GRAZE { 0.0 } else { (cells - whole) * cell };
        let period = if track.period.is_some() { period } else { NEVER_AGAIN };
        let play = play.min((period - 1) / 2);
        (Self { first: (whole as i32 + play).rem_euclid(period) - play, period, play }, inset)
    }

    #[inline(always)]
    pub fn is_free(self) -> bool {
        self.period == 1
    }

    /// `reach`, or -1 if the track has no position up to it.
    #[inline(always)]
    pub fn within(self, reach: i32) -> i32 {
        if reach < self.first - self.play { -1 } else { reach }
    }

    /// The nearest of its positions up to `reach`, of which it must have one.
    #[inline(always)]
    pub fn snap(self, position: i32, reach: i32) -> i32 {
        let position = position.min(reach).max(0);
        if self.is_free() {
            return position;
        }
        let centre =
            self.first + ((position - self.first + self.period + self.period / 2) / self.period - 1) * self.period;
        match position.clamp(centre - self.play, centre + self.play) {
            ..0 => centre + self.period - self.play,
            near if near > reach => centre - self.period + self.play,
            near => near,
        }
    }

    /// A move from a position. One that is too short to reach another goes on to the next.
    #[inline(always)]
    pub fn step(self, from: i32, by: i32, reach: i32) -> i32 {
        let to = self.snap(from + by, reach);
        if self.is_free() || to != from {
            return to;
        }
        self.snap(from + by.signum() * (self.period - 2 * self.play), reach)
    }

    /// Whether it has a position in the coarse cell round `position`.
    #[inline(always)]
    pub fn passes(self, position: i32, cell: i32, reach: i32) -> bool {
        self.is_free() || (self.snap(position, reach) - position).abs() <= cell / 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn snapping_finds_the_nearest_position_and_steps_keep_their_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let period = random.i32(2..40);
            let repeat = random.bool().then_some(f64::from(period));
            let track = Track { centre: random.f64() * 90.0 - 20.0, period: repeat, play: random.f64() * 6.0 };
            let (grid_track, inset) = GridTrack::of(track, 1.0, period);
            let GridTrack { first, period, play } = grid_track;
            let reach = random.i32(0..120);
            let all: Vec<i32> = (0..=reach).filter(|at| (at - first + play).rem_euclid(period) <= 2 * play).collect();
            let is_true =
                |&at: &i32| (track.nearest(f64::from(at) + inset) - f64::from(at) - inset).abs() < track.play + 1e-6;
            assert!(all.iter().all(is_true), "{track:?}");
            assert_eq!(all.is_empty(), grid_track.within(reach) < 0, "{grid_track:?} {reach}");
            let Some(&from) = random.choice(&all) else { continue };
            let wanted = random.i32(0..=reach);
            let snapped = grid_track.snap(wanted, reach);
            assert!(all.contains(&snapped) && all.iter().all(|at| (at - wanted).abs() >= (snapped - wanted).abs()));
            let steps: Vec<i32> = (-50..50).map(|by| grid_track.step(from, by, reach)).collect();
            assert!(steps.is_sorted() && steps.iter().all(|at| all.contains(at)), "{grid_track:?} {from} {steps:?}");
        }
    }
}
