//! One polygon for areas that lie apart. The bridges between them are nested, but never cut.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::Line;

use crate::geometry::{Point, Polygon, Rect, Region, Ring, Vec2};
use crate::read::contours::in_one_piece;

/// Half the width of a bridge, in millimetres.
const HALF_WIDTH: f64 = 0.01;

type Span = (Point, Point);

struct Island<'a> {
    polygon: &'a Polygon,
    bounds: Rect,
    edges: RTree<Line<[f64; 2]>>,
}

/// All of a region that is not empty, with the least length of bridges that holds it together.
pub fn joined(region: &Region) -> Polygon {
    let islands: Vec<Island> = region.polygons().iter().map(Island::new).collect();
    let bridges: Vec<Ring> = shortest_tree(&islands).into_iter().map(bridge).collect();
    // A bridge from corner to corner must not widen the group, or an exact fit would be lost.
    let hull = Ring::new(region.rings().flat_map(Ring::points).copied()).convex_hull();
    in_one_piece(&region.union(&Region::enclosed_by(&bridges).intersection(&Polygon::new(hull, []).into())))
}

/// Prim's method. A gap is measured only once that between the islands' bounds is the least.
fn shortest_tree(islands: &[Island]) -> Vec<Span> {
    let (mut is_joined, mut spans) = (vec![false; islands.len()], Vec::new());
    // Lengths are never negative, so their bits keep their order.
    let mut gaps: BinaryHeap<Reverse<(u64, bool, usize, usize)>> = BinaryHeap::from([Reverse((0, false, 0, 0))]);
    while let Some(Reverse((_, is_estimate, from, to))) = gaps.pop().filter(|_| spans.len() + 1 < islands.len()) {
        if is_joined[to] {
            continue;
        }
        let span = (from != to).then(|| islands[from].span_to(&islands[to])).flatten();
        if is_estimate {
            gaps.extend(span.map(|(a, b)| Reverse((a.distance(b).to_bits(), false, from, to))));
            continue;
        }
        is_joined[to] = true;
        spans.extend(span);
        let estimate =
            |other: usize| Reverse((gap(islands[to].bounds, islands[other].bounds).to_bits(), true, to, other));
        gaps.extend((0..islands.len()).filter(|&other| !is_joined[other]).map(estimate));
    }
    spans
}

fn gap(a: Rect, b: Rect) -> f64 {
    (a.x0 - b.x1).max(b.x0 - a.x1).max(0.0).hypot((a.y0 - b.y1).max(b.y0 - a.y1).max(0.0))
}

fn bridge((from, to): Span) -> Ring {
    let along = Vec2::from_angle((to - from).atan2()) * HALF_WIDTH;
    let (from, to, across) = (from - along, to + along, along.turn_90());
    Ring::new([from - across, to - across, to + across, from + across])
}

impl<'a> Island<'a> {
    fn new(polygon: &'a Polygon) -> Self {
        let edges = polygon.rings().flat_map(Ring::edges).map(|(a, b)| Line::new([a.x, a.y], [b.x, b.y]));
        Self { polygon, bounds: polygon.bounds(), edges: RTree::bulk_load(edges.collect()) }
    }

    fn span_to(&self, other: &Self) -> Option<Span> {
        let length = |(a, b): &Span| a.distance_squared(*b);
        self.spans_from_corners(other)
            .chain(other.spans_from_corners(self))
            .min_by(|a, b| length(a).total_cmp(&length(b)))
    }

    fn spans_from_corners<'b>(&'b self, other: &'b Self) -> impl Iterator<Item = Span> + 'b {
        self.polygon.rings().flat_map(Ring::points).filter_map(|&corner| {
            let at = [corner.x, corner.y];
            let [x, y] = other.edges.nearest_neighbor_iter(at).next()?.nearest_point(&at);
            Some((corner, Point::new(x, y)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_boxes_are_all_held_with_next_to_no_waste() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..100 {
            // Whole numbers, so that some abut, and some meet at a corner.
            let mut place = || (f64::from(random.u8(..12)) * 5.0, f64::from(random.u8(..12)) * 5.0);
            let boxes: Vec<Polygon> =
                (0..9).map(|_| Polygon::rectangle(Rect::from_origin_size(place(), (10.0, 5.0)))).collect();
            let covered = Region::union_of(&boxes);
            let shape = joined(&covered);
            assert!(covered.difference(&shape.clone().into()).area() < 1e-6);
            assert!(shape.area() < covered.area() + 5.0, "{} for {}", shape.area(), covered.area());
            assert!((shape.bounds().area() - covered.bounds().area()).abs() < 1e-6);
        }
    }
}
