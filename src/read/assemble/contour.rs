//! A closed curve with the area that it encloses, ready for questions about what lies where.

use std::cell::OnceCell;

use super::along;
use super::index::BoxIndex;
use super::strand::Strand;
use crate::Result;
use crate::geometry::{Curve, Point, Polygon, Rect, Region, Ring, Segment, nearest_on_segment};
use crate::model::check_coordinates;

/// How far, in millimetres, a piece's shape may stand off from its curves.
pub const FLATNESS: f64 = 0.02;

/// Half the width, in millimetres, of the neck that holds areas together where they only touch.
const NECK: f64 = 0.002;

/// Loops smaller than this many square millimetres are kerf corners and knife swings, not faults.
const SMALL_LOOP: f64 = 0.25;

/// A ring of fewer edges is searched faster without an index.
const FEW_EDGES: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Inside,
    On,
    Outside,
}

pub struct Contour {
    pub strand: Strand,
    /// Encloses the curve. It has holes only if the curve doubles back to cut them.
    pub shape: Polygon,
    pub bounds: Rect,
    pub area: f64,
    pub self_crossing: Option<Point>,
    edge_index: OnceCell<BoxIndex>,
}

impl Contour {
    /// `None` if the curve encloses nothing.
    pub fn new(strand: &Strand) -> Result<Option<Self>> {
        let ring = strand.curve.ring_round_material(FLATNESS, true);
        check_coordinates(&ring)?;
        let region = Region::enclosed_by([&ring]);
        if region.area() <= 1e-6 * ring.perimeter().powi(2).min(1e3 * ring.perimeter()) {
            return Ok(None);
        }
        let miscounted = (region.area() - ring.area()).abs();
        let (shape, self_crossing) = if region.rings().count() == 1 && miscounted <= 1e-12 * region.area() {
            (Polygon::new(ring, []), None)
        } else {
            (in_one_piece(&region), notable_crossing(&ring, &region, miscounted))
        };
        let (bounds, area) = (shape.bounds(), shape.outline().area());
        Ok(Some(Self { strand: strand.clone(), shape, bounds, area, self_crossing, edge_index: OnceCell::new() }))
    }

    pub fn ring(&self) -> &Ring {
        self.shape.outline()
    }

    /// Every edge that meets `area`, and perhaps others.
    pub fn edges_meeting(&self, area: Rect) -> Box<dyn Iterator<Item = (Point, Point)> + '_> {
        let points = self.ring().points();
        if points.len() < FEW_EDGES {
            return Box::new(self.ring().edges());
        }
        let index =
            self.edge_index.get_or_init(|| BoxIndex::new(self.ring().edges().map(|(a, b)| Rect::from_points(a, b))));
        Box::new(index.meeting(area).map(|edge| (points[edge], points[(edge + 1) % points.len()])))
    }

    pub fn passes_near(&self, point: Point, reach: f64) -> bool {
        let mut edges = self.edges_meeting(Rect::from_points(point, point).inflate(reach, reach));
        edges.any(|(a, b)| point.distance_squared(nearest_on_segment(point, a, b)) <= reach * reach)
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

    pub fn place_of(&self, point: Point, touch: f64) -> Place {
        if !self.bounds.inflate(touch, touch).contains(point) {
            Place::Outside
        } else if self.passes_near(point, touch) {
            Place::On
        } else if self.contains(point) {
            Place::Inside
        } else {
            Place::Outside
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

    /// What remains of a curve within the contour, and the length that is lost. Only the segments
    /// that leave it are flattened.
    pub fn clip(&self, curve: &Curve, touch: f64) -> (Vec<Segment>, f64) {
        let (mut kept, mut lost) = (Vec::new(), 0.0);
        for segment in &curve.segments {
            let points = Curve { segments: vec![segment.clone()], closed: false }.flattened(FLATNESS);
            let chords = || points.windows(2).map(|pair| (pair[0], pair[1]));
            let within: Vec<(Point, Point)> = chords().flat_map(|chord| self.clip_line(chord, touch)).collect();
            let length = |(a, b): (Point, Point)| a.distance(b);
            let outside = chords().map(length).sum::<f64>() - within.iter().copied().map(length).sum::<f64>();
            if outside <= 1e-6 {
                kept.push(segment.clone());
            } else {
                kept.extend(within.into_iter().map(|(a, b)| Segment::Line(a, b)));
                lost += outside;
            }
        }
        (kept, lost)
    }

    fn clip_line(&self, (a, b): (Point, Point), touch: f64) -> Vec<(Point, Point)> {
        let crossings = self.edges_meeting(Rect::from_points(a, b)).filter_map(|edge| along::crossing((a, b), edge));
        let mut shares: Vec<f64> = crossings.chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        let stretches = shares.windows(2).map(|pair| (a.lerp(b, pair[0]), a.lerp(b, pair[1])));
        stretches
            .filter(|(from, to)| from != to && self.place_of(from.midpoint(*to), touch) != Place::Outside)
            .collect()
    }
}

/// One polygon that covers all of a region that is not empty.
pub fn in_one_piece(region: &Region) -> Polygon {
    let only = |region: &Region| match region.polygons() {
        [only] => Some(Polygon::new(
            only.outline().clone(),
            only.holes().iter().filter(|hole| hole.area() > SMALL_LOOP).cloned(),
        )),
        _ => None,
    };
    only(region)
        .or_else(|| only(&region.offset(NECK)))
        .unwrap_or_else(|| Polygon::new(Ring::new(region.rings().flat_map(Ring::points).copied()).convex_hull(), []))
}

/// A place where `ring` crosses itself, unless the loops that it makes are all tiny.
fn notable_crossing(ring: &Ring, region: &Region, miscounted: f64) -> Option<Point> {
    let drawn = BoxIndex::of_points(ring.points().iter().copied());
    let corners = || region.rings().flat_map(Ring::points).copied();
    let crossings: Vec<Point> = corners().filter(|&corner| drawn.near(corner, 1e-7).next().is_none()).collect();
    if miscounted / (crossings.len().max(1) as f64) < SMALL_LOOP.min(0.01 * region.area()) {
        return None;
    }
    let visited_twice = || corners().find(|&corner| drawn.near(corner, 1e-7).count() > 1);
    crossings.first().copied().or_else(visited_twice).or_else(|| corners().next())
}
