//! The polygon that is nested, derived from the lines that are written so that it holds them all.

use std::collections::HashMap;

use super::{DrawnPart, Effect, PieceLine};
use crate::geometry::{BoxIndex, Point, Polygon, Rect, Region, Ring, Vec2};
use crate::read::contours::{FLATNESS, Rim, RimPlace, in_one_piece};

/// A line this close to the shape, in millimetres, is on it but for rounding.
const ROUNDING: f64 = 1e-6;

/// Half the width, in millimetres, of the strip that holds a line beyond the outline.
const STRIP: f64 = 0.01;

/// The steps, in millimetres, by which a hole is narrowed to clear the lines that graze it. A hole
/// that they still reach is crossed, and stays shut.
const NARROWINGS: [f64; 2] = [0.003, 0.1];

/// Pairs of lines beyond an outline whose boxes meet. More are a heap, which gets room as a whole.
const MOST_CROSSING_STRAYS: usize = 1_000_000;

type Edge = (Point, Point);

/// A hole that may take other pieces.
struct Opening {
    rim: Rim,
    /// The line that it follows, if that is known to keep out of it.
    line: Option<usize>,
    /// The edges of other lines that reach it.
    intruders: Vec<Edge>,
}

pub fn holding(part: &DrawnPart) -> Polygon {
    let envelopes: Vec<Vec<Edge>> = part.lines.iter().map(|line| line.stroke.curve.envelope(FLATNESS)).collect();
    Polygon::new(outer_edge(part, &envelopes), holes(part, &envelopes))
}

/// The outline, with room for all that reaches beyond it.
fn outer_edge(part: &DrawnPart, envelopes: &[Vec<Edge>]) -> Ring {
    let rim = &part.outline.rim;
    let lines = part.lines.iter().zip(envelopes);
    let strays: Vec<_> = lines
        .filter(|(line, _)| !(line.effect == Effect::Outline && part.outline.is_simple))
        .filter(|(_, edges)| beyond(rim, edges).next().is_some())
        .collect();
    if strays.is_empty() {
        return rim.ring.clone();
    }
    let united = |rim: &Rim, more: Vec<Ring>| {
        let all = Region::enclosed_by(untangled(more).iter().chain([&rim.ring]));
        let solids: Vec<Polygon> = all.polygons().iter().map(Polygon::without_holes).collect();
        Rim::new(in_one_piece(&Region::union_of(&solids)).outline().clone())
    };
    let loops = strays.iter().filter(|(line, _)| line.stroke.curve.closed && line.effect != Effect::Outline);
    let rim = united(rim, loops.map(|(line, _)| line.stroke.curve.ring_round_material(FLATNESS, true)).collect());
    let strips: Vec<Ring> = strays.iter().flat_map(|(_, edges)| beyond(&rim, edges)).map(strip).collect();
    if strips.is_empty() { rim.ring } else { united(&rim, strips).ring }
}

/// The rings or, if so many lie across each other that uniting them would take minutes, their hull.
fn untangled(rings: Vec<Ring>) -> Vec<Ring> {
    let index = BoxIndex::new(rings.iter().map(Ring::bounds));
    if rings.iter().flat_map(|ring| index.meeting(ring.bounds())).nth(rings.len() + 2 * MOST_CROSSING_STRAYS).is_none()
    {
        return rings;
    }
    vec![Ring::new(rings.iter().flat_map(Ring::points).copied()).convex_hull()]
}

fn beyond<'a>(rim: &'a Rim, edges: &'a [Edge]) -> impl Iterator<Item = Edge> + 'a {
    let stretches = edges.iter().flat_map(|&edge| rim.stretches(edge, ROUNDING));
    stretches.filter(|&(_, place)| place == RimPlace::Outside).map(|(stretch, _)| stretch)
}

/// Its corners are rounded: given edges that differ only in their last digits, i_overlay can go on splitting them without end.
fn strip((from, to): Edge) -> Ring {
    let along = Vec2::from_angle((to - from).atan2()) * STRIP;
    let (from, to, across) = (from - along, to + along, along.turn_90());
    let rounded = |corner: Point| ((corner.to_vec2() / ROUNDING).round() * ROUNDING).to_point();
    Ring::new([from - across, to - across, to + across, from + across].map(rounded))
}

