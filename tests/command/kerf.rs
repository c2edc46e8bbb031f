//! Sweeps the kerf along the written cuts of random jobs. `HORNERO_KERF_JOBS=500` tries more.

use fastrand::Rng;
use kurbo::{Affine, BezPath, Line, ParamCurve, Point, Shape, Vec2};
use serde_json::Value;

use crate::common::{Scratch, list, number, placements};
use crate::written::{Chord, FLATNESS, chords, distance};

const ROLL: f64 = 150.0;
const SLACK: f64 = 3.0 * FLATNESS;

/// A polygon with no corner that a round tool cannot reach, but for an L's, and perhaps a small hole.
fn part(random: &mut Rng, x: u32) -> String {
    let (w, h) = (10 * random.u32(3..8), 10 * random.u32(3..6));
    let outline = match random.u8(..5) {
        0 => format!("h{w}v15h-{}v{}h-15z", w - 15, h - 15),
        1 => format!("h{w}l-10 {h}h-{}z", w - 10),
        2 => format!("h{w}L{x} {h}z"),
        _ => format!("h{w}v{h}h-{w}z"),
    };
    let hole = if random.bool() { format!("M{} 4h6v6h-6z", x + 4) } else { String::new() };
    format!(r#"<path d="M{x} 0{outline}{hole}"/>"#)
}

/// The rings of each placed part on the written page, with the material on the side of `turn_90`.
fn finished_parts(layout: &Value) -> Vec<Vec<Vec<Point>>> {
    let rings = |at: &Value| {
        let piece = list(&layout["pieces"]).iter().find(|piece| piece["id"] == at["piece"]).unwrap();
        let placed = Affine::rotate(number(&at["angle"]).to_radians())
            .then_translate(Vec2::new(number(&at["x"]), number(&at["y"])));
        let to_page = placed.then_scale_non_uniform(1.0, -1.0).then_translate(Vec2::new(0.0, ROLL));
        let ring = |points: &Value| {
            list(points).iter().rev().map(|xy| to_page * Point::new(number(&xy[0]), number(&xy[1]))).collect()
        };
        [&piece["outline"]].into_iter().chain(list(&piece["holes"])).map(ring).collect()
    };
    placements(layout).into_iter().map(rings).collect()
}

fn edges(ring: &[Point]) -> impl Iterator<Item = Line> + '_ {
    (0..ring.len()).map(|k| Line::new(ring[k], ring[(k + 1) % ring.len()]))
}

fn gap_to(cuts: &[Chord], line: Line) -> f64 {
    cuts.iter().map(|cut| distance(cut.line, line)).fold(f64::MAX, f64::min)
}

#[track_caller]
fn assert_comes_out(part: &[Vec<Point>], cuts: &[Chord], kerf: f64, job: &str) {
    let area = BezPath::from_path_segments(part.iter().flat_map(|ring| edges(ring)).map(Into::into));
    assert!(cuts.iter().all(|cut| area.winding(cut.line.p0) == 0), "a cut lies in a part: {job}");
    for edge in part.iter().flat_map(|ring| edges(ring)) {
        assert!(gap_to(cuts, edge) >= kerf / 2.0 - SLACK, "{edge:?} is bitten: {job}");
        // A round tool leaves half its width in an inside corner.
        let (length, outwards) = (edge.length(), -(edge.p1 - edge.p0).normalize().turn_90());
        for along in [0.0, 0.31, 0.5, 0.83, 1.0].map(|share| kerf / 2.0 + share * (length - kerf)) {
            let on_path = edge.eval(along / length) + outwards * (kerf / 2.0);
            assert!(gap_to(cuts, Line::new(on_path, on_path)) <= SLACK, "{edge:?} is not cut to size: {job}");
        }
        assert!(
            gap_to(cuts, Line::new(edge.p0, edge.p0)) <= 0.71 * kerf + SLACK,
            "{:?} holds the part: {job}",
            edge.p0
        );
    }
    let last_beside =
        |ring: &[Point]| cuts.iter().rposition(|cut| edges(ring).any(|edge| distance(edge, cut.line) < kerf));
    let first_outline = cuts.iter().position(|cut| cut.role == "outline");
    assert!(part[1..].iter().all(|hole| last_beside(hole) < first_outline), "a hole is cut late: {job}");
}

#[test]
fn every_part_comes_out_whole_free_and_true_to_size() {
    let jobs = std::env::var("HORNERO_KERF_JOBS").map_or(24, |count| count.parse().unwrap());
    let (scratch, mut saved) = (Scratch::new(), 0.0);
    for seed in 0..jobs {
        let mut random = Rng::with_seed(seed);
        let drawing: String = (0..3).map(|k| part(&mut random, 100 * k)).collect();
        let (kerf, spacing) = ([0.2, 1.0, 3.0][random.usize(..3)], [0.0, 4.0][random.usize(..2)]);
        let (angles, common) =
            (["0", "0,90,180,270"][random.usize(..2)], if seed % 3 > 0 { "--common-line" } else { "" });
        let job = format!(
            "nest in.svg:3 --roll {ROLL} --kerf {kerf} --spacing {spacing} --rotations {angles} {common} --time 0"
        );
        let report = scratch.draw("in.svg", &drawing).report(&format!("{job} -o cut.svg -o out.json"), 0);
        let (cuts, job) = (chords(&scratch.text("cut.svg")), format!("seed {seed}: {job}: {drawing}"));
        finished_parts(&scratch.json("out.json")).iter().for_each(|part| assert_comes_out(part, &cuts, kerf, &job));
        let length: f64 = cuts.iter().map(|cut| cut.line.length()).sum();
        assert!((length / number(&report["cut_length"]) - 1.0).abs() < 1e-3, "{job}");
        saved += number(&report["cut_saved"]);
    }
    assert!(saved > 0.0, "no job shared a line");
}

#[test]
fn a_hole_that_the_tool_does_not_fit_is_named() {
    let scratch = Scratch::new();
    scratch.draw("in.svg", r#"<rect id="plate" width="50" height="40"/><circle cx="20" cy="10" r="1"/>"#);
    let warnings = scratch.run("nest in.svg --roll 100 --kerf 3 --time 0 -o cut.dxf", 0).stderr;
    assert!(
        warnings.contains("`plate`: holes too small for the kerf") && warnings.contains("(20.00, 990.00)"),
        "{warnings}"
    );
}
