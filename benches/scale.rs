//! Time and peak memory on very large jobs. It fails if a layout is illegal or incomplete, or if a
//! job passes its bounds.
//!
//! Each job runs in a process of its own, so that the peak is its own. An argument picks the jobs
//! whose names contain it. With `HORNERO_INSTANCES`, the roll jobs repeat `strip/gardeyn3.json`.

mod jobs;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use fastrand::Rng;
use hornero::{Job, JobBuilder, Nester, Piece, Stock};

/// Set, for a child process, to the name of its job.
const CHILD: &str = "HORNERO_SCALE_JOB";

const MOST_SECONDS: f64 = 10.0;
const MOST_MEGABYTES: f64 = 2_000.0;

/// Ten times the pieces may take at most so many times as long.
const MOST_GROWTH: f64 = 15.0;
const SMALL_ROLL: &str = "300 pieces on a roll";
const LARGE_ROLL: &str = "3,000 pieces on a roll";
const SEARCHED_ROLL: &str = "3,000 pieces, searched for 20 s";

type Scenario = (&'static str, fn() -> (Job, Nester));

const SCENARIOS: [Scenario; 9] = [
    (SMALL_ROLL, || (marker(3), constructor())),
    (LARGE_ROLL, || (marker(30), constructor())),
    (SEARCHED_ROLL, || (marker(30), Nester::new().time(Duration::from_secs(20)))),
    ("3,000 different pieces on a roll", || (built(garments(3_000, 1)), constructor())),
    ("100 shapes turning freely", || (built(with(jobs::pieces(100, 90, 700.0)).roll(1_500.0)), constructor())),
    ("3 x 2.5 m hide, 0.5 mm, 360 angles", || (hide(), constructor().cell(0.5))),
    ("50 m roll at 1 mm", || (built(garments(100, 9)), constructor().cell(1.0))),
    ("pieces of 50,000 vertices", || (detailed(), constructor())),
    ("2 mm washers beside 2 m panels", || (washers_and_panels(), constructor())),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let Ok(name) = std::env::var(CHILD) {
        measure(SCENARIOS.into_iter().find(|scenario| scenario.0 == name).expect("the parent names a job"));
    } else if arguments.iter().any(|argument| argument == "--bench") {
        // `cargo test --benches` leaves that flag out, and is spared the wait.
        return run_all(arguments.iter().find(|argument| !argument.starts_with('-')).map_or("", String::as_str));
    }
    ExitCode::SUCCESS
}

fn run_all(filter: &str) -> ExitCode {
    println!("| job | pieces | sheets | length, m | density, % | seconds | peak MB |\n|---|--:|--:|--:|--:|--:|--:|");
    let mut times = std::collections::HashMap::new();
    let mut failures = Vec::new();
    for (name, _) in SCENARIOS.into_iter().filter(|(name, _)| name.contains(filter)) {
        let child = Command::new(std::env::current_exe().unwrap()).env(CHILD, name).output().unwrap();
        let Ok((row, seconds, megabytes)) = serde_json::from_slice::<(String, f64, Option<f64>)>(&child.stdout) else {
            failures.push(format!("{name}: {}", String::from_utf8_lossy(&child.stderr)));
            continue;
        };
        let peak = megabytes.map_or("unknown".to_owned(), |megabytes| format!("{megabytes:.0}"));
        println!("| {name} | {row} | {seconds:.3} | {peak} |");
        if megabytes > Some(MOST_MEGABYTES) || (seconds > MOST_SECONDS && name != SEARCHED_ROLL) {
            failures.push(format!("{name}: over {MOST_SECONDS} s or {MOST_MEGABYTES} MB"));
        }
        times.insert(name, seconds);
    }
    if let Some((small, large)) = times.get(SMALL_ROLL).zip(times.get(LARGE_ROLL)) {
        println!("\nTen times the pieces take {:.1} times as long.", large / small);
        failures.extend((large / small > MOST_GROWTH).then(|| format!("that is over {MOST_GROWTH} times")));
    }
    failures.iter().for_each(|failure| eprintln!("FAILED: {failure}"));
    if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Prints, as JSON, the middle of the job's table row, the median seconds and the peak megabytes.
fn measure((_, make): Scenario) {
    let (job, nester) = make();
    let mut times = Vec::new();
    let layout = loop {
        let start = Instant::now();
        let layout = nester.nest(&job).unwrap();
        times.push(start.elapsed().as_secs_f64());
        if times.len() == 9 || times.iter().sum::<f64>() > 2.0 {
            break layout;
        }
    };
    times.sort_by(f64::total_cmp);
    assert!(layout.faults().is_empty() && layout.unplaced().count() == 0, "the layout is illegal or incomplete");
    let (pieces, sheets) = (layout.placements().count(), layout.sheet_count());
    let row = format!("{pieces} | {sheets} | {:.1} | {:.1}", layout.length() / 1e3, layout.density());
    println!("{}", serde_json::json!([row, times[times.len() / 2], peak_megabytes()]));
}

/// The most memory that this process has had resident. Only Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn constructor() -> Nester {
    Nester::new().time(Duration::ZERO)
}

fn with(pieces: impl IntoIterator<Item = Piece>) -> JobBuilder {
    pieces.into_iter().fold(Job::builder(), JobBuilder::piece)
}

fn built(builder: JobBuilder) -> Job {
    builder.build().unwrap()
}

fn garments(kinds: u32, copies: u32) -> JobBuilder {
    with(jobs::pieces(kinds, 40, 700.0).map(|piece| piece.quantity(copies))).rotations([0.0, 180.0]).roll(1_500.0)
}

/// So many copies of each of 100 pieces.
fn marker(copies: u32) -> Job {
    let Some(path) = jobs::instance("strip/gardeyn3.json") else { return built(garments(100, copies)) };
    let mut instance: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    for item in instance["items"].as_array_mut().unwrap() {
        item["demand"] = (item["demand"].as_u64().unwrap() * u64::from(copies)).into();
    }
    let file = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&file, instance.to_string()).unwrap();
    Job::open(&file).unwrap()
}

