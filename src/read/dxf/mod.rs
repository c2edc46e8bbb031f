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
use crate::geometry::{Point, Segment, bounds_of};
use document::Document;
use entity::EntityShape;
pub use entity::PointEntity;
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

    /// Each INSERT of model space by itself, with its block's name.
    pub fn inserts(&self, scale: f64) -> impl Iterator<Item = (&str, Expanded)> {
        self.0.entities.iter().filter_map(move |entity| match &entity.shape {
            EntityShape::Insert(insert) => {
                Some((insert.block.as_str(), self.0.expand(std::slice::from_ref(entity), scale)))
            }
            _ => None,
        })
    }
}

/// Two points that show about how far a segment reaches.
fn landmarks(segment: &Segment) -> [Point; 2] {
    match segment {
        Segment::Arc(arc) => [segment.start(), arc.point_at(arc.start + arc.sweep / 2.0)],
        _ => [segment.start(), segment.end()],
    }
}
