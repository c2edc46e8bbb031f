//! The material that pieces are cut from.

use std::sync::Arc;

use super::{check_coordinates, is_coordinate};
use crate::geometry::{Rect, Region, Ring};
use crate::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub enum Material {
    /// It starts at (0, 0) and runs along x without end.
    Roll { width: f64 },
    /// Sheets, hides and remnants.
    Stock(Vec<Stock>),
}

/// One kind of sheet, or one hide or remnant.
#[derive(Debug, Clone, PartialEq)]
pub struct Stock {
    pub id: String,
    pub outline: Ring,
    /// They may cross each other and the outline.
    pub holes: Vec<Ring>,
    pub zones: Vec<Zone>,
    /// How many are on hand; `None` for as many as needed.
    pub count: Option<u32>,
    /// Of one; `None` for its area in square metres.
    pub cost: Option<f64>,
    /// For pictures only: no layout file holds it.
    pub backdrop: Option<Arc<Backdrop>>,
}

/// The photo that some stock was traced from, square on.
#[derive(Clone, PartialEq)]
pub struct Backdrop {
    /// What it shows, in the stock's own coordinates.
    pub bounds: Rect,
    pub columns: u32,
    pub rows: u32,
    /// Red, green and blue, along the rows from the top left.
    pub rgb: Vec<u8>,
    /// The places that warnings name.
    pub doubts: Vec<Rect>,
}

impl std::fmt::Debug for Backdrop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Backdrop").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

/// A patch of lower grade. A piece may lie on it only if `quality` reaches the piece's least.
#[derive(Debug, Clone, PartialEq)]
pub struct Zone {
    pub quality: u32,
    pub outline: Ring,
    pub holes: Vec<Ring>,
}

impl Material {
    /// Empty for a roll.
    pub fn stock(&self) -> &[Stock] {
        match self {
            Self::Roll { .. } => &[],
            Self::Stock(stock) => stock,
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        match self {
            Self::Roll { width } if *width > 0.0 && is_coordinate(*width) => Ok(()),
            Self::Roll { width } => Err(Error::new(format!("the roll is {width} mm wide"), "give its real width")),
            Self::Stock(stock) if stock.is_empty() => Err(Error::new("there is no stock", "give a roll or a sheet")),
            Self::Stock(stock) => {
                stock.iter().try_for_each(|one| one.validate().map_err(|error| error.at(format!("stock `{}`", one.id))))
            }
        }
    }
}

impl Stock {
    /// Flawless, and in endless supply.
    pub fn new(id: impl Into<String>, outline: Ring) -> Self {
        Self { id: id.into(), outline, holes: Vec::new(), zones: Vec::new(), count: None, cost: None, backdrop: None }
    }

    pub fn rectangle(id: impl Into<String>, length: f64, width: f64) -> Self {
        Self::new(id, Ring::rectangle(Rect::new(0.0, 0.0, length, width)))
    }

    /// Where there is material.
    pub fn region(&self) -> Region {
        subtract(&self.outline, &self.holes)
    }

    /// What a picture of it spans: all of its photo, if it has one.
    pub fn pictured(&self) -> Rect {
        self.backdrop.as_ref().map_or_else(|| self.outline.bounds(), |backdrop| backdrop.bounds)
    }

    pub fn cost(&self) -> f64 {
        self.cost.unwrap_or_else(|| self.outline.area() / 1e6)
    }

    fn validate(&self) -> Result<()> {
        let zone_rings = self.zones.iter().flat_map(|zone| zone.holes.iter().chain([&zone.outline]));
        self.holes.iter().chain([&self.outline]).chain(zone_rings).try_for_each(check_coordinates)?;
        if self.cost.is_some_and(|cost| !(0.0..1e15).contains(&cost)) {
            return Err(Error::new("its cost is not a price", "give a cost of zero or more"));
        }
        if self.region().area() <= 0.0 {
            return Err(Error::new("it has no area", "give it a closed outline, or a length and width above zero"));
        }
        Ok(())
    }
}

impl Zone {
    pub fn region(&self) -> Region {
        subtract(&self.outline, &self.holes)
    }

    pub fn admits(&self, min_quality: Option<u32>) -> bool {
        min_quality.is_some_and(|least| self.quality >= least)
    }
}

fn subtract(outline: &Ring, holes: &[Ring]) -> Region {
    Region::enclosed_by([outline]).difference(&Region::enclosed_by(holes))
}
