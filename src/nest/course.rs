//! The course of one nest: its first layout, then ever better ones that keep to the job's rules.

use super::settings::{Listener, Settings};
use super::starts::Starts;
use super::{fill, sets};
use crate::Result;
use crate::model::{Job, Score, Sheet};
use crate::prepare::{Problem, anchored};
use crate::search::{self, Event};
use crate::stop::Stop;

pub struct Course<'a> {
    /// With a count for all the stock that it fills.
    pub job: Job,
    settings: &'a Settings,
    /// Of the whole job, if `starts` are for some of its sets.
    in_sets: Option<Problem>,
    starts: Starts<'a>,
}

impl<'a> Course<'a> {
    /// Constructs a layout, or takes the resumed one if that is no worse.
    pub fn begin(job: &Job, settings: &'a Settings, stop: &Stop, progress: &Listener<'_>) -> Result<Self> {
        let (job, to_fill) = fill::bounded(job, settings, stop)?;
        let resumed = settings.resume.as_ref().map(|layout| layout.sheets().to_vec());
        let problem = Problem::new(&anchored(&job, resumed.as_deref().unwrap_or(job.locked())));
        if job.draft().whole_sets {
            let begun = resumed.or(to_fill).map(|sheets| job.trimmed(sheets));
            let starts = sets::constructed(&problem, begun, settings, stop, progress)?;
            return Ok(Self { job, settings, in_sets: Some(problem), starts });
        }
        let mut starts = Starts::first(problem, settings, stop, progress)?;
        if let Some(sheets) = resumed {
            starts.offer(sheets);
        }
        if let Some(sheets) = to_fill {
            starts.top_up(sheets, stop)?;
        }
        Ok(Self { job, settings, in_sets: None, starts })
    }

    /// The back end's account of itself.
    pub fn backend(&self) -> String {
        self.starts.backend.clone()
    }

    pub fn first_layout(&self) -> Vec<Sheet> {
        self.job.trimmed(self.starts.best().to_vec())
    }

    /// Spends the budget. Each layout that is reported is no worse than the one before.
    pub fn search(&mut self, options: &search::Options, stop: &Stop, report: &mut dyn FnMut(Event)) -> Result<()> {
        let mut record = Score::of(&self.job, &self.first_layout());
        let mut relay = |event: Event, spent: f64| match event {
            Event::Improved(sheets) => {
                let sheets = self.job.trimmed(sheets.to_vec());
                let score = Score::of(&self.job, &sheets);
                if !record.beats(&score) {
                    record = score;
                    report(Event::Improved(&sheets));
                }
            }
            Event::Done(done) => report(Event::Done(spent + (1.0 - spent) * done)),
        };
        let Some(problem) = &self.in_sets else {
            return self.starts.search(options, stop, &mut |event| relay(event, 0.0));
        };
        let spent =
            sets::climb(problem, &mut self.starts, self.settings, options, stop, &mut |event| relay(event, 0.0))?;
        self.starts.search(&sets::with_share(options, 1.0 - spent), stop, &mut |event| relay(event, spent))
    }
}
