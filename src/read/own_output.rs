//! Knows the drawings that hornero wrote, of any release, until another program saves them.

use super::format::Format;
use super::hpgl;

pub fn is_own_output(format: Format, bytes: &[u8]) -> bool {
    let text = std::str::from_utf8(bytes).unwrap_or_default();
    match format {
        Format::Hpgl => hpgl::is_our_own(bytes),
        // CAD programs keep our application's name, and add the settings that we leave out.
        Format::Dxf => {
            text.lines().any(|line| line == "HORNERO" || line.starts_with("Author: hornero;"))
                && !text.contains("$INSBASE")
        }
        Format::Svg => is_cutting_svg(text) || is_picture(text),
        _ => false,
    }
}

/// Editors keep our attributes, but not the order of the first line's.
fn is_cutting_svg(text: &str) -> bool {
    const OPENING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="#;
    const REMNANT: &str = r#"<g inkscape:groupmode="layer" inkscape:label="STOCK">"#;
    let mut lines = text.lines().skip(1);
    lines.next().is_some_and(|line| line.starts_with(OPENING) && line.ends_with("\">"))
        && (matches!(lines.next(), Some(REMNANT | "</svg>")) || text.contains(" data-hornero-role="))
}

fn is_picture(text: &str) -> bool {
    const LOOK: &str = r#" style="background:#fff" fill-rule="evenodd" stroke-linejoin="round" "#;
    text.lines().next().is_some_and(|line| line.starts_with("<svg ") && line.contains(LOOK))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::read::{self, Input, Options};
    use crate::write;

    #[test]
    fn a_folder_gives_none_of_our_own_files() {
        let folder = tempfile::TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name);
        let read = |path: &Path| read::pieces(&[Input { path: path.into(), quantity: None }], &Options::default());
        let layout =
            read::layout(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/layout-v1.json")).unwrap();
        let (job, options) = (layout.job(), write::Options { labels: true, sheet_outline: true, ..Default::default() });
        for name in ["cut.dxf", "cut.svg", "cut.plt"] {
            write::save(&layout, &path(name), &options).unwrap();
        }
        for name in ["rest.dxf", "rest.svg"] {
            write::save_stock(&job.material().stock()[0], &path(name), &options).unwrap();
        }
        write::draw_stock(job.material().stock(), &path("seen.svg"), &options).unwrap();
        assert!(read(folder.path()).unwrap_err().to_string().contains("only files that hornero wrote"));

        std::fs::write(path("tab.plt"), "IN;PA;PU;SP1;EA400,400;PU;SP0;").unwrap();
        let reading = read(folder.path()).unwrap();
        assert_eq!((reading.pieces.len(), reading.files), (1, vec![path("tab.plt")]));
        assert!(reading.warnings[0].contains("skipped what hornero wrote itself: cut-1.dxf, cut-1.plt"));
        assert!(!read(&path("cut-2.svg")).unwrap().pieces.is_empty());
    }
}
