//! The options of the method, its limits, and the stop.

use super::*;

#[test]
fn every_strategy_metric_and_order_places_all_on_a_roll() {
    let draft = JobDraft { spacing: 1.5, margin: 4.0, ..on_roll(200.0, &irregular().pieces[..5]) };
    let with_candidates = Candidates::ALL.iter().map(|&candidates| Options { candidates, ..cpu() });
    let with_metrics = Metric::ALL.iter().map(|&metric| Options { metric, ..cpu() });
    let with_orders = Order::ALL.iter().map(|&order| Options { order: Some(order), ..cpu() });
    for options in with_candidates.chain(with_metrics).chain(with_orders) {
        let layout = built_with(draft.clone(), &options, &Stop::default(), &|_| ());
        assert!(layout.unplaced().is_empty(), "{options:?}");
    }
}

#[test]
fn each_strategy_offers_its_own_candidates() {
    // The notch of the step starts at (4, 4): inside its box, and at none of the box's corners.
    let step = Ring::new([(0., 0.), (10., 0.), (10., 4.), (4., 4.), (4., 10.), (0., 10.)]);
    let draft = on(
        [one_sheet(10.0, 10.0)],
        [Piece::new("step", Polygon::new(step, [])), tiles("t", 6.0, 6.0, 1)].map(unturned),
    );
    // Beyond a slot across the sheet there is room, but outside the rectangle round the first tile.
    let slotted = Stock { holes: vec![Ring::rectangle(Rect::new(10.0, -1.0, 12.0, 11.0))], ..one_sheet(22.0, 10.0) };
    let beyond = on([slotted], [tiles("t", 10.0, 10.0, 2)]);
    let placed = |draft: &JobDraft, candidates| {
        counts(&built_with(draft.clone(), &Options { candidates, cell: Some(1.0), ..cpu() }, &Stop::default(), &|_| ()))
            [0]
    };
    let strategies = [Candidates::BoundingBox, Candidates::RasterBounding, Candidates::Raster];
    assert_eq!(
        strategies.map(|candidates| [placed(&draft, candidates), placed(&beyond, candidates)]),
        [[1, 1], [2, 1], [2, 2]]
    );
}

#[test]
fn each_order_starts_with_its_own_piece() {
    let graded = |piece: Piece, grade| Piece { min_quality: Some(grade), ..piece };
    let pieces = [
        graded(tiles("large", 20.0, 20.0, 1), 1),
        graded(tiles("long", 50.0, 2.0, 1), 1),
        graded(tiles("fine", 5.0, 5.0, 1), 3),
        Piece { priority: 1, ..graded(tiles("urgent", 4.0, 4.0, 1), 1) },
    ];
    for (order, first) in [Order::Area, Order::Length, Order::Quality, Order::Priority].into_iter().zip(0..) {
        let layout = built_with(
            on_roll(60.0, pieces.clone()),
            &Options { order: Some(order), ..cpu() },
            &Stop::default(),
            &|_| (),
        );
        assert_eq!(layout.sheets()[0].placements[0].piece, first, "{order}");
    }
}

#[test]
fn a_stop_at_any_moment_loses_no_piece() {
    let sheets = Material::Stock(vec![Stock::rectangle("a", 300.0, 200.0), Stock::rectangle("b", 250.0, 250.0)]);
    let exact = on([one_sheet(233.1, 235.5)], [tiles("t", 33.3, 47.1, 35)]);
    let drafts = [irregular(), JobDraft { material: sheets, ..irregular() }, on_roll(300.0, irregular().pieces), exact];
    for (index, draft) in drafts.into_iter().enumerate() {
        for after in [0, 9, 30] {
            let stop = Stop::default();
            let cancel_in_time = |placed: usize| {
                if placed >= after {
                    stop.cancel.cancel();
                }
            };
            cancel_in_time(0);
            assert!(
                built_with(draft.clone(), &cpu(), &stop, &cancel_in_time).unplaced().is_empty(),
                "{index}, {after}"
            );
        }
    }
}

#[test]
fn the_shortcuts_for_many_parts_lose_no_piece_and_little_room() {
    let random = &mut fastrand::Rng::with_seed(1);
    let piece =
        |index: usize| unturned(tiles(&index.to_string(), random.u32(3..40).into(), random.u32(3..40).into(), 1));
    let pieces: Vec<Piece> = (0..2 * shortcuts::MANY_PARTS).map(piece).collect();
    for draft in [on_roll(150.0, pieces.clone()), on([Stock::rectangle("s", 150.0, 150.0)], pieces)] {
        let layout = built(draft);
        assert!(layout.unplaced().is_empty() && layout.used_density() > 85.0, "{}", layout.used_density());
    }
}

#[test]
fn a_cell_past_a_limit_is_refused_with_a_way_out() {
    let many_angles =
        Piece { rotations: Some(Rotations::range(0.0, 360.0, 0.1).unwrap()), ..tiles("t", 300.0, 300.0, 1) };
    let cases = [
        (on_roll(2000.0, [tiles("t", 1.0, 1.0, 1)]), 0.001, "cells across the material; use a larger `--cell`"),
        (on_roll(2000.0, [tiles("t", 1900.0, 1.0, 1)]), 0.01, "cells along a piece"),
        (on_roll(500.0, [many_angles]), 0.02, "or fewer angles"),
        (irregular(), 0.0, "above zero"),
        (irregular(), f64::NAN, "above zero"),
    ];
    for (draft, cell, expected) in cases {
        let (problem, options) = (Problem::new(&Job::new(draft).unwrap()), Options { cell: Some(cell), ..cpu() });
        let error = construct(&problem, &options, &Stop::default(), &|_| ()).err().unwrap().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
