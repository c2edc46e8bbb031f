//! What the search achieves, on jobs whose best layout is known.

use super::*;
use crate::check;
use crate::geometry::{Curve, Point, Polygon, Rect, Ring, Vec2};
use crate::model::{JobDraft, Material, Mirroring, Piece, Placement, Pose, Rotations, Sheet, Stock, Zone};

fn piece(name: &str, quantity: u32, angles: &[f64], corners: &[(f64, f64)]) -> Piece {
    let rotations = Some(Rotations::only(angles.iter().copied()).unwrap());
    Piece { quantity, rotations, ..Piece::new(name, Polygon::new(Ring::new(corners.iter().copied()), [])) }
}

fn tile(length: f64, width: f64, quantity: u32) -> Piece {
    piece(&format!("{length} x {width}"), quantity, &[], &[(0., 0.), (length, 0.), (length, width), (0., width)])
}

fn circle(radius: f64) -> Ring {
    Curve::circle(Point::ZERO, radius).ring_round_material(0.01, true)
}

fn discs(radius: f64, quantity: u32) -> Piece {
    Piece { quantity, ..Piece::new("disc", Polygon::new(circle(radius), [])) }
}

fn on_roll(width: f64, pieces: Vec<Piece>) -> JobDraft {
    JobDraft::new(pieces, Material::Roll { width })
}

fn on_stock(stock: Vec<Stock>, pieces: Vec<Piece>) -> JobDraft {
    JobDraft::new(pieces, Material::Stock(stock))
}

fn nested(draft: &JobDraft, iterations: u64) -> Layout {
    nested_on(2, draft, iterations)
}

fn nested_on(threads: usize, draft: &JobDraft, iterations: u64) -> Layout {
    let construction = crate::construct::Options { backend: crate::Backend::Cpu, ..Default::default() };
    let settings = Settings {
        construction,
        budget: Budget::Iterations(iterations),
        threads: Some(threads),
        ..Settings::default()
    };
    let layout = nest(&Job::new(draft.clone()).unwrap(), &settings, &|_| ()).unwrap();
    assert_eq!(check::faults(&layout).iter().map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    layout
}

fn length(layout: &Layout) -> f64 {
    layout.sheets().last().unwrap().used_length(layout.job())
}

/// Bars that fill two lengths of 100 exactly, but not if the longest go first.
fn bars() -> Vec<Piece> {
    vec![tile(44., 10., 2), tile(32., 10., 2), tile(24., 10., 2)]
}

#[test]
fn the_search_finds_a_perfect_fit_that_construction_misses_and_stops_there() {
    let job = on_roll(20.0, vec![tile(30., 10., 2), tile(20., 10., 3)]);
    assert_eq!(length(&nested(&job, 0)).round(), 70.0);
    let spent = std::sync::Mutex::new(0.0);
    let settings = Settings { budget: Budget::Iterations(100_000), threads: Some(2), ..Settings::default() };
    let listener = |progress: Progress<'_>| {
        if let Progress::Searching { done } = progress {
            *spent.lock().unwrap() = done;
        }
    };
    let layout = nest(&Job::new(job).unwrap(), &settings, &listener).unwrap();
    assert!((length(&layout) - 60.0).abs() < 1e-6 && *spent.lock().unwrap() < 0.5, "{spent:?}");
}

#[test]
fn gaps_close_to_the_spacing_itself() {
    // Slanted edges and odd sizes, which no grid can hold exactly.
    let slanted = piece("slanted", 4, &[], &[(0., 0.), (31.7, 0.), (44.9, 20.3), (13.2, 20.3)]);
    let job = JobDraft { spacing: 1.3, margin: 2.1, ..on_roll(20.3 + 2.0 * 2.1, vec![slanted]) };
    let gap_along_the_roll = 1.3 * 13.2_f64.hypot(20.3) / 20.3;
    let least = 2.0 * 2.1 + 44.9 + 3.0 * (31.7 + gap_along_the_roll);
    let length = length(&nested(&job, 100));
    assert!((least - 1e-6..least + 0.005).contains(&length), "{length} against {least}");
}

#[test]
fn pieces_that_turn_freely_end_between_the_steps_of_the_grid() {
    // A plank longer than the roll is wide is shortest when it leans from edge to edge.
    let (long, thick, width) = (100.0_f64, 10.0_f64, 71.3);
    let lean = (width / long.hypot(thick)).asin() - thick.atan2(long);
    let planks = Piece { rotations: None, ..tile(long, thick, 3) };
    let least = long * lean.cos() + thick * lean.sin() + 2.0 * thick / lean.sin();
    let length = length(&nested(&on_roll(width, vec![planks]), 1_000));
    assert!(length < least * 1.001, "{length} against {least}");
}

#[test]
fn freedom_to_turn_does_not_spoil_pieces_that_fit_as_drawn() {
    for rotations in [None, Some(Rotations::range(0.0, 345.0, 15.0).unwrap())] {
        let triangle = Piece { rotations, ..piece("triangle", 6, &[], &[(0., 0.), (100., 0.), (0., 50.)]) };
        let layout = nested(&on_roll(150.0, vec![triangle]), 1);
        assert!(length(&layout) < 102.0, "{}", length(&layout));
    }
}

#[test]
fn a_sheet_is_saved() {
    let job = on_stock(vec![Stock::rectangle("board", 100., 10.)], bars());
    assert_eq!((nested(&job, 0).sheets().len(), nested(&job, 3_000).sheets().len()), (3, 2));
}

