//! Unfolds a half piece on its mirror line.

use super::pattern::{Pattern, StandardLayer};
use crate::geometry::{Affine, Curve, Point, Segment, Vec2};
use crate::read::drawing::StyledCurve;

/// How far, in millimetres, a folded edge may stray from the mirror line.
pub const SLACK: f64 = 0.5;

pub struct Fold {
    through: Point,
    along: Vec2,
}

impl Fold {
    /// The mirror line, if the boundary reaches it and keeps to one side. A piece that lies on
    /// both sides is whole already.
    pub fn of(pattern: &Pattern) -> Option<Self> {
        let (through, end) = line_on(pattern, StandardLayer::Mirror)?;
        let fold = Self { through, along: (end - through).normalize() };
        let segments = pattern.curves_on(StandardLayer::Boundary).flat_map(|drawn| &drawn.curve.segments);
        let sides: Vec<f64> =
            segments.flat_map(|segment| [segment.start(), segment.end()]).map(|point| fold.side(point)).collect();
        let one_sided = sides.iter().all(|&side| side >= -SLACK) || sides.iter().all(|&side| side <= SLACK);
        (one_sided && sides.iter().any(|side| side.abs() <= SLACK)).then_some(fold)
    }

    fn side(&self, point: Point) -> f64 {
        self.along.cross(point - self.through)
    }

    pub fn holds(&self, point: Point) -> bool {
        self.side(point).abs() <= SLACK
    }

    fn runs_along(&self, segment: &Segment) -> bool {
        matches!(segment, Segment::Line(a, b) if self.holds(*a) && self.holds(*b))
    }

    pub fn reflection(&self) -> Affine {
        Affine::reflect(self.through, self.along)
    }

    /// A curve and its mirror image. An edge that is cut loses its stretch along the fold.
    pub fn unfolded(&self, drawn: &StyledCurve) -> Vec<StyledCurve> {
        let segments = &drawn.curve.segments;
        let is_edge = matches!(StandardLayer::of(&drawn.style), StandardLayer::Boundary | StandardLayer::Cutout);
        let halves: Vec<Curve> = if is_edge && segments.iter().any(|segment| self.runs_along(segment)) {
            let stretches = segments.split(|segment| self.runs_along(segment)).filter(|stretch| !stretch.is_empty());
            stretches.map(|stretch| Curve { segments: stretch.to_vec(), closed: false }).collect()
        } else if segments.iter().all(|segment| self.runs_along(segment)) {
            return vec![drawn.clone()];
        } else {
            vec![drawn.curve.clone()]
        };
        let both = halves.into_iter().flat_map(|half| [half.transformed(self.reflection()), half]);
        both.map(|curve| StyledCurve::new(curve, drawn.style.clone())).collect()
    }
}

/// The ends of the longest straight stretch on a layer, which passes over any arrowheads.
pub fn line_on(pattern: &Pattern, layer: StandardLayer) -> Option<(Point, Point)> {
    let segments = pattern.curves_on(layer).flat_map(|drawn| &drawn.curve.segments);
    let ends = segments.map(|segment| (segment.start(), segment.end())).filter(|(a, b)| a.distance(*b) > 1e-6);
    ends.max_by(|p, q| p.0.distance(p.1).total_cmp(&q.0.distance(q.1)))
}
