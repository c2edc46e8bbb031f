//! Gathers the whole hide, across the edges of hard shadows.
//!
//! A shadow that falls across the edge darkens hide and table alike, so the contrast between the two is the same in
//! shade as in light. Something that only resembles the hide lacks that contrast.

use std::collections::VecDeque;

use super::cells::GRAINS;
use super::colour::{PixelColour, median, quantile};
use super::surfaces::{CellContact, Scene, by_surface, length_of, share_of};

/// The contrast between light and the deepest shade in which colours can still be told.
const DEEPEST_SHADE: f32 = 1.4;

/// Mottling and uneven light change a contrast by up to this much.
const MOTTLING: f32 = 0.25;

/// Bounds the work on a picture of very many stripes.
const MOST_ROUNDS: usize = 40;

pub struct SeenHide<'a> {
    pub scene: &'a Scene,
    pub surfaces: Vec<usize>,
    /// For each cell, whether it is of the hide.
    pub cells: Vec<bool>,
    /// For each cell, the nearest one of the hide.
    pub nearest: Vec<usize>,
    pub rim: Vec<CellContact<'a>>,
    pub colour: PixelColour,
    /// In pixels.
    pub area: f64,
    pub background: Background,
}

/// What the hide lies on, as it shows along the edge.
pub struct Background {
    /// The surface that has most of the edge.
    pub surface: usize,
    pub colour: PixelColour,
    /// Its lightness where that is near the greatest.
    pub lit: f32,
    /// How much lighter than the hide it is.
    pub contrast: f32,
    pub has_hue_of_hide: bool,
    /// Of the edge itself, which is what the lens makes of a crisp one.
    softness: f32,
}

/// A surface, and all that are the same material under other light.
pub fn whole_of(scene: &Scene, surface: usize) -> Vec<usize> {
    let mut surfaces = vec![surface];
    for _ in 0..MOST_ROUNDS {
        let rim = scene.rim(&surfaces);
        let Some(background) = Background::along(&rim) else { break };
        let joins = |(_, seam): &(usize, Vec<CellContact>)| {
            is_speck(scene, seam) || is_other_light(scene, &surfaces, seam, &background)
        };
        let found: Vec<usize> = by_surface(&rim).into_iter().filter(joins).map(|(surface, _)| surface).collect();
        if found.is_empty() {
            break;
        }
        surfaces.extend(found);
    }
    surfaces
}

impl<'a> SeenHide<'a> {
    /// `None` if nothing lies round the surfaces.
    pub fn of(scene: &'a Scene, surfaces: Vec<usize>) -> Option<Self> {
        let rim = scene.rim(&surfaces);
        let background = Background::along(&rim)?;
        let members = scene.cells_of(&surfaces);
        let nearest = nearest_of(scene, members.clone());
        Some(Self {
            cells: nearest.iter().enumerate().map(|(cell, &nearest)| cell == nearest).collect(),
            colour: PixelColour::median(members.clone().map(|cell| scene.cells.all[cell].colour)),
            area: members.map(|cell| scene.cells.all[cell].area).sum(),
            scene,
            surfaces,
            nearest,
            rim,
            background,
        })
    }

    /// The hide's colour at a cell, or as near to it as the hide comes.
    pub fn colour_near(&self, cell: usize) -> PixelColour {
        self.scene.cells.all[self.nearest[cell]].colour
    }

    /// The typical colours of the table and of the hide round a cell, if it is at the edge.
    pub fn sides_at(&self, cell: usize) -> Option<(PixelColour, PixelColour)> {
        let cells = &self.scene.cells;
        cells.beside(cell).find(|&next| !self.cells[next])?;
        let near = cells.beside(cell).flat_map(|next| cells.beside(next));
        let side = |is_hide: bool| {
            let beside = cells.beside(cell).chain(near.clone()).filter(move |&near| self.cells[near] == is_hide);
            PixelColour::median(beside.map(|near| cells.all[near].colour))
        };
        Some((side(false), side(true)))
    }

    /// Whether a surface apart from the hide looks like it, as does what a pen rings or a ruler cuts off.
    pub fn resembles(&self, surface: usize) -> bool {
        let cells = &self.scene.surfaces[surface].cells;
        let is_alike = |&&cell: &&usize| {
            let (own, hide) = (self.scene.cells.all[cell].colour, self.colour_near(cell));
            let allowed = if self.background.has_hue_of_hide { self.background.contrast.abs() / 2.0 } else { f32::MAX };
            own.has_hue_of(hide) && own.contrast(hide).abs() < allowed.min(MOTTLING)
        };
        !self.scene.surfaces[surface].is_on_border && 2 * cells.iter().filter(is_alike).count() > cells.len()
    }
}

