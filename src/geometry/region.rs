//! Any area of the plane, and the boolean operations on it.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;

use super::{Affine, Polygon, Rect, Ring, bounds_of};

type Contour = Vec<[f64; 2]>;

/// Polygons that do not overlap. Every coordinate must be finite: `i_overlay` panics otherwise.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Region(Vec<Polygon>);

impl Region {
    /// All that any of `rings` encloses, whichever way each runs, even if it crosses itself.
    pub fn enclosed_by<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Self {
        let filled: Vec<Self> = rings.into_iter().map(|ring| Self::filling([ring], FillRule::NonZero)).collect();
        Self::union_of(filled.iter().flat_map(Self::polygons))
    }

    /// What paint would cover in one path made of `rings`.
    pub fn filled_by<'a>(rings: impl IntoIterator<Item = &'a Ring>, even_odd: bool) -> Self {
        Self::filling(rings, if even_odd { FillRule::EvenOdd } else { FillRule::NonZero })
    }

    /// Whether `ring`, which this region was filled from, is its whole edge and nothing more.
    pub fn is_bounded_by(&self, ring: &Ring) -> bool {
        let agree = |a: f64, b: f64| (a - b).abs() <= 1e-10 * a;
        matches!(self.rings().collect::<Vec<_>>()[..], [edge]
            if agree(edge.area(), ring.area()) && agree(edge.perimeter(), ring.perimeter()))
    }

    /// All that any of `polygons` covers.
    pub fn union_of<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        Self::wound_by(polygons.into_iter().flat_map(Polygon::rings))
    }

    /// All that `rings`, taken together, wind round anticlockwise.
    pub(super) fn wound_by<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Self {
        Self::filling(rings, FillRule::Positive)
    }

    fn filling<'a>(rings: impl IntoIterator<Item = &'a Ring>, rule: FillRule) -> Self {
        Self::from_shapes(contours(rings).simplify_shape_as::<i64>(rule))
    }

    fn from_shapes(shapes: Vec<Vec<Contour>>) -> Self {
        let polygon = |shape: Vec<Contour>| {
            let mut rings = shape.into_iter().map(|contour| Ring::new(contour.into_iter().map(|[x, y]| (x, y))));
            Some(Polygon::new(rings.next()?, rings))
        };
        Self(shapes.into_iter().filter_map(polygon).collect())
    }

    pub fn polygons(&self) -> &[Polygon] {
        &self.0
    }

    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.0.iter().flat_map(Polygon::rings)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn area(&self) -> f64 {
        self.0.iter().map(Polygon::area).sum()
    }

    pub fn bounds(&self) -> Rect {
        bounds_of(self.0.iter().flat_map(|polygon| polygon.outline().points()).copied())
    }

    #[cfg(test)]
    pub fn contains(&self, point: super::Point) -> bool {
        self.0.iter().any(|polygon| polygon.contains(point))
    }

    pub fn largest(&self) -> Option<&Polygon> {
        self.0.iter().max_by(|a, b| a.area().total_cmp(&b.area()))
    }

    /// The upright rectangle that this region is, if it is one.
    pub fn as_rectangle(&self) -> Option<Rect> {
        match &self.0[..] {
            [only] => only.as_rectangle(),
            _ => None,
        }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self(self.0.iter().map(|polygon| polygon.transformed(transform)).collect())
    }

    pub fn union(&self, other: &Self) -> Self {
        self.overlay(other, OverlayRule::Union)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.overlay(other, OverlayRule::Intersect)
    }

    pub fn difference(&self, other: &Self) -> Self {
        if other.is_empty() { self.clone() } else { self.overlay(other, OverlayRule::Difference) }
    }

    fn overlay(&self, other: &Self, rule: OverlayRule) -> Self {
        Self::from_shapes(contours(self.rings()).overlay_as::<i64>(&contours(other.rings()), rule, FillRule::NonZero))
    }
}

impl From<Polygon> for Region {
    fn from(polygon: Polygon) -> Self {
        Self(vec![polygon])
    }
}

fn contours<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Vec<Contour> {
    rings.into_iter().map(|ring| ring.points().iter().map(|point| [point.x, point.y]).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_that_crosses_the_outline_is_a_bite() {
        let sheet = Region::from(Polygon::rectangle(Rect::new(0.0, 0.0, 10.0, 10.0)));
        let bitten = sheet.difference(&Region::enclosed_by([&Ring::rectangle(Rect::new(8.0, 2.0, 14.0, 5.0))]));
        assert!((bitten.area() - 94.0).abs() < 1e-9);
        assert!(bitten.polygons()[0].holes().is_empty());
    }

    #[test]
    fn a_bow_tie_encloses_both_wings() {
        let wings = Region::enclosed_by([&Ring::new([(0., 0.), (2., 2.), (2., 0.), (0., 2.)])]);
        assert!((wings.area() - 2.0).abs() < 1e-9);
    }

    #[test]
    fn nothing_encloses_nothing() {
        assert!(Region::enclosed_by([]).union(&Region::default()).is_empty());
    }
}
