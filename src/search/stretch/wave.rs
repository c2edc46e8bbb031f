//! Searches or slides some stretches side by side.

use rayon::prelude::*;

use crate::compact::{Ends, compact};
use crate::model::{Score, Sheet};
use crate::prepare::Excerpt;
use crate::search::schedule::driver::Driver;
use crate::search::space::Space;
use crate::search::space::domain::Domain;
use crate::search::space::grid::Grid;
use crate::search::state::arrangement::Arrangement;
use crate::search::trials::team::Team;
use crate::stop::Stop;

/// However small its share, a wave lasts so many times as long as setting it up did, or so many sweeps.
const LEAST_SETUPS: f64 = 8.0;
const LEAST_SWEEPS: u64 = 128;

/// However large its share, it ends when its stretches have had so many sweeps each, so that the borders move on.
const MOST_SWEEPS: u64 = 12_000;

/// A legal part of a layout, which may change without regard to the rest.
pub struct Stretch {
    pub sheets: Vec<Sheet>,
    /// Kinds of stock of which it may take one more.
    pub spare: Vec<usize>,
    /// On a roll.
    pub ends: Option<Ends>,
    /// A start that was slid is tighter than the grid can be, so the first pass over a roll may lengthen it.
    pub may_lengthen: bool,
}

/// Spends the share `share` of the budget, but does not pass `until`.
pub fn search(driver: &mut Driver, stretches: &mut [Stretch], grid: Grid, share: f64, until: f64) {
    let (whole, begun) = (driver.domain.problem, driver.meter.done());
    let (stretches, excerpts): (Vec<&mut Stretch>, Vec<Excerpt>) = (stretches.par_iter_mut())
        .filter_map(|stretch| Excerpt::new(whole, &stretch.sheets, &stretch.spare).map(|excerpt| (stretch, excerpt)))
        .unzip();
    let domains: Vec<Domain> = (excerpts.par_iter().zip(&stretches))
        .map(|(excerpt, stretch)| Domain::between(&excerpt.problem, &excerpt.sheets, stretch.ends.clone()))
        .collect();
    let spaces: Vec<Space> = domains.par_iter().map(|domain| Space::new(domain, grid)).collect();
    let starts: Vec<(&Space, Arrangement)> = (spaces.par_iter().zip(&excerpts))
        .map(|(space, excerpt)| (space, Arrangement::of(&excerpt.sheets, space)))
        .collect();
    let mut teams = driver.teams(&starts);
    let least = (LEAST_SETUPS * (driver.meter.done() - begun)).max(driver.meter.share_of(LEAST_SWEEPS));
    driver.explore_apart(&mut teams, until.min(begun + share.max(least)), MOST_SWEEPS);
    for ((stretch, excerpt), team) in stretches.into_iter().zip(&excerpts).zip(&teams) {
        take_if_better(stretch, excerpt, team);
    }
}

fn take_if_better(stretch: &mut Stretch, excerpt: &Excerpt, team: &Team) {
    let (Some(best), Some(sheets)) = (team.best(), team.sheets()) else { return };
    let (job, length) = (&excerpt.problem.job, best.length * team.space.grid.column());
    let is_better = match &stretch.ends {
        Some(ends) => best.places.len() == excerpt.problem.copies() && (stretch.may_lengthen || length < ends.length),
        None => !Score::of(job, &excerpt.sheets).beats(&Score::of(job, &sheets)),
    };
    if is_better {
        stretch.sheets = excerpt.restored(&sheets);
        stretch.ends.iter_mut().for_each(|ends| ends.length = length);
    }
}

/// Compacts stretches of a roll exactly.
pub fn slide(domain: &Domain, stretches: &mut [Stretch], stop: &Stop) {
    stretches.par_iter_mut().filter(|_| !stop.is_due()).for_each(|Stretch { sheets, ends, .. }| {
        domain.with_room(0, 0, |room| compact(domain.problem, &mut sheets[0], room, ends.as_mut(), true, stop));
    });
}
