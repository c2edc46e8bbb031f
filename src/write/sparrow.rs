//! The JSON of jagua-rs 2: an instance with its solution, as sparrow saves them, or stock alone.

use serde_json::{Value, json};

use super::layout_json::{points, to_json};
use crate::geometry::Ring;
use crate::model::{Layout, Material, Mirroring, Piece, Placement, Sheet, Stock, Zone};

/// The highest that jagua-rs knows.
const BEST_QUALITY: u32 = 9;

pub fn render(layout: &Layout, name: &str) -> Vec<u8> {
    let job = layout.job();
    let item_ids = numeric_ids(job.pieces().iter().map(|piece| &piece.id));
    let bin_ids = numeric_ids(job.material().stock().iter().map(|stock| &stock.id));
    let sheet = |sheet: &Sheet| {
        json!({
            "container_id": bin_ids.get(sheet.stock).unwrap_or(&0),
            "placed_items": sheet.placements.iter().map(|at| placed_item(at, item_ids[at.piece])).collect::<Value>(),
            "density": sheet.placed_area(job) / layout.stock_of(sheet).region().area().max(f64::MIN_POSITIVE),
        })
    };
    let mut file = json!({
        "name": name,
        "min_item_separation": job.spacing(),
        "items": job.pieces().iter().zip(&item_ids).map(|(piece, &id)| item(piece, id)).collect::<Value>(),
        "solution": {
            "density": layout.density() / 100.0,
            "run_time_sec": layout.run.as_ref().map_or(0, |run| run.seconds.round() as u64),
        },
    });
    match job.material() {
        Material::Roll { width } => {
            let bare = Sheet { stock: 0, placements: Vec::new() };
            let strip = layout.sheets().first().unwrap_or(&bare);
            file["strip_height"] = json!(width);
            file["solution"]["strip_width"] = json!(strip.used_length(job));
            file["solution"]["layout"] = sheet(strip);
        }
        Material::Stock(all) => {
            let plenty = layout.sheets().len().max(1) as u32;
            file["bins"] = all.iter().zip(&bin_ids).map(|(stock, &id)| bin(stock, id, plenty, zone)).collect();
            file["solution"]["cost"] =
                json!(layout.sheets().iter().map(|used| whole_cost(&all[used.stock])).sum::<u64>());
            file["solution"]["layouts"] = layout.sheets().iter().map(sheet).collect();
        }
    }
    to_json(&file)
}

/// An instance with one bin and no items. Its cost is exact, or absent if the stock states none.
pub fn render_stock(stock: &Stock) -> Vec<u8> {
    let exact = |zone: &Zone| json!({"quality": zone.quality, "shape": shape(&zone.outline, &zone.holes)});
    let mut bin = bin(stock, 0, 1, exact);
    (bin["id"], bin["cost"]) = (json!(stock.id), json!(stock.cost));
    to_json(&json!({"name": stock.id, "items": [], "bins": [bin]}))
}

/// jagua-rs wants numbers: the ids themselves if they all are numbers, or else the positions.
fn numeric_ids<'a>(ids: impl ExactSizeIterator<Item = &'a String>) -> Vec<u64> {
    let count = ids.len() as u64;
    let numbers = ids.map(|id| id.parse().ok().filter(|number: &u64| number.to_string() == *id));
    numbers.collect::<Option<_>>().unwrap_or_else(|| (0..count).collect())
}

fn shape(outline: &Ring, holes: &[Ring]) -> Value {
    if holes.is_empty() {
        return json!({"type": "simple_polygon", "data": points(outline)});
    }
    json!({"type": "polygon", "data": {"outer": points(outline), "inner": holes.iter().map(points).collect::<Vec<_>>()}})
}

/// jagua-rs refuses an item or a zone whose shape has holes, and passes over a field that it does not know.
fn holed(mut fields: Value, outline: &Ring, holes: &[Ring]) -> Value {
    fields["shape"] = shape(outline, &[]);
    if !holes.is_empty() {
        fields["holes"] = json!(holes.iter().map(points).collect::<Vec<_>>());
    }
    fields
}

fn item(piece: &Piece, id: u64) -> Value {
    let rotation = match piece.listed_angles() {
        Some(angles) => json!({"mode": "discrete", "angles": angles}),
        None => json!({"mode": "continuous"}),
    };
    let mut fields = json!({
        "id": id,
        "name": piece.name,
        "demand": piece.quantity,
        "orientation": {"rotation": rotation},
        "min_quality": piece.min_quality.map(|least| least.min(BEST_QUALITY)),
    });
    if piece.mirroring != Mirroring::Never {
        fields["orientation"]["reflection_axes"] = json!([if piece.one_way { 0 } else { 90 }]);
    }
    holed(fields, piece.shape.outline(), piece.shape.holes())
}

fn zone(zone: &Zone) -> Value {
    holed(json!({"quality": zone.quality.min(BEST_QUALITY)}), &zone.outline, &zone.holes)
}

fn bin(stock: &Stock, id: u64, plenty: u32, zone: fn(&Zone) -> Value) -> Value {
    json!({
        "id": id,
        "stock": stock.count.unwrap_or(plenty),
        "cost": whole_cost(stock),
        "shape": shape(&stock.outline, &stock.holes),
        "zones": stock.zones.iter().map(zone).collect::<Value>(),
    })
}

fn whole_cost(stock: &Stock) -> u64 {
    stock.cost().ceil() as u64
}

/// jagua-rs reflects y to -y, which is our mirror and then half a turn.
fn placed_item(at: &Placement, id: u64) -> Value {
    let mut transformation = json!({"rotation": at.pose.angle, "translation": [at.offset.x, at.offset.y]});
    if at.pose.mirrored {
        transformation["rotation"] = json!((at.pose.angle + 180.0).rem_euclid(360.0));
        transformation["reflected"] = json!(true);
    }
    json!({"item_id": id, "transformation": transformation})
}
