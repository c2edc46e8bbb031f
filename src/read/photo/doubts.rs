//! What a photo leaves unsure, each with its cause and place.

use super::colour::{PixelColour, median};
use super::hide::SeenHide;
use super::leather::{Leather, PLAIN_DIFFERENCE};
use super::mask::Mask;
use super::subject::Silhouette;
use super::surfaces::{CellContact, Surface, by_surface, length_of, share_of};
use crate::geometry::{Affine, Point, Rect, Region, Ring, bounds_of};

/// Losses are worth a warning when together they pass this share of the hide.
const NOTABLE_LOSS: f64 = 0.004;

/// What covers more of the hide than this is no sticker or dab of paint.
const LARGEST_MARK: f64 = 0.007;

/// The contrast between a table and the darkest shadow that a hide's edge casts on it.
const DARKEST_SHADOW: f32 = 0.8;

/// In pixels: a shorter stretch of edge that does not show is bridged by its ends.
const LONGEST_GAP: f64 = 20.0;

/// If the hide differs by less from the table, JPEG alone can move its edge by millimetres.
const FAINTEST_HIDE: f32 = 24.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    OutOfPicture,
    NoEdge,
    Glare,
    /// Something lies across the edge. It may be no more than a streak of the table.
    Covered {
        is_certain: bool,
    },
    Shadow,
    Patch,
    CutOff,
    SecondHide,
    Strip,
    Faint,
    LikeShadow,
    LikeTable,
    LikeHole,
}

pub struct Doubt {
    pub cause: Cause,
    /// In pixels.
    pub place: Rect,
    /// The pixels of leather that it may cost. `None` if it must be told whatever it costs.
    pub loss: Option<f64>,
}

impl Cause {
    pub fn problem(self) -> &'static str {
        match self {
            Self::OutOfPicture => "the material runs out of the picture, or an arm of its colour does",
            Self::NoEdge => "glare or a table of like colour hides the edge",
            Self::Glare => "glare hides the leather",
            Self::Covered { .. } => "something, such as a ruler or a hand, lies across the edge",
            Self::Shadow => "a hard shadow or a patch of another shade lies on the hide",
            Self::Patch => "an object, glare or a patch of another colour covers the hide",
            Self::CutOff => "a ruler, a hand or a line across the hide cuts off a part of it",
            Self::SecondHide => "a second stretch of material lies apart from the largest",
            Self::Strip => "a straight strip sticks out of the hide, and may be a ruler of its colour",
            Self::Faint => "the hide hardly differs from the table",
            Self::LikeShadow => "the hide has the colour of the table in shade, so a shadow may pass for leather",
            Self::LikeTable => "the material has four straight sides, and may be a table on which no hide stands out",
            Self::LikeHole => "the hide has the colour of the floor, and may be a hole in what was taken for the table",
        }
    }

    pub fn remedy(self) -> &'static str {
        match self {
            Self::OutOfPicture => "leave table showing on every side",
            Self::NoEdge | Self::Faint | Self::LikeShadow => "light it evenly, on a table of another colour",
            Self::Glare | Self::Shadow => "light it more softly, or from another side",
            Self::Covered { .. } | Self::Patch | Self::CutOff | Self::Strip => {
                "take the photo again with nothing on the hide"
            }
            Self::SecondHide => "give each hide a photo of its own",
            Self::LikeTable | Self::LikeHole => "see that the outline is the right one",
        }
    }

    /// Whether what is unsure is not used. Otherwise the outline itself may be wrong.
    pub fn is_left_out(self) -> bool {
        !matches!(
            self,
            Self::OutOfPicture
                | Self::Strip
                | Self::NoEdge
                | Self::Faint
                | Self::LikeShadow
                | Self::LikeTable
                | Self::LikeHole
        )
    }
}

/// `kept` is the stretch of leather that is used. Whatever lies off the `table` is of no concern.
pub fn find(hide: &SeenHide, leather: &Leather, kept: &Mask, table: Option<&Ring>) -> Vec<Doubt> {
    let mut outlines = kept.edges();
    outlines.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let outline = outlines.first().map(|outline| outline.simplified(1.0)).unwrap_or_default();
    let mut doubts = unseen(hide, leather, &outline);
    doubts.extend(covered(hide, &outline));
    doubts.extend(stained(hide, leather));
    doubts.extend(strips(&outline));
    doubts.extend(parted(hide, leather, kept, &outline, table));
    if (hide.colour - hide.background.colour).length() < FAINTEST_HIDE {
        doubts.push(Doubt { cause: Cause::Faint, place: outline.bounds(), loss: None });
    } else if hide.background.has_hue_of_hide && (-0.1..DARKEST_SHADOW).contains(&hide.background.contrast) {
        doubts.push(Doubt { cause: Cause::LikeShadow, place: outline.bounds(), loss: None });
    }
    doubts
}

