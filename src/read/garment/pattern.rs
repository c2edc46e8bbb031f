//! One block of a garment file: one piece in one size, and what its text says of it.

use crate::model::Style;
use crate::read::drawing::StyledCurve;
use crate::read::dxf::Expanded;
use crate::read::text::excerpt;
use crate::{Error, Result};

/// What the standards put on each numbered layer.
#[derive(Clone, Copy, PartialEq)]
pub enum StandardLayer {
    Boundary,
    Notch,
    Mirror,
    Grain,
    Cutout,
    Drill,
    Annotation,
    /// Turn and curve points, the grade reference, and the validation copies of other layers.
    Construction,
    /// Inner lines, sew lines, stripe and plaid references, and whatever else is drawn.
    Other,
}

impl StandardLayer {
    pub fn of(style: &Style) -> Self {
        match number(style) {
            Some(1) => Self::Boundary,
            Some(4 | 80..=83) => Self::Notch,
            Some(6) => Self::Mirror,
            Some(7) => Self::Grain,
            Some(11) => Self::Cutout,
            Some(13) => Self::Drill,
            Some(15 | 19) => Self::Annotation,
            Some(2 | 3 | 5 | 84..=87) => Self::Construction,
            _ => Self::Other,
        }
    }
}

pub fn number(style: &Style) -> Option<u32> {
    style.layer.as_ref()?.parse().ok()
}

/// The value of the first `Key: value` text with one of these keys, which are in lower case.
pub fn field<'a>(texts: impl IntoIterator<Item = &'a str>, keys: &[&str]) -> Option<&'a str> {
    let fields = texts.into_iter().filter_map(|text| text.split_once(':'));
    let mut values =
        fields.filter(|(key, _)| keys.contains(&key.trim().to_lowercase().as_str())).map(|(_, value)| value.trim());
    values.find(|value| !value.is_empty())
}

pub struct Pattern {
    pub block: String,
    /// How often the block is inserted.
    pub inserts: u32,
    pub content: Expanded,
}

#[derive(Clone, Copy)]
pub enum Quantity {
    /// AAMA does not say how many are mirrored.
    Total(u32),
    RightAndLeft(u32, u32),
}

impl Quantity {
    pub fn total(self) -> u32 {
        match self {
            Self::Total(total) => total,
            Self::RightAndLeft(right, left) => right.saturating_add(left),
        }
    }
}

impl Pattern {
    fn field(&self, keys: &[&str]) -> Option<&str> {
        field(self.content.drawing.texts.iter().map(|text| text.content.as_str()), keys)
    }

    pub fn stated_name(&self) -> Option<&str> {
        self.field(&["piece name"])
    }

    pub fn name(&self) -> &str {
        self.stated_name().unwrap_or(&self.block)
    }

    pub fn size(&self) -> Option<&str> {
        self.field(&["size", "size name"])
    }

    pub fn fabric(&self) -> Option<&str> {
        self.field(&["fabric", "material"])
    }

    pub fn states_quantity(&self) -> bool {
        self.field(&["quantity"]).is_some()
    }

    pub fn quantity(&self) -> Result<Quantity> {
        let Some(text) = self.field(&["quantity"]) else { return Ok(Quantity::RightAndLeft(self.inserts, 0)) };
        let count = |word: &str| word.trim().trim_end_matches(".0").parse().ok();
        match text.split(',').map(count).collect::<Vec<_>>()[..] {
            [Some(total)] => Ok(Quantity::Total(total)),
            [Some(right), Some(left)] => Ok(Quantity::RightAndLeft(right, left)),
            _ => Err(Error::new(format!("`{}` is not a quantity", excerpt(text)), "write `2`, or `1,1` for a pair")
                .at(self.place())),
        }
    }

    pub fn curves_on(&self, layer: StandardLayer) -> impl Iterator<Item = &StyledCurve> {
        self.content
            .drawing
            .curves
            .iter()
            .filter(move |drawn| StandardLayer::of(&drawn.style) == layer && !drawn.curve.segments.is_empty())
    }

    pub fn place(&self) -> String {
        format!("block `{}`", excerpt(&self.block))
    }
}
