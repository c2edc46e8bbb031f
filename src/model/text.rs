//! Words on a piece.

use serde::{Deserialize, Serialize};

use super::Style;
use crate::geometry::{Affine, Point, Vec2};

/// The width of a letter in no known font, as a share of a capital's height.
const LETTER_WIDTH: f64 = 0.8;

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setting: Option<Setting>,
}

/// The font and the alignment that the drawing gave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// As the drawing named it: a CSS list of families, or a font's file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub font: Option<String>,
    pub bold: bool,
    pub italic: bool,
    /// How much wider than in the font the letters are drawn.
    pub stretch: f64,
    pub anchor: Anchor,
    /// Of the baseline, in heights of a capital. It is an estimate, since fonts are not opened, but
    /// the anchor that it leads to is exact.
    pub length: f64,
}

/// The point of the baseline that stays put, whatever the font.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Anchor {
    #[default]
    Start,
    Middle,
    End,
}

impl Text {
    pub fn new(content: impl Into<String>, at: Point, height: f64, angle: f64) -> Self {
        Self { content: content.into(), at, height, angle, style: Style::default(), setting: None }
    }

    /// From the left end of the baseline to about its right end.
    pub fn baseline(&self) -> Vec2 {
        let guess = || LETTER_WIDTH * self.content.chars().count() as f64;
        let length = self.setting.as_ref().map_or_else(guess, |setting| setting.length);
        Vec2::from_angle(self.angle.to_radians()) * (length * self.height)
    }

    /// The corners of about what the capitals cover, anticlockwise from `at`.
    pub fn corners(&self) -> [Point; 4] {
        let (along, up) = (self.baseline(), Vec2::from_angle(self.angle.to_radians()).turn_90() * self.height);
        [self.at, self.at + along, self.at + along + up, self.at + up]
    }

    /// Mirrored text stays readable: it is set from the far end of its baseline, so that it covers
    /// about the same part of the piece.
    pub fn transformed(&self, transform: Affine) -> Self {
        let (along, mirrored) = (Vec2::from_angle(self.angle.to_radians()), transform.determinant() < 0.0);
        let (start, along) = if mirrored { (self.at + self.baseline(), -along) } else { (self.at, along) };
        let at = transform * start;
        let baseline = transform * (start + along) - at;
        let height = self.height * transform.determinant().abs() / baseline.hypot().max(f64::MIN_POSITIVE);
        let mut text = Self { at, height, angle: baseline.atan2().to_degrees(), ..self.clone() };
        if let Some(setting) = text.setting.as_mut().filter(|_| mirrored) {
            setting.anchor = setting.anchor.opposite();
        }
        text
    }
}

impl Anchor {
    fn opposite(self) -> Self {
        match self {
            Self::Start => Self::End,
            Self::Middle => Self::Middle,
            Self::End => Self::Start,
        }
    }
}
