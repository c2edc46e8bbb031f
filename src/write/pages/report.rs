//! The report on one layout, which prints as an operator's cut sheet.

use std::collections::BTreeMap;

use super::chart::density_chart;
use super::parts::{Overlays, figure_list, page, scale_for, sheet_figures, table, toolbar, unplaced};
use crate::model::{Layout, Sheet};
use crate::write::figures;
use crate::write::picture::piece_colour;
use crate::write::text::{Escaped, hex, put};

pub fn report(layout: &Layout, title: &str) -> String {
    let overlays = Overlays::of(layout);
    let mut all_figures = figures::of(layout);
    if let Some((sheet, remnant)) = &overlays.remnant {
        let place = if layout.sheets().len() > 1 { format!(" on sheet {}", sheet + 1) } else { String::new() };
        all_figures.push(("Largest remnant", figures::area(remnant.region().area()) + &place));
    }
    let mut body = figure_list(&all_figures) + &unplaced(layout) + &toolbar(true);
    for (figure, sheet) in
        sheet_figures(layout, scale_for([layout]), "", Some(&overlays)).into_iter().zip(layout.sheets())
    {
        put!(body, "<section class=\"cut-sheet\">\n{figure}{}</section>\n", piece_list(layout, sheet));
    }
    body += &density_chart(&[("", layout)]);
    if let Some(run) = layout.run.as_ref().filter(|run| !run.backend.is_empty()) {
        put!(body, "<p class=\"hint\">Back end: {}</p>\n", Escaped(&run.backend));
    }
    page(title, &body, "")
}

/// What to expect from a sheet, to tick off.
fn piece_list(layout: &Layout, sheet: &Sheet) -> String {
    let mut counts: BTreeMap<usize, (u32, u32)> = BTreeMap::new();
    for placement in &sheet.placements {
        let (copies, mirrored) = counts.entry(placement.piece).or_default();
        *copies += 1;
        *mirrored += u32::from(placement.pose.mirrored);
    }
    let item = |(index, (copies, mirrored)): (usize, (u32, u32))| {
        let piece = &layout.job().pieces()[index];
        vec![
            format!("<i style=\"background:{}\"></i>{}", hex(piece_colour(index)), Escaped(&piece.name)),
            if mirrored > 0 { format!("{copies} ({mirrored} mirrored)") } else { copies.to_string() },
            figures::size(piece.shape.bounds()),
        ]
    };
    let rows: Vec<_> = counts.into_iter().map(item).collect();
    // In up to three tables side by side, so that the list shares a page with its sheet.
    let columns = rows.chunks(rows.len().div_ceil(3).max(4));
    let tables: String = columns.map(|rows| table(&["Piece", "Copies", "Size"], rows.iter().cloned())).collect();
    format!("<div class=\"pieces\">\n{tables}</div>\n")
}
