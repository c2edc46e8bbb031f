//! From a plot's coordinates to millimetres: `IP`, `IR`, `SC` and `RO`.

use crate::geometry::{Affine, Point, Vec2, rotation};
use crate::{Error, Result};

/// An A4 page, in plotter units, stands in when a plot scales itself to a page it does not state.
const DEFAULT_PAGE: Vec2 = Vec2::new(11_880.0, 8_400.0);

pub struct PlotFrame {
    /// Millimetres in a plotter unit.
    unit: f64,
    page: Option<Vec2>,
    /// The scaling points P1 and P2, in plotter units.
    corners: Option<(Point, Point)>,
    /// The parameters of `SC`, if it is on.
    scaling: Vec<f64>,
    turn: f64,
}

impl PlotFrame {
    pub fn new(unit: f64) -> Self {
        Self { unit, page: None, corners: None, scaling: Vec::new(), turn: 0.0 }
    }

    pub fn unit(&self) -> f64 {
        self.unit
    }

    fn corners(&self) -> (Point, Point) {
        self.corners.unwrap_or((Point::ZERO, self.page.unwrap_or(DEFAULT_PAGE).to_point()))
    }

    /// From P1 to P2, in millimetres.
    pub fn span(&self) -> Vec2 {
        let (p1, p2) = self.corners();
        (p2 - p1) * self.unit
    }

    /// Whether the size of the plot rests on [`DEFAULT_PAGE`].
    pub fn is_guessed(&self) -> bool {
        !matches!(self.scaling[..], [] | [_, _, _, _, 2.0, ..]) && self.corners.is_none() && self.page.is_none()
    }

    pub fn obey(&mut self, command: [u8; 2], numbers: &[f64]) -> Result<()> {
        let (p1, p2) = self.corners();
        let percent = self.page.unwrap_or(DEFAULT_PAGE) / 100.0;
        let point = |x: f64, y: f64| match &command {
            b"IR" => Point::new(x * percent.x, y * percent.y),
            _ => Point::new(x, y),
        };
        match (&command, numbers) {
            (b"IP" | b"IR", &[x1, y1, x2, y2, ..]) => self.corners = Some((point(x1, y1), point(x2, y2))),
            (b"IP" | b"IR", &[x, y, ..]) => self.corners = Some((point(x, y), point(x, y) + (p2 - p1))),
            (b"IP" | b"IR", _) => self.corners = None,
            (b"PS", &[length, width, ..]) => self.page = Some(Vec2::new(length, width)),
            (b"RO", _) => self.turn = numbers.first().copied().unwrap_or(0.0),
            (b"SC", [_, _, _, _, ..]) => self.scaling = numbers.to_vec(),
            (b"SC", _) => self.scaling.clear(),
            _ => {}
        }
        if self.to_millimetres().inverse().is_finite() && self.to_millimetres().is_finite() {
            return Ok(());
        }
        Err(Error::new("its scaling (IP, SC) leaves no width or height", "export the plot again, unscaled"))
    }

    pub fn to_millimetres(&self) -> Affine {
        let (p1, p2) = self.corners();
        let scaling = match self.scaling[..] {
            [x, x_factor, y, y_factor, 2.0, ..] => Some((x, y, x_factor, y_factor)),
            [x0, x1, y0, y1, ref kind @ ..] => {
                let (x_factor, y_factor) = ((p2.x - p1.x) / (x1 - x0), (p2.y - p1.y) / (y1 - y0));
                let least = x_factor.abs().min(y_factor.abs());
                Some(match kind {
                    [1.0, ..] => (x0, y0, least.copysign(x_factor), least.copysign(y_factor)),
                    _ => (x0, y0, x_factor, y_factor),
                })
            }
            _ => None,
        };
        let to_plotter = scaling.map_or(Affine::IDENTITY, |(x, y, x_factor, y_factor)| {
            Affine::translate((-x, -y)).then_scale_non_uniform(x_factor, y_factor).then_translate(p1.to_vec2())
        });
        Affine::scale(self.unit) * rotation(self.turn) * to_plotter
    }
}
