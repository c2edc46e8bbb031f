//! The public API. A change that stops this file compiling breaks users' programs too.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hornero::{Backend, Cancel, Candidates, Job, Layout, Metric, Nester, Order, Piece, Progress, Stock};

use crate::with_shapes;

fn square(x: f64, y: f64, side: f64) -> [[f64; 2]; 4] {
    [[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
}

fn constructor() -> Nester {
    Nester::new().time(Duration::ZERO).backend(Backend::Cpu)
}

#[test]
fn a_job_of_points_keeps_to_holes_zones_and_priorities() {
    let tile = |name: &str| Piece::rectangle(name, 10.0, 10.0);
    let strip = Stock::rectangle("strip", 30.0, 10.0).hole(square(0.0, 0.0, 10.0)).zone(1, square(10.0, 0.0, 10.0));
    let job = Job::builder()
        .piece(tile("spare"))
        .piece(tile("prime").priority(2))
        .piece(tile("rough").quality(1).priority(1))
        .stock(strip.count(1).cost(3.0))
        .rotations([0.0])
        .build()
        .unwrap();
    let nester = constructor().cell(1.0).candidates(Candidates::Raster).metric(Metric::Proximal).order(Order::Priority);
    let layout = nester.threads(1).nest(&job).unwrap();

    let placed: Vec<_> = layout.placements().map(|one| (one.piece(), one.stock(), one.offset()[0].round())).collect();
    assert_eq!(placed, [("prime", Some("strip"), 20.0), ("rough", Some("strip"), 10.0)]);
    let missing: Vec<_> = layout.unplaced().map(|one| (one.piece(), one.count())).collect();
    assert_eq!(missing, [("spare", 1)]);
    assert!(layout.unplaced().all(|one| one.reason().contains("no room")));
}

#[test]
fn a_layout_is_saved_opened_and_resumed_but_spares_its_input() {
    let scratch = with_shapes();
    let job = Job::builder().file(scratch.path("shapes.svg")).roll(100.0).margin(2.0).build().unwrap();
    let layout = Nester::new().iterations(5).seed(3).nest(&job).unwrap();
    assert!(layout.save(scratch.path("shapes.svg")).unwrap_err().to_string().contains("is an input"));

    let saved = layout.save(scratch.path("a.json")).unwrap();
    let opened = Layout::open(&saved[0]).unwrap();
    assert!(opened.faults().is_empty());
    assert_eq!((opened.length(), opened.density(), opened.sheet_count()), (layout.length(), layout.density(), 1));
    let resumed = constructor().cell(9.0).nest(&Job::builder().resume(&saved[0]).build().unwrap()).unwrap();
    assert!(resumed.length() <= layout.length());
}

#[test]
fn the_callback_can_cancel_a_long_nest() {
    let wedge = Piece::polygon("wedge", [[0.0, 0.0], [70.0, 10.0], [10.0, 45.0]]).quantity(4).in_pairs();
    let job = Job::builder().piece(wedge).roll(130.0).build().unwrap();
    let (cancel, heard) = (Cancel::default(), AtomicUsize::new(0));
    let nester = Nester::new().time(Duration::MAX).cancel_with(cancel.clone());
    let layout = nester.nest_with_progress(&job, |progress| {
        if let Progress::Improved(best) = progress {
            heard.store(best.placements().count(), Ordering::Relaxed);
            cancel.cancel();
        }
    });
    assert_eq!(heard.into_inner(), 8);
    assert_eq!(layout.unwrap().placements().filter(|one| one.is_mirrored()).count(), 4);
}

#[test]
fn bad_numbers_are_errors() {
    let tile = || Piece::rectangle("tile", 10.0, 10.0);
    let job = |piece: Piece| Job::builder().piece(piece).roll(50.0);
    for (builder, words) in [
        (job(tile()).spacing(-1.0), "spacing"),
        (job(tile()).margin(f64::NAN), "margin"),
        (job(tile()).roll(f64::INFINITY), "roll"),
        (job(tile()).stock(Stock::polygon("sheet", square(0.0, 0.0, 50.0))), "both a roll and sheets"),
        (job(tile().rotations([f64::NAN])), "not an angle"),
        (job(tile().hole(square(5.0, 5.0, 9.0))), "edges cross"),
        (job(tile().quantity(0)), "no pieces"),
        (job(Piece::rectangle("tile", f64::NAN, 1.0)), "piece `tile`"),
        (job(Piece::polygon("nothing", [])), "no area"),
        (job(Piece::polygon("bow", [[0.0, 0.0], [9.0, 9.0], [9.0, 0.0], [0.0, 5.0]])), "edges cross"),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let job = job(tile()).build().unwrap();
    assert!([0.0, -1.0, f64::NAN].into_iter().all(|cell| constructor().cell(cell).nest(&job).is_err()));
}

#[test]
fn options_are_the_flags_and_add_to_what_the_methods_set() {
    let scratch = with_shapes();
    scratch.draw("a.svg", r#"<rect width="12" height="12"/>"#).draw("b.svg", r#"<rect width="13" height="13"/>"#);
    let squares = || Job::builder().file_times(scratch.path("square.svg"), 3);
    let length = |job: hornero::JobBuilder| constructor().nest(&job.build().unwrap()).unwrap().length();
    let in_a_row = squares().roll(11.0).rotations([0.0]).spacing(5.0);
    assert!((40.0..41.0).contains(&length(in_a_row.clone().option("no-holes", true))));
    assert!((50.0..51.0).contains(&length(in_a_row.option("spacing", "1cm"))));

    let hides = squares().stock_file(scratch.path("a.svg")).option("material", scratch.path("b.svg").display());
    assert_eq!(constructor().nest(&hides.build().unwrap()).unwrap().sheet_count(), 2);

    let refusal = |name: &str, value: &str| squares().roll(50.0).option(name, value).build().unwrap_err().to_string();
    assert_eq!(refusal("kerf", "-1"), "--kerf: the length `-1` is negative; give zero or more");
    assert!(refusal("mirror", "both").ends_with("give one of never, may-flip, pair"));
    assert!(refusal("output", "a.dxf").starts_with("`output` is not an option of a job"));
}

#[test]
fn a_placement_has_its_holes_where_it_lies() {
    let frame = Piece::polygon("frame", square(100.0, 100.0, 30.0)).hole(square(110.0, 110.0, 10.0));
    let layout =
        constructor().nest(&Job::builder().piece(frame).roll(31.0).rotations([90.0]).build().unwrap()).unwrap();
    let holes = layout.placements().next().unwrap().holes();
    assert_eq!((holes.len(), holes[0].len()), (1, 4));
    assert!(holes[0].as_flattened().iter().all(|coordinate| (9.9..21.1).contains(coordinate)), "{holes:?}");
}
