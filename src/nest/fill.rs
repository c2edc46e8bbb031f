//! Filling needs an end to the stock. Where no count gives one, it is what the quantities take.

use super::settings::Settings;
use super::starts::Starts;
use crate::Result;
use crate::model::{Job, JobDraft, Material, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;

/// The job with a count for all its stock and, if it fills, a layout to add the copies to.
pub fn bounded(job: &Job, settings: &Settings, stop: &Stop) -> Result<(Job, Option<Vec<Sheet>>)> {
    let is_endless = job.material().stock().iter().any(|stock| stock.count.is_none());
    let sheets = match &settings.resume {
        Some(resumed) if job.draft().fill => resumed.sheets().to_vec(),
        None if job.draft().fill && is_endless => {
            let unfilled = Job::new(JobDraft { fill: false, ..job.draft().clone() })?;
            Starts::first(Problem::new(&unfilled), settings, stop, &|_| ())?.best().to_vec()
        }
        _ => return Ok((job.clone(), None)),
    };
    let mut draft = job.draft().clone();
    if let Material::Stock(stock) = &mut draft.material {
        for (index, stock) in stock.iter_mut().enumerate() {
            let used = sheets.iter().filter(|sheet| sheet.stock == index).count() as u32;
            // If nothing fitted, one sheet stays on hand, so that the reason given is the true one.
            stock.count.get_or_insert(used.max(u32::from(sheets.is_empty())));
        }
    }
    Ok((Job::new(draft)?, Some(sheets)))
}
