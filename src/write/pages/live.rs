//! The page that shows a layout tightening.

use super::chart::density_chart;
use super::parts::{figure_list, page, scale_for, sheet_figures, toolbar, unplaced};
use crate::model::Layout;
use crate::write::figures;

/// The page to serve. It polls `GET state` for [`live_state`], taking an empty answer to mean that
/// there is no layout yet, and its button sends `POST stop`. Both addresses are relative.
pub fn live_page() -> String {
    let controls = "<p><button id=\"stop\" type=\"button\">Stop and keep the best</button>\n\
                    <span id=\"status\" role=\"status\">Waiting for the first layout…</span></p>\n";
    page("Nesting", &format!("{controls}{}<main id=\"state\"></main>\n", toolbar(false)), include_str!("live.js"))
}

/// The HTML that the live page shows for a layout.
pub fn live_state(layout: &Layout) -> String {
    let sheets = sheet_figures(layout, scale_for([layout]), "", None).concat();
    figure_list(&figures::of(layout)) + &sheets + &unplaced(layout) + &density_chart(&[("", layout)])
}
