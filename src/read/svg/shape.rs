//! The exact curves of a shape or a path, in its own user units.

use std::f64::consts::{FRAC_PI_2, TAU};

use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::ruler::Ruler;
use crate::geometry::{Arc, Curve, Point, Rect, Ring, Segment, Spline, Vec2};
use crate::{Error, Result, limits};

const REMEDY: &str = "correct it, or export the drawing again";

/// `None` if the shape has a negative size, and so is not drawn.
pub fn curves<'a>(node: Node<'a, 'a>, ruler: &Ruler<'a>) -> Result<Option<Vec<Curve>>> {
    let stated = |name: &str| ruler.attribute(node, name);
    let pair = |x: &str, y: &str| Ok(Vec2::new(stated(x)?.unwrap_or(0.0), stated(y)?.unwrap_or(0.0)));
    let (rx, ry) = (stated("rx")?.or(stated("r")?), stated("ry")?);
    let radii = Vec2::new(rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0));
    let sized = |size: Vec2, curve: Curve| match size.x.min(size.y) {
        ..0.0 => None,
        least => Some(if least > 0.0 { vec![curve] } else { Vec::new() }),
    };
    Ok(match node.tag_name().name() {
        "rect" => {
            let (corner, size) = (pair("x", "y")?.to_point(), pair("width", "height")?);
            sized(size, rounded_rectangle(Rect::from_points(corner, corner + size), radii))
        }
        "circle" | "ellipse" => {
            let whole = elliptic(pair("cx", "cy")?.to_point(), radii, 0.0, TAU);
            sized(radii, Curve { segments: vec![whole], closed: true })
        }
        "line" => Some(vec![Curve::polyline(&[pair("x1", "y1")?.to_point(), pair("x2", "y2")?.to_point()], false)]),
        kind @ ("polygon" | "polyline") => {
            let curve = Curve::polyline(&points(node.attribute("points").unwrap_or_default())?, kind == "polygon");
            Some(if curve.segments.is_empty() { Vec::new() } else { vec![curve] })
        }
        _ => Some(path(node.attribute("d").unwrap_or_default())?),
    })
}

/// Refuses a curve, in millimetres, that geometry cannot safely be done on.
pub fn check(curve: &Curve) -> Result<()> {
    if curve.segments.iter().all(|segment| segment.is_well_formed(limits::COORDINATE)) {
        return Ok(());
    }
    Err(Error::new(format!("the shape is not within the limit of {:e} mm", limits::COORDINATE), REMEDY))
}

/// The edge of a curve's fill. A lone line has no fill, and stays as it is.
pub fn filled(mut curve: Curve) -> Curve {
    if curve.closed || matches!(curve.segments[..], [] | [Segment::Line(..)]) {
        return curve;
    }
    let (start, end) = (curve.segments[0].start(), curve.segments[curve.segments.len() - 1].end());
    curve.segments.extend((start.distance(end) > 1e-9).then_some(Segment::Line(end, start)));
    Curve { closed: true, ..curve }
}

fn elliptic(centre: Point, radii: Vec2, start: f64, sweep: f64) -> Segment {
    Segment::Arc(Arc { centre, u: Vec2::new(radii.x, 0.0), v: Vec2::new(0.0, radii.y), start, sweep })
}

fn rounded_rectangle(rect: Rect, radii: Vec2) -> Curve {
    let radii = Vec2::new(radii.x.min(rect.width() / 2.0), radii.y.min(rect.height() / 2.0));
    if radii.x <= 0.0 || radii.y <= 0.0 {
        return (&Ring::rectangle(rect)).into();
    }
    let inner = rect.inflate(-radii.x, -radii.y);
    let centres = [(inner.x1, inner.y1), (inner.x0, inner.y1), (inner.x0, inner.y0), (inner.x1, inner.y0)];
    let corner = |k: usize| elliptic(centres[k % 4].into(), radii, k as f64 * FRAC_PI_2, FRAC_PI_2);
    let side = |k: usize| Segment::Line(corner(k).end(), corner(k + 1).start());
    let has_length = |segment: &Segment| segment.start().distance(segment.end()) > 1e-9 * radii.x.min(radii.y);
    Curve { segments: (0..4).flat_map(|k| [corner(k), side(k)]).filter(has_length).collect(), closed: true }
}

