//! Curves, fills and texts as DXF entities. Lines and circular arcs that follow on make one polyline.

use std::f64::consts::TAU;

use super::catalogue::Catalogue;
use super::groups::{APPLICATION, GroupWriter, Handle, literal, name};
use super::{hatch, spline};
use crate::geometry::bulges;
use crate::geometry::{Arc, Curve, Point, Segment, Spline};
use crate::model::{Anchor, Text, palette};
use crate::write::cutting::plan::{CutLine, CutPlan, Paint, Tool};

/// DXF refuses an ellipse whose minor axis is a smaller share of its major one.
const FLATTEST_ELLIPSE: f64 = 1e-6;

/// A cut gets no hatch, since programs that take a hatch for its edges would cut it twice.
pub fn write(groups: &mut GroupWriter, catalogue: &mut Catalogue, plan: &CutPlan) {
    let mut entities = Entities { groups, catalogue };
    let (engravings, lines) = plan.figures();
    for figure in engravings {
        figure[0].tool.engraving().into_iter().for_each(|paint| entities.engraving(figure, paint));
    }
    plan.texts.iter().for_each(|(words, tool)| entities.text(words, tool));
    lines.into_iter().flatten().for_each(|line| entities.curve(&line.curve, &line.tool, line));
}

struct Entities<'a> {
    groups: &'a mut GroupWriter,
    catalogue: &'a mut Catalogue,
}

