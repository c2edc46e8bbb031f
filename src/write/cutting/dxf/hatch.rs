//! The groups of a HATCH that follow those of any entity.

use super::groups::{GroupWriter, name};
use crate::geometry::bulges::vertices;
use crate::geometry::{Curve, Point, Region, Ring};
use crate::model::Hatching;
use crate::write::cutting::plan::{CutLine, Paint};

/// Of edges that have to be flattened, in millimetres.
const TOLERANCE: f64 = 1e-3;

pub fn write(groups: &mut GroupWriter, edges: &[Curve], paint: &Paint) {
    const EXTERNAL: u8 = 1;
    const POLYLINE: u8 = 2;
    let pattern = paint.hatching.as_deref();
    groups.class("AcDbHatch").point(10, Point::ZERO).put(210, 0).put(220, 0).put(230, 1);
    groups.put(2, pattern.map_or("SOLID".into(), |pattern| name(&pattern.name))).put(70, u8::from(pattern.is_none()));
    groups.put(71, 0).put(91, edges.len());
    let areas = edges.iter().map(|edge| Ring::new(edge.flattened(f64::MAX)).area());
    let largest = areas.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index);
    for (index, edge) in edges.iter().enumerate() {
        let corners = vertices(&edge.segments, true);
        groups.put(92, if largest == Some(index) { POLYLINE | EXTERNAL } else { POLYLINE });
        groups.put(72, 1).put(73, 1).put(93, corners.len());
        for (point, bulge) in corners {
            groups.flat_point(10, point).real(42, bulge);
        }
        groups.put(97, 0);
    }
    groups.put(75, 0).put(76, 1);
    if let Some(pattern) = pattern {
        rulings(groups, pattern);
    }
    groups.put(98, 0);
}

/// The closed edges of a fill. A hatch leaves bare what lies within an even number of them, so where
/// the fill does otherwise, as with letters that overlap, they are merged first.
pub fn edges(figure: &[CutLine], paint: &Paint) -> Vec<Curve> {
    let has_area = |line: &&CutLine| Ring::new(line.curve.flattened(TOLERANCE)).points().len() > 2;
    let closed = |line: &CutLine| Curve { closed: true, ..line.curve.clone() }.bridged();
    let edges: Vec<Curve> = figure.iter().filter(has_area).map(closed).collect();
    if paint.fill.even_odd {
        return edges;
    }
    let rings: Vec<Ring> = edges.iter().map(|edge| Ring::new(edge.flattened(TOLERANCE))).collect();
    let [painted, hatched] = [false, true].map(|even_odd| Region::filled_by(&rings, even_odd));
    if painted.area() - hatched.area() < 1e-4 * painted.area() {
        edges
    } else {
        painted.rings().map(Curve::from).collect()
    }
}

fn rulings(groups: &mut GroupWriter, pattern: &Hatching) {
    groups.real(52, pattern.axis.atan2().to_degrees()).length(41, pattern.axis.hypot());
    groups.put(77, 0).put(78, pattern.rulings.len());
    for ruling in &pattern.rulings {
        groups.real(53, ruling.along.atan2().to_degrees()).length(43, ruling.base.x).length(44, ruling.base.y);
        groups.length(45, ruling.step.x).length(46, ruling.step.y).put(79, ruling.dashes.len());
        for &dash in &ruling.dashes {
            groups.length(49, dash);
        }
    }
}
