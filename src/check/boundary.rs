//! The edges of an area, indexed for the questions "how near?" and "inside?".

use crate::geometry::{Affine, Point, Polygon, Rect, Ring, bounds_of, nearest_on_segment};

/// A binary tree over the edges in their order round the rings. Its bounds are capsules, which
/// hug a smooth outline closely and stay valid when turned, so all copies of a piece share it.
pub struct Boundary {
    /// The edges, then a level of half as many capsules, and so on up to one.
    levels: Vec<Vec<Capsule>>,
    /// A vertex of each ring.
    anchors: Vec<Point>,
}

/// All within `radius` of the segment from `a` to `b`.
#[derive(Clone, Copy)]
struct Capsule {
    a: Point,
    b: Point,
    radius: f64,
}

/// A level of the tree, and a position in that level.
type Node = (usize, usize);

impl Boundary {
    pub fn new<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        let mut rings: Vec<&Ring> = polygons.into_iter().flat_map(Polygon::rings).collect();
        gather(&mut rings);
        let anchors = rings.iter().filter_map(|ring| ring.points().first().copied()).collect();
        Self { anchors, ..Self::of_lines(&Vec::from_iter(rings.iter().flat_map(|ring| ring.edges()))) }
    }

    /// Edges that enclose nothing, and so answer only "how near?".
    pub fn of_lines(lines: &[(Point, Point)]) -> Self {
        let mut levels: Vec<Vec<Capsule>> = vec![lines.iter().map(|&(a, b)| Capsule { a, b, radius: 0.0 }).collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            levels.push(top.chunks(2).map(Capsule::round).collect());
        }
        Self { levels, anchors: Vec::new() }
    }

    /// Those of some lines that go more than `depth` out of the area.
    pub fn left_by(&self, lines: &[(Point, Point)], depth: f64) -> Vec<(Point, Point)> {
        // A line that comes near no edge ends on the side where it began.
        let mut known: Option<(Point, bool)> = None;
        let leaves = |&(a, b): &(Point, Point)| {
            let near = self.edges_near((a, b), depth);
            if !near.is_empty() {
                return self.is_passed_among(&near, (a, b), depth, false);
            }
            let is_inside =
                known.filter(|&(at, _)| at == a).map_or_else(|| self.contains(a), |(_, is_inside)| is_inside);
            known = Some((b, is_inside));
            !is_inside
        };
        lines.iter().copied().filter(leaves).collect()
    }

    /// Whether a line goes more than `depth` past the edge, into the area or else out of it.
    pub fn is_passed_by(&self, line: (Point, Point), depth: f64, inwards: bool) -> bool {
        self.is_passed_among(&self.edges_near(line, depth), line, depth, inwards)
    }

    fn is_passed_among(&self, near: &[(Point, Point)], (a, b): (Point, Point), depth: f64, inwards: bool) -> bool {
        // Between the places where it meets an edge or passes a vertex, a line keeps to one side.
        let share = |point: Point| nearest_on_segment(point, a, b).distance(a) / a.distance(b);
        let meeting = |&(c, d): &(Point, Point)| [(c - a).cross(d - c) / (b - a).cross(d - c), share(c), share(d)];
        let mut shares: Vec<f64> = near.iter().flat_map(meeting).filter(|share| (0.0..1.0).contains(share)).collect();
        shares.extend([0.0, 1.0]);
        shares.sort_by(f64::total_cmp);
        let middles = shares.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0);
        let mut points = shares.iter().copied().chain(middles).map(|share| a.lerp(b, share));
        let is_clear = |point: Point| match near.len() {
            ..16 => near.iter().all(|&edge| squared_distance_to(point, edge) > depth * depth),
            _ => self.edges_near((point, point), depth).is_empty(),
        };
        if near.is_empty() {
            self.contains(a) == inwards
        } else {
            points.any(|point| is_clear(point) && self.contains(point) == inwards)
        }
    }

    fn edges_near(&self, line: (Point, Point), gap: f64) -> Vec<(Point, Point)> {
        let (mut pending, mut near): (Vec<Node>, _) = (self.root().into_iter().collect(), Vec::new());
        let span = Rect::from_points(line.0, line.1);
        while let Some(node) = pending.pop() {
            let Capsule { a, b, radius } = self.levels[node.0][node.1];
            let may_be_near = Rect::from_points(a, b).inflate(gap + radius, gap + radius).overlaps(span);
            match may_be_near && squared_distance((a, b), line) <= (gap + radius).powi(2) {
                true if node.0 == 0 => near.push((a, b)),
                true => pending.extend(self.children(node)),
                false => {}
            }
        }
        near
    }

    /// Whether the two areas overlap or come within `gap`. `moved` takes `other` into this frame.
    pub fn meets(&self, other: &Self, moved: Affine, gap: f64) -> bool {
        self.edges_within(other, moved, gap)
            || self.holds_a_ring_of(other, moved)
            || other.holds_a_ring_of(self, moved.inverse())
    }

    /// Whether all of `other` is inside this area and more than `gap` from its edges.
    pub fn encloses(&self, other: &Self, moved: Affine, gap: f64) -> bool {
        !self.edges_within(other, moved, gap)
            && other.anchors.iter().all(|&anchor| self.contains(moved * anchor))
            && !other.holds_a_ring_of(self, moved.inverse())
    }

    /// Once no edges cross, one vertex speaks for its whole ring.
    fn holds_a_ring_of(&self, other: &Self, moved: Affine) -> bool {
        other.anchors.iter().any(|&anchor| self.contains(moved * anchor))
    }

    fn contains(&self, point: Point) -> bool {
        self.root().is_some_and(|root| self.crossings_right_of(point, root) % 2 == 1)
    }

    fn crossings_right_of(&self, point: Point, node: Node) -> usize {
        let Capsule { a, b, radius } = self.levels[node.0][node.1];
        if node.0 == 0 {
            let spans = (a.y <= point.y) != (b.y <= point.y);
            return usize::from(spans && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x));
        }
        if point.y < a.y.min(b.y) - radius || point.y > a.y.max(b.y) + radius || point.x > a.x.max(b.x) + radius {
            return 0;
        }
        self.children(node).map(|child| self.crossings_right_of(point, child)).sum()
    }

    pub fn edges_within(&self, other: &Self, moved: Affine, gap: f64) -> bool {
        let mut pending: Vec<(Node, Node)> = self.root().zip(other.root()).into_iter().collect();
        while let Some((mine, theirs)) = pending.pop() {
            let (here, there) = (self.levels[mine.0][mine.1], other.levels[theirs.0][theirs.1]);
            let reach = gap + here.radius + there.radius;
            if squared_distance((here.a, here.b), (moved * there.a, moved * there.b)) > reach * reach {
                continue;
            }
            if mine.0 == 0 && theirs.0 == 0 {
                return true;
            }
            if theirs.0 == 0 || (mine.0 > 0 && here.radius >= there.radius) {
                pending.extend(self.children(mine).map(|child| (child, theirs)));
            } else {
                pending.extend(other.children(theirs).map(|child| (mine, child)));
            }
        }
        false
    }

    fn root(&self) -> Option<Node> {
        (!self.levels[0].is_empty()).then(|| (self.levels.len() - 1, 0))
    }

    fn children(&self, (level, position): Node) -> impl Iterator<Item = Node> {
        (2 * position..self.levels[level - 1].len().min(2 * position + 2)).map(move |child| (level - 1, child))
    }
}

