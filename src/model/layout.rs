//! Where each piece lies.

use std::borrow::Cow;

use super::{Hands, Job, Material, Mirroring, Piece, Stock, Tally};
use crate::Result;
use crate::geometry::{Affine, Polygon, Rect, Vec2, bounds_of, rotation};

/// A mirror (x to -x) if asked, then an anticlockwise turn, in degrees, about the piece's (0, 0).
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Pose {
    pub mirrored: bool,
    pub angle: f64,
}

impl Pose {
    pub fn transform(self) -> Affine {
        if self.mirrored { rotation(self.angle) * Affine::FLIP_X } else { rotation(self.angle) }
    }

    /// Whether the piece's x axis points up the roll or down it; `None` if it lies straight across.
    pub fn runs_forward(self) -> Option<bool> {
        Some(self.transform().as_coeffs()[0]).filter(|along| along.abs() > 1e-9).map(|along| along > 0.0)
    }
}

/// One copy of a piece: posed, then moved by `offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    /// An index into the job's pieces.
    pub piece: usize,
    pub pose: Pose,
    pub offset: Vec2,
    /// Nesting must not move it.
    pub locked: bool,
}

impl Placement {
    pub fn transform(&self) -> Affine {
        self.pose.transform().then_translate(self.offset)
    }

    pub fn shape(&self, job: &Job) -> Polygon {
        job.pieces()[self.piece].shape.transformed(self.transform())
    }

    pub fn bounds(&self, job: &Job) -> Rect {
        let transform = self.transform();
        bounds_of(job.pieces()[self.piece].shape.outline().points().iter().map(|&point| transform * point))
    }
}

/// One sheet or hide, or the roll, with the pieces on it.
#[derive(Debug, Clone, PartialEq)]
pub struct Sheet {
    /// An index into the job's stock; 0 for a roll.
    pub stock: usize,
    pub placements: Vec<Placement>,
}

impl Sheet {
    /// Its [`Self::filled_length`], and on to a whole repeat if the job asks for that.
    pub fn used_length(&self, job: &Job) -> f64 {
        let (filled, cloth) = (self.filled_length(job), job.cloth());
        if cloth.whole_repeats {
            filled.max(((filled - 1e-6) / cloth.repeat.x).ceil() * cloth.repeat.x)
        } else {
            filled
        }
    }

    /// From the material's left end to the margin beyond the last piece.
    pub fn filled_length(&self, job: &Job) -> f64 {
        let start = job.material().stock().get(self.stock).map_or(0.0, |stock| stock.outline.bounds().x0);
        self.placements.iter().map(|placement| placement.bounds(job).x1 + job.margins().x1 - start).fold(0.0, f64::max)
    }

    /// The net area of the pieces on it.
    pub fn placed_area(&self, job: &Job) -> f64 {
        let mut pieces: Vec<usize> = self.placements.iter().map(|placement| placement.piece).collect();
        pieces.sort_unstable();
        pieces.chunk_by(usize::eq).map(|copies| job.pieces()[copies[0]].shape.area() * copies.len() as f64).sum()
    }
}

/// How a layout came about.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct RunRecord {
    pub seconds: f64,
    pub seed: u64,
    /// Which back end constructed it, and why that one.
    pub backend: String,
    /// Seconds from the start and [`Layout::used_density`] in percent, at each improvement.
    pub history: Vec<(f64, f64)>,
}

/// The copies of one piece that are not placed.
#[derive(Debug, Clone, Copy)]
pub struct Shortfall<'a> {
    /// Of `piece` in the job.
    pub index: usize,
    pub piece: &'a Piece,
    pub count: u32,
    /// Those of `count` that must be mirror images.
    pub mirrored: u32,
}

impl Shortfall<'_> {
    /// How many must lie as drawn and how many mirrored; `None` unless the piece states its hands.
    pub fn hands(&self) -> Option<Hands> {
        matches!(self.piece.mirroring, Mirroring::Copies(_)).then_some([self.count - self.mirrored, self.mirrored])
    }

    /// ` (2 as drawn, 3 mirrored)`, or nothing if the piece has no hands.
    pub fn hands_in_words(&self) -> String {
        match self.hands() {
            None => String::new(),
            Some([_, 0]) => " (as drawn)".to_owned(),
            Some([0, _]) => " (mirrored)".to_owned(),
            Some([plain, mirrored]) => format!(" ({plain} as drawn, {mirrored} mirrored)"),
        }
    }
}

/// A job with its pieces placed.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    job: Job,
    sheets: Vec<Sheet>,
    pub(crate) run: Option<RunRecord>,
    /// Each piece whose unplaced copies the layout's file counted wrongly, and the count it gave.
    pub(crate) miscounted: Vec<(usize, u32)>,
}

impl Layout {
    /// Checks that the sheets refer to the job. Whether they are legal is for `check` to say.
    pub(crate) fn new(job: Job, sheets: Vec<Sheet>) -> Result<Self> {
        job.check_references(&sheets)?;
        Ok(Self { job, sheets, run: None, miscounted: Vec::new() })
    }

    pub(crate) fn job(&self) -> &Job {
        &self.job
    }

    pub(crate) fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    /// The material under a sheet. That of a roll is the length used.
    pub(crate) fn stock_of(&self, sheet: &Sheet) -> Cow<'_, Stock> {
        match self.job.material() {
            Material::Roll { width } => Cow::Owned(Stock::rectangle("roll", sheet.used_length(&self.job), *width)),
            Material::Stock(stock) => Cow::Borrowed(&stock[sheet.stock]),
        }
    }

    pub(crate) fn tally(&self) -> Tally<'_> {
        Tally::of(&self.job, &self.sheets)
    }

    /// Each piece that is short of its quantity.
    pub(crate) fn unplaced(&self) -> Vec<Shortfall<'_>> {
        let tally = self.tally();
        let shortfall = |(index, piece)| {
            let [plain, mirrored] = tally.missing(index);
            Shortfall { index, piece, count: plain + mirrored, mirrored }
        };
        self.job.pieces().iter().enumerate().map(shortfall).filter(|short| short.count > 0).collect()
    }

    /// The pieces' net area, in percent of the material used: whole sheets, or the length of roll.
    pub fn density(&self) -> f64 {
        self.percent_of(self.sheets.iter().map(|sheet| self.stock_of(sheet).region().area()).sum())
    }

    /// Like [`Self::density`], but the last sheet counts only as far as it is used.
    pub(crate) fn used_density(&self) -> f64 {
        let Some((last, full)) = self.sheets.split_last() else { return 0.0 };
        let stock = self.stock_of(last);
        let bounds = stock.outline.bounds();
        let used = Polygon::rectangle(Rect { x1: bounds.x0 + last.used_length(&self.job), ..bounds });
        let full_area: f64 = full.iter().map(|sheet| self.stock_of(sheet).region().area()).sum();
        self.percent_of(full_area + stock.region().intersection(&used.into()).area())
    }

    fn percent_of(&self, material: f64) -> f64 {
        let placed: f64 = self.sheets.iter().map(|sheet| sheet.placed_area(&self.job)).sum();
        if material > 0.0 { 100.0 * placed / material } else { 0.0 }
    }
}
