//! Curves as straight moves, for the formats that have nothing else.

use crate::geometry::{Curve, Point, Rect, nearest_on_segment};
use crate::model::Dashes;

/// A pattern that would break one line into more is drawn larger.
const MOST_DASHES: f64 = 100_000.0;

/// In millimetres. No plotter shows a finer pattern.
const FINEST_PATTERN: f64 = 0.025;

/// What the tool runs along without lifting. A dot is a single point.
pub fn runs(curve: &Curve, dashes: Option<&Dashes>, tolerance: f64) -> Vec<Vec<Point>> {
    let points = curve.as_dot().map_or_else(|| curve.flattened(tolerance), |dot| vec![dot]);
    match dashes {
        Some(dashes) => dashed(&points, &dashes.lengths),
        None => vec![points],
    }
}

/// The parts of a polyline that a pattern of dashes and gaps leaves. Cutters do not know `LT`.
fn dashed(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let period: f64 = pattern.iter().sum();
    if points.is_empty() || !period.is_finite() || period < FINEST_PATTERN || pattern.iter().any(|&part| part < 0.0) {
        return vec![points.to_vec()];
    }
    let length: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let scale = (length / period * pattern.len() as f64 / (2.0 * MOST_DASHES)).max(1.0);
    let (mut dashes, mut part, mut left) = (vec![vec![points[0]]], 0_usize, pattern[0] * scale);
    let mut reach = |point: Point, part: usize, begins: bool| match dashes.last_mut() {
        Some(dash) if part.is_multiple_of(2) => dash.push(point),
        _ => dashes.extend(begins.then(|| vec![point])),
    };
    for ends in points.windows(2) {
        let (span, mut done) = (ends[0].distance(ends[1]), 0.0);
        while done + left < span {
            done += left;
            reach(ends[0].lerp(ends[1], done / span), part, true);
            part += 1;
            left = pattern[part % pattern.len()] * scale;
        }
        left -= span - done;
        reach(ends[1], part, false);
    }
    dashes
}

/// A machine's whole units, counted from the material's lower left corner.
#[derive(Clone, Copy)]
pub struct Steps {
    pub origin: Point,
    pub per_millimetre: f64,
}

impl Steps {
    pub fn over(bounds: Rect, per_millimetre: f64) -> Self {
        Self { origin: bounds.origin(), per_millimetre }
    }

    /// Only a mark can stick out beyond the material, and there it runs along the edge.
    pub fn to(self, point: Point) -> [u64; 2] {
        let from_corner = (point - self.origin) * self.per_millimetre;
        [from_corner.x, from_corner.y].map(|units| units.round().max(0.0) as u64)
    }
}

/// The place on a polyline that is nearest to some point.
#[derive(Clone, Copy)]
pub struct Foot {
    /// The index of the vertex before it.
    pub chord: usize,
    pub at: Point,
    /// From that vertex.
    pub along: f64,
    /// From the point.
    pub gap: f64,
}

impl Foot {
    pub fn of(point: Point, on: &[Point]) -> Option<Self> {
        let foot = |(chord, ends): (usize, &[Point])| {
            let at = nearest_on_segment(point, ends[0], ends[1]);
            Self { chord, at, along: at.distance(ends[0]), gap: at.distance(point) }
        };
        on.windows(2).enumerate().map(foot).min_by(|a, b| a.gap.total_cmp(&b.gap))
    }
}

/// A polyline's vertices with these feet among them, in order, each foot with what it carries.
pub fn with_feet<T>(points: &[Point], mut feet: Vec<(Foot, T)>) -> Vec<(Point, Option<T>)> {
    feet.sort_by(|(a, _), (b, _)| a.chord.cmp(&b.chord).then(a.along.total_cmp(&b.along)));
    let (mut feet, mut stops) = (feet.into_iter().peekable(), Vec::new());
    for (chord, &vertex) in points.iter().enumerate() {
        stops.push((vertex, None));
        while let Some((foot, load)) = feet.next_if(|(foot, _)| foot.chord == chord) {
            stops.push((foot.at, Some(load)));
        }
    }
    stops
}
