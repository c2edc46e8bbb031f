//! The curves that DXF entities stand for, in their own coordinates.

use std::f64::consts::TAU;

use super::groups::Record;
use crate::geometry::{Arc, Curve, Point, Segment, Spline, Vec2, bounds_of};
use crate::{Result, limits};

/// A polyline's vertex, and the bulge of the stretch that leaves it.
pub type Vertex = (Point, f64);

pub fn single(segment: Segment) -> Curve {
    let closed = matches!(segment, Segment::Arc(arc) if arc.sweep.abs() >= TAU - 1e-9);
    Curve { segments: vec![segment], closed }
}

/// The anticlockwise turn from one angle to another: a whole turn if they are the same.
pub fn sweep(start: f64, end: f64) -> f64 {
    let sweep = (end - start).rem_euclid(TAU);
    // A whole turn may be rounded up. A small arc across zero has its end below its start.
    if sweep < 1e-9 || (sweep < 1e-4 && end - start > 1.0) { TAU } else { sweep }
}

pub fn arc(record: &Record) -> Result<Curve> {
    let (start, end) = (record.number_or(50, 0.0)?.to_radians(), record.number_or(51, 360.0)?.to_radians());
    // Unlike an ellipse, an arc from an angle to the very same one is a dot.
    let sweep = if start == end { 0.0 } else { sweep(start, end) };
    Ok(single(Segment::Arc(Arc::circular(record.point(10)?, record.number_or(40, 0.0)?.abs(), start, sweep))))
}

/// `hand` is -1 if the ellipse is seen from behind.
pub fn ellipse(record: &Record, hand: f64) -> Result<Curve> {
    let (centre, u) = (record.point(10)?, record.point(11)?.to_vec2());
    let (start, end) = (record.number_or(41, 0.0)?, record.number_or(42, TAU)?);
    let v = u.turn_90() * record.number_or(40, 1.0)? * hand;
    Ok(single(Segment::Arc(Arc { centre, u, v, start, sweep: sweep(start, end) })))
}

pub fn lightweight_polyline(record: &Record) -> Result<Curve> {
    let mut vertices: Vec<Vertex> = record.points(10)?.into_iter().map(|point| (point, 0.0)).collect();
    limits::PIECE_VERTICES.check(vertices.len() as u64).map_err(|error| record.locate(error))?;
    let mut passed = 0;
    for group in &record.groups {
        match group.code {
            10 => passed += 1,
            42 if passed > 0 => vertices[passed - 1].1 = group.number()?,
            _ => {}
        }
    }
    Ok(polyline(&vertices, record.integer(70)? & 1 == 1))
}

pub fn polyline(vertices: &[Vertex], closed: bool) -> Curve {
    let following = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let stretches = vertices.iter().zip(following).filter(|(from, to)| from.0 != to.0);
    Curve { segments: stretches.map(|(&(from, bulge), &(to, _))| bulged(from, to, bulge)).collect(), closed }
}

/// The bulge is the tangent of a quarter of the arc's turn.
fn bulged(from: Point, to: Point, bulge: f64) -> Segment {
    if bulge.abs() < 1e-6 {
        return Segment::Line(from, to);
    }
    let centre = from.midpoint(to) + (to - from).turn_90() * ((1.0 - bulge * bulge) / (4.0 * bulge));
    Segment::Arc(Arc::circular(centre, from.distance(centre), (from - centre).atan2(), 4.0 * bulge.atan()))
}

pub fn spline(record: &Record) -> Result<Curve> {
    let closed = record.integer(70)? & 1 == 1;
    let (controls, fit) = (record.points(10)?, record.points(11)?);
    limits::PIECE_VERTICES.check(controls.len().max(fit.len()) as u64).map_err(|error| record.locate(error))?;
    let spline = if controls.is_empty() {
        let tangent = |code| record.point(code).map(|point| Some(point.to_vec2()).filter(|v| v.hypot() > 0.0));
        through(fit, [tangent(12)?, tangent(13)?], closed)
    } else {
        let degree = record.number_or(71, 3.0)? as usize;
        limits::SPLINE_DEGREE.check(degree as u64).map_err(|error| record.locate(error))?;
        let spline = nurbs(degree, record.numbers(40)?, controls, record.numbers(41)?);
        Some(if closed && !is_loop(&spline) { periodic(spline) } else { spline })
    };
    match spline {
        None => Ok(Curve { segments: Vec::new(), closed: false }),
        Some(spline) if spline.is_well_formed() => Ok(Curve { segments: vec![Segment::Spline(spline)], closed }),
        Some(_) => Err(record.fault("has knots, weights or a degree that do not suit its control points")),
    }
}

