//! What the user can say of a photo.

use std::str::FromStr;

use crate::geometry::Point;
use crate::read::length;
use crate::read::text::excerpt;
use crate::{Error, Result};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    pub scale: Option<PhotoScale>,
    pub table_corners: Option<TableCorners>,
    pub zones: Vec<ChalkZone>,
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
    /// The length and width of the rectangle that the material lies on.
    Table(f64, f64),
}

impl FromStr for PhotoScale {
    type Err = Error;

    /// Reads `0.5mm` or `0.5mm/px`, `300dpi`, `image=2.4m`, `hide=180cm` or `table=240x120cm`.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let scale = match text.split_once('=') {
            None => length::scale(text.trim_end_matches("/px")).ok().map(Self::Pixel),
            Some(("image", width)) => length::scale(width).ok().map(Self::ImageWidth),
            Some(("hide", width)) => length::scale(width).ok().map(Self::MaterialWidth),
            Some(("table", size)) => table_size(size).map(|(length, width)| Self::Table(length, width)),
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
        the image's width (`image=2.4m`), the material's width from left to right (`hide=180cm`) \
        or the size of the table that it lies on (`table=2400x1200`)";

    pub(super) fn table(self) -> Option<(f64, f64)> {
        if let Self::Table(length, width) = self { Some((length, width)) } else { None }
    }
}

fn table_size(text: &str) -> Option<(f64, f64)> {
    let (length, width, unit) = length::split_size(text)?;
    let size = (length::parse_in(length, unit).ok()?, length::parse(width).ok()?);
    // Less is surely metres, given without their unit.
    (size.0.min(size.1) >= 10.0).then_some(size)
}

/// In pixels from the top left of the upright photo, in any order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TableCorners(pub(super) [Point; 4]);

impl FromStr for TableCorners {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
        let numbers: Option<Vec<f64>> =
            words.map(|word| word.parse().ok().filter(|number: &f64| number.is_finite())).collect();
        match numbers {
            Some(numbers) if numbers.len() == 8 => {
                Ok(Self([0, 2, 4, 6].map(|at| Point::new(numbers[at], numbers[at + 1]))))
            }
            _ => Err(Error::new(
                format!("`{}` is not four corners", excerpt(text)),
                "give each as X,Y in pixels, as in `90,70 1510,65 1560,1120 45,1130`",
            )),
        }
    }
}

/// The colour of a line that is drawn on a hide.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Chalk {
    Red,
    Yellow,
    Green,
    Blue,
    White,
    Black,
}

impl Chalk {
    const ALL: [Self; 6] = [Self::Red, Self::Yellow, Self::Green, Self::Blue, Self::White, Self::Black];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// What a line of this colour rings is a zone of this quality.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ChalkZone {
    pub(super) chalk: Chalk,
    pub(super) quality: u32,
}

impl FromStr for ChalkZone {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let zone = text.split_once('=').and_then(|(name, quality)| {
            let chalk = Chalk::ALL.into_iter().find(|chalk| chalk.name().eq_ignore_ascii_case(name.trim()))?;
            Some(Self { chalk, quality: quality.trim().parse().ok()? })
        });
        zone.ok_or_else(|| {
            Error::new(
                format!("`{}` is not a colour and its quality", excerpt(text)),
                format!("write it as `blue=2`, with one of {}", Chalk::ALL.map(Chalk::name).join(", ")),
            )
        })
    }
}
