//! Lines that keep two outlines apart through a short move.

use super::outline::{Edge, Outline};
use crate::geometry::{Point, Vec2, nearest_on_segment};

/// A line serves further edges if it parts them by this share of its own gap.
const NEARLY: f64 = 0.9;

/// Two outlines stay apart while, at each of their contacts, they close by less than its gap.
#[derive(Debug, Clone, Copy)]
pub struct Contact {
    pub at: Point,
    /// A unit vector, from the second outline to the first.
    pub normal: Vec2,
    pub gap: f64,
}

/// The contacts of all edges within `reach` of each other along both axes, nearest edges first.
/// `None` if the outlines already touch, or have too many such edges.
pub fn contacts(first: &Outline, second: &Outline, reach: f64) -> Option<Vec<Contact>> {
    let mut pairs = Vec::new();
    for (own, other) in first.edges_near(second, reach)? {
        pairs.push((parting(own, other)?, own, other));
    }
    pairs.sort_unstable_by(|a, b| a.0.1.total_cmp(&b.0.1));
    let (mut lines, mut contacts): (Vec<(Vec2, f64)>, _) = (Vec::new(), Vec::new());
    for (shortest, own, other) in pairs {
        // The shortest way between distant edges runs along the outlines, and would bar sliding.
        let known = lines.iter().copied().find(|&(normal, gap)| gap_along(normal, own, other) >= NEARLY * gap);
        lines.extend(known.is_none().then_some(shortest));
        contacts.extend(ends_across(known.unwrap_or(shortest).0, own, other));
    }
    Some(contacts)
}

/// The line lies on the edge that is more nearly along it, and the other edge's ends must not cross it.
fn ends_across(normal: Vec2, own: Edge, other: Edge) -> [Contact; 2] {
    let height = |point: Point| normal.dot(point - other.0);
    let slope = |(a, b): Edge| normal.dot(b - a).powi(2) / (b - a).hypot2();
    if slope(other) <= slope(own) {
        [own.0, own.1].map(|at| Contact { at, normal, gap: height(at) - height(other.1).max(0.0) })
    } else {
        [other.0, other.1].map(|at| Contact { at, normal, gap: height(own.0).min(height(own.1)) - height(at) })
    }
}

fn gap_along(normal: Vec2, own: Edge, other: Edge) -> f64 {
    let height = |point: Point| normal.dot(point - other.0);
    height(own.0).min(height(own.1)) - height(other.1).max(0.0)
}

/// The direction and length of the shortest way from `other` to `own`; `None` if they touch.
fn parting(own: Edge, other: Edge) -> Option<(Vec2, f64)> {
    let ways = [
        (own.0 - nearest_on_segment(own.0, other.0, other.1), other),
        (own.1 - nearest_on_segment(own.1, other.0, other.1), other),
        (nearest_on_segment(other.0, own.0, own.1) - other.0, own),
        (nearest_on_segment(other.1, own.0, own.1) - other.1, own),
    ];
    let (way, beside) = ways.into_iter().min_by(|a, b| a.0.hypot2().total_cmp(&b.0.hypot2()))?;
    // A hair's length gives a poor direction, so the edge's own normal serves where they agree.
    let (mut normal, square) = (way / way.hypot2().sqrt(), (beside.1 - beside.0).turn_90());
    let square = square / square.hypot2().sqrt();
    if normal.cross(square).abs() < 1e-5 {
        normal = square * normal.dot(square).signum();
    }
    let gap = gap_along(normal, own, other);
    (gap > 0.0).then_some((normal, gap))
}
