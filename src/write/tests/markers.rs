//! The files of a cutting room, from a marker of a notched front in both hands and a half on the fold.

use super::{saved_with, text_of};
use crate::geometry::{Curve, Point, Polygon, Rect, Vec2};
use crate::model::{
    Feature, Job, JobDraft, Layout, Material, Mirroring, Notch, Piece, Placement, Pose, Role, Sheet, Spread, Stroke,
    Style,
};
use crate::read::{self, Input};
use crate::write::Options;

fn line(role: Role, feature: Option<Feature>, points: &[(f64, f64)]) -> Stroke {
    let points: Vec<Point> = points.iter().map(|&point| point.into()).collect();
    Stroke { feature, ..Stroke::new(role, Curve::polyline(&points, false), Style::default()) }
}

fn front() -> Piece {
    let mut piece = Piece::new("front", Polygon::rectangle(Rect::new(0.0, 0.0, 200.0, 100.0)));
    let notch = |kind, points: &[(f64, f64)]| line(Role::Slit, Some(Feature::Notch(kind)), points);
    let drill = Stroke::new(Role::Mark, Curve::circle(Point::new(30.0, 70.0), 2.0), Style::default());
    piece.artwork.strokes = vec![
        line(Role::Mark, Some(Feature::Grain), &[(20.0, 20.0), (180.0, 20.0)]),
        line(Role::Mark, Some(Feature::Stripe), &[(100.0, 90.0), (100.0, 90.0)]),
        Stroke { feature: Some(Feature::Drill), ..drill },
        notch(Notch::Slit, &[(20.0, 0.0), (20.0, 5.0)]),
        notch(Notch::V, &[(38.0, 0.0), (40.0, 5.0), (42.0, 0.0)]),
        notch(Notch::T, &[(60.0, 0.0), (60.0, 5.0), (58.0, 5.0), (62.0, 5.0)]),
        notch(Notch::Castle, &[(78.0, 0.0), (78.0, 5.0), (82.0, 5.0), (82.0, 0.0)]),
        notch(Notch::Check, &[(98.0, 0.0), (98.0, 5.0), (102.0, 0.0)]),
        notch(Notch::U, &[(118.0, 0.0), (118.0, 3.0), (120.0, 5.0), (122.0, 3.0), (122.0, 0.0)]),
    ];
    (piece.tailoring.style, piece.tailoring.size) = (Some("Smock".into()), Some("M".into()));
    (piece.tailoring.bundle, piece.material) = (Some("A".into()), Some("linen".into()));
    Piece { quantity: 2, mirroring: Mirroring::Copies(1), ..piece }
}

fn at(piece: usize, mirrored: bool, x: f64, y: f64) -> Placement {
    Placement { piece, pose: Pose { mirrored, angle: 0.0 }, offset: Vec2::new(x, y), locked: false }
}

fn marker_with(change: impl FnOnce(&mut JobDraft, &mut Vec<Placement>)) -> Layout {
    let mut draft = JobDraft::new(vec![front()], Material::Roll { width: 300.0 });
    let mut placements = vec![at(0, false, 1.0, 1.0), at(0, true, 201.0, 150.0)];
    change(&mut draft, &mut placements);
    Layout::new(Job::new(draft).unwrap(), vec![Sheet { stock: 0, placements }]).unwrap()
}

fn marker() -> Layout {
    marker_with(|_, _| {})
}

fn folded() -> Layout {
    marker_with(|draft, placements| {
        let mut half = Piece::new("back", Polygon::rectangle(Rect::new(0.0, 0.0, 200.0, 100.0)));
        half.artwork.strokes =
            vec![line(Role::Outline, None, &[(200.0, 0.0), (200.0, 100.0), (0.0, 100.0), (0.0, 0.0)])];
        half.artwork.strokes.insert(0, line(Role::Mark, Some(Feature::Seam), &[(10.0, 90.0), (190.0, 90.0)]));
        half.tailoring.fold_edge = Some(0.0);
        (draft.pieces, draft.cloth.spread, *placements) = (vec![half], Spread::Folded, vec![at(0, false, 0.0, 0.0)]);
    })
}

fn plain(layout: &Layout, name: &str, options: &Options) -> String {
    let (_folder, files) = saved_with(layout, name, options);
    std::fs::read_to_string(&files[0]).unwrap()
}

