use super::{sample_with, text_of};
use crate::model::{Layout, Material};
use crate::write::{comparison_page, live_state};

const AWKWARD: &str = "=1<b>\"&'\n  0\nEOF\x03;PD9,9;%%d^Jñ";

/// The sample, with an awkward name wherever a user's words can go.
pub fn awkwardly_named() -> Layout {
    sample_with(|draft, _| {
        for piece in &mut draft.pieces {
            piece.name = AWKWARD.into();
            piece.artwork.texts.iter_mut().for_each(|text| text.content = AWKWARD.into());
            piece.artwork.strokes.iter_mut().for_each(|stroke| stroke.style.layer = Some(AWKWARD.into()));
        }
        let Material::Stock(stock) = &mut draft.material else { panic!() };
        stock[0].id = AWKWARD.into();
    })
}

#[test]
fn in_svg_and_html() {
    let layout = awkwardly_named();
    let svg = text_of(&layout, "a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> =
        document.descendants().filter(|node| node.has_tag_name("text")).map(|node| node.text()).collect();
    assert_eq!(texts, [Some(&*AWKWARD.replace(['\n', '\x03'], " ")); 15]);
    for page in [text_of(&layout, "a.html"), live_state(&layout), comparison_page(&[(AWKWARD, &layout)], Some(0))] {
        assert!(!page.contains("<b>") && page.contains("=1&lt;b&gt;&quot;&amp;&#39;"));
    }
}

#[test]
fn in_dxf() {
    let dxf = text_of(&awkwardly_named(), "a.dxf");
    assert!(dxf.lines().step_by(2).all(|code| code.trim().parse::<u16>().is_ok()));
    assert_eq!(dxf.lines().filter(|&line| line == "EOF").count(), 1);
    assert!(dxf.contains(";PD9,9;%%%%%%d^ Jñ\n"));
}

#[test]
fn in_hpgl() {
    let plot = text_of(&awkwardly_named(), "a.hpgl");
    assert!(plot.is_ascii() && plot.lines().all(|line| line.find(';') == Some(line.len() - 1)));
    assert_eq!(
        (plot.matches("\nLB=1<b>").count(), plot.matches("^Jn\x03;").count(), plot.matches('\x03').count()),
        (15, 15, 15)
    );
}

#[test]
fn in_csv() {
    let table = text_of(&awkwardly_named(), "a.csv");
    let rows: Vec<_> = csv::Reader::from_reader(table.as_bytes()).into_records().map(Result::unwrap).collect();
    assert!(
        rows.len() == 16 && rows.iter().all(|row| row[1].starts_with("'=1<b>\"") && row[3].starts_with("'=1<b>\""))
    );
}
