//! The arcs and figures that HPGL draws with one command.

use std::f64::consts::TAU;

use crate::geometry::{Arc, Curve, Point, Rect, Ring, Segment, Vec2};

pub fn arc_about(centre: Point, from: Point, degrees: f64) -> Segment {
    let spoke = from - centre;
    Segment::Arc(Arc::circular(centre, spoke.hypot(), spoke.atan2(), degrees.clamp(-360.0, 360.0).to_radians()))
}

pub fn arc_through(from: Point, via: Point, to: Point) -> Segment {
    if from.distance(to) < 1e-9 {
        return arc_about(from.midpoint(via), from, 360.0);
    }
    let (a, b) = (via - from, to - from);
    if a.cross(b).abs() <= 1e-7 * a.hypot() * b.hypot() {
        return Segment::Line(from, to);
    }
    let centre = from + (a * b.hypot2() - b * a.hypot2()).turn_90() / (2.0 * a.cross(b));
    let anticlockwise = ((to - centre).atan2() - (from - centre).atan2()).rem_euclid(TAU);
    arc_about(centre, from, if a.cross(b) > 0.0 { anticlockwise } else { anticlockwise - TAU }.to_degrees())
}

/// A circle, rectangle or wedge drawn from `at`; `None` if there are too few numbers.
pub fn figure(command: [u8; 2], numbers: &[f64], at: Point) -> Option<Curve> {
    let rectangle = |corner: Point| Curve::from(&Ring::rectangle(Rect::from_points(at, corner)));
    Some(match (&command, numbers) {
        (b"CI", &[radius, ..]) => Curve::circle(at, radius.abs()),
        (b"EA" | b"RA", &[x, y, ..]) => rectangle(Point::new(x, y)),
        (b"ER" | b"RR", &[x, y, ..]) => rectangle(at + Vec2::new(x, y)),
        (b"EW" | b"WG", &[radius, _, sweep, ..]) if sweep.abs() >= 360.0 => Curve::circle(at, radius.abs()),
        (b"EW" | b"WG", &[radius, start, sweep, ..]) => {
            let rim = arc_about(at, at + Vec2::from_angle(start.to_radians()) * radius, sweep);
            let (out, back) = (Segment::Line(at, rim.start()), Segment::Line(rim.end(), at));
            Curve { segments: vec![out, rim, back], closed: true }
        }
        _ => return None,
    })
}
