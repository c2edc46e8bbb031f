//! What `hornero nest` says when it is done. Scripts rely on the JSON keys: add to them, never change them.

use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;

use super::console::{Console, Outcome};
use super::saving::names;
use super::summary::{Figures, material_used, spare, stock_used};
use super::table::area;
use crate::Result;
use crate::construct::why_unplaced;
use crate::model::{Layout, Material, Placement, Shortfall, Stock, remnant};
use crate::nest::Settings;
use crate::prepare::Problem;
use crate::toolpath::{Work, cuts_closely};
use crate::write::counted;

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    figures: Figures,
    /// In millimetres, marks apart.
    cut_length: f64,
    pierces: usize,
    /// The length that common lines spare.
    cut_saved: f64,
    remnant: Option<Remnant>,
    unplaced: Vec<Unplaced>,
    seconds: f64,
    seed: u64,
    backend: String,
    search: SearchReport,
    /// By Ctrl-C, or by the button on the live page.
    stopped: bool,
    written: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct SearchReport {
    /// Those on the GPU included.
    moves: u64,
    gpu_moves: u64,
}

#[derive(Serialize)]
struct Remnant {
    area: f64,
    length: f64,
    width: f64,
}

impl Remnant {
    fn of(stock: &Stock) -> Self {
        let size = stock.outline.bounds().size();
        Self { area: stock.region().area(), length: size.width, width: size.height }
    }
}

#[derive(Serialize)]
struct Unplaced {
    piece: String,
    name: String,
    count: u32,
    /// The hands that make up `count`; `None` unless the piece states its hands.
    as_drawn: Option<u32>,
    mirrored: Option<u32>,
    reason: String,
}

impl Report {
    pub fn new(layout: &Layout, settings: &Settings, warnings: Vec<String>, written: &[PathBuf]) -> Self {
        let Work { length: cut_length, pierces, saved: cut_saved } = Work::of(layout);
        Self {
            figures: Figures::of(layout),
            cut_length,
            pierces,
            cut_saved,
            remnant: remnant::largest(layout).as_ref().map(Remnant::of),
            unplaced: unplaced(layout),
            seconds: settings.started.map_or(0.0, |started| started.elapsed().as_secs_f64()),
            seed: settings.seed,
            backend: layout.run.as_ref().map(|run| run.backend.clone()).unwrap_or_default(),
            search: SearchReport { moves: settings.counts.moves(), gpu_moves: settings.counts.gpu_moves() },
            stopped: settings.cancel.is_cancelled(),
            written: names(written),
            warnings,
        }
    }

    pub fn print(&self, layout: &Layout, console: Console) -> Result<Outcome> {
        console.report(self, || self.lines(layout))?;
        for (Unplaced { name, count, reason, .. }, short) in self.unplaced.iter().zip(layout.unplaced()) {
            console.warn(&format!("unplaced: {count} of `{name}`{}: {reason}", short.hands_in_words()));
        }
        Ok(Outcome::done_if(self.unplaced.is_empty()))
    }

    fn lines(&self, layout: &Layout) -> Vec<String> {
        let Figures { placed, wanted, length, cost, density, used_density, .. } = self.figures;
        let missing: usize = self.unplaced.iter().map(|unplaced| unplaced.count as usize).sum();
        let mut rows = vec![("placed", out_of(wanted - missing, wanted, "pieces", placed + missing - wanted))];
        let Figures { pairs, pairs_wanted, sets, sets_wanted, .. } = self.figures;
        let whole = |placed: u32, wanted: u32, noun: &str| {
            out_of(placed.min(wanted) as usize, wanted as usize, noun, placed.saturating_sub(wanted) as usize)
        };
        if let Some((sets, ordered)) = sets.zip(sets_wanted) {
            let each = counted(wanted / ordered as usize, "piece");
            rows.push(("sets", format!("{}; a set is {each}", whole(sets, ordered, "whole sets"))));
        } else if pairs != pairs_wanted {
            rows.push(("pairs", whole(pairs, pairs_wanted, "whole pairs")));
        }
        let spread = layout.job().cloth().spread;
        if spread.has_two_plies() {
            let is_half = |at: &&Placement| layout.job().pieces()[at.piece].tailoring.fold_edge.is_some();
            let halves = layout.sheets().iter().flat_map(|sheet| &sheet.placements).filter(is_half).count();
            let on_fold = if spread.folds()[0] { format!(", {halves} of them on the fold") } else { String::new() };
            rows.push((
                "spread",
                format!("{}: two plies give {}{on_fold}", spread.name(), counted(2 * placed - halves, "piece")),
            ));
            let spares: Vec<_> =
                spare(layout).map(|(piece, copies)| format!("{copies} of `{}`", piece.caption())).collect();
            rows.extend((!spares.is_empty()).then(|| ("spare", spares.join(", "))));
        }
        match layout.job().material() {
            _ if placed == 0 => {}
            Material::Roll { width } => {
                rows.push(("length", format!("{}, {width} mm wide", material_used(layout))));
                rows.push(("density", format!("{density:.2}%")));
            }
            Material::Stock(stock) => {
                rows.push(("sheets", format!("{}; the last is used to {length:.1} mm", stock_used(layout))));
                let priced = cost.filter(|_| stock.iter().any(|stock| stock.cost.is_some()));
                rows.extend(priced.map(|cost| ("cost", format!("{cost:.2}"))));
                rows.push(("density", format!("{density:.2}% of whole sheets, {used_density:.2}% of the part used")));
            }
        }
        if cuts_closely(layout.job()) && placed > 0 {
            let share = 100.0 * self.cut_saved / (self.cut_length + self.cut_saved);
            let saving = layout
                .job()
                .draft()
                .common_line
                .then(|| format!("; common lines save {:.0} mm, or {share:.1}%", self.cut_saved));
            let pierces = counted(self.pierces, "pierce");
            rows.push(("cut", format!("{:.0} mm, with {pierces}{}", self.cut_length, saving.unwrap_or_default())));
        }
        if let Some(Remnant { area: size, length, width }) = self.remnant {
            rows.push(("remnant", format!("{}, within {length:.1} x {width:.1} mm", area(size))));
        }
        rows.push(("time", format!("{:.2} s{}", self.seconds, if self.stopped { ", stopped early" } else { "" })));
        let SearchReport { moves, gpu_moves } = self.search;
        rows.extend((gpu_moves > 0).then(|| ("search", format!("{moves} moves, {gpu_moves} of them on the GPU"))));
        rows.push(("back end", self.backend.clone()));
        rows.extend((!self.written.is_empty()).then(|| ("wrote", self.written.join(", "))));
        rows.into_iter().map(|(label, value)| format!("{label:9} {value}")).collect()
    }
}

fn out_of(placed: usize, wanted: usize, noun: &str, extra: usize) -> String {
    match extra {
        0 => format!("{placed} of {wanted} {noun}"),
        _ => format!("{placed} of {wanted} {noun}, and {extra} more to fill"),
    }
}

fn unplaced(layout: &Layout) -> Vec<Unplaced> {
    let short = layout.unplaced();
    if short.is_empty() {
        return Vec::new();
    }
    let problem = Problem::new(layout.job());
    let explain = |short: Shortfall| Unplaced {
        piece: short.piece.id.clone(),
        name: short.piece.name.clone(),
        count: short.count,
        as_drawn: short.hands().map(|[plain, _]| plain),
        mirrored: short.hands().map(|[_, mirrored]| mirrored),
        reason: why_unplaced(&problem, short),
    };
    short.into_par_iter().map(explain).collect()
}
