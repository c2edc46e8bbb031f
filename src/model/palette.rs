//! The colours that [`Style::colour_index`](super::Style::colour_index) numbers, which are AutoCAD's.

use super::style::Colour;

/// The colours up to this number are the same in every program.
pub const LAST_BASIC: u8 = 9;

/// Colour 7 is white on a screen and black on paper. We take it as black.
pub fn numbered(number: u8) -> Colour {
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

/// The first of the numbers from 1 to `last` whose colour is nearest.
pub fn nearest(colour: Colour, last: u8) -> u8 {
    let distance = |other: Colour| (0..3).map(|k| u32::from(colour[k].abs_diff(other[k])).pow(2)).sum::<u32>();
    (1..=last).min_by_key(|&number| distance(numbered(number))).unwrap_or(7)
}
