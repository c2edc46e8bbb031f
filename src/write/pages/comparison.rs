//! Saved layouts side by side.

use super::chart::density_chart;
use super::parts::{page, scale_for, sheet_figures, table, toolbar};
use crate::model::Layout;
use crate::write::figures;
use crate::write::text::{Escaped, put};

/// A page that sets named layouts side by side, in the order given, and marks the one at `best`.
pub fn comparison_page(layouts: &[(&str, &Layout)], best: Option<usize>) -> String {
    let title = |index: usize| {
        let badge = if best == Some(index) { " <mark>best</mark>" } else { "" };
        format!("{}{badge}", Escaped(layouts[index].0))
    };
    let all_figures: Vec<_> = layouts.iter().map(|(_, layout)| figures::of(layout)).collect();
    let mut headings = vec!["Layout"];
    for (name, _) in all_figures.iter().flatten() {
        if !headings.contains(name) {
            headings.push(name);
        }
    }
    let rows = all_figures.iter().enumerate().map(|(index, figures)| {
        let value = |heading: &&str| figures.iter().find(|(name, _)| name == heading).map(|(_, value)| value.clone());
        [title(index)].into_iter().chain(headings[1..].iter().map(value).map(Option::unwrap_or_default)).collect()
    });
    let mut body = table(&headings, rows) + &toolbar(false) + "<div class=\"side-by-side\">\n";
    let scale = scale_for(layouts.iter().map(|&(_, layout)| layout));
    for (index, (_, layout)) in layouts.iter().enumerate() {
        let sheets = sheet_figures(layout, scale, &format!("layout-{}-", index + 1), None).concat();
        put!(body, "<section>\n<h2>{}</h2>\n{sheets}</section>\n", title(index));
    }
    page("Layouts compared", &(body + "</div>\n" + &density_chart(layouts)), "")
}
