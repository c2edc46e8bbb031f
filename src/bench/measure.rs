//! Runs and times each setting.

use std::time::Duration;

use super::options::{Options, Study};
use super::report::{Report, Row};
use super::search;
use super::studies::{Runner, StudySetting, settings};
use crate::backend::{self, timed};
use crate::construct::{self, Backend, Construction};
use crate::model::{Layout, Sheet};
use crate::prepare::Problem;
use crate::stop::Stop;
use crate::{Error, Result};

/// A row gets no further run once its timed runs have taken this long.
const ROW_TIME: Duration = Duration::from_secs(3);

/// The runs of one row, from fastest to slowest.
type Runs = Vec<(Duration, Construction)>;

/// Measures every row, and fails if two runners place differently. After each row, `on_row` hears
/// how many are done, and of how many.
pub fn run(options: &Options, on_row: &(dyn Fn(usize, usize) + Sync)) -> Result<Report> {
    if options.runs == 0 || options.threads == Some(0) || options.time.is_zero() {
        return Err(Error::new("there is nothing to time", "give at least one run, one thread and a time above zero"));
    }
    let threads = options.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let compares_adapters = |study: &Study| matches!(study, Study::Backends | Study::Search);
    let adapters = match options.adapter.as_deref() {
        Some(wanted) => vec![backend::choose_adapter(Some(wanted))?],
        None if options.studies.is_empty() || options.studies.iter().any(compares_adapters) => backend::adapters(),
        None => Vec::new(),
    };
    let settings = settings(options, threads, &adapters)?;
    let total = settings.iter().map(|setting| setting.runners.len()).sum();
    let mut report = Report {
        version: env!("CARGO_PKG_VERSION"),
        cpu: cpu_name(),
        threads,
        adapters,
        rows: Vec::new(),
        search: None,
    };
    for setting in &settings {
        let problem = Problem::new(&setting.job);
        let mut first: Option<(Row, Vec<Sheet>)> = None;
        for runner in &setting.runners {
            let runs = time(&problem, setting, runner, threads, options.runs)?;
            let mut row = row(setting, runner, &runs, &report.cpu)?;
            let (baseline, sheets) = first.get_or_insert_with(|| (row.clone(), runs[0].1.sheets.clone()));
            check_agreement(baseline, sheets, &row, &runs)?;
            row.speed_up = baseline.median_ms / row.median_ms;
            report.rows.push(row);
            on_row(report.rows.len(), total);
        }
    }
    if options.studies.contains(&Study::Search) {
        report.search = Some(pool(threads)?.install(|| search::study(options, &report.adapters, on_row))?);
    }
    Ok(report)
}

fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::new(format!("{threads} threads cannot start: {error}"), "ask for fewer"))
}

fn check_agreement(baseline: &Row, sheets: &[Sheet], row: &Row, runs: &Runs) -> Result<()> {
    if runs.iter().all(|(_, run)| run.sheets == sheets) {
        return Ok(());
    }
    let problem = format!("the placements of {} and {} differ", baseline.runner, row.runner);
    Err(Error::new(problem, "report this as a bug, with the output of `hornero devices`").at(row.setting()))
}

fn time(
    problem: &Problem,
    setting: &StudySetting,
    runner: &Runner,
    all_threads: usize,
    most_runs: usize,
) -> Result<Runs> {
    let (threads, backend, adapter) = match runner {
        Runner::Threads(threads) => (*threads, Backend::Cpu, None),
        Runner::Adapter(adapter) => (all_threads, Backend::Gpu, Some(adapter.index.to_string())),
    };
    let options = construct::Options { backend, adapter, ..setting.options.clone() };
    let once = || {
        let mut elapsed = Duration::ZERO;
        let run = timed(&mut elapsed, || construct::construct(problem, &options, &Stop::default(), &|_| ()))?;
        if backend == Backend::Gpu && !run.on_gpu {
            return Err(Error::new(format!("the GPU did not finish ({})", run.backend), "measure another adapter"));
        }
        Ok((elapsed, run))
    };
    pool(threads)?.install(|| {
        let _warm_up = once()?;
        let mut runs = Runs::new();
        while runs.len() < most_runs && runs.iter().map(|run| run.0).sum::<Duration>() < ROW_TIME {
            runs.push(once()?);
        }
        runs.sort_by_key(|run| run.0);
        Ok(runs)
    })
}

