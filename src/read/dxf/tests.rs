use std::f64::consts::PI;

use super::*;
use crate::geometry::Rect;
use crate::model::Anchor;
use crate::read::drawing::StyledCurve;

/// A text DXF file from sections whose groups are written `code value|code value`.
pub fn file(sections: &[(&str, &str)]) -> String {
    let section = |(name, body): &(&str, &str)| format!("0 SECTION|2 {name}|{body}|0 ENDSEC|");
    let all = sections.iter().map(section).collect::<String>() + "0 EOF";
    all.split('|')
        .filter(|group| !group.trim().is_empty())
        .map(|group| group.trim().replacen(' ', "\n", 1) + "\n")
        .collect()
}

impl Drawing {
    pub fn of_dxf(bytes: &[u8]) -> Self {
        Dxf::parse(bytes).unwrap().drawing(None)
    }
}

const SQUARE: &str = "0 LWPOLYLINE|70 1|10 0|20 0|10 10|20 0|10 10|20 10|10 0|20 10";

fn read(sections: &[(&str, &str)]) -> Drawing {
    Drawing::of_dxf(file(sections).as_bytes())
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Dxf::parse(bytes.as_ref()).err().unwrap().to_string()
}

#[track_caller]
fn assert_spans(drawn: &StyledCurve, [x0, y0, x1, y1]: [f64; 4]) {
    let (found, expected) = (bounds_of(drawn.curve.flattened(1e-4)), Rect::new(x0, y0, x1, y1));
    assert!(
        found.origin().distance(expected.origin()) + (found.size() - expected.size()).to_vec2().hypot() < 2e-3,
        "{found:?}"
    );
}

#[test]
fn curves_lie_where_they_were_drawn() {
    for (entity, bounds) in [
        ("0 ARC|10 10|20 0|40 5|50 270|51 90", [10., -5., 15., 5.]),
        ("0 ARC|10 10|20 0|40 5|50 270|51 90|230 -1", [-15., -5., -10., 5.]),
        ("0 ELLIPSE|10 10|20 0|11 4|21 0|40 0.5|41 0|42 3.14159265|230 -1", [6., -2., 14., 0.]),
        ("0 LWPOLYLINE|10 0|20 0|42 1|10 10|20 0", [0., -5., 10., 0.]),
        ("0 POLYLINE|0 VERTEX|10 0|20 0|42 -1|0 VERTEX|10 10|20 0|0 SEQEND", [0., 0., 10., 5.]),
        ("0 SPLINE|71 2|10 0|20 0|10 5|20 10|10 10|20 0", [0., 0., 10., 5.]),
        ("0 SPLINE|11 0|21 0|11 5|21 3|11 10|21 0", [0., 0., 10., 3.]),
        ("0 HATCH|91 1|92 1|93 1|72 2|10 0|20 0|40 2|50 0|51 180|73 0|97 0", [-2., -2., 2., 0.]),
        ("0 LINE|10 1,5|20 0|11 2|21 3", [1.5, 0., 2., 3.]),
    ] {
        assert_spans(&read(&[("ENTITIES", entity)]).curves[0], bounds);
    }
}

#[test]
fn a_closed_fit_spline_has_no_seam() {
    let drawing = read(&[("ENTITIES", "0 SPLINE|70 1|11 1|21 0|11 0|21 1|11 -1|21 0|11 0|21 -1")]);
    assert_spans(&drawing.curves[0], [-1., -1., 1., 1.]);
    assert!((drawing.curves[0].curve.ring_round_material(1e-3, true).area() / PI - 1.0).abs() < 0.04);
}

#[test]
fn blocks_nest_mirror_and_repeat_and_pass_on_their_style() {
    let blocks =
        format!("0 BLOCK|2 tile|10 10|20 0|{SQUARE}|62 0|0 ENDBLK|0 BLOCK|2 *U1|0 INSERT|2 TILE|41 -2|62 0|0 ENDBLK");
    let insert = "0 INSERT|2 *U1|8 Cut|62 1|10 100|20 0|50 90|70 2|44 30";
    let drawing = read(&[("BLOCKS", &blocks), ("ENTITIES", insert)]);
    assert_spans(&drawing.curves[0], [90., 0., 100., 20.]);
    assert_spans(&drawing.curves[1], [90., 30., 100., 50.]);
    let StyledCurve { style, name, .. } = &drawing.curves[1];
    assert_eq!((style.layer.as_deref(), style.colour, name.as_deref()), (Some("Cut"), Some([255, 0, 0]), Some("tile")));
}

