//! Moving a piece to where it overlaps least: close by, far off, or into another's place.

use fastrand::Rng;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::descent::{Costed, Descent};
use super::field::{Field, FieldSurvey, Shortlist};
use crate::search::space::grid_part::GridPart;
use crate::search::state::arrangement::Place;
use crate::search::state::tracker::Tracker;

/// Windows surveyed for a piece that has no place yet.
const LOOKS_FOR_A_HOME: usize = 4;

/// A piece leaves only for a place that costs this share of staying. It so gets time to push for room.
const LEAVING: f32 = 0.78;

/// A piece looks elsewhere once it would accept this share of what the last looks found. That memory
/// follows each look by the second share, and fades by the third with each look that is skipped.
const LOOK_FROM: f32 = 0.55;
const MEMORY_UPDATE: f32 = 0.3;
const MEMORY_FADE: f32 = 0.99;

/// Each look tries so many positions in so many poses, and refines so many of the best places.
const POSITIONS: usize = 4_000;
const POSES: usize = 4;
const PLACES: usize = 2;

/// Places are distinct from this share of the piece's size apart.
const PLACES_APART: f32 = 0.4;

/// The chance that a window in the piece's own bin lies round the piece.
const NEARBY_CHANCE: f32 = 0.5;

/// A place is refined further if it costs less than this multiple of the best.
const WORTH_REFINING: f32 = 2.0;

/// Of many poses: the chance of trying one at a right angle, and the present one or its half turn.
const MAIN_POSE_CHANCE: f32 = 0.3;
const PRESENT_POSE_CHANCE: f32 = 0.2;

/// Steps of the descent, in coarse cells: where a new place starts, is judged, and ends.
const ARRIVING_STEP: f32 = 0.6;
const JUDGING_STEP: f32 = 0.25;
const ROUGH_STEP: f32 = 0.125;

/// Above this cost, in squared coarse cells, a piece is not worth placing to the last column.
const DEEP_COST: f32 = 2.5;

/// A piece that still collides seeks an exchange with this chance, if it has this share of the
/// typical size. It draws so many others, for one whose size is within this ratio of its own.
const EXCHANGE_CHANCE: f32 = 0.35;
pub const EXCHANGE_FROM: f32 = 0.5;
const EXCHANGE_DRAWS: usize = 8;
const EXCHANGE_RATIO: f32 = 1.3;

/// The scratch space of moves.
pub struct Mover<'a> {
    pub random: Rng,
    descent: Descent<'a>,
    field: Field,
    shortlist: Shortlist,
    /// For each part, about what the best place elsewhere has lately cost.
    jump_costs: Vec<f32>,
    poses: Vec<usize>,
    /// The overlaps of up to two lifted pieces, to put them back by.
    losses: [Vec<(usize, f32)>; 2],
}

impl<'a> Mover<'a> {
    pub fn new(mut random: Rng, parts: usize) -> Self {
        let (field, shortlist, poses, losses) = Default::default();
        let descent = Descent::new(random.fork());
        Self { random, descent, field, shortlist, jump_costs: vec![0.0; parts], poses, losses }
    }

    /// Puts a lifted piece down at a place within its bin.
    #[simd]
    pub fn put<S: Simd>(&mut self, simd: S, tracker: &mut Tracker<'a>, piece: usize, place: Place) {
        self.descent.take_in_hand(tracker, piece);
        tracker.put(piece, place, self.descent.losses(simd, tracker, place));
    }

    /// Puts a lifted piece in the best place that a thorough look finds. False if it fits no bin.
    #[simd]
    pub fn rehouse<S: Simd>(&mut self, simd: S, tracker: &mut Tracker<'a>, piece: usize) -> bool {
        self.descent.take_in_hand(tracker, piece);
        let place = tracker.now().places[piece];
        let mut best: Option<Costed> = None;
        for _ in 0..LOOKS_FOR_A_HOME {
            let bar = best.map_or(f32::MAX, |best| best.cost);
            best = self.jump(simd, tracker, place, bar, false).filter(|found| found.cost < bar).or(best);
        }
        best.inspect(|&best| self.arrive(simd, tracker, piece, best)).is_some()
    }

