//! A piece as it slides and turns.

use super::outline::Outline;
use crate::geometry::{Affine, Point, Polygon, Rect, Region, Vec2, bounds_of};
use crate::model::Placement;
use crate::prepare::{Alignment, Track};

#[derive(Clone)]
pub struct Body {
    /// Drawn in by a hair.
    pub outline: Outline,
    /// The true outer corners, and their bounds.
    pub corners: Vec<Point>,
    pub bounds: Rect,
    /// What it turns about, and how far from that it reaches.
    pub centre: Point,
    pub radius: f64,
    pub turns_freely: bool,
    /// Along each axis, the least and the most that a fold or a repeat lets it have come.
    pub leeway: [Option<(f64, f64)>; 2],
    /// How far it has come, and its turn so far in radians.
    pub shift: Vec2,
    turn: f64,
}

impl Body {
    pub fn new(shape: &Polygon, turns_freely: bool, hair: f64) -> Self {
        let (corners, bounds) = (shape.outline().points().to_vec(), shape.bounds());
        let centre = bounds.center();
        let radius = corners.iter().map(|&corner| (corner - centre).hypot2()).fold(0.0, f64::max).sqrt();
        let outline = Outline::new(&Region::from(shape.clone()), hair);
        Self { outline, corners, bounds, centre, radius, turns_freely, leeway: [None; 2], shift: Vec2::ZERO, turn: 0.0 }
    }

    /// Keeps the body of a placement at this offset to its tracks.
    pub fn aligned(self, alignment: Alignment, offset: Vec2) -> Self {
        let leeway = |track: Option<Track>, now: f64| {
            track.map(|track| (track.nearest(now) - track.play - now, track.nearest(now) + track.play - now))
        };
        let turns_freely = self.turns_freely && alignment == [None; 2];
        Self { turns_freely, leeway: [leeway(alignment[0], offset.x), leeway(alignment[1], offset.y)], ..self }
    }

    pub fn step(&mut self, shift: Vec2, turn: f64) {
        let transform = Affine::rotate_about(turn, self.centre).then_translate(shift);
        self.outline = self.outline.transformed(transform);
        self.corners.iter_mut().for_each(|corner| *corner = transform * *corner);
        self.bounds = bounds_of(self.corners.iter().copied());
        (self.centre, self.shift, self.turn) = (self.centre + shift, self.shift + shift, self.turn + turn);
    }

    /// Moves the placement that this body was made from as the body has moved. `origin` is the
    /// origin of the body's coordinates on the sheet.
    pub fn apply_to(&self, placement: &mut Placement, origin: Vec2) {
        if self.turn != 0.0 {
            let turn = Affine::rotate_about(self.turn, self.centre - self.shift + origin);
            placement.offset = (turn * placement.offset.to_point()).to_vec2();
            placement.pose.angle = (placement.pose.angle + self.turn.to_degrees()).rem_euclid(360.0) % 360.0;
        }
        placement.offset += self.shift;
    }
}