fn pieces_in(layout: &Layout, name: &str) -> Vec<Piece> {
    let (_folder, files) = saved_with(layout, name, &Options::default());
    read::pieces(&[Input { path: files[0].clone(), quantity: None }], &read::Options::default()).unwrap().pieces
}

/// Each entity or section of a DXF file on one line.
fn entities(dxf: &str) -> Vec<String> {
    dxf.split("  0\n").map(|entity| Vec::from_iter(entity.split_whitespace()).join(" ")).collect()
}

#[test]
fn garment_dxf_has_only_what_gerber_reads() {
    let dxf = text_of(&marker(), "a.aama.dxf");
    assert!(
        dxf.starts_with("  0\nSECTION\n  2\nHEADER\n  0\nENDSEC\n  0\nSECTION\n  2\nBLOCKS\n")
            && !dxf.contains("TABLE")
    );
    let all = entities(&dxf);
    let count = |start: &str, end: &str| all.iter().filter(|one| one.starts_with(start) && one.ends_with(end)).count();
    assert_eq!(
        [count("BLOCK ", ""), count("INSERT", ""), count("POLYLINE 8 1 ", "70 1"), count("LINE 8 7", "")],
        [2; 4]
    );
    for field in ["Size: M", "Quantity: 1", "Fabric: linen", "Bundle: A", "Annotation: A front M"] {
        assert_eq!(count("TEXT 8 1 ", &format!(" 1 {field}")), 2, "{field}");
    }
    for field in ["Piece Name: front", "Piece Name: front-2", "Style Name: Smock", "Units: METRIC"] {
        assert_eq!(count("TEXT 8 1 ", field), 1, "{field}");
    }
    let notches = [(4, 21, 0), (4, 41, 4), (80, 61, 4), (81, 81, 4), (82, 101, 4), (83, 121, 4)];
    for (layer, x, width) in notches {
        assert!(all.contains(&format!("POINT 8 {layer} 10 {x} 20 1 30 5 39 {width} 50 90")), "{layer} at {x}");
        assert!(all.contains(&format!("VERTEX 8 1 10 {x} 20 1")));
    }
    assert!(all.contains(&"POINT 8 13 10 171 20 220 30 4".into()));
}

#[test]
fn iso_cuts_notches_on_the_way_and_drills_only_drill_holes() {
    let iso = plain(&marker(), "a.iso", &Options::default()).replace('\n', "");
    assert!(iso.starts_with("H1*G71*M70*D2*M15*M20*Smock/L=0.201m/B=0.3m*N1*") && iso.ends_with("M15*M0*"));
    assert!(iso.contains("X210Y10*X210Y60*M15*X210Y10*M14*X390Y10*X410Y60*X430Y10*M15*X390Y10*M14*"), "{iso}");
    assert!(iso.contains("X310Y710*M43*") && iso.contains("X1710Y2200*M43*"));
    assert_eq!(["M43", "M31*A front M*", "*N", "M14"].map(|code| iso.matches(code).count()), [2, 2, 2, 14]);
}

#[test]
fn iso_keeps_to_the_kerf_and_cuts_a_common_line_once() {
    let close = marker_with(|draft, placements| {
        (draft.kerf, draft.common_line, placements[1]) = (2.0, true, at(0, true, 201.0, 103.0));
    });
    let iso = plain(&close, "a.iso", &Options::default()).replace('\n', "");
    assert!(iso.contains("X210Y0*X210Y10*X210Y60*M15*X210Y0*M14*"), "{iso}");
    let (mut is_down, mut at, mut shared) = (false, (0_i32, 0), 0);
    for block in iso.split('*') {
        is_down = (is_down || block == "M14") && block != "M15";
        let Some((Ok(x), Ok(y))) =
            block.strip_prefix('X').and_then(|to| to.split_once('Y')).map(|(x, y)| (x.parse::<i32>(), y.parse()))
        else {
            continue;
        };
        shared += if is_down && (at.1, y) == (1020, 1020) { (x - at.0).abs() } else { 0 };
        at = (x, y);
    }
    assert!((2000..=2040).contains(&shared), "{shared}");
}

