//! Edges in short stretches with a box round each, to find quickly those near another outline.

use crate::geometry::{Point, Rect, Region, Ring, bounds_of};

const EDGES_PER_STRETCH: usize = 8;

pub type Edge = (Point, Point);

pub struct Outline {
    edges: Vec<Edge>,
    boxes: Vec<Rect>,
    pub bounds: Rect,
}

impl Outline {
    /// The edges of `region` drawn in by `hair`. The material is on their left.
    pub fn new(region: &Region, hair: f64) -> Self {
        let inner = region.offset(-hair);
        // Rounded corners of a hair's radius are specks whose direction is mostly rounding error.
        let rings: Vec<Ring> = inner.rings().map(|ring| ring.simplified(hair / 2.0)).collect();
        let edges: Vec<Edge> = rings.iter().flat_map(Ring::edges).collect();
        let boxes = edges.chunks(EDGES_PER_STRETCH).map(|edges| bounds_of(edges.iter().flat_map(|&(a, b)| [a, b])));
        Self { boxes: boxes.collect(), edges, bounds: inner.bounds() }
    }

    /// Each stretch whose box meets `area`, with that box.
    pub fn stretches_in(&self, area: Rect) -> impl Iterator<Item = (Rect, &[Edge])> {
        let stretches = self.boxes.iter().copied().zip(self.edges.chunks(EDGES_PER_STRETCH));
        stretches.filter(move |(bounds, _)| bounds.overlaps(area))
    }
}
