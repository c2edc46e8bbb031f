//! Reads DXF, text or binary, from R12 to 2018.
//!
//! `groups` parts the file into records, `document` keeps those that are drawn, and `expand`
//! places the blocks.

mod colour;
mod curves;
mod document;
mod entity;
mod expand;
mod groups;
mod hatch;
mod lettering;
mod plane;
mod strings;
mod tables;
#[cfg(test)]
pub mod tests;

use super::drawing::Drawing;
use super::length::INCH;
use crate::Result;
use crate::geometry::{Affine, Point, Segment, Vec2, bounds_of};
use document::Document;
pub use entity::PointEntity;
use entity::{Entity, EntityShape};
pub use expand::Expanded;

/// An imperial header is often just a template's. It is believed of a drawing fewer units across than this.
const LARGEST_IN_INCHES: f64 = 25.0;

/// A file that has been parsed, and whose blocks are safe to expand.
pub struct Dxf(Document);

impl Dxf {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let document = Document::parse(bytes)?;
        document.check_size()?;
        Ok(Self(document))
    }

    /// All of model space. `unit`, in millimetres, overrides the file's own.
    pub fn drawing(&self, unit: Option<f64>) -> Drawing {
        let (scale, mut guess) = self.scale(unit);
        let mut expanded = self.0.expand(&self.0.entities, scale);
        let segments = expanded.drawing.curves.iter().flat_map(|drawn| &drawn.curve.segments);
        let size = || bounds_of(segments.flat_map(landmarks)).size().max_side();
        if guess.is_some() && self.0.tables.is_imperial && size() < LARGEST_IN_INCHES {
            expanded = self.0.expand(&self.0.entities, INCH);
            let reason = "the file states no unit, but it is small and its header is imperial";
            guess = Some(format!("{reason}, so inches were assumed; `--unit mm` overrides that"));
        }
        let warnings = guess.into_iter().chain(self.0.warnings.clone()).chain(expanded.skipped_warning()).collect();
        Drawing { warnings, declared_unit: self.0.tables.unit.filter(|_| unit.is_none()), ..expanded.drawing }
    }

    /// The millimetres in one unit, `unit` first, and a warning if that is a guess.
    pub fn scale(&self, unit: Option<f64>) -> (f64, Option<String>) {
        let advice = match self.0.tables.is_imperial {
            true => "its header is imperial, so it may need `--unit in`",
            false => "`--unit` overrides that",
        };
        match unit.or(self.0.tables.unit) {
            Some(scale) => (scale, None),
            None => (1.0, Some(format!("the file states no unit, so millimetres were assumed; {advice}"))),
        }
    }

    /// The texts of model space that are in no block.
    pub fn loose_texts(&self) -> impl Iterator<Item = &str> {
        let texts = self
            .0
            .entities
            .iter()
            .flat_map(|entity| if let EntityShape::Texts(texts) = &entity.shape { &texts[..] } else { &[] });
        texts.map(|text| text.content.as_str())
    }

    /// How many curves of model space are in no block.
    pub fn loose_curve_count(&self) -> usize {
        self.0.entities.iter().filter(|entity| matches!(entity.shape, EntityShape::Curve(_))).count()
    }

    /// Each INSERT of model space by itself.
    pub fn inserts(&self, scale: f64) -> impl Iterator<Item = Placed<'_>> {
        self.0.entities.iter().filter_map(move |entity| {
            let EntityShape::Insert(insert) = &entity.shape else { return None };
            let is_mirrored = insert.transform.determinant() < 0.0;
            let upright = if is_mirrored { insert.transform * Affine::FLIP_Y } else { insert.transform };
            let undoing = if is_mirrored { upright * insert.transform.inverse() } else { Affine::IDENTITY };
            let frame = upright.with_translation(Vec2::ZERO);
            Some(Placed { block: &insert.block, is_mirrored, frame, document: &self.0, entity, scale, undoing })
        })
    }

    /// Model space in runs of entities, each with one text that is a heading and the curves on `layer` that
    /// come next to it. A run starts with whichever of those the file starts with.
    pub fn runs(&self, scale: f64, layer: &str, is_heading: impl Fn(&str) -> bool) -> Vec<Expanded> {
        let kind = |entity: &Entity| match &entity.shape {
            EntityShape::Texts(texts) if texts.iter().any(|text| is_heading(&text.content)) => Some(true),
            EntityShape::Curve(_) if entity.layer == layer => Some(false),
            _ => None,
        };
        let entities = &self.0.entities;
        let marks: Vec<_> = entities.iter().enumerate().filter_map(|(at, entity)| Some((at, kind(entity)?))).collect();
        let starts = marks.windows(2).filter(|pair| pair[1].1 == marks[0].1 && pair[0].1 != marks[0].1);
        let cuts: Vec<usize> = [0].into_iter().chain(starts.map(|pair| pair[1].0)).chain([entities.len()]).collect();
        cuts.windows(2).map(|run| self.0.expand(&entities[run[0]..run[1]], scale)).collect()
    }
}

/// An INSERT of model space.
pub struct Placed<'a> {
    pub block: &'a str,
    pub is_mirrored: bool,
    /// How it turns and scales its block, mirroring aside.
    pub frame: Affine,
    document: &'a Document,
    entity: &'a Entity,
    scale: f64,
    undoing: Affine,
}

impl Placed<'_> {
    /// What it shows, in the hand in which the block is drawn.
    pub fn content(&self) -> Expanded {
        self.document.expand_moved(std::slice::from_ref(self.entity), self.scale, self.undoing)
    }
}

/// Two points that show about how far a segment reaches.
fn landmarks(segment: &Segment) -> [Point; 2] {
    match segment {
        Segment::Arc(arc) => [segment.start(), arc.point_at(arc.start + arc.sweep / 2.0)],
        _ => [segment.start(), segment.end()],
    }
}
