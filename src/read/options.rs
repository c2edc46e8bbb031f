//! What the user can tell the readers.

use std::path::PathBuf;
use std::str::FromStr;

use super::{cut_list, garment, meaning};
use crate::{Error, Result};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// The millimetres in one unit of the files, whatever they state. See [`super::length::scale`].
    pub unit: Option<f64>,
    /// The join tolerance, and what is cut, marked or ignored.
    pub meaning: meaning::Options,
    pub garment: garment::Options,
    pub list: cut_list::Options,
    /// The size of a photo of stock.
    pub photo_scale: Option<PhotoScale>,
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

/// How a photo's pixels become millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PhotoScale {
    /// The size of one pixel.
    Pixel(f64),
    /// What the whole image spans from left to right.
    ImageWidth(f64),
    /// What the material itself spans from left to right.
    MaterialWidth(f64),
}

impl FromStr for PhotoScale {
    type Err = Error;

    /// Reads `0.5mm` or `0.5mm/px`, `300dpi`, `image=2.4m` or `hide=180cm`.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let scale = match text.split_once('=') {
            None => super::length::scale(text.trim_end_matches("/px")).ok().map(Self::Pixel),
            Some(("image", width)) => super::length::scale(width).ok().map(Self::ImageWidth),
            Some(("hide", width)) => super::length::scale(width).ok().map(Self::MaterialWidth),
            Some(_) => None,
        };
        if matches!(scale, Some(Self::Pixel(side)) if side > Self::LARGEST_PIXEL) {
            return Err(Error::new(format!("`{text}` is too large for one pixel"), Self::SYNTAX));
        }
        scale.ok_or_else(|| Error::new(format!("`{text}` is not a photo's scale"), Self::SYNTAX))
    }
}

impl PhotoScale {
    /// In millimetres. More is surely the width of the hide, given without `hide=`.
    const LARGEST_PIXEL: f64 = 50.0;

    pub const SYNTAX: &str = "give --scale as a pixel's size (`0.5mm`), a resolution (`300dpi`), \
        the image's width (`image=2.4m`) or the material's width from left to right (`hide=180cm`)";
}
