use std::f64::consts::PI;

use super::*;
use crate::geometry::{Polygon, Rect, Ring, Segment, Spline, Vec2, bounds_of};
use crate::model::{Artwork, JobDraft, Material, Piece, Pose, Stock, Style};

fn drawn(strokes: Vec<(Role, Curve)>) -> Piece {
    let outline = strokes.iter().filter(|(role, _)| *role == Role::Outline);
    let shape = Polygon::new(Ring::new(outline.flat_map(|(_, curve)| curve.flattened(0.01))), []);
    let strokes = strokes.into_iter().map(|(role, curve)| Stroke::new(role, curve, Style::default())).collect();
    Piece { artwork: Artwork { strokes, texts: Vec::new() }, ..Piece::new("part", shape) }
}

fn path(points: &[(f64, f64)], closed: bool) -> Curve {
    Curve::polyline(&Vec::from_iter(points.iter().map(|&point| Point::from(point))), closed)
}

fn bounds(stroke: &Stroke) -> Rect {
    bounds_of(stroke.curve.flattened(1e-6))
}

#[test]
fn a_ring_stays_two_circles_and_marks_stay_put() {
    let (centre, line) = (Point::new(7.0, 9.0), path(&[(1., 9.), (3., 9.)], false));
    let circle = |radius| Curve::circle(centre, radius);
    let strokes = vec![(Role::Slit, line.clone()), (Role::Hole, circle(4.0).reversed()), (Role::Outline, circle(12.0))];
    let offset = offset::of(&drawn(strokes), 0.5, false);
    let radius =
        |stroke: &Stroke| if let [Segment::Arc(arc)] = stroke.curve.segments[..] { arc.radius() } else { None };
    assert_eq!(offset.strokes[0].curve, line);
    assert!(
        (radius(&offset.strokes[1]).unwrap() - 3.75).abs() + (radius(&offset.strokes[2]).unwrap() - 12.25).abs() < 1e-9
    );
    assert!(offset.narrows.is_empty() && offset.small_holes.is_empty());
}

#[test]
fn what_the_tool_cannot_cut_is_named() {
    let keyhole = [
        (0., 0.),
        (40., 0.),
        (40., 30.),
        (21., 30.),
        (21., 20.),
        (30., 20.),
        (30., 8.),
        (10., 8.),
        (10., 20.),
        (20., 20.),
        (20., 30.),
        (0., 30.),
    ];
    let piece =
        drawn(vec![(Role::Hole, Curve::circle(Point::new(4.0, 4.0), 0.9)), (Role::Outline, path(&keyhole, true))]);
    let slotted = drawn(vec![(
        Role::Outline,
        path(&[(0., 0.), (40., 0.), (40., 30.), (21., 30.), (21., 20.), (20., 20.), (20., 30.), (0., 30.)], true),
    )]);
    let (narrow, wide) = (offset::of(&piece, 0.8, false), offset::of(&piece, 2.0, false));
    let roles = |offset: &offset::Offset| Vec::from_iter(offset.strokes.iter().map(|stroke| stroke.role));
    assert_eq!(
        (roles(&narrow), narrow.narrows.len(), narrow.small_holes.len()),
        (vec![Role::Hole, Role::Outline], 0, 0)
    );
    assert_eq!((roles(&wide), wide.small_holes.len()), (vec![Role::Mark, Role::Outline, Role::Hole], 1));
    assert_eq!((wide.narrows.len(), offset::of(&slotted, 2.0, false).narrows.len()), (2, 1));
}

#[test]
fn a_spline_becomes_arcs_and_tabs_stay_open() {
    let wave = Segment::Spline(Spline::bezier(&[(0., 0.), (30., 50.), (60., 10.), (90., 0.)].map(Point::from)));
    let arch = offset::of(&drawn(vec![(Role::Outline, Curve { segments: vec![wave], closed: true })]), 1.0, false);
    assert!(arch.strokes[0].curve.segments.len() < 80 && (bounds(&arch.strokes[0]).y0 + 0.5).abs() < 1e-6);

    let halves = [[(21., 0.), (40., 0.), (40., 30.), (21., 30.)], [(19., 30.), (0., 30.), (0., 0.), (19., 0.)]];
    for reverse in [false, true] {
        let half = |points: &[(f64, f64); 4]| path(points, false);
        let strokes =
            halves.iter().map(half).map(|curve| (Role::Outline, if reverse { curve.reversed() } else { curve }));
        let tabbed = offset::of(&drawn(strokes.collect()), 1.0, false).strokes;
        let [right, left] = [&tabbed[0], &tabbed[1]].map(bounds);
        assert!([right.x0 - 21.0, right.x1 - 40.5, left.x0 + 0.5, left.y1 - 30.5].iter().all(|miss| miss.abs() < 1e-5));
    }
}

#[test]
fn a_member_in_a_hole_is_cut_first_and_must_be_a_kerf_from_it() {
    let circle = |role, radius| (role, Curve::circle(Point::ZERO, radius));
    let group = drawn(vec![circle(Role::Hole, 19.5), circle(Role::Outline, 20.0), circle(Role::Outline, 17.0)]);
    let draft = JobDraft { kerf: 2.0, ..JobDraft::new(vec![group.clone()], Material::Roll { width: 50.0 }) };
    let paths = Paths::of(&group, &Job::new(draft).unwrap());
    let widths = |strokes: &Vec<Stroke>| Vec::from_iter(strokes.iter().map(|stroke| bounds(stroke).width().round()));
    assert_eq!(
        (Vec::from_iter(paths.inner.iter().map(widths)), widths(&paths.outlines)),
        (vec![vec![36.0], vec![37.0]], vec![42.0])
    );
    assert!(paths.offset.bite.is_none() && offset::of(&group, 3.0, false).bite.is_some());
}

fn tiles(gap: f64, common_line: bool) -> Layout {
    let tile = Piece { quantity: 6, ..Piece::new("tile", Polygon::rectangle(Rect::new(0.0, 0.0, 80.0, 40.0))) };
    let sheet = Material::Stock(vec![Stock::rectangle("sheet", 300.0, 100.0)]);
    let job = Job::new(JobDraft { kerf: 1.0, common_line, ..JobDraft::new(vec![tile], sheet) }).unwrap();
    let at = |k: u32| {
        let offset = Vec2::new(0.5 + (80.0 + gap) * f64::from(k % 3), 0.5 + (40.0 + gap) * f64::from(k / 3));
        Placement { piece: 0, pose: Pose::default(), offset, locked: false }
    };
    Layout::new(job, vec![Sheet { stock: 0, placements: (0..6).map(at).collect() }]).unwrap()
}

#[test]
fn edges_one_kerf_apart_are_cut_once() {
    let work = Work::of;
    let (apart, shared) = (work(&tiles(1.0, false)), work(&tiles(1.0, true)));
    assert!((apart.length - 6.0 * (240.0 + PI)).abs() < 0.05 && apart.saved == 0.0);
    assert!((shared.length - (3.0 * 243.0 + 4.0 * 82.0)).abs() < 1e-6, "{shared:?}");
    assert!((shared.saved + shared.length - apart.length).abs() < 1e-6 && (apart.pierces, shared.pierces) == (6, 6));
    assert_eq!(work(&tiles(1.01, true)).saved, 0.0);
}

#[test]
fn a_cut_that_bites_a_neighbour_is_a_fault() {
    let words =
        |layout: Layout| crate::check::faults(&layout).iter().map(|fault| format!("{fault}\n")).collect::<String>();
    assert_eq!(words(tiles(1.0, true)), "");
    assert!(words(tiles(0.9, true)).contains("its cut"));
}
