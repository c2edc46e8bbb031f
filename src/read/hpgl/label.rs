//! Labels: `LB`, and the commands that size and turn it.

use super::pen::Pen;
use super::scan::Scanner;
use crate::geometry::Vec2;
use crate::model::Text;
use crate::read::text;
use crate::{Result, limits};

pub struct Lettering {
    terminator: u8,
    /// The width and height of a capital, in millimetres.
    size: Vec2,
    /// Of the baseline, in radians.
    angle: f64,
}

impl Default for Lettering {
    fn default() -> Self {
        Self { terminator: 3, size: Vec2::new(2.85, 3.75), angle: 0.0 }
    }
}

impl Lettering {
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
            let at = start - along.turn_90() * (2.0 * self.size.y * row as f64);
            pen.at = at + along * (1.5 * self.size.x * content.chars().count() as f64);
            if !content.trim().is_empty() {
                let (height, angle) = (self.size.y.abs(), self.angle.to_degrees());
                texts.push(Text { style: pen.style.clone(), ..Text::new(content, at, height, angle) });
            }
        }
        Ok(texts)
    }
}
