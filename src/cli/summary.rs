//! A layout's figures. Scripts rely on the JSON keys, so they may be added to but never changed.

use serde::Serialize;

use crate::model::{Hands, Layout, Material, Piece};
use crate::write::counted;

#[derive(Serialize)]
pub struct Figures {
    /// Copies, those added by filling included.
    pub placed: usize,
    pub wanted: usize,
    /// A roll counts as one.
    pub sheets: usize,
    /// Used of the roll, or of the last sheet.
    pub length: f64,
    /// Of the sheets; `None` for a roll.
    pub cost: Option<f64>,
    /// Percent of the whole sheets, or of the length of roll.
    pub density: f64,
    /// Percent, with the last sheet counted only as far as it is used.
    pub used_density: f64,
    /// Whole left and right pairs, of all pieces together.
    pub pairs: u32,
    pub pairs_wanted: u32,
    /// `None` unless the job asks for whole sets.
    pub sets: Option<u32>,
    pub sets_wanted: Option<u32>,
    /// Copies that two plies give beyond those wanted.
    pub spare: u32,
}

impl Figures {
    pub fn of(layout: &Layout) -> Self {
        let (job, sheets) = (layout.job(), layout.sheets());
        let (tally, in_sets) = (layout.tally(), job.draft().whole_sets);
        Self {
            placed: sheets.iter().map(|sheet| sheet.placements.len()).sum(),
            wanted: job.pieces().iter().map(|piece| piece.quantity as usize).sum(),
            sheets: sheets.len(),
            length: sheets.last().map_or(0.0, |last| last.used_length(job)),
            cost: match job.material() {
                Material::Roll { .. } => None,
                Material::Stock(stock) => Some(sheets.iter().fold(0.0, |sum, sheet| sum + stock[sheet.stock].cost())),
            },
            density: layout.density(),
            used_density: layout.used_density(),
            pairs: tally.pairs(),
            pairs_wanted: job.pieces().iter().map(Piece::wanted).map(|[plain, mirrored]| plain.min(mirrored)).sum(),
            sets: in_sets.then(|| tally.sets()),
            sets_wanted: in_sets.then(|| job.sets()),
            spare: spare(layout).map(|(_, copies)| copies).sum(),
        }
    }
}

/// Each piece of which two plies give more than are wanted, and how many more.
pub fn spare(layout: &Layout) -> impl Iterator<Item = (&Piece, u32)> {
    let spare = |(piece, [plain, mirrored]): (&Piece, Hands)| {
        piece.tailoring.spare.saturating_sub(2 * piece.quantity.saturating_sub(plain + mirrored))
    };
    let counted: Vec<_> = layout.tally().iter().map(|entry| (entry.0, spare(entry))).collect();
    counted.into_iter().filter(|&(_, copies)| copies > 0)
}

/// `4210.5 mm of roll`, or `3 sheets`.
pub fn material_used(layout: &Layout) -> String {
    match (layout.job().material(), layout.sheets()) {
        (Material::Roll { .. }, [roll]) => format!("{:.1} mm of roll", roll.used_length(layout.job())),
        (Material::Roll { .. }, _) => "no roll".to_owned(),
        (Material::Stock(_), sheets) => counted(sheets.len(), "sheet"),
    }
}

/// How many of each stock are used: `2 of 600x400, 1 of offcut`.
pub fn stock_used(layout: &Layout) -> String {
    let used = layout.job().material().stock().iter().enumerate().filter_map(|(index, stock)| {
        let count = layout.sheets().iter().filter(|sheet| sheet.stock == index).count();
        (count > 0).then(|| format!("{count} of `{}`", stock.id))
    });
    used.collect::<Vec<_>>().join(", ")
}
