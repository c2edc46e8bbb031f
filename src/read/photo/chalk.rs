//! Tells the colours of the lines that are drawn on a hide.

use super::colour::PixelColour;
use super::hide::SeenHide;
use super::leather::{LEAST_FLAW, Leather};
use super::mask::Mask;
use super::options::{Chalk, ChalkZone};

/// In millimetres. What is broader is a hole, a sticker or an object.
const BROADEST_LINE: f64 = 14.0;

/// In millimetres. What is shorter is a dot that marks a defect, or a small hole.
const SHORTEST_LINE: f64 = 25.0;

/// What differs by less from the hide has no colour to name.
const FAINTEST_LINE: f32 = 25.0;

/// Each colour as chalk or paint, and as the ink of a marker.
const LOOKS: [(Chalk, [[u8; 3]; 2]); 6] = [
    (Chalk::Red, [[235, 85, 90], [180, 25, 30]]),
    (Chalk::Yellow, [[240, 225, 110], [225, 200, 30]]),
    (Chalk::Green, [[110, 205, 125], [25, 130, 60]]),
    (Chalk::Blue, [[105, 160, 235], [30, 60, 175]]),
    (Chalk::White, [[240, 240, 240], [215, 215, 215]]),
    (Chalk::Black, [[15, 15, 15], [30, 30, 30]]),
];

/// The chalk that would turn the colour `under` towards `seen`. A thin or rubbed line takes it only part of the way.
fn chalk_of(seen: PixelColour, under: PixelColour) -> Chalk {
    let likeness = |look: [u8; 3]| {
        let whole_way = PixelColour::from_rgb(look) - under;
        // Chalk of nearly the hide's own colour cannot have made a plain line.
        whole_way.dot(seen - under) / whole_way.length().max((seen - under).length() * 0.8).max(1.0)
    };
    let all = LOOKS.iter().flat_map(|&(chalk, looks)| looks.map(|look| (chalk, likeness(look))));
    all.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Chalk::Black, |(chalk, _)| chalk)
}

/// The pixels of the lines in each of some colours. `pixel` is in millimetres.
pub fn lines(hide: &SeenHide, leather: &Leather, colours: &[Chalk], pixel: f64) -> Vec<Mask> {
    if colours.is_empty() {
        return Vec::new();
    }
    let (picture, cells) = (&hide.scene.picture, &hide.scene.cells);
    let bare = leather.sound.or(&leather.alike);
    let reach = (BROADEST_LINE / 2.0 / pixel) as usize + 3;
    let narrow = bare.grown(reach).shrunk(reach).without(&bare);
    // The fringe of a line goes by the colour of its heart.
    let chalk_at = |index: usize| {
        let (under, (x, y)) = (hide.colour_near(cells.of_pixel[index] as usize), picture.column_and_row(index));
        let near = (0..49).map(|step| picture.at(x + step % 7 - 3, y + step / 7 - 3));
        let heart = near.max_by(|&a, &b| (a - under).length().total_cmp(&(b - under).length()));
        (index, heart.filter(|&heart| (heart - under).length() > FAINTEST_LINE).map(|heart| chalk_of(heart, under)))
    };
    let named: Vec<(usize, Option<Chalk>)> = narrow.members().map(chalk_at).collect();
    let of =
        |colour: Option<Chalk>| narrow.with_only(named.iter().filter(|pixel| pixel.1 == colour).map(|pixel| pixel.0));
    let unmarked = of(None);
    let lines_in = |&colour: &Chalk| {
        let marks = of(Some(colour));
        let is_long =
            |mark: &Vec<usize>| marks.bounds_of(mark.iter().copied()).size().max_side() * pixel >= SHORTEST_LINE;
        let lines = marks.with_only(marks.parts(true).filter(is_long).flatten());
        // A line takes with it the leather beside it that was left out for its sake.
        lines.or(&unmarked.and(&lines.grown(reach)))
    };
    colours.iter().map(lines_in).collect()
}

/// The chalks that can be told from the table, which shows through a slit as a line would.
pub fn distinct(hide: &SeenHide, zones: &[ChalkZone], warnings: &mut Vec<String>) -> Vec<ChalkZone> {
    let of_table = chalk_of(hide.background.colour, hide.colour);
    if zones.iter().any(|zone| zone.chalk == of_table) {
        let name = of_table.name();
        warnings.push(format!(
            "{name} lines cannot be told from slits that show the table, so they count as defects; use another colour"
        ));
    }
    zones.iter().filter(|zone| zone.chalk != of_table).copied().collect()
}

/// The sound leather, with the `drawn` lines and the leather that they part from it.
pub fn with_ringed(leather: &Leather, drawn: &Mask) -> Mask {
    // Only a line may lead to what merely looks like the hide.
    let (apart, beside_line) = (leather.alike.without(&leather.sound.grown(1)), drawn.grown(1));
    let is_ringed = |part: &Vec<usize>| part.iter().any(|&index| beside_line.contains(index));
    let ringed = apart.with_only(apart.parts(true).filter(is_ringed).flatten());
    let mut all = leather.sound.or(drawn).or(&ringed);
    all.fill_gaps_smaller_than(LEAST_FLAW);
    all.largest_part()
}
