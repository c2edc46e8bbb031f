//! Settings for reading files.

use serde::Deserialize;

use super::values::{Length, Unit, many, one, or_list};
use crate::read::{self, PhotoScale};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Reading")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Reading {
    /// The unit of the files, whatever they state: mm, cm, m, in, pt, px, 0.1mm or 72dpi
    #[arg(long, value_name = "UNIT")]
    #[serde(deserialize_with = "one")]
    pub unit: Option<Unit>,

    /// Join ends of lines that are this close [default: follows the drawing]
    #[arg(long, value_name = "LENGTH")]
    #[serde(deserialize_with = "one")]
    pub join_tolerance: Option<Length>,

    /// Cut only this layer or colour, and take the rest for marks; * stands for any text (repeats)
    #[arg(long, value_name = "LAYER|COLOUR")]
    #[serde(deserialize_with = "many")]
    pub cut: Vec<String>,

    /// Draw or engrave this layer or colour, and never cut it (repeats)
    #[arg(long, value_name = "LAYER|COLOUR")]
    #[serde(deserialize_with = "many")]
    pub mark: Vec<String>,

    /// Leave out this layer or colour (repeats)
    #[arg(long, value_name = "LAYER|COLOUR")]
    #[serde(deserialize_with = "many")]
    pub ignore: Vec<String>,

    /// The size of a photo of material: 0.5mm for a pixel, 300dpi, image=2.4m or hide=180cm across
    #[arg(long, value_name = "SCALE")]
    #[serde(deserialize_with = "one")]
    pub scale: Option<PhotoScale>,
}

impl Reading {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            unit: self.unit.or(file.unit),
            join_tolerance: self.join_tolerance.or(file.join_tolerance),
            cut: or_list(self.cut, file.cut),
            mark: or_list(self.mark, file.mark),
            ignore: or_list(self.ignore, file.ignore),
            scale: self.scale.or(file.scale),
        }
    }

    pub(super) fn options(&self) -> read::Options {
        let mut options =
            read::Options { unit: self.unit.map(|unit| unit.0), photo_scale: self.scale, ..Default::default() };
        options.assemble = read::assemble::Options {
            tolerance: self.join_tolerance.map(|length| length.0),
            cut: self.cut.clone(),
            mark: self.mark.clone(),
            ignore: self.ignore.clone(),
        };
        options
    }
}
