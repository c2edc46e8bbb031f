//! The study of the search: the CPU, each GPU and both, racing on a small job and a large one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::options::Options;
use super::stand_ins;
use crate::backend::Adapter;
use crate::construct::{self, Backend};
use crate::model::{Layout, Sheet};
use crate::prepare::Problem;
use crate::search::{self, Counts, Crew, Event, Moves};
use crate::stop::Stop;
use crate::{Error, Result};

/// The pieces of the built-in jobs.
const SIZES: [u32; 2] = [60, 1_200];

/// The sweeps over which an adapter must equal the twins.
const TWIN_SWEEPS: u64 = 48;

/// A race's density is noted at most so many times.
const MOST_POINTS: u32 = 200;

/// Single runs that differ by fewer points of density than this are a draw.
const NOISE: f64 = 0.3;

#[derive(Debug, Clone, Serialize)]
pub struct SearchStudy {
    pub races: Vec<Race>,
    /// Each adapter that made every move of a trial run, and gave the twins' layout.
    pub twins_agree_on: Vec<usize>,
    pub recommendation: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Race {
    pub job: String,
    /// `cpu`, `gpu` or `both`.
    pub runner: &'static str,
    pub adapter: Option<usize>,
    /// The adapter is a software one, so the race says nothing about a GPU.
    pub software: bool,
    pub seconds: f64,
    pub density: f64,
    pub moves: u64,
    pub gpu_moves: u64,
    pub dispatches: u64,
    pub bytes_moved: u64,
    /// Why the adapter dropped out, if it did.
    pub fault: Option<String>,
    /// Seconds and density in percent.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<(f64, f64)>,
}

impl Race {
    pub fn runner_in_words(&self) -> String {
        let caveat = if self.software { " (software)" } else { "" };
        self.adapter.map_or(self.runner.to_owned(), |index| format!("{}, adapter {index}{caveat}", self.runner))
    }
}

/// A job with the layout that every runner starts from.
struct RaceCourse {
    name: String,
    problem: Problem,
    start: Vec<Sheet>,
}

/// Runs on the threads of the present pool, and fails if an adapter disagrees with the twins.
pub fn study(options: &Options, adapters: &[Adapter], on_race: &dyn Fn(usize, usize)) -> Result<SearchStudy> {
    let built_in = |pieces: u32| Ok((format!("{pieces} pieces"), stand_ins::roll(pieces)?));
    let jobs = if options.jobs.is_empty() {
        SIZES.map(built_in).into_iter().collect::<Result<_>>()?
    } else {
        options.jobs.clone()
    };
    let (total, mut races, mut twins_agree_on) = (jobs.len() * (1 + 2 * adapters.len()), Vec::new(), Vec::new());
    for (number, (name, job)) in jobs.into_iter().enumerate() {
        let problem = Problem::new(&job);
        let start = construct::construct(&problem, &on(Backend::Cpu, None), &Stop::default(), &|_| ())?.sheets;
        let course = RaceCourse { name, problem, start };
        // This also compiles the shaders and warms them up, before anything is timed.
        for adapter in adapters.iter().filter(|_| number == 0) {
            twins_agree_on.extend(course.check_twins(adapter)?.then_some(adapter.index));
        }
        let with_gpu = |adapter| [("gpu", Backend::Gpu, Some(adapter)), ("both", Backend::Auto, Some(adapter))];
        for (runner, backend, adapter) in
            [("cpu", Backend::Cpu, None)].into_iter().chain(adapters.iter().flat_map(with_gpu))
        {
            races.push(course.race(runner, backend, adapter, options.time)?);
            on_race(races.len(), total);
        }
    }
    Ok(SearchStudy { recommendation: recommendation(&races), races, twins_agree_on })
}

fn on(backend: Backend, adapter: Option<&Adapter>) -> construct::Options {
    construct::Options { backend, adapter: adapter.map(|adapter| adapter.index.to_string()), ..Default::default() }
}

impl RaceCourse {
    /// False if the adapter left some of the moves to the twins.
    fn check_twins(&self, adapter: &Adapter) -> Result<bool> {
        let sweep = |backend: Backend| {
            let crew = Crew::new(Some(Moves::Together), None, &on(backend, Some(adapter)))?;
            self.search(crew, Some(TWIN_SWEEPS), &Stop::default(), &mut |_| ())
        };
        let ((expected, on_cpu), (found, on_gpu)) = (sweep(Backend::Cpu)?, sweep(Backend::Gpu)?);
        if found != expected || on_gpu.moves() != on_cpu.moves() {
            let problem = format!("the search on {adapter} differs from that on the CPU");
            return Err(
                Error::new(problem, "report this as a bug, with the output of `hornero devices`").at(&self.name)
            );
        }
        Ok(on_gpu.gpu_moves() > 0 && on_gpu.gpu_moves() == on_gpu.moves())
    }