#[test]
fn the_unit_is_honoured_or_said_to_be_a_guess() {
    let inches = file(&[("HEADER", "9 $INSUNITS|70 1"), ("ENTITIES", SQUARE)]);
    let dxf = Dxf::parse(inches.as_bytes()).unwrap();
    assert_spans(&dxf.drawing(None).curves[0], [0., 0., 254., 254.]);
    assert_spans(&dxf.drawing(Some(10.0)).curves[0], [0., 0., 100., 100.]);
    assert!(dxf.drawing(None).warnings.is_empty());
    assert!(read(&[("ENTITIES", SQUARE)]).warnings[0].contains("millimetres were assumed"));
}

#[test]
fn all_that_is_skipped_is_counted() {
    let entities = format!("{SQUARE}|67 1|{SQUARE}|8 Ice|{SQUARE}|210 1|230 0|0 DIMENSION|0 DIMENSION|0 INSERT|2 gone");
    let drawing = read(&[("TABLES", "0 LAYER|2 ICE|70 1"), ("ENTITIES", &entities)]);
    assert!(drawing.curves.is_empty());
    for words in ["1 in paper space", "hidden layer `Ice`", "not in the drawing's plane", "2 DIMENSION", "`gone`"] {
        assert!(drawing.warnings[1].contains(words), "{:?}", drawing.warnings);
    }
}

#[test]
fn every_way_of_saving_gives_the_same_drawing() {
    let clean = file(&[("HEADER", "9 $DWGCODEPAGE|3 ANSI_1251"), ("ENTITIES", &format!("{SQUARE}|8 Рез"))]);
    let drawing = |bytes: &[u8]| Dxf::parse(bytes).unwrap().drawing(None);
    let wide: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let endings = ["\r\n", "\r", "\r\r\n"].map(|ending| clean.replace('\n', ending).into_bytes());
    for bytes in endings.into_iter().chain([wide, encoding_rs::WINDOWS_1251.encode(&clean).0.into()]) {
        assert_eq!(drawing(&bytes), drawing(clean.as_bytes()));
    }
}

#[test]
fn binary_files_have_codes_of_one_byte_or_two() {
    let radius = 2.5_f64.to_le_bytes();
    let groups: [(u8, &[u8]); 6] =
        [(0, b"SECTION\0"), (2, b"ENTITIES\0"), (0, b"CIRCLE\0"), (40, &radius), (0, b"ENDSEC\0"), (0, b"EOF\0")];
    for width in [1, 2] {
        let body = groups.iter().flat_map(|(code, value)| [&[*code, 0][..width], value].concat());
        let bytes: Vec<u8> = groups::BINARY_SENTINEL.iter().copied().chain(body).collect();
        assert_spans(&Dxf::parse(&bytes).unwrap().drawing(None).curves[0], [-2.5, -2.5, 2.5, 2.5]);
        assert!(refusal(&bytes[..bytes.len() - 18]).contains("truncated"));
    }
}

#[test]
fn a_file_cut_anywhere_in_its_entities_is_refused() {
    let whole = file(&[("HEADER", ""), ("ENTITIES", SQUARE)]);
    for length in 0..whole.rfind("ENDSEC").unwrap() + 5 {
        assert!(Dxf::parse(&whole.as_bytes()[..length]).is_err(), "{length}");
    }
}

#[test]
fn bad_values_are_refused_by_line() {
    assert!(refusal(file(&[("ENTITIES", "0 CIRCLE|40 nan")])).starts_with("line 8: `NaN`"));
    assert!(refusal(file(&[("ENTITIES", "0 SPLINE|71 9|10 0|20 0")])).contains("SPLINE"));
    assert!(refusal("AC1027\0\0").contains("DWG"));
}

