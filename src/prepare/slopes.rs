//! The directions of long straight edges, in degrees, so that a piece can be laid along its stock.

use crate::geometry::{Ring, Vec2};
use crate::model::Material;

/// An edge is long from this share of its outline's diagonal.
const LONG: f64 = 0.25;

/// A traced edge is straight if it strays by no more than this share of that diagonal.
const STRAIGHT: f64 = 0.0015;

/// A traced edge within so many degrees of a drawn one is that same edge.
const SAME_TRACE: f64 = 1.0;

/// Degrees that are lost in the rounding of coordinates.
const ROUNDING: f64 = 1e-5;

/// Each direction of the stock multiplies the angles that are tried.
const MOST_ASKEW: usize = 12;

/// Of an outline's long edges, longest first. None is parallel or square to another.
pub fn slopes(outline: &Ring) -> Vec<f64> {
    let diagonal = outline.bounds().size().to_vec2().hypot();
    let mut slopes = Vec::new();
    for (ring, apart) in [(outline, ROUNDING), (&outline.simplified(STRAIGHT * diagonal), SAME_TRACE)] {
        let mut edges: Vec<Vec2> =
            ring.edges().map(|(a, b)| b - a).filter(|edge| edge.hypot() >= LONG * diagonal).collect();
        edges.sort_by(|a, b| b.hypot2().total_cmp(&a.hypot2()));
        edges.into_iter().for_each(|edge| add(&mut slopes, edge.atan2().to_degrees(), apart));
    }
    slopes
}

pub fn is_askew(slope: f64) -> bool {
    off_square(slope) > ROUNDING
}

/// Those of all the stock that lie along neither axis. Each stock's longest edge comes before any second longest.
pub(super) fn askew_in(material: &Material) -> Vec<f64> {
    let ranked = material.stock().iter().flat_map(|stock| slopes(&stock.outline).into_iter().enumerate());
    let mut ranked: Vec<(usize, f64)> = ranked.filter(|&(_, slope)| is_askew(slope)).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    let mut askew = Vec::new();
    for (_, slope) in ranked {
        if askew.len() < MOST_ASKEW {
            add(&mut askew, slope, ROUNDING);
        }
    }
    askew
}

fn add(slopes: &mut Vec<f64>, slope: f64, apart: f64) {
    if slopes.iter().all(|known| off_square(known - slope) > apart) {
        slopes.push(slope);
    }
}

/// How far a turn is from a multiple of 90 degrees.
fn off_square(degrees: f64) -> f64 {
    ((degrees + 45.0).rem_euclid(90.0) - 45.0).abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Curve, Point, rotation};

    #[test]
    fn a_traced_edge_has_a_slope_and_a_curve_has_none() {
        let jitter = |step: i32| 0.2 * f64::from(step % 3);
        let side = |y: f64| (0..=200).map(move |step| (4.0 * f64::from(step), y + jitter(step)));
        let strip = Ring::new(side(0.0).chain(side(60.0).rev())).transformed(rotation(17.0));
        assert!(matches!(slopes(&strip)[..], [slope] if off_square(slope - 17.0) < 0.1), "{:?}", slopes(&strip));
        assert!(slopes(&Curve::circle(Point::ZERO, 300.0).ring_round_material(0.01, true)).is_empty());
    }
}