    fn race(&self, runner: &'static str, backend: Backend, adapter: Option<&Adapter>, time: Duration) -> Result<Race> {
        let crew = Crew::new(None, Some(time), &on(backend, adapter))?;
        let density = |sheets: &[Sheet]| {
            Layout::new(self.problem.job.clone(), sheets.to_vec()).map_or(0.0, |layout| layout.used_density())
        };
        let (mut history, begun) = (vec![(0.0, density(&self.start))], Instant::now());
        let (stop, mut next_point) = (Stop { deadline: Some(begun + time), ..Stop::default() }, begun);
        let (best, counts) = self.search(crew.clone(), None, &stop, &mut |sheets| {
            if Instant::now() >= next_point {
                history.push((begun.elapsed().as_secs_f64(), density(sheets)));
                next_point = Instant::now() + time / MOST_POINTS;
            }
        })?;
        let (seconds, density) = (begun.elapsed().as_secs_f64(), density(&best));
        history.push((seconds, density));
        Ok(Race {
            job: self.name.clone(),
            runner,
            adapter: adapter.map(|adapter| adapter.index),
            software: adapter.is_some_and(|adapter| adapter.software),
            seconds,
            density,
            moves: counts.moves(),
            gpu_moves: counts.gpu_moves(),
            dispatches: counts.dispatches(),
            bytes_moved: counts.bytes_moved(),
            fault: crew.gpu().and_then(|gpu| gpu.fault().cloned()),
            history,
        })
    }

    fn search(
        &self,
        crew: Crew,
        iterations: Option<u64>,
        stop: &Stop,
        on_improved: &mut dyn FnMut(&[Sheet]),
    ) -> Result<(Vec<Sheet>, Arc<Counts>)> {
        let options =
            search::Options { iterations, seed: 0, vectors: search::vector_level()?, crew, counts: Arc::default() };
        let mut best = self.start.clone();
        search::improve(&self.problem, std::slice::from_ref(&self.start), &options, stop, &mut |event| {
            if let Event::Improved(sheets) = event {
                best = sheets.to_vec();
                on_improved(sheets);
            }
        });
        Ok((best, options.counts))
    }
}

/// The default stands unless another runner is clearly denser, over all the jobs.
fn recommendation(races: &[Race]) -> String {
    let alike = |one: &Race| {
        let key = (one.runner, one.adapter);
        races.iter().filter(move |race| (race.runner, race.adapter) == key)
    };
    let mean = |one: &Race| alike(one).map(|race| race.density).sum::<f64>() / alike(one).count() as f64;
    let hardware = || races.iter().filter(|race| !race.software);
    let Some(default) = hardware().find(|race| race.runner == "both") else {
        return "No hardware GPU was measured. Keep the default, which then searches on the CPU.".to_owned();
    };
    let sound = hardware().filter(|one| alike(one).all(|race| race.fault.is_none()));
    let best = sound.max_by(|a, b| mean(a).total_cmp(&mean(b))).unwrap_or(default);
    let lead = mean(best) - mean(default);
    let flags = match (best.runner, best.adapter) {
        _ if lead < NOISE => {
            return "Keep the default, which searches on the CPU and the GPU: nothing else was clearly denser."
                .to_owned();
        }
        (_, None) => "--backend cpu".to_owned(),
        ("gpu", Some(index)) => format!("--backend gpu --adapter {index}"),
        (_, Some(index)) => format!("--adapter {index}"),
    };
    format!("Use `{flags}`: it was {lead:.1} points denser than the default.")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::testing::adapter_or_skip;
    use crate::bench::{Study, run};

    #[test]
    fn each_runner_races_and_shows_in_every_format() {
        let Some(adapter) = adapter_or_skip() else { return };
        let jobs = vec![("=<b>&".to_owned(), stand_ins::roll(24).unwrap())];
        let (studies, time) = (vec![Study::Search], Duration::from_millis(200));
        let options =
            Options { jobs, studies, time, threads: Some(2), adapter: Some("0".into()), ..Options::default() };
        let report = run(&options, &|_, _| ()).unwrap();
        let study = report.search.as_ref().unwrap();
        assert_eq!(study.races.iter().map(|race| race.runner).collect::<Vec<_>>(), ["cpu", "gpu", "both"]);
        assert_eq!((&study.twins_agree_on[..], study.races[0].gpu_moves), (&[0][..], 0));
        assert_eq!(study.recommendation.starts_with("No hardware GPU"), adapter.software);
        assert!(report.table().trim_end().ends_with(&study.recommendation));
        assert!(report.csv().lines().count() == 4 && report.csv().contains("\n'=<b>&,"));
        let plot = report.plot();
        let drawing = roxmltree::Document::parse(&plot).unwrap();
        assert_eq!(drawing.descendants().filter(|node| node.has_tag_name("polyline")).count(), 3);
    }

    #[test]
    fn the_recommendation_follows_clear_leads_on_hardware_alone() {
        let advice = |densities: [f64; 3], software: bool| {
            let race = |((runner, adapter), density): ((&'static str, Option<usize>), f64)| Race {
                job: String::new(),
                runner,
                adapter,
                software: software && adapter.is_some(),
                seconds: 1.0,
                density,
                moves: 0,
                gpu_moves: 0,
                dispatches: 0,
                bytes_moved: 0,
                fault: None,
                history: Vec::new(),
            };
            let runners = [("cpu", None), ("gpu", Some(0)), ("both", Some(0))];
            recommendation(&runners.into_iter().zip(densities).map(race).collect::<Vec<_>>())
        };
        assert!(advice([80.0, 81.0, 80.9], false).starts_with("Keep the default"));
        assert!(advice([80.0, 81.5, 80.9], false).contains("`--backend gpu --adapter 0`"));
        assert!(advice([81.5, 80.0, 80.9], false).contains("`--backend cpu`"));
        assert!(advice([80.0, 85.0, 80.9], true).starts_with("No hardware GPU"));
    }
}
