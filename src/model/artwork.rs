//! A piece as it was drawn: what the cutter follows. Nesting never looks at it.

use serde::{Deserialize, Serialize};

use super::{Style, Text};
use crate::geometry::{Affine, Curve};
use crate::limits::COORDINATE;

/// The curves and text of one piece, in the piece's own coordinates.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Artwork {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<Text>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stroke {
    pub role: Role,
    /// An outline or a hole is open where holding tabs part it into several strokes.
    pub curve: Curve,
    pub style: Style,
    /// The strokes of a piece that share this number bound one fill, as the two edges of an O do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub figure: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feature: Option<Feature>,
}

/// What a stroke is to a garment maker. Their formats have a layer or a code for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Feature {
    Grain,
    Seam,
    /// One open line. It starts on the outline, unless it is only marked; all but a slit and a T end there too.
    Notch(Notch),
    /// A circle of the hole's size.
    Drill,
    /// Reference lines and match points, for stripes along the grain and for those across it.
    Stripe,
    Plaid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notch {
    Slit,
    V,
    T,
    Castle,
    Check,
    U,
}

/// What the cutter does with a stroke, in the order in which it must.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Drawn or engraved: a seam line, a grain line, a drill mark.
    Mark,
    /// Cut, but it frees nothing: a slit, a notch.
    Slit,
    Hole,
    Outline,
}

impl Stroke {
    pub fn new(role: Role, curve: Curve, style: Style) -> Self {
        Self { role, curve, style, figure: None, feature: None }
    }
}

impl Artwork {
    pub fn transformed(&self, transform: Affine) -> Self {
        let moved = |stroke: &Stroke| Stroke {
            curve: stroke.curve.transformed(transform),
            style: stroke.style.transformed(transform),
            ..*stroke
        };
        Self {
            strokes: self.strokes.iter().map(moved).collect(),
            texts: self.texts.iter().map(|text| text.transformed(transform)).collect(),
        }
    }

    /// Whether every number in it can be computed with and written.
    pub fn is_well_formed(&self) -> bool {
        let is_sound = |text: &Text| {
            let terms = text.setting.iter().flat_map(|setting| [setting.stretch, setting.length]);
            text.at.is_finite()
                && (text.height + text.angle).is_finite()
                && terms.map(f64::abs).sum::<f64>() < COORDINATE
        };
        let mut segments = self.strokes.iter().flat_map(|stroke| &stroke.curve.segments);
        segments.all(|segment| segment.is_well_formed(COORDINATE))
            && self.strokes.iter().all(|stroke| stroke.style.is_well_formed())
            && self.texts.iter().all(|text| is_sound(text) && text.style.is_well_formed())
    }

    /// Whether lines and words, by layer and colour, are all that it holds.
    pub fn is_plain(&self) -> bool {
        self.strokes.iter().all(|stroke| stroke.style.is_plain() && stroke.curve.as_dot().is_none())
            && self.texts.iter().all(|text| text.style.is_plain() && text.setting.is_none())
    }
}
