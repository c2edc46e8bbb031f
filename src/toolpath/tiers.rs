//! A rigid group may have members in the holes of others. They must be cut before those holes are.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::geometry::{Rect, Ring};
use crate::model::{Role, Stroke};

/// In millimetres.
const FLATNESS: f64 = 0.002;

/// A piece's strokes by how many of its own holes they lie in, the deepest first.
pub fn tiers(strokes: Vec<Stroke>) -> Vec<Vec<Stroke>> {
    if strokes.iter().filter(|stroke| stroke.role == Role::Outline).count() < 2 {
        return vec![strokes];
    }
    let course = |stroke: &Stroke| {
        let ring = Ring::new(stroke.curve.flattened(FLATNESS));
        (ring.bounds(), ring)
    };
    let courses: Vec<(Rect, Ring)> = strokes.iter().map(course).collect();
    let is_hole = |index: &usize| strokes[*index].role == Role::Hole && strokes[*index].curve.closed;
    let holes: Vec<&(Rect, Ring)> = (0..strokes.len()).filter(is_hole).map(|index| &courses[index]).collect();
    let mut tiers: BTreeMap<_, Vec<Stroke>> = BTreeMap::new();
    for (stroke, (bounds, ring)) in strokes.into_iter().zip(&courses) {
        let holds = |(hole_bounds, hole): &(Rect, Ring)| {
            hole_bounds.inflate(FLATNESS, FLATNESS).contains_rect(*bounds)
                && hole_bounds.area() > bounds.area()
                && ring.points().iter().any(|&point| hole.contains(point))
        };
        let depth = if stroke.role == Role::Mark { 0 } else { holes.iter().filter(|hole| holds(hole)).count() };
        tiers.entry(Reverse(depth)).or_default().push(stroke);
    }
    tiers.into_values().collect()
}
