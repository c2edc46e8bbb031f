//! Joins cells into surfaces: stretches of one material that no edge divides.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use image::RgbImage;

use super::cells::{Cells, Link, PhotoCell};
use super::colour::{BlurredPicture, PixelColour};
use super::mask::Mask;
use crate::geometry::Point;

/// No link counts as stronger, or a short stroke of a pen would outweigh a long stretch with no edge.
const STRONGEST: f32 = 2.5;

/// In pixels. Where edges cross, unlike surfaces touch for about so long with no step to measure, so a border that is
/// short goes by the colours on its two sides.
const SHORT_BORDER: f32 = 6.0;

/// All that is seen in a photo, before any of it has a name.
pub struct Scene {
    pub picture: BlurredPicture,
    pub cells: Cells,
    pub surfaces: Vec<Surface>,
    /// The surface of each cell.
    pub of_cell: Vec<usize>,
}

#[derive(Default)]
pub struct Surface {
    pub cells: Vec<usize>,
    pub colour: PixelColour,
    /// In pixels.
    pub area: f64,
    pub is_on_border: bool,
}

/// A link, seen from one of its cells.
#[derive(Clone, Copy)]
pub struct CellContact<'a> {
    pub link: &'a Link,
    pub inner: &'a PhotoCell,
    pub outer: &'a PhotoCell,
    /// The surface of the outer cell.
    pub surface: usize,
}

impl CellContact<'_> {
    /// How much lighter the outside is.
    pub fn contrast(&self) -> f32 {
        self.outer.colour.contrast(self.inner.colour)
    }

    pub fn keeps_hue(&self) -> bool {
        self.outer.colour.has_hue_of(self.inner.colour)
    }
}

pub fn length_of(contacts: &[CellContact]) -> f64 {
    contacts.iter().map(|contact| contact.link.length).sum()
}

/// The share, by length, of the contacts that pass a test; zero of none.
pub fn share_of(contacts: &[CellContact], test: impl Fn(&CellContact) -> bool) -> f64 {
    contacts.iter().filter(|contact| test(contact)).map(|contact| contact.link.length).sum::<f64>()
        / length_of(contacts).max(1.0)
}

pub fn by_surface<'a>(contacts: &[CellContact<'a>]) -> BTreeMap<usize, Vec<CellContact<'a>>> {
    let mut groups: BTreeMap<usize, Vec<CellContact>> = BTreeMap::new();
    contacts.iter().for_each(|contact| groups.entry(contact.surface).or_default().push(*contact));
    groups
}

impl Scene {
    pub fn of(image: &RgbImage) -> Self {
        let picture = BlurredPicture::of(image);
        let cells = Cells::of(&picture);
        let mut of_cell = vec![0; cells.all.len()];
        let describe = |(number, members): (usize, Vec<usize>)| {
            members.iter().for_each(|&cell| of_cell[cell] = number);
            let all = members.iter().map(|&cell| &cells.all[cell]);
            Surface {
                colour: PixelColour::median(all.clone().map(|cell| cell.colour)),
                area: all.clone().map(|cell| cell.area).sum(),
                is_on_border: all.clone().any(|cell| cell.is_on_border),
                cells: members,
            }
        };
        let surfaces = groups(&cells).into_iter().enumerate().map(describe).collect();
        Self { picture, cells, surfaces, of_cell }
    }

    pub fn surface_at(&self, point: Point) -> usize {
        let BlurredPicture { width, height, .. } = self.picture;
        let index = (point.y as usize).min(height - 1) * width + (point.x as usize).min(width - 1);
        self.of_cell[self.cells.of_pixel[index] as usize]
    }

    pub fn cells_of(&self, surfaces: &[usize]) -> impl Iterator<Item = usize> + Clone {
        surfaces.iter().flat_map(|&surface| &self.surfaces[surface].cells).copied()
    }

    /// Where some surfaces meet the others.
    pub fn rim(&self, surfaces: &[usize]) -> Vec<CellContact<'_>> {
        let mut rim = Vec::new();
        for cell in self.cells_of(surfaces) {
            let inner = &self.cells.all[cell];
            for link in inner.links.iter().map(|&link| &self.cells.links[link]) {
                let (outer, surface) = (&self.cells.all[link.other(cell)], self.of_cell[link.other(cell)]);
                if surface != self.of_cell[cell] && !surfaces.contains(&surface) {
                    rim.push(CellContact { link, inner, outer, surface });
                }
            }
        }
        rim
    }

    /// The pixels of the cells that are flagged.
    pub fn mask(&self, cells: &[bool]) -> Mask {
        Mask::from_fn(self.picture.width, self.picture.height, |index| cells[self.cells.of_pixel[index] as usize])
    }
}

/// The whole line between two groups of cells.
#[derive(Clone, Copy, Default)]
struct Border {
    length: f32,
    strength_by_length: f32,
    difference_by_length: f32,
}

impl Border {
    /// In millionths, so that it can be ordered.
    fn mean_strength(self) -> u32 {
        let presumed = SHORT_BORDER * self.difference_by_length / self.length;
        (1e6 * (self.strength_by_length + presumed) / (self.length + SHORT_BORDER)) as u32
    }
}

/// Dissolves the weakest border until all that are left show. A border is judged by its mean strength, so an edge that
/// fades for a stretch still holds.
fn groups(cells: &Cells) -> Vec<Vec<usize>> {
    let mut members: Vec<Vec<usize>> = (0..cells.all.len()).map(|cell| vec![cell]).collect();
    let mut borders: Vec<BTreeMap<usize, Border>> = vec![BTreeMap::new(); cells.all.len()];
    let mut weakest = BinaryHeap::new();
    for &Link { cells: [first, second], length, strength, difference, .. } in &cells.links {
        let border = Border {
            length: length as f32,
            strength_by_length: length as f32 * strength.min(STRONGEST),
            difference_by_length: length as f32 * difference.min(STRONGEST),
        };
        borders[first].insert(second, border);
        borders[second].insert(first, border);
        weakest.push(Reverse((border.mean_strength(), first, second)));
    }
    while let Some(Reverse((strength @ ..1_000_000, first, second))) = weakest.pop() {
        if borders[first].get(&second).is_none_or(|border| border.mean_strength() != strength) {
            continue;
        }
        let (kept, gone) = if members[first].len() < members[second].len() { (second, first) } else { (first, second) };
        let moved = std::mem::take(&mut members[gone]);
        members[kept].extend(moved);
        for (other, added) in std::mem::take(&mut borders[gone]) {
            borders[other].remove(&gone);
            if other != kept {
                let border = borders[kept].entry(other).or_default();
                border.length += added.length;
                border.strength_by_length += added.strength_by_length;
                border.difference_by_length += added.difference_by_length;
                let border = *border;
                borders[other].insert(kept, border);
                weakest.push(Reverse((border.mean_strength(), kept, other)));
            }
        }
    }
    members.retain(|group| !group.is_empty());
    members
}
