//! Areas, and whether two of them keep their distance.

use crate::geometry::{Point, Polygon, Rect, Ring, Vec2, nearest_on_segment};

type Side = (Point, Point);

pub struct Solid {
    shape: Polygon,
    pub bounds: Rect,
    /// It fills its bounds, so they answer every question.
    pub is_box: bool,
}

impl Solid {
    pub fn new(shape: Polygon) -> Self {
        Self { bounds: shape.bounds(), is_box: shape.as_rectangle().is_some(), shape }
    }

    /// Whether `other`, moved by `shift`, overlaps this or is nearer than `gap`, which is above zero.
    /// The edges that are looked at are added to `work`.
    pub fn is_near(&self, other: &Self, shift: Vec2, gap: f64, work: &mut u64) -> bool {
        let (here, there) = (self.bounds, other.bounds + shift);
        let along = (here.x0 - there.x1).max(there.x0 - here.x1).max(0.0);
        let across = (here.y0 - there.y1).max(there.y0 - here.y1).max(0.0);
        if along * along + across * across >= gap * gap {
            return false;
        }
        if self.is_box && other.is_box {
            return true;
        }
        *work += 4 * (self.shape.vertex_count() + other.shape.vertex_count()) as u64;
        if self.holds_a_ring_of(other, shift) || other.holds_a_ring_of(self, -shift) {
            return true;
        }
        let theirs: Vec<Side> = other.sides_in(here.inflate(gap, gap), shift).collect();
        self.sides_in(there.inflate(gap, gap), Vec2::ZERO).any(|mine| {
            *work += theirs.len() as u64;
            let reach = span(mine).inflate(gap, gap);
            theirs.iter().any(|&side| reach.overlaps(span(side)) && are_near(mine, side, gap))
        })
    }

    fn holds_a_ring_of(&self, other: &Self, shift: Vec2) -> bool {
        let holds = |point: Point| self.shape.rings().filter(|ring| ring.contains(point)).count() % 2 == 1;
        let vertices = other.shape.rings().filter_map(|ring| ring.points().first());
        vertices.map(|&vertex| vertex + shift).any(|vertex| self.bounds.contains(vertex) && holds(vertex))
    }

    fn sides_in(&self, area: Rect, shift: Vec2) -> impl Iterator<Item = Side> {
        let sides = self.shape.rings().flat_map(Ring::edges).map(move |(a, b)| (a + shift, b + shift));
        sides.filter(move |&side| area.overlaps(span(side)))
    }
}

fn span((a, b): Side) -> Rect {
    Rect::from_points(a, b)
}

fn are_near(first: Side, second: Side, gap: f64) -> bool {
    let parts = |(a, b): Side, (p, q): Side| (b - a).cross(p - a) * (b - a).cross(q - a) < 0.0;
    let reaches = |(a, b): Side, (p, q): Side| {
        [p, q].into_iter().any(|end| end.distance_squared(nearest_on_segment(end, a, b)) < gap * gap)
    };
    (parts(first, second) && parts(second, first)) || reaches(first, second) || reaches(second, first)
}
