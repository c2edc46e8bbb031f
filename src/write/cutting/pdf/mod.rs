//! PDF at true size: one page for a plotter or a projector, or tiles for a printer.

mod canvas;
mod document;
mod font;
mod tiles;

pub use tiles::{Tiling, tiles};

use super::legend::Legend;
use super::plan::CutPlan;
use document::Document;

/// Round a marker that has a legend, in millimetres, so that lines on its edges show whole.
const MARGIN: f64 = 5.0;

pub fn page(mut plan: CutPlan, legend: &Legend, has_legend: bool) -> Vec<u8> {
    if has_legend {
        legend.add_edges(&mut plan);
        plan = legend.framing(plan);
    }
    let margin = if has_legend { MARGIN } else { 0.0 };
    let (mut document, paper) = (Document::new(), plan.bounds.inflate(margin, margin));
    document.page(paper.size().to_vec2(), |canvas| {
        canvas.shifted(-paper.origin().to_vec2(), None, |canvas| {
            let (engravings, lines) = plan.figures();
            engravings.into_iter().for_each(|figure| canvas.figure(figure));
            plan.texts.iter().for_each(|(text, tool)| canvas.text(text, tool));
            lines.into_iter().for_each(|figure| canvas.figure(figure));
        });
    });
    document.finish(&legend.style)
}
