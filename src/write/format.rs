//! Which format a file's name asks for, and the names of a layout's several sheets.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::Options;
use super::cutting::{Planner, dxf, hpgl, iso, pdf, svg};
use crate::model::Sheet;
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
    GarmentDxf,
    Hpgl,
    Iso,
    Pdf,
}

/// How file names end, in either case. The first that fits counts.
const ENDINGS: [(&str, Format); 16] = [
    (".aama.dxf", Format::Cutting(Cutting::GarmentDxf)),
    (".astm.dxf", Format::Cutting(Cutting::GarmentDxf)),
    (".dxf", Format::Cutting(Cutting::Dxf)),
    (".svg", Format::Cutting(Cutting::Svg)),
    (".hpgl", Format::Cutting(Cutting::Hpgl)),
    (".plt", Format::Cutting(Cutting::Hpgl)),
    (".hpg", Format::Cutting(Cutting::Hpgl)),
    (".hp", Format::Cutting(Cutting::Hpgl)),
    (".iso", Format::Cutting(Cutting::Iso)),
    (".pdf", Format::Cutting(Cutting::Pdf)),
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
    /// The file of one sheet, or with none an empty one. `title` serves where the pieces name no style.
    pub fn render(self, planner: &Planner, sheet: Option<&Sheet>, title: &str, options: &Options) -> Result<Vec<u8>> {
        let plan = || sheet.map(|sheet| planner.plan(sheet, options)).unwrap_or_default();
        let legend = || planner.legend(sheet, title);
        let has_legend = sheet.is_some() && !options.no_labels;
        Ok(match self {
            Self::Svg => svg::render(&plan()),
            Self::Dxf => dxf::render(&plan()),
            Self::GarmentDxf => dxf::garment::render(planner, sheet, &legend(), options),
            Self::Hpgl if has_legend && planner.is_garment_on_a_roll() => hpgl::render(&legend().framing(plan())),
            Self::Hpgl => hpgl::render(&plan()),
            Self::Iso => iso::render(&plan(), &legend()),
            Self::Pdf => match options.tiling.filter(|_| sheet.is_some()) {
                Some(tiling) => pdf::tiles(plan(), &legend(), tiling)?,
                None => pdf::page(plan(), &legend(), has_legend),
            },
        })
    }
}

pub fn is_layout_file(path: &Path) -> bool {
    matches!(Format::of(path), Ok(Format::Json))
}

pub fn unsuitable(path: &Path, what: &str, endings: &[&str]) -> Error {
    Error::new(format!("its extension names no format for {what}"), format!("use one of {}", endings.join(", ")))
        .in_file(path)
}

/// `cut.dxf` becomes `cut-2.dxf` for sheet 2.
pub fn numbered(path: &Path, sheet: usize) -> PathBuf {
    with_suffix(path, &sheet.to_string())
}

/// A file's name without the ending that gives its format.
pub fn stem(path: &Path) -> &OsStr {
    let outer = path.file_stem().unwrap_or_default();
    let has_two_parts = matches!(Format::of(path), Ok(Format::Sparrow | Format::Cutting(Cutting::GarmentDxf)));
    Path::new(outer).file_stem().filter(|_| has_two_parts).unwrap_or(outer)
}

/// `cut.dxf` becomes `cut-WORD.dxf`, which names the same format.
pub fn with_suffix(path: &Path, word: &str) -> PathBuf {
    let mut name = stem(path).to_owned();
    let inner = path.file_stem().filter(|&outer| outer != name).and_then(|outer| Path::new(outer).extension());
    name.push(format!("-{word}"));
    for extension in inner.into_iter().chain(path.extension()) {
        name.extend([".".as_ref(), extension]);
    }
    path.with_file_name(name)
}

/// The sheet whose file would have a name like this, if any would.
pub fn sheet_number(path: &Path) -> Option<usize> {
    stem(path).to_string_lossy().rsplit_once('-')?.1.parse().ok()
}
