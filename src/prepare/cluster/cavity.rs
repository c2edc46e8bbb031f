//! The holes and pockets of a piece.

use std::f64::consts::TAU;

use crate::geometry::{Polygon, Region, Ring};
use crate::prepare::snug::{Edges, Fitter};

/// A pocket grips if this share of its perimeter faces each of two opposite ways, give or take one
/// of so many directions.
const LEAST_WALL: f64 = 0.06;
const DIRECTIONS: usize = 36;

pub struct Cavity {
    /// A hole, or a pocket as far as the convex hull of its piece.
    pub shape: Polygon,
    pub is_hole: bool,
}

impl Cavity {
    pub fn holes(host: &Polygon, least_area: f64) -> Vec<Self> {
        let large = host.holes().iter().filter(|hole| hole.area() >= least_area);
        large.map(|hole| Self { shape: Polygon::new(hole.clone(), []), is_hole: true }).collect()
    }

    /// Only those in which a guest could be held tight.
    pub fn pockets(host: &Polygon, least_area: f64, fitter: &Fitter) -> Vec<Self> {
        let (hull, solid) = (Polygon::new(host.outline().convex_hull(), []), host.without_holes());
        if hull.area() - solid.area() < least_area {
            return Vec::new();
        }
        fitter.spend_on([&hull, &solid]);
        let lid = Region::from(hull).offset(-fitter.hair / 4.0);
        let (pockets, lid) = (lid.difference(&solid.into()), Edges::new(lid.rings()));
        let large = pockets.polygons().iter().filter(|pocket| pocket.area() >= least_area);
        let gripping = large.filter(|pocket| grips(pocket.outline(), &lid, fitter.hair));
        gripping.map(|pocket| Self { shape: pocket.clone(), is_hole: false }).collect()
    }

    /// Where a guest's outline may lie. It may stick out of a pocket, by up to `reach`.
    pub fn free(&self, host: &Polygon, spacing: f64, reach: f64) -> Region {
        if self.is_hole {
            return Region::from(self.shape.clone()).offset(-spacing);
        }
        let around = Region::from(Polygon::rectangle(self.shape.bounds().inflate(reach, reach)));
        around.difference(&Region::from(host.without_holes()).offset(spacing))
    }
}

/// Whether two walls of a pocket face each other. Out of any other, a guest can always back a little.
fn grips(pocket: &Ring, lid: &Edges, hair: f64) -> bool {
    let mut lengths = [0.0; DIRECTIONS];
    for (a, b) in pocket.edges().filter(|&(a, b)| lid.depth(a.midpoint(b)).0 > hair) {
        let direction = ((b - a).atan2().rem_euclid(TAU) / TAU * DIRECTIONS as f64).round() as usize;
        lengths[direction % DIRECTIONS] += a.distance(b);
    }
    let least = LEAST_WALL * pocket.perimeter();
    let has_wall =
        |from: usize| (from..from + 3).map(|direction| lengths[direction % DIRECTIONS]).sum::<f64>() >= least;
    (0..DIRECTIONS / 2).any(|direction| has_wall(direction) && has_wall(direction + DIRECTIONS / 2))
}
