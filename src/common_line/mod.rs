//! Moves the pieces of a finished layout so that straight edges lie one kerf apart, and are cut once.
//!
//! It works on the true outlines. Every piece stays placed, locked ones stay where they are, and no
//! more sheets or roll are used.

mod candidates;
mod close_up;
mod edge;
mod form;
mod relay;
mod solid;
mod table;
mod usable_area;

use fastrand::Rng;

use self::table::Worktable;
use crate::model::{Job, Sheet};
use crate::stop::Stop;

/// Lengths that differ by less than this, in millimetres, are the same. `check` forgives more.
const ROUNDING: f64 = 1e-7;

/// A change must add this many millimetres of shared length.
const LEAST_GAIN: f64 = 1e-3;

/// It ends after so many fruitless attempts in a row for each piece that can move.
const PATIENCE: usize = 40;

/// Where no deadline ends it, this much [`Worktable::work`] does.
const MOST_WORK: u64 = 300_000_000;

/// When to give up.
struct Effort<'a>(&'a Stop);

impl Effort<'_> {
    fn is_spent(&self, table: &Worktable) -> bool {
        self.0.is_due() || (self.0.deadline.is_none() && table.work.get() > MOST_WORK)
    }
}

/// A layout that shares no less than `sheets`. Without a deadline, one seed always gives the same.
pub fn improved(job: &Job, sheets: &[Sheet], seed: u64, stop: &Stop) -> Vec<Sheet> {
    let (mut table, effort, mut random) = (Worktable::new(job, sheets), Effort(stop), Rng::with_seed(seed));
    let loose = table.sheets.iter().flatten().filter(|body| body.is_loose()).count();
    (0..sheets.len()).for_each(|sheet| close_up::settle(&mut table, sheet, &effort));
    let (mut fruitless, mut attempts) = (0, 0);
    while fruitless < PATIENCE * loose && !effort.is_spent(&table) {
        if attempts % (4 * loose) == 0 {
            (0..sheets.len()).for_each(|sheet| close_up::join_clusters(&mut table, sheet, &effort));
        }
        fruitless = if relay::attempt(&mut table, &mut random) { 0 } else { fruitless + 1 };
        attempts += 1;
    }
    table.into_sheets()
}

/// The length of the edges that neighbours share, each counted once.
pub fn shared_length(job: &Job, sheets: &[Sheet]) -> f64 {
    let table = Worktable::new(job, sheets);
    let on_sheet = |sheet: usize| table.sheets[sheet].iter().map(|body| table.shared_by(sheet, body)).sum::<f64>();
    (0..sheets.len()).map(on_sheet).sum::<f64>() / 2.0
}
