//! The search from start to finish: on a coarse grid, then a fine one, then slide.

use fastrand::Rng;
use fearless_simd::Level;

use super::arrangement::Arrangement;
use super::bound::is_unbeatable;
use super::budget::Meter;
use super::chain::Pace;
use super::grid::Grid;
use super::space::Space;
use super::team::Team;
use super::terrain::Terrain;
use crate::compact::{Room, compact};
use crate::model::{Score, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;

/// The rows across a typical piece on the coarse grid, and how many times more on the fine one.
const COARSE_ROWS: f64 = 128.0;
const REFINEMENT: f64 = 4.0;

/// The share of the budget that goes on the coarse grid: for a roll or one sheet, and for several.
const EXPLORING: f64 = 0.9;
const EXPLORING_SHEETS: f64 = 0.5;

/// The share of the budget that each of several starts gets before the best goes on alone.
const HEAT: f64 = 0.1;

/// The most of the time that one sliding may take.
const SLIDING: f64 = 0.04;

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

/// Searches from each of `starts`, which are legal and come best first.
pub fn improve(
    problem: &Problem,
    starts: &[Vec<Sheet>],
    options: &Options,
    stop: &Stop,
    report: &mut dyn FnMut(Event),
) {
    if problem.parts.is_empty() || stop.is_due() {
        return;
    }
    let (meter, terrain) = (Meter::new(stop, options.iterations), &Terrain::new(problem, &starts[0]));
    let record = Record { score: Score::of(&problem.job, &starts[0]), is_unbeatable: false, report };
    let mut search = Search { terrain, meter, record, vectors: options.vectors, random: Rng::with_seed(options.seed) };
    let coarse = Grid::with_rows(terrain, COARSE_ROWS);
    let fine = coarse.refined(terrain, REFINEMENT);
    // Sliding wins a roll's slack back, but not that of full sheets: only a finer grid can use it.
    let (until, fine_pace) = match starts[0].len() {
        1 => (EXPLORING, Pace::Squeeze),
        _ => (EXPLORING_SHEETS, Pace::Explore),
    };
    let Some(explored) = search.explore(starts, coarse, until) else { return };
    let before = search.meter.done();
    search.slide(explored.clone(), before + SLIDING);
    let reserve = 1.5 * (search.meter.done() - before);
    if !search.is_over() {
        let refined = search.refine(&explored, fine, fine_pace, 1.0 - reserve);
        search.slide(refined, 1.0);
    }
}

/// The best layout so far, on any grid or off them all.
struct Record<'a> {
    score: Score,
    is_unbeatable: bool,
    report: &'a mut dyn FnMut(Event),
}

impl Record<'_> {
    fn offer(&mut self, problem: &Problem, sheets: &[Sheet]) -> bool {
        let score = Score::of(&problem.job, sheets);
        let is_no_worse = !self.score.beats(&score);
        if is_no_worse {
            self.score = score;
            (self.report)(Event::Improved(sheets));
        }
        is_no_worse
    }
}

struct Search<'a> {
    terrain: &'a Terrain<'a>,
    meter: Meter,
    record: Record<'a>,
    vectors: Level,
    random: Rng,
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.record.is_unbeatable || self.meter.stop.is_due()
    }

    /// `None` if there is nothing to be gained.
    fn explore(&mut self, starts: &[Vec<Sheet>], grid: Grid, until: f64) -> Option<Vec<Sheet>> {
        let space = Space::new(self.terrain, grid);
        if is_unbeatable(&starts[0], &space) {
            return None;
        }
        let mut leader = self.team(&space, &starts[0]);
        for (heat, start) in (1..).zip(&starts[1..]) {
            self.run(&mut leader, Pace::Explore, f64::from(heat) * HEAT);
            let mut rival = self.team(&space, start);
            self.run(&mut rival, Pace::Explore, f64::from(heat + 1) * HEAT);
            if rival.leads(&leader) {
                leader = rival;
            }
        }
        self.run(&mut leader, Pace::Explore, until);
        Some(leader.sheets().unwrap_or_else(|| starts[0].clone()))
    }

    fn refine(&mut self, start: &[Sheet], grid: Grid, pace: Pace, until: f64) -> Vec<Sheet> {
        let space = Space::new(self.terrain, grid);
        let mut team = self.team(&space, start);
        self.run(&mut team, pace, until);
        team.sheets().unwrap_or_else(|| start.to_vec())
    }

    fn team<'s>(&mut self, space: &'s Space<'s>, start: &[Sheet]) -> Team<'s> {
        Team::new(space, &Arrangement::of(start, space), self.vectors, &self.meter.stop, &mut self.random)
    }

    fn run(&mut self, team: &mut Team, pace: Pace, until: f64) {
        let from = self.meter.done();
        while self.meter.done() < until && !self.is_over() {
            let done = (self.meter.done() - from) / (until - from);
            if team.play(self.meter.next_round(until), pace, done, &self.meter.stop)
                && let Some(sheets) = team.sheets()
                && self.record.offer(self.terrain.problem, &sheets)
            {
                self.record.is_unbeatable = is_unbeatable(&sheets, team.space);
            }
            (self.record.report)(Event::Done(self.meter.done()));
        }
    }

    /// Compacts each sheet exactly. The last goes first, because its length is what counts.
    fn slide(&mut self, mut sheets: Vec<Sheet>, until: f64) {
        let (terrain, stop) = (self.terrain, self.meter.stop_at(until));
        for (number, sheet) in sheets.iter_mut().enumerate().rev().take_while(|_| !stop.is_due()) {
            let ground = &terrain.grounds[terrain.ground_of(number, sheet.stock)];
            let room =
                Room { bounds: ground.bounds, barred: &ground.barred, grade_of: &|piece| terrain.grade_of(piece) };
            compact(terrain.problem, sheet, &room, &stop);
        }
        self.record.offer(terrain.problem, &sheets);
    }
}
