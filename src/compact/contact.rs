//! Which short moves keep two outlines apart.

use super::outline::{Edge, Outline};
use crate::geometry::{Rect, Vec2, nearest_on_segment};

/// A unit normal and a gap: a move `m` is safe if `normal · m >= -gap`.
pub type HalfPlane = (Vec2, f64);

/// The few half-planes within which `moving`, now at `offset`, can move up to `reach` along each
/// axis and never cross `fixed`. `None` if they already touch.
pub fn half_planes(moving: &Outline, offset: Vec2, fixed: &Outline, reach: f64) -> Option<Vec<HalfPlane>> {
    let mut safe = SafeMoves::within(reach);
    let near: Vec<_> = fixed.stretches_in((moving.bounds + offset).inflate(reach, reach)).collect();
    for (bounds, edges) in moving.stretches_in((fixed.bounds - offset).inflate(reach, reach)) {
        let swept = (bounds + offset).inflate(reach, reach);
        for (_, others) in near.iter().filter(|(other, _)| other.overlaps(swept)) {
            for &(a, b) in edges {
                let edge = (a + offset, b + offset);
                let swept = Rect::from_points(edge.0, edge.1).inflate(reach, reach);
                for &other in others.iter().filter(|other| Rect::from_points(other.0, other.1).overlaps(swept)) {
                    safe.cut(parting(edge, other)?);
                }
            }
        }
    }
    Some(safe.corners.into_iter().filter_map(|(_, side)| side).collect())
}

/// The line that parts two edges, square to the shortest way from `fixed` to `moving`.
fn parting(moving: Edge, fixed: Edge) -> Option<HalfPlane> {
    let ways = [
        (moving.0 - nearest_on_segment(moving.0, fixed.0, fixed.1), fixed),
        (moving.1 - nearest_on_segment(moving.1, fixed.0, fixed.1), fixed),
        (nearest_on_segment(fixed.0, moving.0, moving.1) - fixed.0, moving),
        (nearest_on_segment(fixed.1, moving.0, moving.1) - fixed.1, moving),
    ];
    let (way, beside) = ways.into_iter().min_by(|a, b| a.0.hypot2().total_cmp(&b.0.hypot2()))?;
    // A hair's length gives a poor direction, so the edge's own normal serves where they agree.
    let (mut normal, square) = (way / way.hypot2().sqrt(), (beside.1 - beside.0).turn_90());
    let square = square / square.hypot2().sqrt();
    if normal.cross(square).abs() < 1e-5 {
        normal = square * normal.dot(square).signum();
    }
    let height = |point: crate::geometry::Point| normal.dot(point - fixed.0);
    let gap = height(moving.0).min(height(moving.1)) - height(fixed.1).max(0.0);
    (gap > 0.0).then_some((normal, gap))
}

/// A convex set of moves. Cutting it down shows which of many half-planes matter.
struct SafeMoves {
    /// Each with the half-plane of the side that leaves it, unless that is the reach's own.
    corners: Vec<(Vec2, Option<HalfPlane>)>,
}

impl SafeMoves {
    fn within(reach: f64) -> Self {
        let corners = [(-reach, -reach), (reach, -reach), (reach, reach), (-reach, reach)];
        Self { corners: corners.into_iter().map(|corner| (corner.into(), None)).collect() }
    }

    fn cut(&mut self, plane @ (normal, gap): HalfPlane) {
        let clearance = |corner: Vec2| normal.dot(corner) + gap;
        if self.corners.iter().all(|&(corner, _)| clearance(corner) >= -1e-9 * gap) {
            return;
        }
        let old = std::mem::take(&mut self.corners);
        for (&(from, side), &(to, _)) in old.iter().zip(old.iter().cycle().skip(1)) {
            let (before, after) = (clearance(from), clearance(to));
            if before >= 0.0 {
                self.corners.push((from, side));
            }
            if (before >= 0.0) != (after >= 0.0) {
                let crossing = from.lerp(to, before / (before - after));
                self.corners.push((crossing, if before >= 0.0 { Some(plane) } else { side }));
            }
        }
    }
}
