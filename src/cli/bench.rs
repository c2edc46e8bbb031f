//! `hornero bench`.

use std::path::{Path, PathBuf};

use super::console::{Console, Outcome};
use super::progress::Bar;
use super::wildcards;
use crate::bench::{self, Report, Study};
use crate::request::{Degrees, PositiveLength, Reading, Request, Resolved, Rules, Supply, Time, Whole, choice};
use crate::{Error, Result, read, write};

const EXAMPLES: &str = "\
It fails if two back ends place the pieces differently.

Examples:
  hornero bench -o bench.json -o bench.svg
  hornero bench --study precision --study threads
  hornero bench --study search -o search.json -o search.svg
  hornero bench shirt.svg --roll 150cm --cell 4,2,1 --step 90,10";

/// Time construction or the search on the CPU and on each GPU
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Your own jobs, each timed by itself [default: built-in jobs, which take about a minute]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Run only this study (repeats) [default: all but search on the built-in jobs, backends on your own]
    #[arg(long, value_delimiter = ',', value_parser = choice(Study::ALL))]
    study: Vec<Study>,

    /// Cell sizes, with commas between [default: each study's own]
    #[arg(long, value_name = "LENGTHS", value_delimiter = ',')]
    cell: Vec<PositiveLength>,

    /// Angle steps for pieces that turn freely, with commas between [default: each study's own]
    #[arg(long, value_name = "DEGREES", value_delimiter = ',')]
    step: Vec<Degrees>,

    /// How many threads count as all [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<Whole<1, 1024>>,

    /// Time only this GPU, by its number or part of its name in `hornero devices`
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,

    /// Timed runs after the warm-up [default: 7]
    #[arg(long, value_name = "N")]
    runs: Option<Whole<1, 10_000>>,

    /// How long each race of the search study lasts [default: 10s]
    #[arg(long, value_name = "TIME")]
    time: Option<Time>,

    /// Write the results as .json, .csv or .txt, or plot them as .svg (repeats)
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    stock: Supply,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    read: Reading,
}

impl Args {
    pub fn run(self, console: Console) -> Result<Outcome> {
        self.output.iter().try_for_each(|path| renderer(path).and_then(|_| write::check_writable(path)))?;
        let mut options = self.options();
        for input in &wildcards::expanded(self.inputs.clone()) {
            let Resolved { job, notes, .. } = self.resolve(input)?;
            self.output.iter().try_for_each(|path| write::spare_inputs(path, &notes.files))?;
            notes.warnings.iter().for_each(|warning| console.warn(warning));
            options.jobs.push((input.file_stem().unwrap_or(input.as_os_str()).to_string_lossy().into_owned(), job));
        }
        let bar = Bar::new(console);
        let report = bench::run(&options, &|done, total| bar.advance("timing", done as f64 / total as f64))?;
        drop(bar);
        for path in &self.output {
            write::atomically(path, renderer(path)?(&report).as_bytes())?;
        }
        console.report(&report, || report.table().lines().map(String::from).collect())?;
        Ok(Outcome::Done)
    }

    fn options(&self) -> bench::Options {
        let default = bench::Options::default();
        bench::Options {
            studies: self.study.clone(),
            cells: self.cell.iter().map(|cell| cell.0).collect(),
            steps: self.step.iter().map(|step| step.0).collect(),
            threads: self.threads.map(|threads| threads.0 as usize),
            adapter: self.adapter.clone(),
            runs: self.runs.map_or(default.runs, |runs| runs.0 as usize),
            time: self.time.map_or(default.time, |time| time.0),
            ..default
        }
    }

    fn resolve(&self, input: &Path) -> Result<Resolved> {
        let (stock, rules, read) = (self.stock.clone(), self.rules.clone(), self.read.clone());
        let request = Request { inputs: vec![read::Input::parse(input)?], stock, rules, read, ..Request::default() };
        request.with_job_file()?.resolve()
    }
}

fn renderer(path: &Path) -> Result<fn(&Report) -> String> {
    match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "json" => Ok(Report::json),
        "csv" => Ok(Report::csv),
        "txt" => Ok(Report::table),
        "svg" => Ok(Report::plot),
        _ => {
            Err(Error::new("its extension names no format for results", "use .json, .csv, .txt or .svg").in_file(path))
        }
    }
}
