//! The plane that a drawing lies in. A face exported from a solid model keeps its place in space.

use super::groups::Record;
use crate::Result;
use crate::geometry::{Affine, Point};

type Vector = [f64; 3];

const UP: Vector = [0.0, 0.0, 1.0];

/// Planes that differ by a smaller angle, in radians, are parallel.
const PARALLEL: f64 = 1e-3;

/// Coordinates in space, as DXF derives them from a normal.
#[derive(Clone, Copy, PartialEq)]
pub struct Plane {
    across: Vector,
    up: Vector,
    normal: Vector,
}

impl Default for Plane {
    fn default() -> Self {
        Self::facing(UP)
    }
}

impl Plane {
    fn facing(normal: Vector) -> Self {
        let normal = unit(normal).unwrap_or(UP);
        let is_level = normal[0].abs().max(normal[1].abs()) < 1.0 / 64.0;
        let across = unit(cross(if is_level { [0.0, 1.0, 0.0] } else { UP }, normal)).unwrap_or(UP);
        Self { across, up: cross(normal, across), normal }
    }

    /// The plane in which most entities are given.
    pub fn of(record: &Record) -> Result<Self> {
        Ok(Self::facing([record.number_or(210, 0.0)?, record.number_or(220, 0.0)?, record.number_or(230, 1.0)?]))
    }

    /// From this plane's coordinates to those of `view`, if the two are parallel.
    pub fn seen_from(self, view: Self) -> Option<Affine> {
        let (x, y) = (view.project(self.across), view.project(self.up));
        // What is all but level is taken as level, so that circles stay circles.
        let terms = [x.x, x.y, y.x, y.y].map(|term| if view == Self::default() { term.round() } else { term });
        self.is_parallel_to(view).then_some(Affine::new([terms[0], terms[1], terms[2], terms[3], 0.0, 0.0]))
    }

    /// Turns the points of an entity that is given in space into points of this plane.
    pub fn flatten(self, record: &mut Record) -> Result<()> {
        if self == Self::default() {
            return Ok(());
        }
        (10..=13).try_for_each(|code| record.project(code, |place| self.project(place)))
    }

    pub fn name(self) -> &'static str {
        match self.normal.map(|term| term.abs() > 1.0 - PARALLEL) {
            [true, _, _] => "the YZ plane",
            [_, true, _] => "the XZ plane",
            _ => "a tilted plane",
        }
    }

    fn is_parallel_to(self, other: Self) -> bool {
        length(cross(self.normal, other.normal)) <= PARALLEL
    }

    fn project(self, place: Vector) -> Point {
        Point::new(dot(place, self.across), dot(place, self.up))
    }
}

/// What the curves of a drawing show of its plane.
#[derive(Default)]
pub struct Bearings {
    /// That of the first flat entity.
    plane: Option<Plane>,
    planes_differ: bool,
    /// The points of lines and splines, which state no plane.
    places: Vec<Vector>,
}

impl Bearings {
    pub fn add_flat(&mut self, record: &Record) -> Result<()> {
        let plane = Plane::of(record)?;
        self.planes_differ |= !self.plane.get_or_insert(plane).is_parallel_to(plane);
        Ok(())
    }

    pub fn add_spatial(&mut self, record: &Record) -> Result<()> {
        self.places.extend(record.places(10)?.into_iter().chain(record.places(11)?));
        Ok(())
    }

    /// The plane of all the curves, if they have one and it is not level.
    pub fn tilted_plane(&self) -> Option<Plane> {
        let offsets = || self.places.iter().map(|place| [0, 1, 2].map(|k| place[k] - self.places[0][k]));
        let longest = |a: &Vector, b: &Vector| length(*a).total_cmp(&length(*b));
        let reach = offsets().max_by(longest).unwrap_or_default();
        let spanned = || {
            let normal = offsets().map(|offset| cross(reach, offset)).max_by(longest)?;
            // As CAD programs look at it: from above, from the front or from the right.
            let side = dot(normal, [1e-6, -1e-3, 1.0]).signum();
            (length(normal) > 1e-6 * dot(reach, reach)).then(|| Plane::facing(normal.map(|term| term * side)))
        };
        let plane = self.plane.or_else(spanned)?;
        let holds_all = offsets().all(|offset| dot(offset, plane.normal).abs() <= 1e-4 * length(reach));
        (holds_all && !self.planes_differ && !plane.is_parallel_to(Plane::default())).then_some(plane)
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

fn unit(vector: Vector) -> Option<Vector> {
    Some(length(vector)).filter(|length| length.is_normal()).map(|length| vector.map(|term| term / length))
}
