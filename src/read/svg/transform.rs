//! An element's transform as CSS has it: with units, about an origin, and relative to a box.

use std::f64::consts::PI;

use roxmltree::Node;
use svgtypes::Length;

use super::ruler::Ruler;
use super::shape;
use super::survey::name;
use crate::geometry::{Affine, Point, Rect, Vec2, bounds_of, rotation};
use crate::read::text::excerpt;
use crate::{Error, Result};

/// The transform, if the element has one. One that cannot be read is refused, since to pass over it
/// would move or resize a part.
pub fn of<'a>(node: Node<'a, 'a>, ruler: &Ruler<'a>) -> Result<Option<Affine>> {
    Ok(with_extent(node, ruler, false)?.0)
}

/// The transform, and the bounds of what it applies to if they were `wanted` or needed.
fn with_extent<'a>(node: Node<'a, 'a>, ruler: &Ruler<'a>, wanted: bool) -> Result<(Option<Affine>, Option<Rect>)> {
    let declared = |property| ruler.survey.declared(node, property);
    // On text, the attribute `rotate` turns single letters.
    let single = |property| declared(property).filter(|&value| value != "none" && !node.has_attribute(property));
    let singles = ["translate", "rotate", "scale"].map(|name| single(name).map(|value| format!("{name}({value})")));
    let list: Vec<String> = singles.into_iter().chain([declared("transform").map(String::from)]).flatten().collect();
    let is_own_box = !list.is_empty() && declared("transform-box").is_some_and(|kind| kind != "view-box");
    let extent = if wanted || is_own_box { extent(node, ruler)? } else { None };
    if list.is_empty() {
        return Ok((None, extent));
    }
    let view = || ruler.viewport(node).to_size().to_rect();
    let frame = ReferenceFrame { node, ruler, reference: if is_own_box { extent.unwrap_or_default() } else { view() } };
    let refusal = |text| Error::new(format!("`{}` is not a transform", excerpt(text)), "correct it, or export again");
    let origin = declared("transform-origin").and_then(|text| frame.origin(text)).unwrap_or_default();
    let origin = frame.reference.origin().to_vec2() + origin;
    let mut transform = Affine::translate(origin);
    for text in &list {
        let is_tame = |step: &Affine| step.as_coeffs().iter().all(|term| term.abs() < 1e15);
        transform *= frame.list(text).filter(is_tame).ok_or_else(|| refusal(text))?;
    }
    Ok((Some(transform * Affine::translate(-origin)), extent))
}

/// The bounds of the shapes in an element, before its own transform.
fn extent<'a>(node: Node<'a, 'a>, ruler: &Ruler<'a>) -> Result<Option<Rect>> {
    let corner =
        || Ok(Vec2::new(ruler.attribute(node, "x")?.unwrap_or(0.0), ruler.attribute(node, "y")?.unwrap_or(0.0)));
    let (parts, shift): (Vec<Node<'a, 'a>>, Vec2) = match name(node) {
        "g" | "a" | "switch" | "svg" | "symbol" => {
            (node.children().filter(|part| name(*part) != "symbol").collect(), Vec2::ZERO)
        }
        "use" => (ruler.survey.target(node).into_iter().collect(), corner()?),
        "text" => return Ok(corner().ok().map(|at| Rect::ZERO + at)),
        "path" | "rect" | "circle" | "ellipse" | "line" | "polygon" | "polyline" => {
            let curves = shape::curves(node, ruler)?.unwrap_or_default();
            curves.iter().try_for_each(shape::check)?;
            let rough = bounds_of(curves.iter().flat_map(|curve| curve.flattened(f64::MAX)));
            let tolerance = (1e-6 * rough.size().max_side()).max(1e-9);
            return Ok(
                (!curves.is_empty()).then(|| bounds_of(curves.iter().flat_map(|curve| curve.flattened(tolerance))))
            );
        }
        _ => return Ok(None),
    };
    let mut bounds: Option<Rect> = None;
    for part in parts.into_iter().filter(Node::is_element) {
        if let (transform, Some(inner)) = with_extent(part, ruler, true)? {
            let inner = transform.unwrap_or_default().transform_rect_bbox(inner) + shift;
            bounds = Some(bounds.map_or(inner, |bounds| bounds.union(inner)));
        }
    }
    Ok(bounds)
}

