//! A picture as plain shapes and lettering, in pixels with y pointing down.

use std::sync::Arc;

use kurbo::{BezPath, Size};

use super::looks::{Colour, Look};
use crate::geometry::{Affine, Point, Rect};
use crate::model::Backdrop;

#[derive(Default)]
pub struct Picture {
    pub(super) size: Size,
    /// Behind all else, each with the rectangle that it fills.
    pub(super) photos: Vec<(Arc<Backdrop>, Rect)>,
    /// From the back to the front. All lettering lies in front of them.
    pub(super) shapes: Vec<PlacedPath>,
    pub(super) lettering: Vec<Lettering>,
}

pub(super) struct PlacedPath {
    /// Copies of a piece share their path.
    pub path: Arc<BezPath>,
    /// It turns and moves, but never scales.
    pub at: Affine,
    pub look: Look,
    /// What a pointer resting on the shape reveals.
    pub title: Option<String>,
}

pub(super) struct Lettering {
    pub content: String,
    /// The left end of the baseline.
    pub at: Point,
    /// Of a capital.
    pub height: f64,
    /// In degrees clockwise.
    pub angle: f64,
    pub colour: Colour,
    pub class: &'static str,
}

impl Picture {
    pub fn width(&self) -> f64 {
        self.size.width
    }

    pub(super) fn draw(&mut self, path: BezPath, look: Look, title: Option<String>) {
        if !path.is_empty() {
            self.shapes.push(PlacedPath { path: path.into(), at: Affine::IDENTITY, look, title });
        }
    }

    /// Adds another picture, with its top left corner at `corner`.
    pub(super) fn paste(&mut self, other: Self, corner: Point) {
        let shift = corner.to_vec2();
        self.photos.extend(other.photos.into_iter().map(|(photo, place)| (photo, place + shift)));
        self.shapes
            .extend(other.shapes.into_iter().map(|shape| PlacedPath { at: shape.at.then_translate(shift), ..shape }));
        self.lettering.extend(other.lettering.into_iter().map(|text| Lettering { at: text.at + shift, ..text }));
    }
}
