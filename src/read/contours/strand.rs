//! A curve on its way to becoming part of a piece, and the distances by which curves meet.

use super::along;
use crate::geometry::{Curve, Point, Rect, Segment, bounds_of};
use crate::model::Role;

/// The most points at which one curve is tested against another.
const MOST_PROBES: usize = 400;

#[derive(Clone)]
pub struct Strand {
    /// Has at least one segment.
    pub curve: Curve,
    /// The drawing's curve whose style and name it takes.
    pub source: usize,
    /// Equal for strands of the same style.
    pub style: usize,
    /// What it was when we wrote the file, if we did.
    pub role: Option<Role>,
    /// A copy of a finished outline, lent so that a neighbour can close against it.
    pub borrowed: bool,
}

impl Strand {
    /// A curve that stands for none in a drawing.
    pub fn of(curve: Curve) -> Self {
        Self { curve, source: 0, style: 0, role: None, borrowed: false }
    }

    pub fn with_curve(&self, curve: Curve) -> Self {
        Self { curve, ..*self }
    }

    pub fn ends(&self) -> [Point; 2] {
        let segments = &self.curve.segments;
        [segments[0].start(), segments[segments.len() - 1].end()]
    }

    /// The end of each segment with the start of the next.
    pub fn gaps(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        let segments = &self.curve.segments;
        let following = segments.iter().skip(1).chain(segments.first().filter(|_| self.curve.closed));
        segments.iter().zip(following).map(|(a, b)| (a.end(), b.start()))
    }

    /// The curve with a line across each gap wider than `weld`, so that a cutter has no gap to guess at.
    pub fn seamless(&self, weld: f64) -> Curve {
        let spans = self.gaps().map(|(a, b)| (a.distance(b) > weld).then_some(Segment::Line(a, b))).chain([None]);
        let segments = self.curve.segments.iter().zip(spans).flat_map(|(segment, span)| [Some(segment.clone()), span]);
        Curve { segments: segments.flatten().collect(), ..self.curve }
    }

    pub fn bounds(&self) -> Rect {
        bounds_of(self.curve.segments.iter().flat_map(along::samples))
    }

    pub fn length(&self) -> f64 {
        self.curve.segments.iter().map(along::rough_length).sum()
    }

    /// A point on it, by which messages and selectors know it.
    pub fn place(&self) -> Point {
        along::point(&self.curve.segments[0], 0.5)
    }

    pub fn passes_near(&self, point: Point, reach: f64) -> bool {
        self.curve.segments.iter().any(|segment| along::nearest(segment, point).1 <= reach)
    }

    pub fn size(&self) -> f64 {
        self.bounds().size().to_vec2().hypot()
    }

    /// Points along it, by which to tell where it lies.
    pub fn probes(&self) -> Vec<Point> {
        let shares = [0.0, 0.25, 0.5, 0.75, 1.0];
        spread(
            self.curve.segments.iter().flat_map(|segment| shares.map(|share| along::point(segment, share))).collect(),
        )
    }
}

/// The open curves that these segments make if no gap wider than `touch` is crossed.
pub fn unbroken(segments: &[Segment], touch: f64) -> impl Iterator<Item = Curve> + '_ {
    let runs = segments.chunk_by(move |a, b| a.end().distance(b.start()) <= touch);
    runs.map(|run| Curve { segments: run.to_vec(), closed: false })
}

/// An even choice from a list that may be very long.
pub fn spread<T>(all: Vec<T>) -> Vec<T> {
    let step = all.len().div_ceil(MOST_PROBES).max(1);
    all.into_iter().step_by(step).collect()
}

/// Distances in millimetres.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// Ends this close are the same point.
    pub weld: f64,
    /// Curves this close run along each other. It covers flattening, and a plotter's whole units.
    pub touch: f64,
    /// Loose ends this close are joined.
    pub join: f64,
    /// Whether the user set `join`, so that no wider gap may be closed.
    pub chosen: bool,
}

impl Tolerance {
    pub fn new<'a>(chosen: Option<f64>, strands: impl IntoIterator<Item = &'a Strand>) -> Self {
        let bounds = strands.into_iter().map(Strand::bounds).reduce(|a, b| a.union(b)).unwrap_or_default();
        let size = bounds.size().to_vec2().hypot();
        let join = chosen.unwrap_or((size / 1000.0).clamp(0.1, 0.5).min(size / 200.0)).max(1e-6);
        let weld = (size * 1e-5).clamp(1e-6, 0.002).min(join);
        Self { weld, touch: (size / 500.0).clamp(1e-6, 0.06), join, chosen: chosen.is_some() }
    }
}