fn row(setting: &StudySetting, runner: &Runner, runs: &Runs, cpu: &str) -> Result<Row> {
    let ms = |time: Duration| time.as_nanos() as f64 / 1e6;
    let (lower, (upper, run)) = (runs[(runs.len() - 1) / 2].0, &runs[runs.len() / 2]);
    let (name, hardware, software) = match runner {
        Runner::Threads(1) => ("1 thread".to_owned(), cpu, false),
        Runner::Threads(threads) => (format!("{threads} threads"), cpu, false),
        Runner::Adapter(adapter) if adapter.software => {
            (format!("adapter {} (software)", adapter.index), &*adapter.name, true)
        }
        Runner::Adapter(adapter) => (format!("adapter {}", adapter.index), &*adapter.name, false),
    };
    let Construction { sheets, profile, cell, .. } = run;
    Ok(Row {
        study: setting.study.name(),
        job: setting.name.clone(),
        cell_mm: *cell,
        step_degrees: setting.step,
        candidates: setting.options.candidates.name(),
        runner: name,
        hardware: hardware.to_owned(),
        software,
        placed: sheets.iter().map(|sheet| sheet.placements.len()).sum(),
        wanted: setting.job.pieces().iter().map(|piece| u64::from(piece.quantity)).sum(),
        density: Layout::new(setting.job.clone(), sheets.clone())?.used_density(),
        length_mm: sheets.last().map_or(0.0, |last| last.used_length(&setting.job)),
        runs: runs.len(),
        median_ms: ms((lower + *upper) / 2),
        min_ms: ms(runs[0].0),
        max_ms: ms(runs[runs.len() - 1].0),
        speed_up: 1.0,
        rasterise_ms: ms(profile.rasterise),
        upload_ms: ms(profile.upload),
        kernel_ms: ms(profile.kernel),
        read_back_ms: ms(profile.read_back),
        reduce_ms: ms(profile.reduce),
        pairs_covered: profile.pairs_covered,
        pairs_tested: profile.pairs_tested,
        dispatches: profile.dispatches,
        bytes_uploaded: profile.bytes_uploaded,
        bytes_read_back: profile.bytes_read_back,
    })
}

/// The processor's model, as Linux, Windows or macOS tells it, or else its architecture.
fn cpu_name() -> String {
    let linux = || {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned())
    };
    let windows = || std::env::var("PROCESSOR_IDENTIFIER").ok();
    let macos = || {
        let mut sysctl = cfg!(target_os = "macos").then(|| std::process::Command::new("/usr/sbin/sysctl"))?;
        String::from_utf8(sysctl.args(["-n", "machdep.cpu.brand_string"]).output().ok()?.stdout).ok()
    };
    linux().or_else(windows).or_else(macos).as_deref().unwrap_or(std::env::consts::ARCH).trim().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::testing::adapter_or_skip;

    fn quick(study: Study) -> Options {
        let (cells, steps) = (vec![5.0], vec![90.0]);
        Options { studies: vec![study], cells, steps, threads: Some(2), runs: 2, ..Options::default() }
    }

    #[test]
    fn each_runner_gets_a_row_in_every_format() {
        let Some(adapter) = adapter_or_skip() else { return };
        let report = run(&Options { adapter: Some("0".into()), ..quick(Study::Backends) }, &|_, _| ()).unwrap();
        let [one, two, gpu] = &report.rows[..] else { panic!("{report:?}") };
        assert_eq!([&one.runner, &two.runner, &gpu.hardware], ["1 thread", "2 threads", &adapter.name]);
        assert_eq!((one.wanted, one.dispatches, gpu.software), (76, 0, adapter.software));
        assert!(gpu.dispatches > 0 && one.pairs_tested < one.pairs_covered && one.pairs_covered == gpu.pairs_covered);
        assert_eq!(report.table().contains("software"), adapter.software);
        assert_eq!(report.csv().lines().count(), 4);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&report.json()).unwrap()["rows"][2]["runs"], 2);
    }

    #[test]
    fn the_stand_ins_have_the_papers_counts() {
        let report = run(&quick(Study::Cases), &|_, _| ()).unwrap();
        assert_eq!(
            report.rows.iter().map(|row| (row.placed, row.wanted)).collect::<Vec<_>>(),
            [(20, 20), (11, 11), (60, 60)]
        );
    }

    #[test]
    fn a_jobs_name_stays_text() {
        let jobs = vec![("=<b>&".to_owned(), crate::bench::stand_ins::CASES[3].job().unwrap())];
        let report = run(&Options { jobs, ..quick(Study::Threads) }, &|_, _| ()).unwrap();
        let plot = report.plot();
        let drawing = roxmltree::Document::parse(&plot).unwrap();
        assert!(drawing.descendants().any(|node| node.text().is_some_and(|text| text.starts_with("=<b>&"))));
        assert!(report.csv().contains(",'=<b>&,"));
    }

    #[test]
    fn a_different_placement_fails_the_benchmark() {
        let setting = &settings(&quick(Study::Cases), 1, &[]).unwrap()[0];
        let runs = time(&Problem::new(&setting.job), setting, &setting.runners[0], 1, 1).unwrap();
        let row = row(setting, &setting.runners[0], &runs, "cpu").unwrap();
        let mut sheets = runs[0].1.sheets.clone();
        check_agreement(&row, &sheets, &row, &runs).unwrap();
        sheets[0].placements[3].offset.x += 5.0;
        assert!(check_agreement(&row, &sheets, &row, &runs).unwrap_err().to_string().contains("differ"));
    }
}