/// Whether the hide has the shape of a table.
pub fn is_like_table(hide: &SeenHide) -> bool {
    Silhouette::of(hide.scene, hide.surfaces.clone()).has_four_sides()
}

/// Drops the doubts that cost little and risk nothing.
pub fn keep_notable(doubts: &mut Vec<Doubt>, area: f64) {
    let total: f64 = doubts.iter().filter_map(|doubt| doubt.loss).sum();
    let largest = doubts.iter().filter_map(|doubt| doubt.loss).fold(0.0, f64::max);
    doubts.retain(|doubt| doubt.loss.is_none_or(|loss| total > NOTABLE_LOSS * area && loss > largest / 5.0));
}

/// Where the border of the picture, glare or want of contrast keeps the hide from view.
fn unseen(hide: &SeenHide, leather: &Leather, outline: &Ring) -> Vec<Doubt> {
    let cells = &hide.scene.cells.all;
    let reach = 0.05 * hide.area.sqrt();
    let mut doubts = Vec::new();
    let mut add = |cause: Cause, spots: Vec<(Point, f64)>, reach: f64, least: f64| {
        let large =
            clusters(spots, reach).into_iter().filter(|spots| spots.iter().map(|spot| spot.1).sum::<f64>() > least);
        doubts.extend(large.map(|spots| Doubt {
            cause,
            place: bounds_of(spots.iter().map(|spot| spot.0)),
            loss: None,
        }));
    };
    let in_view = Rect::new(1.0, 1.0, hide.scene.picture.width as f64 - 1.5, hide.scene.picture.height as f64 - 1.5);
    let on_border = outline.points().iter().filter(|&&point| !in_view.contains(point));
    add(Cause::OutOfPicture, on_border.map(|&point| (point, 1.0)).collect(), 10.0 * reach, 0.0);
    let blinded = leather.blinded.iter().map(|&cell| (cells[cell].centre, cells[cell].area));
    add(Cause::Glare, blinded.collect(), reach, 0.0);
    // Along a pen's line, the cells of the hide end where they happen to.
    let is_gap = |contact: &&CellContact| {
        let beyond = &hide.scene.surfaces[contact.surface];
        let inner = contact.link.cells[usize::from(hide.cells[contact.link.cells[1]])];
        let is_alike =
            || hide.sides_at(inner).is_some_and(|(table, leather)| (table - leather).length() < PLAIN_DIFFERENCE);
        contact.link.strength < 1.0
            && leather.sound.covers(contact.inner.centre)
            && is_alike()
            && (beyond.is_on_border || beyond.area > 0.01 * hide.area)
    };
    let gaps = hide.rim.iter().filter(is_gap).map(|contact| (contact.link.middle, contact.link.length));
    add(Cause::NoEdge, gaps.collect(), LONGEST_GAP, LONGEST_GAP);
    doubts
}

/// Where the leather ends at something other than the table.
fn covered(hide: &SeenHide, outline: &Ring) -> Vec<Doubt> {
    let size = hide.area.sqrt();
    let mut doubts = Vec::new();
    for (number, contacts) in by_surface(&hide.rim) {
        let (surface, length) = (&hide.scene.surfaces[number], length_of(&contacts));
        let contrast = median(contacts.iter().map(CellContact::contrast));
        let is_shadow_of_edge =
            surface.area < (0.015 * size).max(8.0) * length && hide.background.has_hue_beyond(&contacts);
        let is_line = surface.area < (0.006 * size).max(3.0) * length_of(&hide.scene.rim(&[number]));
        if number == hide.background.surface || is_shadow_of_edge || is_line {
            continue;
        }
        let place = bounds_of(contacts.iter().map(|contact| contact.link.middle));
        let is_background = hide.background.is_beyond(&contacts);
        let is_shade = contacts[contacts.len() / 2].keeps_hue() && contrast < 0.0;
        let mut centres = surface.cells.iter().map(|&cell| hide.scene.cells.all[cell].centre);
        if centres.all(|centre| outline.contains(centre)) {
            if surface.area > LARGEST_MARK * hide.area && !is_background && !hide.resembles(number) {
                let cause = if is_shade { Cause::Shadow } else { Cause::Patch };
                doubts.push(Doubt { cause, place, loss: Some(surface.area) });
            }
        } else if !is_background || is_bar(hide, number) {
            let cause = if is_shade && !surface.is_on_border {
                Cause::Shadow
            } else {
                Cause::Covered { is_certain: !is_background }
            };
            for spots in clusters(contacts.iter().map(|contact| (contact.link.middle, 0.0)).collect(), 0.1 * size) {
                let bite = Ring::new(spots.iter().map(|spot| spot.0)).convex_hull();
                let (place, reach) = (bite.bounds(), bite.bounds().size().max_side());
                let hidden = match (is_background, is_shade) {
                    (true, _) => 0.0,
                    (false, true) => surface.area,
                    (false, false) => bite.area() + reach * (reach / 8.0).min(0.015 * size),
                };
                doubts.push(Doubt { cause, place, loss: Some(hidden.min(surface.area)) });
            }
        }
    }
    doubts
}

