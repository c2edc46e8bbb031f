//! The placements as CSV, for a spreadsheet or a labelling machine.

use super::text::{Decimal, one_line};
use crate::model::Layout;

pub fn render(layout: &Layout) -> Vec<u8> {
    let mut rows = vec![["sheet", "stock", "piece", "name", "mirrored", "angle", "x", "y"].map(String::from)];
    for (number, sheet) in (1_usize..).zip(layout.sheets()) {
        let stock = inert(&layout.stock_of(sheet).id);
        for at in &sheet.placements {
            let piece = &layout.job().pieces()[at.piece];
            let [angle, x, y] = [at.pose.angle, at.offset.x, at.offset.y].map(|value| Decimal(value, 6).to_string());
            let (id, name) = (inert(&piece.id), inert(&piece.name));
            rows.push([number.to_string(), stock.clone(), id, name, at.pose.mirrored.to_string(), angle, x, y]);
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.write_record(row)).expect("equal rows can be written to memory");
    writer.into_inner().expect("memory can be flushed")
}

/// Words that a spreadsheet will not take for a formula.
fn inert(words: &str) -> String {
    let line = one_line(words);
    if line.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{line}") } else { line }
}
