//! What the user can tell the readers.

use std::path::PathBuf;

use super::{cut_list, garment, meaning, photo};
use crate::{Error, Result};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// The millimetres in one unit of the files, whatever they state. See [`super::length::scale`].
    pub unit: Option<f64>,
    /// The join tolerance, and what is cut, marked or ignored.
    pub meaning: meaning::Options,
    /// Selectors, each of which makes a rigid group in each drawing.
    pub groups: Vec<String>,
    pub garment: garment::Options,
    pub list: cut_list::Options,
    pub photo: photo::Options,
}

/// A file or a folder of files.
#[derive(Debug, Clone, PartialEq)]
pub struct Input {
    pub path: PathBuf,
    /// Multiplies the quantity of every piece in it.
    pub quantity: Option<u32>,
}

impl Input {
    /// Reads `file.dxf` or `file.dxf:4`. A file whose own name ends like that is taken whole.
    pub fn parse(argument: impl Into<PathBuf>) -> Result<Self> {
        let whole: PathBuf = argument.into();
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        let split = whole.to_str().and_then(|text| text.rsplit_once(':')).filter(|(_, count)| is_number(count));
        let Some((path, count)) = split.filter(|_| !whole.exists()) else {
            return Ok(Self { path: whole, quantity: None });
        };
        let fault = || Error::new(format!("`{count}` is not a quantity"), "give a whole number, as in `part.dxf:4`");
        let quantity = count.parse().map_err(|_| fault().in_file(path.as_ref()))?;
        Ok(Self { path: path.into(), quantity: Some(quantity) })
    }
}
