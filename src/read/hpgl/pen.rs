//! The pen, which turns moves into curves. All here is in millimetres.

use std::mem::take;

use crate::geometry::{Curve, Point, Segment};
use crate::model::Style;
use crate::read::drawing::{Drawing, StyledCurve};
use crate::{Result, limits};

const SAME_POINT: f64 = 1e-6;

#[derive(Default)]
pub struct Pen {
    pub at: Point,
    pub is_down: bool,
    pub style: Style,
    pub page: Drawing,
    stroke: Vec<Segment>,
    /// It was sent, lowered, to where it already was, and has drawn nothing since.
    is_dotting: bool,
    /// What polygon mode has put by, for `EP` or `FP` to draw.
    polygon: Vec<Sides>,
    /// The ring in the making, in polygon mode.
    ring: Option<Sides>,
    segments: u64,
    curves: u64,
}

/// Each with whether the pen was down for it.
type Sides = Vec<(Segment, bool)>;

impl Pen {
    pub fn move_to(&mut self, to: Point) -> Result<()> {
        if to == self.at {
            self.is_dotting |= self.is_down && self.ring.is_none();
            return Ok(());
        }
        self.follow(Segment::Line(self.at, to))
    }

    /// Goes along a segment that starts where the pen is.
    pub fn follow(&mut self, segment: Segment) -> Result<()> {
        let end = segment.end();
        match &mut self.ring {
            // Lifted, the pen goes to the start of a ring; within one, it makes a side that is not edged.
            Some(ring) if !self.is_down && ring.first().is_none_or(|(first, _)| meet(first.start(), self.at)) => {
                self.close_ring();
            }
            Some(ring) => ring.push((segment, self.is_down)),
            None if self.is_down => self.stroke.push(segment),
            None => self.end_stroke()?,
        }
        self.at = end;
        self.count(usize::from(self.is_down || self.ring.is_some()))
    }

    /// A stroke that has come full circle ends here, because the next outline may start at this very point.
    pub fn lift(&mut self) -> Result<()> {
        self.is_down = false;
        let is_loop = self.stroke.len() > 2 && meet(self.stroke[0].start(), self.at);
        if is_loop { self.end_stroke() } else { Ok(()) }
    }

    fn count(&mut self, segments: usize) -> Result<()> {
        self.segments += segments as u64;
        limits::DRAWING_SEGMENTS.check(self.segments)
    }

    /// A stroke ends when the pen travels lifted, and not when it is only raised and lowered.
    pub fn end_stroke(&mut self) -> Result<()> {
        if take(&mut self.is_dotting) && self.stroke.is_empty() {
            return self.keep(Curve::dot(self.at));
        }
        let segments = take(&mut self.stroke);
        self.keep_line(segments)
    }

    /// Draws a whole figure without moving.
    pub fn figure(&mut self, curve: Curve) -> Result<()> {
        self.is_dotting = false;
        self.end_stroke()?;
        self.count(curve.segments.len())?;
        if self.ring.is_none() {
            return self.keep(curve);
        }
        self.polygon.push(curve.segments.into_iter().map(|side| (side, true)).collect());
        Ok(())
    }

    fn keep_line(&mut self, segments: Vec<Segment>) -> Result<()> {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else { return Ok(()) };
        self.keep(Curve { closed: meet(first.start(), last.end()), segments })
    }

    fn keep(&mut self, curve: Curve) -> Result<()> {
        let kept = if curve.as_dot().is_some() { &mut self.page.points } else { &mut self.page.curves };
        let tags = self.style.dashes.iter().map(|_| "dashed".into()).collect();
        kept.push(StyledCurve { tags, ..StyledCurve::new(curve, self.style.clone()) });
        self.curves += 1;
        limits::ENTITIES.check(self.curves)
    }

    /// `PM`: 0 begins a polygon, 1 closes one of its rings, and 2 ends it.
    pub fn polygon_mode(&mut self, mode: f64) -> Result<()> {
        self.is_dotting = false;
        self.end_stroke()?;
        self.close_ring();
        if mode == 0.0 {
            self.polygon.clear();
        }
        self.ring = (mode != 2.0).then(Vec::new);
        Ok(())
    }

    fn close_ring(&mut self) {
        let mut sides = self.ring.as_mut().map(take).unwrap_or_default();
        let Some(start) = sides.first().map(|(first, _)| first.start()) else { return };
        if !meet(start, self.at) {
            sides.push((Segment::Line(self.at, start), self.is_down));
        }
        self.at = start;
        self.polygon.push(sides);
    }

    /// `FP`: the whole rings, once, though a plot may both fill and edge them.
    pub fn fill_polygon(&mut self) -> Result<()> {
        self.polygon_mode(2.0)?;
        take(&mut self.polygon)
            .into_iter()
            .try_for_each(|ring| self.keep_line(ring.into_iter().map(|side| side.0).collect()))
    }

    /// `EP`: only the sides that were made with the pen down.
    pub fn edge_polygon(&mut self) -> Result<()> {
        self.polygon_mode(2.0)?;
        for mut ring in take(&mut self.polygon) {
            let first_gap = ring.iter().position(|&(_, is_down)| !is_down);
            ring.rotate_left(first_gap.unwrap_or(0));
            for run in ring.split(|&(_, is_down)| !is_down) {
                self.keep_line(run.iter().map(|side| side.0.clone()).collect())?;
            }
            if first_gap.is_some() {
                self.count(ring.len())?;
                self.polygon.push(ring);
            }
        }
        Ok(())
    }

    /// Gives up the page, unless it is blank.
    pub fn turn_page(&mut self) -> Result<Option<Drawing>> {
        self.end_stroke()?;
        (self.at, self.is_down) = (Point::ZERO, false);
        Ok(Some(take(&mut self.page)).filter(|page| *page != Drawing::default()))
    }
}

fn meet(one: Point, other: Point) -> bool {
    one.distance(other) < SAME_POINT
}
