//! The layouts that a search starts from.

use std::time::{Duration, Instant};

use super::repeat::RepeatedJob;
use super::settings::{Listener, Progress, Settings};
use crate::Result;
use crate::construct::{self, Order};
use crate::model::{Job, JobDraft, Piece, Rotations, Score, Sheet};
use crate::prepare::{Clusters, Problem};
use crate::search::{self, Event};
use crate::stop::Stop;

/// Orders tried after the first, unless the user chose one.
const OTHER_ORDERS: [Order; 3] = [Order::Length, Order::Hull, Order::Box];

/// The shares of the time left that may go on snug fits, on other greedy layouts, on patterns, and on one batch.
const CLUSTERING_SHARE: f64 = 0.5;
const OTHER_GREEDY_SHARE: f64 = 0.01;
const PATTERN_SHARE: f64 = 0.15;
const BATCH_SHARE: f64 = 0.6;

/// The starts of one problem. All that goes in and out is a layout of that problem, with no clusters.
pub struct Starts<'a> {
    problem: Problem,
    /// The same with its snug fits made, if it has any.
    clustered: Option<(Clusters, Problem)>,
    /// `layouts` are of the clustered problem.
    in_clusters: bool,
    settings: &'a Settings,
    /// Legal, and best first.
    layouts: Vec<Vec<Sheet>>,
    best: Vec<Sheet>,
    /// The back end's account of itself.
    pub backend: String,
    one_construction: Duration,
}

impl<'a> Starts<'a> {
    /// One greedy layout, with its snug fits made unless it is better without.
    pub fn first(problem: Problem, settings: &'a Settings, stop: &Stop, progress: &Listener<'_>) -> Result<Self> {
        let total = problem.copies();
        let on_placed = |placed: usize| progress(Progress::Constructing { placed, total });
        let begun = Instant::now();
        let construct::Construction { sheets: best, backend, cell, .. } =
            construct::construct(&problem, &settings.construction, stop, &on_placed)?;
        let (layouts, one_construction) = (vec![best.clone()], begun.elapsed());
        let mut starts =
            Self { problem, clustered: None, in_clusters: false, settings, layouts, best, backend, one_construction };
        if let Some(clusters) = Clusters::of(&starts.problem.job, cell, &stop.sooner(CLUSTERING_SHARE)) {
            let clustered = starts.problem.with_pieces_of(&clusters.job);
            let sheets = construct::construct(&clustered, &settings.construction, stop, &|_| ())?.sheets;
            let undone = clusters.undone(&sheets);
            // A cluster that found no room would only keep its members out of the search.
            let wins_a_tie = !starts.wants_more(&undone);
            let whole = starts.with_loose_copies(undone, stop)?;
            if beats(&starts.problem, &whole, &starts.best)
                || (wins_a_tie && !beats(&starts.problem, &starts.best, &whole))
            {
                (starts.in_clusters, starts.layouts, starts.best) = (true, vec![sheets], whole);
            }
            starts.clustered = Some((clusters, clustered));
        }
        Ok(starts)
    }

    pub fn best(&self) -> &[Sheet] {
        &self.best
    }

    /// Takes a layout if it is no worse than the best.
    pub fn offer(&mut self, sheets: Vec<Sheet>) {
        if !beats(&self.problem, &self.best, &sheets) {
            let redone = self.clustered.as_ref().and_then(|(clusters, _)| clusters.redone(&sheets));
            self.in_clusters = redone.is_some();
            self.layouts = vec![redone.unwrap_or_else(|| sheets.clone())];
            self.best = sheets;
        }
    }

    /// Adds copies to a layout, and takes that if it is the best.
    pub fn top_up(&mut self, sheets: Vec<Sheet>, stop: &Stop) -> Result<()> {
        let sheets = self.completed(&self.problem, sheets, stop)?;
        if beats(&self.problem, &sheets, &self.best) {
            self.offer(sheets);
        }
        Ok(())
    }

    /// Adds further starts, searches from them all, and keeps the best layout found.
    pub fn search(&mut self, options: &search::Options, stop: &Stop, report: &mut dyn FnMut(Event)) -> Result<()> {
        let mut spent = 0.0;
        self.add_more(options, stop, &mut |done| {
            spent = done;
            report(Event::Done(done));
        })?;
        let mut found = self.undone(&self.layouts[0]);
        report(Event::Improved(&found));
        let kept_back =
            if self.in_clusters && self.wants_more(&found) { self.one_construction } else { Duration::ZERO };
        let sooner = Stop { deadline: stop.deadline.and_then(|end| end.checked_sub(kept_back)), ..stop.clone() };
        search::improve(self.searched(), &self.layouts, options, &sooner, &mut |event| match event {
            Event::Improved(sheets) => {
                found = self.undone(sheets);
                report(Event::Improved(&found));
            }
            Event::Done(done) => report(Event::Done(spent + (1.0 - spent) * done)),
        });
        if self.in_clusters {
            found = self.with_loose_copies(found, stop)?;
            report(Event::Improved(&found));
        }
        self.offer(found);
        Ok(())
    }

    fn searched(&self) -> &Problem {
        self.clustered.as_ref().filter(|_| self.in_clusters).map_or(&self.problem, |(_, clustered)| clustered)
    }

