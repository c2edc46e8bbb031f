//! A layout's figures, worded once for every picture and page.

use super::text::{Decimal, counted};
use crate::geometry::Rect;
use crate::model::{Layout, Material, Sheet};

/// Each figure's name and value. Layouts of one job all have the same names.
pub fn of(layout: &Layout) -> Vec<(&'static str, String)> {
    let job = layout.job();
    let mut figures = vec![("Density", percent(layout.density())), ("Placed", placed(layout))];
    figures
        .extend(job.draft().whole_sets.then(|| ("Whole sets", format!("{} of {}", layout.tally().sets(), job.sets()))));
    match job.material() {
        Material::Roll { width } => {
            let used = layout.sheets().first().map_or(0.0, |sheet| sheet.used_length(job));
            figures.extend([("Length", length(used)), ("Roll width", length(*width))]);
        }
        Material::Stock(stock) => {
            figures.push(("Sheets", layout.sheets().len().to_string()));
            figures.push(("Density of the part used", percent(layout.used_density())));
            if stock.iter().any(|stock| stock.cost.is_some()) {
                let cost = layout.sheets().iter().map(|sheet| stock[sheet.stock].cost()).sum();
                figures.push(("Cost", Decimal(cost, 2).to_string()));
            }
        }
    }
    figures.extend([("Spacing", length(job.spacing())), ("Margin", length(job.margin()))]);
    let cloth = job.cloth();
    figures.extend(cloth.spread.has_two_plies().then(|| ("Spread", cloth.spread.name().into())));
    figures.extend(cloth.has_repeat().then(|| ("Repeat", size(cloth.repeat.to_size().to_rect()))));
    if let Some(run) = &layout.run {
        figures.extend([("Time", format!("{:.1} s", run.seconds)), ("Seed", run.seed.to_string())]);
    }
    figures
}

fn placed(layout: &Layout) -> String {
    let placed: usize = layout.sheets().iter().map(|sheet| sheet.placements.len()).sum();
    let unplaced: usize = layout.unplaced().iter().map(|short| short.count as usize).sum();
    format!("{placed} of {}", placed + unplaced)
}

/// One line on a sheet: which it is, its size, and what it holds.
pub fn caption(layout: &Layout, index: usize) -> String {
    let sheet: &Sheet = &layout.sheets()[index];
    let stock = layout.stock_of(sheet);
    let which = match layout.job().material() {
        Material::Roll { .. } => "Roll".into(),
        Material::Stock(_) => format!("Sheet {} ({})", index + 1, stock.id),
    };
    let density = 100.0 * sheet.placed_area(layout.job()) / stock.region().area().max(f64::MIN_POSITIVE);
    let pieces = counted(sheet.placements.len(), "piece");
    format!("{which}: {}, {pieces}, {}", size(stock.outline.bounds()), percent(density))
}

pub fn percent(value: f64) -> String {
    format!("{value:.2}%")
}

fn length(millimetres: f64) -> String {
    format!("{} mm", Decimal(millimetres, 2))
}

pub fn size(bounds: Rect) -> String {
    format!("{} × {} mm", Decimal(bounds.width(), 1), Decimal(bounds.height(), 1))
}

pub fn area(square_millimetres: f64) -> String {
    if square_millimetres < 1e4 {
        return format!("{} mm²", Decimal(square_millimetres, 1));
    }
    format!("{} m²", Decimal(square_millimetres / 1e6, 3))
}