impl Entities<'_> {
    fn begin(&mut self, kind: &str, tool: &Tool) -> &mut GroupWriter {
        let ([red, green, blue], index) = (tool.colour, self.catalogue.colour_index(tool));
        self.groups.object(kind, Handle::MODEL_SPACE).class("AcDbEntity").put(8, self.catalogue.layer(tool, index));
        if let Some(dashes) = &tool.dashes {
            self.groups.put(6, self.catalogue.line_type(dashes));
        }
        self.groups.put(62, index);
        // A number that was drawn stays a number. Colour 7 shows on any background, which true black does not.
        if palette::numbered(index) != tool.colour || (tool.colour_index.is_none() && tool.colour != [0; 3]) {
            self.groups.modern(420, u32::from_be_bytes([0, red, green, blue]));
        }
        self.groups
    }

    fn extended_data(&mut self, line: &CutLine) {
        if let (Some(role), Some(piece)) = (line.tool.role_tag(), &line.piece) {
            self.groups.put(1001, APPLICATION).put(1000, role).words(1000, &name(piece));
        }
    }

    /// R12 has no hatches, so there a bare fill is drawn by its edges.
    fn engraving(&mut self, figure: &[CutLine], paint: &Paint) {
        let (line, edges) = (&figure[0], hatch::edges(figure, paint));
        if self.groups.is_r12() && paint.fill.bare {
            let tool = if paint.edge_looks_cut { &Tool::usual(line.tool.purpose) } else { &line.tool };
            edges.iter().for_each(|edge| self.curve(edge, tool, line));
        } else if !self.groups.is_r12() && !edges.is_empty() {
            let colour_index = line.tool.colour_index.filter(|_| paint.fill.colour == line.tool.colour);
            let tool = Tool { colour: paint.fill.colour, colour_index, dashes: None, ..line.tool.clone() };
            hatch::write(self.begin("HATCH", &tool), &edges, paint);
            self.extended_data(line);
        }
        figure.iter().filter(|line| line.tool.draws_line()).for_each(|line| self.curve(&line.curve, &line.tool, line));
    }

    fn curve(&mut self, curve: &Curve, tool: &Tool, of: &CutLine) {
        let is_r12 = self.groups.is_r12();
        for run in curve.segments.chunk_by(|a, b| is_r12 || (fits_polyline(a) && fits_polyline(b))) {
            match run {
                [Segment::Line(at, _)] if curve.as_dot().is_some() => {
                    self.begin("POINT", tool).class("AcDbPoint").point(10, *at);
                }
                [Segment::Line(from, to)] => {
                    _ = self.begin("LINE", tool).class("AcDbLine").point(10, *from).point(11, *to)
                }
                [Segment::Arc(arc)] if !is_flat(arc) && (!is_r12 || arc.radius().is_some()) => {
                    self.arc(&anticlockwise(arc), tool);
                }
                [Segment::Spline(spline)] if !is_r12 => self.spline(&spline::clamped(spline), tool),
                _ => {
                    self.polyline(run, curve.closed && run.len() == curve.segments.len(), tool, of);
                    continue;
                }
            }
            self.extended_data(of);
        }
    }

    fn polyline(&mut self, run: &[Segment], closed: bool, tool: &Tool, of: &CutLine) {
        const DASHES_RUN_ON: u8 = 128;
        let flags = u8::from(closed) | if tool.dashes.is_some() { DASHES_RUN_ON } else { 0 };
        let (corners, is_r12) = (bulges::vertices(run, closed), self.groups.is_r12());
        let layer = self.catalogue.layer(tool, self.catalogue.colour_index(tool)).to_owned();
        if is_r12 {
            self.begin("POLYLINE", tool).put(66, 1).point(10, Point::ZERO).put(70, flags);
            self.extended_data(of);
        } else {
            self.begin("LWPOLYLINE", tool).class("AcDbPolyline").put(90, corners.len()).put(70, flags);
        }
        for (point, bulge) in corners {
            match is_r12 {
                true => self.groups.put(0, "VERTEX").put(8, &layer).point(10, point),
                false => self.groups.flat_point(10, point),
            };
            if bulge != 0.0 {
                self.groups.real(42, bulge);
            }
        }
        if is_r12 {
            self.groups.put(0, "SEQEND").put(8, &layer);
        } else {
            self.extended_data(of);
        }
    }

    fn text(&mut self, text: &Text, tool: &Tool) {
        let setting = text.setting.clone().unwrap_or_default();
        self.begin("TEXT", tool).class("AcDbText").point(10, text.at).length(40, text.height);
        self.groups.words(1, &literal(&text.content)).real(50, text.angle);
        if setting.stretch != 1.0 {
            self.groups.real(41, setting.stretch);
        }
        if let Some(style) = self.catalogue.text_style(&setting) {
            self.groups.put(7, style);
        }
        if setting.anchor != Anchor::Start {
            self.groups.put(72, if setting.anchor == Anchor::Middle { 1 } else { 2 });
            self.groups.point(11, text.at + text.baseline() * setting.anchor.share());
        }
        self.groups.class("AcDbText");
    }

    fn arc(&mut self, arc: &Arc, tool: &Tool) {
        let is_whole = arc.sweep >= TAU - 1e-9;
        let Some(radius) = arc.radius() else {
            let start = arc.start.rem_euclid(TAU);
            let (start, end) = if is_whole { (0.0, TAU) } else { (start, (start + arc.sweep) % TAU) };
            self.begin("ELLIPSE", tool).class("AcDbEllipse").point(10, arc.centre).point(11, arc.u.to_point());
            self.groups.real(40, arc.v.hypot() / arc.u.hypot()).real(41, start).real(42, end);
            return;
        };
        self.begin(if is_whole { "CIRCLE" } else { "ARC" }, tool).class("AcDbCircle");
        self.groups.point(10, arc.centre).length(40, radius);
        if !is_whole {
            let degrees = |t: f64| (arc.u.atan2() + t).to_degrees().rem_euclid(360.0);
            self.groups.class("AcDbArc").real(50, degrees(arc.start)).real(51, degrees(arc.start + arc.sweep));
        }
    }

    fn spline(&mut self, spline: &Spline, tool: &Tool) {
        const RATIONAL: u8 = 4;
        const PLANAR: u8 = 8;
        let is_rational = spline.weights.iter().any(|&weight| weight != 1.0);
        self.begin("SPLINE", tool).class("AcDbSpline").put(210, 0).put(220, 0).put(230, 1);
        self.groups.put(70, if is_rational { PLANAR | RATIONAL } else { PLANAR }).put(71, spline.degree);
        self.groups.put(72, spline.knots.len()).put(73, spline.controls.len()).put(74, 0);
        for knot in &spline.knots {
            self.groups.put(40, knot);
        }
        for weight in spline.weights.iter().filter(|_| is_rational) {
            self.groups.put(41, weight);
        }
        for &control in &spline.controls {
            self.groups.point(10, control);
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

/// The same points on principal axes, from the end at which an arc entity has to start.
fn anticlockwise(arc: &Arc) -> Arc {
    let axes = arc.on_principal_axes();
    Arc { start: axes.start + axes.sweep.min(0.0), sweep: axes.sweep.abs(), ..axes }
}
