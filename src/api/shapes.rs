//! Pieces and stock that a program gives as points.

use crate::geometry::{Polygon, Rect, Region, Ring};
use crate::request::Mirror;
use crate::{Error, Result, model};

fn ring(points: impl IntoIterator<Item = [f64; 2]>) -> Ring {
    Ring::new(points.into_iter().map(|[x, y]| (x, y)))
}

/// A program can mend its points, so rings that cross are refused where a file's would be resolved.
fn sound(shape: Polygon) -> Result<Polygon> {
    shape.rings().try_for_each(model::check_coordinates)?;
    match Region::enclosed_by([shape.outline()]).difference(&Region::enclosed_by(shape.holes())).polygons() {
        [only] if (only.area() / shape.area() - 1.0).abs() < 1e-6 => Ok(shape),
        _ => Err(Error::new("it has no area, or its edges cross", "give one simple outline with its holes inside")),
    }
}

/// A shape to be cut, for [`JobBuilder::piece`](crate::JobBuilder::piece). It is checked when the job is built.
#[derive(Debug, Clone)]
#[must_use]
pub struct Piece {
    name: String,
    outline: Ring,
    holes: Vec<Ring>,
    quantity: u32,
    rotations: Option<Vec<f64>>,
    mirror: Mirror,
    priority: i32,
    quality: Option<u32>,
}

impl Piece {
    /// One copy of a polygon, whose points may run either way round.
    pub fn polygon(name: impl Into<String>, outline: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.into(),
            outline: ring(outline),
            holes: Vec::new(),
            quantity: 1,
            rotations: None,
            mirror: Mirror::Never,
            priority: 0,
            quality: None,
        }
    }

    /// One copy of a rectangle with its lower left corner at (0, 0) and its length along x.
    pub fn rectangle(name: impl Into<String>, length: f64, width: f64) -> Self {
        Self::polygon(name, [[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]])
    }

    /// Adds a hole.
    pub fn hole(mut self, outline: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.holes.push(ring(outline));
        self
    }

    /// Sets how many copies are wanted.
    pub fn quantity(self, quantity: u32) -> Self {
        Self { quantity, ..self }
    }

    /// Allows only these angles, whatever the job allows other pieces.
    pub fn rotations(self, degrees: impl IntoIterator<Item = f64>) -> Self {
        Self { rotations: Some(degrees.into_iter().collect()), ..self }
    }

    /// Lets any copy be flipped, as on two-sided stock.
    pub fn may_flip(self) -> Self {
        Self { mirror: Mirror::MayFlip, ..self }
    }

    /// Gives every copy a mirror image as well, which doubles the quantity.
    pub fn in_pairs(self) -> Self {
        Self { mirror: Mirror::Pair, ..self }
    }

    /// Sets its priority, 0 by default. Higher goes first when stock runs short.
    pub fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Lets it lie on zones of this grade or higher. By default it avoids every zone.
    pub fn quality(self, least: u32) -> Self {
        Self { quality: Some(least), ..self }
    }

    pub(super) fn into_model(self) -> Result<model::Piece> {
        let place = format!("piece `{}`", self.name);
        let shape = sound(Polygon::new(self.outline, self.holes)).map_err(|error| error.at(&place))?;
        let rotations = self.rotations.map(model::Rotations::only).transpose().map_err(|error| error.at(&place))?;
        let mut piece = model::Piece {
            quantity: self.quantity,
            rotations,
            priority: self.priority,
            min_quality: self.quality,
            ..model::Piece::new(self.name, shape)
        };
        self.mirror.apply(&mut piece);
        Ok(piece)
    }
}

/// A kind of sheet, or a hide or remnant, for [`JobBuilder::stock`](crate::JobBuilder::stock).
#[derive(Debug, Clone)]
#[must_use]
pub struct Stock(pub(super) model::Stock);

impl Stock {
    /// Material of any outline, of which as many are used as needed.
    pub fn polygon(name: impl Into<String>, outline: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(model::Stock::new(name, ring(outline)))
    }

    /// Sheets with their lower left corner at (0, 0) and their length along x, of which as many are used as needed.
    pub fn rectangle(name: impl Into<String>, length: f64, width: f64) -> Self {
        Self(model::Stock::new(name, Ring::rectangle(Rect::new(0.0, 0.0, length, width))))
    }

    /// Adds a hole or a defect, which no piece may cover.
    pub fn hole(mut self, outline: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.0.holes.push(ring(outline));
        self
    }

    /// Adds a patch of lower grade, open only to pieces whose [`Piece::quality`] is `quality` or less.
    pub fn zone(mut self, quality: u32, outline: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.0.zones.push(model::Zone { quality, outline: ring(outline), holes: Vec::new() });
        self
    }

    /// Sets how many are on hand.
    pub fn count(self, count: u32) -> Self {
        Self(model::Stock { count: Some(count), ..self.0 })
    }

    /// Sets the cost of one, which by default is its area in square metres.
    pub fn cost(self, cost: f64) -> Self {
        Self(model::Stock { cost: Some(cost), ..self.0 })
    }
}
