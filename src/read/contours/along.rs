//! Places along a segment, each given as a share of it from 0 to 1.

use std::f64::consts::TAU;

use crate::geometry::{Arc, Point, Rect, Segment, Spline, Vec2, bounds_of, nearest_on_segment};

pub fn point(segment: &Segment, share: f64) -> Point {
    match segment {
        Segment::Line(from, to) => from.lerp(*to, share),
        Segment::Arc(arc) => arc.point_at(arc.start + arc.sweep * share),
        Segment::Spline(spline) => spline.point_at(knot(spline, share)),
    }
}

fn knot(spline: &Spline, share: f64) -> f64 {
    let (start, end) = spline.domain();
    start + (end - start) * share
}

/// Evenly spread points, both ends included: enough to give the segment's rough course.
pub fn samples(segment: &Segment) -> impl Iterator<Item = Point> + '_ {
    let steps = steps(segment);
    (0..=steps).map(move |step| point(segment, step as f64 / steps as f64))
}

fn steps(segment: &Segment) -> usize {
    match segment {
        Segment::Line(..) => 1,
        Segment::Arc(_) => 16,
        Segment::Spline(spline) => (4 * spline.controls.len()).min(1024),
    }
}

pub fn rough_length(segment: &Segment) -> f64 {
    samples(segment).zip(samples(segment).skip(1)).map(|(a, b)| a.distance(b)).sum()
}

/// A rectangle that holds the segment, with a little to spare if it is curved.
pub fn hull(segment: &Segment) -> Rect {
    match segment {
        Segment::Line(from, to) => Rect::from_points(*from, *to),
        Segment::Arc(_) => {
            let bounds = bounds_of(samples(segment));
            let bow = 0.02 * bounds.width().max(bounds.height());
            bounds.inflate(bow, bow)
        }
        Segment::Spline(spline) => bounds_of(spline.controls.iter().copied()),
    }
}

/// The share at which the segment comes nearest to `target`, and how near that is.
pub fn nearest(segment: &Segment, target: Point) -> (f64, f64) {
    let distance = |share: f64| point(segment, share).distance(target);
    let share = match segment {
        Segment::Line(from, to) => {
            nearest_on_segment(target, *from, *to).distance(*from) / from.distance(*to).max(1e-300)
        }
        Segment::Arc(arc) if arc.radius().is_some() => nearest_on_circle(arc, target),
        _ => {
            let step = 1.0 / steps(segment) as f64;
            let tried = (0..=steps(segment)).map(|k| (k as f64 * step, distance(k as f64 * step)));
            let best = tried.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(share, _)| share);
            let (mut low, mut high) = ((best - step).max(0.0), (best + step).min(1.0));
            for _ in 0..40 {
                let third = (high - low) / 3.0;
                if distance(low + third) < distance(high - third) { high -= third } else { low += third }
            }
            low
        }
    };
    (share, distance(share))
}

/// A cheap test that rules out most of the points in a slanting line's box.
pub fn may_pass(segment: &Segment, point: Point, reach: f64) -> bool {
    let &Segment::Line(a, b) = segment else { return true };
    (b - a).cross(point - a).powi(2) <= (2.0 * reach).powi(2) * (b - a).hypot2()
}

fn nearest_on_circle(arc: &Arc, target: Point) -> f64 {
    let offset = target - arc.centre;
    let turn = ((offset.dot(arc.v).atan2(offset.dot(arc.u)) - arc.start) * arc.sweep.signum()).rem_euclid(TAU);
    let sweep = arc.sweep.abs();
    if turn > (sweep + TAU) / 2.0 { 0.0 } else { (turn / sweep).min(1.0) }
}

/// The stretch between two shares, as a segment of the same kind.
pub fn stretch(segment: &Segment, from: f64, to: f64) -> Segment {
    match segment {
        _ if from == 0.0 && to == 1.0 => segment.clone(),
        Segment::Line(..) => Segment::Line(point(segment, from), point(segment, to)),
        Segment::Arc(arc) => {
            Segment::Arc(Arc { start: arc.start + arc.sweep * from, sweep: arc.sweep * (to - from), ..*arc })
        }
        Segment::Spline(spline) => {
            let (start, end) = (knot(spline, from), knot(spline, to));
            if end - start <= 1e-9 * end.abs().max(start.abs()) {
                return Segment::Line(spline.point_at(start), spline.point_at(end));
            }
            let head = up_to(spline, end);
            Segment::Spline(up_to(&head.reversed(), head.domain().0 + head.domain().1 - start).reversed())
        }
    }
}

/// The spline as far as knot value `t`, by inserting that knot until the curve parts there (Boehm).
fn up_to(spline: &Spline, t: f64) -> Spline {
    let (degree, (start, end)) = (spline.degree, spline.domain());
    if t <= start || t >= end {
        return spline.clone();
    }
    let mut knots = spline.knots.clone();
    let mut weighted: Vec<(Vec2, f64)> = spline
        .controls
        .iter()
        .zip(&spline.weights)
        .map(|(point, &weight)| (point.to_vec2() * weight, weight))
        .collect();
    let kept = knots.partition_point(|&knot| knot < t);
    while knots[kept + degree - 1] != t {
        let span = knots.partition_point(|&knot| knot <= t) - 1;
        weighted.insert(span, weighted[span]);
        for k in (span + 1 - degree..=span).rev() {
            let share = (t - knots[k]) / (knots[k + degree] - knots[k]);
            let (a, b) = (weighted[k - 1], weighted[k]);
            weighted[k] = (a.0.lerp(b.0, share), a.1 + (b.1 - a.1) * share);
        }
        knots.insert(span + 1, t);
    }
    knots.truncate(kept);
    knots.resize(kept + degree + 1, t);
    let (controls, weights) =
        weighted[..kept].iter().map(|&(point, weight)| ((point / weight).to_point(), weight)).unzip();
    Spline { degree, knots, controls, weights }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_of_a_spline_follows_the_whole() {
        let controls = [(0., 0.), (10., 30.), (30., -20.), (50., 40.), (70., 0.)].map(Point::from).to_vec();
        let knots = vec![0., 0., 0., 0., 2., 4., 4., 4., 4.];
        let whole = Segment::Spline(Spline { degree: 3, knots, controls, weights: vec![1., 2., 0.5, 1., 1.] });
        for (from, to) in [(0.0, 0.3), (0.2, 0.9), (0.5, 1.0), (0.1, 0.5)] {
            let part = stretch(&whole, from, to);
            assert!(part.is_well_formed(1e3));
            for share in [0.0, 0.4, 1.0] {
                assert!(point(&part, share).distance(point(&whole, from + (to - from) * share)) < 1e-9);
            }
        }
        assert!((nearest(&whole, point(&whole, 0.37)).0 - 0.37).abs() < 1e-6);
    }
}
