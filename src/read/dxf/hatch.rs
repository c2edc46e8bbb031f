//! The boundaries and the pattern of a HATCH, whose groups mean different things by their order.

use super::curves::{self, Vertex};
use super::groups::{Group, Record};
use super::strings;
use crate::Result;
use crate::geometry::{Arc, Curve, Point, Segment, Vec2};
use crate::model::{Hatching, Ruling};

/// All but the boxes that keep it clear of text.
pub fn boundaries(record: &Record) -> Result<Vec<Curve>> {
    const POLYLINE: usize = 2;
    const ROUND_TEXT: usize = 8;
    let start = record.groups.iter().position(|group| group.code == 91).unwrap_or(record.groups.len());
    let mut cursor = Cursor { record, rest: &record.groups[start..] };
    let mut boundaries = Vec::new();
    for _ in 0..cursor.count(91)? {
        let flags = cursor.count(92)?;
        let curve = if flags & POLYLINE == 0 { cursor.edges()? } else { cursor.polyline()? };
        let sources = cursor.rest.iter().take_while(|group| matches!(group.code, 97 | 330));
        cursor.rest = &cursor.rest[sources.count()..];
        if flags & ROUND_TEXT == 0 {
            boundaries.push(curve);
        }
    }
    Ok(boundaries)
}

/// `None` if the fill is solid, or its pattern is not spelled out.
pub fn pattern(record: &Record) -> Option<Hatching> {
    let start = record.groups.iter().position(|group| group.code == 78)?;
    let mut cursor = Cursor { record, rest: &record.groups[start..] };
    let rulings = (0..cursor.count(78).ok()?).map(|_| cursor.ruling()).collect::<Result<Vec<_>>>().ok()?;
    let axis = Vec2::from_angle(record.number_or(52, 0.0).ok()?.to_radians()) * record.number_or(41, 1.0).ok()?;
    let name = strings::short_name(record.text(2).unwrap_or_default());
    (record.integer(70).ok()? == 0 && !rulings.is_empty()).then_some(Hatching { name, axis, rulings })
}

struct Cursor<'r, 'a> {
    record: &'r Record<'a>,
    rest: &'r [Group<'a>],
}

impl Cursor<'_, '_> {
    fn optional(&mut self, code: i32) -> Result<Option<f64>> {
        let Some((group, rest)) = self.rest.split_first().filter(|(group, _)| group.code == code) else {
            return Ok(None);
        };
        self.rest = rest;
        group.number().map(Some)
    }

    fn number(&mut self, code: i32) -> Result<f64> {
        self.optional(code)?.ok_or_else(|| self.record.fault(&format!("lacks group {code} in a boundary")))
    }

    fn count(&mut self, code: i32) -> Result<usize> {
        Ok(self.number(code)? as usize)
    }

    fn point(&mut self, code: i32) -> Result<Point> {
        Ok(Point::new(self.number(code)?, self.number(code + 10)?))
    }

    fn ruling(&mut self) -> Result<Ruling> {
        Ok(Ruling {
            along: Vec2::from_angle(self.number(53)?.to_radians()),
            base: Vec2::new(self.number(43)?, self.number(44)?),
            step: Vec2::new(self.number(45)?, self.number(46)?),
            dashes: (0..self.count(79)?).map(|_| self.number(49)).collect::<Result<_>>()?,
        })
    }

    fn polyline(&mut self) -> Result<Curve> {
        self.optional(72)?;
        self.optional(73)?;
        let vertices = (0..self.count(93)?).map(|_| Ok((self.point(10)?, self.optional(42)?.unwrap_or(0.0))));
        Ok(curves::polyline(&vertices.collect::<Result<Vec<Vertex>>>()?, true))
    }

    fn edges(&mut self) -> Result<Curve> {
        let mut segments: Vec<Segment> = Vec::new();
        for _ in 0..self.count(93)? {
            let edge = self.edge()?;
            let backwards =
                segments.last().is_some_and(|last| last.end().distance(edge.end()) < last.end().distance(edge.start()));
            segments.push(if backwards { edge.reversed() } else { edge });
        }
        Ok(Curve { segments, closed: true })
    }

    fn edge(&mut self) -> Result<Segment> {
        match self.count(72)? {
            1 => Ok(Segment::Line(self.point(10)?, self.point(11)?)),
            2 => {
                let (centre, radius) = (self.point(10)?, self.number(40)?);
                self.arc(Arc::circular(centre, radius, 0.0, 0.0), 1.0)
            }
            3 => {
                let (centre, u, ratio) = (self.point(10)?, self.point(11)?.to_vec2(), self.number(40)?);
                self.arc(Arc { centre, u, v: u.turn_90() * ratio, start: 0.0, sweep: 0.0 }, ratio)
            }
            4 => self.spline(),
            _ => Err(self.record.fault("has an unknown kind of edge")),
        }
    }

    /// The angles are true ones, not an ellipse's parameters, and a clockwise edge counts them clockwise.
    fn arc(&mut self, whole: Arc, ratio: f64) -> Result<Segment> {
        let parameter = |degrees: f64| degrees.to_radians().sin().atan2(ratio * degrees.to_radians().cos());
        let (start, end) = (parameter(self.number(50)?), parameter(self.number(51)?));
        let hand = if self.optional(73)? == Some(0.0) { -1.0 } else { 1.0 };
        Ok(Segment::Arc(Arc { start: start * hand, sweep: curves::sweep(start, end) * hand, ..whole }))
    }

    fn spline(&mut self) -> Result<Segment> {
        let degree = self.count(94)?;
        self.optional(73)?;
        self.optional(74)?;
        let (knot_count, control_count) = (self.count(95)?, self.count(96)?);
        let knots = (0..knot_count).map(|_| self.number(40)).collect::<Result<_>>()?;
        let (mut controls, mut weights) = (Vec::new(), Vec::new());
        for _ in 0..control_count {
            controls.push(self.point(10)?);
            weights.extend(self.optional(42)?);
        }
        // Fit data may follow. It opens with group 97, as the list of source entities does.
        let fit = self.rest.iter().take_while(|group| matches!(group.code, 97 | 11..=13 | 21..=23)).count();
        self.rest = &self.rest[fit..];
        let spline = curves::nurbs(degree, knots, controls, weights);
        if spline.is_well_formed() {
            Ok(Segment::Spline(spline))
        } else {
            Err(self.record.fault("has a malformed spline"))
        }
    }
}
