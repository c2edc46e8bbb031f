//! What a paper marker says of itself, and the lines at which a spread starts and ends.

use std::collections::BTreeSet;

use super::plan::{CutLine, CutPlan, Purpose, Tool};
use crate::geometry::{Curve, Point, Rect};
use crate::model::{Cloth, Dashes, Job, Layout, Material, Piece, Setting, Sheet, Spread, Text};
use crate::write::figures::percent;
use crate::write::label::LETTER_WIDTH;
use crate::write::text::{Decimal, one_line, shortened};

/// From one line of writing to the next, in heights of a capital.
pub const LEADING: f64 = 1.7;

pub const FOLD_LAYER: &str = "FOLD";

const MOST_LETTERS_IN_AN_ENTRY: usize = 200;

pub struct Legend {
    pub style: String,
    /// Of the material.
    pub bounds: Rect,
    /// The y of each edge that is a fold.
    pub folds: Vec<f64>,
    /// Such as `Width: 1500 mm`.
    entries: Vec<String>,
}

/// Whether a job is a garment's, by what its saved layout would also show.
pub fn is_garment(job: &Job) -> bool {
    let is_tailored = |Piece { tailoring, artwork, .. }: &Piece| {
        [&tailoring.style, &tailoring.size, &tailoring.bundle].iter().any(|name| name.is_some())
            || artwork.strokes.iter().any(|stroke| stroke.feature.is_some())
    };
    job.draft().cloth != Cloth::default() || job.pieces().iter().any(is_tailored)
}

/// A text that is just as long as it is in the monospaced font.
pub fn printed(content: impl Into<String>, at: Point, height: f64, angle: f64) -> Text {
    let text = Text::new(content, at, height, angle);
    let length = LETTER_WIDTH * text.content.chars().count() as f64;
    Text { setting: Some(Setting { length, ..Setting::default() }), ..text }
}

