//! Lays the pages of a plot side by side, since each has the same coordinates.

use crate::geometry::{Affine, bounds_of};
use crate::read::drawing::Drawing;

/// In millimetres.
const GAP: f64 = 100.0;

/// Of a page's extent, in millimetres.
const TOLERANCE: f64 = 5.0;

/// The first page stays where it is.
pub fn side_by_side(mut pages: Vec<Drawing>) -> Drawing {
    if pages.len() == 1 {
        return pages.remove(0);
    }
    let (mut all, mut right) = (Drawing::default(), None);
    for mut page in pages {
        let lines = page
            .curves
            .iter()
            .chain(&page.points)
            .flat_map(|drawn| drawn.curve.flattened(TOLERANCE).into_iter().chain(drawn.curve.as_dot()));
        let bounds = bounds_of(lines.chain(page.texts.iter().flat_map(|text| text.corners())));
        let shift = right.map_or(0.0, |right: f64| (right + GAP - bounds.x0).ceil());
        right = Some(bounds.x1 + shift);
        for drawn in page.curves.iter_mut().chain(&mut page.points) {
            drawn.curve = drawn.curve.transformed(Affine::translate((shift, 0.0)));
        }
        page.texts.iter_mut().for_each(|text| text.at.x += shift);
        all.curves.append(&mut page.curves);
        all.points.append(&mut page.points);
        all.texts.append(&mut page.texts);
    }
    all
}
