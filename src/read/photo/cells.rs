//! Cuts a picture into small cells that no edge crosses, and measures the step between neighbours.
//!
//! Where one material meets another, the colour changes within a few pixels. Lamps, glare and most shadows change
//! it gradually. So a step counts only by what it adds to the slope on both sides of it.

use std::collections::VecDeque;

use super::colour::{BlurredPicture, PixelColour, median};
use super::mask::neighbours;
use crate::geometry::{Point, Vec2};

/// A step, and the slope on either side, are each measured over this many pixels.
const SPAN: isize = 5;

/// Steepness below this is noise, over which cells spread evenly.
const CALM: u8 = 20;

/// Noise alone does not take a colour this many times the grain from those round it.
pub const GRAINS: f32 = 6.5;

const UNCLAIMED: u32 = u32::MAX;

pub struct Cells {
    /// The cell of each pixel.
    pub of_pixel: Vec<u32>,
    pub all: Vec<PhotoCell>,
    pub links: Vec<Link>,
}

#[derive(Default)]
pub struct PhotoCell {
    pub colour: PixelColour,
    pub centre: Point,
    /// In pixels.
    pub area: f64,
    /// How far grain and noise take a typical pixel hereabouts from its surroundings.
    pub grain: Grain,
    pub is_on_border: bool,
    pub links: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Grain {
    pub light: f32,
    pub tint: f32,
}

/// The line between two cells.
#[derive(Default)]
pub struct Link {
    pub cells: [usize; 2],
    /// In sides of pixels.
    pub length: f64,
    pub middle: Point,
    /// The step across it, where 1 is the least that grain and noise do not explain.
    pub strength: f32,
    /// Between the colours of its cells, on the same scale.
    pub difference: f32,
    /// How gradually the lightness changes: 0 for a crisp edge, 1 for an even slope.
    pub softness: f32,
}

impl Link {
    pub fn other(&self, cell: usize) -> usize {
        self.cells[usize::from(self.cells[0] == cell)]
    }
}

impl Cells {
    pub fn of(picture: &BlurredPicture) -> Self {
        let steepness = steepness(picture);
        let seeds = seeds(picture, &steepness);
        let of_pixel = flood(picture, &steepness, &seeds);
        let mut cells = Self { all: describe(picture, &steepness, &of_pixel, &seeds), of_pixel, links: Vec::new() };
        let changes = cells.link_up(picture);
        cells.even_out_grain();
        for (link, [before, across, after]) in cells.links.iter_mut().zip(changes) {
            let [first, second] = link.cells.map(|cell| &cells.all[cell]);
            let difference = second.colour - first.colour;
            let slope = across.zip(before, shared).zip(after, shared);
            // A link that ends at an edge catches some of that edge, which the cells themselves do not bear out.
            let step = ((across - slope) * (1.0 / link.length as f32)).zip(difference, shared);
            let darker = first.colour.light.min(second.colour.light);
            let least_light = (3.5 + 0.025 * darker).max(3.5 * first.grain.light.min(second.grain.light));
            let least_tint = (3.0 + 0.04 * first.colour.tint().min(second.colour.tint()))
                .max(3.0 * first.grain.tint.min(second.grain.tint));
            link.strength = (step.light / least_light).hypot(step.tint() / least_tint);
            link.difference = (difference.light / least_light).hypot(difference.tint() / least_tint);
            // The link may lie in the middle of a slope, or at its foot.
            let outside_span = 0.85 - step.light.abs() / difference.light.abs().max(f32::EPSILON);
            link.softness = outside_span.max(slope.light.abs() / across.light.abs().max(f32::EPSILON));
            link.middle = (link.middle.to_vec2() / link.length).to_point();
        }
        cells
    }

    pub fn beside(&self, cell: usize) -> impl Iterator<Item = usize> + Clone {
        self.all[cell].links.iter().map(move |&link| self.links[link].other(cell))
    }

    /// Finds the links. For each, sums the change of colour before, across and after it, from first cell to second.
    fn link_up(&mut self, picture: &BlurredPicture) -> Vec<[PixelColour; 3]> {
        let mut changes: Vec<[PixelColour; 3]> = Vec::new();
        for (dx, dy) in [(1, 0), (0, 1)] {
            for y in 0..picture.height - dy {
                for x in 0..picture.width - dx {
                    let here = self.of_pixel[y * picture.width + x] as usize;
                    let next = self.of_pixel[(y + dy) * picture.width + x + dx] as usize;
                    if here == next {
                        continue;
                    }
                    let number = self.link_between(here, next);
                    changes.resize(self.links.len(), Default::default());
                    let link = &mut self.links[number];
                    link.length += 1.0;
                    link.middle += Vec2::new((2 * x + 1 + dx) as f64, (2 * y + 1 + dy) as f64) / 2.0;
                    let along = |spans: isize| {
                        let steps = spans * SPAN - SPAN / 2;
                        picture.at(x as isize + steps * dx as isize, y as isize + steps * dy as isize)
                    };
                    let mut stops = [along(-1), along(0), along(1), along(2)];
                    if link.cells[0] != here {
                        stops.reverse();
                    }
                    for (span, sum) in changes[number].iter_mut().enumerate() {
                        *sum = *sum + stops[span + 1] - stops[span];
                    }
                }
            }
        }
        changes
    }

    fn link_between(&mut self, first: usize, second: usize) -> usize {
        let known = self.all[first].links.iter().rev().find(|&&link| self.links[link].other(first) == second);
        known.copied().unwrap_or_else(|| {
            self.all[first].links.push(self.links.len());
            self.all[second].links.push(self.links.len());
            self.links.push(Link { cells: [first, second], ..Link::default() });
            self.links.len() - 1
        })
    }

