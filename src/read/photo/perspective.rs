//! The map between a plane and a photo of it (a homography).

use crate::geometry::{Affine, Point, Ring};

/// The rows of a matrix that acts on (x, y, 1).
#[derive(Debug, Clone, Copy)]
pub struct Perspective([[f64; 3]; 3]);

impl Perspective {
    /// Takes (0, 0), (length, 0), (length, width) and (0, width) to the corners of a convex figure.
    pub fn of_rectangle(length: f64, width: f64, [a, b, c, d]: [Point; 4]) -> Self {
        let (skew, along, across) = ((a - b) + (c - d), b - c, d - c);
        let (g, h) = (skew.cross(across) / along.cross(across), along.cross(skew) / along.cross(across));
        let (x, y) = (((b - a) + b.to_vec2() * g) / length, ((d - a) + d.to_vec2() * h) / width);
        Self([[x.x, y.x, a.x], [x.y, y.y, a.y], [g / length, h / width, 1.0]])
    }

    /// By the adjugate, since a common factor changes nothing.
    pub fn inverse(&self) -> Self {
        let at = |row: usize, column: usize| self.0[row % 3][column % 3];
        let cofactor = |i: usize, j: usize| at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
        Self([0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row))))
    }

    pub fn point(&self, point: Point) -> Point {
        let row = |row: usize| self.0[row][0] * point.x + self.0[row][1] * point.y + self.0[row][2];
        Point::new(row(0) / row(2), row(1) / row(2))
    }

    pub fn ring(&self, ring: &Ring) -> Ring {
        Ring::new(ring.points().iter().map(|&point| self.point(point)))
    }

    /// How much it enlarges what lies at a point, in the direction in which it enlarges most.
    pub fn scale_at(&self, point: Point) -> f64 {
        let step = |by: (f64, f64)| self.point(point + by).distance(self.point(point));
        step((1.0, 0.0)).max(step((0.0, 1.0)))
    }
}

impl From<Affine> for Perspective {
    fn from(affine: Affine) -> Self {
        let [a, b, c, d, e, f] = affine.as_coeffs();
        Self([[a, c, e], [b, d, f], [0.0, 0.0, 1.0]])
    }
}
