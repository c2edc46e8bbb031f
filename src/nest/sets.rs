//! Whole sets. Each number of sets is a job of its own, which counts only once all of it is placed.

use super::settings::{Listener, Settings};
use super::starts::Starts;
use crate::model::{Job, JobDraft, Material, Mirroring, Sheet, Tally};
use crate::prepare::Problem;
use crate::search::{self, Event};
use crate::stop::Stop;
use crate::{Result, limits};

/// The share of the budget that may go on further sets. The rest tightens those that were placed.
const CLIMBING_SHARE: f64 = 0.85;

/// The search first tries for one more set in so many. If that is more than one set, it gives up
/// after this share of what is left.
const SETS_PER_STEP: u32 = 64;
const LONG_STEP_SHARE: f64 = 1.0 / 3.0;

/// The starts for as many sets as construction can place, or as `begun` holds. If not even one set
/// fits, they are the starts for one.
pub fn constructed<'a>(
    problem: &Problem,
    begun: Option<Vec<Sheet>>,
    settings: &'a Settings,
    stop: &Stop,
    progress: &Listener<'_>,
) -> Result<Starts<'a>> {
    let job = &problem.job;
    let starts_for = |sets: u32| Starts::first(problem.with_pieces_of(&of_sets(job, sets)?), settings, stop, progress);
    let held = begun.as_ref().map_or(0, |sheets| Tally::of(job, sheets).sets());
    let (mut fitting, mut too_many) = (held, most(job) + 1);
    let (mut guess, mut found) = (too_many - 1, None);
    while fitting + 1 < too_many && !(fitting > 0 && stop.is_due()) {
        let starts = starts_for(guess)?;
        let sheets = starts.best();
        let is_whole = Tally::of(job, sheets).sets() >= guess;
        // What a try leaves out is mostly small, so the area that it placed tells how many fit.
        let by_area = (sheets.iter().map(|sheet| sheet.placed_area(job)).sum::<f64>() / area_of_one(job)) as u32;
        let is_first = guess == most(job);
        *(if is_whole { &mut fitting } else { &mut too_many }) = guess;
        if is_whole || (guess == 1 && found.is_none()) {
            found = Some(starts);
        }
        guess = if is_first { by_area } else { fitting.midpoint(too_many) }.min(too_many - 1).max(fitting + 1);
    }
    let mut starts = found.map_or_else(|| starts_for(fitting.max(1)), Ok)?;
    if let Some(sheets) = begun.filter(|_| held == fitting) {
        starts.offer(sheets);
    }
    Ok(starts)
}

/// Searches for ever more sets, and leaves `starts` at the most that were placed. Returns the share
/// of the budget that is spent.
pub fn climb<'a>(
    problem: &Problem,
    starts: &mut Starts<'a>,
    settings: &'a Settings,
    options: &search::Options,
    stop: &Stop,
    report: &mut dyn FnMut(Event),
) -> Result<f64> {
    let (job, stop) = (&problem.job, stop.sooner(CLIMBING_SHARE));
    let mut placed = Tally::of(job, starts.best()).sets();
    let (mut step, mut spent) = ((placed / SETS_PER_STEP).max(1), 0.0);
    while step > 0 && placed < most(job) && spent < CLIMBING_SHARE && !stop.is_due() {
        let aim = most(job).min(placed + step);
        let share_of_rest = if aim > placed + 1 { LONG_STEP_SHARE } else { 1.0 };
        let (share, before) = (share_of_rest * (CLIMBING_SHARE - spent), spent);
        let rung_stop = Stop { cancel: stop.cancel.child(), ..stop.sooner(share_of_rest) };
        let mut rung = Starts::first(problem.with_pieces_of(&of_sets(job, aim)?), settings, &rung_stop, &|_| ())?;
        rung.top_up(starts.best().to_vec(), &rung_stop)?;
        let is_whole = |sheets: &[Sheet]| Tally::of(job, sheets).sets() >= aim;
        if !is_whole(rung.best()) {
            rung.search(&with_share(options, share), &rung_stop, &mut |event| match event {
                Event::Improved(sheets) if is_whole(sheets) => rung_stop.cancel.cancel(),
                Event::Improved(_) => {}
                Event::Done(done) => {
                    spent = before + share * done;
                    report(Event::Done(spent));
                }
            })?;
        }
        if is_whole(rung.best()) {
            report(Event::Improved(rung.best()));
            (*starts, placed) = (rung, aim);
        } else {
            step = (aim - placed) / 2;
        }
    }
    Ok(spent)
}

/// The options for a search that has this share of the iterations.
pub fn with_share(options: &search::Options, share: f64) -> search::Options {
    let iterations = options.iterations.map(|all| ((all as f64 * share).round() as u64).max(1));
    search::Options { iterations, ..options.clone() }
}

/// The job at so many sets. Each piece of a set is needed, so none goes before another.
fn of_sets(job: &Job, sets: u32) -> Result<Job> {
    let (mut draft, ordered) = (JobDraft { fill: false, ..job.draft().clone() }, job.sets());
    for piece in &mut draft.pieces {
        (piece.quantity, piece.priority) = (piece.quantity / ordered * sets, 0);
        if let Mirroring::Copies(mirrored) = &mut piece.mirroring {
            *mirrored = *mirrored / ordered * sets;
        }
    }
    Job::new(draft)
}

/// No more sets than this are wanted, or have room by their area.
fn most(job: &Job) -> u32 {
    let Material::Stock(stock) = job.material() else { return job.sets() };
    let area =
        stock.iter().map(|stock| stock.count.map_or(f64::INFINITY, |count| stock.outline.area() * f64::from(count)));
    let copies: u32 = job.pieces().iter().map(|piece| piece.quantity).sum();
    let wanted = if job.draft().fill { limits::COPIES.most as u32 / (copies / job.sets()) } else { job.sets() };
    wanted.min((area.sum::<f64>() / area_of_one(job) * (1.0 + 1e-9)) as u32)
}

fn area_of_one(job: &Job) -> f64 {
    job.pieces().iter().map(|piece| piece.shape.area() * f64::from(piece.quantity)).sum::<f64>() / f64::from(job.sets())
}
