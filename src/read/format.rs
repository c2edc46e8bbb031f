//! Which format a file is in: by its extension or, failing that, by how it begins.

use std::path::Path;

use super::{cut_list, iso, pdf, text};
use crate::{Error, Result};

/// How a zip archive begins, and so a workbook.
pub const ZIP: &[u8] = b"PK\x03\x04";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Dxf,
    Svg,
    Hpgl,
    Iso,
    Pdf,
    Json,
    Esicup,
    CutList,
    Photo,
}

impl Format {
    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
        if bytes.starts_with(ZIP)
            && (Self::by_extension(path) == Some(Self::CutList) || holds(b"xl/workbook.xml") || holds(b".spreadsheet"))
        {
            return Ok(Self::CutList);
        }
        if bytes.starts_with(b"%PDF") {
            return Ok(Self::Pdf);
        }
        if let Some(error) = foreign(bytes) {
            return Err(error);
        }
        Self::by_extension(path).or_else(|| Self::by_content(bytes)).ok_or_else(|| {
            Error::new(
                "its format is not known",
                "give DXF, SVG, PDF, HPGL, ISO cut data, jagua-rs JSON, ESICUP XML or a cut list",
            )
        })
    }

    /// `.xml` and `.txt` say too little.
    pub fn by_extension(path: &Path) -> Option<Self> {
        Some(match &*path.extension()?.to_string_lossy().to_lowercase() {
            "dxf" | "aam" | "astm" => Self::Dxf,
            "svg" => Self::Svg,
            "hpgl" | "plt" | "hpg" | "hgl" | "hp" | "hp2" | "gl2" => Self::Hpgl,
            "iso" => Self::Iso,
            "pdf" => Self::Pdf,
            "json" => Self::Json,
            "csv" | "tsv" | "xlsx" | "xlsm" | "ods" => Self::CutList,
            "png" | "jpg" | "jpeg" => Self::Photo,
            _ => return None,
        })
    }

    fn by_content(bytes: &[u8]) -> Option<Self> {
        let head = text::decode(&bytes[..bytes.len().min(1 << 16)], None).trim_start().to_lowercase();
        let starts = |words: &[&str]| words.iter().any(|word| head.starts_with(word));
        let has = |words: &[&str]| words.iter().any(|word| head.contains(word));
        Some(match () {
            _ if image::guess_format(bytes).is_ok() => Self::Photo,
            _ if starts(&["<"]) && has(&["<nesting"]) => Self::Esicup,
            _ if starts(&["<"]) => Self::Svg,
            _ if starts(&["{"]) => Self::Json,
            _ if starts(&["autocad binary dxf"]) || (starts(&["0", "999"]) && has(&["section"])) => Self::Dxf,
            _ if pdf::is_pdf(bytes) => Self::Pdf,
            _ if iso::is_cut_data(&head) && has(&["m14", "d1*"]) => Self::Iso,
            _ if starts(&["\x1B", "in;", "bp", "df;", "sp1", "pu", "pa"])
                && has(&["pd", "pe", "ea", "ci"])
                && !has(&["width"]) =>
            {
                Self::Hpgl
            }
            _ if !has(&["\0"]) && (has(&["file", "width"]) || cut_list::has_headings(bytes)) => Self::CutList,
            _ => return None,
        })
    }

    /// Whether a folder gives files of it. A PDF or cut data beside drawings is mostly a print of the same parts.
    pub fn is_drawing(self) -> bool {
        matches!(self, Self::Dxf | Self::Svg | Self::Hpgl)
    }
}

/// What to do about the files that people bring and hornero does not read.
fn foreign(bytes: &[u8]) -> Option<Error> {
    const AS_DRAWING: &str = "export it as DXF or SVG";
    let kinds: [(&[u8], &str, &str); 7] = [
        (b"AC10", "a DWG drawing", "save it as DXF"),
        (b"%!PS", "a PostScript document", AS_DRAWING),
        (b"ISO-10303", "a STEP model", "export its flat pattern as DXF"),
        (b"\x1F\x8B", "compressed", "unpack it, or save it as plain SVG"),
        (ZIP, "a zip archive or a document", "save a cut list as .xlsx or CSV, and a drawing as DXF or SVG"),
        (
            b"\xD0\xCF\x11\xE0",
            "an old or locked workbook, or a CAD model",
            "save a cut list as .xlsx or CSV, and a drawing as DXF",
        ),
        (b"RIFF", "a CorelDRAW document or a WebP image", "save a drawing as SVG, and a photo as PNG or JPEG"),
    ];
    let (_, kind, remedy) = kinds.into_iter().find(|(magic, ..)| bytes.starts_with(magic))?;
    Some(Error::new(format!("it is {kind}, which is not read"), remedy))
}
