//! Untidy random drawings, nested and written. The written file is measured with none of our geometry.
//! `HORNERO_DRAWINGS=1000` tries more.

use fastrand::Rng;
use kurbo::Point;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::common::{Scratch, list};
use crate::written::{Chord, FLATNESS, chords, distance};

const ROLL: f64 = 260.0;

/// A multiple of 5 from `low` to `high`, so that things often touch or repeat, or else just off one.
fn on_grid(random: &mut Rng, low: i32, high: i32) -> f64 {
    f64::from(5 * random.i32(low / 5..=high / 5)) + [0.0, 0.0, 0.0, 0.004, -0.03, 1.7][random.usize(..6)]
}

/// Something on, in or across a plate of this size.
fn feature(random: &mut Rng, width: i32, height: i32) -> String {
    const LOOKS: [&str; 9] = [
        "",
        "",
        "",
        r#"class="engrave""#,
        r#"class="pocket""#,
        r#"stroke="green""#,
        r#"stroke-dasharray="2 1""#,
        r#"fill="gray" stroke="none""#,
        r#"fill="white" stroke="none""#,
    ];
    let look = LOOKS[random.usize(..LOOKS.len())];
    let (x, y) = (on_grid(random, -5, width), on_grid(random, -5, height));
    let (w, h) = (on_grid(random, 5, width - 10), on_grid(random, 5, height - 10));
    match random.u8(..8) {
        0 | 1 => format!(r#"<rect {look} x="{x}" y="{y}" width="{w}" height="{h}"/>"#),
        2 => format!(r#"<circle {look} cx="{x}" cy="{y}" r="{}"/>"#, h / 2.0),
        3 => format!(r#"<rect {look} x="10" y="10" width="{}" height="{}"/>"#, width - 20, height - 20),
        4 => format!(r#"<path {look} d="M{x} {y}l{w} {}"/>"#, on_grid(random, -30, 30)),
        5 => format!(r#"<path {look} d="M{x} 0V{height}"/>"#),
        6 => format!(r#"<path {look} d="M{x} {y}c{w} -{h} {w} {h} 0 {h}"/>"#),
        _ => format!(r#"<path {look} d="M{x} {y}h{w}c.1 0 0-.1 0 0v{h}h-{w}l-3 3l3-3z"/>"#),
    }
}

fn plate(random: &mut Rng) -> String {
    let (w, h) = (5 * random.i32(8..20), 5 * random.i32(8..16));
    let outline = match random.u8(..5) {
        0 => format!(r#"<rect width="{w}" height="{h}" rx="15"/>"#),
        1 => format!(r#"<path d="M0 0H{w}V{h}Q{} {} 0 {h}Z"/>"#, w / 2, h / 2),
        2 => format!(r#"<path d="M0 0H{w}"/><path d="M{w} 0V{h}"/><path d="M0 {h}H{w}"/><path d="M0 0V{h}"/>"#),
        3 => format!(r#"<path d="M20.5 0H{w}V{h}H20.5M20 {h}H0V0H20"/>"#),
        _ => format!(r#"<rect width="{w}" height="{h}"/>"#),
    };
    outline + &(0..random.u8(1..5)).map(|_| feature(random, w, h)).collect::<String>()
}

/// Plates, and tiles that are small enough for any hole or notch that is left open.
fn drawing(random: &mut Rng) -> String {
    let plates = (0..4).map(|k| format!(r#"<g transform="translate({} 100)">{}</g>"#, 240 * k + 40, plate(random)));
    let tiles = (0..10).map(|k| format!(r#"<rect x="{}" y="500" width="{}" height="6"/>"#, 40 * k, 5 + 2 * k));
    plates.chain(tiles).collect()
}

/// The least distance between the lines of two pieces, if it is under `reach`.
fn least_gap(chords: &[Chord], reach: f64) -> f64 {
    let entry = |(index, Chord { line, .. }): (usize, &Chord)| {
        GeomWithData::new(rstar::primitives::Line::new([line.p0.x, line.p0.y], [line.p1.x, line.p1.y]), index)
    };
    let tree = RTree::bulk_load(chords.iter().enumerate().map(entry).collect());
    let gaps = chords.iter().flat_map(|Chord { line, piece, .. }| {
        let area = kurbo::Rect::from_points(line.p0, line.p1).inflate(reach, reach);
        let near = tree.locate_in_envelope_intersecting(AABB::from_corners([area.x0, area.y0], [area.x1, area.y1]));
        near.map(|near| &chords[near.data])
            .filter(move |other| other.piece != *piece)
            .map(|other| distance(*line, other.line))
    });
    gaps.fold(reach, f64::min)
}

#[test]
fn no_two_pieces_lines_are_closer_than_the_spacing() {
    let drawings = std::env::var("HORNERO_DRAWINGS").map_or(40, |count| count.parse().unwrap());
    let (scratch, mut tight) = (Scratch::new(), 0);
    for seed in 0..drawings {
        let mut random = Rng::with_seed(seed);
        let (spacing, margin) = ([0.3, 1.0, 2.5][random.usize(..3)], f64::from(random.u8(..3)));
        let angles = ["0", "0,90,180,270", "0,33,180"][random.usize(..3)];
        let source = drawing(&mut random);
        let rules = format!("--roll {ROLL} --spacing {spacing} --margin {margin} --rotations {angles}");
        let report =
            scratch.draw("in.svg", &source).report(&format!("nest in.svg {rules} --iterations 10 -o cut.svg"), 0);
        assert!(list(&report["unplaced"]).is_empty(), "seed {seed}");

        let chords = chords(&scratch.text("cut.svg"));
        let gap = least_gap(&chords, 2.0 * spacing);
        assert!(gap >= spacing - 3.0 * FLATNESS, "seed {seed}: {gap} against {spacing} in {source}");
        let is_within = |end: Point| end.x.min(end.y).min(ROLL - end.y) >= margin - FLATNESS;
        assert!(
            chords.iter().all(|Chord { line, .. }| is_within(line.p0) && is_within(line.p1)),
            "seed {seed}: {source}"
        );
        tight += u64::from(gap < spacing + 0.5);

        let read_back = scratch.report("inspect cut.svg", 0);
        assert_eq!(list(&read_back["pieces"]).len() as u64, report["placed"], "seed {seed}: {source}");
    }
    assert!(2 * tight > drawings, "only {tight} layouts were tight enough to show a fault");
}
