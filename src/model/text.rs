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
        if let Some(setting) = &mut text.setting {
            setting.anchor = if mirrored { setting.anchor.opposite() } else { setting.anchor };
            let stretch = baseline.hypot2() / transform.determinant().abs();
            if stretch.is_finite() && (stretch - 1.0).abs() > 1e-6 {
                (setting.stretch, setting.length) = (setting.stretch * stretch, setting.length * stretch);
            }
        }
        text
    }
}

impl Default for Setting {
    fn default() -> Self {
        Self { font: None, bold: false, italic: false, stretch: 1.0, anchor: Anchor::Start, length: 0.0 }
    }
}

impl Setting {
    /// With the `length` that these words have in a typical font of this kind.
    pub fn measuring(self, content: &str) -> Self {
        let font = self.font.as_deref().unwrap_or_default().to_lowercase();
        let is_any = |words: &[&str]| words.iter().any(|word| font.contains(word));
        let is_fixed = is_any(&["mono", "courier", "consol"]);
        let breadth = match () {
            () if is_any(&["narrow", "condensed"]) => 0.82,
            () if is_any(&["verdana", "dejavu", "black"]) => 1.14,
            () if is_any(&["times", "serif"]) && !is_any(&["sans"]) => 0.92,
            () => 1.0,
        } * if self.bold { 1.07 } else { 1.0 };
        let width = |letter: char| match letter {
            '\u{300}'..='\u{36f}' => 0.0,
            '\u{2e80}'.. => 1.39,
            _ if is_fixed => 0.84,
            _ => breadth * proportional_width(letter),
        };
        Self { length: self.stretch * content.chars().map(width).sum::<f64>(), ..self }
    }
}

/// In heights of a capital, in a common sans-serif font.
fn proportional_width(letter: char) -> f64 {
    match letter {
        'i' | 'j' | 'l' | '\'' | '|' => 0.31,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '!' | '/' | '[' | ']' => 0.39,
        'r' | '-' | '(' | ')' | '"' | '*' => 0.46,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' | 'J' => 0.7,
        'F' | 'L' | 'T' | 'Z' => 0.83,
        'm' | 'M' | '%' => 1.17,
        'W' | '@' => 1.33,
        'w' | '&' => 0.98,
        _ if letter.is_uppercase() => 0.98,
        _ => 0.77,
    }
}

impl Anchor {
    /// How far along the baseline it lies, from 0 to 1.
    pub fn share(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }

    fn opposite(self) -> Self {
        match self {
            Self::Start => Self::End,
            Self::Middle => Self::Middle,
            Self::End => Self::Start,
        }
    }
}

/// From 0: A to Z, then AA, AB and so on.
pub fn in_letters(number: usize) -> String {
    let last = char::from(b'A' + (number % 26) as u8);
    (number / 26).checked_sub(1).map(in_letters).unwrap_or_default() + &last.to_string()
}
