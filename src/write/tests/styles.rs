//! Fills, dashes, points, fonts and colour numbers come out as they went in.

use super::{Options, read_back, saved, styled_sample, text_of};
use crate::geometry::{Point, Region, Ring, Vec2};
use crate::model::Anchor;
use crate::read::drawing::{Drawing, StyledCurve};

const ORANGE: [u8; 3] = [255, 127, 0];

fn in_both_formats() -> [Drawing; 2] {
    ["cut.dxf", "cut.svg"].map(|name| read_back(&styled_sample(), name, &Options::default()))
}

fn tagged<'a>(drawing: &'a Drawing, tag: &str) -> Vec<&'a StyledCurve> {
    drawing.curves.iter().filter(|drawn| drawn.tags.iter().any(|own| own == tag)).collect()
}

fn ring(drawn: &StyledCurve) -> Ring {
    Ring::new(drawn.curve.flattened(1e-4))
}

#[test]
fn a_layout_file_of_version_2_keeps_them_all() {
    let (_folder, files) = saved(&styled_sample(), "layout.json");
    assert_eq!(crate::read::layout(&files[0]).unwrap(), styled_sample());
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(&files[0]).unwrap()).unwrap();
    assert_eq!(file["version"], 2);
}

#[test]
fn a_fill_paints_what_it_did_and_gets_no_line() {
    for drawing in in_both_formats() {
        for (colour, area) in [(ORANGE, 100.0 * std::f64::consts::PI), ([0, 128, 128], 432.0)] {
            let mut edges = tagged(&drawing, "mark");
            edges.retain(|drawn| drawn.style.bare_fill().is_some_and(|fill| fill.colour == colour));
            assert!(edges.iter().all(|edge| edge.figure == edges[0].figure));
            let rings: Vec<Ring> = edges.iter().map(|edge| ring(edge)).collect();
            let painted = Region::filled_by(&rings, edges[0].style.bare_fill().unwrap().even_odd);
            assert!((painted.area() - area).abs() < 0.05, "{colour:?}: {}", painted.area());
        }
        assert_eq!(tagged(&drawing, "mark").iter().filter(|drawn| drawn.style.bare_fill().is_none()).count(), 2);
    }
}

#[test]
fn a_mark_stays_on_a_layer_of_cuts_only_if_something_tells_it_from_them() {
    for drawing in in_both_formats() {
        let layers = |wanted: fn(&StyledCurve) -> bool| -> Vec<&str> {
            let marks = tagged(&drawing, "mark").into_iter().chain(&drawing.points);
            marks.filter(|drawn| wanted(drawn)).filter_map(|drawn| drawn.style.layer.as_deref()).collect()
        };
        assert_eq!(layers(|drawn| drawn.style.colour == Some(ORANGE)), ["Laser"; 4]);
        assert_eq!(layers(|drawn| drawn.style.colour == Some([0, 0, 255])), ["MARK"]);
        assert_eq!(tagged(&drawing, "dashed")[0].style.dashes.as_ref().unwrap().lengths, [5.0, 1.5, 0.0, 1.5]);
        assert_eq!(drawing.points[0].curve.as_dot(), Some(Point::new(16.0, 106.0)));
    }
}

#[test]
fn each_cut_is_one_line_and_tabs_stay_open() {
    for (drawing, keeps_fill) in in_both_formats().iter().zip([false, true]) {
        let (outlines, holes) = (tagged(drawing, "outline"), tagged(drawing, "hole"));
        assert!(outlines.iter().chain(&holes).all(|cut| cut.style.bare_fill().is_none()));
        assert_eq!((outlines.len(), outlines.iter().filter(|cut| !cut.curve.closed).count()), (5, 2));
        assert!(outlines.iter().any(|cut| cut.style.layer.as_deref() == Some("Chamfer")));
        assert_eq!((holes.len(), ring(holes[0]).area().round()), (1, 400.0));
        assert_eq!(holes[0].style.fill.as_ref().is_some_and(|fill| fill.even_odd), keeps_fill);
        let place = |area: f64| {
            drawing
                .curves
                .iter()
                .rposition(|drawn| drawn.style.colour == Some([90; 3]) && ring(drawn).area().round() == area)
        };
        assert!(place(400.0).unwrap() < place(1600.0).unwrap());
    }
}

#[test]
fn text_keeps_its_font_its_width_and_its_anchor() {
    for (drawing, font) in in_both_formats().iter().zip(["Gill Sans.ttf", "'Gill Sans', sans-serif"]) {
        let (text, setting) = (&drawing.texts[0], drawing.texts[0].setting.as_ref().unwrap());
        assert_eq!((setting.font.as_deref(), setting.anchor), (Some(font), Anchor::Middle));
        assert!(setting.bold && setting.italic && (setting.stretch - 0.9).abs() + (text.height - 6.0).abs() < 1e-5);
        assert!((text.at + text.baseline() / 2.0).distance(Point::new(57.0, 61.0)) < 1e-5);
    }
}

#[test]
fn dxf_keeps_colour_numbers_line_types_and_patterns() {
    let [dxf, _] = in_both_formats();
    let fold = &tagged(&dxf, "dashed")[0].style;
    assert_eq!((fold.colour_index, fold.dashes.as_ref().unwrap().name.as_deref()), (Some(30), Some("Fold")));
    let pattern = dxf.curves.iter().find_map(|drawn| drawn.style.hatching.as_ref()).unwrap();
    assert_eq!((&*pattern.name, &pattern.rulings[0].dashes[..]), ("BARS", &[4.0, -1.0][..]));
    assert!((pattern.rulings[0].step - Vec2::new(-2.5, 0.0)).hypot() < 1e-9, "it turns with its piece");
    assert!(!text_of(&styled_sample(), "cut.dxf").contains(" 62\n30\n420"));
}