/// The holes that are sure and that nothing is written in.
fn holes(part: &DrawnPart, envelopes: &[Vec<Edge>]) -> Vec<Ring> {
    let hollow = |ring: &Ring| Opening { rim: Rim::new(ring.clone()), line: None, intruders: Vec::new() };
    let drawn = part.lines.iter().enumerate().filter(|(_, line)| line.effect == Effect::Opening);
    let mut openings: Vec<Opening> =
        drawn.filter_map(Opening::of).chain(part.outline.hollows.iter().map(hollow)).collect();
    if openings.is_empty() {
        return Vec::new();
    }
    let index = BoxIndex::new(openings.iter().map(|opening| opening.rim.bounds));
    let lines =
        envelopes.iter().enumerate().flat_map(|(line, edges)| edges.iter().map(move |&edge| (Some(line), edge)));
    let boxes = part.texts.iter().flat_map(|text| Ring::new(text.corners()).edges().collect::<Vec<_>>());
    for (line, edge) in lines.chain(boxes.chain(part.outline.rim.ring.edges()).map(|edge| (None, edge))) {
        for near in index.meeting(Rect::from_points(edge.0, edge.1).inflate(ROUNDING, ROUNDING)) {
            let opening = &mut openings[near];
            if (line.is_none() || line != opening.line) && opening.rim.is_reached_by(edge, ROUNDING) {
                opening.intruders.push(edge);
            }
        }
    }
    let covered = covered(&part.lines, &openings, &index);
    let is_within = |opening: &Opening| part.outline.rim.contains(opening.rim.inner_point());
    let open = openings.into_iter().zip(covered).filter(|(opening, covered)| !covered && is_within(opening));
    without_repeats(open.filter_map(|(opening, _)| opening.cleared()).collect())
}

/// For each opening, whether a pocket or an engraved fill lies over it.
fn covered(lines: &[PieceLine], openings: &[Opening], index: &BoxIndex) -> Vec<bool> {
    let middles: Vec<Point> = openings.iter().map(|opening| opening.rim.inner_point()).collect();
    let mut windings: HashMap<_, i32> = HashMap::new();
    for (number, line) in lines.iter().enumerate().filter(|(_, line)| line.effect == Effect::Area) {
        let rim = Rim::new(Ring::new(line.stroke.curve.flattened(FLATNESS)));
        let figure = line.stroke.figure.ok_or(number);
        let even_odd = line.stroke.style.fill.as_ref().is_some_and(|fill| fill.even_odd);
        let turn = if rim.ring.signed_area() > 0.0 { 1 } else { -1 };
        for opening in index.meeting(rim.bounds).filter(|&opening| rim.contains(middles[opening])) {
            *windings.entry((opening, figure, even_odd)).or_default() += turn;
        }
    }
    let mut covered = vec![false; openings.len()];
    for ((opening, _, even_odd), winding) in windings {
        covered[opening] |= if even_odd { winding % 2 != 0 } else { winding != 0 };
    }
    covered
}

/// Two lines on one course each clear the other by narrowing, and must not give two holes.
fn without_repeats(rims: Vec<Rim>) -> Vec<Ring> {
    let index = BoxIndex::new(rims.iter().map(|rim| rim.bounds));
    let repeats = |number: usize| {
        let middle = rims[number].inner_point();
        index.near(middle, 0.0).any(|other| other < number && rims[other].contains(middle))
    };
    (0..rims.len()).filter(|&number| !repeats(number)).map(|number| rims[number].ring.clone()).collect()
}

impl Opening {
    /// A curve with kerf loops opens only its main area.
    fn of((number, line): (usize, &PieceLine)) -> Option<Self> {
        let ring = line.stroke.curve.ring_round_material(FLATNESS, false);
        let region = Region::filled_by([&ring], true);
        let (ring, line) = if region.is_bounded_by(&ring) {
            (ring, Some(number))
        } else {
            (region.largest()?.outline().clone(), None)
        };
        Some(Self { rim: Rim::new(ring), line, intruders: Vec::new() })
    }

    fn cleared(self) -> Option<Rim> {
        if self.intruders.is_empty() {
            return Some(self.rim);
        }
        let whole = Region::from(Polygon::new(self.rim.ring, []));
        let narrowed = |by: f64| Some(Rim::new(whole.offset(-by).largest()?.outline().clone()));
        let is_clear = |rim: &Rim| !self.intruders.iter().any(|&edge| rim.is_reached_by(edge, ROUNDING));
        NARROWINGS.into_iter().filter_map(narrowed).find(is_clear)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_that_differ_by_rounding_get_one_strip() {
        let line = |shift: f64| (Point::new(47_297.714_5 + shift, 0.179_4), Point::new(47_297.7, 0.179_5 + shift));
        assert_eq!(strip(line(0.0)), strip(line(1e-11)));
    }
}
