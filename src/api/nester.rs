//! Nests a job.

use std::time::Duration;

use super::{Job, Layout};
use crate::construct::{Backend, Candidates, Metric, Order};
use crate::nest::{self, Settings};
use crate::request::{PositiveLength, Search, Time, Whole};
use crate::search::Moves;
use crate::{Cancel, Result};

/// How long and in what way to nest. The defaults are those of the command.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Nester {
    search: Search,
    cancel: Cancel,
}

/// What a running nest has to tell.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The first layout is being built.
    #[non_exhaustive]
    Constructing {
        /// Copies placed so far.
        placed: usize,
        /// Copies wanted.
        total: usize,
    },
    /// The best layout so far.
    Improved(&'a Layout),
    /// The search goes on.
    #[non_exhaustive]
    Searching {
        /// The share of the time or iterations that is spent, from 0 to 1.
        done: f64,
    },
}

impl Nester {
    /// Ten seconds on every core, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the nest by time. Zero only constructs a first layout.
    pub fn time(mut self, time: Duration) -> Self {
        (self.search.time, self.search.iterations) = (Some(Time(time.min(Time::LONGEST))), None);
        self
    }

    /// Bounds the nest by sweeps of the search instead, so that a seed and a number of threads fix the layout.
    pub fn iterations(mut self, iterations: u64) -> Self {
        (self.search.time, self.search.iterations) = (None, Some(Whole(iterations)));
        self
    }

    /// Seeds the search.
    pub fn seed(mut self, seed: u64) -> Self {
        self.search.seed = Some(Whole(seed));
        self
    }

    /// Sets how many threads work. Zero means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.search.threads = (threads > 0).then_some(Whole(threads as u64));
        self
    }

    /// Sets the side of the construction grid's cells, which by default follows the job's scale.
    pub fn cell(mut self, side: f64) -> Self {
        self.search.cell = Some(PositiveLength(side));
        self
    }

    /// Chooses the positions that construction tries.
    pub fn candidates(mut self, candidates: Candidates) -> Self {
        self.search.candidates = Some(candidates);
        self
    }

    /// Chooses what makes one position better than another in construction.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.search.metric = Some(metric);
        self
    }

    /// Chooses which pieces construction places first. By default it tries several orders.
    pub fn order(mut self, order: Order) -> Self {
        self.search.order = Some(order);
        self
    }

    /// Chooses how a sweep of the search moves pieces. By default that suits the back end.
    pub fn moves(mut self, moves: Moves) -> Self {
        self.search.moves = Some(moves);
        self
    }

    /// Chooses between the CPU and a GPU, for construction and the search.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.search.backend = Some(backend);
        self
    }

    /// Picks a GPU by its number or part of its name in `hornero devices`.
    pub fn adapter(mut self, adapter: impl Into<String>) -> Self {
        self.search.adapter = Some(adapter.into());
        self
    }

    /// Ends the nest early, with its best layout so far, once a clone of `cancel` is cancelled.
    pub fn cancel_with(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Nests the job. Pieces that find no room are no error: see [`Layout::unplaced`].
    pub fn nest(&self, job: &Job) -> Result<Layout> {
        let layout = nest::nest(&job.model, &self.settings(job), &|_| ())?;
        Ok(Layout::new(layout, job))
    }

    /// Like [`nest`](Self::nest), and calls `on_progress` from the working threads. It should return quickly.
    pub fn nest_with_progress(&self, job: &Job, on_progress: impl Fn(Progress<'_>) + Sync) -> Result<Layout> {
        let layout = nest::nest(&job.model, &self.settings(job), &|progress| match progress {
            nest::Progress::Constructing { placed, total } => on_progress(Progress::Constructing { placed, total }),
            nest::Progress::Improved(layout) => on_progress(Progress::Improved(&Layout::new(layout.clone(), job))),
            nest::Progress::Searching { done } => on_progress(Progress::Searching { done }),
        })?;
        Ok(Layout::new(layout, job))
    }

    fn settings(&self, job: &Job) -> Settings {
        Settings { cancel: self.cancel.clone(), resume: job.resume.clone(), ..self.search.settings() }
    }
}
