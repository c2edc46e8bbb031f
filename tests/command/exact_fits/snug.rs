//! Fits with less slack than a cell: on stock that lies askew, and in the holes and pockets of pieces.

use std::f64::consts::TAU;

use hornero::{Backend, Job, JobBuilder, Layout, Nester, Piece, Stock};

use crate::common::Scratch;

type Points = Vec<[f64; 2]>;

fn rectangle(length: f64, width: f64) -> Points {
    vec![[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]]
}

/// Turned about the origin, then moved.
fn laid(points: Points, degrees: f64, [dx, dy]: [f64; 2]) -> Points {
    let (sin, cos) = degrees.to_radians().sin_cos();
    points.into_iter().map(|[x, y]| [x * cos - y * sin + dx, x * sin + y * cos + dy]).collect()
}

fn round(radius: impl Fn(f64) -> f64) -> Points {
    let turns = (0..150).map(|step| TAU * f64::from(step) / 150.0);
    turns.map(|turn| [radius(turn) * turn.cos(), radius(turn) * turn.sin()]).collect()
}

fn ring(name: &str, outer: f64, inner: f64) -> Piece {
    Piece::polygon(name, round(|_| outer)).hole(round(|_| inner))
}

/// Each fits the one before it with 1.2 mm all round.
fn rings() -> [Piece; 3] {
    [ring("tyre", 100.0, 81.0), ring("rim", 79.8, 55.0), ring("hub", 53.8, 4.0)]
}

fn job_of(pieces: impl IntoIterator<Item = Piece>) -> JobBuilder {
    pieces.into_iter().fold(Job::builder(), JobBuilder::piece)
}

fn board(length: f64, width: f64) -> Stock {
    Stock::rectangle("board", length, width)
}

#[track_caller]
fn nested(job: &JobBuilder, iterations: u64) -> Layout {
    let nester = Nester::new().backend(Backend::Cpu).threads(2).iterations(iterations);
    let layout = nester.nest(&job.clone().build().unwrap()).unwrap();
    assert_eq!(layout.faults(), []);
    layout
}

/// The pieces placed and the sheets used, which must be the same with and without the search.
#[track_caller]
fn outcome(job: &JobBuilder) -> (usize, usize) {
    let [constructed, searched] = [0, 30]
        .map(|iterations| nested(job, iterations))
        .map(|layout| (layout.placements().count(), layout.sheet_count()));
    assert_eq!(constructed, searched);
    constructed
}

#[test]
fn straps_fill_a_strip_at_any_slope_and_with_any_slack() {
    for (degrees, slack, spacing) in [(6.3, 2.0, 0.0), (-28.45, 0.1, 0.0), (45.0, 0.0, 0.0), (101.9, 0.0, 1.5)] {
        let strip = laid(rectangle(903.0, 3.0 * 25.0 + 2.0 * spacing + slack), degrees, [300.0, -70.0]);
        let strap = Piece::polygon("strap", laid(rectangle(900.0, 25.0), 13.0, [5.0, 5.0])).quantity(3);
        let job = job_of([strap]).stock(Stock::polygon("strip", strip).count(1)).spacing(spacing);
        assert_eq!(outcome(&job), (3, 1), "{degrees} degrees");
    }
}

#[test]
fn a_piece_lies_along_its_stock_only_if_it_may() {
    let strip = Stock::polygon("strip", laid(rectangle(903.0, 25.2), 6.3, [0.0, 0.0])).count(1);
    let strap =
        |angles: [f64; 2]| job_of([Piece::rectangle("strap", 900.0, 25.0).rotations(angles)]).stock(strip.clone());
    assert_eq!([outcome(&strap([0.0, 180.0])), outcome(&strap([0.0, 186.3]))], [(0, 0), (1, 1)]);
}

#[test]
fn tiles_fill_a_board_that_lies_askew() {
    let askew = Stock::polygon("board", laid(rectangle(7.0 * 41.0 + 0.3, 4.0 * 29.0 + 0.3), 21.7, [0.0, 0.0]));
    let job = job_of([Piece::rectangle("tile", 40.0, 28.0).quantity(28)]).stock(askew).spacing(1.0).margin(0.5);
    assert_eq!(outcome(&job), (28, 1));
}

#[test]
fn rings_lie_within_rings_if_the_spacing_and_the_job_allow() {
    let job = job_of(rings().map(|ring| ring.quantity(2))).stock(board(201.0, 201.0));
    assert_eq!(outcome(&job.clone().spacing(1.1)), (6, 2));
    assert_eq!(outcome(&job.clone().spacing(1.3)), (6, 4));
    assert_eq!(outcome(&job.spacing(1.1).use_holes(false)), (6, 5));
}

