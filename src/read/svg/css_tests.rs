//! Paint, fonts, transforms and lengths, as style gives them.

use super::*;
use crate::geometry::{Point, Rect, bounds_of};
use crate::model::Anchor;
use crate::read::drawing::Producer;

impl Drawing {
    pub fn of_svg(bytes: &[u8]) -> Self {
        read(bytes, None).unwrap()
    }
}

fn open(attributes: &str, body: &str) -> Drawing {
    Drawing::of_svg(format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>"#).as_bytes())
}

fn drawn(body: &str) -> Drawing {
    open(r#"width="400mm" height="100mm" viewBox="0 0 400 100""#, body)
}

/// In user units, with y down.
#[track_caller]
fn assert_covers(body: &str, expected: [f64; 4]) {
    let Rect { x0, y0, x1, y1 } = bounds_of(drawn(body).curves[0].curve.flattened(1e-6));
    let found = [x0, 100.0 - y1, x1, 100.0 - y0];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{body}: {found:?}");
}

#[test]
fn transforms_have_units_origins_and_boxes() {
    for (style, bounds) in [
        ("transform: translate(5px, 6px) scale(2)", [25., 46., 85., 66.]),
        ("transform: translateX(10%) translateY(2em); font-size: 4px", [50., 28., 80., 38.]),
        ("transform: rotate(90deg)", [-30., 10., -20., 40.]),
        ("transform: rotate(.25turn) rotate(100grad) rotate(-1.57079633rad)", [-30., 10., -20., 40.]),
        ("transform: scale(50%); transform-origin: right top", [205., 10., 220., 15.]),
        ("transform: rotate(90deg); transform-box: fill-box; transform-origin: center", [20., 10., 30., 40.]),
        ("transform: translate(100%); transform-box: fill-box", [40., 20., 70., 30.]),
        ("scale: 2; translate: 1px 1px; transform-box: fill-box", [11., 21., 71., 41.]),
    ] {
        let rect = r#"rect x="10" y="20" width="30" height="10""#;
        assert_covers(&format!(r#"<{rect} style="{style}"/>"#), bounds);
        assert_covers(&format!("<style>g {{{style}}}</style><g><{rect}/></g>"), bounds);
    }
    assert_covers(r#"<rect width="4" height="2" transform="scale(9)" style="transform: none"/>"#, [0., 0., 4., 2.]);
    assert!(read(br#"<svg><g style="transform: perspective(4px)"/></svg>"#, None).is_err());
}

#[test]
fn percentages_are_of_the_nearest_viewport() {
    let half = r#"<rect id="r" width="50%" height="50%"/>"#;
    for body in [
        format!(r#"<svg width="60" height="20">{half}</svg>"#),
        format!(r#"<svg width="30%" height="40"><svg width="50%" height="50%">{half}</svg></svg>"#),
        format!(r#"<svg width="60" height="20" viewBox="0 0 6 2">{half}</svg>"#),
        format!(r##"<symbol id="s">{half}</symbol><use href="#s" width="60" height="20"/>"##),
        format!(r##"<defs>{half}</defs><svg width="60" height="20"><use href="#r"/></svg>"##),
        r#"<rect width="6em" height="2em" font-size="5"/>"#.into(),
    ] {
        assert_covers(&body, [0., 0., 30., 10.]);
    }
}

#[test]
fn what_cannot_be_seen_is_not_paint() {
    for paint in [
        r#"fill="transparent""#,
        r#"style="fill: rgba(9, 9, 9, 0)""#,
        r##"fill="#ffffff00""##,
        r#"fill-opacity="0" stroke="red" stroke-opacity="0""#,
        r#"opacity="0" stroke="red""#,
    ] {
        let drawing = drawn(&format!(r#"<g {paint}><circle r="40"/><text>unseen</text></g><circle r="3"/>"#));
        assert_eq!((drawing.curves.len(), drawing.texts.len()), (1, 0), "{paint}");
    }
    assert_eq!(drawn(r#"<circle r="3" fill-opacity="0" stroke="red"/>"#).curves[0].style.fill, None);
}

#[test]
fn the_strongest_declaration_gives_the_paint() {
    for (sheet, own) in [
        ("#a {stroke: red} .b {stroke: blue}", ""),
        (".b {stroke: blue; stroke: red}", ""),
        ("#a {stroke: blue}", "stroke: red"),
        ("rect {stroke: red !important} #a {stroke: blue}", "stroke: blue"),
        ("rect {stroke: blue !important} #a {stroke: red !important}", ""),
        ("rect[width='9'] {stroke: red} @media print { rect {stroke: blue} }", ""),
        ("", "font: 9px/2 serif; --ink: 1; stroke: red"),
    ] {
        let rect = format!(r#"<rect id="a" class="b" width="9" height="9" stroke="green" style="{own}"/>"#);
        let drawing = drawn(&format!("<style>{sheet}</style>{rect}"));
        assert_eq!(drawing.curves[0].style.colour, Some([255, 0, 0]), "{sheet} {own}");
    }
    assert_eq!(drawn("<style>path {display: none}</style><text>seen</text>").texts.len(), 1);
}

#[test]
fn dashes_dots_and_cut_types_are_reported() {
    let drawing = drawn(
        r#"<g xmlns:shaper="http://www.shapertools.com/namespaces/shaper" stroke="red" transform="scale(2)">
        <path d="M0 0h9" stroke-dasharray="1.1" shaper:cutType="guide"/><path d="M0 1h9" stroke-dasharray="4 0"/>
        <path d="M3 4h0" stroke-linecap="round"/><path d="M5 6h0"/></g>"#,
    );
    let [dashed, solid] = &drawing.curves[..] else { panic!("{drawing:?}") };
    assert_eq!(dashed.style.dashes.as_ref().unwrap().lengths, [2.2, 2.2]);
    assert_eq!((dashed.tags.join(" "), &solid.style.dashes), ("shaper:guide dashed".into(), &None));
    assert_eq!(Vec::from_iter(drawing.points.iter().map(|dot| dot.curve.as_dot())), [Some(Point::new(6.0, 92.0))]);
}

#[test]
fn text_keeps_its_font_and_its_anchor() {
    let set = |words| {
        let style = "font: italic bold 10px Gill Sans, sans-serif; text-anchor: end";
        drawn(&format!(r#"<text x="90" y="30" style="{style}">{words}</text>"#)).texts.remove(0)
    };
    let (narrow, wide) = (set("lilt"), set("WHOM"));
    let setting = wide.setting.clone().unwrap();
    assert_eq!((setting.font.as_deref(), setting.anchor), (Some("Gill Sans, sans-serif"), Anchor::End));
    assert!(setting.bold && setting.italic && wide.baseline().x > 3.0 * narrow.baseline().x);
    assert!((wide.at + wide.baseline()).distance(Point::new(90.0, 70.0)) < 1e-9);
}

#[test]
fn a_page_with_no_unit_takes_one_from_its_shapes_or_its_producer() {
    let width = |drawing: Drawing| bounds_of(drawing.curves[0].curve.flattened(1e-6)).width();
    assert!((width(open("", r#"<rect width="3cm" height="1cm"/>"#)) - 30.0).abs() < 1e-9);
    for (root, class) in [(r#"data-name="Front""#, ""), (r#"id="Ebene_1" width="9""#, "st0"), ("", "cls-2")] {
        let exported = open(root, &format!(r#"<rect class="{class}" width="72" height="9"/>"#));
        assert_eq!((exported.producer, exported.page), (Producer::Illustrator, None));
        assert!((width(exported) - 25.4).abs() < 1e-9);
    }
    let doubtful = open(r#"id="Layer_1" width="90""#, r#"<rect width="72" height="9"/>"#);
    assert!(doubtful.warnings[0].contains("72dpi") && width(doubtful) == 72.0);
    assert_eq!(drawn("").page, Some(Rect::new(0.0, 0.0, 400.0, 100.0)));
}
