//! Moving one piece to where it overlaps least.

use fastrand::Rng;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::arrangement::Spot;
use super::board::Board;
use super::field::{Field, Shortlist, Survey};
use super::grid::COLUMNS_PER_ROW;
use super::kernel::Extent;
use super::kind::Kind;
use super::neighbours::Neighbours;
use super::shape::Shape;

/// Windows surveyed for a piece that has no place yet.
const LOOKS_FOR_A_HOME: usize = 4;

/// A piece looks elsewhere once staying costs this share of what the last looks found. That memory
/// follows each look by the second share, and fades by the third with each look that is skipped.
const LOOK_FROM: f32 = 0.6;
const MEMORY_UPDATE: f32 = 0.3;
const MEMORY_FADE: f32 = 0.99;

/// Each look tries so many positions in so many poses, and refines so many of the best places.
const POSITIONS: usize = 6_000;
const POSES: usize = 4;
const PLACES: usize = 3;

/// Places are distinct from this share of the piece's size apart.
const PLACES_APART: f32 = 0.3;

/// The chance that a window in the piece's own bin lies round the piece.
const NEARBY_CHANCE: f32 = 0.5;

/// A place is refined further if it costs less than this multiple of the best.
const WORTH_REFINING: f32 = 2.0;

/// Of many poses: the chance of trying one at a right angle, and the present one or its half turn.
const MAIN_POSE_CHANCE: f32 = 0.3;
const PRESENT_POSE_CHANCE: f32 = 0.2;

/// A descent's step after a success, and after failing both ways.
const STEP_GROWTH: f32 = 1.1;
const STEP_DECAY: f32 = 0.68;

/// Above this cost, in squared coarse cells, a piece is not worth placing to the last column.
const DEEP_COST: f32 = 10.0;

/// The directions that a descent steps in, either way. After these comes turning.
const DIRECTIONS: [(f32, f32); 4] = [(1.0, 0.0), (0.0, 1.0), (0.75, 0.75), (0.75, -0.75)];

/// In rows: about one column.
const FINEST_STEP: f32 = 0.3;

/// A spot with its weighted cost.
#[derive(Clone, Copy)]
struct Costed {
    spot: Spot,
    cost: f32,
}

/// The scratch space of moves.
pub struct Mover<'a> {
    pub random: Rng,
    near: Neighbours<'a>,
    /// The bin that `near` was gathered in, for the piece in hand.
    near_bin: Option<u32>,
    field: Field,
    shortlist: Shortlist,
    /// The weight of the piece in hand with each body.
    weights: Vec<f32>,
    /// For each part, about what the best place elsewhere has lately cost.
    jump_costs: Vec<f32>,
    poses: Vec<usize>,
}

impl<'a> Mover<'a> {
    pub fn new(random: Rng, parts: usize) -> Self {
        let (near, near_bin, field, shortlist, weights, poses) = Default::default();
        Self { random, near, near_bin, field, shortlist, weights, jump_costs: vec![0.0; parts], poses }
    }

    /// Puts a lifted piece down at a spot within its bin.
    #[simd]
    pub fn put<S: Simd>(&mut self, simd: S, board: &mut Board<'a>, piece: usize, spot: Spot) {
        self.weights.resize(board.body_count(), 1.0);
        let shape = &spot.posed(board.space).shape;
        self.gather(simd, board, spot, shape.extent_at(spot.x, spot.y));
        self.near.cost(simd, shape, spot.x, spot.y);
        board.put(piece, spot, &self.near);
    }

    /// Puts a lifted piece in the best place that a thorough look finds. False if it fits no bin.
    #[simd]
    pub fn rehouse<S: Simd>(&mut self, simd: S, board: &mut Board<'a>, piece: usize) -> bool {
        self.weights.resize(board.body_count(), 1.0);
        self.near_bin = None;
        let spot = board.now().spots[piece];
        let mut best: Option<Costed> = None;
        for _ in 0..LOOKS_FOR_A_HOME {
            let bar = best.map_or(f32::MAX, |best| best.cost);
            best = self.jump(simd, board, spot, bar, false).filter(|found| found.cost < bar).or(best);
        }
        best.inspect(|&best| self.settle(simd, board, piece, best)).is_some()
    }

