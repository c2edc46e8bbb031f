//! Curves as they were drawn, so that they can be written out again unflattened.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{Affine, Point, Ring, Spline, Vec2, flushed};

/// The points `centre + u cos t + v sin t`, for `t` from `start` to `start + sweep` radians.
///
/// This form covers circles and ellipses, and any affine transform keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Arc {
    pub centre: Point,
    pub u: Vec2,
    pub v: Vec2,
    pub start: f64,
    pub sweep: f64,
}

impl Arc {
    /// Part of a circle. A positive sweep is anticlockwise.
    pub fn circular(centre: Point, radius: f64, start: f64, sweep: f64) -> Self {
        Self { centre, u: Vec2::new(radius, 0.0), v: Vec2::new(0.0, radius), start, sweep }
    }

    pub fn point_at(&self, t: f64) -> Point {
        self.centre + self.u * t.cos() + self.v * t.sin()
    }

    /// The same arc with `u` as its major axis and `v` a quarter turn anticlockwise from `u`.
    pub fn on_principal_axes(&self) -> Self {
        let shift = (2.0 * self.u.dot(self.v)).atan2(self.u.hypot2() - self.v.hypot2()) / 2.0;
        let (sin, cos) = shift.sin_cos();
        let (u, v) = (self.u * cos + self.v * sin, self.v * cos - self.u * sin);
        let hand = 1.0_f64.copysign(u.cross(v));
        Self { centre: self.centre, u, v: v * hand, start: (self.start - shift) * hand, sweep: self.sweep * hand }
    }

    /// The radius, if this is part of a circle.
    pub fn radius(&self) -> Option<f64> {
        let axes = self.on_principal_axes();
        (axes.u.hypot() - axes.v.hypot() <= 1e-9 * axes.u.hypot()).then(|| axes.u.hypot())
    }
}

/// One stretch of a curve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Segment {
    Line(Point, Point),
    Arc(Arc),
    Spline(Spline),
}

impl Segment {
    pub fn start(&self) -> Point {
        match self {
            Self::Line(from, _) => *from,
            Self::Arc(arc) => arc.point_at(arc.start),
            Self::Spline(spline) => spline.point_at(spline.domain().0),
        }
    }

    pub fn end(&self) -> Point {
        match self {
            Self::Line(_, to) => *to,
            Self::Arc(arc) => arc.point_at(arc.start + arc.sweep),
            Self::Spline(spline) => spline.point_at(spline.domain().1),
        }
    }

    /// Whether it can be evaluated, and lies within about `reach` of the origin.
    pub fn is_well_formed(&self, reach: f64) -> bool {
        let near = |point: &Point| point.x.abs() <= reach && point.y.abs() <= reach;
        match self {
            Self::Line(from, to) => near(from) && near(to),
            Self::Arc(arc) => {
                [arc.centre, arc.u.to_point(), arc.v.to_point()].iter().all(near)
                    && arc.start.abs() < 1e6
                    && arc.sweep.abs() <= TAU + 1e-6
            }
            Self::Spline(spline) => spline.is_well_formed() && spline.controls.iter().all(near),
        }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        match self {
            Self::Line(from, to) => Self::Line(flushed(transform * *from), flushed(transform * *to)),
            Self::Arc(arc) => {
                let turn = |axis: Vec2| (transform.with_translation(Vec2::ZERO) * axis.to_point()).to_vec2();
                Self::Arc(Arc { centre: transform * arc.centre, u: turn(arc.u), v: turn(arc.v), ..*arc })
            }
            Self::Spline(spline) => Self::Spline(spline.transformed(transform)),
        }
    }

    pub fn reversed(&self) -> Self {
        match self {
            Self::Line(from, to) => Self::Line(*to, *from),
            Self::Arc(arc) => Self::Arc(Arc { start: arc.start + arc.sweep, sweep: -arc.sweep, ..*arc }),
            Self::Spline(spline) => Self::Spline(spline.reversed()),
        }
    }
}

/// Segments that a pen draws without lifting. A straight line spans any gap between two of them
/// and, in a closed curve, between the last and the first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub segments: Vec<Segment>,
    pub closed: bool,
}

impl Curve {
    pub fn polyline(points: &[Point], closed: bool) -> Self {
        let mut segments: Vec<Segment> = points.windows(2).map(|pair| Segment::Line(pair[0], pair[1])).collect();
        if let (true, [first, .., last]) = (closed, points)
            && first != last
        {
            segments.push(Segment::Line(*last, *first));
        }
        Self { segments, closed }
    }

    pub fn circle(centre: Point, radius: f64) -> Self {
        Self { segments: vec![Segment::Arc(Arc::circular(centre, radius, 0.0, TAU))], closed: true }
    }

    /// A position to drill or punch at: a line of no length.
    pub fn dot(at: Point) -> Self {
        Self::polyline(&[at, at], false)
    }

    pub fn as_dot(&self) -> Option<Point> {
        match self.segments[..] {
            [Segment::Line(from, to)] if from == to => Some(from),
            _ => None,
        }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self { segments: self.segments.iter().map(|segment| segment.transformed(transform)).collect(), ..*self }
    }

    /// The curve with a straight segment across each gap, which a curve only implies.
    pub fn bridged(&self) -> Self {
        const SAME_POINT: f64 = 1e-6;
        let mut segments = Vec::with_capacity(self.segments.len());
        let after_last = self.segments.first().filter(|_| self.closed);
        let followers = self.segments.iter().skip(1).map(Some).chain([after_last]);
        for (segment, next) in self.segments.iter().zip(followers) {
            segments.push(segment.clone());
            let gap =
                next.map(|next| (segment.end(), next.start())).filter(|(from, to)| from.distance(*to) > SAME_POINT);
            segments.extend(gap.map(|(from, to)| Segment::Line(from, to)));
        }
        Self { segments, closed: self.closed }
    }

    pub fn reversed(&self) -> Self {
        Self { segments: self.segments.iter().rev().map(Segment::reversed).collect(), ..*self }
    }
}

impl From<&Ring> for Curve {
    fn from(ring: &Ring) -> Self {
        Self::polyline(ring.points(), true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn principal_axes_trace_the_same_arc_after_a_mirror_and_a_shear() {
        let drawn = Segment::Arc(Arc::circular(Point::new(1.0, 2.0), 3.0, 0.4, 2.0));
        let Segment::Arc(arc) = drawn.transformed(Affine::new([-1.0, 0.3, 0.5, 2.0, 0.0, 0.0])) else { panic!() };
        let axes = arc.on_principal_axes();
        assert!(axes.u.dot(axes.v).abs() < 1e-9 && axes.u.cross(axes.v) > 0.0 && axes.radius().is_none());
        for share in [0.0, 0.3, 1.0] {
            let (a, b) = (arc.point_at(arc.start + share * arc.sweep), axes.point_at(axes.start + share * axes.sweep));
            assert!(a.distance(b) < 1e-9);
        }
    }
}
