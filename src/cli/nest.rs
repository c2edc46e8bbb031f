//! `hornero nest`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::autosave::Autosave;
use super::console::{Console, Outcome};
use super::nest_report::Report;
use super::progress::Bar;
use super::run_report::{self, LotReport};
use super::saving::save;
use super::signals::cancel_on_signals;
use super::watch::Watch;
use super::{lot_names, turns, wildcards};
use crate::model::{Job, Layout};
use crate::nest::{Budget, Progress, Settings, nest};
use crate::request::{Lot, Order, Reading, Request, Rules, Search, Supply, Time, Writing};
use crate::stop::Cancel;
use crate::{Result, read, write};

const EXAMPLES: &str = "\
Lengths take mm, cm, m, in or ft; a bare number is in millimetres. Ctrl-C or SIGTERM stops the search and writes the best layout so far.

Examples:
  hornero nest shirt.svg --roll 150cm --rotations 0,180 -o marker.plt -o marker.png
  hornero nest style.dxf --sizes S=1,M=2,L=1 --roll 60in --time 2m --watch -o marker.json
  hornero nest gear.dxf:4 list.csv --sheet 600x400 --spacing 2 --margin 5 -o cut.dxf -o report.html
  hornero nest kitchen.csv --sheet 'birch ply=2440x1220' --sheet hardboard=1830x1220 -o cut.dxf
  hornero nest uppers.svg --mirror pair --material hide.png --scale hide=180cm -o cut.svg
  hornero nest job.toml --iterations 2000 --seed 7 --json -o layout.json
  hornero nest --resume layout.json --time 10m -o layout.json
  hornero nest more.dxf --resume layout.json --lock -o both.json";

/// Lay pieces out on a roll, on sheets or on hides
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// SVG, DXF, PDF, HPGL, ISO, JSON or XML files, cut lists, folders, or one TOML job file; FILE:4 takes a file four times
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Show the layout live in a browser, with a button that stops and keeps the best; served to this machine only
    #[arg(long, value_name = "PORT", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    watch: Option<u16>,

    /// How often the best layout so far is saved: to the .json output, or else to OUTPUT.unfinished.json; 0 for never
    #[arg(long, value_name = "TIME", default_value = "30s")]
    save_every: Time,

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
        let Self { inputs, watch, save_every, stock, rules, write, search, read } = self;
        let inputs = wildcards::expanded(inputs).into_iter().map(read::Input::parse).collect::<Result<_>>()?;
        let request = Request { inputs, stock, rules, write, search, read, ..Request::default() }.with_job_file()?;
        // A bad path shows before a long read, and an output that is an input as soon as all inputs are known.
        request.write.preflight(&[])?;
        spare_resumed_layout(&request)?;
        let Order { lots, resume, notes } = request.order()?;
        let writings = lot_names::writings(&request.write, &lots);
        writings.iter().try_for_each(|wanted| wanted.preflight(&notes.files))?;
        notes.warnings.iter().for_each(|warning| console.warn(warning));
        if request.write.output.is_empty() && request.write.remnant.is_none() {
            console.note("nothing will be written; name a file with -o");
        }

        let cancel = Cancel::default();
        cancel_on_signals(&cancel, console);
        let watch = watch.map(|port| Watch::serve(port, cancel.clone())).transpose()?;
        if let Some(watch) = &watch {
            console.announce(&format!("watch at {}", watch.address()));
        }
        let mut reports = Vec::new();
        for (turn, (lot, wanted)) in lots.iter().zip(&writings).enumerate() {
            let (started, resume, cancel) = (Some(started), resume.clone(), cancel.clone());
            let settings =
                settings_for(&lots, turn, wanted, Settings { started, resume, cancel, ..request.search.settings() });
            let autosave = Autosave::new(lot, settings.resume.clone(), wanted, &notes.files);
            let nest = |job: &Job, settings: &Settings| nest_in_view(job, settings, watch.as_ref(), &autosave, console);
            let nested = autosave.during(save_every.0, console, || turns::nest_lot(lot, &settings, &nest))?;
            let written = save(&nested.layout, wanted, &notes.files, console)?;
            autosave.remove_spare();
            let report = Report::new(&nested.layout, &settings, notes.warnings.clone(), &written);
            reports.push(LotReport::new(lot.material.clone(), nested, report));
        }
        run_report::print(&reports, started, console)
    }
}

/// The settings of the whole run, with the time cut to what the lot whose turn it is may take.
fn settings_for(lots: &[Lot], turn: usize, wanted: &Writing, mut settings: Settings) -> Settings {
    if lots.len() > 1 {
        let waiting: f64 = lots[turn..].iter().map(turns::weight).sum();
        settings = turns::with_share(&settings, turns::weight(&lots[turn]) / waiting);
    }
    if let Budget::Time(time) = &mut settings.budget {
        *time -= time_to_finish(&lots[turn].offers[0].job, wanted).min(*time / 5);
    }
    settings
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
    let copies: u32 = job.pieces().iter().map(|piece| piece.quantity).sum();
    let remnants = 1 + files("html") + u32::from(wanted.remnant.is_some());
    Duration::from_millis(20)
        + Duration::from_millis(110) * files("png")
        + Duration::from_millis(10) * wanted.output.len() as u32
        + (Duration::from_micros(6) * vertices + Duration::from_micros(30) * copies) * remnants
}

/// A better layout may replace the resumed one, but a remnant may not.
fn spare_resumed_layout(request: &Request) -> Result<()> {
    request.write.remnant.iter().try_for_each(|path| write::spare_inputs(path, request.search.resume.as_slice()))
}

/// Nests with the progress bar, and passes each better layout on to be saved and shown.
fn nest_in_view(
    job: &Job,
    settings: &Settings,
    watch: Option<&Watch>,
    autosave: &Autosave<'_>,
    console: Console,
) -> Result<Layout> {
    let bar = Bar::new(console);
    nest(job, settings, &|progress| {
        bar.show(&progress);
        if let Progress::Improved(layout) = progress {
            autosave.offer(layout);
            watch.inspect(|watch| watch.show(layout));
        }
    })
}
