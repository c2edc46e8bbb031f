//! A piece of stock as a drawing that `--material` reads; `docs/leather.md` has the convention.

use super::plan::{CutLine, CutPlan, Purpose, Tool};
use crate::geometry::{Polygon, Ring};
use crate::model::Stock;

pub fn stock_plan(stock: &Stock) -> CutPlan {
    let line = |ring: &Ring, layer: &str, colour| {
        CutLine::loose(ring.into(), Tool { layer: layer.into(), colour, ..Tool::usual(Purpose::Material) })
    };
    let edges = [&stock.outline].into_iter().chain(&stock.holes);
    let mut lines: Vec<CutLine> = edges.map(|ring| line(ring, "STOCK", [0, 0, 0])).collect();
    for zone in &stock.zones {
        // A zone's hole is told from a second patch by running the other way round.
        let rings = Polygon::new(zone.outline.clone(), zone.holes.clone());
        lines.extend(rings.rings().map(|ring| line(ring, &format!("ZONE{}", zone.quality), [255, 128, 0])));
    }
    CutPlan { bounds: stock.outline.bounds(), lines, ..CutPlan::default() }
}
