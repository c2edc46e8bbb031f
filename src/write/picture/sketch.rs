//! Draws a whole drawing faintly, with the lines that are in doubt standing out.

use kurbo::BezPath;

use super::looks::Look;
use super::scene::Picture;
use crate::geometry::{Affine, Curve, Rect, bounds_of};

const DRAWING: Look = Look { class: "drawing", fill: None, stroke: [0x9a, 0xa0, 0xa8], width: 0.8 };
const DOUBT: Look = Look { class: "doubt", fill: None, stroke: [0xe0, 0x10, 0x8c], width: 2.4 };

/// How far a drawn line may stray, in pixels.
const TOLERANCE: f64 = 0.1;

pub struct Sketch<'a> {
    pub name: &'a str,
    pub drawing: &'a [Curve],
    pub doubts: &'a [Curve],
}

impl Sketch<'_> {
    pub(super) fn bounds(&self) -> Rect {
        bounds_of(self.drawing.iter().flat_map(|curve| curve.flattened(1.0)))
    }

    pub(super) fn picture(&self, scale: f64) -> Picture {
        let bounds = self.bounds();
        let to_pixels = Affine::translate((-bounds.x0, -bounds.y1)).then_scale_non_uniform(scale, -scale);
        let mut picture = Picture { size: bounds.size() * scale, ..Picture::default() };
        for (curves, look) in [(self.drawing, DRAWING), (self.doubts, DOUBT)] {
            let mut path = BezPath::new();
            for points in curves.iter().map(|curve| curve.flattened(TOLERANCE / scale)) {
                points.first().into_iter().for_each(|&first| path.move_to(to_pixels * first));
                points.into_iter().for_each(|point| path.line_to(to_pixels * point));
            }
            picture.draw(path, look, None);
        }
        picture
    }
}
