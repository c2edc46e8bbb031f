//! Walks a network: round each area that it encloses, and along what is left.

use super::along;
use super::network::Network;
use super::strand::Strand;
use crate::geometry::{Curve, Point, Ring};

/// Edges that leave a node are ordered by where they are this many millimetres on, which tells
/// tangent curves apart.
const LOOK_AHEAD: f64 = 0.5;

/// Which closed paths of a figure are wanted. They are the same if it has no junction.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    EachArea,
    Silhouette,
}

/// Half-edges that follow one another.
pub type Path = Vec<usize>;

impl Network {
    /// The closed paths, none of which visits a node twice.
    pub fn cycles(&self, side: Side) -> Vec<Path> {
        let next = self.left_turns();
        let mut walked = vec![false; next.len()];
        let mut place_in_path: Vec<Option<usize>> = vec![None; self.points.len()];
        let (mut cycles, mut path) = (Vec::new(), Path::new());
        for mut half in 0..next.len() {
            while !std::mem::replace(&mut walked[half], true) {
                place_in_path[self.origin(half)] = Some(path.len());
                path.push(half);
                if let Some(start) = place_in_path[self.origin(half ^ 1)] {
                    let cycle = path.split_off(start);
                    cycle.iter().for_each(|&half| place_in_path[self.origin(half)] = None);
                    cycles.extend(self.bounds(&cycle, side).then_some(cycle));
                }
                half = next[half];
            }
        }
        cycles
    }

    /// For each half-edge, the one that turns furthest left at its end.
    fn left_turns(&self) -> Vec<usize> {
        let mut next = vec![0; 2 * self.edges.len()];
        for mut fan in self.leaving() {
            if fan.len() > 2 {
                fan.sort_by_cached_key(|&half| (self.heading(half) * 1e15) as i64);
            }
            for (place, &half) in fan.iter().enumerate() {
                next[half ^ 1] = fan[(place + fan.len() - 1) % fan.len()];
            }
        }
        next
    }

    pub fn heading(&self, half: usize) -> f64 {
        let segment = &self.edges[half / 2].segment;
        let share = (LOOK_AHEAD / along::rough_length(segment)).min(0.5);
        let (from, to) = if half.is_multiple_of(2) { (0.0, share) } else { (1.0, 1.0 - share) };
        (along::point(segment, to) - along::point(segment, from)).atan2()
    }

    /// Whether a cycle runs round an area on the wanted side. Two cuts side by side whose ends
    /// were joined do not: the area between is narrower than the gaps.
    fn bounds(&self, cycle: &[usize], side: Side) -> bool {
        if matches!(cycle, [there, back] if there ^ 1 == *back) {
            return false;
        }
        let ring = Ring::new(cycle.iter().flat_map(|&half| self.course(half)));
        let gaps = cycle.iter().map(|half| &self.edges[half / 2]).filter(|edge| edge.strand.is_none());
        let widest_gap = gaps.map(|edge| along::rough_length(&edge.segment)).fold(0.0, f64::max);
        if 2.0 * ring.convex_hull().area() <= widest_gap.max(self.tolerance.weld) * ring.perimeter() {
            return false;
        }
        // Nor does the speck between the ends of lines that overshoot a corner.
        if ring.perimeter() <= 4.0 * if widest_gap > 0.0 { self.tolerance.join } else { self.tolerance.touch } {
            return false;
        }
        // The wings of a bow tie cancel, so one of its two directions is picked by number.
        let anticlockwise = if ring.area() < 1e-9 * ring.bounds().area() {
            cycle.iter().min().is_some_and(|half| half.is_multiple_of(2))
        } else {
            ring.signed_area() > 0.0
        };
        anticlockwise == (side == Side::EachArea)
    }

    pub fn course(&self, half: usize) -> Vec<Point> {
        let mut points: Vec<Point> = along::samples(&self.edges[half / 2].segment).collect();
        if half % 2 == 1 {
            points.reverse();
        }
        points
    }

    /// The longest open paths through the `spare` edges that pass no junction and keep one style.
    pub fn chains(&self, mut spare: Vec<bool>, strands: &[Strand]) -> Vec<Path> {
        let mut leaving = self.leaving();
        leaving.iter_mut().for_each(|fan| fan.retain(|half| spare[half / 2]));
        let style = |half: usize| self.edges[half / 2].strand.map(|strand| strands[strand].style);
        let mut chains = Vec::new();
        for seed in (0..self.edges.len()).filter(|&edge| self.edges[edge].strand.is_some()) {
            if !std::mem::take(&mut spare[seed]) {
                continue;
            }
            let mut onward = |mut half: usize| {
                let mut path = Path::new();
                while let [a, b] = leaving[self.origin(half ^ 1)][..] {
                    half = if a == half ^ 1 { b } else { a };
                    if style(half).is_some_and(|other| Some(other) != style(2 * seed))
                        || !std::mem::take(&mut spare[half / 2])
                    {
                        break;
                    }
                    path.push(half);
                }
                path
            };
            let (ahead, behind) = (onward(2 * seed), onward(2 * seed + 1));
            chains.push(behind.iter().rev().map(|half| half ^ 1).chain([2 * seed]).chain(ahead).collect());
        }
        chains
    }

    /// The path as a curve, standing for the earliest strand in it that is not borrowed.
    pub fn strand(&self, path: &[usize], closed: bool, strands: &[Strand]) -> Option<Strand> {
        let drawn = || path.iter().filter_map(|&half| Some((half, &strands[self.edges[half / 2].strand?])));
        let first =
            drawn().map(|(_, strand)| strand).filter(|strand| !strand.borrowed).min_by_key(|strand| strand.source)?;
        let segments = drawn().flat_map(|(half, _)| {
            let segment = &self.edges[half / 2].segment;
            let segment = if half.is_multiple_of(2) { segment.clone() } else { segment.reversed() };
            std::iter::once(segment).chain(self.kerf_loops.get(&self.origin(half ^ 1)).cloned())
        });
        Some(first.with_curve(Curve { segments: segments.collect(), closed }))
    }
}
