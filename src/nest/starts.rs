//! The layouts that a search starts from.

use std::time::{Duration, Instant};

use super::settings::{Budget, Listener, Progress, Settings};
use crate::construct::{self, Order};
use crate::model::{Job, JobDraft, Score, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;
use crate::{Result, search};

/// Orders tried after the first, unless the user chose one.
const OTHER_ORDERS: [Order; 3] = [Order::Length, Order::Hull, Order::Box];

/// The shares of the time left that may go on other orders, and on seeking patterns.
const OTHER_ORDERS_SHARE: f64 = 0.01;
const PATTERN_SHARE: f64 = 0.15;

/// Legal layouts, best first, and the back end's account of itself.
///
/// The best greedy layout is one. A regular pattern is another if it is better still: the search
/// often gains more from a greedy start, so that keeps its chance. A resumed layout that beats
/// both stands alone.
pub fn make(
    problem: &Problem,
    settings: &Settings,
    stop: &Stop,
    progress: &Listener<'_>,
) -> Result<(Vec<Vec<Sheet>>, String)> {
    let beats = |a: &[Sheet], b: &[Sheet]| Score::of(&problem.job, a).beats(&Score::of(&problem.job, b));
    let total = problem.parts.iter().map(|part| part.quantity as usize).sum();
    let on_placed = |placed: usize| progress(Progress::Constructing { placed, total });
    let (begun, orders_stop) = (Instant::now(), stop.sooner(OTHER_ORDERS_SHARE));
    let first = construct::construct(problem, &settings.construction, stop, &on_placed)?;
    let one_order = begun.elapsed();
    let mut greedy = first.sheets;
    let searches = !matches!(settings.budget, Budget::Iterations(0) | Budget::Time(Duration::ZERO));

    let may_reorder = searches && settings.construction.order.is_none() && problem.parts.len() > 1;
    for order in OTHER_ORDERS.into_iter().take_while(|_| may_reorder && orders_stop.allows(one_order)) {
        let options = construct::Options { order: Some(order), ..settings.construction.clone() };
        let sheets = construct::construct(problem, &options, stop, &|_| ())?.sheets;
        if beats(&sheets, &greedy) {
            greedy = sheets;
        }
    }
    if let Some(resumed) = settings.resume.as_ref().filter(|resumed| !beats(&greedy, resumed.sheets())) {
        return Ok((vec![resumed.sheets().to_vec()], first.backend));
    }
    let mut starts = vec![greedy];
    if searches
        && stop.allows(3 * one_order)
        && let Some(blocks) = search::patterned(problem, &starts[0], &stop.sooner(PATTERN_SHARE))
        && let patterned = completed(blocks, problem, settings, stop)?
        && beats(&patterned, &starts[0])
    {
        starts.insert(0, patterned);
    }
    Ok((starts, first.backend))
}

/// Constructs the rest of a job round some blocks of pattern.
fn completed(blocks: Vec<Sheet>, problem: &Problem, settings: &Settings, stop: &Stop) -> Result<Vec<Sheet>> {
    let held = Job::new(JobDraft { locked: blocks, ..problem.job.draft().clone() })?;
    let mut sheets = construct::construct(&Problem::new(&held), &settings.construction, stop, &|_| ())?.sheets;
    sheets.iter_mut().flat_map(|sheet| &mut sheet.placements).for_each(|placement| placement.locked = false);
    Ok(sheets)
}
