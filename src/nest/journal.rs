//! Keeps a search's best layout, tells the listener of it, and vouches for it at the end.

use std::time::{Duration, Instant};

use super::settings::{Listener, Progress};
use crate::check;
use crate::model::{Layout, RunRecord, Sheet};

/// The least time between reports, and its least multiple of the time that the last one took.
const REPORT_GAP: Duration = Duration::from_millis(40);
const REPORT_GAP_IN_REPORTS: u32 = 50;

pub struct Journal<'a> {
    listener: &'a Listener<'a>,
    started: Instant,
    run: RunRecord,
    first: Layout,
    /// The last two layouts noted, newest last.
    latest: Vec<Layout>,
    has_news: bool,
    next_report: Instant,
}

impl<'a> Journal<'a> {
    pub fn new(first: Layout, run: RunRecord, started: Instant, listener: &'a Listener<'a>) -> Self {
        let mut journal =
            Self { listener, started, run, first, latest: Vec::new(), has_news: false, next_report: started };
        journal.report(journal.first.clone());
        journal
    }

    pub fn time_a_check(&self) -> Duration {
        let begun = Instant::now();
        std::hint::black_box(check::faults(&self.first));
        begun.elapsed()
    }

    pub fn note(&mut self, sheets: &[Sheet]) {
        self.latest.drain(..self.latest.len().saturating_sub(1));
        self.latest.extend(Layout::new(self.first.job().clone(), sheets.to_vec()));
        self.has_news = true;
    }

    /// Says more of which back ends ran.
    pub fn add_to_account(&mut self, account: &str) {
        self.run.backend = format!("{}; {account}", self.run.backend);
    }

    pub fn tick(&mut self, done: f64) {
        if let Some(latest) = self.latest.last().filter(|_| self.has_news && Instant::now() >= self.next_report) {
            self.report(latest.clone());
        }
        (self.listener)(Progress::Searching { done });
    }

    /// The best layout that passes the check. Should the search ever err, an earlier one serves.
    pub fn close(mut self) -> Layout {
        let is_legal = |layout: &Layout| {
            let faults = check::faults(layout);
            debug_assert!(faults.is_empty(), "the search broke a rule: {}", faults[0]);
            faults.is_empty()
        };
        let best = std::mem::take(&mut self.latest).into_iter().rfind(is_legal);
        self.report(best.unwrap_or_else(|| self.first.clone()))
    }

    fn report(&mut self, mut layout: Layout) -> Layout {
        let begun = Instant::now();
        let density = layout.used_density();
        self.run.seconds = self.started.elapsed().as_secs_f64();
        let is_new = self.run.history.last().is_none_or(|last| last.1 != density);
        self.run.history.extend(is_new.then_some((self.run.seconds, density)));
        layout.run = Some(self.run.clone());
        if is_new {
            (self.listener)(Progress::Improved(&layout));
        }
        (self.has_news, self.next_report) = (false, begun + REPORT_GAP.max(REPORT_GAP_IN_REPORTS * begun.elapsed()));
        layout
    }
}
