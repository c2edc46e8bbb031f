//! A set of pixels, and its outline. Pixels are numbered along the rows.

use crate::geometry::{Point, Rect, Ring, bounds_of};

#[derive(Clone)]
pub struct Mask {
    width: usize,
    height: usize,
    pixels: Vec<bool>,
}

impl Mask {
    pub fn from_fn(width: usize, height: usize, contains: impl Fn(usize) -> bool) -> Self {
        Self { width, height, pixels: (0..width * height).map(contains).collect() }
    }

    pub fn contains(&self, index: usize) -> bool {
        self.pixels[index]
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        (0..self.pixels.len()).filter(|&index| self.pixels[index])
    }

    /// The middle of a pixel.
    pub fn centre(&self, index: usize) -> Point {
        Point::new((index % self.width) as f64 + 0.5, (index / self.width) as f64 + 0.5)
    }

    pub fn covers(&self, point: Point) -> bool {
        self.pixels[(point.y as usize).min(self.height - 1) * self.width + (point.x as usize).min(self.width - 1)]
    }

    /// The rectangle round the middles of some pixels.
    pub fn bounds_of(&self, pixels: impl IntoIterator<Item = usize>) -> Rect {
        bounds_of(pixels.into_iter().map(|index| self.centre(index)))
    }

    pub fn with_only(&self, pixels: impl IntoIterator<Item = usize>) -> Self {
        let mut mask = Self { pixels: vec![false; self.pixels.len()], ..*self };
        pixels.into_iter().for_each(|index| mask.pixels[index] = true);
        mask
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::from_fn(self.width, self.height, |index| self.pixels[index] & other.pixels[index])
    }

    pub fn or(&self, other: &Self) -> Self {
        Self::from_fn(self.width, self.height, |index| self.pixels[index] | other.pixels[index])
    }

    pub fn without(&self, other: &Self) -> Self {
        Self::from_fn(self.width, self.height, |index| self.pixels[index] & !other.pixels[index])
    }

    /// Each connected stretch of the pixels that are in the set or, if not `inside`, out of it.
    pub fn parts(&self, inside: bool) -> impl Iterator<Item = Vec<usize>> {
        let mut waiting: Vec<bool> = self.pixels.iter().map(|&pixel| pixel == inside).collect();
        (0..self.pixels.len()).filter_map(move |start| {
            let mut part = std::mem::take(&mut waiting[start]).then(|| vec![start])?;
            let mut next = 0;
            while let Some(&index) = part.get(next) {
                for neighbour in neighbours(index, self.width, self.height) {
                    if std::mem::take(&mut waiting[neighbour]) {
                        part.push(neighbour);
                    }
                }
                next += 1;
            }
            Some(part)
        })
    }

    pub fn largest_part(&self) -> Self {
        self.with_only(self.parts(true).max_by_key(Vec::len).unwrap_or_default())
    }

    pub fn fill_gaps_smaller_than(&mut self, least: usize) {
        let specks: Vec<usize> = self.parts(false).filter(|gap| gap.len() < least).flatten().collect();
        specks.into_iter().for_each(|index| self.pixels[index] = true);
    }

    /// Without the pixels that are within `reach`, in x and y, of a gap or of the border.
    pub fn shrunk(&self, reach: usize) -> Self {
        self.spread(false, reach)
    }

    pub fn grown(&self, reach: usize) -> Self {
        self.spread(true, reach)
    }

    /// Spreads `value` along the rows, and then along the columns. Beyond the border nothing is set.
    fn spread(&self, value: bool, reach: usize) -> Self {
        let mut pixels = self.pixels.clone();
        let at_border = if value { 0 } else { reach };
        let step = |pixel: &mut bool, left: &mut usize| {
            if *pixel == value {
                *left = reach;
            } else if *left > 0 {
                (*pixel, *left) = (value, *left - 1);
            }
        };
        for row in pixels.chunks_mut(self.width) {
            let (mut rightwards, mut leftwards) = (at_border, at_border);
            row.iter_mut().for_each(|pixel| step(pixel, &mut rightwards));
            row.iter_mut().rev().for_each(|pixel| step(pixel, &mut leftwards));
        }
        for is_downwards in [true, false] {
            let mut columns = vec![at_border; self.width];
            for y in 0..self.height {
                let start = self.width * if is_downwards { y } else { self.height - 1 - y };
                pixels[start..].iter_mut().zip(&mut columns).for_each(|(pixel, left)| step(pixel, left));
            }
        }
        Self { pixels, ..*self }
    }

    /// The rings that run between the set and the rest, through the corners of pixels.
    pub fn edges(&self) -> Vec<Ring> {
        let is_set = |x: isize, y: isize| {
            (0..self.width as isize).contains(&x)
                && (0..self.height as isize).contains(&y)
                && self.pixels[y as usize * self.width + x as usize]
        };
        // Every ring runs rightwards along the top of some pixel, with the set below it.
        let mut top_traced = vec![false; self.pixels.len()];
        let mut rings = Vec::new();
        for index in self.members() {
            let start = ((index % self.width) as isize, (index / self.width) as isize, 1, 0);
            if top_traced[index] || is_set(start.0, start.1 - 1) {
                continue;
            }
            let (mut x, mut y, mut dx, mut dy) = start;
            let mut corners = Vec::new();
            while corners.is_empty() || (x, y, dx, dy) != start {
                if dx == 1 {
                    top_traced[y as usize * self.width + x as usize] = true;
                }
                (x, y) = (x + dx, y + dy);
                let ahead = |side: isize| is_set(x + (dx - side * dy - 1) / 2, y + (dy + side * dx - 1) / 2);
                (dx, dy) = match (ahead(1), ahead(-1)) {
                    (true, false) => continue,
                    (true, true) => (dy, -dx),
                    (false, _) => (-dy, dx),
                };
                corners.push((x as f64, y as f64));
            }
            rings.push(Ring::new(corners));
        }
        rings
    }
}

/// The four pixels beside one. At the border, the pixel itself stands for those that are missing.
pub fn neighbours(index: usize, width: usize, height: usize) -> [usize; 4] {
    let (x, y) = (index % width, index / width);
    [
        if x > 0 { index - 1 } else { index },
        if y > 0 { index - width } else { index },
        if x + 1 < width { index + 1 } else { index },
        if y + 1 < height { index + width } else { index },
    ]
}
