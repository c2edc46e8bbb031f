use std::io::Write;

use super::*;
use crate::geometry::Point;

const BOX: &str = "10 10 100 50 re S";

/// A page is the keys of its dictionary and its operators. `objects` are numbered from 10, and the catalogue also gets
/// `catalogue`. The library finds the objects without a table.
fn file(pages: &[(&str, &str)], catalogue: &str, objects: &[Vec<u8>]) -> Vec<u8> {
    let kids: String = (0..pages.len()).map(|page| format!("{} 0 R ", 100 + 2 * page)).collect();
    let mut all = vec![
        (1, format!("<</Type/Catalog/Pages 2 0 R{catalogue}>>").into_bytes()),
        (2, format!("<</Type/Pages/MediaBox[0 0 600 400]/Count {}/Kids[{kids}]>>", pages.len()).into_bytes()),
    ];
    all.extend((10..).zip(objects.iter().cloned()));
    for (number, (keys, operators)) in (100..).step_by(2).zip(pages) {
        all.push((number, format!("<</Type/Page/Parent 2 0 R/Contents {} 0 R{keys}>>", number + 1).into_bytes()));
        all.push((number + 1, stream("", operators.as_bytes())));
    }
    let body =
        all.into_iter().flat_map(|(number, object)| [format!("{number} 0 obj\n").into(), object, "\nendobj\n".into()]);
    [b"%PDF-1.7\n".to_vec(), body.flatten().collect(), b"trailer\n<</Root 1 0 R>>\n%%EOF\n".to_vec()].concat()
}