/// Where a tint that is not the hide's sets in without an edge.
fn stained(hide: &SeenHide, leather: &Leather) -> impl Iterator<Item = Doubt> {
    let cells = leather.stained.iter().map(|&cell| &hide.scene.cells.all[cell]);
    let size = hide.area;
    let doubt = move |spots: Vec<(Point, f64)>| {
        let (hull, area) =
            (Ring::new(spots.iter().map(|spot| spot.0)).convex_hull(), spots.iter().map(|spot| spot.1).sum());
        // The cells of a pen's ring fill little of their hull.
        let is_patch = area > LARGEST_MARK * size && area > hull.area() / 2.0;
        is_patch.then(|| Doubt { cause: Cause::Patch, place: hull.bounds(), loss: Some(area) })
    };
    clusters(cells.map(|cell| (cell.centre, cell.area)).collect(), 0.05 * size.sqrt()).into_iter().filter_map(doubt)
}

/// The narrow rectangles that stick out of an outline. Legs and tails taper.
fn strips(outline: &Ring) -> Vec<Doubt> {
    let (whole, radius) = (Region::enclosed_by([&outline.simplified(1.5)]), 0.03 * outline.area().sqrt());
    let narrow = whole.difference(&whole.offset(-radius).offset(1.2 * radius));
    let is_strip = |part: &&Ring| {
        let is_box = |(from, to): (Point, Point)| {
            let size = part.transformed(Affine::rotate(-(to - from).atan2())).bounds().size();
            size.width > 2.0 * size.height.max(radius / 2.0) && part.area() > 0.78 * size.area()
        };
        part.area() > radius * radius && part.convex_hull().edges().any(is_box)
    };
    narrow
        .rings()
        .filter(is_strip)
        .map(|part| Doubt { cause: Cause::Strip, place: part.bounds(), loss: None })
        .collect()
}

/// Whether a surface is long and narrow, as a ruler is.
fn is_bar(hide: &SeenHide, surface: usize) -> bool {
    let (Surface { area, is_on_border, .. }, rim) = (&hide.scene.surfaces[surface], hide.scene.rim(&[surface]));
    // The streaks of a wooden table fade at their ends.
    let is_crisp = share_of(&rim, |contact| contact.link.strength > 1.0) > 0.85;
    !is_on_border && is_crisp && *area < 0.06 * hide.area && length_of(&rim).powi(2) > 35.0 * area
}

/// Leather that is not joined to the rest, unless a ring on the hide encloses it.
fn parted(hide: &SeenHide, leather: &Leather, kept: &Mask, outline: &Ring, table: Option<&Ring>) -> Vec<Doubt> {
    let others = leather.sound.or(&leather.alike).without(kept).shrunk(1);
    let near = kept.grown((0.12 * hide.area.sqrt()) as usize);
    let doubt = |part: Vec<usize>| {
        let (spot, area) = (others.centre(part[part.len() / 2]), part.len() as f64);
        let colour = PixelColour::median(part.iter().map(|&index| hide.scene.picture.colours[index]));
        let is_table = colour.has_hue_of(hide.background.colour) && !colour.has_hue_of(hide.colour);
        if area < 6.0 || is_table || outline.contains(spot) || table.is_some_and(|table| !table.contains(spot)) {
            return None;
        }
        let place = others.bounds_of(part.iter().copied());
        if part.iter().any(|&index| near.contains(index)) {
            return Some(Doubt { cause: Cause::CutOff, place, loss: Some(area) });
        }
        (area > hide.area / 10.0).then_some(Doubt { cause: Cause::SecondHide, place, loss: None })
    };
    others.parts(true).filter_map(doubt).collect()
}

/// Groups the weighted points that steps of at most `reach` lead between.
fn clusters(mut spots: Vec<(Point, f64)>, reach: f64) -> Vec<Vec<(Point, f64)>> {
    let mut clusters = Vec::new();
    while let Some(first) = spots.pop() {
        let (mut cluster, mut next) = (vec![first], 0);
        while let Some(&(from, _)) = cluster.get(next) {
            cluster.extend(spots.extract_if(.., |spot| spot.0.distance_squared(from) <= reach * reach));
            next += 1;
        }
        clusters.push(cluster);
    }
    clusters
}
