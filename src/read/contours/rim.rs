//! A ring, indexed for questions about what lies where.

use std::cell::OnceCell;

use crate::geometry::{BoxIndex, Curve, Point, Rect, Ring, Segment, crossing, nearest_on_segment};

/// A ring of fewer edges is searched faster without an index.
const FEW_EDGES: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum RimPlace {
    Inside,
    On,
    Outside,
}

type Edge = (Point, Point);

pub struct Rim {
    pub ring: Ring,
    pub bounds: Rect,
    pub area: f64,
    edge_index: OnceCell<BoxIndex>,
}

impl Rim {
    pub fn new(ring: Ring) -> Self {
        Self { bounds: ring.bounds(), area: ring.area(), ring, edge_index: OnceCell::new() }
    }

    pub fn edges_meeting(&self, area: Rect) -> Box<dyn Iterator<Item = Edge> + '_> {
        let points = self.ring.points();
        if points.len() < FEW_EDGES {
            return Box::new(self.ring.edges().filter(move |&(a, b)| Rect::from_points(a, b).overlaps(area)));
        }
        let index =
            self.edge_index.get_or_init(|| BoxIndex::new(self.ring.edges().map(|(a, b)| Rect::from_points(a, b))));
        Box::new(index.meeting(area).map(|edge| (points[edge], points[(edge + 1) % points.len()])))
    }

    /// The distance to the ring, if that is at most `reach`.
    pub fn distance_within(&self, point: Point, reach: f64) -> Option<f64> {
        self.distances(point, reach).min_by(f64::total_cmp)
    }

    pub fn passes_near(&self, point: Point, reach: f64) -> bool {
        self.distances(point, reach).next().is_some()
    }

    fn distances(&self, point: Point, reach: f64) -> impl Iterator<Item = f64> + '_ {
        let edges = self.edges_meeting(Rect::from_points(point, point).inflate(reach, reach));
        edges.map(move |(a, b)| point.distance(nearest_on_segment(point, a, b))).filter(move |&gap| gap <= reach)
    }

    /// Where the level line through `from` crosses the ring to the right of it.
    fn crossings_right_of(&self, from: Point) -> impl Iterator<Item = f64> + '_ {
        let edges = self.edges_meeting(Rect::new(from.x, from.y, self.bounds.x1.max(from.x), from.y));
        let crossing = edges.filter(move |(a, b)| (a.y <= from.y) != (b.y <= from.y));
        crossing.map(move |(a, b)| a.x + (from.y - a.y) / (b.y - a.y) * (b.x - a.x)).filter(move |&x| x > from.x)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.bounds.contains(point) && self.crossings_right_of(point).count() % 2 == 1
    }

    pub fn place_of(&self, point: Point, touch: f64) -> RimPlace {
        if !self.bounds.inflate(touch, touch).overlaps(Rect::from_points(point, point)) {
            RimPlace::Outside
        } else if self.passes_near(point, touch) {
            RimPlace::On
        } else if self.contains(point) {
            RimPlace::Inside
        } else {
            RimPlace::Outside
        }
    }

    /// A point well inside: the middle of the widest span at about half height.
    pub fn inner_point(&self) -> Point {
        let y = self.bounds.y0 + 0.4937 * self.bounds.height();
        let mut crossings: Vec<f64> = self.crossings_right_of(Point::new(self.bounds.x0 - 1.0, y)).collect();
        crossings.sort_by(f64::total_cmp);
        let widest = crossings.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        widest.map_or(self.bounds.center(), |span| Point::new((span[0] + span[1]) / 2.0, y))
    }

    /// An edge in stretches, each of which keeps to one side of the ring or to within `touch` of it.
    pub fn parted(&self, (a, b): Edge, touch: f64) -> Vec<Edge> {
        let mut shares = vec![0.0, 1.0];
        for (c, d) in self.edges_meeting(Rect::from_points(a, b).inflate(touch, touch)).filter(|_| a != b) {
            shares.extend(crossing((a, b), (c, d)));
            // An edge that runs along the ring leaves it at a vertex, where rounding may hide the crossing.
            let foot = nearest_on_segment(c, a, b);
            shares.extend((foot.distance(c) <= touch).then(|| foot.distance(a) / a.distance(b)));
        }
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        let at = |share: f64| if share >= 1.0 { b } else { a.lerp(b, share) };
        shares.windows(2).map(|pair| (at(pair[0]), at(pair[1]))).collect()
    }

    /// The same stretches, each with its side.
    pub fn stretches(&self, edge: Edge, touch: f64) -> Vec<(Edge, RimPlace)> {
        let place = |(from, to): Edge| match self.place_of(from.midpoint(to), touch) {
            RimPlace::On => {
                [from, to].map(|end| self.place_of(end, touch)).into_iter().find(|&end| end != RimPlace::On)
            }
            side => Some(side),
        };
        self.parted(edge, touch).into_iter().map(|stretch| (stretch, place(stretch).unwrap_or(RimPlace::On))).collect()
    }

    /// Whether an edge comes within `reach` of what the ring encloses.
    pub fn is_reached_by(&self, (a, b): Edge, reach: f64) -> bool {
        let is_near = |point: Point, (from, to): Edge| point.distance(nearest_on_segment(point, from, to)) <= reach;
        let meets = |(c, d): Edge| {
            crossing((a, b), (c, d)).is_some() || is_near(c, (a, b)) || is_near(a, (c, d)) || is_near(b, (c, d))
        };
        self.edges_meeting(Rect::from_points(a, b).inflate(reach, reach)).any(meets) || self.contains(a)
    }

    /// What remains of a curve within the ring, and the length that is lost. Only the segments that
    /// leave it are flattened, to within `flatness`.
    pub fn clip(&self, curve: &Curve, touch: f64, flatness: f64) -> (Vec<Segment>, f64) {
        let (mut kept, mut lost) = (Vec::new(), 0.0);
        for segment in &curve.segments {
            let points = Curve { segments: vec![segment.clone()], closed: false }.flattened(flatness);
            let stretches = points.windows(2).flat_map(|pair| self.stretches((pair[0], pair[1]), touch));
            let (outside, within): (Vec<_>, Vec<_>) = stretches.partition(|&(_, place)| place == RimPlace::Outside);
            if outside.is_empty() {
                kept.push(segment.clone());
            } else {
                kept.extend(within.into_iter().map(|((a, b), _)| Segment::Line(a, b)));
                lost += outside.into_iter().map(|((a, b), _)| a.distance(b)).sum::<f64>();
            }
        }
        (kept, lost)
    }

    pub fn is_round(&self) -> bool {
        4.0 * std::f64::consts::PI * self.area > 0.99 * self.ring.perimeter().powi(2)
    }

    /// Whether it is an upright rectangle.
    pub fn is_rectangle(&self) -> bool {
        self.area >= 0.9999 * self.bounds.area()
    }
}
