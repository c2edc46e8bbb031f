//! Notches and drill holes, which patterns give as points, symbols or lines.

use std::collections::HashSet;
use std::f64::consts::PI;

use super::pattern::{Pattern, StandardLayer, number};
use crate::geometry::{Arc, BoxIndex, Curve, Point, Ring, Segment, Vec2, nearest_on_segment};
use crate::model::{Feature, Notch, Piece, Role, Stroke, Style};
use crate::read::contours::Rim;
use crate::read::dxf::PointEntity;
use crate::read::meaning::{self, ON_THE_EDGE, Use};

/// Millimetres, for a file that gives none.
const USUAL_DEPTH: f64 = 4.0;
const USUAL_WIDTH: f64 = 3.0;
const USUAL_DRILL: f64 = 3.0;

/// Millimetres from the boundary: a notch past the first is on no sew line, and a symbol past the second marks something else.
const WIDEST_ALLOWANCE: f64 = 60.0;
const WIDEST_FOR_SYMBOLS: f64 = 26.0;

pub fn drill_mark(point: &PointEntity) -> Curve {
    Curve::circle(point.at, if point.z == 0.0 { USUAL_DRILL } else { point.z.abs() } / 2.0)
}

fn nearest_on(outline: &Ring, point: Point) -> Point {
    let nearest = outline.edges().map(|(a, b)| nearest_on_segment(point, a, b));
    nearest.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(point)
}

fn is_on(outline: &Ring, point: Point) -> bool {
    nearest_on(outline, point).distance(point) <= ON_THE_EDGE
}

/// Draws the notches that points stand for, on a piece that is opened already.
pub fn add(piece: &mut Piece, points: &[(PointEntity, Style)], selectors: &meaning::Options) {
    let outline = piece.shape.outline().clone();
    let on_the_edge: Vec<Point> = points.iter().map(|(point, _)| point.at).filter(|&at| is_on(&outline, at)).collect();
    for (point, style) in distinct(points.iter().cloned()) {
        let kind = match number(&style) {
            Some(80) => Notch::T,
            Some(81) => Notch::Castle,
            Some(82) => Notch::Check,
            Some(83) => Notch::U,
            _ if point.thickness == 0.0 => Notch::Slit,
            _ => Notch::V,
        };
        let is_on_a_fold = piece.tailoring.folds.iter().any(|fold| fold.holds(point.at));
        let point = PointEntity { degrees: point.degrees.filter(|_| !is_on_a_fold), ..point };
        let mut stroke = Stroke { style, ..notch(&point, kind, &outline, &on_the_edge) };
        match selectors.use_of(&stroke.style, &[]) {
            Some(Use::Ignore) => continue,
            Some(Use::Mark) => stroke.role = Role::Mark,
            _ => {}
        }
        add_with_images(piece, stroke, point.at);
    }
}

/// Clips the seam allowance beside each symbol. Where there is none, a cut would show in the garment.
pub fn add_for_symbols(piece: &mut Piece, symbols: &[Point]) -> bool {
    // The shape also holds the symbols that reach past the cut.
    let cut = piece.artwork.strokes.iter().find(|stroke| stroke.role == Role::Outline).filter(|_| !symbols.is_empty());
    let Some(Stroke { curve, style, .. }) = cut.cloned() else { return false };
    let outline = Ring::new(curve.flattened(0.01)).wound(true);
    let point = |&at: &Point| (PointEntity { at, z: 0.0, thickness: 0.0, degrees: None }, style.without_fill());
    for (point, style) in distinct(symbols.iter().map(point)) {
        let allowance = nearest_on(&outline, point.at).distance(point.at);
        if allowance <= WIDEST_FOR_SYMBOLS {
            let role = if allowance > 2.0 * ON_THE_EDGE { Role::Slit } else { Role::Mark };
            let style = Style { dashes: None, ..style };
            add_with_images(piece, Stroke { role, style, ..notch(&point, Notch::Slit, &outline, &[]) }, point.at);
        }
    }
    true
}

/// Where two polylines of the boundary meet, both may carry the notch.
fn distinct(points: impl Iterator<Item = (PointEntity, Style)>) -> impl Iterator<Item = (PointEntity, Style)> {
    let mut places = HashSet::new();
    points.filter(move |(point, _)| places.insert([point.at.x, point.at.y].map(|mm| (mm * 100.0).round() as i64)))
}

