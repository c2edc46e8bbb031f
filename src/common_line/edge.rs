//! The straight cuts of an outline, and the moves that bring two of them one kerf apart.

use super::ROUNDING;
use crate::geometry::{Affine, Point, Rect, Segment, Vec2, nearest_on_segment};
use crate::model::{Piece, Role};

/// Less than this, in millimetres, is not worth sharing.
pub const LEAST_SHARED: f64 = 1.0;

/// Only so many of a piece's edges, the longest, are tried.
const MOST_EDGES: usize = 16;

/// The sine of the widest angle between edges that count as parallel.
const PARALLEL: f64 = 2e-10;

/// The piece lies on its left.
#[derive(Clone, Copy)]
pub struct Edge {
    pub start: Point,
    /// Of unit length.
    pub direction: Vec2,
    pub length: f64,
}

impl Edge {
    fn new(start: Point, end: Point) -> Self {
        Self { start, direction: (end - start).normalize(), length: start.distance(end) }
    }

    /// Those that may be shared, longest first. A piece with holding tabs has none, since a
    /// neighbour's cut would sever them.
    pub fn all_of(piece: &Piece) -> Vec<Self> {
        let artwork = piece.full_artwork();
        let outlines = || artwork.strokes.iter().filter(|stroke| stroke.role == Role::Outline);
        if outlines().any(|stroke| !stroke.curve.closed) {
            return Vec::new();
        }
        let line = |segment: &Segment| match *segment {
            Segment::Line(a, b) if a.distance(b) >= LEAST_SHARED => Some(Self::new(a, b)),
            _ => None,
        };
        let mut lines: Vec<Self> = outlines().flat_map(|stroke| &stroke.curve.segments).filter_map(line).collect();
        lines.sort_by(|a, b| b.length.total_cmp(&a.length));
        let on_shape = |line: Self| {
            let middle = line.start.midpoint(line.end());
            let (a, b) = piece.shape.outline().edges().find(|&(a, b)| {
                middle.distance(nearest_on_segment(middle, a, b)) <= ROUNDING
                    && (b - a).normalize().cross(line.direction).abs() < 1e-6
            })?;
            Some(if (b - a).dot(line.direction) > 0.0 { line } else { Self::new(line.end(), line.start) })
        };
        lines.into_iter().take(2 * MOST_EDGES).filter_map(on_shape).take(MOST_EDGES).collect()
    }

    fn end(&self) -> Point {
        self.start + self.direction * self.length
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let (start, end) = (transform * self.start, transform * self.end());
        if transform.determinant() < 0.0 { Self::new(end, start) } else { Self::new(start, end) }
    }

    /// The moves of this edge that lay it `kerf` from `other`, itself moved by `shift`, if they face each other.
    pub fn rail_along(&self, other: &Self, shift: Vec2, kerf: f64) -> Option<Rail> {
        let direction = self.direction;
        if direction.dot(other.direction) > 0.0 || direction.cross(other.direction).abs() > PARALLEL {
            return None;
        }
        let apart = other.start + shift - self.start;
        let far = direction.dot(apart);
        Some(Rail {
            direction,
            level: direction.cross(apart) + kerf,
            first: far - other.length - self.length,
            last: far,
            most_shared: self.length.min(other.length),
        })
    }
}

/// A straight run of moves: those that go `level` to the left of `direction`, and from `first` to `last` along it.
#[derive(Clone, Copy)]
pub struct Rail {
    pub direction: Vec2,
    pub level: f64,
    pub first: f64,
    pub last: f64,
    /// Zero if it only marks where something is in the way.
    pub most_shared: f64,
}

impl Rail {
    /// The four sides of a rectangle of moves.
    pub fn round(moves: Rect) -> [Self; 4] {
        let rail = |direction, level, first, last| Self { direction, level, first, last, most_shared: 0.0 };
        let along = |y: f64| rail(Vec2::new(1.0, 0.0), y, moves.x0, moves.x1);
        let across = |x: f64| rail(Vec2::new(0.0, 1.0), -x, moves.y0, moves.y1);
        [along(moves.y0), along(moves.y1), across(moves.x0), across(moves.x1)]
    }

    pub fn at(&self, along: f64) -> Vec2 {
        self.direction * along + self.direction.turn_90() * self.level
    }

    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.at(self.first).to_point(), self.at(self.last).to_point())
    }

    /// The length that the two edges share after this move.
    pub fn shared_at(&self, shift: Vec2) -> f64 {
        if (self.direction.cross(shift) - self.level).abs() > ROUNDING {
            return 0.0;
        }
        let along = self.direction.dot(shift);
        let shared = (along - self.first).min(self.last - along).min(self.most_shared);
        if shared < LEAST_SHARED { 0.0 } else { shared }
    }

    /// How far along it the edges' corners line up, at one end and at the other.
    pub fn flush(&self) -> [f64; 2] {
        [self.first + self.most_shared, self.last - self.most_shared]
    }

    pub fn crossing(&self, other: &Self) -> Option<Vec2> {
        let sine = self.direction.cross(other.direction);
        if sine.abs() < 1e-3 {
            return None;
        }
        let shift = (other.direction * self.level - self.direction * other.level) / sine;
        let holds = |rail: &Self| (rail.first - ROUNDING..=rail.last + ROUNDING).contains(&rail.direction.dot(shift));
        (holds(self) && holds(other)).then_some(shift)
    }
}
