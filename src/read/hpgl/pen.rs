//! The pen, which turns moves into curves. All here is in millimetres.

use crate::geometry::{Curve, Point, Segment};
use crate::model::Style;
use crate::read::drawing::StyledCurve;
use crate::{Result, limits};

#[derive(Default)]
pub struct Pen {
    pub at: Point,
    pub is_down: bool,
    pub style: Style,
    stroke: Vec<Segment>,
    drawn: Vec<StyledCurve>,
    /// What polygon mode and the fill commands have put by, for `EP` or `FP` to draw.
    polygon: Vec<Curve>,
    in_polygon_mode: bool,
    segments: u64,
}

impl Pen {
    pub fn move_to(&mut self, to: Point) -> Result<()> {
        if to == self.at {
            return Ok(());
        }
        self.follow(Segment::Line(self.at, to))
    }

    /// Goes along a segment that starts where the pen is.
    pub fn follow(&mut self, segment: Segment) -> Result<()> {
        self.at = segment.end();
        if !self.is_down {
            return self.end_stroke();
        }
        self.stroke.push(segment);
        self.count(1)
    }

    /// A stroke that has come full circle ends here, because the next outline may start at this very point.
    pub fn lift(&mut self) -> Result<()> {
        self.is_down = false;
        let is_loop = self.stroke.len() > 2 && self.stroke[0].start().distance(self.at) < 1e-6;
        if is_loop { self.end_stroke() } else { Ok(()) }
    }

    fn count(&mut self, segments: usize) -> Result<()> {
        self.segments += segments as u64;
        limits::DRAWING_SEGMENTS.check(self.segments)
    }

    /// A stroke ends when the pen travels lifted, and not when it is only raised and lowered.
    pub fn end_stroke(&mut self) -> Result<()> {
        let mut segments = std::mem::take(&mut self.stroke);
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else { return Ok(()) };
        let (start, end) = (first.start(), last.end());
        let meets = start.distance(end) < 1e-6;
        if self.in_polygon_mode && !meets {
            segments.push(Segment::Line(end, start));
        }
        self.keep(Curve { segments, closed: meets || self.in_polygon_mode })
    }

    /// Draws a whole figure without moving.
    pub fn figure(&mut self, curve: Curve) -> Result<()> {
        self.end_stroke()?;
        self.count(curve.segments.len())?;
        self.keep(curve)
    }

    fn keep(&mut self, curve: Curve) -> Result<()> {
        if self.in_polygon_mode {
            self.polygon.push(curve);
        } else {
            self.drawn.push(StyledCurve::new(curve, self.style.clone()));
        }
        limits::ENTITIES.check((self.drawn.len() + self.polygon.len()) as u64)
    }

    /// `PM`: 0 begins a polygon, 1 closes one of its rings, and 2 ends it.
    pub fn polygon_mode(&mut self, mode: f64) -> Result<()> {
        let was_drawing = !self.stroke.is_empty();
        self.end_stroke()?;
        if was_drawing && self.in_polygon_mode {
            self.at = self.polygon.last().map_or(self.at, |ring| ring.segments[0].start());
        }
        if mode == 0.0 {
            self.polygon.clear();
        }
        self.in_polygon_mode = mode != 2.0;
        Ok(())
    }

    /// Draws the polygon once, though a plot may both fill it and edge it.
    pub fn draw_polygon(&mut self) -> Result<()> {
        self.polygon_mode(2.0)?;
        std::mem::take(&mut self.polygon).into_iter().try_for_each(|ring| self.keep(ring))
    }

    pub fn finish(mut self) -> Result<Vec<StyledCurve>> {
        self.end_stroke()?;
        Ok(self.drawn)
    }
}