#[test]
fn blocks_that_never_end_are_refused() {
    let with = |blocks: &str, insert: &str| refusal(file(&[("BLOCKS", blocks), ("ENTITIES", insert)]));
    assert!(with("0 BLOCK|2 a|0 INSERT|2 b|0 BLOCK|2 b|0 INSERT|2 a", "0 INSERT|2 a").contains("inside itself"));
    assert!(with("0 BLOCK|2 a", "0 INSERT|2 a|70 30000|71 30000|44 1|45 1").contains("entities"));
    let chain = |copies: usize, levels: usize| -> String {
        (0..levels).map(|k| format!("0 BLOCK|2 {k}|{}", format!("0 INSERT|2 {}|", k + 1).repeat(copies))).collect()
    };
    assert!(with(&chain(2, 90), "0 INSERT|2 0").contains("entities"));
    assert!(with(&chain(1, 5000), "0 INSERT|2 0").contains("levels"));
}

#[test]
fn colour_numbers_and_dashes_come_from_the_entity_its_layer_or_its_insert() {
    let tables = "0 LTYPE|2 Chain|49 -1|49 4|49 -1|49 0|0 LAYER|2 fold|62 94|6 CHAIN";
    let block = format!("0 BLOCK|2 b|{SQUARE}|62 0|6 ByBlock|0 ENDBLK");
    let entities = format!("{SQUARE}|8 fold|{SQUARE}|62 30|6 chain|48 3|0 INSERT|2 b|62 140|6 chain|0 INSERT|2 b");
    let header = "9 $INSUNITS|70 5|9 $LTSCALE|40 0.5";
    let curves = read(&[("HEADER", header), ("TABLES", tables), ("BLOCKS", &block), ("ENTITIES", &entities)]).curves;
    let indices = curves.iter().map(|drawn| drawn.style.colour_index);
    assert_eq!(Vec::from_iter(indices), [Some(94), Some(30), Some(140), None]);
    let dashes = |k: usize| curves[k].style.dashes.clone().map(|dashes| (dashes.name.unwrap(), dashes.lengths));
    assert_eq!(dashes(0), Some(("Chain".into(), vec![20., 5., 0., 5.])));
    assert_eq!((dashes(1).unwrap().1[0], dashes(2), dashes(3)), (60., dashes(0), None));
    assert_eq!((&curves[2].tags[..], curves[3].tags.len()), (&["dashed".to_owned()][..], 0));
}

#[test]
fn a_hatch_is_one_bare_fill_even_if_other_entities_draw_its_edges() {
    let ring = |radius| format!("92 1|93 1|72 2|10 0|20 0|40 {radius}|50 0|51 360|73 1|97 1|330 2F");
    let hatch = format!("0 HATCH|62 1|70 1|91 2|{}|{}", ring(9), ring(4));
    let drawing = read(&[("ENTITIES", &format!("{hatch}|{SQUARE}|{hatch}|0 POINT|8 drill|10 3|20 4"))]);
    let [square, outer, inner, other, _] = &drawing.curves[..] else { panic!("{drawing:?}") };
    assert!(square.figure.is_none() && outer.figure == inner.figure && outer.figure != other.figure);
    assert_eq!(inner.style.bare_fill().map(|fill| fill.colour), Some([255, 0, 0]));
    assert_eq!(drawing.points[0].curve.as_dot(), Some(Point::new(3.0, 4.0)));
}

#[test]
fn text_keeps_its_font_and_its_anchor() {
    let style = "0 STYLE|2 Sign|3 arialbd.ttf|1001 ACAD|1000 Arial|1071 33554466";
    for (entity, anchor) in [
        ("0 TEXT|7 sign|1 Gate|40 4|41 0.8|72 1|10 0|20 0|11 70|21 20", Anchor::Middle),
        ("0 TEXT|7 sign|1 Gate|40 4|72 2|73 3|10 58|20 20|11 70|21 24", Anchor::End),
        ("0 MTEXT|7 sign|1 Gate|40 4|71 5|10 70|20 22", Anchor::Middle),
    ] {
        let text = read(&[("TABLES", style), ("ENTITIES", entity)]).texts.remove(0);
        let setting = text.setting.clone().unwrap();
        assert_eq!((setting.font.as_deref(), setting.bold, setting.anchor), (Some("arialbd.ttf"), true, anchor));
        assert!((text.at + text.baseline() * anchor.share()).distance(Point::new(70.0, 20.0)) < 1e-9, "{entity}");
    }
}

#[test]
fn a_closed_spline_with_open_knots_is_a_loop() {
    let corners = "10 0|20 0|10 60|20 0|10 60|20 60|10 0|20 60";
    for controls in [corners.to_owned(), format!("{corners}|10 0|20 0|10 60|20 0|10 60|20 60")] {
        let drawing = read(&[("ENTITIES", &format!("0 SPLINE|70 11|71 3|{controls}"))]);
        assert_spans(&drawing.curves[0], [2.5, 2.5, 57.5, 57.5]);
    }
}

