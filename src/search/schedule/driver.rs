//! Runs teams against the budget, and keeps the best layout that any of them finds.

use std::sync::Arc;

use fastrand::Rng;
use fearless_simd::Level;
use rayon::prelude::*;

use super::bound::is_unbeatable;
use super::budget::Meter;
use super::crew::{Counts, Crew};
use crate::compact::compact;
use crate::model::{Score, Sheet};
use crate::search::space::Space;
use crate::search::space::domain::Domain;
use crate::search::state::arrangement::Arrangement;
use crate::search::together::Batch;
use crate::search::trials::chain::Pace;
use crate::search::trials::team::{self, Orders, Team};
use crate::stop::Stop;

#[derive(Clone)]
pub struct Options {
    /// For each thread. With `None` the search runs until the deadline.
    pub iterations: Option<u64>,
    pub seed: u64,
    pub vectors: Level,
    pub crew: Crew,
    pub counts: Arc<Counts>,
}

pub enum Event<'a> {
    /// Legal, and no worse than any start or anything reported before.
    Improved(&'a [Sheet]),
    /// The share of the budget that is spent.
    Done(f64),
}

pub struct Driver<'a> {
    pub domain: &'a Domain<'a>,
    pub meter: Meter,
    /// Of the best layout so far, on any grid or off them all.
    record: Score,
    pub is_unbeatable: bool,
    report: &'a mut dyn FnMut(Event),
    options: Options,
    pub random: Rng,
}

impl<'a> Driver<'a> {
    pub fn new(
        domain: &'a Domain<'a>,
        start: &[Sheet],
        options: &Options,
        meter: Meter,
        report: &'a mut dyn FnMut(Event),
    ) -> Self {
        let (record, random) = (Score::of(&domain.problem.job, start), Rng::with_seed(options.seed));
        Self { domain, meter, record, is_unbeatable: false, report, options: options.clone(), random }
    }

    pub fn is_over(&self) -> bool {
        self.is_unbeatable || self.meter.stop.is_due()
    }

    pub fn moves(&self) -> u64 {
        self.options.counts.moves()
    }

    /// A team of all the chains.
    pub fn team<'s>(&mut self, space: &'s Space<'s>, start: &Arrangement) -> Team<'s> {
        self.team_among(space, start, 0, 1)
    }

    /// A team for each start, with the chains shared out among them.
    pub fn teams<'s>(&mut self, starts: &[(&'s Space<'s>, Arrangement)]) -> Vec<Team<'s>> {
        let ranked = starts.iter().enumerate();
        ranked.map(|(rank, (space, start))| self.team_among(space, start, rank, starts.len())).collect()
    }

    fn team_among<'s>(&mut self, space: &'s Space<'s>, start: &Arrangement, rank: usize, teams: usize) -> Team<'s> {
        let share = |all: usize| all.saturating_sub(rank).div_ceil(teams).max(all.min(1));
        let (in_turn, together) = self.options.crew.chains(self.meter.is_timed());
        let chains = (share(in_turn), share(together));
        Team::new(space, start, chains, self.options.vectors, &self.meter.stop, &mut self.random)
    }

    /// How many stretches are worth searching at once.
    pub fn width(&self) -> usize {
        let (in_turn, together) = self.options.crew.chains(self.meter.is_timed());
        if self.options.crew.can_move_together() { in_turn.max(together) } else { in_turn }
    }

    /// Runs teams side by side until the share `until` of the budget is spent.
    pub fn run(&mut self, teams: &mut [Team], pace: Pace, until: f64) {
        self.run_rounds(teams, pace, until, u64::MAX, |driver, team| {
            if let Some(sheets) = team.sheets()
                && driver.offer(&sheets)
            {
                driver.is_unbeatable = is_unbeatable(&sheets, driver.domain, |part| team.space.least_length(part));
            }
        });
    }

    /// Like [`Self::run`], for teams whose layouts are not of the whole job. It ends early once
    /// each has made `most_sweeps`.
    pub fn explore_apart(&mut self, teams: &mut [Team], until: f64, most_sweeps: u64) {
        self.run_rounds(teams, Pace::Explore, until, most_sweeps, |_, _| ());
    }

    fn run_rounds(
        &mut self,
        teams: &mut [Team],
        pace: Pace,
        until: f64,
        most_sweeps: u64,
        on_improved: fn(&mut Self, &Team),
    ) {
        let (from, until) = (self.meter.done(), until.min(1.0));
        let has_ended = |teams: &[Team]| !teams.is_empty() && teams.iter().all(|team| team.sweeps() >= most_sweeps);
        let mut batch = None;
        while self.meter.done() < until && !self.is_over() && !has_ended(teams) {
            let done = (self.meter.done() - from) / (until - from);
            if self.options.crew.chains(self.meter.is_timed()).1 == 0 {
                teams.iter_mut().for_each(|team| team.together.clear());
                batch = None;
            } else if batch.is_none() && self.options.crew.can_move_together() {
                let spaces: Vec<_> = teams.iter().flat_map(|team| &team.together).map(|chain| chain.space).collect();
                batch = Some(Batch::new(&spaces, &self.options));
            }
            let orders = Orders { round: &self.meter.next_round(until), pace, done, stop: &self.meter.stop };
            team::play(teams, batch.as_mut(), orders, &self.options.counts);
            for team in &mut *teams {
                if team.compare_notes() {
                    on_improved(self, team);
                }
            }
            (self.report)(Event::Done(self.meter.done()));
        }
    }

    /// Compacts the last sheet of a layout, in the time that is left.
    pub fn slide_last(&mut self, sheets: &mut [Sheet]) {
        slide(self.domain, sheets, 1, &self.meter.stop);
        self.offer(sheets);
    }

    /// Compacts layouts exactly, side by side, until the share `until` of the time has passed.
    pub fn slide(&mut self, layouts: &mut [Vec<Sheet>], until: f64) {
        let (domain, stop) = (self.domain, self.meter.stop_at(until));
        layouts.par_iter_mut().for_each(|sheets| slide(domain, sheets, usize::MAX, &stop));
        for sheets in layouts {
            self.offer(sheets);
        }
    }

    /// Reports a legal layout, and tells so, if it is no worse than any before.
    pub fn offer(&mut self, sheets: &[Sheet]) -> bool {
        let score = Score::of(&self.domain.problem.job, sheets);
        let is_no_worse = !self.record.beats(&score);
        if is_no_worse {
            self.record = score;
            (self.report)(Event::Improved(sheets));
        }
        is_no_worse
    }
}

/// Compacts up to `most` sheets. The last goes first, because its length is what counts.
fn slide(domain: &Domain, sheets: &mut [Sheet], most: usize, stop: &Stop) {
    let count = sheets.len();
    for (number, sheet) in sheets.iter_mut().enumerate().rev().take(most).take_while(|_| !stop.is_due()) {
        let is_last = number + 1 == count;
        domain.with_room(number, sheet.stock, |room| compact(domain.problem, sheet, room, None, is_last, stop));
    }
}
