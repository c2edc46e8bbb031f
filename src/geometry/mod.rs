//! Plane geometry in f64 millimetres, with y pointing up. It knows nothing of nesting.

pub mod bulges;
mod curve;
mod flatten;
mod index;
mod offset;
mod polygon;
mod region;
mod ring;
mod spline;
mod tangle;

pub use curve::{Arc, Curve, Segment};
pub use index::BoxIndex;
pub use kurbo::{Affine, Insets, Point, Rect, Vec2};
pub use polygon::Polygon;
pub use region::Region;
pub use ring::Ring;
pub use spline::Spline;

/// An anticlockwise turn about the origin, exact at right angles so that exact fits stay exact.
pub fn rotation(degrees: f64) -> Affine {
    let (sin, cos) = match degrees.rem_euclid(360.0) {
        0.0 => (0.0, 1.0),
        90.0 => (1.0, 0.0),
        180.0 => (0.0, -1.0),
        270.0 => (-1.0, 0.0),
        other => other.to_radians().sin_cos(),
    };
    Affine::new([cos, sin, -sin, cos, 0.0, 0.0])
}

/// The smallest upright rectangle round some points; `Rect::ZERO` round none.
pub fn bounds_of(points: impl IntoIterator<Item = Point>) -> Rect {
    let mut points = points.into_iter();
    let Some(first) = points.next() else { return Rect::ZERO };
    points.fold(Rect::from_points(first, first), |bounds, point| bounds.union_pt(point))
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
pub fn nearest_on_segment(point: Point, a: Point, b: Point) -> Point {
    let along = b - a;
    let length_squared = along.hypot2();
    if length_squared == 0.0 {
        return a;
    }
    a + along * ((point - a).dot(along) / length_squared).clamp(0.0, 1.0)
}

/// The share of the first edge at which it passes through the second.
pub fn crossing((a, b): (Point, Point), (c, d): (Point, Point)) -> Option<f64> {
    let across = (b - a).cross(d - c);
    let (first, second) = ((c - a).cross(d - c) / across, (c - a).cross(b - a) / across);
    ((0.0..=1.0).contains(&first) && (0.0..=1.0).contains(&second)).then_some(first)
}

/// Makes zero of a coordinate that is all but zero. Two points are then the same, or their distance can be divided by:
/// its square would otherwise underflow.
fn flushed(point: Point) -> Point {
    let flush = |value: f64| if value != 0.0 && value.abs() < 1e-30 { 0.0 } else { value };
    Point::new(flush(point.x), flush(point.y))
}
