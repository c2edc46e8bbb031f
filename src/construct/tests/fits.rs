//! Pieces that only just fit.

use super::*;
use crate::geometry::rotation;

#[test]
fn tiles_fill_a_board_exactly() {
    let sizes =
        [(10.0, 10.0, 2, 1), (30.0, 20.0, 3, 2), (33.3, 47.1, 7, 5), (609.6, 304.8, 4, 4), (100.0 / 3.0, 7.0, 9, 9)];
    for (length, width, along, across) in sizes {
        for (spacing, margin) in [(0.0, 0.0), (3.0, 7.5), (0.2, 0.0)] {
            let side = |tile: f64, count: u32| f64::from(count) * (tile + spacing) - spacing + 2.0 * margin;
            let draft =
                on([one_sheet(side(length, along), side(width, across))], [tiles("t", length, width, along * across)]);
            let layout = built(JobDraft { spacing, margin, ..draft });
            assert_eq!(counts(&layout), [(along * across) as usize], "{length} x {width}, {spacing} apart");
        }
    }
}

#[test]
fn tiles_drawn_askew_and_far_from_the_origin_fill_a_far_board() {
    let far = Affine::translate((7_654_321.123, -3_000_000.7));
    let board = Stock { outline: one_sheet(90.0, 40.0).outline.transformed(far), ..one_sheet(1.0, 1.0) };
    for turn in [0.0, 17.0] {
        let mut tile = tiles("t", 30.0, 20.0, 6);
        tile.shape = tile.shape.transformed(far * rotation(turn));
        assert_eq!(counts(&built(on([board.clone()], [tile]))), [6], "{turn}");
    }
}

#[test]
fn a_piece_as_wide_as_the_roll_fits_at_any_cell() {
    for cell in [None, Some(1.0), Some(7.0), Some(5000.0)] {
        let draft = on_roll(1371.6, [unturned(tiles("wide", 500.0, 1371.6, 2))]);
        let layout = built_with(draft, &Options { cell, ..cpu() }, &Stop::default(), &|_| ());
        assert_eq!(counts(&layout), [2], "{cell:?}");
        assert!(cell.is_some() || (length(&layout) - 1000.0).abs() < 1e-9);
    }
}

#[test]
fn a_rod_finds_the_one_diagonal_that_holds_it() {
    assert_eq!(counts(&built(on([one_sheet(100.0, 47.0)], [tiles("rod", 108.0, 2.0, 1)]))), [1]);
}

#[test]
fn a_piece_that_needs_a_finer_grid_gets_one() {
    let disc = |radius: f64| {
        Ring::new((0..90).map(|k| rotation(f64::from(k) * 4.0) * crate::geometry::Point::new(radius, 0.0)))
    };
    let hide = Stock { outline: disc(100.0), ..one_sheet(1.0, 1.0) };
    let pieces = [
        unturned(Piece::new("disc", Polygon::new(disc(99.5), []))),
        Piece { priority: -1, ..tiles("t", 50.0, 50.0, 1) },
    ];
    let layout = built(on([hide], pieces));
    assert_eq!(layout.sheets()[0].placements[0].piece, 0);
}

#[test]
fn washers_lie_beside_panels() {
    let washer =
        Polygon::new(Ring::rectangle(Rect::new(0.0, 0.0, 2.0, 2.0)), [Ring::rectangle(Rect::new(0.5, 0.5, 1.5, 1.5))]);
    let pieces = [
        unturned(tiles("panel", 2000.0, 1000.0, 1)),
        Piece { quantity: 400, ..unturned(Piece::new("washer", washer)) },
    ];
    assert_eq!(counts(&built(on([one_sheet(2002.0, 1000.0)], pieces))), [401]);
}

#[test]
fn a_piece_that_is_left_out_is_given_its_reason() {
    let flawed = Stock { holes: vec![Ring::rectangle(Rect::new(45.0, 45.0, 55.0, 55.0))], ..one_sheet(100.0, 100.0) };
    let cases = [
        (on_roll(50.0, [tiles("t", 80.0, 60.0, 1)]), "too wide: at least 60 mm"),
        (on([one_sheet(50.0, 50.0)], [tiles("t", 80.0, 60.0, 1)]), "too large"),
        (JobDraft { margin: 30.0, ..on([one_sheet(50.0, 50.0)], [tiles("t", 1.0, 1.0, 1)]) }, "inside its margins"),
        (on([flawed], [tiles("t", 80.0, 60.0, 1)]), "holes"),
        (on([one_sheet(100.0, 100.0)], [tiles("t", 80.0, 60.0, 2)]), "no room left"),
        (on([Stock { count: Some(0), ..one_sheet(9.0, 9.0) }], [tiles("t", 1.0, 1.0, 1)]), "no stock on hand"),
    ];
    for (draft, expected) in cases {
        let layout = built(draft);
        let reason = why_unplaced(&Problem::new(layout.job()), layout.unplaced()[0]);
        assert!(layout.unplaced()[0].count == 1 && reason.contains(expected), "{reason}");
    }
}