fn add_with_images(piece: &mut Piece, stroke: Stroke, at: Point) {
    let mut strokes = vec![stroke];
    for fold in piece.tailoring.folds.iter().filter(|fold| !fold.holds(at)) {
        let image = |stroke: &Stroke| Stroke { curve: stroke.curve.transformed(fold.reflection()), ..stroke.clone() };
        strokes.extend(strokes.iter().map(image).collect::<Vec<_>>());
    }
    piece.artwork.strokes.extend(strokes);
}

/// Gives the notches that were drawn as lines their kinds, and cuts none that opening left in the middle.
pub fn settle(piece: &mut Piece) {
    let strokes = &mut piece.artwork.strokes;
    let is_plain = |stroke: &Stroke| stroke.feature == Some(Feature::Notch(Notch::Slit));
    join_tees(strokes);
    for stroke in strokes.iter_mut().filter(|stroke| is_plain(stroke)) {
        let kind = match stroke.curve.flattened(0.1).len() {
            ..=2 => Notch::Slit,
            3 => Notch::V,
            4 => Notch::Castle,
            _ => Notch::U,
        };
        stroke.feature = Some(Feature::Notch(kind));
    }
    let is_notch = |stroke: &Stroke| matches!(stroke.feature, Some(Feature::Notch(_)));
    let rims: Vec<Rim> = piece.shape.rings().filter(|_| strokes.iter().any(is_notch)).cloned().map(Rim::new).collect();
    let gap = |point: Point| rims.iter().filter_map(|rim| rim.distance_within(point, ON_THE_EDGE)).reduce(f64::min);
    for stroke in strokes.iter_mut().filter(|stroke| is_notch(stroke)) {
        let corners = stroke.curve.flattened(0.1);
        let is_on_a_fold = piece.tailoring.folds.iter().any(|fold| corners.iter().any(|&corner| fold.holds(corner)));
        if is_on_a_fold && corners.iter().all(|&corner| gap(corner).is_none()) {
            stroke.role = Role::Mark;
        }
        if matches!(corners[..], [tip, foot] if gap(tip).is_none() && gap(foot).is_some()) {
            stroke.curve = stroke.curve.reversed();
        }
    }
    strokes.sort_by_key(|stroke| stroke.role);
}

/// A T is often drawn as a stem and a bar.
fn join_tees(strokes: &mut Vec<Stroke>) {
    let line = |stroke: &Stroke| match stroke.curve.segments[..] {
        [Segment::Line(from, to)] if matches!(stroke.feature, Some(Feature::Notch(_))) => Some((from, to)),
        _ => None,
    };
    let lines: Vec<_> =
        strokes.iter().enumerate().filter_map(|(number, stroke)| Some((number, line(stroke)?))).collect();
    let middles = BoxIndex::of_points(lines.iter().map(|(_, (from, to))| from.midpoint(*to)));
    let mut bars = HashSet::new();
    for &(stem, (from, to)) in &lines {
        let bar_at = |(foot, tip): (Point, Point)| {
            Some((foot, tip, lines[middles.near(tip, 0.1).find(|&near| lines[near].0 != stem)?]))
        };
        if let Some((foot, tip, (bar, (left, right)))) = [(from, to), (to, from)].into_iter().find_map(bar_at)
            && !bars.contains(&stem)
            && bars.insert(bar)
        {
            strokes[stem].curve = Curve::polyline(&[foot, tip, left, right], false);
            strokes[stem].feature = Some(Feature::Notch(Notch::T));
        }
    }
    let mut numbers = 0..;
    strokes.retain(|_| numbers.next().is_some_and(|number| !bars.contains(&number)));
}

/// One on the sew line is only marked if one of `on_the_edge` repeats it. Otherwise it moves out to
/// the edge, and stops short of the sew line.
fn notch(point: &PointEntity, kind: Notch, outline: &Ring, on_the_edge: &[Point]) -> Stroke {
    let stroke = |role, kind, curve| Stroke {
        feature: Some(Feature::Notch(kind)),
        ..Stroke::new(role, curve, Style::default())
    };
    let depth = if point.z == 0.0 { USUAL_DEPTH } else { point.z.abs() };
    if is_on(outline, point.at) {
        return stroke(Role::Slit, kind, cut_in(point, kind, depth, outline));
    }
    let foot = nearest_on(outline, point.at);
    let allowance = foot.distance(point.at);
    if allowance > WIDEST_ALLOWANCE || on_the_edge.iter().any(|other| other.distance(foot) <= allowance) {
        let tip = point.at.lerp(foot, (depth / allowance).min(1.0));
        return stroke(Role::Mark, Notch::Slit, Curve::polyline(&[point.at, tip], false));
    }
    stroke(Role::Slit, kind, cut_in(&PointEntity { at: foot, ..*point }, kind, depth.min(0.75 * allowance), outline))
}

