//! Where grown pieces may lie.

use std::sync::PoisonError;

use super::Problem;
use crate::geometry::{Polygon, Rect, Region};
use crate::model::Material;

/// The share of the half spacing that is given up along an irregular edge; see [`widened`].
const EDGE_SLACK: f64 = 0.05;

impl Problem {
    /// The band of a roll that grown pieces may cover. Its right end is infinite.
    pub fn usable_roll(&self) -> Option<Rect> {
        let Material::Roll { width } = *self.job.material() else { return None };
        let margins = self.job.margins();
        let [left, bottom, top] = [margins.x0, margins.y0, margins.y1].map(|margin| margin - self.job.spacing() / 2.0);
        Some(Rect::new(left, bottom, f64::INFINITY, (width - top).max(bottom)))
    }

    /// The part of a stock that grown pieces of this least quality may cover.
    pub fn usable(&self, stock: usize, min_quality: Option<u32>) -> Region {
        // Grades that are barred from the same zones share a region.
        let zones = &self.job.material().stock()[stock].zones;
        let least_admitted = zones.iter().filter(|zone| zone.admits(min_quality)).map(|zone| zone.quality).min();
        let known = || self.usable.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(region) = known().get(&(stock, least_admitted)) {
            return region.clone();
        }
        let region = widened(&self.job.open_area(stock, least_admitted), self.job.spacing() / 2.0);
        known().insert((stock, least_admitted), region.clone());
        region
    }

    /// What the locked pieces cover, grown, on the layout's sheet of this number.
    pub fn locked_on(&self, sheet: usize) -> Region {
        let placements = self.job.locked().get(sheet).map_or(&[][..], |sheet| &sheet.placements);
        Region::union_of(&placements.iter().map(|placement| self.grown_at(placement)).collect::<Vec<Polygon>>())
    }
}

/// A region in which a shape grown by `distance` lies only if the shape itself lies in `region`.
///
/// Plain growing would close small holes and narrow cracks, so whatever it swallows is cut out
/// again. Growing by a little less than `distance` keeps rounding from counting as swallowed.
fn widened(region: &Region, distance: f64) -> Region {
    if distance == 0.0 || region.is_empty() {
        return region.clone();
    }
    if let Some(rect) = region.as_rectangle() {
        return Polygon::rectangle(rect.inflate(distance, distance)).into();
    }
    let grown = region.offset(distance * (1.0 - EDGE_SLACK));
    let swallowed = grown.offset(-distance * (1.0 - EDGE_SLACK / 2.0)).difference(region);
    grown.difference(&swallowed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Ring};

    #[test]
    fn a_pinhole_survives_widening() {
        let pinhole = Ring::rectangle(Rect::new(50.0, 50.0, 51.0, 51.0));
        let sheet = Polygon::new(Ring::rectangle(Rect::new(0.0, 0.0, 100.0, 100.0)), [pinhole]);
        let wide = widened(&sheet.into(), 5.0);
        assert!(!wide.contains(Point::new(50.5, 50.5)));
        assert!(wide.contains(Point::new(-4.5, 50.0)) && !wide.contains(Point::new(-5.01, 50.0)));
        assert_eq!(wide.polygons()[0].holes().len(), 1);
    }
}