#[test]
fn an_inlay_is_turned_to_fit_its_hole() {
    let pebble = |size: f64| round(move |turn| size + 9.0 * (2.0 * turn).cos() + 5.0 * (3.0 * turn).sin());
    let plate = Piece::rectangle("plate", 120.0, 120.0).hole(laid(pebble(40.0), 67.4, [60.0, 60.0]));
    let job = |inlay: Piece| job_of([plate.clone(), inlay]).stock(board(120.0, 120.0));
    assert_eq!(outcome(&job(Piece::polygon("inlay", pebble(39.9)))), (2, 1));
    // With a grain of its own it would turn the plate off the board.
    assert_eq!(outcome(&job(Piece::polygon("inlay", pebble(39.9)).rotations([0.0]))), (2, 2));
}

/// A plate of 100 by 60 mm with a slot that leans, 12.1 mm wide along x.
fn slotted() -> Piece {
    let slot = [[52.1, 60.0], [42.1, 20.0], [30.0, 20.0], [40.0, 60.0]];
    Piece::polygon("plate", [[0.0, 0.0], [100.0, 0.0], [100.0, 60.0]].into_iter().chain(slot).chain([[0.0, 60.0]]))
}

fn key() -> Piece {
    Piece::polygon("key", [[0.0, 0.0], [12.0, 0.0], [21.9, 39.6], [9.9, 39.6]])
}

#[test]
fn keys_lie_in_slots_in_both_hands() {
    let job = job_of([slotted().in_pairs(), key().in_pairs()]).stock(board(200.0, 60.0));
    assert_eq!(outcome(&job), (4, 1));
    assert_eq!(outcome(&job.rotations([0.0, 180.0])), (4, 1));
    // The mirrored slot leans the other way, and this key may not be flipped.
    assert_eq!(outcome(&job_of([slotted().in_pairs(), key().quantity(2)]).stock(board(200.0, 60.0).count(1))), (3, 1));
}

#[test]
fn several_pieces_share_a_hole() {
    let frame = Piece::rectangle("frame", 130.0, 130.0).hole(laid(rectangle(85.7, 63.3), 31.0, [45.0, 17.0]));
    let job = job_of([frame, Piece::rectangle("pane", 41.3, 30.1).quantity(4)]).stock(board(130.0, 130.0)).spacing(1.0);
    assert_eq!(outcome(&job), (5, 1));
}

#[test]
fn a_guest_keeps_off_the_zones_that_its_host_accepts() {
    let [tyre, rim, _] = rings();
    let flawed = board(201.0, 201.0).zone(1, rectangle(201.0, 100.0)).count(1);
    assert_eq!(outcome(&job_of([tyre.quality(1), rim]).stock(flawed)), (1, 1));
}

#[test]
fn snug_fits_are_filled_with_and_make_whole_sets() {
    let job = |copies: u32| {
        job_of(rings().map(|ring| ring.quantity(copies))).stock(board(201.0, 201.0).count(3)).spacing(1.1)
    };
    assert_eq!(outcome(&job(1).fill(true)), (9, 3));
    assert_eq!(nested(&job(5).whole_sets(true), 30).set_count(), 3);
}

#[test]
fn a_resumed_layout_keeps_its_fits_and_is_tightened() {
    let (scratch, job) = (Scratch::new(), job_of(rings().map(|ring| ring.quantity(3))).roll(330.0).spacing(1.1));
    let first = nested(&job, 0);
    first.save(scratch.path("a.json")).unwrap();
    let resumed = nested(&Job::builder().resume(scratch.path("a.json")), 200);
    assert!(
        resumed.length() < first.length() && first.length() < 520.0,
        "{} from {}",
        resumed.length(),
        first.length()
    );
}

#[test]
fn a_new_piece_fits_the_hole_of_a_locked_one() {
    let scratch = Scratch::new();
    scratch.draw("washer.svg", r#"<circle cx="60" cy="60" r="50"/><circle cx="60" cy="60" r="35"/>"#);
    scratch.draw("disc.svg", r#"<circle cx="60" cy="60" r="34.85"/>"#);
    scratch.run("nest washer.svg --sheet 101x101 --time 0 -o a.json", 0);
    assert_eq!(scratch.report("nest disc.svg --resume a.json --lock --time 0 -o b.json", 0)["sheets"], 1);
}
