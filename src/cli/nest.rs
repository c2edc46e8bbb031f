//! `hornero nest`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::console::{Console, Outcome};
use super::nest_report::Report;
use super::progress::Bar;
use super::saving::save;
use super::watch::Watch;
use crate::model::{Job, Layout};
use crate::nest::{Budget, Progress, Settings, nest};
use crate::request::{Reading, Request, Resolved, Rules, Search, Supply, Writing};
use crate::stop::Cancel;
use crate::{Result, read, write};

const EXAMPLES: &str = "\
Lengths take mm, cm, m or in; a bare number is in millimetres. Ctrl-C stops the search and writes the best layout so far.

Examples:
  hornero nest shirt.svg --roll 150cm --rotations 0,180 -o marker.plt -o marker.png
  hornero nest style.dxf --sizes S=1,M=2,L=1 --roll 60in --time 2m --watch -o marker.json
  hornero nest gear.dxf:4 list.csv --sheet 600x400 --spacing 2 --margin 5 -o cut.dxf -o report.html
  hornero nest uppers.svg --mirror pair --material hide.png --scale hide=180cm -o cut.svg
  hornero nest job.toml --iterations 2000 --seed 7 --json -o layout.json
  hornero nest --resume layout.json --time 10m -o layout.json
  hornero nest more.dxf --resume layout.json --lock -o both.json";

/// Lay pieces out on a roll, on sheets or on hides
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// SVG, DXF, HPGL, JSON or XML files, CSV cut lists, folders, or one TOML job file; FILE:4 takes a file four times
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Show the layout live in a browser, with a button that stops and keeps the best; served to this machine only
    #[arg(long, value_name = "PORT", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    watch: Option<u16>,

    #[command(flatten)]
    stock: Supply,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    write: Writing,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    read: Reading,
}

impl Args {
    pub fn run(self, console: Console, started: Instant) -> Result<Outcome> {
        let Self { inputs, watch, stock, rules, write, search, read } = self;
        let inputs = inputs.into_iter().map(read::Input::parse).collect::<Result<_>>()?;
        let request = Request { inputs, stock, rules, write, search, read, ..Request::default() }.with_job_file()?;
        // A bad path shows before a long read, and an output that is an input as soon as all inputs are known.
        request.write.preflight(&[])?;
        spare_resumed_layout(&request)?;
        let Resolved { job, resume, notes } = request.resolve()?;
        request.write.preflight(&notes.files)?;
        notes.warnings.iter().for_each(|warning| console.warn(warning));
        if request.write.output.is_empty() && request.write.remnant.is_none() {
            console.note("nothing will be written; name a file with -o");
        }

        let mut settings = Settings { started: Some(started), resume, ..request.search.settings() };
        if let Budget::Time(time) = &mut settings.budget {
            *time -= time_to_finish(&job, &request.write).min(*time / 5);
        }
        cancel_on_interrupt(&settings.cancel, console);
        let layout = nest_in_view(&job, &settings, watch, console)?;

        let written = save(&layout, &request.write, &notes.files, console)?;
        Report::new(&layout, &settings, notes.warnings, &written).print(&layout, console)
    }
}

/// About what the summary and the files take, which --time must cover too.
fn time_to_finish(job: &Job, wanted: &Writing) -> Duration {
    let files = |kind: &str| {
        wanted
            .output
            .iter()
            .filter(|path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(kind)))
            .count() as u32
    };
    // Finding the remnant, on simplified outlines, is what takes long in a large job.
    let vertices: u32 =
        job.pieces().iter().map(|piece| piece.quantity * piece.shape.vertex_count().min(100) as u32).sum();
    let remnants = 1 + files("html") + u32::from(wanted.remnant.is_some());
    Duration::from_millis(20)
        + Duration::from_millis(110) * files("png")
        + Duration::from_millis(10) * wanted.output.len() as u32
        + Duration::from_micros(5) * vertices * remnants
}

/// A better layout may replace the resumed one, but a remnant may not.
fn spare_resumed_layout(request: &Request) -> Result<()> {
    request.write.remnant.iter().try_for_each(|path| write::spare_inputs(path, request.search.resume.as_slice()))
}

/// Nests with the progress bar, and with the live page if a port is given.
fn nest_in_view(job: &Job, settings: &Settings, port: Option<u16>, console: Console) -> Result<Layout> {
    let watch = port.map(|port| Watch::serve(port, settings.cancel.clone())).transpose()?;
    if let Some(watch) = &watch {
        console.announce(&format!("watch at {}", watch.address()));
    }
    let bar = Bar::new(console);
    nest(job, settings, &|progress| {
        bar.show(&progress);
        if let (Some(watch), Progress::Improved(layout)) = (&watch, progress) {
            watch.show(layout);
        }
    })
}

/// The first Ctrl-C ends the search; a second ends the process, with the status that shells expect of it.
fn cancel_on_interrupt(cancel: &Cancel, console: Console) {
    let cancel = cancel.clone();
    let mut first: Option<Instant> = None;
    let handled = ctrlc::set_handler(move || {
        // Wrappers such as `timeout` deliver one interrupt twice.
        if first.get_or_insert_with(Instant::now).elapsed().as_secs_f64() > 0.25 {
            std::process::exit(130);
        }
        cancel.cancel();
    });
    if let Err(error) = handled {
        console.warn(&format!("Ctrl-C will not keep the layout: {error}"));
    }
}