/// What the lengths in an element's transform are measured against.
struct ReferenceFrame<'a, 'r> {
    node: Node<'a, 'a>,
    ruler: &'r Ruler<'a>,
    reference: Rect,
}

impl ReferenceFrame<'_, '_> {
    fn list(&self, text: &str) -> Option<Affine> {
        if let Ok(svgtypes::Transform { a, b, c, d, e, f }) = text.parse() {
            return Some(Affine::new([a, b, c, d, e, f]));
        }
        let text = text.to_ascii_lowercase();
        if matches!(text.as_str(), "none" | "initial" | "unset") {
            return Some(Affine::IDENTITY);
        }
        text.strip_suffix(')')?.split(')').try_fold(Affine::IDENTITY, |outer, call| {
            let (function, terms) = call.split_once('(')?;
            Some(outer * self.function(words(function).first()?, &words(terms))?)
        })
    }

    fn function(&self, function: &str, terms: &[&str]) -> Option<Affine> {
        let numbers = || terms.iter().map(|term| factor(term)).collect::<Option<Vec<f64>>>();
        let slope = |term| Some(degrees(term)?.to_radians().tan());
        Some(match (function, terms) {
            ("translate" | "translatex", [x]) => Affine::translate(self.offset(x, "0")?),
            ("translatey", [y]) => Affine::translate(self.offset("0", y)?),
            ("translate" | "translate3d", [x, y] | [x, y, _]) => Affine::translate(self.offset(x, y)?),
            ("translatez" | "scalez", [_]) => Affine::IDENTITY,
            ("scale", [both]) => Affine::scale(factor(both)?),
            ("scalex", [x]) => Affine::scale_non_uniform(factor(x)?, 1.0),
            ("scaley", [y]) => Affine::scale_non_uniform(1.0, factor(y)?),
            ("scale" | "scale3d", [x, y] | [x, y, _]) => Affine::scale_non_uniform(factor(x)?, factor(y)?),
            ("rotate" | "rotatez", [angle]) | ("rotate3d", ["0", "0", "1", angle]) => rotation(degrees(angle)?),
            ("rotate", [angle, x, y]) => {
                Affine::rotate_about(degrees(angle)?.to_radians(), Point::ZERO + self.offset(x, y)?)
            }
            ("rotatex", [angle]) => Affine::scale_non_uniform(1.0, degrees(angle)?.to_radians().cos()),
            ("rotatey", [angle]) => Affine::scale_non_uniform(degrees(angle)?.to_radians().cos(), 1.0),
            ("skew" | "skewx", [x]) => Affine::skew(slope(x)?, 0.0),
            ("skewy", [y]) => Affine::skew(0.0, slope(y)?),
            ("skew", [x, y]) => Affine::skew(slope(x)?, slope(y)?),
            ("matrix", _) => Affine::new(numbers()?.try_into().ok()?),
            ("matrix3d", _) => {
                let all: [f64; 16] = numbers()?.try_into().ok()?;
                Affine::new([0, 1, 4, 5, 12, 13].map(|k| all[k]))
            }
            _ => return None,
        })
    }

    /// From the corner of the reference box.
    fn origin(&self, text: &str) -> Option<Vec2> {
        let terms = words(text);
        let (mut x, mut y) = (*terms.first()?, terms.get(1).copied().unwrap_or("center"));
        if matches!(x, "top" | "bottom") || matches!(y, "left" | "right") {
            (x, y) = (y, x);
        }
        let share = |term| match term {
            "left" | "top" => "0%",
            "center" => "50%",
            "right" | "bottom" => "100%",
            length => length,
        };
        self.offset(share(x), share(y))
    }

    fn offset(&self, x: &str, y: &str) -> Option<Vec2> {
        let length = |text: &str, whole| Some(self.ruler.length(self.node, text.parse::<Length>().ok()?, || whole));
        Some(Vec2::new(length(x, self.reference.width())?, length(y, self.reference.height())?))
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|word| !word.is_empty()).collect()
}

fn factor(text: &str) -> Option<f64> {
    text.strip_suffix('%').map_or(text.parse().ok(), |share| Some(share.parse::<f64>().ok()? / 100.0))
}

fn degrees(text: &str) -> Option<f64> {
    let units = [("deg", 1.0), ("grad", 0.9), ("rad", 180.0 / PI), ("turn", 360.0), ("", 1.0)];
    units.into_iter().find_map(|(unit, size)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * size))
}
