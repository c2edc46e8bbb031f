//! A piece as it was drawn: what the cutter follows. Nesting never looks at it.

use serde::{Deserialize, Serialize};

use crate::geometry::{Affine, Curve, Point, Vec2};

/// The curves and text of one piece, in the piece's own coordinates.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Artwork {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<Text>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stroke {
    pub role: Role,
    pub curve: Curve,
    pub style: Style,
}

/// What the cutter does with a stroke, in the order in which it must.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Drawn or engraved: a seam line, a grain line, a drill mark.
    Mark,
    /// Cut, but it frees nothing: a slit, a notch.
    Slit,
    Hole,
    Outline,
}

/// The layer and colour that the drawing gave, if it gave any.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
pub struct Style {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// Red, green and blue.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<[u8; 3]>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Text {
    pub content: String,
    /// The left end of the baseline.
    pub at: Point,
    /// Of a capital letter.
    pub height: f64,
    /// Of the baseline, in degrees anticlockwise.
    pub angle: f64,
    pub style: Style,
}

impl Artwork {
    pub fn transformed(&self, transform: Affine) -> Self {
        let moved = |stroke: &Stroke| Stroke {
            role: stroke.role,
            curve: stroke.curve.transformed(transform),
            style: stroke.style.clone(),
        };
        Self {
            strokes: self.strokes.iter().map(moved).collect(),
            texts: self.texts.iter().map(|text| text.transformed(transform)).collect(),
        }
    }
}

impl Text {
    /// Mirrored text stays readable: it is set from the far end of its baseline, so that it covers
    /// about the same part of the piece.
    pub fn transformed(&self, transform: Affine) -> Self {
        const LETTER_WIDTH: f64 = 0.8;
        let along = Vec2::from_angle(self.angle.to_radians());
        let (start, end) = if transform.determinant() >= 0.0 {
            (self.at, self.at + along)
        } else {
            let far_end = self.at + along * (LETTER_WIDTH * self.height * self.content.chars().count() as f64);
            (far_end, far_end - along)
        };
        let at = transform * start;
        let baseline = transform * end - at;
        let height = self.height * transform.determinant().abs() / baseline.hypot().max(f64::MIN_POSITIVE);
        Self { at, height, angle: baseline.atan2().to_degrees(), ..self.clone() }
    }
}
