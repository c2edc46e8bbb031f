//! A piece of stock as a drawing that `--material` reads; `docs/stock.md` has the convention.

use super::plan::{Line, Plan, Purpose, Tool};
use crate::geometry::Ring;
use crate::model::Stock;

pub fn stock_plan(stock: &Stock) -> Plan {
    let line = |ring: &Ring, layer: &str, colour| Line {
        curve: ring.into(),
        tool: Tool { purpose: Purpose::Material, layer: layer.into(), colour },
        piece: None,
    };
    let edges = [&stock.outline].into_iter().chain(&stock.holes);
    let mut lines: Vec<Line> = edges.map(|ring| line(ring, "STOCK", [0, 0, 0])).collect();
    for zone in &stock.zones {
        let rings = [&zone.outline].into_iter().chain(&zone.holes);
        lines.extend(rings.map(|ring| line(ring, &format!("ZONE{}", zone.quality), [255, 128, 0])));
    }
    Plan { bounds: stock.outline.bounds(), texts: Vec::new(), lines }
}
