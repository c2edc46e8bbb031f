//! The way from a job to a layout: construct some starts, then search from them.

mod course;
mod fill;
mod journal;
mod repeat;
mod sets;
mod settings;
mod sharing;
mod starts;
#[cfg(test)]
mod tests;

pub use settings::{Budget, Listener, Progress, Settings};

use std::sync::Arc;
use std::time::Instant;

use self::course::Course;
use self::journal::Journal;
use crate::model::{Job, Layout, RunRecord};
use crate::search::{self, Crew, Event};
use crate::stop::Stop;
use crate::{Error, Result};

/// The search leaves time for the last check and for large files: as long as so many checks of the
/// first layout take. Its pieces seldom touch, which makes it several times quicker to check.
const CHECKS_AT_THE_END: u32 = 10;

/// Where those would take over a third of the time, as few as this must do.
const FEWEST_CHECKS_AT_THE_END: u32 = 4;

const MOST_THREADS: usize = 1024;

pub fn nest(job: &Job, settings: &Settings, progress: &Listener<'_>) -> Result<Layout> {
    let started = settings.started.unwrap_or_else(Instant::now);
    let threads = settings.threads.unwrap_or(0);
    let refused = |why: String| Error::new(format!("cannot start {threads} threads: {why}"), "ask for fewer");
    if threads > MOST_THREADS {
        return Err(refused(format!("the limit is {MOST_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|why| refused(why.to_string()))?;
    let nest = if job.draft().common_line { sharing::nest_in_pool } else { nest_in_pool };
    pool.install(|| nest(job, settings, started, progress))
}

fn nest_in_pool(job: &Job, settings: &Settings, started: Instant, progress: &Listener<'_>) -> Result<Layout> {
    let vectors = search::vector_level()?;
    let (deadline, iterations) = match settings.budget {
        Budget::Time(time) if !time.is_zero() => (started.checked_add(time), None),
        Budget::Time(_) => (None, Some(0)),
        Budget::Iterations(iterations) => (None, Some(iterations)),
    };
    let mut stop = Stop { cancel: settings.cancel.clone(), deadline };
    let crew = match (iterations, settings.budget) {
        (Some(0), _) => Crew::InTurn,
        (_, Budget::Time(time)) => Crew::new(settings.moves, Some(time), &settings.construction)?,
        (_, Budget::Iterations(_)) => Crew::new(settings.moves, None, &settings.construction)?,
    };
    let mut course = Course::begin(job, settings, &stop, progress)?;
    let run = RunRecord { seconds: 0.0, seed: settings.seed, backend: course.backend(), history: Vec::new() };
    let mut journal = Journal::new(Layout::new(course.job.clone(), course.first_layout())?, run, started, progress);
    if iterations == Some(0) || stop.is_due() {
        return Ok(journal.close());
    }
    stop.deadline = deadline.and_then(|deadline| {
        let (check, left) = (journal.time_a_check(), deadline.saturating_duration_since(Instant::now()));
        deadline.checked_sub((left / 3).clamp(FEWEST_CHECKS_AT_THE_END * check, CHECKS_AT_THE_END * check))
    });
    let options =
        search::Options { iterations, seed: settings.seed, vectors, crew, counts: Arc::clone(&settings.counts) };
    course.search(&options, &stop, &mut |event| match event {
        Event::Improved(sheets) => journal.note(sheets),
        Event::Done(done) => journal.tick(done),
    })?;
    if let Some(account) = options.crew.gpu().and_then(|gpu| gpu.account(settings.counts.gpu_moves() > 0)) {
        journal.add_to_account(&account);
    }
    Ok(journal.close())
}
