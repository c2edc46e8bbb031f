//! Loose segments as a graph: ends that meet are one node, and each stretch is one edge.

use std::collections::HashMap;

use super::along;
use super::strand::{Strand, Tolerance};
use crate::geometry::{BoxIndex, Curve, Point, Rect, Segment, crossing};
use crate::{Result, limits};

/// The most neighbours that a loose end considers. It bounds the work in a tangle.
const MOST_NEIGHBOURS: usize = 64;

/// The longest loop, in millimetres, that is taken for a part of its corner.
const KERF_LOOP: f64 = 2.0;

#[derive(Clone)]
pub struct NetworkEdge {
    pub segment: Segment,
    pub nodes: [usize; 2],
    /// The strand it came from, or `None` if it spans a gap.
    pub strand: Option<usize>,
    /// Another edge ran along it, and was taken out.
    pub is_doubled: bool,
}

pub struct Network {
    pub points: Vec<Point>,
    pub edges: Vec<NetworkEdge>,
    pub tolerance: Tolerance,
    /// Where an edge repeated another of its own style.
    pub copies: Vec<Point>,
    /// The edges that repeated one of another style.
    pub twins: Vec<Strand>,
    /// The tiny loops at corners, by node. They are no edges, or each corner would be a junction.
    pub kerf_loops: HashMap<usize, Segment>,
}

/// A node to be put into an edge, at a share of its length.
struct Split {
    edge: usize,
    share: f64,
    node: usize,
}

impl Network {
    pub fn new(strands: &[Strand], tolerance: Tolerance) -> Result<Self> {
        let edges = strands.iter().enumerate().flat_map(|(index, strand)| {
            let drawn = strand.curve.segments.iter().map(move |segment| (segment.clone(), Some(index)));
            let gaps = strand.gaps().filter(|(a, b)| a.distance(*b) > tolerance.weld);
            drawn.chain(gaps.map(|(a, b)| (Segment::Line(a, b), None)))
        });
        let edges = edges.map(|(segment, strand)| NetworkEdge { segment, nodes: [0, 0], strand, is_doubled: false });
        let mut network = Self {
            points: Vec::new(),
            edges: edges.collect(),
            tolerance,
            copies: Vec::new(),
            twins: Vec::new(),
            kerf_loops: HashMap::new(),
        };
        network.drop_doubles(strands);
        network.weld();
        if network.split_at_nodes()? {
            network.drop_doubles(strands);
        }
        network.pair_loose_ends();
        network.land_loose_ends();
        network.split_at_crossings()?;
        Ok(network)
    }

    /// For each node, the half-edges that leave it. Half-edge `h` runs along edge `h / 2`,
    /// backwards if `h` is odd.
    pub fn leaving(&self) -> Vec<Vec<usize>> {
        let mut leaving = vec![Vec::new(); self.points.len()];
        for half in 0..2 * self.edges.len() {
            leaving[self.origin(half)].push(half);
        }
        leaving
    }

    pub fn origin(&self, half: usize) -> usize {
        self.edges[half / 2].nodes[half % 2]
    }

