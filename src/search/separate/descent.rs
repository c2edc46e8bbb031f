//! The fine search for a better place close by, among the neighbours of the piece in hand.

use fastrand::Rng;
use fearless_simd::{Simd, f32x4, i32x4, prelude::*};
use fearless_simd_macros::simd;

use super::neighbours::Neighbours;
use crate::search::simd::kernel::{Extent, PROBES};
use crate::search::space::grid::COLUMNS_PER_ROW;
use crate::search::space::shape::GridShape;
use crate::search::state::arrangement::Place;
use crate::search::state::tracker::Tracker;

/// The step after a success, and after a failure.
const STEP_GROWTH: f32 = 1.1;
const STEP_DECAY: f32 = 0.4;

/// In rows: about one column.
const FINEST_STEP: f32 = 0.3;

/// The moves along x that are tried at once, in steps: in the present row and pose, and in another.
const ALONG: [f32; PROBES] = [-2.3, -0.45, 0.45, 2.3];
const ACROSS: [[f32; PROBES]; 2] = [[-0.8, 0.0, 0.8, 1.8], [-1.8, -0.8, 0.0, 0.8]];

/// Neighbours are gathered from this many coarse cells round a piece.
const MARGIN: i32 = 1;

/// What changes beside x. The last two need poses that are a small turn apart.
const WAYS: [Way; 5] = [Way::Along, Way::Rise(1.0), Way::Rise(-1.0), Way::Turn(1.0), Way::Turn(-1.0)];

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Along,
    Rise(f32),
    Turn(f32),
}

/// A place with its weighted cost.
#[derive(Clone, Copy)]
pub struct Costed {
    pub place: Place,
    pub cost: f32,
}

impl Costed {
    /// A place whose cost the descent is left to find.
    pub fn unknown(place: Place) -> Self {
        Self { place, cost: f32::INFINITY }
    }
}

pub struct Descent<'a> {
    random: Rng,
    near: Neighbours<'a>,
    /// The bin that `near` was gathered in, for the piece in hand.
    near_bin: Option<u32>,
    /// The weight of the piece in hand with each body, and the bodies for which that is not 1.
    weights: Vec<f32>,
    weighted: Vec<usize>,
}

impl<'a> Descent<'a> {
    pub fn new(random: Rng) -> Self {
        Self { random, near: Neighbours::default(), near_bin: None, weights: Vec::new(), weighted: Vec::new() }
    }

    /// Makes a lifted piece the one that costs are for.
    pub fn take_in_hand(&mut self, tracker: &Tracker, piece: usize) {
        self.weighted.drain(..).for_each(|other| self.weights[other] = 1.0);
        self.weights.resize(tracker.body_count(), 1.0);
        for (other, weight) in tracker.pairs.weights_of(piece) {
            self.weights[other] = weight;
            self.weighted.push(other);
        }
        self.near_bin = None;
    }

    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// A pattern search, with steps in rows that shrink from `step` to `least`.
    #[simd]
    pub fn refine<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker<'a>,
        from: Costed,
        mut step: f32,
        least: f32,
    ) -> Costed {
        let (space, now, mut best) = (tracker.space, tracker.now(), from);
        let grid_part = space.grid_part(best.place.part as usize);
        let ways = if grid_part.turn_step.is_some() { WAYS.len() } else { WAYS.len() - 2 };
        let mut posed = best.place.posed(space);
        let Some(mut reach) = now.reach(best.place.bin, posed, space) else { return best };
        let mut way = if best.cost.is_finite() { self.random.usize(..ways) } else { 0 };
        while step >= least.max(FINEST_STEP) && best.cost > 0.0 {
            let (mut place, mut trial_posed, mut trial_reach) = (best.place, posed, reach);
            match WAYS[way] {
                Way::Along => {}
                Way::Rise(sign) => {
                    place.y = posed.tracks[1].step(place.y, (sign * (step + 0.5).max(1.0)) as i32, reach.1)
                }
                Way::Turn(sign) => {
                    if let Some(pose) = grid_part.turned(place.pose as usize, sign * step)
                        && let Some(reach) = now.reach(place.bin, grid_part.posed(pose), space)
                    {
                        (place, trial_posed, trial_reach) = (place.in_pose(pose, space), grid_part.posed(pose), reach);
                    }
                }
            }
            let [along, across] = trial_posed.tracks;
            place.y = across.snap(place.y, trial_reach.1);
            let steps = if way == 0 && best.cost.is_finite() { &ALONG } else { &ACROSS[self.random.usize(..2)] };
            let columns = f32x4::load_array_ref(simd, steps) * (step * COLUMNS_PER_ROW as f32);
            let columns = columns.round_ties_even().to_int::<i32x4<S>>();
            let xs = if along.is_free() {
                (columns + place.x).min(trial_reach.0).max(0)
            } else {
                let from = along.snap(place.x, trial_reach.0);
                i32x4::from_fn(simd, |probe| along.step(from, columns[probe], trial_reach.0))
            };
            let costs = self.costs(simd, tracker, place, xs, &trial_posed.shape);
            let cost = costs.reduce_min();
            if cost < best.cost {
                place.x = xs[costs.simd_eq(cost).to_bitmask().trailing_zeros() as usize];
                (best, posed, reach) = (Costed { place, cost }, trial_posed, trial_reach);
                step *= STEP_GROWTH;
                // The row has had four tries, so another way is likelier to gain.
                way = if way == 0 { self.random.usize(1..ways) } else { way };
            } else {
                step *= STEP_DECAY;
                way = if way + 1 == ways { 0 } else { way + 1 };
            }
        }
        best
    }

    #[inline(always)]
    pub fn cost<S: Simd>(&mut self, simd: S, tracker: &Tracker<'a>, place: Place) -> f32 {
        self.costs(simd, tracker, place, i32x4::splat(simd, place.x), &place.posed(tracker.space).shape)[0]
    }

    /// Each body that the piece overlaps at a place, with the unweighted cost of that.
    #[inline(always)]
    pub fn losses<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker<'a>,
        place: Place,
    ) -> impl Iterator<Item = (usize, f32)> + use<'_, 'a, S> {
        self.cost(simd, tracker, place);
        self.near.losses()
    }

    /// The costs in the row and bin of `place`, at each of `xs`, which ascend.
    #[inline(always)]
    fn costs<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker<'a>,
        place: Place,
        xs: i32x4<S>,
        shape: &GridShape,
    ) -> f32x4<S> {
        let extent = Extent { x1: xs[PROBES - 1] + shape.width, ..shape.extent_at(xs[0], place.y) };
        if self.near_bin != Some(place.bin) || !self.near.covers(extent) {
            let level = tracker.space.grid_part(place.part as usize).level;
            self.gather(simd, tracker, place, extent.inflated(MARGIN * level.columns(), MARGIN * level.rows));
        }
        self.near.costs(simd, shape, xs, place.y)
    }

    #[simd]
    #[inline(never)]
    fn gather<S: Simd>(&mut self, simd: S, tracker: &Tracker<'a>, place: Place, within: Extent) {
        let grid_part = tracker.space.grid_part(place.part as usize);
        self.near.reset(within);
        self.near_bin = Some(place.bin);
        tracker.visit(
            simd,
            place.bin,
            within,
            grid_part.grade,
            #[inline(always)]
            |index, body| {
                self.near.add(
                    index,
                    body.shape,
                    (body.x, body.y),
                    (grid_part.size_factor, body.size_factor),
                    self.weights[index],
                )
            },
        );
    }
}
