//! The search of a large job, in stretches of about a hundred pieces.
//!
//! A stretch is a length of a `roll` or a few sheets of a `pile`. It is a small problem of its own,
//! so nothing in its search grows with the job. A `wave` of stretches is searched side by side, and
//! a pass of waves covers the job. The next pass draws other borders.

mod pile;
mod roll;
#[cfg(test)]
mod tests;
mod wave;

use std::time::Instant;

use rayon::prelude::*;

use self::pile::Pile;
use self::roll::DividedRoll;
use self::wave::Stretch;
use crate::model::{Material, Sheet};
use crate::prepare::Problem;
use crate::search::schedule::bound::is_unbeatable;
use crate::search::schedule::driver::Driver;
use crate::search::space::domain::Domain;
use crate::search::space::grid::Grid;

/// About how many pieces a stretch has.
const PIECES: usize = 100;

/// A job with fewer is searched whole.
const LEAST_PIECES: usize = 400;

/// The budget is shared out over so many passes. More follow if their waves end early.
const PASSES: usize = 3;

/// The most of the time that is kept for sliding a roll, and the part of that for the first of two passes.
const MOST_SLIDING: f64 = 0.15;
const FIRST_SLIDING: f64 = 0.7;

/// Half way, a pile goes on to a grid so many times finer, if each piece has had so many moves by then.
/// On a shorter budget that costs more than it gains.
const PILE_REFINEMENT: f64 = 4.0;
const MOVES_BEFORE_REFINING: u64 = 10_000;

/// A pile's waves narrow for as long as so many waves take, but for no more than this share. Then only
/// the last slide is left.
const NARROWING_WAVES: f64 = 3.0;
const MOST_NARROWING: f64 = 0.065;
const PILE_SLIDING: f64 = 0.995;

/// The least part of the narrowing that one of its waves takes.
const LEAST_GATHERING: f64 = 0.15;

/// Joining and scoring the whole layout grows with the job, so so many times as long passes before it is done again.
const BETWEEN_OFFERS: u32 = 200;

/// Steps round the circle that tell well enough whether a piece that turns freely fits the stock.
const FITTING_STEPS: u32 = 72;

/// Whether a layout is large enough to be searched in stretches, and of a kind that can be.
pub fn suits(domain: &Domain, sheets: &[Sheet]) -> bool {
    let problem = domain.problem;
    let is_divisible = match problem.job.material() {
        Material::Roll { .. } => DividedRoll::is_long(problem, sheets),
        Material::Stock(_) => Pile::is_tall(problem, sheets),
    };
    is_divisible && !has_pieces_over(domain, sheets)
}

/// Which pieces to leave out is a question for the whole layout.
fn has_pieces_over(domain: &Domain, sheets: &[Sheet]) -> bool {
    let parts = &domain.problem.parts;
    let mut lacking: Vec<u32> = parts.iter().map(|part| part.quantity).collect();
    domain.problem.parts_placed(sheets).into_iter().flatten().flatten().for_each(|part| lacking[part] -= 1);
    parts
        .iter()
        .zip(lacking)
        .any(|(part, lacking)| lacking > 0 && !domain.fitting_poses(part, FITTING_STEPS).is_empty())
}

/// Spends the driver's budget on a layout that [`suits`].
pub fn improve(driver: &mut Driver, start: &[Sheet], grid: Grid) {
    let domain = driver.domain;
    let shortest = |part| domain.fitting_poses(part, FITTING_STEPS).into_iter().map(|pose| pose.1).reduce(f64::min);
    let least_lengths = domain.problem.parts.par_iter().map(shortest).collect();
    let mut search = StretchSearch { problem: domain.problem, driver, least_lengths, next_offer: Instant::now() };
    search.offer(start);
    match domain.problem.job.material() {
        Material::Roll { .. } => search.along_roll(start[0].clone(), grid),
        Material::Stock(_) => search.through_pile(start, grid),
    }
}

struct StretchSearch<'d, 'a> {
    problem: &'a Problem,
    driver: &'d mut Driver<'a>,
    /// Of each part in its shortest pose; `None` if it fits no stock.
    least_lengths: Vec<Option<f64>>,
    next_offer: Instant,
}

