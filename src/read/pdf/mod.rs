//! Vector PDF: the lines and the text of one page, at true size.
//!
//! hayro parses the file and decodes its fonts. The page's operators are run here, because its interpreter leaves
//! out hidden layers, does not tell the layer of a form, passes over damage in silence, and sets no bound on its work.

mod guard;
mod layers;
mod lettering;
mod outlined;
mod paint;
mod path;
#[cfg(test)]
mod tests;
mod walk;

use hayro_interpret::hayro_syntax::page::{Page, Rotation};
use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf};

use super::drawing::{Drawing, StyledCurve};
use super::folded::open_halves;
use super::length::INCH;
use super::text::quoted;
use crate::geometry::{Affine, Rect, rotation};
use crate::{Error, Result, limits};
use layers::Layers;
use walk::{Budget, Found, Walk};

/// A page with this many times the area of every other is the pattern, and the others are its instructions.
const MUCH_LARGER: f64 = 2.5;

/// In millimetres. A page with nothing wider and taller holds only rules, bullets and the like.
const SMALLEST_DRAWING: f64 = 10.0;

/// Whether a file is a PDF, which may have a few bytes ahead of its header.
pub fn is_pdf(bytes: &[u8]) -> bool {
    guard::find(&bytes[..bytes.len().min(1024)], b"%PDF-").is_some()
}

/// `unit` overrides the millimetres in a unit of the page. A hidden layer is read only if `is_wanted` by its name.
pub fn read(bytes: &[u8], unit: Option<f64>, is_wanted: impl Fn(&str) -> bool + Send + 'static) -> Result<Drawing> {
    if !is_pdf(bytes) {
        return Err(Error::new("it does not begin as a PDF does", "export or download it again"));
    }
    guard::check_packing(bytes)?;
    let (is_locked, bytes) = (guard::find(bytes, b"/Encrypt").is_some(), bytes.to_vec());
    guard::watched(move || {
        let pdf = Pdf::new(bytes).map_err(|error| match is_locked || matches!(error, LoadPdfError::Decryption(_)) {
            true => Error::new("it is encrypted", "open it with its password, and save a copy with none"),
            false => damaged("its pages cannot be found"),
        })?;
        let mut drawing = pattern(&pdf, unit, &Layers::of(pdf.xref(), &is_wanted))?;
        open_our_halves(&mut drawing);
        outlined::mark(&mut drawing, is_wanted("lettering"));
        Ok(drawing)
    })
}

/// Only our own markers name the pieces of their curves. They draw each fold on a layer of its own.
fn open_our_halves(drawing: &mut Drawing) {
    if drawing.curves.iter().any(|drawn| drawn.name.is_some()) {
        let folds = drawing.curves.extract_if(.., |drawn| drawn.style.layer.as_deref() == Some("FOLD"));
        let folds: Vec<f64> = folds.map(|drawn| path::bounds(&drawn.curve).y0).take(2).collect();
        folds.into_iter().for_each(|y| open_halves(drawing, y));
    }
}

fn damaged(how: &str) -> Error {
    Error::new(format!("it is damaged: {how}"), "download it again, or open it in a viewer and save a copy")
}

/// The one page that has a drawing on it.
fn pattern(pdf: &Pdf, unit: Option<f64>, layers: &Layers) -> Result<Drawing> {
    limits::PDF_PAGES.check(pdf.pages().len() as u64)?;
    let pages: Vec<_> = pdf.pages().iter().map(|page| (page, frame(page, unit))).collect();
    let largest = pages.iter().map(|(_, (_, paper))| paper.area()).fold(0.0, f64::max);
    let (large, small): (Vec<_>, Vec<_>) =
        (1..).zip(&pages).partition(|(_, (_, (_, paper)))| paper.area() * MUCH_LARGER > largest);
    let (mut budget, mut chosen, mut others) = (Budget::default(), None, Found::default());
    for candidates in [large, small] {
        for (number, &(page, (transform, paper))) in candidates {
            let found = Walk::page(page, transform, paper, layers, &mut budget);
            let found = found.map_err(|error| error.at(format!("page {number}")))?;
            let is_large = |drawn: &StyledCurve| path::bounds(&drawn.curve).size().min_side() > SMALLEST_DRAWING;
            if pages.len() > 1 && !found.drawing.curves.iter().any(is_large) {
                others.images += found.images;
                others.hidden.extend(found.hidden);
            } else if let Some((first, _)) = chosen.replace((number, found)) {
                return Err(Error::new(
                    format!("it has drawings on several of its {} pages, first on {first} and {number}", pages.len()),
                    "join tiles into one page, as PDFStitcher does, or save each page of whole pieces as a file",
                ));
            }
        }
        if chosen.is_some() {
            break;
        }
    }
    let (number, found) = chosen.unwrap_or((0, others));
    if found.drawing.curves.is_empty() {
        return Err(nothing_drawn(&found));
    }
    let mut drawing = found.with_warnings();
    if pages.len() > 1 {
        let count = pages.len();
        drawing.warnings.push(format!(
            "of its {count} pages only page {number} is read; the others are smaller, or have no drawing"
        ));
    }
    Ok(drawing)
}

fn nothing_drawn(found: &Found) -> Error {
    match found {
        Found { hidden, .. } if !hidden.is_empty() => Error::new(
            format!("its lines are all on hidden layers: {}", quoted(hidden.iter().map(String::as_str))),
            "choose with --sizes or --cut",
        ),
        Found { images: 1.., .. } => Error::new(
            "it holds only pictures, as a scan does, and no lines",
            "trace the pieces in a drawing program, or get the pattern as a vector file",
        ),
        _ => Error::new("it has no lines", "export the pattern again, with its outlines"),
    }
}

/// From a page's units to millimetres as it is shown, and the paper in those.
fn frame(page: &Page, unit: Option<f64>) -> (Affine, Rect) {
    let user_unit = page.raw().get::<f64>(b"UserUnit").filter(|&user_unit| user_unit > 0.0).unwrap_or(1.0);
    let degrees = match page.rotation() {
        Rotation::None => 0.0,
        Rotation::Horizontal => -90.0,
        Rotation::Flipped => 180.0,
        Rotation::FlippedHorizontal => 90.0,
    };
    let (turn, shown) =
        (rotation(degrees).then_scale(unit.unwrap_or(user_unit * INCH / 72.0)), page.intersected_crop_box());
    let paper = turn.transform_rect_bbox(Rect::new(shown.x0, shown.y0, shown.x1, shown.y1));
    (turn.then_translate(-paper.origin().to_vec2()), paper.with_origin((0.0, 0.0)))
}
