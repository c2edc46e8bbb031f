use super::*;
use crate::geometry::{Curve, Point, Polygon, Rect, Ring, Vec2};
use crate::model::{Fold, Mirroring, Role, Spread, Stroke, Style};

/// Half of a yoke, with half a round neck hole on its fold and a line that runs across the fold.
fn opened_yoke(fold_along: Vec2) -> Piece {
    let mut piece =
        Piece::new("yoke", Polygon::new(Ring::new([(0.0, 0.0), (200.0, 0.0), (150.0, 80.0), (0.0, 60.0)]), []));
    piece.artwork = piece.full_artwork().into_owned();
    let mut whole = piece.opened(Fold { through: Point::ZERO, along: Vec2::new(1.0, 0.0) }).unwrap();
    whole.artwork.strokes.push(Stroke::new(Role::Mark, Curve::circle(Point::new(90.0, 0.0), 20.0), Style::default()));
    whole.transformed(crate::geometry::Affine::rotate(fold_along.atan2()))
}

fn on(spread: Spread, piece: Piece) -> (Piece, Vec<String>) {
    let (mut pieces, warnings) =
        laid(vec![piece], Brief { cloth: Cloth { spread, ..Cloth::default() }, ..Brief::default() });
    (pieces.remove(0), warnings)
}

#[test]
fn a_half_keeps_the_drawn_side_of_every_line() {
    for along in [Vec2::new(1.0, 0.0), Vec2::new(-1.0, 0.0), Vec2::from_angle(0.004)] {
        let whole = opened_yoke(along);
        let (half, _) = on(Spread::Folded, whole.clone());
        assert!((half.shape.area() / whole.shape.area() - 0.5).abs() < 1e-9 && half.tailoring.fold_edge == Some(0.0));
        for stroke in &half.artwork.strokes {
            let points = stroke.curve.flattened(0.01);
            assert!(points.iter().all(|point| point.y * along.x >= -1e-9), "{stroke:?}");
            assert!(!stroke.curve.closed && points[0].y.abs() < 1e-9 && points[points.len() - 1].y.abs() < 1e-9);
        }
        assert_eq!(half.artwork.strokes.len(), 2);
    }
}

#[test]
fn a_fold_across_the_grain_is_cut_whole() {
    let (piece, warnings) = on(Spread::Tubular, Piece { quantity: 3, ..opened_yoke(Vec2::new(0.0, 1.0)) });
    assert_eq!((piece.tailoring.fold_edge, piece.quantity, piece.tailoring.spare), (None, 2, 1));
    assert!(warnings[0].contains("cut whole"));
}

#[test]
fn undoing_a_fold_gives_a_closed_half_where_it_was_drawn() {
    let along = Vec2::from_angle(1.0);
    let half = as_drawn(&opened_yoke(along)).unwrap();
    let outline = &half.artwork.strokes.iter().find(|stroke| stroke.role == Role::Outline).unwrap().curve;
    assert!(outline.closed && (Ring::new(outline.flattened(0.01)).area() - 12_500.0).abs() < 1e-6);
    assert!(
        (half.shape.area() - 12_500.0).abs() < 1e-6 && half.shape.contains((along * 50.0 + along.turn_90()).to_point())
    );
}

#[test]
fn copies_are_dealt_to_garments_with_none_lost() {
    let piece = |size: &str, garments, quantity, mirroring| {
        let mut piece =
            Piece { quantity, mirroring, ..Piece::new(size, Polygon::rectangle(Rect::new(0.0, 0.0, 9.0, 9.0))) };
        (piece.tailoring.size, piece.tailoring.garments) = (Some(size.into()), Some(garments));
        piece
    };
    let pieces = vec![
        piece("S", 2, 4, Mirroring::Copies(2)),
        piece("M", 26, 27, Mirroring::Never),
        piece("S", 2, 2, Mirroring::Never),
    ];
    let (dealt, _) = laid(pieces, Brief { in_bundles: true, ..Brief::default() });
    let summary: Vec<_> = dealt.iter().map(|piece| (piece.id.as_str(), piece.wanted())).collect();
    assert_eq!(summary[..4], [("S A", [1, 1]), ("S B", [1, 1]), ("M C", [2, 0]), ("M D", [1, 0])]);
    assert_eq!(summary[27..], [("M AB", [1, 0]), ("S A", [1, 0]), ("S B", [1, 0])]);
}