#[test]
fn a_tiny_arc_across_zero_is_no_circle() {
    assert_spans(&read(&[("ENTITIES", "0 ARC|40 7|50 359.998|51 0.002")]).curves[0], [7., 0., 7., 0.]);
    assert_spans(&read(&[("ENTITIES", "0 ELLIPSE|11 7|21 0|41 0|42 6.2832")]).curves[0], [-7., -7., 7., 7.]);
}

#[test]
fn a_malformed_entity_matters_only_if_it_is_drawn() {
    let (bad, frozen) = ("0 SPLINE|71 5|10 0|20 0|10 2|20 2", "0 LAYER|2 old|70 1");
    let (block, entities) = (format!("0 BLOCK|2 spare|{bad}|0 ENDBLK"), format!("{SQUARE}|{bad}|8 old|{bad}|67 1"));
    assert_eq!(read(&[("TABLES", frozen), ("BLOCKS", &block), ("ENTITIES", &entities)]).curves.len(), 1);
    assert!(refusal(file(&[("BLOCKS", &block), ("ENTITIES", "0 INSERT|2 spare")])).contains("SPLINE"));
}

#[test]
fn paper_space_is_read_when_model_space_is_empty() {
    let second_sheet = format!("0 BLOCK|2 *Paper_Space0|{SQUARE}|67 1|0 ENDBLK");
    for section in [("ENTITIES", format!("{SQUARE}|67 1")), ("BLOCKS", second_sheet)] {
        let drawing = read(&[(section.0, &section.1), ("ENTITIES", "0 VIEWPORT|67 1")]);
        assert!(drawing.curves.len() == 1 && drawing.warnings[1].contains("paper space was read"));
    }
}

#[test]
fn a_flat_drawing_in_any_plane_is_read_face_on() {
    let cases = [
        ("0 LINE|10 0|20 5|30 0|11 30|21 5|31 40|0 CIRCLE|10 9|20 8|30 -5|40 2|220 -1|230 0", "XZ"),
        ("0 LINE|10 5|20 0|30 0|11 5|21 30|31 40|0 ELLIPSE|10 5|20 9|30 8|11 0|21 2|31 0|210 1|230 0", "YZ"),
        ("0 LINE|10 0|20 0|30 0|11 30|21 32|31 24|0 SPLINE|11 7|21 4.8|31 3.6|11 11|21 8|31 6", "tilted"),
    ];
    for (entities, plane) in cases {
        let drawing = read(&[("ENTITIES", entities)]);
        assert_spans(&drawing.curves[0], [0., 0., 30., 40.]);
        assert_spans(&drawing.curves[1], [7., 6., 11., 10.]);
        assert!(drawing.warnings[1].contains(plane), "{:?}", drawing.warnings);
    }
}

#[test]
fn an_imperial_header_is_believed_of_a_small_drawing() {
    let imperial = |entities| read(&[("HEADER", "9 $MEASUREMENT|70 0"), ("ENTITIES", entities)]);
    let (small, large) = (imperial(SQUARE), imperial("0 CIRCLE|40 60"));
    assert_spans(&small.curves[0], [0., 0., 254., 254.]);
    assert_spans(&large.curves[0], [-60., -60., 60., 60.]);
    assert!(small.warnings[0].contains("--unit mm") && large.warnings[0].contains("--unit in"));
}

#[test]
fn the_code_page_holds_where_a_name_is_valid_utf_8_by_chance() {
    for (page, encoding, layer) in [("936", encoding_rs::GBK, "小一"), ("1251", encoding_rs::WINDOWS_1251, "Ні")] {
        let header = format!("9 $ACADVER|1 AC1015|9 $DWGCODEPAGE|3 ANSI_{page}");
        let text = file(&[("HEADER", &header), ("ENTITIES", &format!("{SQUARE}|8 {layer}"))]);
        for bytes in [&encoding.encode(&text).0[..], text.as_bytes()] {
            assert!(str::from_utf8(bytes).is_ok(), "{layer}");
            assert_eq!(Dxf::parse(bytes).unwrap().drawing(None).curves[0].style.layer.as_deref(), Some(layer));
        }
    }
}
