//! A nest for common lines: the usual one, and then a pass that makes neighbours share their cuts.

use std::time::Instant;

use super::journal::Journal;
use super::settings::{Budget, Listener, Settings};
use crate::model::{Job, Layout, Material, Placement, Score, Sheet, Tally};
use crate::stop::Stop;
use crate::{Result, common_line};

/// The share of the time that goes on the usual nest.
const NESTING_SHARE: f64 = 0.85;

/// The share of what is then left that the pass may take. The rest is for checking and writing.
const PASS_SHARE: f64 = 0.8;

pub fn nest_in_pool(job: &Job, settings: &Settings, started: Instant, progress: &Listener<'_>) -> Result<Layout> {
    let (budget, deadline) = match settings.budget {
        Budget::Time(time) if !time.is_zero() => (Budget::Time(time.mul_f64(NESTING_SHARE)), started.checked_add(time)),
        other => (other, None),
    };
    // The search knows one gap between two pieces, so it cannot go on from pieces that lie nearer.
    let resume = settings.resume.clone().filter(|layout| !may_lie_within_spacing(layout));
    let nested = super::nest_in_pool(job, &Settings { budget, resume, ..settings.clone() }, started, progress)?;

    let job = nested.job();
    let resumed = settings.resume.as_ref().map(Layout::sheets);
    let start = resumed.filter(|resumed| is_better(job, resumed, nested.sheets())).unwrap_or(nested.sheets());
    let stop = Stop { cancel: settings.cancel.clone(), deadline }.sooner(PASS_SHARE);
    let shared = sharing_more(job, start, settings.seed, &stop);
    let run = nested.run.clone().unwrap_or_default();
    let mut journal = Journal::new(Layout::new(job.clone(), start.to_vec())?, run, started, progress);
    journal.note(&shared);
    Ok(journal.close())
}

/// The pass knows nothing of folds, repeats and bundles, so the pieces that those hold stay where they are.
fn sharing_more(job: &Job, sheets: &[Sheet], seed: u64, stop: &Stop) -> Vec<Sheet> {
    let is_held = |at: &Placement| job.pieces()[at.piece].tailoring.is_aligned() || job.cloth().one_way_bundles;
    let mut held = sheets.to_vec();
    held.iter_mut().flat_map(|sheet| &mut sheet.placements).for_each(|at| at.locked |= is_held(at));
    let mut shared = common_line::improved(job, &held, seed, stop);
    job.restore_locks(&mut shared);
    shared
}

fn may_lie_within_spacing(layout: &Layout) -> bool {
    let job = layout.job();
    job.widest_spacing() > job.draft().kerf && common_line::shared_length(job, layout.sheets()) > 0.0
}

/// Whether `first` places more or takes less material than `second` or, failing that, shares more.
fn is_better(job: &Job, first: &[Sheet], second: &[Sheet]) -> bool {
    let score = |sheets: &[Sheet]| match job.material() {
        Material::Roll { .. } => Score::of(job, sheets),
        Material::Stock(_) => Score::new(job, &Tally::of(job, sheets), sheets.iter().map(|sheet| sheet.stock), 0.0),
    };
    let (own, other) = (score(first), score(second));
    own.beats(&other)
        || (!other.beats(&own) && common_line::shared_length(job, first) > common_line::shared_length(job, second))
}
