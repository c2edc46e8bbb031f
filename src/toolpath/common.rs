//! Cuts once the straight edges that two pieces share.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::geometry::{Curve, Point, Rect, Ring, Segment, nearest_on_segment};
use crate::model::{Layout, Sheet, Stroke};

/// Paths this close, in millimetres, are one line.
const SAME_LINE: f64 = 1e-4;

type Edge = (Point, Point);
type Index<T> = RTree<GeomWithData<Rectangle<[f64; 2]>, T>>;

/// Each copy's outlines, less the stretches that a copy earlier in `order` cuts.
pub fn shared(mut outlines: Vec<Vec<Stroke>>, layout: &Layout, sheet: &Sheet, order: &[usize]) -> Vec<Vec<Stroke>> {
    let (kerf, job) = (layout.job().draft().kerf, layout.job());
    if kerf > 0.0 {
        let shapes: Vec<_> = sheet.placements.iter().map(|at| at.shape(job)).collect();
        let stock = layout.stock_of(sheet).region();
        let rings = shapes.iter().flat_map(|shape| shape.rings()).map(|ring| (ring, kerf / 2.0));
        let obstacles = Obstacles::new(rings.chain(stock.rings().map(|ring| (ring, 0.0))));
        outlines.iter_mut().flatten().for_each(|stroke| mitre(&mut stroke.curve, kerf, &obstacles));
    }
    let mut turns = vec![0; order.len()];
    order.iter().enumerate().for_each(|(turn, &copy)| turns[copy] = turn);
    // An outline with holding tabs keeps all its lines, so that its gaps stay as they are.
    let closed =
        outlines.iter().enumerate().flat_map(|(copy, strokes)| strokes.iter().map(move |stroke| (copy, stroke)));
    let lines = closed.filter(|(_, stroke)| stroke.curve.closed).flat_map(|(copy, stroke)| {
        let turn = turns[copy];
        stroke.curve.segments.iter().filter_map(as_edge).map(move |edge| entry(edge, (turn, edge, stroke)))
    });
    let index: Index<(usize, Edge, &Stroke)> = RTree::bulk_load(lines.collect());
    let remainder = |turn: usize, stroke: &Stroke| {
        let earlier = |edge: Edge| {
            let near = index.locate_in_envelope_intersecting(envelope(edge, SAME_LINE)).map(|near| near.data);
            near.filter(|(other, _, cut)| *other < turn && cut.style == stroke.style).map(|(_, cut, _)| cut).collect()
        };
        let curves = if stroke.curve.closed { without(&stroke.curve, earlier) } else { vec![stroke.curve.clone()] };
        curves.into_iter().map(|curve| Stroke::new(stroke.role, curve, stroke.style.clone())).collect::<Vec<_>>()
    };
    outlines
        .iter()
        .zip(&turns)
        .map(|(strokes, &turn)| strokes.iter().flat_map(|stroke| remainder(turn, stroke)).collect())
        .collect()
}

fn as_edge(segment: &Segment) -> Option<Edge> {
    if let Segment::Line(from, to) = *segment { Some((from, to)) } else { None }
}

fn envelope((a, b): Edge, reach: f64) -> AABB<[f64; 2]> {
    let bounds = Rect::from_points(a, b).inflate(reach, reach);
    AABB::from_corners([bounds.x0, bounds.y0], [bounds.x1, bounds.y1])
}

fn entry<T>(edge: Edge, data: T) -> GeomWithData<Rectangle<[f64; 2]>, T> {
    GeomWithData::new(Rectangle::from_aabb(envelope(edge, 0.0)), data)
}

/// What remains of a closed curve where the edges that `cut` gives for each of its lines are taken out.
fn without(curve: &Curve, cut: impl Fn(Edge) -> Vec<Edge>) -> Vec<Curve> {
    let remaining = |segment: &Segment| match as_edge(segment) {
        Some(edge) => uncovered(edge, &cut(edge)),
        None => vec![segment.clone()],
    };
    let mut segments: Vec<Segment> = curve.segments.iter().flat_map(remaining).collect();
    let follows = |a: &Segment, b: &Segment| a.end().distance(b.start()) <= SAME_LINE;
    let Some(gap) = (0..segments.len()).find(|&k| !follows(&segments[k], &segments[(k + 1) % segments.len()])) else {
        return if segments.is_empty() { Vec::new() } else { vec![curve.clone()] };
    };
    let count = segments.len();
    segments.rotate_left((gap + 1) % count);
    segments.chunk_by(follows).map(|run| Curve { segments: run.to_vec(), closed: false }).collect()
}

