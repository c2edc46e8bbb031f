//! Finds what lies near a place, so that no step has to compare all pairs.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Point, Rect};

/// Rectangles, known by their position in the list they came from.
pub struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    pub fn new(boxes: impl IntoIterator<Item = Rect>) -> Self {
        let entry =
            |(index, r): (usize, Rect)| GeomWithData::new(Rectangle::from_corners([r.x0, r.y0], [r.x1, r.y1]), index);
        Self(RTree::bulk_load(boxes.into_iter().enumerate().map(entry).collect()))
    }

    pub fn of_points(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(points.into_iter().map(|point| Rect::from_points(point, point)))
    }

    pub fn meeting(&self, area: Rect) -> impl Iterator<Item = usize> + '_ {
        let envelope = AABB::from_corners([area.x0, area.y0], [area.x1, area.y1]);
        self.0.locate_in_envelope_intersecting(envelope).map(|entry| entry.data)
    }

    /// All, the nearest to `point` first.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = usize> + '_ {
        self.0.nearest_neighbor_iter([point.x, point.y]).map(|entry| entry.data)
    }

    /// Those that come within `reach` of `point` along both axes.
    pub fn near(&self, point: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.meeting(Rect::from_points(point, point).inflate(reach, reach))
    }
}