/// A notch in its true shape. `outline` runs anticlockwise.
fn cut_in(point: &PointEntity, kind: Notch, depth: f64, outline: &Ring) -> Curve {
    let gap = |&(a, b): &(Point, Point)| point.at.distance(nearest_on_segment(point.at, a, b));
    let least = outline.edges().map(|edge| gap(&edge)).fold(f64::MAX, f64::min);
    // At a corner both edges are nearest, and the notch halves the angle.
    let along: Vec2 = outline.edges().filter(|edge| gap(edge) <= least + 1e-6).map(|(a, b)| (b - a).normalize()).sum();
    let along = Vec2::from_angle(along.atan2());
    // Programs disagree on whether the angle points in or out.
    let stated =
        point.degrees.map(|degrees| Vec2::from_angle(degrees.to_radians())).filter(|way| along.cross(*way).abs() > 0.2);
    let inward = stated.map_or(along.turn_90(), |way| way * along.cross(way).signum());
    let tip = point.at + inward * depth;
    let radius = if point.thickness == 0.0 { USUAL_WIDTH } else { point.thickness.abs() } / 2.0;
    let half = along * radius;
    let [first, last] = [point.at - half, point.at + half].map(|near| nearest_on(outline, near));
    let through = |points: &[Point]| Curve::polyline(points, false);
    match kind {
        Notch::Slit => through(&[point.at, tip]),
        Notch::V => through(&[first, tip, last]),
        Notch::T => through(&[point.at, tip, tip - half, tip + half]),
        Notch::Castle => through(&[first, tip - half, tip + half, last]),
        Notch::Check => through(&[first, tip - half, last]),
        Notch::U => {
            let bow = inward * radius.min(0.9 * depth);
            let bend = Segment::Arc(Arc { centre: tip - bow, u: -half, v: bow, start: 0.0, sweep: PI });
            let [down, up] = [Segment::Line(first, bend.start()), Segment::Line(bend.end(), last)];
            Curve { segments: vec![down, bend, up], closed: false }
        }
    }
}

/// The notches of a size, and how many of the sample's it could not be given.
///
/// AccuMark writes notches in the sample size only. Each is a vertex of the boundary, so it can be
/// found again in a size whose boundary has the same make-up.
pub fn of_size(pattern: &Pattern, sample: &Pattern) -> (Vec<(PointEntity, Style)>, usize) {
    let own = |pattern: &Pattern| -> Vec<(PointEntity, Style)> {
        pattern
            .content
            .point_entities
            .iter()
            .filter(|(_, style)| StandardLayer::of(style) == StandardLayer::Notch)
            .cloned()
            .collect()
    };
    if !own(pattern).is_empty() || pattern.curves_on(StandardLayer::Notch).next().is_some() {
        return (own(pattern), 0);
    }
    let (from, to) = (boundary_vertices(sample), boundary_vertices(pattern));
    let graded = |at: Point| {
        from.iter().zip(&to).filter(|_| from.len() == to.len()).find_map(|(from, to)| {
            match from.iter().position(|vertex| vertex.distance(at) < 0.05)? {
                place if place == 0 || from.len() == to.len() => to.get(place),
                place if place + 1 == from.len() => to.last(),
                _ => None,
            }
        })
    };
    let wanted = own(sample);
    let moved: Vec<_> = wanted
        .iter()
        .filter_map(|(point, style)| Some((PointEntity { at: *graded(point.at)?, ..*point }, style.clone())))
        .collect();
    let lost = wanted.len() - moved.len();
    (moved, lost)
}

fn boundary_vertices(pattern: &Pattern) -> Vec<Vec<Point>> {
    let vertices =
        |segments: &[Segment]| segments.iter().map(Segment::start).chain(segments.last().map(Segment::end)).collect();
    pattern.curves_on(StandardLayer::Boundary).map(|drawn| vertices(&drawn.curve.segments)).collect()
}
