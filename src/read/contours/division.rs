//! Describes the figures that loose lines divide into several areas.

use std::collections::BTreeMap;

use super::along;
use super::faces::Path;
use super::network::Network;
use crate::geometry::{Point, Ring, Segment};

/// A connected figure whose areas share edges.
pub struct Division {
    /// On one of the shared edges.
    pub at: Point,
    /// A shared edge is drawn twice, once for each side.
    pub is_drawn_twice: bool,
    /// The shared edges are lines that run straight from junction to junction.
    pub is_straight: bool,
    /// Shared edges cross.
    pub is_grid: bool,
    /// The share of the figure that its largest area takes.
    pub largest_share: f64,
    pub(super) edges: Vec<usize>,
}

impl Network {
    /// `cycles` run round each area.
    pub fn divisions(&self, cycles: &[Path]) -> Vec<Division> {
        let mut sides = vec![0_u8; self.edges.len()];
        cycles.iter().flatten().for_each(|half| sides[half / 2] += 1);
        let (figures, leaving) = (self.branching_figures(), self.leaving());
        let mut found: BTreeMap<Option<usize>, (Vec<usize>, Vec<f64>)> = BTreeMap::new();
        for edge in (0..sides.len()).filter(|&edge| sides[edge] > 1) {
            found.entry(figures[self.edges[edge].nodes[0]]).or_default().0.push(edge);
        }
        for cycle in cycles {
            if let Some((_, areas)) = found.get_mut(&figures[self.origin(cycle[0])]) {
                areas.push(Ring::new(cycle.iter().flat_map(|&half| self.course(half))).area());
            }
        }
        let runs_on = |node: usize| match leaving[node][..] {
            [a, b] => (self.heading(a) - self.heading(b)).cos() < -0.9999,
            _ => true,
        };
        let is_crossing = |node: usize| leaving[node].iter().filter(|&half| sides[half / 2] > 1).count() >= 4;
        let describe = |(edges, areas): (Vec<usize>, Vec<f64>)| {
            let shared = || edges.iter().map(|&edge| &self.edges[edge]);
            Division {
                at: along::point(&self.edges[edges[0]].segment, 0.5),
                is_drawn_twice: shared().any(|edge| edge.is_doubled),
                is_straight: shared()
                    .all(|edge| matches!(edge.segment, Segment::Line(..)) && edge.nodes.into_iter().all(runs_on)),
                is_grid: shared().flat_map(|edge| edge.nodes).any(is_crossing),
                largest_share: areas.iter().copied().fold(0.0, f64::max) / areas.iter().sum::<f64>(),
                edges,
            }
        };
        found.into_values().map(describe).collect()
    }
}