impl Legend {
    pub fn of(layout: &Layout, sheet: Option<&Sheet>, title: &str) -> Self {
        let Some(sheet) = sheet else {
            return Self { style: title.into(), bounds: Rect::ZERO, folds: Vec::new(), entries: Vec::new() };
        };
        let (job, stock) = (layout.job(), layout.stock_of(sheet));
        let (bounds, cloth) = (stock.outline.bounds(), job.draft().cloth);
        let placed: BTreeSet<usize> = sheet.placements.iter().map(|at| at.piece).collect();
        let pieces: Vec<&Piece> = placed.into_iter().map(|piece| &job.pieces()[piece]).collect();
        let all = |name: fn(&Piece) -> Option<&str>| {
            let names: BTreeSet<&str> = pieces.iter().filter_map(|piece| name(piece)).collect();
            (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
        };
        let style = all(|piece| piece.tailoring.style.as_deref()).unwrap_or_else(|| title.into());
        let millimetres = |length: f64| format!("{} mm", Decimal(length, 1));
        let repeats =
            [(cloth.repeat.x, "along"), (cloth.repeat.y, "across")].into_iter().filter(|(step, _)| *step > 0.0);
        let repeats: Vec<String> = repeats.map(|(step, way)| format!("{} {way}", millimetres(step))).collect();
        let spread = match cloth.spread {
            Spread::Single => "single ply",
            Spread::Faced => "two plies, face to face",
            Spread::Folded => "folded, fold at the bottom edge",
            Spread::Tubular => "tubular, a fold at each edge",
        };
        let (is_garment, is_roll) = (is_garment(job), matches!(job.material(), Material::Roll { .. }));
        let number = layout.sheets().iter().position(|other| std::ptr::eq(other, sheet)).filter(|_| !is_roll);
        let density = 100.0 * sheet.placed_area(job) / stock.region().area().max(f64::MIN_POSITIVE);
        let entries = [
            (if is_garment { "Style" } else { "Job" }, Some(style.clone())),
            (if is_garment { "Fabric" } else { "Material" }, all(|piece| piece.material.as_deref())),
            ("Sheet", number.map(|index| format!("{} of {}", index + 1, layout.sheets().len()))),
            ("Width", Some(millimetres(bounds.height()))),
            ("Length", Some(millimetres(bounds.width()))),
            ("Sizes", size_ratio(&pieces)),
            ("Spread", is_garment.then(|| spread.into())),
            ("Repeat", (!repeats.is_empty()).then(|| repeats.join(", "))),
            ("Pieces", Some(sheet.placements.len().to_string())),
            ("Density", Some(percent(density))),
        ];
        let worded = |(name, value): (&str, Option<String>)| {
            Some(shortened(&one_line(&format!("{name}: {}", value?)), MOST_LETTERS_IN_AN_ENTRY))
        };
        let edges = [bounds.y0, bounds.y1].into_iter().zip(cloth.spread.folds());
        let folds = edges.filter_map(|(y, is_fold)| is_fold.then_some(y)).collect();
        Self { style, bounds, folds, entries: entries.into_iter().filter_map(worded).collect() }
    }

    /// The entries in lines no longer than `room`, with capitals `height` tall.
    pub fn lines(&self, room: f64, height: f64) -> Vec<String> {
        const BETWEEN: &str = "   ";
        let most = ((room / (LETTER_WIDTH * height)) as usize).max(1);
        let mut lines: Vec<String> = Vec::new();
        for entry in &self.entries {
            let letters: Vec<char> = entry.chars().collect();
            match lines.last_mut() {
                Some(line) if line.chars().count() + BETWEEN.len() + letters.len() <= most => {
                    line.extend([BETWEEN, entry]);
                }
                _ => lines.extend(letters.chunks(most).map(String::from_iter)),
            }
        }
        lines
    }

    /// The material's long edges, by which paper is laid on it. No plot gets them, lest a cutter open a fold.
    pub fn add_edges(&self, plan: &mut CutPlan) {
        let Rect { x0, y0, x1, y1 } = self.bounds;
        let edge = |y: f64| {
            let usual = Tool { dashes: Dashes::new(None, [10.0, 5.0]), ..Tool::usual(Purpose::Material) };
            let tool = if self.folds.contains(&y) { Tool { layer: FOLD_LAYER.into(), ..usual } } else { usual };
            CutLine::loose(Curve::polyline(&[Point::new(x0, y), Point::new(x1, y)], false), tool)
        };
        plan.lines.splice(..0, [y0, y1].map(edge));
    }

    /// The plan with its start and end lines, and the legend beyond the end line, where it costs no width.
    pub fn framing(&self, mut plan: CutPlan) -> CutPlan {
        add_end_lines(&mut plan);
        let Rect { x1, y0, .. } = self.bounds;
        let height = (self.bounds.height() / 120.0).clamp(2.0, 10.0);
        let lines = self.lines(self.bounds.height() - 2.0 * height, height);
        let column = |number: usize| x1 + height * LEADING * (number + 1) as f64;
        plan.bounds.x1 = column(lines.len());
        let set = |(number, line)| {
            (printed(line, Point::new(column(number), y0 + height), height, 90.0), Tool::usual(Purpose::Label))
        };
        plan.texts.splice(..0, lines.into_iter().enumerate().map(set));
        plan
    }
}

pub fn add_end_lines(plan: &mut CutPlan) {
    let Rect { x0, y0, x1, y1 } = plan.bounds;
    let across = |x: f64| Curve::polyline(&[Point::new(x, y0), Point::new(x, y1)], false);
    plan.lines.splice(..0, [x1, x0].map(|x| CutLine::loose(across(x), Tool::usual(Purpose::Material))));
}

/// The garments of each size, or just the sizes where their counts are not known.
fn size_ratio(pieces: &[&Piece]) -> Option<String> {
    let mut sizes: Vec<(&str, BTreeSet<&str>, u32)> = Vec::new();
    for Piece { tailoring, .. } in pieces {
        let Some(size) = tailoring.size.as_deref() else { continue };
        let index = sizes.iter().position(|known| known.0 == size).unwrap_or_else(|| {
            sizes.push((size, BTreeSet::new(), 0));
            sizes.len() - 1
        });
        let (_, bundles, garments) = &mut sizes[index];
        bundles.extend(tailoring.bundle.as_deref());
        *garments = tailoring.garments.unwrap_or(1).max(*garments);
    }
    let is_counted = pieces.iter().any(|piece| piece.tailoring.garments.is_some());
    let term = |(size, bundles, garments): &(&str, BTreeSet<&str>, u32)| match bundles.len() {
        0 if !is_counted => (*size).into(),
        0 => format!("{size}={garments}"),
        count => format!("{size}={count}"),
    };
    (!sizes.is_empty()).then(|| sizes.iter().map(term).collect::<Vec<_>>().join(", "))
}