    /// Moves a piece to a place that costs no more than its own.
    #[simd]
    pub fn improve<S: Simd>(&mut self, simd: S, tracker: &mut Tracker<'a>, piece: usize) {
        let here = self.lift(tracker, piece, 0);
        self.descent.take_in_hand(tracker, piece);
        let step = 0.1 + self.random.f32();
        let near = self.settle(simd, tracker, here, step);
        if near.place != here.place {
            self.losses[0].clear();
            self.losses[0].extend(self.descent.losses(simd, tracker, near.place));
        }
        match self.look_elsewhere(simd, tracker, here.place, LEAVING * near.cost) {
            Some(far) => self.arrive(simd, tracker, piece, far),
            None => tracker.put(piece, near.place, self.losses[0].iter().copied()),
        }
        if tracker.pairs.collides(piece)
            && let Some(partner) = self.draw_partner(tracker, piece)
        {
            self.exchange(simd, tracker, piece, partner);
        }
    }

    /// Takes a piece off the arrangement, and remembers its overlaps in one of the two slots.
    fn lift(&mut self, tracker: &mut Tracker<'a>, piece: usize, slot: usize) -> Costed {
        let here = Costed { place: tracker.now().places[piece], cost: tracker.pairs.weighted_loss_of(piece) };
        self.losses[slot].clear();
        self.losses[slot].extend(tracker.pairs.losses_of(piece));
        tracker.lift(piece);
        here
    }

    /// A place that costs less than `bar`. The layout changes slowly, so a look is skipped until the
    /// bar comes near what the last looks found.
    #[inline(always)]
    fn look_elsewhere<S: Simd>(&mut self, simd: S, tracker: &Tracker<'a>, from: Place, bar: f32) -> Option<Costed> {
        let (part, lately) = (from.part as usize, self.jump_costs[from.part as usize]);
        if bar <= lately * LOOK_FROM {
            self.jump_costs[part] *= MEMORY_FADE;
            return None;
        }
        let found = self.jump(simd, tracker, from, bar, true)?;
        self.jump_costs[part] += MEMORY_UPDATE * (found.cost.min(lately * 4.0 + bar) - lately);
        (found.cost < bar).then_some(found)
    }

