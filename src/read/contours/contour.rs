//! A closed curve with the area that it encloses.

use super::rim::Rim;
use super::strand::Strand;
use crate::Result;
use crate::geometry::{BoxIndex, Point, Polygon, Region, Ring};
use crate::model::check_coordinates;

/// How far, in millimetres, a piece's shape may stand off from its curves.
pub const FLATNESS: f64 = 0.02;

/// Half the width, in millimetres, of the neck that holds areas together where they only touch.
const NECK: f64 = 0.002;

/// Loops smaller than this many square millimetres are kerf corners and knife swings, not faults.
const SMALL_LOOP: f64 = 0.25;

pub struct Contour {
    pub strand: Strand,
    /// Round all that the curve encloses.
    pub rim: Rim,
    /// The holes that the curve makes by doubling back.
    pub hollows: Vec<Ring>,
    /// The curve neither crosses nor retraces itself.
    pub is_simple: bool,
    pub self_crossing: Option<Point>,
    /// Its gaps are regular, as holding tabs are.
    pub has_tabs: bool,
}

impl Contour {
    /// `None` if the curve encloses nothing.
    pub fn new(strand: &Strand) -> Result<Option<Self>> {
        let ring = strand.curve.ring_round_material(FLATNESS, true);
        check_coordinates(&ring)?;
        let region = Region::filled_by([&ring], false);
        if region.area() <= 1e-6 * ring.perimeter().powi(2).min(1e3 * ring.perimeter()) {
            return Ok(None);
        }
        let is_simple = region.is_bounded_by(&ring);
        let (shape, self_crossing) = if is_simple {
            (Polygon::new(ring, []), None)
        } else {
            (in_one_piece(&region), notable_crossing(&ring, &region))
        };
        let (rim, hollows) = (Rim::new(shape.outline().clone()), shape.holes().to_vec());
        Ok(Some(Self { strand: strand.clone(), rim, hollows, is_simple, self_crossing, has_tabs: false }))
    }
}

/// One polygon that covers all of a region that is not empty.
pub fn in_one_piece(region: &Region) -> Polygon {
    let only = |region: &Region| match region.polygons() {
        [only] => Some(Polygon::new(
            only.outline().clone(),
            only.holes().iter().filter(|hole| hole.area() > SMALL_LOOP).cloned(),
        )),
        _ => None,
    };
    // A box has fewer vertices than the loop in it, and overlaps what the loop only touches.
    let boxed = |polygon: &Polygon| match polygon.bounds() {
        bounds if bounds.area() < SMALL_LOOP => Polygon::rectangle(bounds.inflate(NECK, NECK)),
        _ => polygon.clone(),
    };
    only(region)
        .or_else(|| only(&Region::union_of(&Vec::from_iter(region.polygons().iter().map(boxed)))))
        .or_else(|| only(&region.offset(NECK)))
        .unwrap_or_else(|| Polygon::new(Ring::new(region.rings().flat_map(Ring::points).copied()).convex_hull(), []))
}

/// A place where `ring` crosses itself, unless the loops that it makes are all tiny.
fn notable_crossing(ring: &Ring, region: &Region) -> Option<Point> {
    let miscounted = (region.area() - ring.area()).abs();
    let drawn = BoxIndex::of_points(ring.points().iter().copied());
    let corners = || region.rings().flat_map(Ring::points).copied();
    let crossings: Vec<Point> = corners().filter(|&corner| drawn.near(corner, 1e-7).next().is_none()).collect();
    let visited_twice: Vec<Point> = corners().filter(|&corner| drawn.near(corner, 1e-7).count() > 1).collect();
    let loops = (crossings.len() + visited_twice.len()).max(1);
    if miscounted / (loops as f64) < SMALL_LOOP.min(0.01 * region.area()) {
        return None;
    }
    crossings.into_iter().chain(visited_twice).chain(corners()).next()
}
