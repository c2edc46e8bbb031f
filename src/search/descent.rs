//! The fine search for a better spot close by, among the neighbours of the piece in hand.

use fastrand::Rng;
use fearless_simd::{Simd, f32x4, i32x4, prelude::*};
use fearless_simd_macros::simd;

use super::arrangement::Spot;
use super::board::Board;
use super::grid::COLUMNS_PER_ROW;
use super::kernel::{Extent, PROBES};
use super::neighbours::Neighbours;
use super::shape::Shape;

/// The step after a success, and after a failure.
const STEP_GROWTH: f32 = 1.1;
const STEP_DECAY: f32 = 0.56;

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

/// A spot with its weighted cost.
#[derive(Clone, Copy)]
pub struct Costed {
    pub spot: Spot,
    pub cost: f32,
}

impl Costed {
    /// A spot whose cost the descent is left to find.
    pub fn unknown(spot: Spot) -> Self {
        Self { spot, cost: f32::INFINITY }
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
    pub fn take_in_hand(&mut self, board: &Board, piece: usize) {
        self.weighted.drain(..).for_each(|other| self.weights[other] = 1.0);
        self.weights.resize(board.body_count(), 1.0);
        for (other, weight) in board.pairs.weights_of(piece) {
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
    pub fn refine<S: Simd>(&mut self, simd: S, board: &Board<'a>, from: Costed, mut step: f32, least: f32) -> Costed {
        let (space, now, mut best) = (board.space, board.now(), from);
        let kind = space.kind(best.spot.part as usize);
        let ways = if kind.turn_step.is_some() { WAYS.len() } else { WAYS.len() - 2 };
        let mut posed = best.spot.posed(space);
        let Some(mut reach) = now.reach(best.spot.bin, posed, space) else { return best };
        let mut way = if best.cost.is_finite() { self.random.usize(..ways) } else { 0 };
        while step >= least.max(FINEST_STEP) && best.cost > 0.0 {
            let (mut spot, mut trial_posed, mut trial_reach) = (best.spot, posed, reach);
            match WAYS[way] {
                Way::Along => {}
                Way::Rise(sign) => spot.y += (sign * (step + 0.5).max(1.0)) as i32,
                Way::Turn(sign) => {
                    if let Some(pose) = kind.turned(spot.pose as usize, sign * step)
                        && let Some(reach) = now.reach(spot.bin, kind.posed(pose), space)
                    {
                        (spot, trial_posed, trial_reach) = (spot.in_pose(pose, space), kind.posed(pose), reach);
                    }
                }
            }
            spot.y = spot.y.min(trial_reach.1).max(0);
            let steps = if way == 0 && best.cost.is_finite() { &ALONG } else { &ACROSS[self.random.usize(..2)] };
            let columns = f32x4::load_array_ref(simd, steps) * (step * COLUMNS_PER_ROW as f32);
            let xs = (columns.round_ties_even().to_int::<i32x4<S>>() + spot.x).min(trial_reach.0).max(0);
            let costs = self.costs(simd, board, spot, xs, &trial_posed.shape);
            let cost = costs.reduce_min();
            if cost < best.cost {
                spot.x = xs[costs.simd_eq(cost).to_bitmask().trailing_zeros() as usize];
                (best, posed, reach) = (Costed { spot, cost }, trial_posed, trial_reach);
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
    pub fn cost<S: Simd>(&mut self, simd: S, board: &Board<'a>, spot: Spot) -> f32 {
        self.costs(simd, board, spot, i32x4::splat(simd, spot.x), &spot.posed(board.space).shape)[0]
    }

    /// Each body that the piece overlaps at a spot, with the unweighted cost of that.
    #[inline(always)]
    pub fn losses<S: Simd>(
        &mut self,
        simd: S,
        board: &Board<'a>,
        spot: Spot,
    ) -> impl Iterator<Item = (usize, f32)> + use<'_, 'a, S> {
        self.cost(simd, board, spot);
        self.near.losses()
    }

    /// The costs in the row and bin of `spot`, at each of `xs`, which ascend.
    #[inline(always)]
    fn costs<S: Simd>(&mut self, simd: S, board: &Board<'a>, spot: Spot, xs: i32x4<S>, shape: &Shape) -> f32x4<S> {
        let extent = Extent { x1: xs[PROBES - 1] + shape.width, ..shape.extent_at(xs[0], spot.y) };
        if self.near_bin != Some(spot.bin) || !self.near.covers(extent) {
            let level = board.space.kind(spot.part as usize).level;
            self.gather(simd, board, spot, extent.inflated(MARGIN * level.columns(), MARGIN * level.rows));
        }
        self.near.costs(simd, shape, xs, spot.y)
    }

    #[simd]
    #[inline(never)]
    fn gather<S: Simd>(&mut self, simd: S, board: &Board<'a>, spot: Spot, within: Extent) {
        let kind = board.space.kind(spot.part as usize);
        self.near.reset(within);
        self.near_bin = Some(spot.bin);
        board.visit(
            simd,
            spot.bin,
            within,
            kind.grade,
            #[inline(always)]
            |index, body| {
                self.near.add(index, body.shape, (body.x, body.y), (kind.heft, body.heft), self.weights[index])
            },
        );
    }
}
