//! A piece of stock as a drawing that `--material` reads; `docs/stock.md` has the convention.

use super::plan::{Line, Plan, Purpose, Tool};
use crate::geometry::{Polygon, Ring};
use crate::model::Stock;

pub fn stock_plan(stock: &Stock) -> Plan {
    let line = |ring: &Ring, layer: &str, colour| {
        Line::loose(ring.into(), Tool { layer: layer.into(), colour, ..Tool::usual(Purpose::Material) })
    };
    let edges = [&stock.outline].into_iter().chain(&stock.holes);
    let mut lines: Vec<Line> = edges.map(|ring| line(ring, "STOCK", [0, 0, 0])).collect();
    for zone in &stock.zones {
        // A zone's hole is told from a second patch by running the other way round.
        let rings = Polygon::new(zone.outline.clone(), zone.holes.clone());
        lines.extend(rings.rings().map(|ring| line(ring, &format!("ZONE{}", zone.quality), [255, 128, 0])));
    }
    Plan { bounds: stock.outline.bounds(), lines, ..Plan::default() }
}
