//! One block of a garment file: one piece in one size, and what its text says of it.

use super::options::same;
use crate::Result;
use crate::geometry::{Affine, Point};
use crate::model::Style;
use crate::read::drawing::StyledCurve;
use crate::read::dxf::Expanded;
use crate::read::meaning::longest_line;
use crate::read::meaning::wording::{Cutting, field, key};
use crate::read::text::excerpt;

/// What the standards put on each numbered layer.
#[derive(Clone, Copy, PartialEq)]
pub enum StandardLayer {
    Boundary,
    Notch,
    Mirror,
    Grain,
    /// Stripe and plaid references.
    Match,
    Seam,
    GradeReference,
    Drill,
    Annotation,
    /// Turn and curve points, and the validation copies of other layers.
    Construction,
    /// Inner lines, cutouts, and whatever else is drawn.
    Other,
}

impl StandardLayer {
    pub fn of(style: &Style) -> Self {
        match number(style) {
            Some(1) => Self::Boundary,
            Some(4 | 80..=83) => Self::Notch,
            Some(6) => Self::Mirror,
            Some(7) => Self::Grain,
            Some(9 | 10) => Self::Match,
            Some(14) => Self::Seam,
            Some(5) => Self::GradeReference,
            Some(13) => Self::Drill,
            Some(15 | 19) => Self::Annotation,
            Some(2 | 3 | 84..=87) => Self::Construction,
            _ => Self::Other,
        }
    }
}

pub fn number(style: &Style) -> Option<u32> {
    style.layer.as_ref()?.parse().ok()
}

#[derive(Clone)]
pub struct Pattern {
    /// Empty in a file that has no blocks.
    pub block: String,
    pub name: String,
    pub size: Option<String>,
    /// How often the block is inserted as it is drawn, and how often mirrored.
    pub inserts: [u32; 2],
    pub content: Expanded,
    /// How its INSERT turned and scaled it.
    pub frame: Affine,
}

impl Pattern {
    pub fn new(block: String, content: Expanded, frame: Affine) -> Self {
        let mut pattern = Self { name: String::new(), size: None, block, inserts: [0; 2], content, frame };
        pattern.name = pattern.field(key::NAME).unwrap_or(&pattern.block).into();
        pattern.size = pattern.field(key::SIZE).map(String::from);
        pattern
    }

    fn field(&self, keys: &[&str]) -> Option<&str> {
        field(self.content.drawing.texts.iter().map(|text| text.content.as_str()), keys)
    }

    pub fn states_name(&self) -> bool {
        self.field(key::NAME).is_some()
    }

    pub fn is_size(&self, size: &str) -> bool {
        self.size.as_ref().is_some_and(|own| same(own, size))
    }

    pub fn fabric(&self) -> Option<&str> {
        self.field(key::FABRIC)
    }

    pub fn category(&self) -> Option<&str> {
        self.field(&["category"])
    }

    pub fn is_bundled(&self) -> bool {
        self.field(&["bundle"]).is_some()
    }

    pub fn states_quantity(&self) -> bool {
        self.field(key::QUANTITY).is_some()
    }

    /// By its `Quantity`, unless a marker inserts it more often than that, or as often and shows the hands.
    pub fn cutting(&self) -> Result<Cutting> {
        let [as_drawn, mirrored] = self.inserts;
        let placed = Cutting::of((as_drawn + mirrored).max(1), Some(mirrored));
        let Some(text) = self.field(key::QUANTITY) else { return Ok(placed) };
        let stated = Cutting::counted(text).map_err(|error| error.at(self.place()))?;
        Ok(match stated.copies {
            1.. if placed.copies > stated.copies => placed,
            2.. if placed.copies == stated.copies && mirrored > 0 => placed,
            copies if as_drawn == 0 && mirrored > 0 => {
                let other_hand = stated.mirrored.or((copies % 2 == 1).then_some(0)).map(|left| copies - left);
                Cutting::of(copies, other_hand)
            }
            _ => stated,
        })
    }

    pub fn has_boundary(&self) -> bool {
        self.curves_on(StandardLayer::Boundary).next().is_some()
    }

    pub fn line_on(&self, layer: StandardLayer) -> Option<(Point, Point)> {
        longest_line(self.curves_on(layer).map(|drawn| &drawn.curve))
    }

    pub fn curves_on(&self, layer: StandardLayer) -> impl Iterator<Item = &StyledCurve> {
        self.content
            .drawing
            .curves
            .iter()
            .filter(move |drawn| StandardLayer::of(&drawn.style) == layer && !drawn.curve.segments.is_empty())
    }

    pub fn place(&self) -> String {
        match self.block.as_str() {
            "" => format!("piece `{}`", excerpt(&self.name)),
            block => format!("block `{}`", excerpt(block)),
        }
    }
}
