//! The fill, line and dashes of a shape. What cannot be seen is not paint.

use crate::geometry::Affine;
use crate::model::{Dashes, Fill, Style};
use crate::read::drawing::StyledCurve;

/// Every dashed curve carries a copy of its dashes.
const MOST_DASHES: usize = 32;

/// It has no colour if nothing shows. `transform` leads to millimetres.
pub fn style(path: &usvg::Path, can_be_filled: bool, transform: Affine) -> Style {
    let line = path.stroke().filter(|line| line.opacity().get() > 0.0);
    let fill = path.fill().filter(|fill| fill.opacity().get() > 0.0 && (can_be_filled || line.is_none()));
    let scale = transform.determinant().abs().sqrt();
    // By way of its digits, which an f32 only comes near.
    let in_millimetres = |length: &f32| length.to_string().parse().unwrap_or(0.0) * scale;
    let dashes = line.and_then(|line| line.dasharray()).unwrap_or_default();
    Style {
        colour: line.map(|line| line.paint()).or(fill.map(|fill| fill.paint())).map(rgb),
        fill: fill.map(|fill| Fill {
            colour: rgb(fill.paint()),
            even_odd: fill.rule() == usvg::FillRule::EvenOdd,
            bare: line.is_none(),
        }),
        dashes: Dashes::new(None, dashes.iter().take(MOST_DASHES).map(in_millimetres)),
        ..Style::default()
    }
}

/// Whether a line of no length shows, as it does by its caps.
pub fn shows_dots(path: &usvg::Path) -> bool {
    path.stroke().is_some_and(|line| line.opacity().get() > 0.0 && line.linecap() != usvg::LineCap::Butt)
}

/// Drops the shapes that have no paint, unless none has any. Returns a warning if it dropped some.
pub fn drop_unpainted(curves: &mut Vec<StyledCurve>) -> Option<String> {
    let is_painted = |drawn: &StyledCurve| drawn.style.colour.is_some();
    let count = curves.chunk_by(|a, b| a.figure == b.figure).filter(|shape| !is_painted(&shape[0])).count();
    (count > 0 && curves.iter().any(is_painted)).then(|| {
        curves.retain(is_painted);
        format!("skipped shapes with no fill and no stroke that can be seen: {count}")
    })
}

/// A gradient or a pattern counts as black.
fn rgb(paint: &usvg::Paint) -> [u8; 3] {
    match paint {
        usvg::Paint::Color(colour) => [colour.red, colour.green, colour.blue],
        _ => [0; 3],
    }
}