    /// Moves a piece to a spot that costs no more than its own: nearby, or anywhere else.
    #[simd]
    pub fn improve<S: Simd>(&mut self, simd: S, board: &mut Board<'a>, piece: usize) {
        let spot = board.now().spots[piece];
        let here = Costed { spot, cost: board.pairs.weighted_loss_of(piece) };
        board.lift(piece);
        board.pairs.weights_of(piece).for_each(|(other, weight)| self.weights[other] = weight);
        self.near_bin = None;

        let cell = board.space.kind(spot.part as usize).level.rows as f32;
        let step = cell * (0.1 + self.random.f32());
        let mut best = self.descend(simd, board, here, step, cell / 8.0);
        // The layout changes slowly, so a look elsewhere is wasted until staying costs nearly as
        // much as the places that the last looks found.
        let jump_cost = &mut self.jump_costs[spot.part as usize];
        if best.cost > *jump_cost * LOOK_FROM {
            if let Some(found) = self.jump(simd, board, spot, best.cost, true) {
                let jump_cost = &mut self.jump_costs[spot.part as usize];
                *jump_cost += MEMORY_UPDATE * (found.cost.min(*jump_cost * 4.0 + best.cost) - *jump_cost);
                if found.cost < best.cost {
                    best = found;
                }
            }
        } else {
            *jump_cost *= MEMORY_FADE;
        }
        self.settle(simd, board, piece, best);
        board.pairs.weights_of(piece).for_each(|(other, _)| self.weights[other] = 1.0);
    }

