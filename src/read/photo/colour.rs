//! Tells sound material from all else by its colour, under light that varies across the picture.

use image::RgbImage;

use super::mask::Mask;
use crate::{Error, Result};

/// Red, green and blue, from 0 to 255.
type Colour = [f32; 3];

/// A colour this close to the material's is never a flaw, however clean the picture.
const LEAST_TOLERANCE: f32 = 24.0;

/// Nor is one within this many times the material's own median scatter.
const SCATTERS: f32 = 5.0;

/// The terms of a quadratic in x and y, which is enough for a lamp to one side and a lens's fall-off.
const TERMS: usize = 6;

/// A smoothed picture.
struct Picture {
    width: usize,
    height: usize,
    colours: Vec<Colour>,
}

/// The colour that one surface has at each place in the picture.
struct Shade {
    weights: [[f64; 3]; TERMS],
    /// The median distance of the surface's pixels from it.
    scatter: f32,
}

pub fn nothing_found() -> Error {
    Error::new(
        "no material stands out from the background",
        "photograph it on a plain background of another colour, with background showing on every side",
    )
}

pub fn sound_material(image: &RgbImage) -> Result<Mask> {
    let picture = Picture::smoothed(image);
    let (width, height) = (picture.width, picture.height);
    let rim = (width.min(height) / 100).max(2);
    let on_rim = |x: usize, y: usize| x.min(y).min(width - 1 - x).min(height - 1 - y) < rim;
    let background = Shade::fit(&picture, |index| on_rim(index % width, index / width)).ok_or_else(nothing_found)?;

    let unlike: Vec<f32> = (0..width * height).map(|index| background.distance(&picture, index)).collect();
    let threshold = otsu(&unlike).max(SCATTERS * background.scatter).max(LEAST_TOLERANCE / 2.0);
    let (rough, _) = Mask::from_fn(width, height, |index| unlike[index] > threshold).largest_part();
    let core = rough.shrunk(2);
    let material = Shade::fit(&picture, |index| core.contains(index)).ok_or_else(nothing_found)?;

    let tolerance = (SCATTERS * material.scatter).max(LEAST_TOLERANCE);
    Ok(Mask::from_fn(width, height, |index| {
        let distance = material.distance(&picture, index);
        distance < tolerance && distance < 0.7 * unlike[index]
    }))
}

impl Picture {
    /// Each pixel is the mean of the three by three round it.
    fn smoothed(image: &RgbImage) -> Self {
        let (width, height) = (image.width() as usize, image.height() as usize);
        let near = |at: usize, size: usize| [at.saturating_sub(1), at, (at + 1).min(size - 1)];
        let mean = |index: usize| {
            let mut sum = [0.0; 3];
            for y in near(index / width, height) {
                for x in near(index % width, width) {
                    let pixel = &image.as_raw()[3 * (y * width + x)..];
                    sum = [0, 1, 2].map(|channel| sum[channel] + f32::from(pixel[channel]) / 9.0);
                }
            }
            sum
        };
        Self { width, height, colours: (0..width * height).map(mean).collect() }
    }

    fn terms(&self, index: usize) -> [f64; TERMS] {
        let x = (index % self.width) as f64 / self.width as f64 - 0.5;
        let y = (index / self.width) as f64 / self.height as f64 - 0.5;
        [1.0, x, y, x * x, x * y, y * y]
    }
}

impl Shade {
    /// Fits the chosen pixels, from their median on, each time leaving out those that stray most.
    fn fit(picture: &Picture, chosen: impl Fn(usize) -> bool) -> Option<Self> {
        const SAMPLES: usize = 10_000;
        let all: Vec<usize> = (0..picture.colours.len()).filter(|&index| chosen(index)).collect();
        if all.len() < 50 {
            return None;
        }
        let samples: Vec<usize> = all.iter().copied().step_by(all.len().div_ceil(SAMPLES) | 1).collect();
        let mut shade = Self { weights: [[0.0; 3]; TERMS], scatter: 0.0 };
        shade.weights[0] = [0, 1, 2].map(|c| median(samples.iter().map(|&index| picture.colours[index][c])).into());
        for _ in 0..8 {
            shade.scatter = median(samples.iter().map(|&index| shade.distance(picture, index)));
            let fits = |&index: &usize| shade.distance(picture, index) <= 3.0 * shade.scatter + 1.0;
            shade.weights = least_squares(picture, samples.iter().copied().filter(fits));
        }
        Some(shade)
    }

    fn distance(&self, picture: &Picture, index: usize) -> f32 {
        let mut difference = picture.colours[index].map(f64::from);
        for (term, weights) in picture.terms(index).into_iter().zip(&self.weights) {
            difference = [0, 1, 2].map(|channel| difference[channel] - term * weights[channel]);
        }
        difference.iter().map(|part| part * part).sum::<f64>().sqrt() as f32
    }
}

/// Solves the normal equations by elimination. A trace of ridge keeps every pivot positive.
fn least_squares(picture: &Picture, samples: impl Iterator<Item = usize>) -> [[f64; 3]; TERMS] {
    let mut rows = [[0.0; TERMS + 3]; TERMS];
    for index in samples {
        let terms = picture.terms(index);
        for (row, term) in rows.iter_mut().zip(terms) {
            let values = terms.into_iter().chain(picture.colours[index].map(f64::from));
            row.iter_mut().zip(values).for_each(|(sum, value)| *sum += term * value);
        }
    }
    for k in 0..TERMS {
        rows[k][k] += 1e-6;
        let pivot = rows[k].map(|value| value / rows[k][k]);
        for row in &mut rows {
            let factor = row[k];
            row.iter_mut().zip(pivot).for_each(|(value, part)| *value -= factor * part);
        }
        rows[k] = pivot;
    }
    rows.map(|row| [row[TERMS], row[TERMS + 1], row[TERMS + 2]])
}

fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.collect();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}

/// The level that best splits colour distances in two (Otsu's method).
fn otsu(distances: &[f32]) -> f32 {
    let mut counts = [0.0_f64; 512];
    distances.iter().for_each(|&distance| counts[(distance as usize).min(511)] += 1.0);
    let levels = || counts.iter().zip(0_u16..).map(|(&count, level)| (count, f64::from(level)));
    let (total, total_sum) = (distances.len() as f64, levels().map(|(count, level)| count * level).sum::<f64>());
    let (mut below, mut below_sum, mut best) = (0.0, 0.0, (0.0, 0.0));
    for (count, level) in levels() {
        (below, below_sum) = (below + count, below_sum + count * level);
        let spread = (total_sum * below - below_sum * total).powi(2) / (below * (total - below)).max(1.0);
        if spread > best.0 {
            best = (spread, level + 1.0);
        }
    }
    best.1 as f32
}