fn stream(keys: &str, data: &[u8]) -> Vec<u8> {
    [format!("<<{keys}/Length {}>>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

fn form(keys: &str, operators: &str) -> Vec<u8> {
    stream(&format!("/Subtype/Form/BBox[0 0 600 400]{keys}"), operators.as_bytes())
}

/// With a unit of the page as a millimetre.
fn drawn(bytes: &[u8]) -> Drawing {
    read(bytes, Some(1.0), |_| false).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    read(bytes, None, |_| false).unwrap_err().to_string()
}

fn extents(drawing: &Drawing) -> Vec<Rect> {
    drawing.curves.iter().map(|drawn| path::bounds(&drawn.curve)).collect()
}

#[test]
fn a_page_is_read_as_it_is_shown_and_at_its_user_unit() {
    let bytes = file(&[("/UserUnit 10/Rotate 90/CropBox[72 0 360 144]", "72 0 72 36 re S")], "", &[]);
    let drawing = read(&bytes, None, |_| false).unwrap();
    let inches = |rect: Rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(|side| (side / INCH * 1e6).round() / 1e6);
    assert_eq!(inches(drawing.page.unwrap()), [0.0, 0.0, 20.0, 40.0]);
    assert_eq!(inches(extents(&drawing)[0]), [0.0, 30.0, 5.0, 40.0]);
}

#[test]
fn layers_come_from_marked_content_and_forms_and_hidden_ones_on_request() {
    let keys = "/Resources<</Properties<</A 10 0 R/B 11 0 R>>/XObject<</X 12 0 R>>>>";
    let objects = ["<</Type/OCG/Name(S)>>".into(), "<</Type/OCG/Name<FEFF0058004C>>>".into(), form("/OC 10 0 R", BOX)];
    let page = format!("/OC/A BDC {BOX} EMC /OC/B BDC {BOX} EMC /X Do {BOX}");
    let bytes = file(&[(keys, &page)], "/OCProperties<</OCGs[10 0 R 11 0 R]/D<</OFF[11 0 R]>>>>", &objects);
    let layers = |drawing: &Drawing| {
        Vec::from_iter(drawing.curves.iter().map(|drawn| drawn.style.layer.clone().unwrap_or_default()))
    };
    assert_eq!(layers(&drawn(&bytes)), ["S", "S", ""]);
    assert!(drawn(&bytes).warnings[0].ends_with("`XL`"));
    assert_eq!(layers(&read(&bytes, None, |layer| layer == "XL").unwrap()), ["S", "XL", "S", ""]);
}

#[test]
fn lettering_is_text_however_it_is_placed() {
    let keys = "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>";
    let words = "BT /F 100 Tf 20 200 Td [(C)-5(ut)-600(2)]TJ ET BT 380 200 Td (up) Tj ET BT 2 Tr 20 90 Td (Back) Tj ET";
    let drawing = drawn(&file(&[(keys, &format!("{BOX} {words} BT 3 Tr 9 9 Td (unseen) Tj ET"))], "", &[]));
    assert_eq!(Vec::from_iter(drawing.texts.iter().map(|text| &*text.content)), ["Cut 2 up", "Back"]);
    let back = &drawing.texts[1];
    assert!(back.at.distance(Point::new(20.0, 90.0)) + (back.baseline().x - 240.0).abs() < 1e-3, "{back:?}");
    assert_eq!(drawing.curves.len(), 1);
}

#[test]
fn lettering_in_outlines_is_told_from_filled_pieces() {
    let letters = "0 0 m 6 0 l 6 2 l 2 2 l 2 10 l 0 10 l f 8 0 2 10 re f \
        14 0 m 16 0 l 16 8 l 18 8 l 18 10 l 12 10 l 12 8 l 14 8 l f";
    let tabs = "0 0 9 9 re f 10 0 m 19 0 l 15 9 l f 20 0 m 29 0 l 29 6 l 25 9 l 20 6 l f";
    let page = format!(
        "0 0 300 200 re S q 1 0 0 1 0 210 cm {letters} 4 0 0 4 0 30 cm {letters} 0.5 g 1 0 0 1 50 0 cm {tabs} Q"
    );
    let drawing = drawn(&file(&[("", &page)], "", &[]));
    let flags: Vec<bool> = drawing.curves.iter().map(|drawn| drawn.is_lettering).collect();
    assert_eq!(flags, [false, true, true, true, false, false, false]);
    assert!(drawing.warnings[0].contains("letters of headings: 3"));
}

#[test]
fn only_what_shows_is_kept() {
    let unseen = "1 g 5 5 300 300 re f 0.5 g 0 0 600 400 re f 700 0 50 50 re S q /G gs 0 0 90 90 re S Q";
    let through_a_clip = "q 200 200 m 300 200 l 200 260 l W n 200 200 100 60 re W n 0 0 600 400 re f Q";
    let page = format!("{unseen} 10 10 100 50 re f [4] 0 d 1 0 0 RG {BOX} {through_a_clip}");
    let drawing = drawn(&file(&[("/Resources<</ExtGState<</G<</CA 0>>>>>>", &page)], "", &[]));
    assert_eq!(extents(&drawing), [Rect::new(10.0, 10.0, 110.0, 60.0), Rect::new(200.0, 200.0, 300.0, 260.0)]);
    let style = &drawing.curves[0].style;
    assert_eq!((style.colour, style.fill.as_ref().map(|fill| fill.bare)), (Some([255, 0, 0]), Some(false)));
    assert_eq!(style.dashes.as_ref().unwrap().lengths, [4.0, 4.0]);
    assert_eq!(drawing.warnings, ["skipped lines that lie off the page or are clipped away: 1"]);
}

#[test]
fn the_pattern_is_found_among_instructions_and_tiles_are_refused() {
    let (large, ruled) = (("/MediaBox[0 0 2000 1500]", "0 0 900 800 re S"), ("", "10 10 m 500 10 l S"));
    let drawing = drawn(&file(&[("", BOX), large, ("", BOX)], "", &[]));
    assert!(extents(&drawing)[0].x1 == 900.0 && drawing.warnings[0].contains("only page 2 is read"));
    assert_eq!(drawn(&file(&[ruled, ("", BOX)], "", &[])).curves.len(), 1);
    assert!(refusal(&file(&[ruled, ("", BOX), ("", BOX)], "", &[])).contains("first on 2 and 3; join tiles"));
}

#[test]
fn scans_locked_files_and_damage_are_refused() {
    let with_object = |object: Vec<u8>| file(&[("/Resources<</XObject<</X 10 0 R>>>>", "/X Do")], "", &[object]);
    let whole = file(&[("", BOX)], "", &[]);
    let lock = format!("/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{0}>/U<{0}>>>/ID[<01><01>]/Root", "ab".repeat(32));
    let mut packed = packed(BOX.repeat(9).as_bytes(), 1);
    packed.truncate(packed.len() - 6);
    for (bytes, words) in [
        (with_object(stream("/Subtype/Image/Width 1/Height 1", b"0")), "as a scan does"),
        (String::from_utf8_lossy(&whole).replace("/Root", &lock).into_bytes(), "encrypted"),
        (whole[..whole.len() - 40].to_vec(), "cut short"),
        (with_object(stream("/Subtype/Form/Filter/FlateDecode", &packed)), "cannot be unpacked"),
        (with_object(form("", "/X Do")), "inside itself"),
        (with_object(form("", "/Y Do")), "`Y` is missing"),
        (with_object(form("", "1 2 3 l")), "page 1: it is damaged: the operator `l`"),
        (with_object(form("", &format!("{BOX} ) {BOX}"))), "break off"),
        (with_object(form("", "0 0 m 99999999999999 0 l S")), "limit"),
        (with_object(form("", &"q ".repeat(2000))), "limit"),
        (with_object(stream("/Filter[/FlateDecode/FlateDecode]", &[0; 600])), "once it is unpacked"),
        (b"<html>Not found</html>".to_vec(), "does not begin as a PDF"),
    ] {
        assert!(refusal(&bytes).contains(words), "{words}: {}", refusal(&bytes));
    }
}

fn packed(data: &[u8], times: usize) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    (0..times).for_each(|_| encoder.write_all(data).unwrap());
    encoder.finish().unwrap()
}

#[test]
fn streams_that_would_fill_the_memory_are_refused_unopened() {
    let swollen = stream("/Filter/FlateDecode", &packed(&vec![b' '; 1 << 20], 16));
    assert!(refusal(&file(&[("", BOX)], "", &vec![swollen; 33])).contains("once it is unpacked"));
}

#[test]
fn a_stream_in_ascii85_is_measured_and_read() {
    let encoded = |mut data: Vec<u8>| {
        data.resize(data.len().next_multiple_of(4), 0);
        let words = data.chunks(4).map(|four| u32::from_be_bytes(four.try_into().unwrap()));
        let text = words.flat_map(|word| [4, 3, 2, 1, 0].map(|place| b'!' + (word / 85_u32.pow(place) % 85) as u8));
        stream("/Subtype/Form/Filter[/ASCII85Decode/FlateDecode]", &Vec::from_iter(text.chain(*b"~>")))
    };
    let page = [("/Resources<</XObject<</X 10 0 R>>>>", "/X Do")];
    assert_eq!(drawn(&file(&page, "", &[encoded(packed(BOX.as_bytes(), 1))])).curves.len(), 1);
    let swollen = encoded(packed(&vec![b' '; 1 << 20], 16));
    assert!(refusal(&file(&page, "", &vec![swollen; 34])).contains("once it is unpacked"));
}

#[test]
fn a_panic_in_the_library_is_an_error() {
    assert!(guard::watched::<()>(|| panic!("a fault")).unwrap_err().to_string().contains("damaged"));
}