fn points(text: &str) -> Result<Vec<Point>> {
    let numbers: std::result::Result<Vec<f64>, _> = NumberListParser::from(text.trim()).collect();
    match numbers.as_deref().map(<[f64]>::as_chunks::<2>) {
        Ok((pairs, [])) => Ok(pairs.iter().map(|&[x, y]| Point::new(x, y)).collect()),
        _ => Err(Error::new("its `points` are not pairs of numbers", REMEDY)),
    }
}

/// Draws path data. Each subpath is a curve. A path of nothing but lines of no length gives dots.
#[derive(Default)]
struct PathPen {
    curves: Vec<Curve>,
    dots: Vec<Curve>,
    segments: Vec<Segment>,
    start: Point,
    at: Point,
}

pub fn path(data: &str) -> Result<Vec<Curve>> {
    let mut pen = PathPen::default();
    for step in PathParser::from(data.trim()) {
        pen.take(step.map_err(|error| Error::new(format!("its path data is malformed ({error})"), REMEDY))?);
        limits::ENTITIES.check((pen.curves.len() + pen.dots.len()) as u64)?;
    }
    pen.lift(false);
    Ok(if pen.curves.is_empty() { pen.dots } else { pen.curves })
}

impl PathPen {
    fn take(&mut self, step: PathSegment) {
        let at = self.at;
        let point = |x: f64, y: f64| if step.is_abs() { Point::new(x, y) } else { at + Vec2::new(x, y) };
        match step {
            PathSegment::MoveTo { x, y, .. } => {
                self.lift(false);
                (self.start, self.at) = (point(x, y), point(x, y));
            }
            PathSegment::LineTo { x, y, .. } => self.line(point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => self.line(Point::new(point(x, 0.0).x, at.y)),
            PathSegment::VerticalLineTo { y, .. } => self.line(Point::new(at.x, point(0.0, y).y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                self.bezier(&[at, point(x1, y1), point(x2, y2), point(x, y)])
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.bezier(&[at, self.reflected_control(3), point(x2, y2), point(x, y)])
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => self.bezier(&[at, point(x1, y1), point(x, y)]),
            PathSegment::SmoothQuadratic { x, y, .. } => self.bezier(&[at, self.reflected_control(2), point(x, y)]),
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let (radii, x_rotation) = (Vec2::new(rx, ry), x_axis_rotation.to_radians());
                self.arc(kurbo::SvgArc { from: at, to: point(x, y), radii, x_rotation, large_arc, sweep })
            }
            PathSegment::ClosePath { .. } => {
                // Relative steps add up rounding, which is no side of the shape.
                if self.at.distance(self.start) > 1e-9 {
                    self.line(self.start);
                }
                self.at = self.start;
                self.lift(true);
            }
        }
    }

    fn reflected_control(&self, degree: usize) -> Point {
        match self.segments.last() {
            Some(Segment::Spline(last)) if last.degree == degree => self.at + (self.at - last.controls[degree - 1]),
            _ => self.at,
        }
    }

    fn line(&mut self, to: Point) {
        if to != self.at {
            self.segments.push(Segment::Line(self.at, to));
        } else if self.segments.is_empty() {
            self.dots.push(Curve::dot(to));
        }
        self.at = to;
    }

    fn bezier(&mut self, controls: &[Point]) {
        if controls.iter().any(|&control| control != self.at) {
            self.segments.push(Segment::Spline(Spline::bezier(controls)));
        }
        self.at = controls[controls.len() - 1];
    }

    fn arc(&mut self, drawn: kurbo::SvgArc) {
        // An arc of so vast a radius is straight, and its centre would be out of bounds.
        let chord = drawn.from.distance(drawn.to);
        let is_curved = drawn.radii.x.abs().max(drawn.radii.y.abs()) < 1e6 * chord || drawn.large_arc;
        let is_tame = [chord, drawn.radii.x, drawn.radii.y, drawn.x_rotation].iter().all(|term| term.abs() < 1e15);
        let arc = (is_curved && is_tame && chord > 1e-12).then(|| kurbo::Arc::from_svg_arc(&drawn));
        let Some(arc) = arc.flatten() else { return self.line(drawn.to) };
        let axis = Vec2::from_angle(arc.x_rotation);
        let (u, v) = (axis * arc.radii.x, axis.turn_90() * arc.radii.y);
        self.segments.push(Segment::Arc(Arc {
            centre: arc.center,
            u,
            v,
            start: arc.start_angle,
            sweep: arc.sweep_angle,
        }));
        self.at = drawn.to;
    }

    fn lift(&mut self, closed: bool) {
        let segments = std::mem::take(&mut self.segments);
        if !segments.is_empty() {
            self.curves.push(Curve { segments, closed });
        }
    }
}
