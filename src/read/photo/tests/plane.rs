//! A number for each pixel, which is what the studio paints with.

use fastrand::Rng;
use tiny_skia::{FillRule, Mask, PathBuilder, Transform};

use crate::geometry::Ring;

#[derive(Clone)]
pub struct TestPlane {
    pub columns: usize,
    pub values: Vec<f32>,
}

impl TestPlane {
    pub fn filled(columns: usize, rows: usize, value: f32) -> Self {
        Self { columns, values: vec![value; columns * rows] }
    }

    /// The share of each pixel that the rings enclose.
    pub fn covered(columns: usize, rows: usize, rings: impl Iterator<Item = Ring>) -> Self {
        let mut path = PathBuilder::new();
        for ring in rings {
            path.move_to(ring.points()[0].x as f32, ring.points()[0].y as f32);
            ring.points()[1..].iter().for_each(|point| path.line_to(point.x as f32, point.y as f32));
            path.close();
        }
        let mut mask = Mask::new(columns as u32, rows as u32).unwrap();
        if let Some(path) = path.finish() {
            mask.fill_path(&path, FillRule::EvenOdd, true, Transform::identity());
        }
        Self { columns, values: mask.data().iter().map(|&share| f32::from(share) / 255.0).collect() }
    }

    /// From -1 to 1, in blotches of so many pixels across and down.
    pub fn noise(columns: usize, rows: usize, across: f64, down: f64, random: &mut Rng) -> Self {
        let knots = (columns as f64 / across) as usize + 2;
        let grid: Vec<f32> =
            (0..knots * ((rows as f64 / down) as usize + 2)).map(|_| 2.0 * random.f32() - 1.0).collect();
        let mut plane = Self::filled(columns, rows, 0.0);
        plane.change(|index, _| {
            let (x, y) = ((index % columns) as f32 / across as f32, (index / columns) as f32 / down as f32);
            let (knot, right, lower) = (y as usize * knots + x as usize, x - (x as u32) as f32, y - (y as u32) as f32);
            let row = |knot: usize| grid[knot] + right * (grid[knot + 1] - grid[knot]);
            row(knot) + lower * (row(knot + knots) - row(knot))
        });
        plane
    }

    pub fn change(&mut self, mut change: impl FnMut(usize, f32) -> f32) {
        self.values.iter_mut().enumerate().for_each(|(index, value)| *value = change(index, *value));
    }

    /// With a spread of `sigma` pixels, by a filter that fades both ways along the rows and along the columns.
    pub fn blurred(mut self, sigma: f64) -> Self {
        let variance = sigma * sigma / 2.0;
        let kept = ((variance + 1.0 - (2.0 * variance + 1.0).sqrt()) / variance) as f32;
        let (columns, count) = (self.columns, self.values.len());
        let values = &mut self.values[..];
        let mut follow = |index: usize, before: usize| values[index] += kept * (values[before] - values[index]) + 1e-12;
        for _ in 0..2 {
            for start in (0..count).step_by(columns) {
                (start + 1..start + columns).for_each(|index| follow(index, index - 1));
                (start..start + columns - 1).rev().for_each(|index| follow(index, index + 1));
            }
            (columns..count).for_each(|index| follow(index, index - columns));
            (0..count - columns).rev().for_each(|index| follow(index, index + columns));
        }
        self
    }
}
