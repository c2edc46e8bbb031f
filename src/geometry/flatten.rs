//! Curves as straight edges: on the curve for drawing, or round it for nesting.

use std::f64::consts::FRAC_PI_2;

use super::{Curve, Point, Ring, Segment, flushed, nearest_on_segment};

/// A chord bows by at most this share of its length (a turn of 7 degrees), which keeps the area
/// of even a tiny circle within 0.2%.
const MOST_BOW: f64 = 0.015;

/// Halvings of one smooth span. This bounds the work at a cusp.
const MOST_HALVINGS: u32 = 12;

/// A stretch of curve so short that it is nearly straight.
struct Chord {
    from: Point,
    to: Point,
    /// Where the tangents at the two ends meet. The curve stays in the triangle this makes.
    apex: Option<Point>,
}

impl Curve {
    /// Points on the curve, whose chords stray at most `tolerance` from it.
    /// A closed curve ends on its first point again.
    pub fn flattened(&self, tolerance: f64) -> Vec<Point> {
        let mut points: Vec<Point> = self.chords(tolerance).iter().flat_map(|chord| [chord.from, chord.to]).collect();
        if self.closed {
            points.extend(points.first().copied());
        }
        points.dedup_by(|a, b| a.distance(*b) < 1e-9);
        points
    }

    /// A ring within `tolerance` of this closed curve that errs only away from the material,
    /// which is inside an outline and outside a hole. What clears the ring clears the curve.
    pub fn ring_round_material(&self, tolerance: f64, material_inside: bool) -> Ring {
        let chords = self.chords(tolerance);
        let anticlockwise = Ring::new(chords.iter().flat_map(|chord| [chord.from, chord.to])).signed_area() > 0.0;
        let material_side = if anticlockwise == material_inside { 1.0 } else { -1.0 };
        let mut points: Vec<Point> = Vec::with_capacity(2 * chords.len());
        for Chord { from, to, apex } in chords {
            let outward_apex = apex.filter(|&apex| (to - from).cross(apex - from) * material_side < 0.0);
            for point in [Some(from), outward_apex, Some(to)].into_iter().flatten() {
                match points[..] {
                    [.., last] if last.distance(point) < 1e-9 => continue,
                    // A point where two tangents run on in one line adds nothing.
                    [.., a, b] if b.distance(nearest_on_segment(b, a, point)) < 1e-9 => {
                        points.truncate(points.len() - 1)
                    }
                    _ => {}
                }
                points.push(point);
            }
        }
        if matches!(points[..], [first, .., last] if first.distance(last) < 1e-9) {
            points.pop();
        }
        Ring::new(points)
    }

    /// Straight edges, within `tolerance` of the curve, between which all of it lies: its gaps too.
    pub fn envelope(&self, tolerance: f64) -> Vec<(Point, Point)> {
        let chords = self.chords(tolerance);
        let following = chords.iter().skip(1).chain(chords.first().filter(|_| self.closed));
        let gaps = chords.iter().zip(following).map(|(a, b)| (a.to, b.from)).filter(|(a, b)| a.distance(*b) > 1e-9);
        let sides = |&Chord { from, to, apex }: &Chord| {
            apex.into_iter().flat_map(move |apex| [(from, apex), (apex, to)]).chain([(from, to)])
        };
        chords.iter().flat_map(sides).chain(gaps).collect()
    }

    fn chords(&self, tolerance: f64) -> Vec<Chord> {
        let mut chords = Vec::new();
        for segment in &self.segments {
            match segment {
                Segment::Line(from, to) => chords.push(Chord { from: *from, to: *to, apex: None }),
                Segment::Arc(arc) => {
                    let quarters = (arc.sweep.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0);
                    let knot = |k: u32| arc.start + arc.sweep * f64::from(k) / quarters;
                    for k in 0..quarters as u32 {
                        halve(&|t| arc.point_at(t), (knot(k), knot(k + 1)), tolerance, 0, &mut chords);
                    }
                }
                Segment::Spline(spline) => {
                    for span in spline.breaks().windows(2) {
                        halve(&|t| spline.point_at(t), (span[0], span[1]), tolerance, 0, &mut chords);
                    }
                }
            }
        }
        chords.iter_mut().for_each(|chord| (chord.from, chord.to) = (flushed(chord.from), flushed(chord.to)));
        chords
    }
}