fn hide() -> Job {
    let random = &mut Rng::with_seed(2);
    let mut hide = Stock::polygon("hide", jobs::outline(random, 600, 3_400.0, 2_850.0)).count(1);
    for flaw in 0..12 {
        let (x, y) = (1_800.0 * (random.f64() - 0.5), 1_400.0 * (random.f64() - 0.5));
        let patch = jobs::outline(random, 24, 90.0, 50.0).into_iter().map(|[u, v]| [x + u, y + v]);
        hide = if flaw % 2 == 0 { hide.hole(patch) } else { hide.zone(1, patch) };
    }
    let pieces = jobs::pieces(20, 60, 400.0).zip(1..).map(|(piece, grade)| piece.quantity(7).quality(1 + grade % 2));
    built(with(pieces).rotations((0..360).map(f64::from)).stock(hide).spacing(2.0))
}

fn detailed() -> Job {
    built(with(jobs::pieces(2, 50_000, 800.0).map(|piece| piece.quantity(10))).roll(1_500.0).spacing(2.0))
}

fn washers_and_panels() -> Job {
    let circle = |radius: f64| {
        (0..24)
            .map(move |step| (f64::from(step) * 15.0).to_radians().sin_cos())
            .map(move |(y, x)| [radius * x, radius * y])
    };
    let washer = Piece::polygon("washer", circle(1.0)).hole(circle(0.5)).quantity(2_000);
    let panel = Piece::rectangle("panel", 2_000.0, 600.0).quantity(6);
    built(with([panel, washer]).stock(Stock::rectangle("sheet", 2_440.0, 1_220.0)).spacing(0.5))
}
