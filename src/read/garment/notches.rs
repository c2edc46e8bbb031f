//! Notches and drill holes, which garment files give as points.

use super::fold::Fold;
use super::pattern::{Pattern, StandardLayer};
use crate::geometry::{Curve, Point, Ring, Segment, Vec2, nearest_on_segment};
use crate::model::Style;
use crate::read::dxf::PointEntity;

/// Millimetres, for a file that gives none.
const USUAL_DEPTH: f64 = 4.0;
const USUAL_DRILL: f64 = 3.0;

/// Millimetres from the boundary: a notch within the first is on it, and one past the second is on no sew line.
const ON_THE_EDGE: f64 = 1.5;
const WIDEST_ALLOWANCE: f64 = 60.0;

pub fn drill_mark(point: &PointEntity) -> Curve {
    Curve::circle(point.at, if point.z == 0.0 { USUAL_DRILL } else { point.z.abs() } / 2.0)
}

fn nearest_on(outline: &Ring, point: Point) -> Point {
    let nearest = outline.edges().map(|(a, b)| nearest_on_segment(point, a, b));
    nearest.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(point)
}

pub fn is_on(outline: &Ring, point: Point) -> bool {
    nearest_on(outline, point).distance(point) <= ON_THE_EDGE
}

/// Whether a notch that is drawn as a line starts at the boundary. Any other is on the sew line,
/// where a cut would show in the garment.
pub fn reaches_the_edge(notch: &Curve, pattern: &Pattern, fold: Option<&Fold>) -> bool {
    let edges = pattern.curves_on(StandardLayer::Boundary).chain(pattern.curves_on(StandardLayer::Cutout));
    let edges: Vec<Vec<Point>> = edges.map(|drawn| drawn.curve.flattened(0.1)).collect();
    let corners = notch.segments.iter().flat_map(|segment| [segment.start(), segment.end()]);
    let mut corners = corners.flat_map(|corner| [corner, fold.map_or(corner, |fold| fold.reflection() * corner)]);
    corners.any(|corner| {
        let mut chords = edges.iter().flat_map(|points| points.windows(2));
        chords.any(|chord| nearest_on_segment(corner, chord[0], chord[1]).distance(corner) <= ON_THE_EDGE)
    })
}

/// A notch, and whether it is cut. One on the sew line is only marked if one of `on_the_edge`
/// repeats it. Otherwise it moves out to the edge, and stops short of the sew line.
pub fn notch(point: &PointEntity, outline: &Ring, on_the_edge: &[Point]) -> (Curve, bool) {
    let depth = if point.z == 0.0 { USUAL_DEPTH } else { point.z.abs() };
    if is_on(outline, point.at) {
        return (cut_in(point, depth, outline), true);
    }
    let foot = nearest_on(outline, point.at);
    let allowance = foot.distance(point.at);
    if allowance > WIDEST_ALLOWANCE || on_the_edge.iter().any(|other| other.distance(foot) <= allowance) {
        return (Curve::polyline(&[point.at, point.at.lerp(foot, (depth / allowance).min(1.0))], false), false);
    }
    (cut_in(&PointEntity { at: foot, ..*point }, depth.min(0.75 * allowance), outline), true)
}

/// A slit into the piece or, if the notch has a width, a V. `outline` runs anticlockwise.
fn cut_in(point: &PointEntity, depth: f64, outline: &Ring) -> Curve {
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
    if point.thickness == 0.0 {
        return Curve::polyline(&[point.at, tip], false);
    }
    let on_outline = |near: Point| nearest_on(outline, near);
    let half_mouth = along * (point.thickness / 2.0);
    Curve::polyline(&[on_outline(point.at - half_mouth), tip, on_outline(point.at + half_mouth)], false)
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
