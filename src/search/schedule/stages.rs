//! The search from start to finish: on a coarse grid, then a fine one, with a slide after each.

use std::slice;

use super::bound::is_unbeatable;
use super::budget::Meter;
use super::contest;
use super::driver::{Driver, Event, Options};
use crate::model::Sheet;
use crate::prepare::Problem;
use crate::search::space::Space;
use crate::search::space::domain::Domain;
use crate::search::space::grid::Grid;
use crate::search::state::arrangement::Arrangement;
use crate::search::stretch;
use crate::search::trials::chain::Pace;
use crate::search::trials::team::Team;
use crate::stop::Stop;

/// The rows across a typical piece on the coarse grid.
const COARSE_ROWS: f64 = 128.0;

/// The most of the time that the first sliding may take.
const SLIDING: f64 = 0.05;

/// How the budget is split between the grids.
struct BudgetSplit {
    /// The share that goes on the coarse grid.
    exploring: f64,
    /// How many times finer the other grid is, and what is done on it.
    refinement: f64,
    fine_pace: Pace,
}

impl BudgetSplit {
    /// Sliding wins back the slack of a roll or a last sheet. Only a finer grid can use that of full
    /// sheets, or make room for one more piece on a single sheet.
    fn new(problem: &Problem, start: &[Sheet]) -> Self {
        let placed = problem.parts_placed(start).iter().flatten().flatten().count();
        match start.len() {
            1 if placed == problem.copies() => Self { exploring: 0.9, refinement: 4.0, fine_pace: Pace::Squeeze },
            1 => Self { exploring: 0.5, refinement: 8.0, fine_pace: Pace::Explore },
            _ => Self { exploring: 0.5, refinement: 4.0, fine_pace: Pace::Explore },
        }
    }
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
    options.crew.muster(stop);
    let (meter, domain) = (Meter::new(stop, options.iterations), &Domain::new(problem, &starts[0]));
    let driver = &mut Driver::new(domain, &starts[0], options, meter, report);
    let (split, coarse) = (BudgetSplit::new(problem, &starts[0]), Grid::with_rows(domain, COARSE_ROWS));
    if stretch::suits(domain, &starts[0]) {
        return stretch::improve(driver, &starts[0], coarse);
    }
    let Some(mut explored) = explore(driver, starts, coarse, split.exploring) else { return };
    let before = driver.meter.done();
    driver.slide(slice::from_mut(&mut explored), before + SLIDING);
    let last_slide = 1.0 - 1.5 * (driver.meter.done() - before);
    if !driver.is_over() && driver.meter.done() < last_slide {
        let space = Space::new(domain, coarse.refined(domain, split.refinement));
        let team = driver.team(&space, &Arrangement::of(&explored, &space));
        explored = finish(driver, team, split.fine_pace, last_slide).unwrap_or(explored);
    }
    driver.slide(&mut [explored], 1.0);
}

/// `None` if there is nothing to be gained.
fn explore(driver: &mut Driver, starts: &[Vec<Sheet>], grid: Grid, until: f64) -> Option<Vec<Sheet>> {
    let space = Space::new(driver.domain, grid);
    if is_unbeatable(&starts[0], driver.domain, |part| space.least_length(part)) {
        return None;
    }
    let team = contest::winner(driver, &space, starts, until);
    Some(finish(driver, team, Pace::Explore, until).unwrap_or_else(|| starts[0].clone()))
}

/// A team's best layout once the share `until` of the budget is spent.
fn finish(driver: &mut Driver, mut team: Team, pace: Pace, until: f64) -> Option<Vec<Sheet>> {
    driver.run(slice::from_mut(&mut team), pace, until);
    team.sheets()
}
