//! One connected area: an outline and its holes.

use super::{Affine, Point, Rect, Region, Ring};

/// The outline runs anticlockwise and the holes clockwise, so the inside is always on the left.
///
/// The rings must not cross. Rings of unknown quality go through [`super::Region`] first.
#[derive(Debug, Clone, PartialEq)]
pub struct Polygon {
    outline: Ring,
    holes: Vec<Ring>,
}

impl Polygon {
    pub fn new(outline: Ring, holes: impl IntoIterator<Item = Ring>) -> Self {
        Self { outline: outline.wound(true), holes: holes.into_iter().map(|hole| hole.wound(false)).collect() }
    }

    pub fn rectangle(rect: Rect) -> Self {
        Self::new(Ring::rectangle(rect), [])
    }

    pub fn outline(&self) -> &Ring {
        &self.outline
    }

    pub fn holes(&self) -> &[Ring] {
        &self.holes
    }

    /// The outline, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        std::iter::once(&self.outline).chain(&self.holes)
    }

    pub fn vertex_count(&self) -> usize {
        self.rings().map(|ring| ring.points().len()).sum()
    }

    /// The area, less that of the holes.
    pub fn area(&self) -> f64 {
        self.rings().map(Ring::signed_area).sum()
    }

    pub fn bounds(&self) -> Rect {
        self.outline.bounds()
    }

    #[cfg(test)]
    pub fn contains(&self, point: Point) -> bool {
        self.outline.contains(point) && !self.holes.iter().any(|hole| hole.contains(point))
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self::new(self.outline.transformed(transform), self.holes.iter().map(|hole| hole.transformed(transform)))
    }

    /// What lies above the line at `y`, or below it, with its edge exactly on that line. `None` unless
    /// that is one shape.
    pub fn beside(&self, y: f64, above: bool) -> Option<Self> {
        let bounds = self.bounds().inflate(1.0, 1.0);
        let side = if above { Rect { y0: y, ..bounds } } else { Rect { y1: y, ..bounds } };
        let kept = Region::from(self.clone()).intersection(&Self::rectangle(side).into());
        let [kept] = kept.polygons() else { return None };
        let rounding = 1e-8 * bounds.size().max_side();
        let exact = |&point: &Point| if (point.y - y).abs() <= rounding { Point::new(point.x, y) } else { point };
        Some(Self::new(Ring::new(kept.outline.points().iter().map(exact)), kept.holes.iter().cloned()))
    }

    pub fn without_holes(&self) -> Self {
        Self::new(self.outline.clone(), [])
    }

    /// The upright rectangle that this polygon is, if it is one.
    pub fn as_rectangle(&self) -> Option<Rect> {
        let bounds = self.bounds();
        (self.holes.is_empty() && self.area() >= bounds.area() * (1.0 - 1e-12)).then_some(bounds)
    }
}