#[test]
fn a_fold_is_not_cut_and_its_half_reads_back_whole() {
    let iso = plain(&folded(), "a.iso", &Options::default()).replace('\n', "");
    assert!(iso.ends_with("X2000Y0*M14*X2000Y1000*X0Y1000*X0Y0*M15*M0*"), "{iso}");
    let plot = plain(&folded(), "a.plt", &Options::default()).replace('\n', "");
    assert!(plot.ends_with("SP1;PU8000,0;PD8000,4000;PD0,4000;PD0,0;PU;SP0;"), "{plot}");
    assert!(entities(&text_of(&folded(), "a.aama.dxf")).contains(&"LINE 8 6 10 0 20 0 11 200 21 0".into()));
    for name in ["a.aama.dxf", "a.iso", "a.pdf"] {
        let [whole] = &pieces_in(&folded(), name)[..] else { panic!("{name}") };
        let seams = whole.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Mark).count();
        assert_eq!((whole.shape.area().round(), seams), (40_000.0, 2), "{name}");
    }
}

#[test]
fn every_marker_file_gives_its_pieces_back() {
    for name in ["a.aama.dxf", "a.iso", "a.pdf", "a.plt"] {
        let pieces = pieces_in(&marker(), name);
        assert_eq!(pieces.iter().map(|piece| piece.quantity).sum::<u32>(), 2, "{name}");
        for piece in pieces {
            let slits = piece.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Slit).count();
            assert!(
                (piece.shape.area() - 20_000.0).abs() < 1.0 && slits >= 6,
                "{name}: {}, {slits}",
                piece.shape.area()
            );
        }
    }
}

#[test]
fn garment_dxf_gives_back_every_size_and_each_kind_of_notch() {
    let graded = marker_with(|draft, placements| {
        let mut large = Piece { id: "front L".into(), name: "front L".into(), ..front() };
        large.tailoring.size = Some("L".into());
        draft.pieces.push(large);
        placements.push(at(1, false, 300.0, 1.0));
    });
    let features = |piece: &Piece| {
        let mut all: Vec<String> =
            piece.artwork.strokes.iter().filter_map(|stroke| stroke.feature).map(|one| format!("{one:?}")).collect();
        all.sort();
        all
    };
    let pieces = pieces_in(&graded, "a.aama.dxf");
    assert_eq!(Vec::from_iter(pieces.iter().filter_map(|piece| piece.tailoring.size.as_deref())), ["M", "M", "L"]);
    pieces.iter().for_each(|piece| assert_eq!(features(piece), features(&front())));
}

#[test]
fn a_garment_is_labelled_unless_that_is_turned_off() {
    let (usual, off) = (Options::default(), Options { no_labels: true, ..Options::default() });
    for name in ["a.dxf", "a.svg", "a.plt", "a.iso", "a.aama.dxf"] {
        let captions = |options| plain(&marker(), name, options).matches("A front M").count();
        assert_eq!([captions(&usual), captions(&off)], [2, 0], "{name}");
    }
    assert!(!plain(&super::sample(), "a.plt", &usual).contains("SP3"));
}

#[test]
fn a_plotted_marker_has_end_lines_and_a_legend() {
    let checked = marker_with(|draft, _| (draft.cloth.repeat.x, draft.cloth.whole_repeats) = (50.0, true));
    let plot = plain(&checked, "a.plt", &Options::default()).replace('\n', "");
    assert!(plot.contains("SP4;PU10000,0;PD10000,12000;PU0,0;PD0,12000;"), "{plot}");
    let entries =
        ["Style: Smock", "Fabric: linen", "Width: 300 mm", "Length: 250 mm", "Sizes: M=1", "Repeat: 50 mm along"];
    assert!(entries.iter().all(|entry| plot.contains(entry)) && plot.contains("Spread: single"), "{plot}");
}

#[test]
fn users_words_stay_words() {
    let awkward = marker_with(|draft, _| {
        let words = "Ёж*M14*X9Y9*)\n  0\nEOF";
        let piece = &mut draft.pieces[0];
        (piece.name, piece.tailoring.style) = (words.into(), Some(words.into()));
        piece.artwork.texts.push(crate::model::Text::new("Quantity: 9", Point::new(50.0, 50.0), 3.0, 0.0));
    });
    let (iso, dxf) = (text_of(&awkward, "a.iso"), text_of(&awkward, "a.aama.dxf"));
    assert!(iso.is_ascii() && iso.matches("M14").count() == 14 && !iso.contains("X9Y9"));
    assert!(dxf.is_ascii() && dxf.lines().filter(|&line| line == "EOF").count() == 1 && !dxf.contains("Quantity: 9"));
    assert!(pieces_in(&awkward, "a.pdf")[0].name.starts_with("Ёж*M14*X9Y9*)"));
}
