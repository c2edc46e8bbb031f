//! Colours, split into what a shadow changes and what it leaves.

use std::ops::{Add, Mul, Sub};

use image::RgbImage;

use crate::geometry::{Point, Vec2};

/// Lightness from 0 to 255, and the tint towards blue and red, as JPEG has them. A shadow scales all three alike.
#[derive(Debug, Clone, Copy, Default)]
pub struct PixelColour {
    pub light: f32,
    pub blue: f32,
    pub red: f32,
}

impl PixelColour {
    pub fn from_rgb([red, green, blue]: [u8; 3]) -> Self {
        let (red, green, blue) = (f32::from(red), f32::from(green), f32::from(blue));
        let light = 0.299 * red + 0.587 * green + 0.114 * blue;
        Self { light, blue: 0.564 * (blue - light), red: 0.713 * (red - light) }
    }

    /// Of each part alone.
    pub fn median(colours: impl Iterator<Item = Self> + Clone) -> Self {
        let of = |part: fn(Self) -> f32| median(colours.clone().map(part));
        Self { light: of(|colour| colour.light), blue: of(|colour| colour.blue), red: of(|colour| colour.red) }
    }

    /// Combines each part with its like.
    pub fn zip(self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self {
            light: combine(self.light, other.light),
            blue: combine(self.blue, other.blue),
            red: combine(self.red, other.red),
        }
    }

    /// How far from grey it is.
    pub fn tint(self) -> f32 {
        (self.blue * self.blue + self.red * self.red).sqrt()
    }

    /// Tint counts double, since it is the less noisy and light changes it less.
    pub fn dot(self, other: Self) -> f32 {
        self.light * other.light + 4.0 * (self.blue * other.blue + self.red * other.red)
    }

    pub fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    /// The logarithm of how many times lighter this is, which is the same under any light that falls on both.
    pub fn contrast(self, other: Self) -> f32 {
        // Keeps the noise of near black from counting for much.
        const FLARE: f32 = 5.0;
        ((self.light + FLARE) / (other.light + FLARE)).ln()
    }

    /// Whether one could be the other in shade, whose light is seldom of quite the same colour.
    pub fn has_hue_of(self, other: Self) -> bool {
        let (dark, pale) = if self.light < other.light { (self, other) } else { (other, self) };
        (dark - pale * (dark.light / pale.light.max(1.0))).tint() < 3.5 + 0.15 * dark.tint()
    }
}

impl Add for PixelColour {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { light: self.light + other.light, blue: self.blue + other.blue, red: self.red + other.red }
    }
}

impl Sub for PixelColour {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { light: self.light - other.light, blue: self.blue - other.blue, red: self.red - other.red }
    }
}

impl Mul<f32> for PixelColour {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { light: self.light * factor, blue: self.blue * factor, red: self.red * factor }
    }
}

/// An image, blurred by about a pixel to calm its noise. Pixels are numbered along the rows.
pub struct BlurredPicture {
    pub width: usize,
    pub height: usize,
    pub colours: Vec<PixelColour>,
}

impl BlurredPicture {
    pub fn of(image: &RgbImage) -> Self {
        let colours = image.pixels().map(|pixel| PixelColour::from_rgb(pixel.0)).collect();
        Self { width: image.width() as usize, height: image.height() as usize, colours }.blurred(1, 0).blurred(0, 1)
    }

    fn blurred(self, dx: isize, dy: isize) -> Self {
        let mut colours = Vec::with_capacity(self.colours.len());
        for y in 0..self.height as isize {
            for x in 0..self.width as isize {
                let pair =
                    |steps: isize| self.at(x - steps * dx, y - steps * dy) + self.at(x + steps * dx, y + steps * dy);
                colours.push(self.at(x, y) * 0.375 + pair(1) * 0.25 + pair(2) * 0.0625);
            }
        }
        Self { colours, ..self }
    }

    /// Beyond the border, the nearest pixel.
    #[inline(always)]
    pub fn at(&self, x: isize, y: isize) -> PixelColour {
        let (x, y) = ((x.max(0) as usize).min(self.width - 1), (y.max(0) as usize).min(self.height - 1));
        self.colours[y * self.width + x]
    }

    pub fn column_and_row(&self, index: usize) -> (isize, isize) {
        ((index % self.width) as isize, (index / self.width) as isize)
    }

    /// Between the middles of pixels, a blend of the four round about.
    pub fn sample(&self, point: Point) -> PixelColour {
        let (left, top) = ((point.x - 0.5).floor(), (point.y - 0.5).floor());
        let (across, down) = ((point.x - 0.5 - left) as f32, (point.y - 0.5 - top) as f32);
        let row = |y: isize| self.at(left as isize, y) * (1.0 - across) + self.at(left as isize + 1, y) * across;
        row(top as isize) * (1.0 - down) + row(top as isize + 1) * down
    }

    /// How far beyond `inside` the edge lies that is within `reach` pixels of it on the way to `outwards`,
    /// to a fraction of a pixel: where the colour has changed by half.
    pub fn edge_beyond(&self, inside: Point, outwards: Vec2, reach: usize) -> f64 {
        let start = self.sample(inside);
        let changes: Vec<f32> =
            (0..=reach).map(|steps| (self.sample(inside + outwards * steps as f64) - start).length()).collect();
        let half = changes.iter().copied().fold(0.0, f32::max) / 2.0;
        let crossing = changes.windows(2).zip(0_u8..).find(|(pair, _)| pair[1] > half);
        crossing.map_or(0.0, |(pair, steps)| f64::from(f32::from(steps) + (half - pair[0]) / (pair[1] - pair[0])))
    }
}

/// The value that `share` of them are below; zero if there are none.
pub fn quantile(values: impl Iterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.collect();
    let place = (values.len() as f32 * share) as usize;
    if place < values.len() { *values.select_nth_unstable_by(place, f32::total_cmp).1 } else { 0.0 }
}

pub fn median(values: impl Iterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}
