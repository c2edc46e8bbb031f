//! Several lines of search compete in rounds, and the budget goes to ever fewer of them.
//!
//! A line soon settles how its large pieces lie, and seldom undoes that. So when the budget is long
//! for the job, some of it goes on trying other lines.

use std::slice;

use super::driver::Driver;
use crate::model::{Score, Sheet};
use crate::search::space::Space;
use crate::search::state::arrangement::Arrangement;
use crate::search::trials::chain::Pace;
use crate::search::trials::team::Team;

/// The share of the budget after which the speed of the search is measured.
const WARM_UP: f64 = 0.02;

/// The sweeps, for each piece, after which lines are worth comparing.
const SWEEPS_PER_PIECE: f64 = 200.0;

/// One line in so many goes on from each round.
const THINNING: usize = 3;

/// The most of the budget that one round takes, and that all take before the winner goes on alone.
const ROUND_SHARE: f64 = 0.2;
const CONTEST_SHARE: f64 = 0.6;

/// Fewer lines than this do no better than one.
const LEAST_LINES: usize = 4;

/// The most of a turn that sliding its results may add.
const SLIDING: f64 = 0.2;

struct SearchLine {
    arrangement: Arrangement,
    /// The best that it has had after sliding, which gains much more on some layouts than on others.
    score: Score,
}

/// The team that is left when all of `starts` have had their chance, by the share `until` at most.
pub fn winner<'s>(driver: &mut Driver, space: &'s Space<'s>, starts: &[Vec<Sheet>], until: f64) -> Team<'s> {
    let threads = rayon::current_num_threads();
    let line = |start: &Vec<Sheet>| SearchLine {
        arrangement: Arrangement::of(start, space),
        score: Score::of(&space.problem().job, start),
    };
    let first = line(&starts[0]).arrangement;
    let (mut team, begun) = (driver.team(space, &first), driver.meter.done());
    driver.run(slice::from_mut(&mut team), Pace::Explore, begun + WARM_UP);
    let sweeps = team.sweeps() as f64 / (driver.meter.done() - begun).max(WARM_UP);
    let count = line_count(sweeps * until * ROUND_SHARE, first.places.len()).max(starts.len());
    if count == 1 {
        return team;
    }

    let mut lines: Vec<SearchLine> = starts.iter().cycle().take(count).map(line).collect();
    let rounds = (count - 1).ilog(THINNING) + 1;
    let share = until * ROUND_SHARE.min(CONTEST_SHARE / f64::from(rounds));
    while lines.len() > 1 {
        let (begun, turns) = (driver.meter.done(), lines.len().div_ceil(threads));
        for (turn, lines) in (1..).zip(lines.chunks_mut(threads)) {
            take_turn(driver, space, lines, begun + share * f64::from(turn) / turns as f64);
        }
        lines.sort_by(|a, b| a.score.order(&b.score));
        lines.truncate(lines.len().div_ceil(THINNING));
    }
    driver.team(space, &lines[0].arrangement)
}

/// How many lines a first round of so many sweeps starts with. More sweeps go half to more lines and
/// half to longer ones, whose rank says more.
fn line_count(sweeps: f64, pieces: usize) -> usize {
    let affordable = (sweeps / (SWEEPS_PER_PIECE * pieces.max(1) as f64)) as usize;
    if affordable < LEAST_LINES { 1 } else { (LEAST_LINES * affordable).isqrt() }
}

/// Shares the threads out among `lines` until the share `until` of the budget is spent.
fn take_turn<'s>(driver: &mut Driver, space: &'s Space<'s>, lines: &mut [SearchLine], until: f64) {
    let begun = driver.meter.done();
    if driver.is_over() {
        return;
    }
    let mut teams = driver.teams(&lines.iter().map(|line| (space, line.arrangement.clone())).collect::<Vec<_>>());
    driver.run(&mut teams, Pace::Explore, until);
    let (lines, mut layouts): (Vec<&mut SearchLine>, Vec<Vec<Sheet>>) = (lines.iter_mut().zip(&teams))
        .filter_map(|(line, team)| {
            line.arrangement = team.best()?.clone();
            Some((line, team.sheets()?))
        })
        .unzip();
    driver.slide(&mut layouts, until + SLIDING * (until - begun));
    for (line, sheets) in lines.into_iter().zip(layouts) {
        let score = Score::of(&space.problem().job, &sheets);
        if score.beats(&line.score) {
            line.score = score;
        }
    }
}
