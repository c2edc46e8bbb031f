//! Many sheets, hides, short stock and locked pieces.

use super::*;
use crate::geometry::Vec2;
use crate::model::{Mirroring, Placement, Pose, Sheet, Zone};

fn priced(id: &str, length: f64, cost: f64, count: Option<u32>) -> Stock {
    Stock { cost: Some(cost), count, ..Stock::rectangle(id, length, 10.0) }
}

fn stock_used(layout: &Layout) -> Vec<&str> {
    layout.sheets().iter().map(|sheet| &*layout.job().material().stock()[sheet.stock].id).collect()
}

#[test]
fn the_cheapest_mix_of_sheets_is_used_within_their_counts() {
    let stock =
        [priced("small", 10.0, 3.0, None), priced("dear", 40.0, 13.0, None), priced("cheap", 40.0, 8.0, Some(2))];
    assert_eq!(stock_used(&built(on(stock, [tiles("t", 10.0, 10.0, 9)]))), ["cheap", "cheap", "small"]);
}

#[test]
fn one_sheet_for_the_rest_beats_two_that_each_look_better() {
    let stock = [priced("three", 30.0, 3.0, None), priced("four", 40.0, 4.5, None)];
    assert_eq!(stock_used(&built(on(stock, [tiles("t", 10.0, 10.0, 7)]))), ["three", "four"]);
}

#[test]
fn the_least_used_sheet_goes_last() {
    let pieces = [tiles("large", 6.0, 10.0, 1), tiles("half", 5.0, 10.0, 2)].map(unturned);
    assert_eq!(counts(&built(on([priced("s", 10.0, 1.0, None)], pieces))), [2, 1]);
}

#[test]
fn trials_find_the_one_sound_hide_among_many() {
    let hide = |index: u32| {
        let holes = if index == 6 { Vec::new() } else { vec![Ring::rectangle(Rect::new(9.0, 4.0, 11.0, 6.0))] };
        Stock { holes, ..priced(&index.to_string(), 20.0, 1.0, Some(1)) }
    };
    assert_eq!(stock_used(&built(on((0..9).map(hide).collect::<Vec<_>>(), [tiles("t", 10.0, 10.0, 2)]))), ["6"]);
}

#[test]
fn a_piece_lies_only_on_zones_that_are_good_enough() {
    let zone =
        |quality, x| Zone { quality, outline: Ring::rectangle(Rect::new(x, -1.0, x + 10.0, 11.0)), holes: Vec::new() };
    let hide = Stock { zones: vec![zone(1, 0.0), zone(2, 10.0)], ..one_sheet(30.0, 10.0) };
    let graded = |name, min_quality| Piece { min_quality, ..unturned(tiles(name, 10.0, 10.0, 1)) };
    let layout = built(on([hide], [graded("best", None), graded("good", Some(2)), graded("any", Some(1))]));
    let starts: Vec<f64> = layout.sheets()[0].placements.iter().map(|at| at.offset.x.round()).collect();
    assert_eq!(starts, [20.0, 10.0, 0.0]);
}

#[test]
fn pieces_lie_in_holes_unless_that_is_turned_off() {
    let frame = Polygon::new(
        Ring::rectangle(Rect::new(0.0, 0.0, 50.0, 50.0)),
        [Ring::rectangle(Rect::new(2.0, 2.0, 48.0, 48.0))],
    );
    let draft = JobDraft { spacing: 2.0, ..on_roll(50.0, [tiles("t", 42.0, 42.0, 1), Piece::new("frame", frame)]) };
    assert!((length(&built(draft.clone())) - 50.0).abs() < 1e-9);
    assert!((length(&built(JobDraft { use_holes: false, ..draft })) - 94.0).abs() < 1e-9);
}

#[test]
fn priority_leads_when_the_stock_is_short() {
    let pieces = [
        tiles("large", 20.0, 10.0, 1),
        Piece { priority: 1, ..tiles("urgent", 8.0, 8.0, 1) },
        tiles("small", 10.0, 10.0, 1),
    ];
    let layout = built(on([one_sheet(20.0, 10.0)], pieces));
    assert_eq!(layout.unplaced().iter().map(|short| &*short.piece.name).collect::<Vec<_>>(), ["large"]);
}

#[test]
fn a_fill_places_as_many_as_fit() {
    let draft = on([Stock::rectangle("s", 105.0, 40.0)], [tiles("t", 10.0, 10.0, 1)]);
    assert_eq!(counts(&built(JobDraft { fill: true, ..draft })), [40]);
}

#[test]
fn locked_pieces_stay_and_others_go_round_them() {
    let held = Placement { piece: 0, pose: Pose::default(), offset: Vec2::new(10.0, 0.0), locked: true };
    let pieces = [tiles("t", 10.0, 10.0, 4)];
    for (draft, expected) in
        [(on([priced("s", 30.0, 1.0, None)], pieces.clone()), &[3, 1][..]), (on_roll(10.0, pieces), &[4])]
    {
        let layout = built(JobDraft { locked: vec![Sheet { stock: 0, placements: vec![held] }], ..draft });
        assert_eq!((&counts(&layout)[..], layout.sheets()[0].placements[0]), (expected, held));
    }
}

#[test]
fn pairs_get_both_hands() {
    let pair = Piece { quantity: 5, mirroring: Mirroring::Copies(2), ..irregular().pieces[0].clone() };
    let layout = built(on_roll(200.0, [pair]));
    assert_eq!(layout.sheets()[0].placements.iter().filter(|at| at.pose.mirrored).count(), 2);
}

/// 4,100 parts, which make three batches.
fn graded_tiles() -> Vec<Piece> {
    (0..4_100).map(|number| unturned(tiles(&number.to_string(), 10.0 + f64::from(number) / 410.0, 10.0, 1))).collect()
}

fn coarsely(draft: JobDraft) -> Layout {
    built_with(draft, &Options { cell: Some(2.5), ..cpu() }, &Stop::default(), &|_| ())
}

#[test]
fn very_many_parts_leave_every_size_all_along_the_roll() {
    let layout = coarsely(on_roll(100.0, graded_tiles()));
    assert!(layout.unplaced().is_empty() && layout.density() > 90.0, "{}", layout.density());
    let third = |at: &Placement| (3.0 * at.offset.x / length(&layout)) as usize;
    for sizes in [0..400, 3_700..4_100] {
        let mut thirds = [0; 3];
        layout.sheets()[0]
            .placements
            .iter()
            .filter(|at| sizes.contains(&at.piece))
            .for_each(|at| thirds[third(at)] += 1);
        assert!(thirds.iter().all(|&count| count > 50), "{thirds:?}");
    }
}

#[test]
fn small_parts_of_late_batches_still_find_early_sheets_when_the_stock_runs_out() {
    // Each slab takes a sheet, and leaves a strip for the tiles. The first batch has all the sheets.
    let mut pieces = graded_tiles();
    pieces.push(unturned(tiles("slab", 301.0, 301.0, 40)));
    let layout = coarsely(on([Stock { count: Some(40), ..Stock::rectangle("sheet", 600.0, 600.0) }], pieces));
    assert!(layout.unplaced().is_empty());
}
