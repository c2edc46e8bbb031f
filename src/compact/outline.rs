//! Edges in short runs with a box round each, to find quickly those near another outline.

use crate::geometry::{Affine, Point, Rect, Region, Ring, bounds_of};

const EDGES_PER_RUN: usize = 8;

/// Bounds the time and memory that tiny, finely drawn pieces among large ones can take.
const MOST_PAIRS: usize = 250_000;

pub type Edge = (Point, Point);

#[derive(Clone)]
pub struct Outline {
    edges: Vec<Edge>,
    boxes: Vec<Rect>,
    bounds: Rect,
}

impl Outline {
    /// The edges of `region` drawn in by `hair`.
    pub fn new(region: &Region, hair: f64) -> Self {
        let inner = region.offset(-hair);
        // Rounded corners of a hair's radius are specks whose direction is mostly rounding error.
        let rings: Vec<Ring> = inner.rings().map(|ring| ring.simplified(hair / 2.0)).collect();
        Self::of_edges(rings.iter().flat_map(Ring::edges).collect())
    }

    fn of_edges(edges: Vec<Edge>) -> Self {
        let bounds = |edges: &[Edge]| bounds_of(edges.iter().flat_map(|&(a, b)| [a, b]));
        Self { boxes: edges.chunks(EDGES_PER_RUN).map(bounds).collect(), bounds: bounds(&edges), edges }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self::of_edges(self.edges.iter().map(|&(a, b)| (transform * a, transform * b)).collect())
    }

    /// Each edge with each of another outline's, if their boxes are within `reach` along both axes.
    /// `None` if there are too many such pairs.
    pub fn edges_near(&self, other: &Self, reach: f64) -> Option<Vec<(Edge, Edge)>> {
        let near: Vec<_> = other.runs_in(self.bounds.inflate(reach, reach)).collect();
        let mut pairs = Vec::new();
        for (bounds, edges) in self.runs_in(other.bounds.inflate(reach, reach)) {
            for (_, others) in near.iter().filter(|(other, _)| other.overlaps(bounds.inflate(reach, reach))) {
                for &edge in edges {
                    let swept = Rect::from_points(edge.0, edge.1).inflate(reach, reach);
                    let is_near = |other: &&Edge| Rect::from_points(other.0, other.1).overlaps(swept);
                    pairs.extend(others.iter().filter(is_near).map(|&other| (edge, other)));
                }
            }
            if pairs.len() > MOST_PAIRS {
                return None;
            }
        }
        Some(pairs)
    }

    /// Each run whose box meets `area`, with that box.
    fn runs_in(&self, area: Rect) -> impl Iterator<Item = (Rect, &[Edge])> {
        let runs = self.boxes.iter().copied().zip(self.edges.chunks(EDGES_PER_RUN));
        runs.filter(move |(bounds, _)| bounds.overlaps(area))
    }
}
