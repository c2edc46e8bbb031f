//! Rational B-splines, which also stand for Bézier curves.

use serde::{Deserialize, Serialize};

use super::{Affine, Point, Vec2};

/// Evaluation costs the square of the degree; drawings rarely pass 5.
const MOST_DEGREE: usize = crate::limits::SPLINE_DEGREE.most as usize;

/// A NURBS curve, with a weight for each control point and `controls + degree + 1` rising knots.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub controls: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Spline {
    /// The Bézier curve with these control points: three for a quadratic, four for a cubic.
    pub fn bezier(controls: &[Point]) -> Self {
        let order = controls.len();
        let knots = [vec![0.0; order], vec![1.0; order]].concat();
        Self { degree: order - 1, knots, controls: controls.to_vec(), weights: vec![1.0; order] }
    }

    /// Whether the parts agree. The other methods may panic unless they do.
    pub fn is_well_formed(&self) -> bool {
        let count = self.controls.len();
        (1..=MOST_DEGREE).contains(&self.degree)
            && count > self.degree
            && self.weights.len() == count
            && self.knots.len() == count + self.degree + 1
            && self.weights.iter().all(|weight| (1e-12..1e12).contains(weight))
            && self.knots.iter().all(|knot| knot.abs() < 1e100)
            && self.knots.is_sorted()
            && self.knots[self.degree] < self.knots[count]
    }

    /// The distinct knots from the start of the curve to its end. It is smooth between them.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..=self.controls.len()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The knot values at which the curve starts and ends.
    pub fn domain(&self) -> (f64, f64) {
        (self.knots[self.degree], self.knots[self.controls.len()])
    }

    /// The point at knot value `t`, by de Boor's algorithm.
    pub fn point_at(&self, t: f64) -> Point {
        let (degree, knots) = (self.degree, &self.knots);
        let (start, end) = self.domain();
        let t = t.clamp(start, end);
        let span = knots.partition_point(|&knot| knot <= t && knot < end) - 1;
        let mut weighted = [(Vec2::ZERO, 0.0); MOST_DEGREE + 1];
        for (slot, index) in weighted.iter_mut().zip(span - degree..=span) {
            *slot = (self.controls[index].to_vec2() * self.weights[index], self.weights[index]);
        }
        for round in 1..=degree {
            for k in (round..=degree).rev() {
                let (low, high) = (knots[span - degree + k], knots[span + 1 + k - round]);
                let share = (t - low) / (high - low);
                let (a, b) = (weighted[k - 1], weighted[k]);
                weighted[k] = (a.0 * (1.0 - share) + b.0 * share, a.1 * (1.0 - share) + b.1 * share);
            }
        }
        (weighted[degree].0 / weighted[degree].1).to_point()
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self { controls: self.controls.iter().map(|&point| transform * point).collect(), ..self.clone() }
    }

    pub fn reversed(&self) -> Self {
        let (start, end) = self.domain();
        Self {
            degree: self.degree,
            knots: self.knots.iter().rev().map(|knot| start + end - knot).collect(),
            controls: self.controls.iter().rev().copied().collect(),
            weights: self.weights.iter().rev().copied().collect(),
        }
    }
}
