//! The photo as the pictures show it behind the stock: square on, and in the stock's own coordinates.

use image::RgbImage;
use image::imageops::interpolate_bilinear;

use super::perspective::Perspective;
use crate::geometry::{Point, Rect};
use crate::model::Backdrop;

/// The most pixels on a side, which is about what the pictures have room for.
const SIZE: f64 = 1400.0;

/// What lies within `bounds`, in millimetres. `pixel` is the size of one of the image's.
pub fn of(image: &RgbImage, to_pixels: &Perspective, bounds: Rect, pixel: f64, doubts: Vec<Rect>) -> Backdrop {
    let pitch = pixel.max(bounds.size().max_side() / SIZE);
    let [columns, rows] = [bounds.width(), bounds.height()].map(|side| (side / pitch).ceil().max(1.0));
    let straight = RgbImage::from_fn(columns as u32, rows as u32, |column, row| {
        let x = bounds.x0 + bounds.width() * (f64::from(column) + 0.5) / columns;
        let y = bounds.y1 - bounds.height() * (f64::from(row) + 0.5) / rows;
        let source = to_pixels.point(Point::new(x, y));
        interpolate_bilinear(image, source.x as f32 - 0.5, source.y as f32 - 0.5).unwrap_or([255; 3].into())
    });
    Backdrop { bounds, columns: straight.width(), rows: straight.height(), rgb: straight.into_raw(), doubts }
}
