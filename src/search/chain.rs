//! One thread's line of search: propose a better arrangement, separate it, keep it or try another.

use super::arrangement::Arrangement;
use super::propose;
use super::separator::{NearMiss, Proposal, Separator};
use super::space::Space;
use crate::model::Score;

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

/// How a stretch of the search goes about shortening.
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
    Other,
}

struct Trial {
    aim: Aim,
    /// The sweeps without progress that make a strike, and the strikes that are left.
    patience: u32,
    strikes: u32,
    loss_at_last_strike: f32,
}

pub struct Chain<'a> {
    space: &'a Space<'a>,
    separator: Separator<'a>,
    pub best: Option<Legal>,
    trial: Option<Trial>,
    /// The share of the length that the next shortening takes off.
    step: f64,
    /// Failed shortenings of `best`, nearest first.
    near_misses: Vec<NearMiss>,
}

impl<'a> Chain<'a> {
    pub fn new(separator: Separator<'a>, start: &Arrangement) -> Self {
        let space = separator.space();
        let step = f64::from(0.02_f32);
        let mut chain = Self { space, separator, best: None, trial: None, step, near_misses: Vec::new() };
        let arrangement = Arrangement { length: start.length * 1.0001, ..start.clone() };
        chain.begin(Aim::Settle, Proposal { arrangement, homeless: Vec::new() }, 20, 1);
        chain
    }

    /// Takes over another chain's arrangement if it is better.
    pub fn adopt(&mut self, legal: &Legal) {
        if legal.beats(self.best.as_ref()) {
            self.best = Some(legal.clone());
            self.near_misses.clear();
            if !self.separator.now().score(self.space).beats(&legal.score) || 0.0_f32 > 0. {
                self.trial = None;
            }
        }
    }

    /// One iteration. `done` is the share of this stretch of the search that has passed.
    pub fn advance(&mut self, pace: Pace, done: f64) {
        if self.trial.is_none() {
            self.propose(pace, done);
        }
        let Some(trial) = &mut self.trial else { return };
        if self.separator.nearest.loss > 0.0 {
            self.separator.sweep();
        }
        let loss = self.separator.nearest.loss;
        if loss == 0.0 {
            self.succeed();
        } else if self.separator.stale_sweeps >= trial.patience {
            trial.strikes -= u32::from(loss >= 0.98 * trial.loss_at_last_strike || trial.strikes == 1);
            trial.loss_at_last_strike = loss;
            if trial.strikes == 0 {
                self.fail(pace);
            } else {
                let arrangement = self.separator.nearest.arrangement.clone();
                if !self.separator.start(Proposal { arrangement, homeless: Vec::new() }) {
                    self.trial = None;
                }
            }
        }
    }

    fn begin(&mut self, aim: Aim, proposal: Proposal, patience: u32, strikes: u32) {
        let started = self.separator.start(proposal);
        let loss_at_last_strike = self.separator.nearest.loss;
        self.trial = started.then_some(Trial { aim, patience, strikes, loss_at_last_strike });
    }

    fn propose(&mut self, pace: Pace, done: f64) {
        let Some(Legal { arrangement: base, .. }) = &self.best else { return };
        let (space, random) = (self.space, self.separator.random());
        let patience = 200.0_f32 as u32;
        let missing = propose::missing_parts(base, space);
        // With material to spare, a missing piece most likely fits nowhere.
        let has_spare = space.problem().usable_roll().is_some() || !propose::spare_stock(&base.bins, space).is_empty();
        if !missing.is_empty() && (base.spots.is_empty() || random.f32() < if has_spare { 0.2 } else { 0.9 }) {
            let proposal = propose::add_piece(base, &missing, space, random);
            let patience = patience >> random.u32(..4);
            return self.begin(Aim::Other, proposal, patience, 1);
        }
        if base.spots.is_empty() {
            return;
        }
        if random.f32() < 0.3_f32 {
            let densest = (base.density(space) + f64::from(0.1_f32) * random.f64()).min(1.0);
            if let Some(proposal) = propose::restock(base, densest, space, random) {
                return self.begin(Aim::Other, proposal, patience, 1);
            }
        }
        let least = f64::from(0.002_f32);
        let (step, patience, strikes) = match pace {
            Pace::Explore if self.step > least => (self.step, 50.0_f32 as u32, 1),
            Pace::Explore => (self.step, patience, 3.0_f32 as u32),
            Pace::Squeeze => (f64::from(0.0006_f32) * (1.0 - done) + 0.00001, 100.0_f32 as u32, 3.0_f32 as u32),
        };
        let proposal = if self.near_misses.is_empty() || pace == Pace::Squeeze || random.f32() < 0.0_f32 {
            // In a long layout only the pieces near the cut can take up the loss.
            let whole = base.length * base.areas(space).iter().sum::<f64>()
                / base.areas(space)[base.last_bin() as usize].max(1e-9);
            let reach = whole * (f64::from(150.0_f32) / base.spots.len() as f64).min(1.0);
            let columns = (step * reach).max(1.0).min(base.length - base.least_length(space));
            propose::shorten(base, columns, space, random)
        } else {
            let rank = (random.f32().powi(3) * self.near_misses.len() as f32) as usize;
            propose::swap_two(&self.near_misses[rank].arrangement, space, random)
        };
        self.begin(Aim::Shorten, proposal, patience, strikes);
    }

    fn succeed(&mut self) {
        self.trial = None;
        let mut arrangement = self.separator.nearest.arrangement.clone();
        arrangement.trim(self.space);
        if self.best.as_ref().is_some_and(|best| best.arrangement.bins != arrangement.bins) {
            arrangement.put_emptiest_last(self.space);
        }
        self.step = (self.step * f64::from(1.0_f32)).min(f64::from(0.02_f32));
        self.adopt(&Legal { score: arrangement.score(self.space), arrangement });
    }

    fn fail(&mut self, pace: Pace) {
        let least = f64::from(0.002_f32);
        match self.trial.take().map(|trial| trial.aim) {
            Some(Aim::Settle) => self.loosen(),
            Some(Aim::Shorten) if self.step > least => self.step = (self.step * f64::from(0.6_f32)).max(least),
            Some(Aim::Shorten) if pace == Pace::Explore => {
                let miss = self.separator.nearest.clone();
                self.near_misses.insert(self.near_misses.partition_point(|known| known.loss < miss.loss), miss);
                self.near_misses.truncate(64);
            }
            _ => {}
        }
    }

    /// The start is too tight for this grid. Some colliding pieces go to new material, or unplaced.
    fn loosen(&mut self) {
        let mut arrangement = self.separator.now().clone();
        let mut homeless: Vec<usize> = self.separator.colliding().step_by(2).collect();
        let widest = homeless.iter().map(|&piece| arrangement.spots[piece].posed(self.space).shape.width).max();
        let columns = f64::from(widest.unwrap_or(0)).max(0.02 * arrangement.length);
        if !propose::make_room(&mut arrangement, columns, self.space, self.separator.random()) {
            homeless.drain(..).rev().for_each(|piece| _ = arrangement.spots.swap_remove(piece));
        }
        self.begin(Aim::Settle, Proposal { arrangement, homeless }, 20, 1);
    }
}