    /// The best of the field's few best places, each refined as far as it may still beat `bar`.
    #[simd]
    fn jump<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker<'a>,
        from: Place,
        mut bar: f32,
        leaving: bool,
    ) -> Option<Costed> {
        let grid_part = tracker.space.grid_part(from.part as usize);
        self.choose_poses(grid_part, from.pose as usize);
        self.shortlist.reset(PLACES, (PLACES_APART * grid_part.size) as i32, leaving.then_some(from));
        let bins = tracker.now().bins.len() as u32;
        let own_first = leaving && self.random.bool();
        let first = if own_first { from.bin } else { self.random.u32(..bins) };
        let stride = if self.random.bool() { 1 } else { bins - 1 };
        let mut positions = POSITIONS;
        for turn in 0..bins {
            let place = Place { bin: (first + turn * stride) % bins, ..from };
            let local = own_first && self.random.f32() < NEARBY_CHANCE;
            let survey = FieldSurvey { place, poses: &self.poses, weights: self.descent.weights(), positions, local };
            let tried = self.field.survey(simd, tracker, &survey, &mut self.shortlist, &mut self.random);
            if 2 * tried > positions && self.shortlist.get(0).is_some() {
                break;
            }
            positions = positions.saturating_sub(tried).max(500);
        }

        let mut best: Option<Costed> = None;
        let mut rank = 0;
        while let Some(place) = self.shortlist.get(rank).filter(|_| bar > 0.0) {
            rank += 1;
            let found = self.try_out(simd, tracker, Costed::unknown(place), bar);
            bar = bar.min(found.cost);
            best = best.filter(|best| best.cost <= found.cost).or(Some(found));
        }
        best
    }

    /// Now and then, a piece of another part and about the same size.
    fn draw_partner(&mut self, tracker: &Tracker, piece: usize) -> Option<usize> {
        let (space, places) = (tracker.space, &tracker.now().places);
        let size = |piece: usize| space.grid_part(places[piece].part as usize).size;
        if size(piece) < EXCHANGE_FROM * space.typical_size || self.random.f32() >= EXCHANGE_CHANCE {
            return None;
        }
        (0..EXCHANGE_DRAWS).map(|_| self.random.usize(..places.len())).find(|&other| {
            let (own, theirs) = (size(piece), size(other));
            places[other].part != places[piece].part && own.max(theirs) < EXCHANGE_RATIO * own.min(theirs)
        })
    }

    /// Two pieces take each other's place, if that costs less. Single moves get there only through
    /// a deep overlap, at weights that melt the layout round it.
    #[simd]
    fn exchange<S: Simd>(&mut self, simd: S, tracker: &mut Tracker<'a>, piece: usize, partner: usize) {
        let (own, theirs) = (self.lift(tracker, piece, 0), self.lift(tracker, partner, 1));
        let bar = LEAVING * (own.cost + theirs.cost);
        if let Some(first) = self.fit(simd, tracker, piece, theirs.place, bar) {
            tracker.put(piece, first.place, self.descent.losses(simd, tracker, first.place));
            if let Some(second) = self.fit(simd, tracker, partner, own.place, bar - first.cost) {
                return tracker.put(partner, second.place, self.descent.losses(simd, tracker, second.place));
            }
            tracker.lift(piece);
        }
        // In the reverse order of lifting, so that an overlap between the two is recorded once.
        tracker.put(partner, theirs.place, self.losses[1].iter().copied());
        tracker.put(piece, own.place, self.losses[0].iter().copied());
    }

    /// A place for a lifted piece, about where another has left, that costs less than `bar`.
    #[simd]
    fn fit<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker<'a>,
        piece: usize,
        vacant: Place,
        bar: f32,
    ) -> Option<Costed> {
        let (space, from) = (tracker.space, tracker.now().places[piece]);
        self.descent.take_in_hand(tracker, piece);
        self.choose_poses(space.grid_part(from.part as usize), from.pose as usize);
        let mut best: Option<Costed> = None;
        for &pose in &self.poses {
            let centred = Place { pose: pose as u32, ..from }.centred_on(vacant, space);
            let Some(place) = tracker.now().inside(centred, space) else { continue };
            let found = Costed { place, cost: self.descent.cost(simd, tracker, place) };
            best = best.filter(|best| best.cost <= found.cost).or(Some(found));
        }
        Some(self.try_out(simd, tracker, best?, bar)).filter(|found| found.cost < bar)
    }

    /// Refines a new place, as far as it may still beat `bar`.
    #[inline(always)]
    fn try_out<S: Simd>(&mut self, simd: S, tracker: &Tracker<'a>, costed: Costed, bar: f32) -> Costed {
        let cell = cell_of(costed.place, tracker);
        let found = self.descent.refine(simd, tracker, costed, ARRIVING_STEP * cell, JUDGING_STEP * cell);
        if found.cost >= WORTH_REFINING * bar {
            return found;
        }
        self.descent.refine(simd, tracker, found, JUDGING_STEP * cell, ROUGH_STEP * cell)
    }

    /// Puts the piece in hand down in a new place.
    #[inline(always)]
    fn arrive<S: Simd>(&mut self, simd: S, tracker: &mut Tracker<'a>, piece: usize, costed: Costed) {
        let place = self.settle(simd, tracker, costed, ROUGH_STEP).place;
        tracker.put(piece, place, self.descent.losses(simd, tracker, place));
    }

    /// Refines a place from a step in coarse cells, down to the finest that is worth taking.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S, tracker: &Tracker<'a>, from: Costed, step: f32) -> Costed {
        let cell = cell_of(from.place, tracker);
        let least = if from.cost > DEEP_COST * cell * cell { cell / 10.0 } else { 0.0 };
        self.descent.refine(simd, tracker, from, (step * cell).max(1.0), least)
    }

    /// A few poses to survey. The descent can turn a piece further, so few do as well as many.
    fn choose_poses(&mut self, grid_part: &GridPart, present: usize) {
        self.poses.clear();
        if !grid_part.has_many_poses() {
            self.poses.extend(&grid_part.main_poses);
            self.random.shuffle(&mut self.poses);
            return self.poses.truncate(POSES);
        }
        for _ in 0..POSES {
            let roll = self.random.f32();
            let count = grid_part.poses.len();
            let pose = match self.random.choice(&grid_part.main_poses) {
                Some(&main) if roll < MAIN_POSE_CHANCE => main,
                _ if roll > 1.0 - PRESENT_POSE_CHANCE => (present + count / 2 * self.random.usize(..2)) % count,
                _ => self.random.usize(..count),
            };
            if !self.poses.contains(&pose) {
                self.poses.push(pose);
            }
        }
    }
}

/// The side of a piece's coarse cell, in rows.
#[inline(always)]
fn cell_of(place: Place, tracker: &Tracker) -> f32 {
    tracker.space.grid_part(place.part as usize).level.rows as f32
}