#[test]
fn short_stock_is_filled_and_priority_comes_before_area() {
    let board = vec![Stock { count: Some(1), ..Stock::rectangle("board", 100., 10.) }];
    let placed_area = |pieces: Vec<Piece>| {
        let layout = nested(&on_stock(board.clone(), pieces), 3_000);
        layout.sheets()[0].placed_area(layout.job()).round()
    };
    assert_eq!(placed_area(vec![tile(60., 10., 1), tile(50., 10., 2)]), 1_000.0);
    assert_eq!(placed_area(vec![Piece { priority: 1, ..tile(60., 10., 1) }, tile(50., 10., 2)]), 600.0);
}

#[test]
fn the_cheapest_mix_of_sheets_is_found() {
    let priced = |name: &str, length: f64, cost: f64| Stock { cost: Some(cost), ..Stock::rectangle(name, length, 10.) };
    let layout = nested(&on_stock(vec![priced("short", 100., 10.), priced("long", 230., 21.)], bars()), 3_000);
    assert_eq!(layout.sheets().iter().map(|sheet| sheet.stock).collect::<Vec<_>>(), [0, 0]);
}

#[test]
fn nineteen_discs_fit_a_round_sheet_that_just_holds_them() {
    // The least radius that holds 19 unit circles is 4.863; a honeycomb needs 5.
    let round = Stock { count: Some(1), ..Stock::new("round", circle(48.75)) };
    assert_eq!(nested(&on_stock(vec![round], vec![discs(10.0, 19)]), 6_000).unplaced().len(), 0);
}

#[test]
fn many_copies_are_laid_as_a_lattice() {
    // Hooks nest closely along a diagonal, which greedy placing never finds.
    let hook = piece("hook", 120, &[0., 180.], &[(0., 0.), (48., 0.), (48., 10.), (10., 10.), (10., 36.), (0., 36.)]);
    let job = on_roll(400.0, vec![hook]);
    let (greedy, patterned) = (nested(&job, 0).density(), nested(&job, 1).density());
    assert!(patterned > greedy + 8.0, "{patterned} against {greedy}");
}

#[test]
fn every_budget_ends_and_repeats_itself_on_any_number_of_threads() {
    // Discs have a lattice as a second start; a few wedges are few enough for a contest of many lines.
    let wedges = piece("wedge", 3, &[0., 180.], &[(0., 0.), (37., 0.), (25., 21.), (4., 15.)]);
    for (job, budgets) in
        [(on_roll(50.0, vec![discs(5.0, 30)]), [1, 2, 5]), (on_roll(30.0, vec![wedges]), [3, 40, 15_000])]
    {
        for (iterations, threads) in budgets.into_iter().flat_map(|budget| [(budget, 1), (budget, 3)]) {
            let [first, second] = [(); 2].map(|()| nested_on(threads, &job, iterations));
            assert_eq!(first.sheets(), second.sheets(), "{iterations} iterations on {threads} threads");
        }
    }
}

#[test]
fn a_zone_bars_only_the_pieces_that_ask_for_better() {
    let zone = Zone { quality: 1, outline: Ring::rectangle(Rect::new(0., 0., 40., 10.)), holes: Vec::new() };
    let hide = Stock { zones: vec![zone], ..Stock::rectangle("hide", 200., 10.) };
    let lining = Piece { min_quality: Some(1), ..tile(39., 10., 1) };
    let layout = nested(&on_stock(vec![hide], vec![tile(50., 10., 1), lining]), 300);
    assert!((length(&layout) - 90.0).abs() < 1e-3, "{}", length(&layout));
}

#[test]
fn a_locked_piece_stays_and_the_others_close_up_to_it() {
    let held = Placement { piece: 0, pose: Pose::default(), offset: Vec2::new(13.37, 10.0), locked: true };
    let job =
        JobDraft { locked: vec![Sheet { stock: 0, placements: vec![held] }], ..on_roll(20.01, vec![discs(10.0, 3)]) };
    let layout = nested(&job, 300);
    assert!(layout.sheets()[0].placements.contains(&held));
    assert!((length(&layout) - 63.37).abs() < 0.05, "{}", length(&layout));
}

#[test]
fn a_large_job_repeats_a_searched_batch_and_keeps_its_pairs() {
    let wedge = piece("wedge", 290, &[0., 180.], &[(0., 0.), (37., 0.), (25., 21.), (4., 15.)]);
    let pieces = vec![Piece { mirroring: Mirroring::Copies(140), ..wedge }, tile(19., 13., 110), tile(9., 8., 131)];
    let rules = |job: JobDraft| JobDraft { spacing: 0.7, margin: 1.5, ..job };
    for job in
        [on_roll(150.0, pieces.clone()), on_stock(vec![Stock::rectangle("board", 150., 100.)], pieces)].map(rules)
    {
        let batch = repeat::RepeatedJob::of(&Job::new(job.clone()).unwrap()).unwrap();
        let sheets = batch.repeated(nested(batch.job.draft(), 0).sheets());
        let repeated = Layout::new(Job::new(job).unwrap(), sheets).unwrap();
        assert!(check::faults(&repeated).is_empty());
        assert!(repeated.sheets().iter().map(|sheet| sheet.placements.len()).sum::<usize>() > 300);
    }
}
