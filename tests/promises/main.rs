//! A program written against release 1a4e20b, which uses every public item that it had. Never edit it:
//! a change that breaks it breaks users' programs too.

#![allow(deprecated, clippy::all)]

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Mutex;
use std::time::Duration;

use hornero::{
    Backend, Cancel, Candidates, Error, Fault, Job, JobBuilder, Layout, Metric, Nester, Order, Piece, Placement,
    Progress, Result, Stock, Unplaced,
};

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/promises/files").join(name)
}

fn square(x: f64, y: f64, side: f64) -> [[f64; 2]; 4] {
    [[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
}

fn construct(job: JobBuilder) -> Result<Layout> {
    let layout = Nester::new().time(Duration::ZERO).backend(Backend::Cpu).threads(1).nest(&job.build()?)?;
    assert_eq!(layout.faults(), Vec::<Fault>::new());
    Ok(layout)
}

fn triangles() -> JobBuilder {
    let triangle = Piece::polygon("triangle", [[0.0, 0.0], [100.0, 0.0], [0.0, 50.0]]).quantity(6);
    Job::builder().piece(triangle).roll(160.0).spacing(2.0).margin(1.0).rotations([0.0, 180.0])
}

#[test]
fn the_types_keep_their_traits() {
    fn value<T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn copied<T: Copy>() {}
    fn defaulted<T: Default>() {}
    fn error<T: std::error::Error + 'static>() {}
    fn finding<T: Display + PartialEq>() {}

    value::<(Job, JobBuilder, Layout, Nester, Piece, Stock, Cancel, Error, Fault)>();
    value::<(Placement<'_>, Unplaced<'_>, Progress<'_>, Backend, Candidates, Metric, Order)>();
    copied::<(Placement<'_>, Unplaced<'_>, Progress<'_>)>();
    defaulted::<(JobBuilder, Nester, Cancel)>();
    error::<Error>();
    finding::<Fault>();
    let _: fn() -> ExitCode = hornero::run_command_line;
}

#[test]
fn the_choices_keep_their_names_and_defaults() {
    fn named<T>(values: &[(T, &str)], all: &[T], name: fn(T) -> &'static str)
    where
        T: Debug + Copy + Eq + Default + Display + FromStr<Err = Error>,
    {
        assert_eq!((T::default(), all[0]), (values[0].0, values[0].0));
        for &(value, word) in values {
            assert!(all.contains(&value));
            assert_eq!((name(value), &*value.to_string(), word.parse::<T>().unwrap()), (word, word, value));
        }
        assert!("no such choice".parse::<T>().is_err());
    }

    named(&[(Backend::Auto, "auto"), (Backend::Gpu, "gpu"), (Backend::Cpu, "cpu")], Backend::ALL, Backend::name);
    let candidates = [
        (Candidates::Raster, "raster"),
        (Candidates::RasterBounding, "raster-bounding"),
        (Candidates::BoundingBox, "bounding-box"),
    ];
    named(&candidates, Candidates::ALL, Candidates::name);
    let metrics = [
        (Metric::Auto, "auto"),
        (Metric::Proximal, "proximal"),
        (Metric::Length, "length"),
        (Metric::Gravity, "gravity"),
    ];
    named(&metrics, Metric::ALL, Metric::name);
    let orders = [
        (Order::Area, "area"),
        (Order::Length, "length"),
        (Order::Hull, "hull"),
        (Order::Box, "box"),
        (Order::Quality, "quality"),
        (Order::Priority, "priority"),
    ];
    named(&orders, Order::ALL, Order::name);
}

#[test]
fn a_nest_on_a_roll_is_repeatable_and_its_figures_agree() -> Result<()> {
    let job: Job = triangles().build()?;
    let nester = Nester::new().iterations(5).seed(7).threads(1).cell(2.0).backend(Backend::Cpu).adapter("0");
    let nester = nester.candidates(Candidates::Raster).metric(Metric::Length).order(Order::Area);
    let layout: Layout = nester.nest(&job)?;
    let outlines = |layout: &Layout| layout.placements().map(|one| one.outline()).collect::<Vec<Vec<[f64; 2]>>>();
    assert_eq!(outlines(&layout), outlines(&nester.nest(&job)?));

    let (sheets, length, density): (usize, f64, f64) = (layout.sheet_count(), layout.length(), layout.density());
    assert_eq!((sheets, layout.placements().count(), layout.unplaced().count()), (1, 6, 0));
    assert!((density - 100.0 * 15_000.0 / (160.0 * length)).abs() < 1e-6);
    for placement in layout.placements() {
        let (piece, sheet, stock): (&str, usize, Option<&str>) =
            (placement.piece(), placement.sheet(), placement.stock());
        assert_eq!((piece, sheet, stock, placement.is_mirrored()), ("triangle", 0, None, false));
        let (angle, [x, y]): (f64, [f64; 2]) = (placement.angle(), placement.offset());
        assert!(angle == 0.0 || angle == 180.0);
        let tip = x + 100.0 * angle.to_radians().cos();
        assert!(placement.outline().iter().any(|point| (point[0] - tip).hypot(point[1] - y) < 1e-6));
        assert!(placement.outline().iter().all(|point| point[0] > 0.999 && (0.999..159.001).contains(&point[1])));
    }
    Ok(())
}

#[test]
fn pieces_and_stock_keep_their_settings() -> Result<()> {
    let tile = |name: &str| Piece::rectangle(name, 10.0, 10.0).rotations([0.0]);
    let hide = Stock::polygon("hide", square(0.0, 0.0, 14.0)).count(1).cost(3.0);
    let tiles = Job::builder().piece(tile("lining").quality(1)).piece(tile("best").priority(1));
    let flaw = square(5.0, 5.0, 4.0);
    let outcomes = [
        (hide.clone(), &["lining"][..]),
        (hide.clone().zone(1, flaw), &["best"]),
        (hide.hole(flaw), &["lining", "best"]),
    ];
    for (hide, left_over) in outcomes {
        let layout = construct(tiles.clone().stock(hide))?;
        let short: Vec<(&str, u32, String)> =
            layout.unplaced().map(|one| (one.piece(), one.count(), one.reason())).collect();
        assert_eq!(short.iter().map(|one| one.0).collect::<Vec<_>>(), left_over);
        assert!(short.iter().all(|(_, count, reason)| *count == 1 && !reason.is_empty()));
        assert!(layout.placements().all(|one| one.stock() == Some("hide")));
    }

    let frame = Piece::polygon("frame", square(0.0, 0.0, 40.0)).hole(square(5.0, 5.0, 30.0));
    let framed = Job::builder().piece(frame).piece(tile("tile").may_flip()).stock(Stock::rectangle("ply", 42.0, 42.0));
    assert_eq!(construct(framed.clone().use_holes(true))?.sheet_count(), 1);
    assert_eq!(construct(framed.use_holes(false))?.sheet_count(), 2);

    let wedge = Piece::polygon("wedge", [[0.0, 0.0], [30.0, 0.0], [0.0, 20.0]]).quantity(2).in_pairs();
    let pairs = construct(Job::builder().piece(wedge).roll(100.0))?;
    assert_eq!((pairs.placements().count(), pairs.placements().filter(Placement::is_mirrored).count()), (4, 2));

    let filled = Job::builder().piece(tile("tile")).stock(Stock::rectangle("ply", 22.0, 22.0).count(1)).fill(true);
    assert_eq!(construct(filled)?.placements().count(), 4);
    Ok(())
}

#[test]
fn progress_is_told_and_a_cancelled_nest_returns_its_best() -> Result<()> {
    let (cancel, best) = (Cancel::default(), Mutex::new(0.0));
    assert!(!cancel.is_cancelled());
    let nester = Nester::default().time(Duration::from_secs(600)).threads(1).backend(Backend::Cpu);
    let layout =
        nester.cancel_with(cancel.clone()).nest_with_progress(&triangles().build()?, |progress| match progress {
            Progress::Constructing { placed, total, .. } => assert!(placed <= total && total > 0_usize),
            Progress::Searching { done, .. } => assert!((0.0..=1.0_f64).contains(&done)),
            Progress::Improved(layout) => {
                *best.lock().unwrap() = layout.density();
                cancel.cancel();
            }
            _ => {}
        })?;
    assert!(cancel.is_cancelled());
    assert_eq!((layout.placements().count(), layout.density()), (6, *best.lock().unwrap()));
    Ok(())
}

#[test]
fn job_files_and_drawings_are_read() -> Result<()> {
    let job = Job::open(file("every-key.toml"))?;
    let warnings: &[String] = job.warnings();
    assert!(!warnings.is_empty());
    assert_eq!(construct(Job::builder().file(file("every-key.toml")))?.placements().count(), 10);
    assert_eq!(construct(Job::builder().file(file("instance.json")))?.placements().count(), 4);
    let on_remnant = Job::builder().file(file("washer.svg")).stock_file(file("saved/remnant.json"));
    assert_eq!(construct(on_remnant)?.placements().count(), 1);

    let error: Error = Job::open("missing.toml").unwrap_err();
    assert!(error.to_string().contains("missing.toml"));
    Ok(())
}

#[test]
fn saved_layouts_open_resume_and_save() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let saved = [
        ("roll", 8, 1, 54.746),
        ("locked", 4, 2, 30.207),
        ("hide", 12, 1, 10.572),
        ("marker", 3, 1, 64.444),
        ("short", 16, 1, 64.411),
    ];
    for (name, placed, sheets, density) in saved {
        let path = file(&format!("saved/{name}.json"));
        let layout = Layout::open(&path)?;
        assert_eq!((layout.placements().count(), layout.sheet_count(), layout.faults()), (placed, sheets, vec![]));
        assert!((layout.density() - density).abs() < 1e-3, "{name}: {}", layout.density());
        assert!(construct(Job::builder().resume(&path))?.density() > density - 1e-3, "{name}");

        let written: Vec<PathBuf> = layout.save(folder.path().join(format!("{name}.dxf")))?;
        assert!(written.len() == sheets && written.iter().all(|path| path.is_file()), "{written:?}");
    }
    Ok(())
}