    fn drop_doubles(&mut self, strands: &[Strand]) {
        let course = |edge: &NetworkEdge| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| along::point(&edge.segment, share));
        let courses: Vec<[Point; 5]> = self.edges.iter().map(course).collect();
        let index = BoxIndex::of_points(courses.iter().map(|course| course[2]));
        let mut originals: Vec<Option<usize>> = vec![None; courses.len()];
        for (first, course) in courses.iter().enumerate() {
            if originals[first].is_some() {
                continue;
            }
            let reach = self.tolerance.touch.min(course[0].distance(course[2]) / 4.0);
            for other in index.near(course[2], reach).filter(|&other| other > first) {
                let forwards = (0..5).all(|k| course[k].distance(courses[other][k]) <= reach);
                if forwards || (0..5).all(|k| course[k].distance(courses[other][4 - k]) <= reach) {
                    originals[other].get_or_insert(first);
                    self.edges[first].is_doubled = true;
                }
            }
        }
        let drawn = |edge: &NetworkEdge| edge.strand.map(|strand| &strands[strand]);
        for ((edge, original), course) in self.edges.iter().zip(&originals).zip(&courses) {
            let Some((strand, original)) = drawn(edge).filter(|strand| !strand.borrowed).zip(*original) else {
                continue;
            };
            if course[0] == course[2] {
                continue;
            }
            if drawn(&self.edges[original]).is_some_and(|original| original.style == strand.style) {
                self.copies.push(course[2]);
            } else {
                self.twins.push(strand.with_curve(Curve { segments: vec![edge.segment.clone()], closed: false }));
            }
        }
        let mut originals = originals.into_iter();
        self.edges.retain(|_| originals.next().flatten().is_none());
    }

    fn weld(&mut self) {
        let ends: Vec<Point> = self.edges.iter().flat_map(|edge| [edge.segment.start(), edge.segment.end()]).collect();
        let index = BoxIndex::of_points(ends.iter().copied());
        let mut nodes: Vec<Option<usize>> = vec![None; ends.len()];
        for (half, &end) in ends.iter().enumerate() {
            if nodes[half].is_none() {
                for other in index.near(end, self.tolerance.weld) {
                    nodes[other].get_or_insert(self.points.len());
                }
                self.points.push(end);
            }
            self.edges[half / 2].nodes[half % 2] = nodes[half].unwrap_or_default();
        }
        let speck = 4.0 * self.tolerance.weld;
        let is_tiny_loop =
            |edge: &mut NetworkEdge| edge.nodes[0] == edge.nodes[1] && along::rough_length(&edge.segment) <= KERF_LOOP;
        let loops = self.edges.extract_if(.., is_tiny_loop).filter(|edge| along::rough_length(&edge.segment) > speck);
        self.kerf_loops = loops.map(|edge| (edge.nodes[0], edge.segment)).collect();
    }

    /// Parts each edge at the nodes that lie on it, and says whether there were any.
    fn split_at_nodes(&mut self) -> Result<bool> {
        let (index, leaving, weld) =
            (BoxIndex::of_points(self.points.iter().copied()), self.leaving(), self.tolerance.weld);
        let reach = |segment: &Segment| along::hull(segment).inflate(weld, weld);
        check_tangle(&index, self.edges.iter().map(|edge| reach(&edge.segment)))?;
        let mut splits = Vec::new();
        for (edge, NetworkEdge { segment, nodes, .. }) in self.edges.iter().enumerate() {
            // Finding a point on a spline is slow, and a mere bend in another curve needs no node there.
            let costly = matches!(segment, Segment::Spline(_));
            for node in index.meeting(reach(segment)).filter(|&node| along::may_pass(segment, self.points[node], weld))
            {
                if nodes.contains(&node) || leaving[node].is_empty() || (costly && leaving[node].len() == 2) {
                    continue;
                }
                let (share, distance) = along::nearest(segment, self.points[node]);
                if distance <= weld && share > 0.0 && share < 1.0 {
                    splits.push(Split { edge, share, node });
                }
            }
            JUNCTIONS.check(splits.len() as u64)?;
        }
        let any = !splits.is_empty();
        self.split(splits);
        Ok(any)
    }

    fn split(&mut self, mut splits: Vec<Split>) {
        splits.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share)));
        let mut splits = splits.into_iter().peekable();
        for (index, edge) in std::mem::take(&mut self.edges).into_iter().enumerate() {
            let (mut share, mut node) = (0.0, edge.nodes[0]);
            while let Some(split) = splits.next_if(|split| split.edge == index) {
                if split.node != node {
                    let segment = along::stretch(&edge.segment, share, split.share);
                    self.edges.push(NetworkEdge { segment, nodes: [node, split.node], ..edge });
                    (share, node) = (split.share, split.node);
                }
            }
            let segment = along::stretch(&edge.segment, share, 1.0);
            self.edges.push(NetworkEdge { segment, nodes: [node, edge.nodes[1]], ..edge });
        }
    }

    /// Joins loose ends to each other, the nearest first.
    fn pair_loose_ends(&mut self) {
        let leaving = self.leaving();
        let loose = loose_ends(&leaving);
        let index = BoxIndex::of_points(loose.iter().map(|&node| self.points[node]));
        let mut pairs = Vec::new();
        for &node in &loose {
            let behind = self.just_behind(node, &leaving);
            for other in index.near(self.points[node], self.tolerance.join).take(MOST_NEIGHBOURS).map(|k| loose[k]) {
                let gap = self.points[node].distance(self.points[other]);
                if other != node && gap <= self.tolerance.join && !behind.contains(&(leaving[other][0] / 2)) {
                    pairs.push((gap, node, other));
                }
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut joined = vec![false; self.points.len()];
        for (_, a, b) in pairs {
            if !joined[a] && !joined[b] {
                (joined[a], joined[b]) = (true, true);
                self.span_gap(a, b);
            }
        }
    }

    /// Joins each end that is still loose to the nearest edge, as at a T that falls short.
    fn land_loose_ends(&mut self) {
        let leaving = self.leaving();
        let loose = loose_ends(&leaving);
        if loose.is_empty() {
            return;
        }
        let index = BoxIndex::new(self.edges.iter().map(|edge| along::hull(&edge.segment)));
        let (mut splits, mut gaps) = (Vec::new(), Vec::new());
        for end in loose {
            let (point, behind) = (self.points[end], self.just_behind(end, &leaving));
            let near =
                index.near(point, self.tolerance.join).take(MOST_NEIGHBOURS).filter(|edge| !behind.contains(edge));
            let landings = near.map(|edge| (edge, along::nearest(&self.edges[edge].segment, point)));
            let best = landings.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).filter(|best| best.1.1 <= self.tolerance.join);
            let Some((edge, (share, _))) = best else { continue };
            let landing = along::point(&self.edges[edge].segment, share);
            let known = self.edges[edge]
                .nodes
                .into_iter()
                .find(|&node| self.points[node].distance(landing) <= self.tolerance.weld);
            let node = known.unwrap_or_else(|| {
                splits.push(Split { edge, share, node: self.points.len() });
                self.points.push(landing);
                self.points.len() - 1
            });
            gaps.push((end, node));
        }
        self.split(splits);
        gaps.into_iter().for_each(|(end, node)| self.span_gap(end, node));
    }

    /// The edges that lead up to a loose end, which it must not be joined back onto.
    fn just_behind(&self, end: usize, leaving: &[Vec<usize>]) -> Vec<usize> {
        let (mut edges, mut length, mut half) = (Vec::new(), 0.0, leaving[end][0]);
        while length < 3.0 * self.tolerance.join && edges.len() < MOST_NEIGHBOURS {
            edges.push(half / 2);
            length += along::rough_length(&self.edges[half / 2].segment);
            match leaving[self.origin(half ^ 1)][..] {
                [a, b] => half = if a == half ^ 1 { b } else { a },
                ref others => {
                    edges.extend(others.iter().take(MOST_NEIGHBOURS).map(|other| other / 2));
                    break;
                }
            }
        }
        edges
    }

    fn span_gap(&mut self, a: usize, b: usize) {
        self.edges.push(NetworkEdge {
            segment: Segment::Line(self.points[a], self.points[b]),
            nodes: [a, b],
            strand: None,
            is_doubled: false,
        });
    }

    /// Puts a node where two lines of one branching figure cross, as in a grid of shared cuts.
    /// Separate outlines that overlap stay separate.
    fn split_at_crossings(&mut self) -> Result<()> {
        let figures = self.branching_figures();
        let line = |(index, edge): (usize, &NetworkEdge)| match edge.segment {
            Segment::Line(a, b) if edge.strand.is_some() => Some((index, figures[edge.nodes[0]]?, (a, b))),
            _ => None,
        };
        let lines: Vec<_> = self.edges.iter().enumerate().filter_map(line).collect();
        let index = BoxIndex::new(lines.iter().map(|&(.., (a, b))| Rect::from_points(a, b)));
        check_tangle(&index, lines.iter().map(|&(.., (a, b))| Rect::from_points(a, b)))?;
        let (mut splits, mut nodes) = (Vec::new(), HashMap::new());
        let weld = self.tolerance.weld;
        for &(edge, figure, (a, b)) in &lines {
            for (other, other_figure, (c, d)) in index.meeting(Rect::from_points(a, b)).map(|k| lines[k]) {
                let Some(share) = crossing((a, b), (c, d)) else { continue };
                let point = a.lerp(b, share);
                if other > edge && figure == other_figure && [a, b, c, d].iter().all(|end| end.distance(point) > weld) {
                    let node =
                        *nodes.entry([point.x, point.y].map(|v| (v / weld).round() as i64)).or_insert_with(|| {
                            self.points.push(point);
                            self.points.len() - 1
                        });
                    splits.push(Split { edge, share, node });
                    splits.push(Split { edge: other, share: c.distance(point) / c.distance(d), node });
                }
            }
            JUNCTIONS.check(splits.len() as u64)?;
        }
        self.split(splits);
        Ok(())
    }

    /// For each node, the connected figure it belongs to, if that figure has a junction.
    pub fn branching_figures(&self) -> Vec<Option<usize>> {
        let leaving = self.leaving();
        let mut figures = vec![None; leaving.len()];
        for junction in (0..leaving.len()).filter(|&node| leaving[node].len() > 2) {
            let mut reached = vec![junction];
            while let Some(node) = reached.pop() {
                if figures[node].is_none() {
                    figures[node] = Some(junction);
                    reached.extend(leaving[node].iter().map(|&half| self.origin(half ^ 1)));
                }
            }
        }
        figures
    }
}

const TANGLE: limits::Limit = limits::Limit {
    most: 20_000_000,
    what: "pairs of loose lines that lie across each other",
    way_out: "join the outlines into polylines, or name the layers of hatching as marks",
};

const JUNCTIONS: limits::Limit =
    limits::Limit { most: 1_000_000, what: "places where a loose line is met by another", way_out: TANGLE.way_out };

/// Counts before any pair is tried, so that a refusal is quick.
pub fn check_tangle(index: &BoxIndex, mut areas: impl Iterator<Item = Rect>) -> Result<()> {
    let mut pairs = 0;
    areas.try_for_each(|area| {
        pairs += index.meeting(area).count() as u64;
        TANGLE.check(pairs)
    })
}

fn loose_ends(leaving: &[Vec<usize>]) -> Vec<usize> {
    (0..leaving.len()).filter(|&node| leaving[node].len() == 1).collect()
}
