//! Where on the material a piece may lie.

use super::ROUNDING;
use super::form::Body;
use super::solid::Solid;
use crate::geometry::{Polygon, Rect, Region, Vec2};
use crate::model::Job;

pub struct UsableArea {
    pub frame: Rect,
    /// What is barred within the frame, a little shrunk so that pieces may touch it.
    barred: Vec<Solid>,
}

impl UsableArea {
    /// As far as `end`, which pieces may reach.
    pub fn of_roll(job: &Job, width: f64, end: f64) -> Self {
        let margins = job.margins();
        Self { frame: Rect::new(margins.x0, margins.y0, end, width - margins.y1), barred: Vec::new() }
    }

    pub fn of_stock(job: &Job, stock: usize, min_quality: Option<u32>) -> Self {
        let open = job.open_area(stock, min_quality);
        if let Some(frame) = open.as_rectangle() {
            return Self { frame, barred: Vec::new() };
        }
        let frame = open.bounds();
        let barred =
            Region::from(Polygon::rectangle(frame.inflate(1.0, 1.0))).difference(&open).offset(-2.0 * ROUNDING);
        Self { frame, barred: barred.polygons().iter().cloned().map(Solid::new).collect() }
    }

    /// Whether a body that is within the frame lies on anything barred, once moved by `shift`.
    pub fn bars(&self, body: &Body, shift: Vec2, work: &mut u64) -> bool {
        self.barred.iter().any(|barred| barred.is_near(&body.form.solid, body.at.offset + shift, ROUNDING, work))
    }
}
