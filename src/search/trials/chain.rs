//! One thread's line of search: propose a better arrangement, separate it, keep it or try another.

use fastrand::Rng;

use super::pool::Pool;
use super::{cover, propose};
use crate::model::Score;
use crate::search::schedule::crew::Moves;
use crate::search::separate::separator::{NearMiss, Proposal, Separator};
use crate::search::space::Space;
use crate::search::state::arrangement::Arrangement;

/// The sweeps without progress after which a trial has failed: usually, on several sheets, under
/// crushing, and for the trials that are expected to be easy.
const PATIENCE: u32 = 400;
const SHEETS_PATIENCE: u32 = 120;
const CRUSH_PATIENCE: u32 = 120;
const SHORT_PATIENCE: u32 = 50;

/// Exploring steps, as shares of the length: the longest and shortest, and the factors by which a
/// success and a failure change them.
const LONGEST_STEP: f64 = 0.01;
const SHORTEST_STEP: f64 = 0.003;
const BOLDER: f64 = 1.1;
const GENTLER: f64 = 0.6;

/// The first step of squeezing. Later ones fall to a single column.
const FIRST_SQUEEZE: f64 = 0.001;

/// The shares of the length that crushing takes off a near miss, and that its next try takes off the best.
const CRUSH_STEP: f64 = 0.015;
const RETRY_STEP: f64 = 0.0012;

/// The sweeps between choices from the pool.
const COVER_EVERY: u64 = 200;

/// A start that will not settle is lengthened by this share, then twice that, so many times.
const FIRST_EASING: f64 = 0.002;
const MOST_EASINGS: u32 = 4;

fn patience_for(arrangement: &Arrangement) -> u32 {
    if arrangement.bins.len() > 1 { SHEETS_PATIENCE } else { PATIENCE }
}

/// An arrangement with no overlap.
#[derive(Clone)]
pub struct Legal {
    pub arrangement: Arrangement,
    pub score: Score,
}

impl Legal {
    pub fn beats(&self, other: Option<&Self>) -> bool {
        other.is_none_or(|other| self.score.beats(&other.score))
    }
}

/// How a stage of the search goes about shortening.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// Long steps, and shake-ups when they fail.
    Explore,
    /// Ever smaller steps from the best arrangement.
    Squeeze,
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// To be rid of the overlaps that rounding gave the starting layout.
    Settle,
    Shorten,
    /// To shake a near miss under more pressure than it can bear. Tried again as it is, it stays in its rut.
    Crush,
    /// To fit what a fuller choice of sheets leaves over into less of the last.
    Cover,
    /// To place more, or to use cheaper stock.
    Other,
}

#[derive(Clone, Copy)]
struct Trial {
    aim: Aim,
    /// The sweeps without progress after which it has failed.
    patience: u32,
    /// It has not been given out by [`Chain::open_trial`].
    is_new: bool,
}

pub struct Chain<'a> {
    pub space: &'a Space<'a>,
    moves: Moves,
    separator: Separator<'a>,
    pub best: Option<Legal>,
    pub sweeps: u64,
    trial: Option<Trial>,
    /// The share of the length that the next shortening takes off.
    step: f64,
    /// The last failed shortening of `best`.
    near_miss: Option<Arrangement>,
    pub pool: Pool,
    /// The count of sweeps from which the pool is worth another look.
    next_cover: u64,
    /// Failed trials of [`Aim::Other`] since one last succeeded.
    other_failures: u32,
    /// How often a start that would not settle has been lengthened a little.
    easings: u32,
}

impl<'a> Chain<'a> {
    pub fn new(separator: Separator<'a>, moves: Moves, start: &Arrangement) -> Self {
        let space = separator.space();
        let mut chain = Self {
            space,
            moves,
            separator,
            best: None,
            sweeps: 0,
            trial: None,
            step: LONGEST_STEP,
            near_miss: None,
            pool: Pool::default(),
            next_cover: COVER_EVERY,
            other_failures: 0,
            easings: 0,
        };
        chain.begin(Aim::Settle, Arrangement { length: start.length + 2.0, ..start.clone() }.into(), SHORT_PATIENCE);
        chain
    }

    /// Takes over another chain's arrangement if it is better. A trial that aims higher goes on.
    pub fn adopt(&mut self, legal: &Legal) {
        if legal.beats(self.best.as_ref()) {
            self.best = Some(legal.clone());
            self.near_miss = None;
            self.trial.take_if(|trial| {
                trial.aim == Aim::Crush || !self.separator.nearest.arrangement.score(self.space).beats(&legal.score)
            });
        }
    }

    /// One iteration; true if it ended a trial's overlaps. `done` is the share of this stage of
    /// the search that has passed.
    pub fn advance(&mut self, pace: Pace, done: f64) -> bool {
        if self.trial.is_none() {
            self.propose(pace, done);
        }
        let Some(trial) = self.trial else { return false };
        if self.separator.nearest.loss > 0.0 {
            self.separator.sweep();
            self.sweeps += 1;
            self.pool.gather(self.separator.now(), self.separator.colliding(), self.space);
        }
        let is_separated = self.separator.nearest.loss == 0.0;
        if is_separated {
            self.succeed();
        } else if self.separator.stale_sweeps >= trial.patience {
            self.fail(trial.aim, pace);
        }
        is_separated
    }

    /// For a chain that is swept elsewhere: its trial's patience, and whether that trial is new.
    pub fn open_trial(&mut self, pace: Pace, done: f64) -> Option<(u32, bool)> {
        if self.trial.is_none() {
            self.propose(pace, done);
        }
        if self.trial.is_some() && self.proposed().places.is_empty() {
            self.succeed();
        }
        self.trial.as_mut().map(|trial| (trial.patience, std::mem::take(&mut trial.is_new)))
    }