impl Capsule {
    fn round(parts: &[Self]) -> Self {
        let (a, b) = (parts[0].a, parts[parts.len() - 1].b);
        let stray = |point: Point| squared_distance_to(point, (a, b)).sqrt();
        let reach = parts.iter().map(|part| part.radius + stray(part.a).max(stray(part.b))).fold(0.0, f64::max);
        // Widened by rounding's worth, so that a ray through a vertex is never pruned by mistake.
        Self { a, b, radius: reach + 4.0 * f64::EPSILON * (reach + a.x.abs() + a.y.abs()) }
    }
}

/// Orders rings so that neighbours follow one another, which keeps the capsules over many holes small.
fn gather(rings: &mut [&Ring]) {
    const FEW: usize = 4;
    if rings.len() <= FEW {
        return;
    }
    let place = |ring: &Ring| ring.points().first().copied().unwrap_or_default();
    let size = bounds_of(rings.iter().map(|ring| place(ring))).size();
    let along = |ring: &Ring| if size.width >= size.height { place(ring).x } else { place(ring).y };
    rings.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let (near, far) = rings.split_at_mut(rings.len() / 2);
    gather(near);
    gather(far);
}

fn squared_distance_to(point: Point, (a, b): (Point, Point)) -> f64 {
    point.distance_squared(nearest_on_segment(point, a, b))
}

fn squared_distance(first: (Point, Point), second: (Point, Point)) -> f64 {
    let straddles = |(a, b): (Point, Point), (p, q): (Point, Point)| (b - a).cross(p - a) * (b - a).cross(q - a) < 0.0;
    // The signs mean nothing for segments in one line, so their extents must overlap as well.
    let span = |(a, b): (Point, Point)| Rect::from_points(a, b);
    if straddles(first, second) && straddles(second, first) && span(first).overlaps(span(second)) {
        return 0.0;
    }
    let ends = [(first.0, second), (first.1, second), (second.0, first), (second.1, first)];
    ends.map(|(end, segment)| squared_distance_to(end, segment)).into_iter().fold(f64::INFINITY, f64::min)
}
