//! Guided local search: sweeps that move colliding pieces until none collide.

use fastrand::Rng;
use fearless_simd::{Level, dispatch};

use super::mover::Mover;
use crate::search::space::Space;
use crate::search::state::arrangement::Arrangement;
use crate::search::state::tracker::Tracker;
use crate::stop::Stop;

/// Weights grow at their usual rate when the overlap is this multiple of its least, and at no less
/// than the second share of that rate.
const STEADY_LOSS: f32 = 2.3;
const LEAST_HEAT: f32 = 0.5;

/// Pieces handled between looks at the clock.
const STOP_CHECK_EVERY: usize = 64;

/// The overlap must fall to this share of its least for a sweep to count as progress.
const PROGRESS: f32 = 0.98;

/// A change to try: an arrangement, and the pieces in it that have no place yet.
pub struct Proposal {
    pub arrangement: Arrangement,
    pub homeless: Vec<usize>,
}

impl From<Arrangement> for Proposal {
    fn from(arrangement: Arrangement) -> Self {
        Self { arrangement, homeless: Vec::new() }
    }
}

/// An arrangement that still has overlaps, and what they cost.
#[derive(Clone, Default)]
pub struct NearMiss {
    pub arrangement: Arrangement,
    pub loss: f32,
}

pub struct Separator<'a> {
    vectors: Level,
    stop: Stop,
    tracker: Tracker<'a>,
    mover: Mover<'a>,
    /// The least overlap seen since the last start.
    pub nearest: NearMiss,
    /// Sweeps since that last fell by much.
    pub stale_sweeps: u32,
    /// Those made since this was last taken.
    pub moves: u64,
    colliding: Vec<usize>,
}

impl<'a> Separator<'a> {
    pub fn new(space: &'a Space<'a>, vectors: Level, stop: Stop, random: Rng) -> Self {
        let (tracker, mover) = (Tracker::new(space), Mover::new(random, space.problem().parts.len()));
        Self {
            vectors,
            stop,
            tracker,
            mover,
            nearest: NearMiss::default(),
            stale_sweeps: 0,
            moves: 0,
            colliding: Vec::new(),
        }
    }

    pub fn space(&self) -> &'a Space<'a> {
        self.tracker.space
    }

    pub fn random(&mut self) -> &mut Rng {
        &mut self.mover.random
    }

    /// Lays out a proposal, with all weights back at 1. False if one of its pieces fits no bin,
    /// or if the stop cut it short.
    pub fn start(&mut self, Proposal { arrangement, mut homeless }: Proposal) -> bool {
        let (space, tracker, mover) = (self.tracker.space, &mut self.tracker, &mut self.mover);
        tracker.reset(&arrangement);
        let mut lifted = vec![false; arrangement.places.len()];
        homeless.iter().for_each(|&piece| lifted[piece] = true);
        for (piece, &place) in arrangement.places.iter().enumerate().filter(|&(piece, _)| !lifted[piece]) {
            if piece % STOP_CHECK_EVERY == 0 && self.stop.is_due() {
                return false;
            }
            match arrangement.inside(place, space) {
                Some(place) => dispatch!(self.vectors, simd => mover.put(simd, tracker, piece, place)),
                None => homeless.push(piece),
            }
        }
        let area = |piece: usize| space.problem().parts[arrangement.places[piece].part as usize].area;
        homeless.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
        if !homeless
            .into_iter()
            .all(|piece| !self.stop.is_due() && dispatch!(self.vectors, simd => mover.rehouse(simd, tracker, piece)))
        {
            return false;
        }
        self.nearest = NearMiss { arrangement: tracker.now().clone(), loss: tracker.pairs.total_loss() };
        self.stale_sweeps = 0;
        true
    }

    /// Like [`Self::start`], for a trial that is swept elsewhere. It sets only `nearest`'s arrangement,
    /// unless some piece needs a place.
    pub fn hand_over(&mut self, proposal: Proposal) -> bool {
        let Proposal { arrangement, homeless } = &proposal;
        let places: Option<_> =
            arrangement.places.iter().map(|&place| arrangement.inside(place, self.space())).collect();
        let Some(places) = places.filter(|_| homeless.is_empty()) else { return self.start(proposal) };
        self.nearest.arrangement = Arrangement { places, ..proposal.arrangement };
        true
    }

    /// The pieces that overlap something now.
    pub fn colliding(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.tracker.now().places.len()).filter(|&piece| self.tracker.pairs.collides(piece))
    }

    pub fn now(&self) -> &Arrangement {
        self.tracker.now()
    }

    /// Moves each colliding piece once, then raises the weights of the overlaps that are left.
    pub fn sweep(&mut self) {
        let mut colliding = std::mem::take(&mut self.colliding);
        colliding.clear();
        colliding.extend(self.colliding());
        let (tracker, mover) = (&mut self.tracker, &mut self.mover);
        mover.random.shuffle(&mut colliding);
        for (done, &piece) in colliding.iter().enumerate() {
            if (done + 1) % STOP_CHECK_EVERY == 0 && self.stop.is_due() {
                break;
            }
            if tracker.pairs.collides(piece) {
                dispatch!(self.vectors, simd => mover.improve(simd, tracker, piece));
                self.moves += 1;
            }
        }
        self.colliding = colliding;
        let loss = tracker.pairs.total_loss();
        self.stale_sweeps = if loss < PROGRESS * self.nearest.loss { 0 } else { self.stale_sweeps + 1 };
        if loss < self.nearest.loss {
            self.nearest.arrangement.clone_from(tracker.now());
            self.nearest.loss = loss;
        }
        // Weights grow faster while the overlap stays near its least, and slower once the layout melts.
        let heat = (STEADY_LOSS * self.nearest.loss / loss.max(1.0)).sqrt();
        tracker.pairs.reweigh(heat.max(LEAST_HEAT));
    }
}
