//! AutoCAD's numbered colours.

use super::groups::Record;
use crate::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Colour {
    ByLayer,
    ByBlock,
    Own(Ink),
}

/// A colour, and its number if it was given by one.
#[derive(Clone, Copy, PartialEq)]
pub struct Ink {
    pub rgb: [u8; 3],
    pub index: Option<u8>,
}

impl Colour {
    pub fn of(record: &Record) -> Result<Self> {
        // A layer that is switched off has its number negated.
        let index = u8::try_from(record.number_or(62, 256.0)?.abs() as u32).ok();
        Ok(match (record.number(420)?, index) {
            (Some(packed), _) => {
                let [_, red, green, blue] = (packed as i64 as u32).to_be_bytes();
                Self::Own(Ink { rgb: [red, green, blue], index: index.filter(|&index| index != 0) })
            }
            (None, Some(0)) => Self::ByBlock,
            (None, Some(number)) => Self::Own(Ink { rgb: numbered(number), index }),
            (None, None) => Self::ByLayer,
        })
    }
}

/// Colour 7 is white on a screen and black on paper. We take it as black.
fn numbered(number: u8) -> [u8; 3] {
    match number {
        1 => [255, 0, 0],
        2 => [255, 255, 0],
        3 => [0, 255, 0],
        4 => [0, 255, 255],
        5 => [0, 0, 255],
        6 => [255, 0, 255],
        0 | 7 => [0; 3],
        8 => [128; 3],
        9 => [192; 3],
        250.. => [[51, 80, 105, 130, 190, 255][usize::from(number - 250)]; 3],
        // 24 hues, each in five shades, full and pale by turns.
        _ => {
            let hue = f64::from(number / 10 - 1) / 4.0;
            let brightness = [255.0, 165.0, 127.0, 76.0, 38.0][usize::from(number % 10 / 2)];
            let saturation = if number.is_multiple_of(2) { 1.0 } else { 0.5 };
            [5.0, 3.0, 1.0].map(|phase| {
                let sextant: f64 = (phase + hue) % 6.0;
                (brightness * (1.0 - saturation * sextant.min(4.0 - sextant).clamp(0.0, 1.0))) as u8
            })
        }
    }
}