impl Background {
    fn along(rim: &[CellContact]) -> Option<Self> {
        // Where there is a change of hue to go by, the rest may be the edges of shadows.
        let has_hue_of_hide = share_of(rim, |contact| contact.keeps_hue()) > 0.7;
        let edge: Vec<CellContact> =
            rim.iter().filter(|contact| has_hue_of_hide || !contact.keeps_hue()).copied().collect();
        let (surface, edge) =
            by_surface(&edge).into_iter().max_by(|a, b| length_of(&a.1).total_cmp(&length_of(&b.1)))?;
        Some(Self {
            surface,
            colour: PixelColour::median(edge.iter().map(|contact| contact.outer.colour)),
            lit: quantile(edge.iter().map(|contact| contact.outer.colour.light), 0.9),
            contrast: median(edge.iter().map(CellContact::contrast)),
            has_hue_of_hide,
            softness: median(edge.iter().map(|contact| contact.link.softness)).min(0.3),
        })
    }

    /// Whether it is the background that lies beyond these contacts with leather, under whatever light.
    pub fn is_beyond(&self, contacts: &[CellContact]) -> bool {
        self.matches(contacts, MOTTLING)
    }

    pub fn has_hue_beyond(&self, contacts: &[CellContact]) -> bool {
        share_of(contacts, |contact| contact.outer.colour.has_hue_of(self.colour)) > 0.5
    }

    fn matches(&self, contacts: &[CellContact], tolerance: f32) -> bool {
        self.has_hue_beyond(contacts)
            && (median(contacts.iter().map(CellContact::contrast)) - self.contrast).abs() < tolerance
    }
}

/// Whether the surface beyond `seam` is only a blotch of noise, as some are among thousands of cells.
fn is_speck(scene: &Scene, seam: &[CellContact]) -> bool {
    let is_noise = |CellContact { inner, outer, .. }: &CellContact| {
        let difference = outer.colour - inner.colour;
        // JPEG rounds tint by whole blocks, which the grain does not show.
        difference.light.abs() < GRAINS * inner.grain.light && difference.tint() < GRAINS * inner.grain.tint + 2.0
    };
    scene.surfaces[seam[0].surface].cells.len() <= 6 && share_of(seam, is_noise) > 0.5
}

/// Whether the surface beyond `seam` is more of the hide, under another light.
fn is_other_light(scene: &Scene, hide: &[usize], seam: &[CellContact], background: &Background) -> bool {
    let surface = seam[0].surface;
    let shade = median(seam.iter().map(CellContact::contrast)).abs();
    if surface == background.surface || shade > DEEPEST_SHADE || share_of(seam, |contact| contact.keeps_hue()) < 0.6 {
        return false;
    }
    let mut beyond = scene.rim(&[surface]);
    beyond.retain(|contact| !hide.contains(&contact.surface) && (background.has_hue_of_hide || !contact.keeps_hue()));
    let is_soft =
        share_of(seam, |contact| contact.link.strength < 1.0 || contact.link.softness > background.softness + 0.1)
            > 0.5;
    let is_enclosed = length_of(&beyond) < 0.1 * length_of(seam);
    let is_on_border = scene.surfaces[surface].is_on_border;
    if is_soft && !is_on_border && (is_enclosed || !background.has_hue_of_hide) {
        return true;
    }
    // An object's contrast with the background would be off by all of `shade`.
    let may_be_background = background.has_hue_of_hide && is_on_border;
    !is_enclosed && !may_be_background && shade > 0.15 && background.matches(&beyond, (shade / 2.0).min(MOTTLING))
}

/// For each cell, the one of `sources` that is fewest links away.
fn nearest_of(scene: &Scene, sources: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut nearest = vec![usize::MAX; scene.cells.all.len()];
    let mut queue: VecDeque<usize> = sources.collect();
    queue.iter().for_each(|&cell| nearest[cell] = cell);
    while let Some(cell) = queue.pop_front() {
        for next in scene.cells.beside(cell) {
            if nearest[next] == usize::MAX {
                nearest[next] = nearest[cell];
                queue.push_back(next);
            }
        }
    }
    nearest
}
