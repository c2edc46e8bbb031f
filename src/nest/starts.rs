//! The layouts that a search starts from.

use std::time::{Duration, Instant};

use super::repeat::Batch;
use super::settings::{Listener, Progress, Settings};
use crate::Result;
use crate::construct::{self, Order};
use crate::model::{Job, JobDraft, Score, Sheet};
use crate::prepare::Problem;
use crate::search::{self, Event};
use crate::stop::Stop;

/// Orders tried after the first, unless the user chose one.
const OTHER_ORDERS: [Order; 3] = [Order::Length, Order::Hull, Order::Box];

/// The shares of the time left that may go on other orders, on seeking patterns, and on one batch.
const OTHER_ORDERS_SHARE: f64 = 0.01;
const PATTERN_SHARE: f64 = 0.15;
const BATCH_SHARE: f64 = 0.6;

pub struct Starts<'a> {
    problem: Problem,
    settings: &'a Settings,
    /// Legal, and best first.
    layouts: Vec<Vec<Sheet>>,
    /// The back end's account of itself.
    pub backend: String,
    one_construction: Duration,
}

impl<'a> Starts<'a> {
    /// One greedy layout.
    pub fn first(problem: Problem, settings: &'a Settings, stop: &Stop, progress: &Listener<'_>) -> Result<Self> {
        let total = problem.copies();
        let on_placed = |placed: usize| progress(Progress::Constructing { placed, total });
        let begun = Instant::now();
        let construct::Construction { sheets, backend, .. } =
            construct::construct(&problem, &settings.construction, stop, &on_placed)?;
        Ok(Self { problem, settings, layouts: vec![sheets], backend, one_construction: begun.elapsed() })
    }

    pub fn best(&self) -> &[Sheet] {
        &self.layouts[0]
    }

    /// Takes a layout if it is no worse than the best.
    pub fn offer(&mut self, sheets: Vec<Sheet>) {
        if !self.beats(self.best(), &sheets) {
            self.layouts = vec![sheets];
        }
    }

    /// Adds copies to a layout, and takes that if it is the best.
    pub fn top_up(&mut self, sheets: Vec<Sheet>, stop: &Stop) -> Result<()> {
        self.keep_if_best(self.completed(sheets, stop)?, 0);
        Ok(())
    }

    /// Adds further starts, searches from them all, and keeps the best layout found.
    pub fn search(&mut self, options: &search::Options, stop: &Stop, report: &mut dyn FnMut(Event)) -> Result<()> {
        let mut spent = 0.0;
        self.add_more(options, stop, &mut |done| {
            spent = done;
            report(Event::Done(done));
        })?;
        let mut best = self.best().to_vec();
        report(Event::Improved(&best));
        search::improve(&self.problem, &self.layouts, options, stop, &mut |event| match event {
            Event::Improved(sheets) => {
                best = sheets.to_vec();
                report(Event::Improved(sheets));
            }
            Event::Done(done) => report(Event::Done(spent + (1.0 - spent) * done)),
        });
        self.layouts = vec![best];
        Ok(())
    }

    /// Tries other orders, then patterns and batches. The better of those two becomes a second
    /// start if it is the best so far. The greedy one stays, because it often has more to gain.
    fn add_more(&mut self, options: &search::Options, stop: &Stop, on_done: &mut dyn FnMut(f64)) -> Result<()> {
        let construction = &self.settings.construction;
        let (may_reorder, orders_stop) =
            (construction.order.is_none() && self.problem.parts.len() > 1, stop.sooner(OTHER_ORDERS_SHARE));
        for order in OTHER_ORDERS {
            if may_reorder && orders_stop.allows(self.one_construction) {
                let reordered = construct::Options { order: Some(order), ..construction.clone() };
                self.keep_if_best(construct::construct(&self.problem, &reordered, stop, &|_| ())?.sheets, 0);
            }
        }
        if stop.allows(4 * self.one_construction)
            && let Some(blocks) = search::patterned(&self.problem, &self.layouts[0], &stop.sooner(PATTERN_SHARE))
        {
            self.keep_if_best(self.completed(blocks, stop)?, 1);
        }
        if stop.allows(8 * self.one_construction)
            && self.settings.resume.is_none()
            && let Some(batch) = Batch::of(&self.problem.job)
        {
            let searched = self.search_batch(&batch, options, &stop.sooner(BATCH_SHARE), on_done)?;
            self.keep_if_best(self.completed(batch.repeated(&searched), stop)?, 1);
        }
        Ok(())
    }

    fn beats(&self, a: &[Sheet], b: &[Sheet]) -> bool {
        Score::of(&self.problem.job, a).beats(&Score::of(&self.problem.job, b))
    }

    /// Puts a layout first if it beats all, and keeps the last `others` of those it beats.
    fn keep_if_best(&mut self, sheets: Vec<Sheet>, others: usize) {
        if self.beats(&sheets, &self.layouts[0]) {
            self.layouts.splice(..self.layouts.len() - others, [sheets]);
        }
    }

    fn search_batch(
        &self,
        batch: &Batch,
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
    fn completed(&self, begun: Vec<Sheet>, stop: &Stop) -> Result<Vec<Sheet>> {
        let held = Job::new(JobDraft { locked: begun, ..self.problem.job.draft().clone() })?;
        let mut sheets =
            construct::construct(&self.problem.with_pieces_of(&held), &self.settings.construction, stop, &|_| ())?
                .sheets;
        for (number, sheet) in sheets.iter_mut().enumerate() {
            let locked = self.problem.job.locked().get(number).map_or(&[][..], |sheet| &sheet.placements);
            sheet.placements.iter_mut().for_each(|placement| placement.locked = locked.contains(placement));
        }
        Ok(sheets)
    }
}
