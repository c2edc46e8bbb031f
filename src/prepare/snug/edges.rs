//! The edges of an area, indexed for the question "how deep inside is this point?".

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::geometry::{Point, Ring, Vec2};

/// Each edge comes with the inward normals of the edge before it, itself and the edge after it.
pub struct Edges(RTree<GeomWithData<Line<[f64; 2]>, [Vec2; 3]>>);

impl Edges {
    /// The inside is on the left of each ring.
    pub fn new<'a>(rings: impl Iterator<Item = &'a Ring>) -> Self {
        let mut lines = Vec::new();
        for ring in rings {
            let normals: Vec<Vec2> = ring.edges().map(|(a, b)| (b - a).normalize().turn_90()).collect();
            lines.extend(ring.edges().enumerate().map(|(index, (a, b))| {
                let near = [normals.len() - 1, 0, 1].map(|step| normals[(index + step) % normals.len()]);
                GeomWithData::new(Line::new([a.x, a.y], [b.x, b.y]), near)
            }));
        }
        Self(RTree::bulk_load(lines))
    }

    /// The distance to the nearest edge, negative outside, and the direction in which it grows.
    pub fn depth(&self, point: Point) -> (f64, Vec2) {
        let Some(nearest) = self.0.nearest_neighbor([point.x, point.y]) else { return (f64::MIN, Vec2::ZERO) };
        let [a, b] = [nearest.geom().from, nearest.geom().to].map(|[x, y]| Point::new(x, y));
        let [before, own, after] = nearest.data;
        let (corner, inward) = match (point - a).dot(b - a) / (b - a).hypot2() {
            ..0.0 => (a, before + own),
            0.0..=1.0 => return (own.dot(point - a), own),
            _ => (b, own + after),
        };
        let depth = point.distance(corner).copysign(inward.dot(point - corner));
        if depth == 0.0 { (0.0, own) } else { (depth, (point - corner) / depth) }
    }
}
