//! The outline that is to be fitted, and the room that it is fitted into.

use super::edges::Edges;
use crate::geometry::{Affine, Point, Polygon, Region, Ring, Vec2, rotation};
use crate::model::{Placement, Pose};

/// A guest is tested at its corners, and at no fewer points than this along its outline.
const LEAST_POINTS: f64 = 24.0;

/// So many of a guest's edges are laid along the room's, if they have this share of its perimeter.
const MOST_SIDES: usize = 12;
const LEAST_SIDE: f64 = 0.025;

/// Where a guest lies: turned about its centroid by `angle` degrees, with that centroid `at` a point.
#[derive(Debug, Clone, Copy)]
pub struct Seat {
    pub angle: f64,
    pub at: Vec2,
}

impl Seat {
    pub fn transform(self) -> Affine {
        rotation(self.angle).then_translate(self.at)
    }
}

/// One hand of a piece's outline, with its centroid at the origin.
pub struct Guest {
    piece: usize,
    mirrored: bool,
    centroid: Vec2,
    pub outline: Ring,
    pub(super) edges: Edges,
    pub(super) points: Vec<Point>,
    /// Its longest edges.
    pub(super) sides: Vec<(Point, Point)>,
    /// The outline drawn in by a hair. A fit is proven on this.
    pub(super) core: Region,
    pub(super) radius: f64,
}

impl Guest {
    pub(super) fn new(piece: usize, shape: &Polygon, mirrored: bool, hair: f64) -> Self {
        let handed = shape.without_holes().transformed(Pose { mirrored, angle: 0.0 }.transform());
        let centroid = centroid(handed.outline()).to_vec2();
        let solid = handed.transformed(Affine::translate(-centroid));
        let (outline, perimeter) = (solid.outline().clone(), solid.outline().perimeter());
        let along = |(a, b): (Point, Point)| {
            let steps = (LEAST_POINTS * a.distance(b) / perimeter).ceil();
            (0..steps as u32).map(move |step| a.lerp(b, f64::from(step) / steps))
        };
        let mut sides = longest_first(outline.simplified(hair).edges());
        sides.truncate(sides.partition_point(|(a, b)| a.distance(*b) >= LEAST_SIDE * perimeter).min(MOST_SIDES));
        Self {
            piece,
            mirrored,
            centroid,
            edges: Edges::new(solid.rings()),
            points: outline.edges().flat_map(along).collect(),
            sides,
            core: Region::from(solid).offset(-hair),
            radius: outline.points().iter().map(|point| point.to_vec2().hypot()).fold(0.0, f64::max),
            outline,
        }
    }

    pub fn placement(&self, seat: Seat) -> Placement {
        let pose = Pose { mirrored: self.mirrored, angle: seat.angle.rem_euclid(360.0) % 360.0 };
        let offset = seat.at - (rotation(pose.angle) * self.centroid.to_point()).to_vec2();
        Placement { piece: self.piece, pose, offset, locked: false }
    }
}

/// Where a guest's true outline may lie: all spacing and margins are taken off already.
pub struct GuestRoom {
    pub(super) free: Region,
    /// A little inside `free`, and so without the slivers that touching pieces leave.
    pub(super) inner: Region,
    pub(super) edges: Edges,
}

impl GuestRoom {
    pub(super) fn new(free: Region, hair: f64) -> Self {
        let simple = |ring: &Ring| ring.simplified(hair / 8.0);
        let simple = |one: &Polygon| Polygon::new(simple(one.outline()), one.holes().iter().map(simple));
        let inner = Region::union_of(&free.offset(-hair / 4.0).polygons().iter().map(simple).collect::<Vec<_>>());
        Self { edges: Edges::new(inner.rings()), inner, free }
    }

    pub fn inner(&self) -> &Region {
        &self.inner
    }
}

pub(super) fn longest_first(edges: impl Iterator<Item = (Point, Point)>) -> Vec<(Point, Point)> {
    let mut edges: Vec<_> = edges.collect();
    edges.sort_by(|p, q| q.0.distance_squared(q.1).total_cmp(&p.0.distance_squared(p.1)));
    edges
}

pub(super) fn centroid(ring: &Ring) -> Point {
    let origin = ring.points()[0];
    let moment = |(a, b): (Point, Point)| ((a - origin) + (b - origin)) * (a - origin).cross(b - origin);
    origin + ring.edges().map(moment).fold(Vec2::ZERO, |sum, moment| sum + moment) / (6.0 * ring.signed_area())
}
