//! The settings that each study runs through.

use super::options::{Options, Study};
use super::stand_ins::CASES;
use crate::Result;
use crate::backend::Adapter;
use crate::construct::{self, Candidates, Metric};
use crate::model::{Job, Rotations};
use crate::prepare::Problem;

/// The paper's cell, in millimetres, wherever it does not vary it.
const PAPER_CELL: f64 = 10.0;

#[derive(Clone)]
pub enum Runner {
    Threads(usize),
    Adapter(Adapter),
}

/// One job and its settings, on which every runner must give the same placements.
pub struct StudySetting {
    pub study: Study,
    pub name: String,
    pub job: Job,
    /// `None` if no piece turns freely.
    pub step: Option<f64>,
    pub options: construct::Options,
    pub runners: Vec<Runner>,
}

/// A job to study, with its own angle step.
struct StudySubject {
    name: String,
    job: Job,
    step: f64,
    built_in: bool,
}

pub fn settings(options: &Options, threads: usize, adapters: &[Adapter]) -> Result<Vec<StudySetting>> {
    let studies = match (&options.studies[..], options.jobs.is_empty()) {
        ([], true) => Study::ALL,
        ([], false) => &[Study::Backends],
        (chosen, _) => chosen,
    };
    let mut settings = Vec::new();
    for &study in studies.iter().filter(|&&study| study != Study::Search) {
        let runners = runners(study, threads, adapters);
        for subject in subjects(study, options)? {
            for cell in cells(study, &subject, options) {
                for step in steps(study, &subject, options) {
                    let job = adapted(study, &subject, cell, step)?;
                    settings.extend(strategies(study).iter().map(|&candidates| {
                        let metric = if subject.built_in { Metric::Proximal } else { Metric::Auto };
                        let options = construct::Options { cell: Some(cell), candidates, metric, ..Default::default() };
                        let (name, job, runners) = (subject.name.clone(), job.clone(), runners.clone());
                        StudySetting { study, name, job, step, options, runners }
                    }));
                }
            }
        }
    }
    Ok(settings)
}

fn subjects(study: Study, options: &Options) -> Result<Vec<StudySubject>> {
    let cases = match study {
        Study::Cases => &CASES[2..],
        _ if !options.jobs.is_empty() => {
            let own = |(name, job): &(String, Job)| StudySubject {
                name: name.clone(),
                job: job.clone(),
                step: 5.0,
                built_in: false,
            };
            return Ok(options.jobs.iter().map(own).collect());
        }
        Study::Threads => &CASES[..2],
        _ => &CASES[..1],
    };
    cases
        .iter()
        .map(|case| Ok(StudySubject { name: case.name(), job: case.job()?, step: case.step, built_in: true }))
        .collect()
}

fn runners(study: Study, threads: usize, adapters: &[Adapter]) -> Vec<Runner> {
    let mut counts = match study {
        Study::Backends => vec![1, threads],
        Study::Threads => {
            (1..threads).filter(|count| *count <= 8 || count.is_power_of_two()).chain([threads]).collect()
        }
        _ => vec![threads],
    };
    counts.dedup();
    let adapters = adapters.iter().filter(|_| study == Study::Backends).cloned();
    counts.into_iter().map(Runner::Threads).chain(adapters.map(Runner::Adapter)).collect()
}

fn strategies(study: Study) -> &'static [Candidates] {
    match study {
        Study::Backends => &[Candidates::Raster],
        Study::Candidates => &[Candidates::BoundingBox, Candidates::Raster, Candidates::RasterBounding],
        _ => &[Candidates::RasterBounding],
    }
}

fn cells(study: Study, subject: &StudySubject, options: &Options) -> Vec<f64> {
    if !options.cells.is_empty() {
        return options.cells.clone();
    }
    if !subject.built_in {
        let default = construct::default_cell(&Problem::new(&subject.job));
        let varies = matches!(study, Study::Backends | Study::Precision);
        return if varies { vec![4.0 * default, 2.0 * default, default] } else { vec![default] };
    }
    match study {
        Study::Backends => vec![2.0, 1.0, 0.5],
        // The paper's text ends at 1 mm, and its table at 0.1 mm.
        Study::Precision => vec![PAPER_CELL, 5.0, 1.0, 0.1],
        // At the paper's cell a placement is too quick to share out, so a fine one is added.
        Study::Threads => vec![PAPER_CELL, 0.2],
        Study::Candidates | Study::Cases | Study::Search => vec![PAPER_CELL],
    }
}

fn steps(study: Study, subject: &StudySubject, options: &Options) -> Vec<Option<f64>> {
    if !subject.job.pieces().iter().any(|piece| turns_freely(piece.rotations.as_ref())) {
        vec![None]
    } else if !options.steps.is_empty() {
        options.steps.iter().copied().map(Some).collect()
    } else if study == Study::Backends {
        vec![Some(3.0 * subject.step), Some(subject.step)]
    } else {
        vec![Some(subject.step)]
    }
}

fn turns_freely(rotations: Option<&Rotations>) -> bool {
    rotations.and_then(Rotations::listed).is_none()
}

/// The job with free rotation made into steps and, as in the paper's tables 2 and 3, spaced by half a cell.
fn adapted(study: Study, subject: &StudySubject, cell: f64, step: Option<f64>) -> Result<Job> {
    let mut draft = subject.job.draft().clone();
    if subject.built_in && matches!(study, Study::Candidates | Study::Precision) {
        draft.spacing = cell / 2.0;
    }
    if let Some(step) = step {
        let stepped = Rotations::range(0.0, 360.0, step)?;
        for piece in draft.pieces.iter_mut().filter(|piece| turns_freely(piece.rotations.as_ref())) {
            piece.rotations = Some(stepped.clone());
        }
    }
    Job::new(draft)
}
