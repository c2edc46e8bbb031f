//! Any curve as lines and circular arcs.

use std::f64::consts::PI;

use super::{Arc, Curve, Point, Segment, nearest_on_segment};

/// How far, in millimetres, the arcs may stray from an ellipse or a spline where they are tested.
const TOLERANCE: f64 = 5e-4;

const TESTS: u32 = 12;
const MOST_HALVINGS: u32 = 14;

/// Old controllers refuse a larger radius, in millimetres.
const FLATTEST_ARC: f64 = 1e5;

/// A corner, and the bulge of the stretch after it.
pub type Vertex = (Point, f64);

pub fn vertices(segments: &[Segment], closed: bool) -> Vec<Vertex> {
    let mut vertices = Vec::new();
    for segment in segments {
        match segment {
            Segment::Line(from, _) => vertices.push((*from, 0.0)),
            Segment::Arc(arc) => {
                // A bulge grows without bound towards a whole turn.
                let parts = if arc.sweep.abs() > PI + 1e-9 { 2 } else { 1 };
                let step = arc.sweep / f64::from(parts);
                for start in (0..parts).map(|part| arc.start + step * f64::from(part)) {
                    match arc.radius() {
                        Some(_) => {
                            vertices.push((arc.point_at(start), (step / 4.0).tan() * arc.u.cross(arc.v).signum()))
                        }
                        None => fit(&|t| arc.point_at(t), start, start + step, 0, &mut vertices),
                    }
                }
            }
            Segment::Spline(spline) => {
                for span in spline.breaks().windows(2) {
                    fit(&|t| spline.point_at(t), span[0], span[1], 0, &mut vertices);
                }
            }
        }
    }
    vertices.extend(segments.last().filter(|_| !closed).map(|last| (last.end(), 0.0)));
    vertices
}

pub fn curve(vertices: &[Vertex], closed: bool) -> Curve {
    let following = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let segment = |(&(from, bulge), &(to, _)): (&Vertex, &Vertex)| {
        if bulge.abs() * from.distance(to) < 1e-9 {
            return Segment::Line(from, to);
        }
        let sweep = 4.0 * bulge.atan();
        let centre = from.midpoint(to) + (to - from).turn_90() / (2.0 * (sweep / 2.0).tan());
        Segment::Arc(Arc::circular(centre, centre.distance(from), (from - centre).atan2(), sweep))
    };
    Curve { segments: vertices.iter().zip(following).map(segment).collect(), closed }
}

/// Takes the chord of a smooth stretch, or the arc through its middle, or else halves it.
fn fit(at: &dyn Fn(f64) -> Point, start: f64, end: f64, depth: u32, vertices: &mut Vec<Vertex>) {
    let halfway = (start + end) / 2.0;
    let (from, middle, to) = (at(start), at(halfway), at(end));
    let tests = || (1..TESTS).map(|k| at(start + (end - start) * f64::from(k) / f64::from(TESTS)));
    if depth == MOST_HALVINGS || tests().all(|point| point.distance(nearest_on_segment(point, from, to)) <= TOLERANCE) {
        return vertices.push((from, 0.0));
    }
    let (first, second, chord) = (middle - from, to - middle, to - from);
    let half_turn = first.cross(second).atan2(first.dot(second));
    let centre = from.midpoint(to) + chord.turn_90() / (2.0 * half_turn.tan());
    let radius = centre.distance(from);
    let is_on_arc =
        |point: Point| (centre.distance(point) - radius).abs() <= TOLERANCE && (point - from).dot(to - point) >= 0.0;
    if half_turn.abs() < PI / 4.0 && radius < FLATTEST_ARC && tests().all(is_on_arc) {
        return vertices.push((from, (half_turn / 2.0).tan()));
    }
    fit(at, start, halfway, depth + 1, vertices);
    fit(at, halfway, end, depth + 1, vertices);
}
