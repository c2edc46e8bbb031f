//! Decides pixel by pixel what is sound leather: not a mark, a small hole, a blurred edge or blinding glare.

use super::cells::{GRAINS, Link, PhotoCell};
use super::colour::{BlurredPicture, PixelColour};
use super::hide::SeenHide;
use super::mask::Mask;

/// Flaws of fewer pixels are noise. Blurring spreads even the smallest real mark over more.
pub const LEAST_FLAW: usize = 4;

/// How many pixels the blur of an edge reaches.
const BLUR: usize = 3;

/// The place of an edge that is weaker than this is unsure by a pixel, and by two if it is half as strong.
const CLEAR_EDGE: f32 = 4.5;

/// If the table differs by less from the hide, only the heart of a small hole shows.
const FAINT_HOLE: f32 = 50.0;

/// Colours that differ by this much are told apart cell by cell, with no need of an edge.
pub const PLAIN_DIFFERENCE: f32 = 16.0;

pub struct Leather {
    /// Of the hide itself.
    pub sound: Mask,
    /// What looks the same, but lies apart.
    pub alike: Mask,
    /// The cells in which glare would hide a hole.
    pub blinded: Vec<usize>,
    /// The cells whose tint is not the hide's.
    pub stained: Vec<usize>,
}

/// The colours that a cell's pixels may have: those of the cells round it, all between, and a little more.
#[derive(Clone, Copy)]
struct Range {
    least: PixelColour,
    most: PixelColour,
    light: f32,
    tint: f32,
}

impl Leather {
    pub fn of(hide: &SeenHide) -> Self {
        let scene = hide.scene;
        let all = &scene.cells.all;
        let is_leather = |cell: usize| hide.cells[cell] && !is_astray(hide, cell);
        let mut seen: Vec<bool> = (0..all.len()).map(is_leather).collect();
        let blinded: Vec<usize> = (0..all.len()).filter(|&cell| seen[cell] && is_blinded(hide, &all[cell])).collect();
        let stained: Vec<usize> = (0..all.len()).filter(|&cell| seen[cell] && is_stained(hide, &all[cell])).collect();
        blinded.iter().chain(&stained).for_each(|&cell| seen[cell] = false);
        let mut sound = unflawed(hide, &seen).without(&unsure_edges(hide));
        sound.fill_gaps_smaller_than(LEAST_FLAW);
        if (hide.colour - hide.background.colour).length() < FAINT_HOLE {
            let holes =
                sound.with_only(sound.parts(false).filter(|gap| (gap.len() as f64) < 0.01 * hide.area).flatten());
            sound = sound.without(&holes.grown(BLUR));
        }

        let is_alike: Vec<bool> = (0..scene.surfaces.len())
            .map(|surface| !hide.surfaces.contains(&surface) && hide.resembles(surface))
            .collect();
        let apart: Vec<bool> = scene.of_cell.iter().map(|&surface| is_alike[surface]).collect();
        Self { sound, alike: unflawed(hide, &apart), blinded, stained }
    }
}

/// Whether glare has burnt a cell out, or has given it the look of the table.
fn is_blinded(hide: &SeenHide, cell: &PhotoCell) -> bool {
    let SeenHide { colour: usual, background, .. } = hide;
    let is_like_background = (background.colour.light * 0.9..background.lit * 1.1).contains(&cell.colour.light)
        && (cell.colour - background.colour).tint() < (0.3 * (*usual - background.colour).tint()).max(4.0);
    cell.colour.light > usual.light + 15.0
        && (is_like_background || (cell.colour.light > 248.0 && cell.colour.tint() < 4.0))
}

