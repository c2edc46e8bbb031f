//! Turns sets of pixels into outlines in millimetres.

use super::mask::Mask;
use super::nothing_found;
use super::options::PhotoScale;
use super::perspective::Perspective;
use crate::Result;
use crate::geometry::{Point, Rect, Region, Ring};
use crate::model::{Stock, Zone, check_coordinates};

/// A ring drawn round a defect still encloses it if its ends miss by this many millimetres.
const PEN_GAP: f64 = 10.0;

/// How many pixels the edges are drawn in by, which pays for straightening them.
const INSET: usize = 1;

pub struct Tracer {
    map: Perspective,
    /// In pixels: half the widest gap in a ring.
    reach: usize,
}

impl Tracer {
    /// `pixel` is in millimetres, and the picture is `columns` wide.
    pub fn new(map: Perspective, pixel: f64, columns: usize) -> Self {
        Self { map, reach: ((PEN_GAP / 2.0 / pixel).round() as usize).min(columns / 100).max(INSET) }
    }

    /// Without what is ringed, or too narrow to use.
    fn usable(&self, leather: &Mask) -> Mask {
        leather.shrunk(self.reach).largest_part().grown(self.reach - INSET)
    }

    /// Without what hangs on by too little to be used.
    pub fn attached(&self, leather: &Mask) -> Mask {
        leather.and(&self.usable(leather).grown(self.reach + INSET))
    }

    /// The largest first.
    fn rings(&self, mask: &Mask) -> Vec<Ring> {
        let mut rings: Vec<Ring> = mask.edges().iter().map(|ring| self.map.ring(&ring.simplified(1.0))).collect();
        rings.sort_by(|a, b| b.area().total_cmp(&a.area()));
        rings
    }

    pub fn stock(&self, name: &str, leather: &Mask, scale: PhotoScale, warnings: &mut Vec<String>) -> Result<Stock> {
        let mut rings = self.rings(&self.usable(leather));
        rings.first().ok_or_else(nothing_found)?;
        rings.iter().try_for_each(check_coordinates)?;
        let mut outline = rings.remove(0);
        let table = scale.table().map(|size| Rect::from_origin_size(Point::ZERO, size));
        if let Some(table) = table.filter(|table| !table.contains_rect(outline.bounds())) {
            // What hangs down is not in the plane that was measured.
            let on_table =
                Region::enclosed_by([&outline]).intersection(&Region::enclosed_by([&Ring::rectangle(table)]));
            outline = on_table.largest().ok_or_else(nothing_found)?.outline().clone();
            warnings.push("the hide hangs over the table's edge, and only what lies on the table is used".into());
        }
        Ok(Stock { holes: rings, count: Some(1), ..Stock::new(name, outline) })
    }

    /// The `lines`, and all that they part from the bulk of the leather.
    pub fn zones(&self, leather: &Mask, lines: &Mask, quality: u32) -> Vec<Zone> {
        let parted = self.usable(leather).without(&self.usable(&leather.without(lines))).or(lines);
        let zone = |part: Vec<usize>| {
            let mut rings = self.rings(&parted.with_only(part).grown(INSET + 1)).into_iter();
            Some(Zone { quality, outline: rings.next()?, holes: rings.collect() })
        };
        parted.parts(true).filter_map(zone).collect()
    }
}
