//! A notch as garment DXF gives it: a point of the boundary with a depth, a width and a direction.

use crate::geometry::{Point, Vec2};
use crate::model::Notch;

pub struct NotchPoint {
    pub layer: u8,
    /// The middle of its mouth.
    pub at: Point,
    pub depth: f64,
    pub width: f64,
    /// Into the piece.
    pub degrees: f64,
}

impl NotchPoint {
    /// `None` if the line has no depth.
    pub fn of(kind: Notch, line: &[Point]) -> Option<Self> {
        let [first, second, ..] = *line else { return None };
        let last = line[line.len() - 1];
        let (middle, mouth) = (first.midpoint(last), first.distance(last));
        let deepest = |from: Point| {
            let depth = |point: &Point| (last - first).cross(*point - from).abs();
            line.iter().max_by(|a, b| depth(a).total_cmp(&depth(b))).map_or(Vec2::ZERO, |&tip| tip - from)
        };
        let square_to_the_mouth = || {
            let normal = (last - first).normalize().turn_90();
            normal * normal.dot(deepest(middle))
        };
        let (layer, at, inward, width) = match kind {
            Notch::Slit => (4, first, last - first, 0.0),
            Notch::V => (4, middle, deepest(middle), mouth),
            Notch::T => (80, first, second - first, 2.0 * second.distance(last)),
            Notch::Castle => (81, middle, square_to_the_mouth(), mouth),
            Notch::Check => (82, middle, square_to_the_mouth(), mouth),
            Notch::U => (83, middle, square_to_the_mouth(), mouth),
        };
        let degrees = inward.atan2().to_degrees().rem_euclid(360.0);
        (inward.hypot() > 1e-6).then(|| Self { layer, at, depth: inward.hypot(), width, degrees })
    }
}
