use super::*;
use crate::geometry::{Point, Rect, Segment, bounds_of};

const MILLIMETRES: &str = r#"width="2000mm" height="100mm" viewBox="0 0 2000 100""#;

fn open(head: &str, attributes: &str, body: &str) -> Result<Drawing> {
    let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
        xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#;
    read(format!("{head}<svg {spaces} {attributes}>{body}</svg>").as_bytes(), None)
}

fn drawn(body: &str) -> Drawing {
    open("", MILLIMETRES, body).unwrap()
}

fn refusal(body: &str) -> String {
    open("", MILLIMETRES, body).unwrap_err().to_string()
}

fn bounds(drawn: &StyledCurve) -> Rect {
    bounds_of(drawn.curve.flattened(1e-5))
}

#[test]
fn each_program_has_its_own_pixel() {
    let illustrator = "<!-- Generator: Adobe Illustrator 24.0 -->";
    let cases = [
        ("", r#"width="10in" height="5in" viewBox="0 0 10 5""#, 25.4, false),
        ("", r#"width="210mm" height="297mm" viewBox="0 0 21000 29700""#, 0.01, false),
        ("", r#"width="200mm" height="50mm" viewBox="0 0 100 100""#, 0.5, false),
        ("", r#"width="210mm" height="297mm""#, 25.4 / 96.0, false),
        ("", r#"width="210mm" height="297mm" inkscape:version="0.48.5 r10040""#, 25.4 / 90.0, true),
        ("", r#"width="800" height="600" viewBox="0 0 800 600" inkscape:version="1.3""#, 25.4 / 96.0, true),
        ("", r#"width="800px" height="600px""#, 25.4 / 96.0, true),
        (illustrator, r#"viewBox="10 20 595 842""#, 25.4 / 72.0, true),
        ("", r#"width="100%" viewBox="0 0 800 600""#, 1.0, true),
        ("", "", 1.0, true),
    ];
    for (head, page, unit, is_guessed) in cases {
        let drawing = open(head, page, r#"<rect width="1" height="1"/>"#).unwrap();
        assert!((bounds(&drawing.curves[0]).width() - unit).abs() < 1e-12, "{page}");
        assert_eq!(drawing.warnings.iter().any(|warning| warning.contains("--unit")), is_guessed, "{page}");
    }
    let overridden = read(br#"<svg width="9px" height="9px"><rect width="2" height="1"/></svg>"#, Some(10.0)).unwrap();
    assert_eq!((bounds(&overridden.curves[0]).width(), overridden.warnings.len()), (20.0, 0));
}

#[test]
fn sizes_keep_every_digit() {
    let drawing = drawn(
        r#"<rect width="1371.6" height="10"/>
        <g transform="translate(90000.123456) scale(1.00000001)"><path d="M0 0h1371.6v10z"/></g>"#,
    );
    assert_eq!(bounds(&drawing.curves[0]), Rect::new(0.0, 90.0, 1371.6, 100.0));
    let far = bounds(&drawing.curves[1]);
    assert!((far.x0 - 90000.123456).abs() < 1e-9 && (far.width() - 1371.6).abs() < 2e-5, "{far:?}");
}

#[test]
fn circles_and_arcs_stay_true() {
    let drawing = drawn(
        r##"<circle id="c" r="7.3"/><use xlink:href="#c" x="40" transform="rotate(30) scale(-1 1)"/>
        <rect width="30" height="20" rx="7.3"/><path d="M0 0a7.3 7.3 0 1 0 3 3z"/>"##,
    );
    let arcs = drawing.curves.iter().flat_map(|drawn| &drawn.curve.segments).filter_map(|segment| match segment {
        Segment::Arc(arc) => arc.radius(),
        _ => None,
    });
    assert_eq!(arcs.filter(|radius| (radius - 7.3).abs() < 1e-6).count(), 7);
}

#[test]
fn smooth_curves_reflect_their_controls() {
    let [short, long] = ["M0 0c1 2 3 4 5 0s4 4 5 0q1 1 2 0t2 0", "M0 0C1 2 3 4 5 0C7-4 9 4 10 0Q11 1 12 0Q13-1 14 0"]
        .map(|data| drawn(&format!(r#"<path d="{data}"/>"#)).curves);
    assert_eq!(short, long);
}

#[test]
fn layers_colours_and_names_are_kept_through_clones() {
    let drawing = drawn(
        r##"<style>rect.cut {stroke: red}</style>
        <defs><symbol id="s" viewBox="0 0 1 1"><rect class="cut" width="1" height="1"/></symbol></defs>
        <g inkscape:groupmode="layer" inkscape:label="Größe &amp; Form" id="layer1">
          <use id="tab" href="#s" x="5" width="20" height="20"/><rect id="rect12" width="1" height="1" fill="#00f"/>
        </g>"##,
    );
    let [tab, plain] = &drawing.curves[..] else { panic!("{drawing:?}") };
    assert_eq!(
        tab.style,
        Style { fill: tab.style.fill.clone(), ..Style::new(Some("Größe & Form".into()), Some([255, 0, 0])) }
    );
    assert_eq!((tab.name.as_deref(), bounds(tab)), (Some("tab"), Rect::new(5.0, 80.0, 25.0, 100.0)));
    assert_eq!((plain.name.as_deref(), plain.style.colour), (None, Some([0, 0, 255])));

    let corel = open("<!-- Creator: CorelDRAW -->", "", r#"<g id="Cut_x0020_1"><circle r="1"/></g>"#).unwrap();
    assert_eq!(corel.curves[0].style.layer.as_deref(), Some("Cut 1"));
}

#[test]
fn text_keeps_its_words_place_and_size() {
    let texts = drawn(
        r#"<style>text {font-size: 10px}</style>
        <text transform="translate(20 30) rotate(-90)" fill="red">Left <tspan>front</tspan><tspan x="0" dy="12">x2</tspan></text>"#,
    )
    .texts;
    assert_eq!(Vec::from_iter(texts.iter().map(|text| &*text.content)), ["Left front", "x2"]);
    assert_eq!((texts[0].at, texts[0].style.colour), (Point::new(20.0, 70.0), Some([255, 0, 0])));
    assert!((texts[0].angle - 90.0).abs() < 1e-9 && (texts[0].height - 7.2).abs() < 1e-9);
}

#[test]
fn what_is_hidden_is_left_out_and_what_is_lost_is_said() {
    let drawing = drawn(
        r##"<g style="display:none"><circle r="1"/></g><circle r="1" visibility="hidden"/>
        <circle r="1" fill="none"/><rect width="-1" height="1"/><image href="/dev/zero" width="1" height="1"/>
        <use href="other.svg#a"/><clipPath id="c"><circle r="1"/></clipPath><linearGradient id="g"/>
        <circle r="9" clip-path="url(#c)" filter="url(#gone)" fill="url(#g)"/>"##,
    );
    assert_eq!(Vec::from_iter(drawing.curves.iter().map(|drawn| bounds(drawn).width())), [18.0]);
    for cause in ["no fill and no stroke", "negative size", "images", "other.svg", "clips"] {
        assert!(drawing.warnings.iter().any(|warning| warning.contains(cause)), "{cause}: {:?}", drawing.warnings);
    }
}

#[test]
fn a_fill_is_closed() {
    let drawing = drawn(
        r#"<rect width="50" height="50" fill="none" stroke="red"/>
        <path d="M10 10h9v9"/><path d="M110 10h9v9"/><circle cx="30" cy="30" r="2" fill="white"/>"#,
    );
    assert!(drawing.curves.iter().all(|drawn| drawn.curve.closed));
}

#[test]
fn malformed_geometry_is_refused_with_its_line() {
    let shapes = [
        r#"<path d="M0 0L5 NaN 9 9z"/>"#,
        r#"<circle r="NaN"/>"#,
        r#"<polygon points="0,0 1,1 2"/>"#,
        r#"<g transform="scale(1e40)"/>"#,
        r#"<rect width="1e14" height="1"/>"#,
    ];
    for shape in shapes {
        assert!(refusal(shape).starts_with("line 2: "), "{shape}");
    }
    assert!(refusal("<g>").contains("damaged"));
}

#[test]
fn bombs_are_refused_before_they_expand() {
    let level = |k: usize| format!(r#"<g id="g{}">{}</g>"#, k + 1, format!(r##"<use href="#g{k}"/>"##).repeat(10));
    let clones: String = (0..30).map(level).collect();
    assert!(refusal(&format!(r#"<circle id="g0" r="1"/>{clones}"#)).contains("entities after"));
    assert!(refusal(r##"<g id="a"><use href="#b"/></g><g id="b"><use href="#a"/></g>"##).contains("contains itself"));
    let nested = |depth: usize| format!("{}<circle r='1'/>{}", "<g>".repeat(depth), "</g>".repeat(depth));
    assert!(refusal(&nested(100_000)).contains("levels"));
    assert_eq!(drawn(&nested(190)).curves.len(), 1);
    assert!(refusal(&format!("<style>a {}{{fill:red}}</style>{}", "g ".repeat(20), nested(99))).contains("style rule"));
}
