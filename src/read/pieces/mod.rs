//! From the lines of a part to a piece: strokes first, then the shape that holds them all.

mod shape;

use std::collections::HashMap;

use super::contours::{Contour, FLATNESS, Rim, Strand, unbroken};
use crate::geometry::Curve;
use crate::model::{Artwork, Piece, Role, Stroke, Text};
use crate::{Result, check};

/// An outline with all that is written on it.
pub struct DrawnPart {
    /// What the drawing calls it.
    pub name: Option<String>,
    pub id: Option<String>,
    pub outline: Contour,
    /// The outline's own among them.
    pub lines: Vec<PieceLine>,
    pub texts: Vec<Text>,
}

pub struct PieceLine {
    pub stroke: Stroke,
    pub effect: Effect,
    /// The gaps of its curve that are wider than this are holding tabs, and are not written.
    pub tabs_from: Option<f64>,
}

/// What a line means for the shape, besides that the shape must hold it.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Nothing,
    /// The shape starts from it.
    Outline,
    /// Other pieces may lie within it, if nothing else is written there.
    Opening,
    /// The tool works on all that it encloses, as in a pocket.
    Area,
}

impl PieceLine {
    pub fn new(stroke: Stroke, effect: Effect) -> Self {
        Self { stroke, effect, tabs_from: None }
    }

    fn into_strokes(self) -> Vec<Stroke> {
        let Some(width) = self.tabs_from else { return vec![self.stroke] };
        let stretch = |curve: Curve| Stroke::new(self.stroke.role, curve, self.stroke.style.without_fill());
        let mut segments = self.stroke.curve.segments.clone();
        let first_tab = segments.windows(2).position(|pair| pair[0].end().distance(pair[1].start()) > width);
        segments.rotate_left(first_tab.map_or(0, |tab| tab + 1));
        unbroken(&segments, width).map(stretch).collect()
    }
}

/// The pieces of some parts. Those with no name are called `name`, and namesakes are numbered.
pub fn of(parts: Vec<DrawnPart>, name: &str) -> Vec<Piece> {
    let mut namesakes: HashMap<String, (usize, usize)> = HashMap::new();
    let name_of = |part: &DrawnPart| part.name.as_deref().unwrap_or(name).to_owned();
    parts.iter().for_each(|part| namesakes.entry(name_of(part)).or_default().0 += 1);
    let piece = |part: DrawnPart| {
        let base = name_of(&part);
        let (total, seen) = namesakes.entry(base.clone()).or_default();
        *seen += 1;
        let name = if *total == 1 { base } else { format!("{base}-{seen}") };
        let shape = shape::holding(&part);
        let mut strokes: Vec<Stroke> = part.lines.into_iter().flat_map(PieceLine::into_strokes).collect();
        strokes.sort_by_key(|stroke| stroke.role);
        let id = part.id.unwrap_or_else(|| name.clone());
        Piece { id, artwork: Artwork { strokes, texts: part.texts }, ..Piece::new(name, shape) }
    };
    parts.into_iter().map(piece).collect()
}

/// A saved piece whose shape is made to hold all its strokes, which in version 1 it may not.
pub fn made_whole(piece: &Piece) -> Result<Piece> {
    if !check::has_stray_lines(piece) {
        return Ok(piece.clone());
    }
    let Some(outline) = Contour::new(&Strand::of(piece.shape.outline().into()))? else {
        return Ok(piece.clone());
    };
    let artwork = piece.full_artwork().into_owned();
    let line = |stroke: Stroke| {
        let middle = || Rim::new(stroke.curve.ring_round_material(FLATNESS, false)).inner_point();
        let was_open = |point| piece.shape.holes().iter().any(|hole| hole.contains(point));
        let is_opening = stroke.role == Role::Hole && stroke.curve.closed && was_open(middle());
        PieceLine::new(stroke, if is_opening { Effect::Opening } else { Effect::Nothing })
    };
    let lines = artwork.strokes.iter().filter(|stroke| !stroke.curve.segments.is_empty()).cloned().map(line).collect();
    let shape = shape::holding(&DrawnPart { name: None, id: None, outline, lines, texts: Vec::new() });
    Ok(Piece { shape, artwork, ..piece.clone() })
}
