//! Curves and texts as DXF entities. Lines and circular arcs that follow on make one polyline.

use std::f64::consts::{PI, TAU};

use super::groups::{APPLICATION, Groups, Handle, colour_index, layer_name, literal, name};
use crate::geometry::{Arc, Curve, Point, Segment, Spline};
use crate::model::Text;
use crate::write::cutting::plan::{Line, Plan, Tool};

/// DXF refuses an ellipse whose minor axis is a smaller share of its major one.
const FLATTEST_ELLIPSE: f64 = 1e-6;

pub fn write(groups: &mut Groups, plan: &Plan) {
    plan.texts.iter().for_each(|(words, tool)| text(groups, words, tool));
    for line in &plan.lines {
        let segments = &line.curve.segments;
        for run in segments.chunk_by(|a, b| fits_polyline(a) && fits_polyline(b)) {
            shape(groups, run, line.curve.closed && run.len() == segments.len(), &line.tool);
            extended_data(groups, line);
        }
    }
}

fn fits_polyline(segment: &Segment) -> bool {
    match segment {
        Segment::Line(..) => true,
        Segment::Arc(arc) => arc.radius().is_some() || is_flat(arc),
        Segment::Spline(_) => false,
    }
}

fn is_flat(arc: &Arc) -> bool {
    let axes = arc.on_principal_axes();
    axes.v.hypot() <= FLATTEST_ELLIPSE * axes.u.hypot()
}

fn shape(groups: &mut Groups, run: &[Segment], closed: bool, tool: &Tool) {
    match run {
        [Segment::Spline(curve)] => spline(groups, curve, tool),
        [Segment::Arc(curve)] if !is_flat(curve) => arc(groups, &anticlockwise(curve), tool),
        [Segment::Line(from, to)] => {
            begin(groups, "LINE", tool).put(100, "AcDbLine").point(10, *from).point(11, *to);
        }
        _ => polyline(groups, run, closed, tool),
    }
}

fn begin<'a>(groups: &'a mut Groups, kind: &str, tool: &Tool) -> &'a mut Groups {
    let [red, green, blue] = tool.colour;
    groups.object(kind, Handle::MODEL_SPACE).put(100, "AcDbEntity").put(8, layer_name(&tool.layer));
    groups.put(62, colour_index(tool.colour));
    // Colour 7 shows on any background, which true black does not.
    if tool.colour != [0; 3] {
        groups.put(420, u32::from_be_bytes([0, red, green, blue]));
    }
    groups
}

fn extended_data(groups: &mut Groups, line: &Line) {
    if let (Some(role), Some(piece)) = (line.tool.role_tag(), &line.piece) {
        groups.put(1001, APPLICATION).put(1000, role).put(1000, name(piece));
    }
}

fn text(groups: &mut Groups, text: &Text, tool: &Tool) {
    begin(groups, "TEXT", tool).put(100, "AcDbText").point(10, text.at).real(40, text.height);
    groups.put(1, literal(&text.content)).real(50, text.angle).put(100, "AcDbText");
}

/// The same points on principal axes, from the end at which an arc entity has to start.
fn anticlockwise(arc: &Arc) -> Arc {
    let axes = arc.on_principal_axes();
    Arc { start: axes.start + axes.sweep.min(0.0), sweep: axes.sweep.abs(), ..axes }
}

fn arc(groups: &mut Groups, arc: &Arc, tool: &Tool) {
    let is_whole = arc.sweep >= TAU - 1e-9;
    let Some(radius) = arc.radius() else {
        let start = arc.start.rem_euclid(TAU);
        let (start, end) = if is_whole { (0.0, TAU) } else { (start, (start + arc.sweep) % TAU) };
        begin(groups, "ELLIPSE", tool).put(100, "AcDbEllipse").point(10, arc.centre).point(11, arc.u.to_point());
        groups.real(40, arc.v.hypot() / arc.u.hypot()).real(41, start).real(42, end);
        return;
    };
    begin(groups, if is_whole { "CIRCLE" } else { "ARC" }, tool).put(100, "AcDbCircle");
    groups.point(10, arc.centre).real(40, radius);
    if !is_whole {
        let degrees = |t: f64| (arc.u.atan2() + t).to_degrees().rem_euclid(360.0);
        groups.put(100, "AcDbArc").real(50, degrees(arc.start)).real(51, degrees(arc.start + arc.sweep));
    }
}

fn spline(groups: &mut Groups, spline: &Spline, tool: &Tool) {
    const RATIONAL: u8 = 4;
    const PLANAR: u8 = 8;
    let is_rational = spline.weights.iter().any(|&weight| weight != 1.0);
    begin(groups, "SPLINE", tool).put(100, "AcDbSpline").put(210, 0).put(220, 0).put(230, 1);
    groups.put(70, if is_rational { PLANAR | RATIONAL } else { PLANAR }).put(71, spline.degree);
    groups.put(72, spline.knots.len()).put(73, spline.controls.len()).put(74, 0);
    for knot in &spline.knots {
        groups.put(40, knot);
    }
    for weight in spline.weights.iter().filter(|_| is_rational) {
        groups.put(41, weight);
    }
    for &control in &spline.controls {
        groups.point(10, control);
    }
}

fn polyline(groups: &mut Groups, run: &[Segment], closed: bool, tool: &Tool) {
    let mut corners: Vec<(Point, f64)> = run.iter().flat_map(vertices).collect();
    corners.extend(run.last().filter(|_| !closed).map(|last| (last.end(), 0.0)));
    begin(groups, "LWPOLYLINE", tool).put(100, "AcDbPolyline").put(90, corners.len()).put(70, u8::from(closed));
    for (point, bulge) in corners {
        groups.flat_point(10, point);
        if bulge != 0.0 {
            groups.real(42, bulge);
        }
    }
}

/// The vertices of a segment but its last, each with the bulge of the stretch after it.
fn vertices(segment: &Segment) -> Vec<(Point, f64)> {
    match segment {
        Segment::Arc(arc) if is_flat(arc) => {
            let points = Curve { segments: vec![segment.clone()], closed: false }.flattened(1e-3);
            points[..points.len().max(2) - 1].iter().map(|&point| (point, 0.0)).collect()
        }
        Segment::Arc(arc) => {
            // A bulge grows without bound towards a whole turn.
            let parts = if arc.sweep.abs() > PI + 1e-9 { 2 } else { 1 };
            let step = arc.sweep / f64::from(parts);
            let bulge = (step / 4.0).tan() * arc.u.cross(arc.v).signum();
            (0..parts).map(|part| (arc.point_at(arc.start + step * f64::from(part)), bulge)).collect()
        }
        _ => vec![(segment.start(), 0.0)],
    }
}
