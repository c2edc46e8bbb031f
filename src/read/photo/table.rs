//! Finds the rectangle that the hide lies on.
//!
//! It is the smallest figure of four straight edges round the hide whose edges end at its corners. The edge of a
//! shadow, a joint in the floor and the grid of a mat all run on.

use super::hide::SeenHide;
use super::lines::{self, Dash, StraightLine};
use super::perspective::Perspective;
use crate::geometry::{Point, Ring, Vec2, bounds_of};

#[derive(Debug, Clone, Copy)]
pub struct Tabletop {
    /// In pixels, anticlockwise as they are seen, from the left end of the lowest side.
    corners: [Point; 4],
    /// In pixels: the most that a side bends.
    pub bow: f64,
}

impl Tabletop {
    /// `None` unless the corners, in whatever order, make a convex figure.
    pub fn with_corners(corners: [Point; 4]) -> Option<Self> {
        // With y pointing down, what is clockwise by its figures is seen anticlockwise.
        let hull = Ring::new(corners).convex_hull().wound(false);
        let mut corners: [Point; 4] = hull.points().try_into().ok()?;
        let rightwards = |side: usize| (corners[(side + 1) % 4] - corners[side]).normalize().x;
        let lowest = (0..4).max_by(|&a, &b| rightwards(a).total_cmp(&rightwards(b)))?;
        corners.rotate_left(lowest);
        Some(Self { corners, bow: 0.0 })
    }

    /// Prefers one whose sides are as `size` has them, if that is known.
    pub fn round(hide: &SeenHide, size: Option<(f64, f64)>) -> Option<Self> {
        let scene = hide.scene;
        let is_edge = |[first, second]: [usize; 2]| {
            scene.of_cell[first] != scene.of_cell[second] && !hide.cells[first] && !hide.cells[second]
        };
        let edges = scene.cells.links.iter().filter(|link| link.strength > 1.0 && is_edge(link.cells));
        let dashes = edges.map(|link| Dash { middle: link.middle, length: link.length }).collect();
        let rim: Vec<Point> = hide.rim.iter().map(|contact| contact.link.middle).collect();
        let centre = bounds_of(rim.iter().copied()).center();
        let mut lines = lines::find(&scene.picture, dashes, centre, 0.25 * hide.area.sqrt());
        lines.retain(|line| 6 * rim.iter().filter(|&&point| line.height_of(point) > 0.0).count() < rim.len());
        lines.sort_by(|a, b| a.normal.atan2().total_cmp(&b.normal.atan2()));

        let fours = (0_u32..1 << lines.len()).filter(|chosen| chosen.count_ones() == 4).filter_map(|chosen| {
            let sides: Vec<&StraightLine> =
                (0..lines.len()).filter(|line| chosen >> line & 1 == 1).map(|line| &lines[line]).collect();
            let sides: [&StraightLine; 4] = sides.try_into().ok()?;
            Some((sides, Self::with_corners(closed_by(sides)?)?))
        });
        let rank = |table: &Self| (size.is_some_and(|size| !table.may_measure(size)), table.outline().area() as u64);
        let (sides, _) = fours.min_by_key(|(_, table)| rank(table))?;
        let rough = corners_of(sides);
        let sharp = [0, 1, 2, 3].map(|side| sides[side].sharpened(&scene.picture, rough[side], rough[(side + 1) % 4]));
        let table = Self::with_corners(corners_of(sharp.each_ref().map(|(line, _)| line)))?;
        Some(Self { bow: sharp.iter().map(|&(_, bow)| bow).fold(0.0, f64::max), ..table })
    }

    pub fn outline(&self) -> Ring {
        Ring::new(self.corners)
    }

    fn side(&self, number: usize) -> Vec2 {
        self.corners[(number + 1) % 4] - self.corners[number]
    }

    /// By what share one side is longer than its opposite, at most: zero in a photo that is taken square on.
    pub fn taper(&self) -> f64 {
        let taper = |side: usize| (self.side(side).hypot() / self.side(side + 2).hypot()).ln().abs();
        taper(0).max(taper(1))
    }

    /// The logarithm of how many times longer it is from left to right than from near to far.
    fn elongation(&self) -> f64 {
        let both = |side: usize| self.side(side).hypot() + self.side(side + 2).hypot();
        (both(0) / both(1)).ln()
    }

    /// How much a tilted camera may have changed the elongation. The more it tilts, the more the table tapers.
    fn foreshortening(&self) -> f64 {
        0.02 + 0.2 * self.taper() + 2.5 * self.taper().powi(2)
    }

    pub fn may_measure(&self, (length, width): (f64, f64)) -> bool {
        (self.elongation().abs() - (length / width).ln().abs()).abs() < self.foreshortening()
    }

    /// Whether either pair of sides could be the longer one.
    pub fn may_lie_either_way(&self, (length, width): (f64, f64)) -> bool {
        length != width && self.elongation().abs() + (length / width).ln().abs() < self.foreshortening()
    }

    /// From millimetres on the table to pixels. The length lies along x, from left to right or else downwards.
    pub fn view(&self, (length, width): (f64, f64)) -> Perspective {
        let mut corners = self.corners;
        if self.elongation() * (length - width) < 0.0 {
            corners.rotate_right(1);
        }
        Perspective::of_rectangle(length, width, corners)
    }
}

/// Side `n` runs from corner `n` to the next.
fn corners_of(sides: [&StraightLine; 4]) -> [Point; 4] {
    [0, 1, 2, 3].map(|side| sides[(side + 3) % 4].crossing(sides[side]))
}

/// The corners, if the four lines are seen between them and not beyond.
fn closed_by(sides: [&StraightLine; 4]) -> Option<[Point; 4]> {
    /// In pixels: where beyond a corner a line is looked for.
    const BEYOND: [f64; 2] = [8.0, 40.0];
    if (0..4).any(|side| sides[side].normal.cross(sides[(side + 1) % 4].normal) < 0.6) {
        return None;
    }
    let corners = corners_of(sides);
    let is_side = |side: usize| {
        let (line, from, to) = (sides[side], corners[side], corners[(side + 1) % 4]);
        let runs_on =
            |end: Point, onwards: Vec2| line.share_seen(end + onwards * BEYOND[0], end + onwards * BEYOND[1]) > 0.6;
        let along = (to - from).normalize();
        line.share_seen(from, to) > 0.6 && !runs_on(to, along) && !runs_on(from, -along)
    };
    (0..4).all(is_side).then_some(corners)
}
