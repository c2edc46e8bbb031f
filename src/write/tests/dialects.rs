//! Files for older programs.

use super::names::awkwardly_named;
use super::{Options, r12_in_inches, read_back, sample, saved_with, styled_sample};
use crate::geometry::{Point, nearest_on_segment};
use crate::read::drawing::Drawing;
use crate::write::HoleStyle;

/// How far the curves of one drawing come from those of the other.
fn stray(from: &Drawing, to: &Drawing) -> f64 {
    let lines = |drawing: &Drawing| -> Vec<Vec<Point>> {
        drawing.curves.iter().map(|drawn| drawn.curve.flattened(5e-5)).collect()
    };
    let (from, to) = (lines(from), lines(to));
    let edges = || to.iter().flat_map(|line| line.windows(2));
    let gap = |&point: &Point| {
        edges().map(|edge| point.distance(nearest_on_segment(point, edge[0], edge[1]))).fold(1.0, f64::min)
    };
    from.iter().flatten().step_by(97).map(gap).fold(0.0, f64::max)
}

#[test]
fn r12_and_inches_keep_every_curve_within_a_micron() {
    let exact = read_back(&sample(), "cut.dxf", &Options::default());
    for name in ["cut.dxf", "cut.svg"] {
        let old = read_back(&sample(), name, &r12_in_inches());
        assert!(old.warnings.is_empty() && stray(&old, &exact).max(stray(&exact, &old)) < 1e-3, "{name}");
        assert!((old.texts[0].height - exact.texts[0].height).abs() < 1e-4, "{name}");
    }
}

#[test]
fn r12_holds_nothing_of_later_releases() {
    for layout in [awkwardly_named(), styled_sample()] {
        let (_folder, files) = saved_with(&layout, "cut.dxf", &r12_in_inches());
        let file = std::fs::read_to_string(&files[0]).unwrap();
        assert!(file.is_ascii() && file.contains("AC1009") && file.contains("$INSUNITS\n 70\n1\n"));
        let lines: Vec<&str> = file.lines().collect();
        for [code, value] in lines.as_chunks::<2>().0 {
            assert!(!(90..999).contains(&code.trim().parse::<u16>().unwrap()), "group {code}");
            assert!(!["LWPOLYLINE", "SPLINE", "ELLIPSE", "HATCH", "OBJECTS"].contains(value), "{value}");
            assert!(*code != "  8" || (value.len() <= 31 && !value.contains([' ', '&'])), "{value}");
        }
    }
}

#[test]
fn in_r12_the_edge_of_a_fill_cannot_be_taken_for_a_cut() {
    let drawing = read_back(&styled_sample(), "cut.dxf", &r12_in_inches());
    let mut on_laser = drawing.curves.iter().filter(|drawn| drawn.style.layer.as_deref() == Some("Laser"));
    assert!(on_laser.all(|drawn| drawn.tags == ["outline"] || drawn.style.dashes.is_some()));
    assert_eq!(drawing.curves.iter().filter(|drawn| drawn.tags.contains(&"mark".into())).count(), 6);
}

#[test]
fn holes_get_the_layer_and_the_colour_asked_for() {
    let holes = HoleStyle { layer: Some("Inner".into()), colour: Some(([0, 255, 0], Some(3))) };
    let options = Options { holes, ..Options::default() };
    for (layout, name) in [(sample(), "cut.dxf"), (styled_sample(), "cut.svg")] {
        let curves = read_back(&layout, name, &options).curves;
        let is_hole = curves.iter().map(|drawn| drawn.tags.contains(&"hole".into()));
        assert!(is_hole.clone().any(|is_hole| is_hole));
        assert!(is_hole.clone().eq(curves.iter().map(|drawn| drawn.style.layer.as_deref() == Some("Inner"))));
        assert!(is_hole.eq(curves.iter().map(|drawn| drawn.style.colour == Some([0, 255, 0]))));
    }
}
