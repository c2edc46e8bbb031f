//! What paint, and the habits of each program, say about which shapes are cut.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::page::{Page, Producer};
use crate::geometry::{Rect, bounds_of};
use crate::read::drawing::StyledCurve;

/// Assembly takes curves with this tag as marks, unless the user says what is cut.
const ENGRAVING: &str = "engraving";

const WHITE: [u8; 3] = [255; 3];

/// Boxes.py's colours for notes, etching and deep etching.
const BOXES_PY_MARKS: [[u8; 3]; 3] = [[255, 0, 0], [0, 255, 0], [0, 255, 255]];

/// One shape or path of the drawing, in millimetres.
pub struct Element {
    pub curves: Vec<StyledCurve>,
    pub fill: Option<[u8; 3]>,
    pub stroke: Option<[u8; 3]>,
    pub is_lettering: bool,
}

impl Element {
    fn engrave(&mut self) {
        self.curves.iter_mut().for_each(|drawn| drawn.tags.push(ENGRAVING.into()));
    }

    /// Coarse, and so cheap at any size.
    fn bounds(&self) -> Rect {
        bounds_of(self.curves.iter().flat_map(|drawn| drawn.curve.flattened(f64::MAX)))
    }
}

pub fn apply(curves: Vec<StyledCurve>, page: &Page, warnings: &mut Vec<String>) -> Vec<StyledCurve> {
    let element = |curves: &[StyledCurve]| {
        let StyledCurve { style, is_lettering, .. } = &curves[0];
        let (fill, stroke) = (style.fill.as_ref(), style.colour.filter(|_| style.bare_fill().is_none()));
        Element { curves: curves.to_vec(), fill: fill.map(|fill| fill.colour), stroke, is_lettering: *is_lettering }
    };
    let mut elements: Vec<Element> = curves.chunk_by(|a, b| a.figure == b.figure).map(element).collect();
    if elements.len() > 1 && is_backdrop(&elements[0], page) {
        elements.remove(0);
        warnings.push("skipped the white shape that fills the page, as a backdrop".into());
    }
    match page.producer {
        // Its classes, which are tags, tell assembly what each line is.
        Producer::FreeSewing => {}
        Producer::BoxesPy => {
            let is_mark = |element: &&mut Element| element.stroke.is_some_and(|line| BOXES_PY_MARKS.contains(&line));
            elements.iter_mut().filter(is_mark).for_each(Element::engrave);
        }
        _ => engrave_artwork(&mut elements, warnings),
    }
    elements.into_iter().flat_map(|element| element.curves).collect()
}

fn is_backdrop(element: &Element, page: &Page) -> bool {
    let area = page.viewport.x * page.viewport.y * page.to_millimetres.determinant().abs();
    element.fill == Some(WHITE) && element.stroke.is_none() && (element.bounds().area() / area - 1.0).abs() < 0.01
}

/// Lettering on another shape is engraving. So, as on any laser, is a fill inside a stroked outline,
/// unless it is white, which is how people draw a hole.
fn engrave_artwork(elements: &mut [Element], warnings: &mut Vec<String>) {
    let is_fill = |element: &Element| element.stroke.is_none() && element.fill.is_some_and(|fill| fill != WHITE);
    let is_candidate = |element: &Element| element.is_lettering || is_fill(element);
    let has_carrier = |element: &Element| element.is_lettering || element.stroke.is_some();
    if !(elements.iter().any(is_candidate) && elements.iter().any(has_carrier)) {
        return;
    }
    let corners = |bounds: Rect| ([bounds.x0, bounds.y0], [bounds.x1, bounds.y1]);
    let carrier = |element: &Element| {
        let (low, high) = corners(element.bounds());
        GeomWithData::new(Rectangle::from_corners(low, high), element.stroke.is_some())
    };
    let carriers = RTree::bulk_load(elements.iter().filter(|e| !e.is_lettering).map(carrier).collect());
    let mut engraved = 0;
    for element in elements.iter_mut().filter(|element| is_candidate(element)) {
        let (low, high) = corners(element.bounds());
        let own = AABB::from_corners(low, high);
        let carries = |outer: &GeomWithData<Rectangle<[f64; 2]>, bool>| {
            let (from, to) = (outer.geom().lower(), outer.geom().upper());
            (outer.data || element.is_lettering) && (0..2).all(|k| from[k] < low[k] && high[k] < to[k])
        };
        if carriers.locate_in_envelope_intersecting(own).take(1000).any(carries) {
            element.engrave();
            engraved += 1;
        }
    }
    if engraved > 0 {
        warnings.push(format!("lettering and fills on a piece are marks: {engraved}; --cut says otherwise"));
    }
}
