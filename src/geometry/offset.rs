//! Growing and shrinking by a guaranteed distance.
//!
//! Straight edges move by exactly the distance, so exact fits survive, and corners are rounded
//! from outside the true arc. Library offsets round with chords, which fall short of it.

use super::{Point, Region, Ring, Vec2};

/// The turn, in radians, of one facet of a rounded corner. It overshoots the arc by 0.2% at most.
const FACET_TURN: f64 = std::f64::consts::PI / 24.0;

/// A turn under this many radians is a step along a curve.
const SHALLOW_TURN: f64 = 0.5;

impl Region {
    /// Every point within `distance` of the region or, if that is negative, every point at least
    /// so far inside it. Rounding always errs towards a greater distance.
    pub fn offset(&self, distance: f64) -> Self {
        if distance == 0.0 {
            return self.clone();
        }
        // Moved past its own middle, each edge of a ring would cross every other.
        let vanishes = |ring: &Ring| ring.bounds().size().min_side() <= 2.0 * distance.abs();
        let polygons = self.polygons().iter().filter(|polygon| distance > 0.0 || !vanishes(polygon.outline()));
        let rings = polygons.flat_map(|polygon| {
            let holes = polygon.holes().iter().filter(|hole| distance < 0.0 || !vanishes(hole));
            std::iter::once(polygon.outline()).chain(holes)
        });
        let swept: Vec<Ring> = rings.map(|ring| swept_to_the_right(ring, distance)).collect();
        Self::wound_by(&swept)
    }
}

/// The ring with each edge moved sideways. Where edges run into each other it detours through
/// the old vertex, which gives the loops there a winding that the positive fill rule discards.
fn swept_to_the_right(ring: &Ring, distance: f64) -> Ring {
    let edges: Vec<(Point, Point)> = ring.edges().collect();
    let mut points = Vec::with_capacity(3 * edges.len());
    for (index, &(previous, corner)) in edges.iter().enumerate() {
        let next = edges[(index + 1) % edges.len()].1;
        let (before, after) = (right_normal(previous, corner), right_normal(corner, next));
        let mut turn = before.cross(after).atan2(before.dot(after));
        if turn.abs() == std::f64::consts::PI {
            turn = turn.copysign(distance);
        }
        if turn * distance < 0.0 {
            // The detour's loop lies within the sweep of both edges if they are this long, and can
            // then be cut short. One always stays, or a ring could be wound once too few.
            let overlap = distance.abs() * turn.abs().sin().max((turn.abs() / 2.0).tan());
            if index > 0 && turn.abs() < SHALLOW_TURN && overlap <= previous.distance(corner).min(corner.distance(next))
            {
                points.push(corner + (before + after) * (distance / (1.0 + before.dot(after))));
                continue;
            }
            points.extend([corner + before * distance, corner, corner + after * distance]);
            continue;
        }
        let facets = (turn.abs() / FACET_TURN - 1e-9).ceil().max(1.0);
        let step = turn / facets;
        let reach = distance / (step / 2.0).cos();
        let facet_tip = |k: u32| corner + Vec2::from_angle(before.atan2() + step * (f64::from(k) + 0.5)) * reach;
        points.extend((0..facets as u32).map(facet_tip));
    }
    Ring::new(points)
}

fn right_normal(from: Point, to: Point) -> Vec2 {
    let along = (to - from).normalize();
    Vec2::new(along.y, -along.x)
}

#[cfg(test)]
mod tests {
    use super::super::{Polygon, Rect, nearest_on_segment};
    use super::*;

    #[test]
    fn straight_edges_move_by_exactly_the_distance() {
        let square = Region::from(Polygon::rectangle(Rect::new(0.0, 0.0, 10.0, 10.0)));
        assert!((square.offset(1.0).bounds().width() - 12.0).abs() < 1e-11);
        assert!((square.offset(-1.0).area() - 64.0).abs() < 1e-9);
        assert!(square.offset(-5.1).is_empty() && square.offset(-30.0).is_empty());
    }

    #[test]
    fn a_vanishingly_short_edge_still_has_a_direction() {
        let outline = Ring::new([(0.0, 0.0), (1e-300, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]);
        assert!((Region::from(Polygon::new(outline, [])).offset(-1.0).area() - 64.0).abs() < 1e-9);
    }

    #[test]
    fn points_change_side_by_their_distance_from_the_edge() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let corners = random.u32(3..30);
            let mut star = |least: f64, spread: f64| {
                let tip = |k| Vec2::from_angle(f64::from(k) * std::f64::consts::TAU / f64::from(corners));
                Ring::new((0..corners).map(|k| (tip(k) * (least + spread * random.f64())).to_point()))
            };
            let region = Region::from(Polygon::new(star(10.0, 20.0), [star(1.0, 3.0)]));
            let distance = 16.0 * random.f64() - 8.0;
            let moved = region.offset(distance);
            for _ in 0..200 {
                let point = Point::new(80.0 * random.f64() - 40.0, 80.0 * random.f64() - 40.0);
                let edges = region.rings().flat_map(Ring::edges);
                let gap = edges.map(|(a, b)| point.distance(nearest_on_segment(point, a, b))).fold(f64::MAX, f64::min);
                let outside_by = if region.contains(point) { -gap } else { gap };
                if !(1.0..1.003).contains(&(outside_by / distance)) {
                    assert_eq!(moved.contains(point), outside_by < distance, "{outside_by} against {distance}");
                }
            }
        }
    }
}
