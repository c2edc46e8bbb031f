//! The two ends of a stretch of roll.

use crate::geometry::Polygon;

/// A stretch lies between two lines across the roll, and the pieces that cross those lines are held.
/// As it shortens, the far line comes nearer and brings its pieces along.
#[derive(Debug, Clone, Default)]
pub struct Ends {
    /// The grown pieces that cross the near line and the far one, each with x counted from its line.
    pub near: Vec<Polygon>,
    pub far: Vec<Polygon>,
    /// From line to line.
    pub length: f64,
}

impl Ends {
    /// Any shorter, and the pieces of one end might meet those of the other.
    pub fn least_length(&self) -> f64 {
        let near = self.near.iter().map(|shape| shape.bounds().x1).fold(0.0, f64::max);
        near - self.far.iter().map(|shape| shape.bounds().x0).fold(0.0, f64::min)
    }
}