    /// A cell beside an edge seems rough, so each takes the grain that is typical of those round it.
    fn even_out_grain(&mut self) {
        let typical = |cell: usize| {
            let near = self.beside(cell).flat_map(|next| self.beside(next)).map(|near| self.all[near].grain);
            Grain { light: median(near.clone().map(|grain| grain.light)), tint: median(near.map(|grain| grain.tint)) }
        };
        let grains: Vec<Grain> = (0..self.all.len()).map(typical).collect();
        self.all.iter_mut().zip(grains).for_each(|(cell, grain)| cell.grain = grain);
    }
}

/// What two changes have in common: the lesser if they go the same way, or else nothing.
fn shared(first: f32, second: f32) -> f32 {
    first.min(second).max(0.0) + first.max(second).min(0.0)
}

/// How sharply the colour changes at each pixel, on a scale that is finest for slight changes.
fn steepness(picture: &BlurredPicture) -> Vec<u8> {
    let mut steepness = Vec::with_capacity(picture.colours.len());
    for y in 0..picture.height as isize {
        for x in 0..picture.width as isize {
            let squared = |dx: isize, dy: isize| {
                let at = |steps: isize| picture.at(x + steps * dx, y + steps * dy);
                let rise = |steps: isize| at(steps + 1).light - at(steps - 1).light;
                let (here, tint) = (rise(0), at(2) - at(-2));
                let light = here - shared(shared(here, rise(-SPAN)), rise(SPAN));
                light * light + 4.0 * (tint.blue * tint.blue + tint.red * tint.red)
            };
            steepness.push((14.0 * (squared(1, 0) + squared(0, 1)).sqrt().sqrt()) as u8);
        }
    }
    steepness
}

/// The flattest pixel of each square of a grid, unless even that lies on an edge.
fn seeds(picture: &BlurredPicture, steepness: &[u8]) -> Vec<usize> {
    let BlurredPicture { width, height, .. } = *picture;
    let side = (width.max(height) / 160).max(8);
    let flattest = |left: usize, top: usize| {
        let row = |y: usize| y * width + left..y * width + width.min(left + side - 1);
        (top..height.min(top + side - 1)).flat_map(row).min_by_key(|&index| steepness[index])
    };
    let row = |top: usize| (0..width).step_by(side).filter_map(move |left| flattest(left, top));
    let mut seeds: Vec<usize> = (0..height).step_by(side).flat_map(row).collect();
    let steepest = (2.0 * median(seeds.iter().map(|&seed| steepness[seed].into()))).max(2.0 * f32::from(CALM));
    seeds.retain(|&seed| f32::from(steepness[seed]) <= steepest);
    seeds
}

/// Grows every seed over the flattest pixels first, so that cells meet where the colour changes most (a watershed).
fn flood(picture: &BlurredPicture, steepness: &[u8], seeds: &[usize]) -> Vec<u32> {
    let mut cells = vec![UNCLAIMED; steepness.len()];
    let mut queues = vec![VecDeque::new(); 256];
    for (cell, &seed) in (0..).zip(seeds) {
        cells[seed] = cell;
        queues[0].push_back(seed as u32);
    }
    let mut level = 0;
    while level < queues.len() {
        let Some(index) = queues[level].pop_front() else {
            level += 1;
            continue;
        };
        for next in neighbours(index as usize, picture.width, picture.height) {
            if cells[next] == UNCLAIMED {
                cells[next] = cells[index as usize];
                queues[level.max(steepness[next].saturating_sub(CALM).into())].push_back(next as u32);
            }
        }
    }
    cells
}

fn describe(picture: &BlurredPicture, steepness: &[u8], of_pixel: &[u32], seeds: &[usize]) -> Vec<PhotoCell> {
    let mut cells: Vec<PhotoCell> = seeds.iter().map(|_| PhotoCell::default()).collect();
    let mut samples: Vec<Vec<usize>> = seeds.iter().map(|&seed| vec![seed]).collect();
    for (y, row) in of_pixel.chunks(picture.width).enumerate() {
        for (x, &number) in row.iter().enumerate() {
            let cell = &mut cells[number as usize];
            cell.area += 1.0;
            cell.centre += Vec2::new(x as f64 + 0.5, y as f64 + 0.5);
            cell.is_on_border |= x == 0 || y == 0 || x + 1 == picture.width || y + 1 == picture.height;
            if (x + 2 * y) % 5 == 0 {
                samples[number as usize].push(y * picture.width + x);
            }
        }
    }
    for (cell, mut samples) in cells.iter_mut().zip(samples) {
        let bump = |&index: &usize| {
            let (x, y) = picture.column_and_row(index);
            picture.at(x, y) - (picture.at(x - 2, y - 2) + picture.at(x + 2, y + 2)) * 0.5
        };
        let bumps: Vec<PixelColour> = samples.iter().map(bump).collect();
        cell.centre = (cell.centre.to_vec2() / cell.area).to_point();
        // The steeper half may lie in the blur of an edge.
        samples.sort_by_key(|&index| steepness[index]);
        cell.colour =
            PixelColour::median(samples[..samples.len().div_ceil(2)].iter().map(|&index| picture.colours[index]));
        cell.grain.light = median(bumps.iter().map(|bump| bump.light.abs()));
        cell.grain.tint = median(bumps.iter().map(|bump| bump.tint()));
    }
    cells
}
