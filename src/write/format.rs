//! Which format a file's name asks for, and the names of a layout's several sheets.

use std::path::{Path, PathBuf};

use super::cutting::{CutPlan, dxf, hpgl, svg};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Json,
    Sparrow,
    Png,
    Html,
    Csv,
    Cutting(Cutting),
}

/// The formats that hold one sheet to a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Cutting {
    Svg,
    Dxf,
    Hpgl,
}

/// How file names end, in either case. The first that fits counts.
const ENDINGS: [(&str, Format); 12] = [
    (".dxf", Format::Cutting(Cutting::Dxf)),
    (".svg", Format::Cutting(Cutting::Svg)),
    (".hpgl", Format::Cutting(Cutting::Hpgl)),
    (".plt", Format::Cutting(Cutting::Hpgl)),
    (".hpg", Format::Cutting(Cutting::Hpgl)),
    (".hp", Format::Cutting(Cutting::Hpgl)),
    (".png", Format::Png),
    (".html", Format::Html),
    (".htm", Format::Html),
    (".csv", Format::Csv),
    (".sparrow.json", Format::Sparrow),
    (".json", Format::Json),
];

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let name = path.as_os_str().to_string_lossy().to_lowercase();
        let found = ENDINGS.iter().find(|(ending, _)| name.ends_with(ending));
        found.map(|&(_, format)| format).ok_or_else(|| unsuitable(path, "output", &ENDINGS.map(|(ending, _)| ending)))
    }
}

impl Cutting {
    pub fn render(self, plan: &CutPlan) -> Vec<u8> {
        match self {
            Self::Svg => svg::render(plan),
            Self::Dxf => dxf::render(plan),
            Self::Hpgl => hpgl::render(plan),
        }
    }
}

pub fn unsuitable(path: &Path, what: &str, endings: &[&str]) -> Error {
    Error::new(format!("its extension names no format for {what}"), format!("use one of {}", endings.join(", ")))
        .in_file(path)
}

/// `cut.dxf` becomes `cut-2.dxf` for sheet 2.
pub fn numbered(path: &Path, sheet: usize) -> PathBuf {
    with_suffix(path, &sheet.to_string())
}

/// `cut.dxf` becomes `cut-WORD.dxf`, which names the same format.
pub fn with_suffix(path: &Path, word: &str) -> PathBuf {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    let inner = stem.extension().filter(|_| matches!(Format::of(path), Ok(Format::Sparrow)));
    let mut name = inner.and(stem.file_stem()).unwrap_or(stem.as_os_str()).to_owned();
    name.push(format!("-{word}"));
    for extension in inner.into_iter().chain(path.extension()) {
        name.extend([".".as_ref(), extension]);
    }
    path.with_file_name(name)
}

/// The sheet whose file would have a name like this, if any would.
pub fn sheet_number(path: &Path) -> Option<usize> {
    path.file_stem()?.to_string_lossy().rsplit_once('-')?.1.parse().ok()
}
