//! A closed chain of straight edges.

use super::{Affine, Point, Rect, bounds_of, flushed, nearest_on_segment};

/// Vertices in order. The last joins the first, and no vertex repeats its neighbour.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Ring(Vec<Point>);

impl Ring {
    pub fn new(points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let mut points: Vec<Point> = points.into_iter().map(|point| flushed(point.into())).collect();
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        Self(points)
    }

    pub fn rectangle(rect: Rect) -> Self {
        Self::new([(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)])
    }

    pub fn points(&self) -> &[Point] {
        &self.0
    }

    pub fn edges(&self) -> impl Iterator<Item = (Point, Point)> + Clone + '_ {
        self.0.iter().copied().zip(self.0.iter().copied().cycle().skip(1))
    }

    /// Positive when the ring runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        // Measured from a vertex, or a drawing far from the origin loses its digits.
        let Some(&origin) = self.0.first() else { return 0.0 };
        self.edges().map(|(a, b)| (a - origin).cross(b - origin)).sum::<f64>() / 2.0
    }

    pub fn area(&self) -> f64 {
        self.signed_area().abs()
    }

    pub fn perimeter(&self) -> f64 {
        self.edges().map(|(a, b)| a.distance(b)).sum()
    }

    pub fn bounds(&self) -> Rect {
        bounds_of(self.0.iter().copied())
    }

    /// The same ring, running anticlockwise or clockwise.
    pub fn wound(mut self, anticlockwise: bool) -> Self {
        if (self.signed_area() > 0.0) != anticlockwise {
            self.0.reverse();
        }
        self
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self::new(self.0.iter().map(|&point| transform * point))
    }

    /// Even-odd containment. A point on the ring may fall either way.
    pub fn contains(&self, point: Point) -> bool {
        let crosses_to_the_right = |&(a, b): &(Point, Point)| {
            (a.y <= point.y) != (b.y <= point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.edges().filter(crosses_to_the_right).count() % 2 == 1
    }

    /// The convex hull, anticlockwise.
    pub fn convex_hull(&self) -> Self {
        let mut sorted = self.0.clone();
        sorted.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let half = |points: &mut dyn Iterator<Item = &Point>| {
            let mut chain: Vec<Point> = Vec::new();
            for &point in points {
                while matches!(chain[..], [.., a, b] if (b - a).cross(point - a) <= 0.0) {
                    chain.pop();
                }
                chain.push(point);
            }
            chain
        };
        Self::new([half(&mut sorted.iter()), half(&mut sorted.iter().rev())].concat())
    }

    /// A ring of fewer vertices that strays at most `tolerance` from this one (Douglas-Peucker).
    pub fn simplified(&self, tolerance: f64) -> Self {
        let count = self.0.len();
        if count <= 4 {
            return self.clone();
        }
        let mut kept = vec![false; count];
        let anchors = [0, count / 3, 2 * count / 3, count];
        let mut spans: Vec<(usize, usize)> = anchors.windows(2).map(|pair| (pair[0], pair[1])).collect();
        while let Some((from, to)) = spans.pop() {
            kept[from] = true;
            let (a, b) = (self.0[from], self.0[to % count]);
            let stray = |index: usize| self.0[index].distance(nearest_on_segment(self.0[index], a, b));
            let farthest = (from + 1..to).map(|index| (stray(index), index)).max_by(|p, q| p.0.total_cmp(&q.0));
            if let Some((_, index)) = farthest.filter(|&(distance, _)| distance > tolerance) {
                // A long span is halved instead, or a zigzag would take quadratic time.
                let split = if to - from > 4096 { (from + to) / 2 } else { index };
                spans.extend([(from, split), (split, to)]);
            }
        }
        Self::new(self.0.iter().zip(kept).filter(|&(_, kept)| kept).map(|(&point, _)| point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn area_keeps_its_digits_far_from_the_origin() {
        assert_eq!(Ring::rectangle(Rect::new(9e8, 9e8, 9e8 + 1.5, 9e8 + 2.0)).signed_area(), 3.0);
    }

    #[test]
    fn hull_spans_a_notch() {
        let notched = Ring::new([(0., 0.), (4., 0.), (4., 4.), (2., 1.), (0., 4.)]);
        assert_eq!(notched.convex_hull().signed_area(), 16.0);
        assert!(!notched.contains(Point::new(2.0, 2.0)) && notched.contains(Point::new(2.0, 0.5)));
    }

    #[test]
    fn simplifying_strays_no_further_than_asked() {
        let circle = Ring::new((0..1000).map(|k| (kurbo::Vec2::from_angle(f64::from(k) / 159.2) * 50.0).to_point()));
        let simple = circle.simplified(0.1);
        assert!(simple.points().len() < 100);
        for &point in circle.points() {
            assert!(simple.edges().any(|(a, b)| point.distance(nearest_on_segment(point, a, b)) <= 0.1));
        }
    }
}