fn is_loop(spline: &Spline) -> bool {
    let size = bounds_of(spline.controls.iter().copied()).size().max_side();
    let gap = |(start, end)| spline.point_at(start).distance(spline.point_at(end));
    spline.is_well_formed() && gap(spline.domain()) <= 1e-3 * size
}

/// The loop round the control points. LibreCAD draws that, but saves the knots of an open curve.
fn periodic(spline: Spline) -> Spline {
    let (degree, given) = (spline.degree, spline.controls.len());
    if degree > given || spline.weights.len() != given {
        return spline;
    }
    let is_wrapped = given > degree + 1 && spline.controls[..degree] == spline.controls[given - degree..];
    let count = if is_wrapped { given - degree } else { given };
    let round = || (0..count + degree).map(|k| k % count);
    Spline {
        degree,
        knots: (0..=count + 2 * degree).map(|k| k as f64).collect(),
        controls: round().map(|k| spline.controls[k]).collect(),
        weights: round().map(|k| spline.weights[k]).collect(),
    }
}

/// A spline, with even knots and equal weights where the file gives none.
pub fn nurbs(degree: usize, mut knots: Vec<f64>, controls: Vec<Point>, mut weights: Vec<f64>) -> Spline {
    let count = controls.len();
    if knots.is_empty() && degree < count {
        knots = (0..=count + degree).map(|k| k.clamp(degree, count) as f64).collect();
    }
    // Rounding in the file can leave a repeated knot a hair below the one before.
    for k in 1..knots.len() {
        if (knots[k] - knots[k - 1]).abs() < 1e-10 * knots[k].abs() {
            knots[k] = knots[k - 1];
        }
    }
    if weights.is_empty() {
        weights = vec![1.0; count];
    }
    Spline { degree, knots, controls, weights }
}

/// The cubic that CAD programs draw through fit points: spaced by chord length, smooth to the
/// second derivative, and straight at an end that has no tangent.
fn through(mut points: Vec<Point>, tangents: [Option<Vec2>; 2], closed: bool) -> Option<Spline> {
    /// An end's pull falls to a quarter at each point, so this many more make a loop seamless.
    const WRAP: usize = 24;
    points.dedup();
    if closed && points.first() == points.last() {
        points.pop();
    }
    let count = Some(points.len()).filter(|&count| count >= 2)?;
    let (skipped, spans) = if closed { (WRAP, count) } else { (0, count - 1) };
    let points: Vec<Point> = (0..=spans + 2 * skipped).map(|k| points[(k + count * WRAP - skipped) % count]).collect();
    let slopes = slopes(&points, tangents);
    let (mut controls, mut knots) = (vec![points[skipped]], vec![0.0; 4]);
    for k in skipped..skipped + spans {
        let chord = points[k].distance(points[k + 1]);
        controls.extend([
            points[k] + slopes[k] * (chord / 3.0),
            points[k + 1] - slopes[k + 1] * (chord / 3.0),
            points[k + 1],
        ]);
        knots.extend([knots[knots.len() - 1] + chord; 3]);
    }
    knots.extend(knots.last().copied());
    Some(nurbs(3, knots, controls, Vec::new()))
}

/// The derivative at each point, from the tridiagonal system of the cubic spline.
fn slopes(points: &[Point], tangents: [Option<Vec2>; 2]) -> Vec<Vec2> {
    let last = points.len() - 1;
    let span = |k: usize| (points[k].distance(points[k + 1]), (points[k + 1] - points[k]).normalize());
    let equation = |k: usize| match (k, tangents) {
        (0, [Some(tangent), _]) => (0.0, 1.0, 0.0, tangent.normalize()),
        (0, _) => (0.0, 2.0, 1.0, span(0).1 * 3.0),
        (_, [_, Some(tangent)]) if k == last => (0.0, 1.0, 0.0, tangent.normalize()),
        _ if k == last => (1.0, 2.0, 0.0, span(k - 1).1 * 3.0),
        _ => {
            let ((before, arriving), (after, leaving)) = (span(k - 1), span(k));
            (after, 2.0 * (before + after), before, (arriving * after + leaving * before) * 3.0)
        }
    };
    let (mut uppers, mut slopes) = (vec![0.0; last + 1], vec![Vec2::ZERO; last + 1]);
    for k in 0..=last {
        let ((lower, diagonal, upper, right), previous) = (equation(k), k.saturating_sub(1));
        let pivot = diagonal - lower * uppers[previous];
        (uppers[k], slopes[k]) = (upper / pivot, (right - slopes[previous] * lower) / pivot);
    }
    for k in (0..last).rev() {
        slopes[k] = slopes[k] - slopes[k + 1] * uppers[k];
    }
    slopes
}