fn halve(curve: &dyn Fn(f64) -> Point, (start, end): (f64, f64), tolerance: f64, depth: u32, out: &mut Vec<Chord>) {
    let at = |share: f64| curve(start + (end - start) * share);
    let (from, to) = (curve(start), curve(end));
    let stray = |point: Point| point.distance(nearest_on_segment(point, from, to));
    let bow = [0.25, 0.5, 0.75].map(|share| stray(at(share))).into_iter().fold(0.0, f64::max);
    if bow < 1e-9 {
        return out.push(Chord { from, to, apex: None });
    }
    let apex = tangents_meet(&at, from, to).filter(|&apex| stray(apex) <= 4.0 * bow);
    // With no apex the curve bends both ways here, so it is halved until neither bend matters.
    let allowed = if apex.is_some() { 0.9 * tolerance } else { tolerance / 1000.0 };
    let allowed = allowed.min((MOST_BOW * from.distance(to)).max(tolerance / 40.0));
    if bow <= allowed || depth == MOST_HALVINGS {
        return out.push(Chord { from, to, apex });
    }
    let middle = (start + end) / 2.0;
    halve(curve, (start, middle), tolerance, depth + 1, out);
    halve(curve, (middle, end), tolerance, depth + 1, out);
}

/// Where the tangents at both ends of `at(0..1)` meet, if that is ahead of one and behind the other.
fn tangents_meet(at: &dyn Fn(f64) -> Point, from: Point, to: Point) -> Option<Point> {
    // Second-order differences, taken inwards because a spline may have a corner at either end.
    const STEP: f64 = 1e-3;
    let leaving = (at(STEP) - from) * 4.0 - (at(2.0 * STEP) - from);
    let returning = (at(1.0 - STEP) - to) * 4.0 - (at(1.0 - 2.0 * STEP) - to);
    let (chord, crossing) = (to - from, leaving.cross(returning));
    let (ahead, behind) = (chord.cross(returning) / crossing, chord.cross(leaving) / crossing);
    (ahead > 0.0 && behind > 0.0 && ahead.is_finite()).then(|| from + leaving * ahead)
}

#[cfg(test)]
mod tests {
    use super::super::Spline;
    use super::*;

    #[test]
    fn a_circle_keeps_its_size_and_nearly_its_area() {
        for radius in [0.5, 10.0, 900.0] {
            let circle = Curve::circle(Point::new(3.0, 4.0), radius);
            let (outer, inner) = (circle.ring_round_material(0.02, true), circle.ring_round_material(0.02, false));
            let area = std::f64::consts::PI * radius * radius;
            assert!((1.0..1.002).contains(&(outer.area() / area)) && (0.998..1.0).contains(&(inner.area() / area)));
            assert!((outer.bounds().width() - 2.0 * radius).abs() < 1e-8);
        }
    }

    #[test]
    fn an_outline_encloses_a_curve_that_bends_both_ways() {
        let wave = Spline::bezier(&[(0., 0.), (30., 70.), (60., -50.), (100., 0.)].map(Point::from));
        let base = Segment::Line(Point::new(100.0, -80.0), Point::new(0.0, -80.0));
        let drawn = Curve { segments: vec![Segment::Spline(wave.clone()), base], closed: true };
        for curve in [drawn.reversed(), drawn] {
            let ring = curve.ring_round_material(0.05, true);
            for point in (1..2000).map(|k| wave.point_at(f64::from(k) / 2000.0)) {
                let gap =
                    ring.edges().map(|(a, b)| point.distance(nearest_on_segment(point, a, b))).fold(1.0, f64::min);
                assert!(gap <= 0.06 && (ring.contains(point) || gap < 1e-4), "{gap}");
            }
        }
    }
}
