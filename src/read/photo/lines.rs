//! Finds the long straight edges in a scene.

use super::colour::{BlurredPicture, median};
use crate::geometry::{Point, Vec2};

/// How many directions are tried, in half a turn.
const DIRECTIONS: usize = 360;

/// In pixels: how far from a line its points may lie.
const SLACK: f64 = 3.0;

const MOST_LINES: usize = 20;

/// A short stretch of an edge.
#[derive(Clone, Copy)]
pub struct Dash {
    pub middle: Point,
    pub length: f64,
}

pub struct StraightLine {
    pub through: Point,
    /// Of unit length, and pointing away from the hide.
    pub normal: Vec2,
    pub dashes: Vec<Dash>,
}

/// The lines along which at least `least` pixels of dashes lie, the longest first (a Hough transform).
pub fn find(picture: &BlurredPicture, mut dashes: Vec<Dash>, centre: Point, least: f64) -> Vec<StraightLine> {
    let reach = (picture.width as f64).hypot(picture.height as f64);
    let normals: Vec<Vec2> =
        (0..DIRECTIONS).map(|step| Vec2::from_angle(step as f64 * std::f64::consts::PI / DIRECTIONS as f64)).collect();
    let columns = (2.0 * reach / SLACK) as usize + 2;
    let vote = |votes: &mut [f64], dash: &Dash, sign: f64| {
        for (row, normal) in normals.iter().enumerate() {
            votes[row * columns + (((dash.middle - centre).dot(*normal) + reach) / SLACK) as usize] +=
                sign * dash.length;
        }
    };
    let mut votes = vec![0.0; DIRECTIONS * columns];
    dashes.iter().for_each(|dash| vote(&mut votes, dash, 1.0));
    let mut lines = Vec::new();
    while lines.len() < MOST_LINES {
        let best = (0..votes.len()).max_by(|&a, &b| votes[a].total_cmp(&votes[b]));
        let Some(best) = best.filter(|&best| votes[best] >= least) else { break };
        let (normal, offset) = (normals[best / columns], ((best % columns) as f64 + 0.5) * SLACK - reach);
        let mut line =
            StraightLine { through: centre + normal * offset, normal: normal * offset.signum(), dashes: Vec::new() };
        for _ in 0..3 {
            line.dashes
                .extend(dashes.extract_if(.., |dash| (dash.middle - line.through).dot(line.normal).abs() < SLACK));
            line.fit(&line.dashes.iter().map(|dash| dash.middle).collect::<Vec<_>>());
        }
        line.dashes.iter().for_each(|dash| vote(&mut votes, dash, -1.0));
        lines.push(line);
    }
    lines
}

impl StraightLine {
    /// How far beyond the line a point lies.
    pub fn height_of(&self, point: Point) -> f64 {
        (point - self.through).dot(self.normal)
    }

    /// Not finite if the two are parallel.
    pub fn crossing(&self, other: &Self) -> Point {
        let along = self.normal.turn_90();
        self.through - along * (other.height_of(self.through) / along.dot(other.normal))
    }

    /// The share of the way between two of its points along which an edge shows.
    pub fn share_seen(&self, from: Point, to: Point) -> f64 {
        let is_between = |dash: &&Dash| (dash.middle - from).dot(dash.middle - to) < 0.0;
        // Dashes are measured in steps along the rows and columns.
        let steps = (to - from).x.abs() + (to - from).y.abs();
        self.dashes.iter().filter(is_between).map(|dash| dash.length).sum::<f64>() / steps
    }

    /// The line of the edge between two of its points, to a fraction of a pixel, and how far the edge bows from it.
    pub fn sharpened(&self, picture: &BlurredPicture, from: Point, to: Point) -> (Self, f64) {
        const STOPS: u32 = 120;
        let on_edge = |stop: u32| {
            let inside = from.lerp(to, (f64::from(stop) + 3.0) / f64::from(STOPS + 5)) - self.normal * 4.0;
            inside + self.normal * picture.edge_beyond(inside, self.normal, 8)
        };
        let all: Vec<Point> = (0..STOPS).map(on_edge).collect();
        let mut line = Self { dashes: Vec::new(), ..*self };
        for tolerance in [2.5, 1.5, 1.0] {
            let near: Vec<Point> =
                all.iter().copied().filter(|&point| line.height_of(point).abs() < tolerance).collect();
            line.fit(&near);
        }
        let heights: Vec<f32> = all
            .chunks(all.len() / 5)
            .map(|fifth| median(fifth.iter().map(|&point| line.height_of(point) as f32)))
            .collect();
        let bow = heights[2] - (heights[0] + heights[4]) / 2.0;
        (line, bow.abs().into())
    }

    /// Moves the line to fit some points that lie near it, by least squares.
    fn fit(&mut self, points: &[Point]) {
        if points.len() < 3 {
            return;
        }
        self.through = (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / points.len() as f64).to_point();
        let along = self.normal.turn_90();
        let spread = |axis: Vec2| -> f64 {
            points.iter().map(|&point| (point - self.through).dot(along) * (point - self.through).dot(axis)).sum()
        };
        self.normal = (self.normal - along * (spread(self.normal) / spread(along).max(1.0))).normalize();
    }
}