    /// What the open trial starts from.
    pub fn proposed(&self) -> &Arrangement {
        &self.separator.nearest.arrangement
    }

    /// Ends the open trial with the least overlap that it reached; true if that was none.
    pub fn conclude(&mut self, nearest: NearMiss, pace: Pace) -> bool {
        let (Some(trial), is_separated) = (self.trial, nearest.loss == 0.0) else { return false };
        if !is_separated && trial.aim == Aim::Settle {
            // Loosening needs to know which pieces collide.
            self.separator.start(nearest.arrangement.clone().into());
        }
        self.separator.nearest = nearest;
        if is_separated {
            self.succeed()
        } else {
            self.fail(trial.aim, pace)
        }
        is_separated
    }

    pub fn random(&mut self) -> &mut Rng {
        self.separator.random()
    }

    /// The moves that it has made in turn since the last call.
    pub fn take_moves(&mut self) -> u64 {
        std::mem::take(&mut self.separator.moves)
    }

    fn begin(&mut self, aim: Aim, proposal: Proposal, patience: u32) {
        let has_begun = match self.moves {
            Moves::InTurn => self.separator.start(proposal),
            Moves::Together => self.separator.hand_over(proposal),
        };
        self.trial = has_begun.then_some(Trial { aim, patience, is_new: true });
    }

    fn propose(&mut self, pace: Pace, done: f64) {
        let Some(Legal { arrangement: base, .. }) = &self.best else { return };
        let (space, random) = (self.space, self.separator.random());
        if let Some(proposal) = propose::other_than_shorter(base, self.other_failures, space, random) {
            let patience = PATIENCE >> random.u32(..4);
            return self.begin(Aim::Other, proposal, patience);
        }
        if base.places.is_empty() {
            return;
        }
        if self.sweeps >= self.next_cover {
            self.next_cover = self.sweeps + COVER_EVERY;
            if let Some(proposal) = cover::fuller(base, &self.pool, space, random) {
                return self.begin(Aim::Cover, proposal, SHORT_PATIENCE);
            }
        }
        let (aim, proposal, patience) = match (pace, &self.near_miss) {
            (Pace::Squeeze, _) => {
                let step = FIRST_SQUEEZE * (1.0 - done);
                (Aim::Shorten, propose::shorten(base, step, space, random), SHORT_PATIENCE)
            }
            (Pace::Explore, Some(miss)) => {
                let length = propose::shorter_length(miss, CRUSH_STEP, space);
                (Aim::Crush, propose::stretched(miss, length, space), CRUSH_PATIENCE)
            }
            (Pace::Explore, None) => {
                let patience = if self.step > SHORTEST_STEP { SHORT_PATIENCE } else { patience_for(base) };
                (Aim::Shorten, propose::shorten(base, self.step, space, random), patience)
            }
        };
        self.begin(aim, proposal, patience);
    }

    fn succeed(&mut self) {
        if self.trial.take().is_some_and(|trial| trial.aim == Aim::Other) {
            self.other_failures = 0;
        }
        let mut arrangement = self.separator.nearest.arrangement.clone();
        arrangement.trim(self.space);
        if self.best.as_ref().is_some_and(|best| best.arrangement.bins != arrangement.bins) {
            arrangement.put_emptiest_last(self.space);
        }
        self.step = (self.step * BOLDER).min(LONGEST_STEP);
        self.adopt(&Legal { score: arrangement.score(self.space), arrangement });
    }

    fn fail(&mut self, aim: Aim, pace: Pace) {
        self.trial = None;
        let nearest = &self.separator.nearest;
        match aim {
            Aim::Settle if self.easings < MOST_EASINGS => {
                let length = nearest.arrangement.length * (1.0 + FIRST_EASING * f64::from(1 << self.easings));
                self.easings += 1;
                self.begin(Aim::Settle, propose::stretched(&nearest.arrangement, length, self.space), SHORT_PATIENCE);
            }
            Aim::Settle => self.loosen(),
            Aim::Crush => {
                let Some(best) = &self.best else { return };
                let length = propose::shorter_length(&best.arrangement, RETRY_STEP, self.space);
                let patience = patience_for(&best.arrangement);
                self.begin(Aim::Shorten, propose::stretched(&nearest.arrangement, length, self.space), patience);
            }
            Aim::Shorten if self.step > SHORTEST_STEP => self.step = (self.step * GENTLER).max(SHORTEST_STEP),
            Aim::Shorten if pace == Pace::Explore => self.near_miss = Some(nearest.arrangement.clone()),
            Aim::Shorten | Aim::Cover => {}
            Aim::Other => self.other_failures += 1,
        }
    }

    /// The start is far too tight for this grid, so it gets more material or, failing that, fewer pieces.
    fn loosen(&mut self) {
        let mut arrangement = self.separator.now().clone();
        let mut homeless: Vec<usize> = self.separator.colliding().step_by(2).collect();
        let widest = homeless.iter().map(|&piece| arrangement.places[piece].posed(self.space).shape.width).max();
        let columns = f64::from(widest.unwrap_or(0)).max(0.02 * arrangement.length);
        if !propose::make_room(&mut arrangement, columns, self.space, self.separator.random()) {
            homeless.drain(..).rev().for_each(|piece| _ = arrangement.places.swap_remove(piece));
        }
        self.begin(Aim::Settle, Proposal { arrangement, homeless }, SHORT_PATIENCE);
    }
}