/// Whether a cell at the edge looks more like the table beside it than like the hide round about.
fn is_astray(hide: &SeenHide, cell: usize) -> bool {
    let Some((table, leather)) = hide.sides_at(cell) else { return false };
    let own = hide.scene.cells.all[cell].colour;
    let is_nearer_table = (own - table).length() < (own - leather).length();
    if !table.has_hue_of(hide.background.colour) {
        // It is an object or a line, or the leather beyond a line.
        return is_nearer_table && (table - leather).length() > PLAIN_DIFFERENCE;
    }
    if hide.background.has_hue_of_hide {
        return is_nearer_table;
    }
    // A shadow may darken the cell, so the hue goes first.
    let hue_gap = |other: PixelColour| (own - other * (own.light / other.light.max(1.0))).tint();
    hue_gap(table) < hue_gap(leather) && (is_nearer_table || !own.has_hue_of(leather))
}

/// Whether a cell has a tint that neither shade nor glare could give the hide.
fn is_stained(hide: &SeenHide, cell: &PhotoCell) -> bool {
    let (own, usual) = (cell.colour, hide.colour);
    let along = (own.blue * usual.blue + own.red * usual.red).max(0.0) / usual.tint().powi(2).max(1.0);
    (own - usual * along).tint() > 10.0 + 0.25 * own.tint()
}

/// The pixels of some cells that are of the colour round about.
fn unflawed(hide: &SeenHide, chosen: &[bool]) -> Mask {
    let (picture, cells) = (&hide.scene.picture, &hide.scene.cells);
    // Where lightness does not tell hide from table, a smaller change of tint must.
    let to_table =
        (hide.background.colour * (hide.colour.light / hide.background.colour.light.max(1.0)) - hide.colour).tint();
    let widest_tint = if hide.background.contrast.abs() < 0.3 { (0.35 * to_table).max(3.5) } else { f32::MAX };
    let range = |number: usize| {
        let PhotoCell { colour, grain, .. } = cells.all[number];
        let near = cells.beside(number).filter(|&next| chosen[next]).map(|next| cells.all[next].colour);
        Range {
            least: near.clone().fold(colour, |least, next| least.zip(next, f32::min)),
            most: near.fold(colour, |most, next| most.zip(next, f32::max)),
            light: (10.0 + 0.06 * colour.light).max(GRAINS * grain.light),
            tint: (5.0 + 0.1 * colour.tint()).min(widest_tint).max(0.65 * GRAINS * grain.tint),
        }
    };
    let ranges: Vec<Option<Range>> = (0..chosen.len()).map(|cell| chosen[cell].then(|| range(cell))).collect();
    // A lens spills light over dark, so a light hide looks larger than it is.
    let blur_share = if hide.background.contrast > 0.0 { 0.2 } else { 0.08 };
    let core = hide.scene.mask(chosen).shrunk(BLUR);
    Mask::from_fn(picture.width, picture.height, |index| {
        ranges[cells.of_pixel[index] as usize].is_some_and(|range| {
            let colour = picture.colours[index];
            let stray = colour - colour.zip(range.least, f32::max).zip(range.most, f32::min);
            let (light, tint) = if core.contains(index) { (0.0, 0.0) } else { blur_at(picture, index, blur_share) };
            stray.light.abs() < range.light + light && stray.tint() < range.tint + tint
        })
    })
}

/// How far the blur of an edge takes the lightness and the tint of a pixel that is still well within it.
fn blur_at(picture: &BlurredPicture, index: usize, share: f32) -> (f32, f32) {
    let (x, y) = picture.column_and_row(index);
    let (across, down) = (picture.at(x + 2, y) - picture.at(x - 2, y), picture.at(x, y + 2) - picture.at(x, y - 2));
    (share * across.light.hypot(down.light), share * across.tint().hypot(down.tint()))
}

/// A strip along every faint stretch of the edge.
fn unsure_edges(hide: &SeenHide) -> Mask {
    let cells = &hide.scene.cells;
    let strip = |reach: usize| {
        let mut beyond = vec![false; cells.all.len()];
        let is_faint = |link: &&Link| link.strength * (reach as f32) < CLEAR_EDGE;
        for link in hide.rim.iter().map(|contact| contact.link).filter(is_faint) {
            link.cells.into_iter().filter(|&cell| !hide.cells[cell]).for_each(|cell| beyond[cell] = true);
        }
        hide.scene.mask(&beyond).grown(reach)
    };
    strip(1).or(&strip(2))
}