impl StretchSearch<'_, '_> {
    fn along_roll(&mut self, mut sheet: Sheet, grid: Grid) {
        let (problem, width) = (self.problem, self.driver.width());
        let until = 1.0 - self.time_to_slide(&sheet, grid);
        for pass in 0.. {
            if self.has_reached(until) {
                break;
            }
            let mut roll = DividedRoll::cut(problem, &sheet, grid, width, pass);
            let (count, waves) = (roll.stretches.len(), roll.stretches.len().div_ceil(width));
            for wave in 0..waves {
                if self.has_reached(until) {
                    break;
                }
                let stretches = &mut roll.stretches[wave * width..count.min((wave + 1) * width)];
                let share = self.share(until, PASSES.saturating_sub(pass).max(1) * waves - wave);
                wave::search(self.driver, stretches, grid, share, until);
                self.offer_if_due(|| vec![roll.joined()]);
            }
            sheet = roll.joined();
            self.offer(std::slice::from_ref(&sheet));
        }
        // The second pass frees the pieces that the first one held.
        let first_until = self.driver.meter.done() + FIRST_SLIDING * self.share(1.0, 1);
        for (pass, until) in [(0, first_until), (1, 1.0)] {
            if self.driver.is_over() {
                return;
            }
            let threads = rayon::current_num_threads();
            let mut roll = DividedRoll::cut(problem, &sheet, grid, threads, pass);
            let waves = roll.stretches.len().div_ceil(threads);
            for (wave, stretches) in roll.stretches.chunks_mut(threads).enumerate() {
                let stop = self.driver.meter.stop_at(self.driver.meter.done() + self.share(until, waves - wave));
                wave::slide(self.driver.domain, stretches, &stop);
            }
            sheet = roll.joined();
            self.offer(std::slice::from_ref(&sheet));
        }
    }

    /// The share of the time that sliding needs, judged by one wave. Under `--iterations` it needs none.
    fn time_to_slide(&self, sheet: &Sheet, grid: Grid) -> f64 {
        let (meter, threads) = (&self.driver.meter, rayon::current_num_threads());
        if meter.stop.deadline.is_none() || self.driver.is_over() {
            return 0.0;
        }
        let mut stretches = DividedRoll::cut(self.problem, sheet, grid, threads, 0).stretches;
        let (begun, waves) = (meter.done(), stretches.len().div_ceil(threads) as f64);
        stretches.truncate(threads);
        let most = MOST_SLIDING * FIRST_SLIDING / waves;
        wave::slide(self.driver.domain, &mut stretches, &meter.stop_at(begun + most));
        MOST_SLIDING * ((meter.done() - begun) / most).min(1.0)
    }

    fn through_pile(&mut self, start: &[Sheet], coarse: Grid) {
        let mut pile = Pile::new(self.problem, start, self.driver.random.fork());
        let (moves_before, mut grid) = (self.driver.moves(), coarse);
        let width_for = |driver: &Driver, pile: &Pile| driver.width().min(pile.groups());
        let wave_share = |pile: &Pile, width: usize| 1.0 / (PASSES * pile.groups().div_ceil(width)) as f64;
        let narrowing = (NARROWING_WAVES * wave_share(&pile, width_for(self.driver, &pile))).min(MOST_NARROWING);
        for until in [0.5, PILE_SLIDING - narrowing] {
            if self.driver.moves() - moves_before >= MOVES_BEFORE_REFINING * self.problem.copies() as u64 {
                grid = coarse.refined(self.driver.domain, PILE_REFINEMENT);
            }
            while !self.has_reached(until) {
                let width = width_for(self.driver, &pile);
                let share = wave_share(&pile, width);
                self.search_groups(&mut pile, width, false, grid, share, until);
            }
        }
        let mut width = width_for(self.driver, &pile);
        // Each group of a wave leaves a sheet partly used. Ever fewer groups gather those into one.
        while !self.has_reached(PILE_SLIDING) {
            width = width.div_ceil(2);
            let share = self.share(PILE_SLIDING, 2 + width.ilog2() as usize).max(LEAST_GATHERING * narrowing);
            self.search_groups(&mut pile, width, true, grid, share, PILE_SLIDING);
        }
        let mut sheets = pile.sheets();
        self.offer(&sheets);
        if !self.driver.is_over() {
            self.driver.slide_last(&mut sheets);
        }
    }

    fn search_groups(&mut self, pile: &mut Pile, count: usize, gather: bool, grid: Grid, share: f64, until: f64) {
        let mut groups: Vec<Stretch> = pile.take_groups(count, gather);
        wave::search(self.driver, &mut groups, grid, share, until);
        pile.put_back(groups);
        self.offer_if_due(|| pile.sheets());
    }

    fn has_reached(&self, until: f64) -> bool {
        self.driver.is_over() || self.driver.meter.done() >= until
    }

    /// One of so many equal parts of the budget that is left before the share `until`.
    fn share(&self, until: f64, parts: usize) -> f64 {
        (until - self.driver.meter.done()).max(0.0) / parts as f64
    }

    /// A search that must be repeatable does not look at the clock.
    fn offer_if_due(&mut self, whole: impl FnOnce() -> Vec<Sheet>) {
        let begun = Instant::now();
        if begun >= self.next_offer || !self.driver.meter.is_timed() {
            self.offer(&whole());
            self.next_offer = begun + BETWEEN_OFFERS * begun.elapsed();
        }
    }

    fn offer(&mut self, sheets: &[Sheet]) {
        if self.driver.offer(sheets) {
            self.driver.is_unbeatable = is_unbeatable(sheets, self.driver.domain, |part| self.least_lengths[part]);
        }
    }
}
