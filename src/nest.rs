//! The way from a job to a layout: construct in several orders, then search from the best.

use std::time::{Duration, Instant};

use crate::construct::{self, Order};
use crate::model::{Job, Layout, Run, Score, Sheet};
use crate::prepare::Problem;
use crate::stop::{Cancel, Stop};
use crate::{Error, Result};

/// Orders tried after the first, unless the user chose one.
const OTHER_ORDERS: [Order; 3] = [Order::Length, Order::Hull, Order::Box];

/// The share of the time that may go on those.
const OTHER_ORDERS_SHARE: f64 = 0.02;

const MOST_THREADS: usize = 1024;

/// How long to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Budget {
    /// From the start to the end of the nest. Zero constructs only, however long that takes.
    Time(Duration),
    /// Sweeps over the colliding pieces, for each thread. The layout is then repeatable.
    Iterations(u64),
}

impl Default for Budget {
    fn default() -> Self {
        Self::Time(Duration::from_secs(10))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub construction: construct::Options,
    pub budget: Budget,
    /// When the time began to count; `None` for when the nest is called.
    pub started: Option<Instant>,
    pub seed: u64,
    /// `None` for one to each core.
    pub threads: Option<usize>,
    pub cancel: Cancel,
    /// A layout of the same job to go on from. The result is no worse.
    pub resume: Option<Layout>,
}

#[derive(Debug, Clone, Copy)]
pub enum Progress<'a> {
    Constructing {
        placed: usize,
        total: usize,
    },
    Improved(&'a Layout),
    /// The share of the budget that is spent, from 0 to 1.
    Searching {
        done: f64,
    },
}

pub fn nest(job: &Job, settings: &Settings, progress: &(dyn Fn(Progress<'_>) + Sync)) -> Result<Layout> {
    let started = settings.started.unwrap_or_else(Instant::now);
    let threads = settings.threads.unwrap_or(0);
    let refused = |why: String| Error::new(format!("cannot start {threads} threads: {why}"), "ask for fewer");
    if threads > MOST_THREADS {
        return Err(refused(format!("the limit is {MOST_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|why| refused(why.to_string()))?;
    pool.install(|| {
        let problem = Problem::new(job);
        let deadline = match settings.budget {
            Budget::Time(time) if !time.is_zero() => started.checked_add(time),
            _ => None,
        };
        let stop = Stop { cancel: settings.cancel.clone(), deadline };
        let (sheets, backend) = first_layout(&problem, settings, &stop, progress)?;
        let mut layout = Layout::new(job.clone(), sheets)?;
        let seconds = started.elapsed().as_secs_f64();
        layout.run =
            Some(Run { seconds, seed: settings.seed, backend, history: vec![(seconds, layout.used_density())] });
        progress(Progress::Improved(&layout));
        Ok(layout)
    })
}

/// The best of the constructions and the resumed layout, and the back end's account of itself.
fn first_layout(
    problem: &Problem,
    settings: &Settings,
    stop: &Stop,
    progress: &(dyn Fn(Progress<'_>) + Sync),
) -> Result<(Vec<Sheet>, String)> {
    let (job, begun) = (&problem.job, Instant::now());
    let total = problem.parts.iter().map(|part| part.quantity as usize).sum();
    let on_placed = |placed: usize| progress(Progress::Constructing { placed, total });
    let first = construct::construct(problem, &settings.construction, stop, &on_placed)?;
    let one_order = begun.elapsed();
    let has_time = || match settings.budget {
        Budget::Time(time) => begun.elapsed() + one_order < time.mul_f64(OTHER_ORDERS_SHARE),
        Budget::Iterations(iterations) => iterations > 0,
    };
    let mut best = first.sheets;
    let mut keep_better = |sheets: Vec<Sheet>| {
        if Score::of(job, &sheets).beats(&Score::of(job, &best)) {
            best = sheets;
        }
    };
    for order in OTHER_ORDERS {
        if settings.construction.order.is_none() && problem.parts.len() > 1 && has_time() && !stop.is_due() {
            let options = construct::Options { order: Some(order), ..settings.construction.clone() };
            keep_better(construct::construct(problem, &options, stop, &|_| ())?.sheets);
        }
    }
    if let Some(resumed) = &settings.resume {
        keep_better(resumed.sheets().to_vec());
    }
    Ok((best, first.backend))
}
