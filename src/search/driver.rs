//! Runs teams against the budget, and keeps the best layout that any of them finds.

use fastrand::Rng;
use fearless_simd::Level;
use rayon::prelude::*;

use super::arrangement::Arrangement;
use super::bound::is_unbeatable;
use super::budget::Meter;
use super::chain::Pace;
use super::space::Space;
use super::team::Team;
use super::terrain::Terrain;
use crate::compact::{Room, compact};
use crate::model::{Score, Sheet};
use crate::stop::Stop;

pub struct Options {
    /// For each thread. With `None` the search runs until the deadline.
    pub iterations: Option<u64>,
    pub seed: u64,
    pub vectors: Level,
}

pub enum Event<'a> {
    /// Legal, and no worse than any start or anything reported before.
    Improved(&'a [Sheet]),
    /// The share of the budget that is spent.
    Done(f64),
}

pub struct Driver<'a> {
    pub terrain: &'a Terrain<'a>,
    pub meter: Meter,
    /// Of the best layout so far, on any grid or off them all.
    record: Score,
    is_unbeatable: bool,
    report: &'a mut dyn FnMut(Event),
    vectors: Level,
    random: Rng,
}

impl<'a> Driver<'a> {
    pub fn new(
        terrain: &'a Terrain<'a>,
        start: &[Sheet],
        options: &Options,
        meter: Meter,
        report: &'a mut dyn FnMut(Event),
    ) -> Self {
        let (record, random) = (Score::of(&terrain.problem.job, start), Rng::with_seed(options.seed));
        Self { terrain, meter, record, is_unbeatable: false, report, vectors: options.vectors, random }
    }

    pub fn is_over(&self) -> bool {
        self.is_unbeatable || self.meter.stop.is_due()
    }

    pub fn team<'s>(&mut self, space: &'s Space<'s>, start: &Arrangement, chains: usize) -> Team<'s> {
        Team::new(space, start, chains, self.vectors, &self.meter.stop, &mut self.random)
    }

    /// Runs teams side by side until the share `until` of the budget is spent.
    pub fn run(&mut self, teams: &mut [Team], pace: Pace, until: f64) {
        let (from, until) = (self.meter.done(), until.min(1.0));
        while self.meter.done() < until && !self.is_over() {
            let done = (self.meter.done() - from) / (until - from);
            let (round, stop) = (self.meter.next_round(until), &self.meter.stop);
            let improved: Vec<bool> = teams.par_iter_mut().map(|team| team.play(&round, pace, done, stop)).collect();
            for (team, _) in teams.iter().zip(improved).filter(|(_, improved)| *improved) {
                if let Some(sheets) = team.sheets()
                    && self.offer(&sheets)
                {
                    self.is_unbeatable = is_unbeatable(&sheets, team.space);
                }
            }
            (self.report)(Event::Done(self.meter.done()));
        }
    }

    /// Compacts layouts exactly, side by side, until the share `until` of the time has passed.
    pub fn slide(&mut self, layouts: &mut [Vec<Sheet>], until: f64) {
        let (terrain, stop) = (self.terrain, self.meter.stop_at(until));
        layouts.par_iter_mut().for_each(|sheets| slide(terrain, sheets, &stop));
        for sheets in layouts {
            self.offer(sheets);
        }
    }

    fn offer(&mut self, sheets: &[Sheet]) -> bool {
        let score = Score::of(&self.terrain.problem.job, sheets);
        let is_no_worse = !self.record.beats(&score);
        if is_no_worse {
            self.record = score;
            (self.report)(Event::Improved(sheets));
        }
        is_no_worse
    }
}

/// The last sheet goes first, because its length is what counts.
fn slide(terrain: &Terrain, sheets: &mut [Sheet], stop: &Stop) {
    let count = sheets.len();
    for (number, sheet) in sheets.iter_mut().enumerate().rev().take_while(|_| !stop.is_due()) {
        let ground = &terrain.grounds[terrain.ground_of(number, sheet.stock)];
        let room = Room { bounds: ground.bounds, barred: &ground.barred, grade_of: &|piece| terrain.grade_of(piece) };
        compact(terrain.problem, sheet, &room, number + 1 == count, stop);
    }
}
