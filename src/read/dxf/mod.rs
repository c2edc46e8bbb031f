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
mod strings;
#[cfg(test)]
pub mod tests;

use super::drawing::{Drawing, StyledCurve};
use crate::Result;
use crate::geometry::{Curve, Point, Segment, bounds_of};
use crate::model::Style;
use document::Document;
use entity::Shape;
pub use entity::Spot;
pub use expand::Expanded;

/// A drawing outside these sizes, in millimetres, probably declares the wrong unit.
const LIKELY_SIZES: std::ops::Range<f64> = 0.5..20_000.0;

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
        let (scale, guess) = self.scale(unit);
        let mut expanded = self.0.expand(&self.0.entities, scale);
        let dot = |(spot, style): (Spot, Style)| StyledCurve::new(Curve::dot(spot.at), style);
        expanded.drawing.points = expanded.spots.drain(..).map(dot).collect();
        let segments = expanded.drawing.curves.iter().flat_map(|drawn| &drawn.curve.segments);
        let size = bounds_of(segments.flat_map(landmarks)).size().max_side();
        let doubt = (unit.is_none() && scale != 1.0 && size > 0.0 && !LIKELY_SIZES.contains(&size)).then(|| {
            format!(
                "the file declares a unit of {scale} mm, which makes it {size:.1} mm across; `--unit` overrides that"
            )
        });
        let warnings = [guess, doubt, expanded.skipped_warning()].into_iter().flatten().collect();
        Drawing { warnings, declared_unit: self.0.unit.filter(|_| unit.is_none()), ..expanded.drawing }
    }

    /// The millimetres in one unit, `unit` first, and a warning if that is a guess.
    pub fn scale(&self, unit: Option<f64>) -> (f64, Option<String>) {
        match unit.or(self.0.unit) {
            Some(scale) => (scale, None),
            None => (1.0, Some("the file states no unit, so millimetres were assumed; `--unit` overrides that".into())),
        }
    }

    /// The texts of model space that are in no block.
    pub fn loose_texts(&self) -> impl Iterator<Item = &str> {
        let texts = self
            .0
            .entities
            .iter()
            .flat_map(|entity| if let Shape::Texts(texts) = &entity.shape { &texts[..] } else { &[] });
        texts.map(|text| text.content.as_str())
    }

    /// How many curves of model space are in no block.
    pub fn loose_curve_count(&self) -> usize {
        self.0.entities.iter().filter(|entity| matches!(entity.shape, Shape::Curve(_))).count()
    }

    /// Each INSERT of model space by itself, with its block's name.
    pub fn inserts(&self, scale: f64) -> impl Iterator<Item = (&str, Expanded)> {
        self.0.entities.iter().filter_map(move |entity| match &entity.shape {
            Shape::Insert(insert) => Some((insert.block.as_str(), self.0.expand(std::slice::from_ref(entity), scale))),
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
