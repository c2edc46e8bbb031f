//! Labels: `LB`, and the commands that size and turn it.

use super::pen::Pen;
use super::scan::Scanner;
use crate::geometry::Vec2;
use crate::model::{Anchor, Setting, Text};
use crate::read::text;
use crate::{Result, limits};

pub struct LabelLettering {
    terminator: u8,
    /// The width and height of a capital, in millimetres.
    size: Vec2,
    /// Of the baseline, in radians.
    angle: f64,
    /// Where the pen is in a label: 1 to 3 up its left end, 4 to 6 up its middle, 7 to 9 up its right end.
    origin: usize,
}

impl Default for LabelLettering {
    fn default() -> Self {
        Self { terminator: 3, size: Vec2::new(2.85, 3.75), angle: 0.0, origin: 1 }
    }
}

impl LabelLettering {
    pub fn set_terminator(&mut self, scanner: &mut Scanner<'_>) {
        let usable = scanner.byte().filter(|byte| !matches!(byte, 0 | b'\n' | 0x1B | b';'));
        self.terminator = usable.unwrap_or(Self::default().terminator);
    }

    /// `span` runs from P1 to P2, of which the relative commands give percentages.
    pub fn obey(&mut self, command: [u8; 2], numbers: &[f64], span: Vec2) {
        match (&command, numbers) {
            (b"SI", &[width, height, ..]) => self.size = Vec2::new(width, height) * 10.0,
            (b"SR", &[width, height, ..]) => self.size = Vec2::new(width * span.x, height * span.y) / 100.0,
            (b"SI" | b"SR", _) => self.size = Self::default().size,
            (b"DI", &[run, rise, ..]) => self.angle = rise.atan2(run),
            (b"DR", &[run, rise, ..]) => self.angle = (rise * span.y).atan2(run * span.x),
            (b"LO", _) => self.origin = numbers.first().map_or(1, |&origin| origin as usize % 10).max(1),
            _ => self.angle = 0.0,
        }
    }

    /// Reads a label, a text to each line, and moves the pen past it.
    pub fn label(&self, scanner: &mut Scanner<'_>, pen: &mut Pen) -> Result<Vec<Text>> {
        pen.end_stroke()?;
        let label = text::decode(scanner.until(self.terminator), None);
        limits::ENTITIES.check(label.matches('\n').count() as u64)?;
        let (start, along) = (pen.at, Vec2::from_angle(self.angle));
        let mut texts = Vec::new();
        for (row, line) in label.split('\n').enumerate() {
            let content: String = line.chars().filter(|letter| !letter.is_control()).collect();
            // A character's cell is one and a half capitals wide and two high.
            let length = 1.5 * self.size.x * content.chars().count() as f64;
            let (across, up) = ((self.origin - 1) / 3, (self.origin - 1) % 3);
            let drop = self.size.y * (2.0 * row as f64 + up as f64 / 2.0);
            let at = start - along.turn_90() * drop - along * (length * across as f64 / 2.0);
            if self.origin == 1 {
                pen.at = at + along * length;
            }
            if !content.trim().is_empty() {
                let (height, angle) = (self.size.y.abs(), self.angle.to_degrees());
                let text = Text { style: pen.style.clone(), ..Text::new(content, at, height, angle) };
                texts.push(spanning(text, length.abs(), [Anchor::Start, Anchor::Middle, Anchor::End][across]));
            }
        }
        Ok(texts)
    }
}

/// The text with the length that it was plotted at, if that is not about the usual one.
fn spanning(mut text: Text, length: f64, anchor: Anchor) -> Text {
    let stretch = length / text.baseline().hypot();
    text.style.dashes = None;
    if stretch.is_normal() && (anchor != Anchor::Start || (stretch - 1.0).abs() > 0.05) {
        let length = length / text.height;
        text.setting = Some(Setting { font: None, bold: false, italic: false, stretch, anchor, length });
    }
    text
}
