//! Draws a plan's lines and texts on one page, each on a layer that a viewer can switch off.

use std::collections::BTreeSet;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Name, Str, TextStr};

use super::font::Font;
use crate::geometry::{Curve, Point, Rect, Vec2};
use crate::model::{Colour, Feature, Role, Text};
use crate::write::cutting::chords;
use crate::write::cutting::legend::FOLD_LAYER;
use crate::write::cutting::plan::{CutLine, Purpose, Tool};
use crate::write::text::one_line;

pub const FONT: Name = Name(b"F");

/// How far a chord may stray from its curve, in millimetres.
pub const TOLERANCE: f64 = 0.01;

/// In millimetres.
const CUT_WIDTH: f32 = 0.35;
const MARK_WIDTH: f32 = 0.2;
const DOT_WIDTH: f32 = 1.0;

/// A colour with no level below this would not show on paper.
const PALEST: u8 = 230;

pub struct Canvas<'a> {
    content: &'a mut Content,
    font: &'a mut Font,
    layers: &'a mut BTreeSet<&'static str>,
    layer: Option<&'static str>,
}

fn layer_of(tool: &Tool, feature: Option<Feature>) -> &'static str {
    match (tool.purpose, feature) {
        (Purpose::Piece(_), Some(Feature::Notch(_))) => "NOTCH",
        (Purpose::Piece(_), Some(Feature::Drill)) => "DRILL",
        (Purpose::Piece(Role::Mark), Some(Feature::Grain)) => "GRAIN",
        (Purpose::Piece(Role::Mark), Some(Feature::Seam)) => "SEAM",
        (Purpose::Piece(Role::Mark), _) => "MARK",
        (Purpose::Piece(_), _) => "CUT",
        (Purpose::Label, _) => "LABEL",
        (Purpose::Material, _) if tool.layer == FOLD_LAYER => FOLD_LAYER,
        (Purpose::Material, _) => "SHEET",
    }
}

fn levels(colour: Colour) -> [f32; 3] {
    colour.map(|level| f32::from(level) / 255.0)
}

fn ink(colour: Colour) -> [f32; 3] {
    levels(if colour.iter().all(|&level| level >= PALEST) { [0; 3] } else { colour })
}

impl<'a> Canvas<'a> {
    /// Adds to `layers` those that `draw` uses.
    pub fn paint(
        content: &'a mut Content,
        font: &'a mut Font,
        layers: &'a mut BTreeSet<&'static str>,
        draw: impl FnOnce(&mut Self),
    ) {
        content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        let mut canvas = Self { content, font, layers, layer: None };
        draw(&mut canvas);
        canvas.enter(None);
    }

    /// Draws moved by `shift`, and shows only what then lies in `window`.
    pub fn shifted(&mut self, shift: Vec2, window: Option<Rect>, draw: impl FnOnce(&mut Self)) {
        self.enter(None);
        self.content.save_state();
        if let Some(window) = window {
            self.content.rect(window.x0 as f32, window.y0 as f32, window.width() as f32, window.height() as f32);
            self.content.clip_nonzero().end_path();
        }
        self.content.transform([1.0, 0.0, 0.0, 1.0, shift.x as f32, shift.y as f32]);
        draw(self);
        self.enter(None);
        self.content.restore_state();
    }

    fn enter(&mut self, layer: Option<&'static str>) {
        if layer == self.layer {
            return;
        }
        if std::mem::replace(&mut self.layer, layer).is_some() {
            self.content.end_marked_content();
        }
        if let Some(name) = layer {
            self.layers.insert(name);
            self.content.begin_marked_content_with_properties(Name(b"OC")).properties_named(Name(name.as_bytes()));
        }
    }

    /// One line, or all the edges of one fill. Only an engraving is filled, since a filled piece wastes ink.
    pub fn figure(&mut self, figure: &[CutLine]) {
        let Some(paint) = figure[0].tool.engraving() else { return figure.iter().for_each(|line| self.line(line)) };
        let (first, [red, green, blue]) = (&figure[0], levels(paint.fill.colour));
        self.tagged(first, |canvas| {
            canvas.pen(first).set_fill_rgb(red, green, blue);
            figure.iter().for_each(|line| canvas.path(&line.curve));
            match (paint.fill.bare, paint.fill.even_odd) {
                (true, true) => canvas.content.fill_even_odd(),
                (true, false) => canvas.content.fill_nonzero(),
                (false, true) => canvas.content.fill_even_odd_and_stroke(),
                (false, false) => canvas.content.fill_nonzero_and_stroke(),
            };
        });
    }

    pub fn line(&mut self, line: &CutLine) {
        self.tagged(line, |canvas| {
            canvas.pen(line);
            canvas.path(&line.curve);
            canvas.content.stroke();
        });
    }

    /// A line of the page's own, such as a ruler's.
    pub fn rule(&mut self, points: &[Point], tool: &Tool) {
        self.line(&CutLine::loose(Curve::polyline(points, false), tool.clone()));
    }

    /// States a line's role and piece, by which the reader knows it again.
    fn tagged(&mut self, line: &CutLine, draw: impl FnOnce(&mut Self)) {
        self.enter(Some(layer_of(&line.tool, line.feature)));
        let Some((role, piece)) = line.tool.role_tag().zip(line.piece.as_deref()) else { return draw(self) };
        self.content
            .begin_marked_content_with_properties(Name(b"Hornero"))
            .properties()
            .pair(Name(b"Role"), Name(role.as_bytes()))
            .pair(Name(b"Piece"), TextStr(&one_line(piece)));
        draw(self);
        self.content.end_marked_content();
    }

    fn pen(&mut self, line: &CutLine) -> &mut Content {
        let width = match line.tool.purpose {
            _ if line.curve.as_dot().is_some() => DOT_WIDTH,
            Purpose::Piece(Role::Mark) | Purpose::Label => MARK_WIDTH,
            _ => CUT_WIDTH,
        };
        let ([red, green, blue], dashes) =
            (ink(line.tool.colour), line.tool.dashes.iter().flat_map(|all| &all.lengths));
        self.content.set_line_width(width).set_dash_pattern(dashes.map(|&length| length as f32), 0.0);
        self.content.set_stroke_rgb(red, green, blue)
    }

    fn path(&mut self, curve: &Curve) {
        let points = chords::runs(curve, None, TOLERANCE).concat();
        let (Some(first), rest) = (points.first(), points.get(1..).filter(|rest| !rest.is_empty())) else { return };
        self.content.move_to(first.x as f32, first.y as f32);
        let rest = rest.unwrap_or(&points);
        for point in &rest[..rest.len() - usize::from(curve.closed)] {
            self.content.line_to(point.x as f32, point.y as f32);
        }
        if curve.closed {
            self.content.close_path();
        }
    }

    /// Stretched to cover just what it covers in the plan.
    pub fn text(&mut self, text: &Text, tool: &Tool) {
        let glyphs = self.font.encode(&text.content);
        if glyphs.is_empty() {
            return;
        }
        self.enter(Some(layer_of(tool, None)));
        let along = text.baseline() / (self.font.advance * (glyphs.len() / 2) as f64);
        let up = Vec2::from_angle(text.angle.to_radians()).turn_90() * (text.height / self.font.capital);
        let [red, green, blue] = ink(tool.colour);
        self.content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, 1.0);
        self.content.set_text_matrix([along.x, along.y, up.x, up.y, text.at.x, text.at.y].map(|term| term as f32));
        self.content.show(Str(&glyphs)).end_text();
    }
}