/// The stretches of an edge that none of `others` runs along.
fn uncovered((from, to): Edge, others: &[Edge]) -> Vec<Segment> {
    let (length, along) = (from.distance(to), (to - from).normalize());
    let span = |&(a, b): &Edge| {
        let [start, end] = [a, b].map(|end| along.dot(end - from));
        let is_in_line = [a, b].iter().all(|&end| along.cross(end - from).abs() <= SAME_LINE);
        is_in_line.then_some((start.min(end), start.max(end)))
    };
    let mut spans: Vec<(f64, f64)> = others.iter().filter_map(span).collect();
    if spans.is_empty() {
        return vec![Segment::Line(from, to)];
    }
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let at = |distance: f64| from.lerp(to, distance / length);
    let (mut reached, mut left) = (0.0, Vec::new());
    for (start, end) in spans.into_iter().chain([(length, length)]) {
        if start.min(length) - reached > SAME_LINE {
            left.push(Segment::Line(at(reached), at(start.min(length))));
        }
        reached = f64::max(reached, end);
    }
    left
}

/// Edges, each with the distance that the tool's centre must keep from it.
struct Obstacles {
    index: Index<(Edge, f64)>,
    reach: f64,
}

impl Obstacles {
    fn new<'a>(rings: impl Iterator<Item = (&'a Ring, f64)>) -> Self {
        let edges: Vec<_> =
            rings.flat_map(|(ring, gap)| ring.edges().map(move |edge| entry(edge, (edge, gap)))).collect();
        Self { reach: edges.iter().map(|edge| edge.data.1).fold(0.0, f64::max), index: RTree::bulk_load(edges) }
    }

    fn allow(&self, (a, b): Edge) -> bool {
        let depth = |point: Point, (from, to): Edge| (to - from).normalize().cross(point - from);
        let parts = |line: Edge, (p, q): Edge| {
            let (p, q) = (depth(p, line), depth(q, line));
            p.min(q) < -SAME_LINE && p.max(q) > SAME_LINE
        };
        self.index.locate_in_envelope_intersecting(envelope((a, b), self.reach + SAME_LINE)).all(|near| {
            let ((c, d), gap) = near.data;
            let ends = [(a, (c, d)), (b, (c, d)), (c, (a, b)), (d, (a, b))];
            let is_clear =
                |(end, (from, to)): (Point, Edge)| end.distance(nearest_on_segment(end, from, to)) >= gap - SAME_LINE;
            // The stock's edges have the material on their left.
            let leaves = gap == 0.0 && ends[..2].iter().any(|&(end, edge)| is_just_past(end, edge, self.reach));
            ends.into_iter().all(is_clear) && !(parts((a, b), (c, d)) && parts((c, d), (a, b))) && !leaves
        })
    }
}

/// Whether a point lies to the right of an edge, and within `reach` of it.
fn is_just_past(point: Point, (from, to): Edge, reach: f64) -> bool {
    (to - from).normalize().cross(point - from) < -SAME_LINE
        && point.distance(nearest_on_segment(point, from, to)) <= reach
}

/// Runs the lines on to meet at each blunt corner that has the room. The arc round it would be a
/// cut of its own wherever both lines are shared.
fn mitre(curve: &mut Curve, kerf: f64, obstacles: &Obstacles) {
    let count = curve.segments.len();
    let mut is_spared = vec![false; count];
    for corner in (0..count).filter(|_| curve.closed && count > 2) {
        let (before, after) = ((corner + count - 1) % count, (corner + 1) % count);
        let (Some((start, from)), Segment::Arc(arc), Some((to, end))) =
            (as_edge(&curve.segments[before]), &curve.segments[corner], as_edge(&curve.segments[after]))
        else {
            continue;
        };
        let is_corner = (arc.u.hypot() - kerf / 2.0).abs() <= SAME_LINE && arc.sweep.abs() <= 95_f64.to_radians();
        let (way, onward) = ((from - start).normalize(), (end - to).normalize());
        let tip = from + way * ((to - from).cross(onward) / way.cross(onward));
        if is_corner && tip.distance(from) <= kerf && obstacles.allow((from, tip)) && obstacles.allow((tip, to)) {
            (curve.segments[before], curve.segments[after]) = (Segment::Line(start, tip), Segment::Line(tip, end));
            is_spared[corner] = true;
        }
    }
    let mut is_spared = is_spared.into_iter();
    curve.segments.retain(|_| is_spared.next() == Some(false));
}