    /// A layout of the searched problem, as one of the problem itself.
    fn undone(&self, sheets: &[Sheet]) -> Vec<Sheet> {
        self.clustered.as_ref().map_or_else(|| sheets.to_vec(), |(clusters, _)| clusters.undone(sheets))
    }

    fn wants_more(&self, sheets: &[Sheet]) -> bool {
        self.problem.parts_placed(sheets).iter().flatten().flatten().count() < self.problem.copies()
    }

    /// Where a cluster found no room, its members still may.
    fn with_loose_copies(&self, sheets: Vec<Sheet>, stop: &Stop) -> Result<Vec<Sheet>> {
        if !self.wants_more(&sheets) {
            return Ok(sheets);
        }
        let job = &self.problem.job;
        self.completed(&self.problem, if job.draft().fill { job.trimmed(sheets) } else { sheets }, stop)
    }

    /// Tries other greedy layouts, then patterns and batches. The better of those two becomes a second
    /// start if it is the best so far. The greedy one stays, because it often has more to gain.
    fn add_more(&mut self, options: &search::Options, stop: &Stop, on_done: &mut dyn FnMut(f64)) -> Result<()> {
        self.try_other_greedy(stop)?;
        if stop.allows(4 * self.one_construction)
            && let Some(blocks) = search::patterned(self.searched(), &self.layouts[0], &stop.sooner(PATTERN_SHARE))
        {
            self.keep_if_best(self.completed(self.searched(), blocks, stop)?, 1);
        }
        if stop.allows(8 * self.one_construction)
            && self.settings.resume.is_none()
            && let Some(batch) = RepeatedJob::of(&self.searched().job)
        {
            let searched = self.search_batch(&batch, options, &stop.sooner(BATCH_SHARE), on_done)?;
            self.keep_if_best(self.completed(self.searched(), batch.repeated(&searched), stop)?, 1);
        }
        Ok(())
    }

    /// Greedy turning can spoil pieces that fit each other as drawn, so they are tried square. Then come other orders.
    fn try_other_greedy(&mut self, stop: &Stop) -> Result<()> {
        let (construction, share) = (&self.settings.construction, stop.sooner(OTHER_GREEDY_SHARE));
        if share.allows(self.one_construction)
            && let Some(job) = squared(&self.searched().job)
        {
            let problem = self.searched().with_pieces_of(&job);
            self.keep_if_best(construct::construct(&problem, construction, stop, &|_| ())?.sheets, 0);
        }
        let may_reorder = construction.order.is_none() && self.searched().parts.len() > 1;
        for order in OTHER_ORDERS {
            if may_reorder && share.allows(self.one_construction) {
                let reordered = construct::Options { order: Some(order), ..construction.clone() };
                self.keep_if_best(construct::construct(self.searched(), &reordered, stop, &|_| ())?.sheets, 0);
            }
        }
        Ok(())
    }

    /// Puts a layout first if it beats all, and keeps the last `others` of those it beats.
    fn keep_if_best(&mut self, sheets: Vec<Sheet>, others: usize) {
        if beats(self.searched(), &sheets, &self.layouts[0]) {
            self.layouts.splice(..self.layouts.len() - others, [sheets]);
        }
    }

    fn search_batch(
        &self,
        batch: &RepeatedJob,
        options: &search::Options,
        stop: &Stop,
        on_done: &mut dyn FnMut(f64),
    ) -> Result<Vec<Sheet>> {
        let problem = self.problem.with_pieces_of(&batch.job);
        let mut best = construct::construct(&problem, &self.settings.construction, stop, &|_| ())?.sheets;
        search::improve(&problem, &[best.clone()], options, stop, &mut |event| match event {
            Event::Improved(sheets) => best = sheets.to_vec(),
            Event::Done(done) => on_done(BATCH_SHARE * done),
        });
        Ok(best)
    }

    /// Constructs the rest of the job round some pieces.
    fn completed(&self, problem: &Problem, begun: Vec<Sheet>, stop: &Stop) -> Result<Vec<Sheet>> {
        let held = Job::new(JobDraft { locked: begun, ..problem.job.draft().clone() })?;
        let mut sheets =
            construct::construct(&problem.with_pieces_of(&held), &self.settings.construction, stop, &|_| ())?.sheets;
        problem.job.restore_locks(&mut sheets);
        Ok(sheets)
    }
}

/// The job with its pieces kept to quarter turns, if that is another job and its rules allow it.
fn squared(job: &Job) -> Option<Job> {
    let square = |piece: &Piece| piece.rotations.as_ref().unwrap_or(&Rotations::ANY).squared();
    job.pieces().iter().find_map(square)?;
    let kept_square = |piece: &Piece| Piece { rotations: square(piece).or(piece.rotations.clone()), ..piece.clone() };
    Job::new(JobDraft { pieces: job.pieces().iter().map(kept_square).collect(), ..job.draft().clone() }).ok()
}

fn beats(problem: &Problem, a: &[Sheet], b: &[Sheet]) -> bool {
    Score::of(&problem.job, a).beats(&Score::of(&problem.job, b))
}
