//! Finds lettering that was turned into outlines. Unlike SVG, a PDF keeps no trace of its having been text.

use std::collections::{HashMap, HashSet};

use super::path::bounds;
use crate::geometry::{Rect, Ring};
use crate::model::Style;
use crate::read::drawing::{Drawing, StyledCurve};

/// In millimetres. Smaller lettering is judged with the rest of the drawing, which takes larger for a sign to cut.
const HEADING: f64 = 25.0;
const LARGEST_LETTER: f64 = 150.0;

/// Of a letter's size: the mean width of the boldest strokes, and the size of a dot or an accent.
const BOLDEST: f64 = 0.27;
const DOT: f64 = 0.35;

/// Lettering stands beside something this many times its size.
const DWARFED: f64 = 2.5;

/// A bare fill with the counters that were drawn just before or after it.
struct Glyph<'a> {
    first: usize,
    curves: &'a [StyledCurve],
    bounds: Rect,
}

impl Glyph<'_> {
    fn size(&self) -> f64 {
        self.bounds.size().max_side()
    }

    fn is_slender(&self) -> bool {
        let rings: Vec<Ring> =
            self.curves.iter().map(|drawn| Ring::new(drawn.curve.flattened(self.size() / 50.0))).collect();
        let (outer, all) =
            rings.iter().map(Ring::area).fold((0.0, 0.0), |(most, sum), area| (area.max(most), sum + area));
        2.0 * (2.0 * outer - all) < BOLDEST * self.size() * rings.iter().map(Ring::perimeter).sum::<f64>()
    }

    fn is_followed_by(&self, next: &Self) -> bool {
        let reach = self.size().max(next.size()) / 2.0;
        self.curves[0].style == next.curves[0].style && self.bounds.inflate(reach, reach).overlaps(next.bounds)
    }
}

fn glyphs(curves: &[StyledCurve]) -> Vec<Glyph<'_>> {
    let mut glyphs: Vec<Glyph> = Vec::new();
    // Only our own files name a curve's piece, and they state its role.
    let is_paint = |drawn: &StyledCurve| drawn.style.bare_fill().is_some() && drawn.name.is_none();
    for (index, drawn) in curves.iter().enumerate().filter(|(_, drawn)| is_paint(drawn)) {
        let mut glyph = Glyph { first: index, curves: &curves[index..=index], bounds: bounds(&drawn.curve) };
        while let Some(part) = glyphs.pop_if(|last| {
            last.curves[0].figure == drawn.figure
                && (last.bounds.contains_rect(glyph.bounds) || glyph.bounds.contains_rect(last.bounds))
        }) {
            glyph = Glyph {
                first: part.first,
                curves: &curves[part.first..=index],
                bounds: glyph.bounds.union(part.bounds),
            };
        }
        glyphs.push(glyph);
    }
    glyphs
}

/// The size of the largest letter, if these fills in a row are words: slender, unlike each other, and not all bars.
fn letter_size(row: &[Glyph]) -> Option<f64> {
    let letters: Vec<&Glyph> = row.iter().filter(|glyph| glyph.size() < LARGEST_LETTER && glyph.is_slender()).collect();
    let shape = |glyph: &&Glyph| glyph.curves.iter().map(|drawn| drawn.curve.segments.len()).sum::<usize>();
    let shapes: HashSet<usize> = letters.iter().map(shape).collect();
    (shapes.len() >= 3 && 2 * letters.len() > row.len())
        .then(|| letters.iter().map(|glyph| glyph.size()).fold(0.0, f64::max))
}

/// Marks the outlined lettering as such, and takes out that of headings unless `keeps_headings`.
pub fn mark(drawing: &mut Drawing, keeps_headings: bool) {
    let largest = |of_any_kind: bool| {
        let curves = drawing.curves.iter().filter(|drawn| of_any_kind || drawn.style.bare_fill().is_none());
        curves.map(|drawn| bounds(&drawn.curve).size().max_side()).fold(0.0, f64::max)
    };
    // Where the pieces are fills themselves, a row of large ones is more of them.
    let (largest_shape, largest_line) = (largest(true), largest(false));
    let is_dwarfed = |size: &f64| size * DWARFED < if *size <= HEADING { largest_shape } else { largest_line };
    let (glyphs, mut inks) = (glyphs(&drawing.curves), HashMap::<&Style, f64>::new());
    for row in glyphs.chunk_by(Glyph::is_followed_by) {
        if let Some(size) = letter_size(row).filter(is_dwarfed) {
            let known = inks.entry(&row[0].curves[0].style).or_default();
            *known = size.max(*known);
        }
    }
    // Lone letters and numbers are known by the words in their ink.
    let mut sizes = vec![None; drawing.curves.len()];
    for glyph in &glyphs {
        let is_letter = |&most: &f64| glyph.size() <= DOT * most || (glyph.size() <= most && glyph.is_slender());
        if inks.get(&glyph.curves[0].style).is_some_and(is_letter) {
            sizes[glyph.first..][..glyph.curves.len()].fill(Some(glyph.size()));
        }
    }
    let (count, mut sizes) = (drawing.curves.len(), sizes.into_iter());
    drawing.curves.retain_mut(|drawn| {
        let size = sizes.next().flatten();
        drawn.is_lettering = size.is_some();
        drawn.tags.extend(size.map(|_| "lettering".into()));
        keeps_headings || size.is_none_or(|size| size <= HEADING)
    });
    if drawing.curves.len() < count {
        let skipped = count - drawing.curves.len();
        drawing.warnings.push(format!(
            "skipped fills that look like the letters of headings: {skipped}; `--outline lettering` keeps them"
        ));
    }
}
