//! A set of pixels, and its outline. Pixels are numbered along the rows.

use crate::geometry::Ring;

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

    fn members(&self) -> impl Iterator<Item = usize> {
        (0..self.pixels.len()).filter(|&index| self.pixels[index])
    }

    pub fn count(&self) -> usize {
        self.members().count()
    }

    pub fn columns_spanned(&self) -> usize {
        let columns = || self.members().map(|index| index % self.width);
        columns().max().zip(columns().min()).map_or(0, |(last, first)| last + 1 - first)
    }

    pub fn touches_border(&self) -> bool {
        self.members().any(|index| self.neighbours(index).count() < 4)
    }

    fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let (x, y) = (index % self.width, index / self.width);
        let steps = [
            (x > 0).then(|| index - 1),
            (y > 0).then(|| index - self.width),
            (x + 1 < self.width).then_some(index + 1),
            (y + 1 < self.height).then_some(index + self.width),
        ];
        steps.into_iter().flatten()
    }

    /// Each connected stretch of the pixels that are in the set or, if not `inside`, out of it.
    fn parts(&self, inside: bool) -> impl Iterator<Item = Vec<usize>> {
        let mut waiting: Vec<bool> = self.pixels.iter().map(|&pixel| pixel == inside).collect();
        (0..self.pixels.len()).filter_map(move |start| {
            let mut part = std::mem::take(&mut waiting[start]).then(|| vec![start])?;
            let mut next = 0;
            while let Some(&index) = part.get(next) {
                part.extend(self.neighbours(index).filter(|&neighbour| std::mem::take(&mut waiting[neighbour])));
                next += 1;
            }
            Some(part)
        })
    }

    /// The largest connected stretch, and the size of the runner-up.
    pub fn largest_part(&self) -> (Self, usize) {
        let (mut largest, mut runner_up) = (Vec::new(), 0);
        for part in self.parts(true) {
            runner_up = runner_up.max(part.len().min(largest.len()));
            if part.len() > largest.len() {
                largest = part;
            }
        }
        let mut mask = Self::from_fn(self.width, self.height, |_| false);
        largest.into_iter().for_each(|index| mask.pixels[index] = true);
        (mask, runner_up)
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

    /// Spreads `value` rightwards, leftwards, down and up in turn. Beyond the border nothing is set.
    fn spread(&self, value: bool, reach: usize) -> Self {
        let mut spread = self.clone();
        let mut sweep = |line: &mut dyn Iterator<Item = usize>| {
            let mut left = if value { 0 } else { reach };
            for index in line {
                if spread.pixels[index] == value {
                    left = reach;
                } else if left > 0 {
                    (spread.pixels[index], left) = (value, left - 1);
                }
            }
        };
        let rows = (0..self.height).map(|y| (y * self.width..(y + 1) * self.width).step_by(1));
        let columns = (0..self.width).map(|x| (x..self.pixels.len()).step_by(self.width));
        for line in rows.chain(columns) {
            sweep(&mut line.clone());
            sweep(&mut line.rev());
        }
        spread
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