    /// Ends a move with the finest steps.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S, board: &mut Board<'a>, piece: usize, from: Costed) {
        let cell = board.space.kind(from.spot.part as usize).level.rows as f32;
        let least = if from.cost > DEEP_COST * cell * cell { cell / 10.0 } else { FINEST_STEP };
        let spot = self.descend(simd, board, from, (cell / 8.0).max(1.0), least).spot;
        self.cost(simd, board, spot, &spot.posed(board.space).shape);
        board.put(piece, spot, &self.near);
    }

    /// The best of the field's few best places, each refined as far as it may still beat `bar`.
    #[simd]
    fn jump<S: Simd>(&mut self, simd: S, board: &Board<'a>, from: Spot, mut bar: f32, leaving: bool) -> Option<Costed> {
        let kind = board.space.kind(from.part as usize);
        self.choose_poses(kind, from.pose as usize);
        self.shortlist.reset(PLACES, (PLACES_APART * kind.size) as i32, leaving.then_some(from));
        let bins = board.now().bins.len() as u32;
        let own_first = leaving && self.random.bool();
        let first = if own_first { from.bin } else { self.random.u32(..bins) };
        let stride = if self.random.bool() { 1 } else { bins - 1 };
        let mut positions = POSITIONS;
        for turn in 0..bins {
            let spot = Spot { bin: (first + turn * stride) % bins, ..from };
            let local = own_first && self.random.f32() < NEARBY_CHANCE;
            let survey = Survey { spot, poses: &self.poses, weights: &self.weights, positions, local };
            let tried = self.field.survey(simd, board, &survey, &mut self.shortlist, &mut self.random);
            if 2 * tried > positions && self.shortlist.get(0).is_some() {
                break;
            }
            positions = positions.saturating_sub(tried).max(500);
        }

        let cell = kind.level.rows as f32;
        let mut best: Option<Costed> = None;
        let mut rank = 0;
        while let Some(spot) = self.shortlist.get(rank).filter(|_| bar > 0.0) {
            rank += 1;
            let mut found = Costed { spot, cost: self.cost(simd, board, spot, &spot.posed(board.space).shape) };
            found = self.descend(simd, board, found, 0.6 * cell, cell / 4.0);
            if found.cost < WORTH_REFINING * bar {
                found = self.descend(simd, board, found, cell / 4.0, cell / 10.0);
            }
            bar = bar.min(found.cost);
            best = best.filter(|best| best.cost <= found.cost).or(Some(found));
        }
        best
    }

    /// A few poses to survey. The descent can turn a piece further, so few do as well as many.
    fn choose_poses(&mut self, kind: &Kind, present: usize) {
        self.poses.clear();
        if !kind.has_many_poses() {
            self.poses.extend(&kind.main_poses);
            self.random.shuffle(&mut self.poses);
            return self.poses.truncate(POSES);
        }
        for _ in 0..POSES {
            let roll = self.random.f32();
            let count = kind.poses.len();
            let pose = match self.random.choice(&kind.main_poses) {
                Some(&main) if roll < MAIN_POSE_CHANCE => main,
                _ if roll > 1.0 - PRESENT_POSE_CHANCE => (present + count / 2 * self.random.usize(..2)) % count,
                _ => self.random.usize(..count),
            };
            if !self.poses.contains(&pose) {
                self.poses.push(pose);
            }
        }
    }

    /// A pattern search, with steps in rows that shrink from `step` to `least`.
    #[simd]
    fn descend<S: Simd>(&mut self, simd: S, board: &Board<'a>, mut best: Costed, mut step: f32, least: f32) -> Costed {
        let (space, now) = (board.space, board.now());
        let kind = space.kind(best.spot.part as usize);
        let directions = DIRECTIONS.len() + usize::from(kind.turn_step.is_some());
        let mut posed = best.spot.posed(space);
        let Some(mut reach) = now.reach(best.spot.bin, posed, space) else { return best };
        let (mut direction, mut sign) = (self.random.usize(..directions), 1.0);
        let mut tried_other_way = false;
        let least = least.max(FINEST_STEP);
        while step >= least && best.cost > 0.0 {
            let from = best.spot;
            let (mut spot, mut trial_posed, mut trial_reach) = (from, posed, reach);
            if let Some(&(x, y)) = DIRECTIONS.get(direction) {
                let (x, y) = (sign * x * step * COLUMNS_PER_ROW as f32, sign * y * step.max(1.0));
                (spot.x, spot.y) = (from.x + x.round_ties_even() as i32, from.y + y.round_ties_even() as i32);
            } else if let Some(pose) = kind.turned(from.pose as usize, sign * step)
                && let Some(reach) = now.reach(from.bin, kind.posed(pose), space)
            {
                (spot, trial_posed, trial_reach) = (from.in_pose(pose, space), kind.posed(pose), reach);
            }
            (spot.x, spot.y) = (spot.x.min(trial_reach.0).max(0), spot.y.min(trial_reach.1).max(0));
            let cost = if spot == from { best.cost } else { self.cost(simd, board, spot, &trial_posed.shape) };
            if cost < best.cost {
                (best, posed, reach) = (Costed { spot, cost }, trial_posed, trial_reach);
                step *= STEP_GROWTH;
                tried_other_way = true;
            } else if tried_other_way {
                step *= STEP_DECAY;
                direction = (direction + self.random.usize(1..directions)) % directions;
                tried_other_way = false;
            } else {
                (sign, tried_other_way) = (-sign, true);
            }
        }
        best
    }

    #[inline(always)]
    fn cost<S: Simd>(&mut self, simd: S, board: &Board<'a>, spot: Spot, shape: &Shape) -> f32 {
        let extent = shape.extent_at(spot.x, spot.y);
        if self.near_bin != Some(spot.bin) || !self.near.covers(extent) {
            let level = board.space.kind(spot.part as usize).level;
            self.gather(simd, board, spot, extent.inflated(level.columns(), level.rows));
        }
        self.near.cost(simd, shape, spot.x, spot.y)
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
