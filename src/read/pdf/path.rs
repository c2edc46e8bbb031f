//! The path that operators build, in millimetres.

use crate::geometry::{Affine, Curve, Point, Rect, Ring, Segment, Spline, bounds_of};

#[derive(Default)]
pub struct Path {
    curves: Vec<Curve>,
    open: Vec<Segment>,
    /// Where the subpath began and where it has got to.
    ends: Option<(Point, Point)>,
    /// It was drawn on from its start, if only by no distance.
    is_drawn: bool,
}

/// Coarse, and so cheap at any size.
pub fn bounds(curve: &Curve) -> Rect {
    bounds_of(curve.flattened(f64::MAX))
}

pub fn extent(curves: &[Curve]) -> Option<Rect> {
    curves.iter().map(bounds).reduce(|a, b| a.union(b))
}

/// Whether a curve is an upright rectangle that holds `area`, but for `slack`.
pub fn is_box_round(curve: &Curve, area: Rect, slack: f64) -> bool {
    let own = bounds(curve);
    own.inflate(slack, slack).contains_rect(area) && Ring::new(curve.flattened(slack)).area() > 0.9999 * own.area()
}

/// The edge of a curve's fill.
pub fn filled(curve: Curve) -> Curve {
    Curve { closed: true, ..curve }.bridged()
}

impl Path {
    /// Whether the operator and its numbers are sound.
    pub fn obey(&mut self, operator: &[u8], numbers: &[f64], transform: Affine) -> bool {
        let point = |x: f64, y: f64| transform * Point::new(x, y);
        match (operator, numbers) {
            (b"m", &[x, y]) => {
                self.lift(false);
                self.ends = Some((point(x, y), point(x, y)));
            }
            (b"l", &[x, y]) => self.draw(&[point(x, y)]),
            (b"c", &[a, b, c, d, x, y]) => self.draw(&[point(a, b), point(c, d), point(x, y)]),
            (b"v", &[c, d, x, y]) => {
                self.draw(&[self.ends.map_or(point(c, d), |(_, at)| at), point(c, d), point(x, y)])
            }
            (b"y", &[a, b, x, y]) => self.draw(&[point(a, b), point(x, y), point(x, y)]),
            (b"re", &[x, y, width, height]) => {
                self.obey(b"m", &[x, y], transform);
                for corner in [point(x + width, y), point(x + width, y + height), point(x, y + height)] {
                    self.draw(&[corner]);
                }
                self.close();
            }
            (b"h", _) => self.close(),
            _ => return false,
        }
        true
    }

    /// A line to one point, or a Bézier curve by three.
    fn draw(&mut self, controls: &[Point]) {
        let to = controls[controls.len() - 1];
        let (start, from) = self.ends.unwrap_or((to, to));
        self.open.extend(match controls {
            _ if controls.iter().all(|&control| control == from) => None,
            &[first, second, _] => Some(Segment::Spline(Spline::bezier(&[from, first, second, to]))),
            _ => Some(Segment::Line(from, to)),
        });
        (self.ends, self.is_drawn) = (Some((start, to)), true);
    }

    pub fn close(&mut self) {
        if let Some((start, _)) = self.ends.filter(|_| self.is_drawn) {
            self.draw(&[start]);
            self.lift(true);
        }
    }

    fn lift(&mut self, closed: bool) {
        let segments = std::mem::take(&mut self.open);
        match self.ends.filter(|_| std::mem::take(&mut self.is_drawn)) {
            Some((at, _)) if segments.is_empty() => self.curves.push(Curve::dot(at)),
            Some(_) => self.curves.push(Curve { segments, closed }),
            None => {}
        }
    }

    pub fn take(&mut self) -> Vec<Curve> {
        self.lift(false);
        std::mem::take(self).curves
    }
}
