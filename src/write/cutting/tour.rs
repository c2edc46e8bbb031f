//! A short way through a set of points.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::Point;

/// The longest stretch that is tried backwards. It keeps the time linear in the points.
const LONGEST_REVERSAL: usize = 200;

const MOST_PASSES: usize = 6;

/// The items, in an order that is quick to visit from `start`: always the nearest next, and then
/// stretches reversed wherever that shortens the way (2-opt).
pub fn toured<T>(start: Point, items: Vec<T>, position: impl Fn(&T) -> Point) -> Vec<T> {
    let mut stops = nearest_first(start, items.iter().map(position));
    for _ in 0..MOST_PASSES {
        if !untangle(start, &mut stops) {
            break;
        }
    }
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    stops.into_iter().filter_map(|(index, _)| items[index].take()).collect()
}

fn nearest_first(start: Point, points: impl Iterator<Item = Point>) -> Vec<(usize, Point)> {
    let entry = |(index, point): (usize, Point)| GeomWithData::new([point.x, point.y], index);
    let mut left = RTree::bulk_load(points.enumerate().map(entry).collect());
    let mut here = [start.x, start.y];
    let next = || {
        let nearest = left.pop_nearest_neighbor(here)?;
        here = *nearest.geom();
        Some((nearest.data, Point::new(here[0], here[1])))
    };
    std::iter::from_fn(next).collect()
}

/// One pass of reversals. Returns whether it made any.
fn untangle(start: Point, stops: &mut [(usize, Point)]) -> bool {
    let mut shortened = false;
    for first in 0..stops.len() {
        let before = first.checked_sub(1).map_or(start, |previous| stops[previous].1);
        for last in first + 1..stops.len().min(first + LONGEST_REVERSAL) {
            let onward = |from: Point| stops.get(last + 1).map_or(0.0, |next| from.distance(next.1));
            let (head, tail) = (stops[first].1, stops[last].1);
            if before.distance(tail) + onward(head) < before.distance(head) + onward(tail) - 1e-6 {
                stops[first..=last].reverse();
                shortened = true;
            }
        }
    }
    shortened
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_grid_is_toured_in_near_its_least_length() {
        let mut points: Vec<Point> = (0..400).map(|k| Point::new(f64::from(k % 20), f64::from(k / 20))).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut points);
        let tour = toured(Point::ZERO, points.clone(), |&point| point);
        assert!(tour.len() == 400 && points.iter().all(|point| tour.contains(point)));
        let length: f64 = tour.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
        assert!(length < 1.1 * 399.0, "{length}");
    }
}
