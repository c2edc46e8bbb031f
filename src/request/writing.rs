//! Settings for the files that are written.

use std::path::{PathBuf, absolute};
use std::str::FromStr;

use serde::Deserialize;

use super::values::{Length, PositiveLength, many, one, or_list};
use crate::geometry::Vec2;
use crate::model::palette;
use crate::read::length;
use crate::read::text::excerpt;
use crate::write::{Dialect, DxfVersion, HoleStyle, Tiling, Unit};
use crate::{Error, Result, write};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Writing")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Writing {
    /// A file to write, in the format of its extension: .json .svg .dxf .aama.dxf .plt .hpgl .iso .pdf .png .html .csv .sparrow.json (repeats)
    #[arg(short, long, value_name = "FILE")]
    #[serde(deserialize_with = "many")]
    pub output: Vec<PathBuf>,

    /// Write the largest remnant as stock for a later --material: .json .svg .dxf
    #[arg(long, value_name = "FILE")]
    pub remnant: Option<PathBuf>,

    /// Name each piece, on a layer or with a pen that does not cut [default: true for garments]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub labels: Option<bool>,

    /// Draw the material's outline, on a layer or with a pen that does not cut
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub sheet_outline: Option<bool>,

    /// The release of DXF to write: R2004, or R12 for older programs [default: R2004]
    #[arg(long, value_name = "RELEASE", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub dxf_version: Option<DxfVersion>,

    /// The unit of the DXF, SVG and ISO files written: mm or in [default: mm]
    #[arg(long, value_name = "UNIT", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub write_unit: Option<Unit>,

    /// Put holes on this layer, so that a CAM program can cut them first or inside the line
    #[arg(long, value_name = "LAYER", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub hole_layer: Option<CutLayer>,

    /// Give holes this colour: a name such as red, #rrggbb, or a DXF colour number
    #[arg(long, value_name = "COLOUR", alias = "hole-color", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub hole_colour: Option<Ink>,

    /// Tile a PDF on this paper: a4 to a0, letter, legal, tabloid, or LENGTHxWIDTH [default: one page]
    #[arg(long, value_name = "PAPER", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub paper: Option<Paper>,

    /// How much each tile of a PDF repeats of the next [default: 10mm]
    #[arg(long, value_name = "LENGTH", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub tile_overlap: Option<Length>,
}

impl FromStr for DxfVersion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_uppercase().trim_start_matches('R') {
            "12" | "AC1009" => Ok(Self::R12),
            "2004" | "AC1018" => Ok(Self::R2004),
            _ => Err(Error::new(format!("DXF release `{}` is not written", excerpt(text)), "give R12 or R2004")),
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "mm" => Ok(Self::Millimetre),
            "in" | "inch" | "inches" => Ok(Self::Inch),
            _ => Err(Error::new(format!("files are not written in `{}`", excerpt(text)), "give mm or in")),
        }
    }
}

/// The name of a layer that is cut.
#[derive(Debug, Clone)]
pub struct CutLayer(String);

impl FromStr for CutLayer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if write::is_reserved_layer(text) {
            let remedy = "give a name such as HOLES; MARK, LABEL and SHEET are for what is not cut";
            return Err(Error::new(format!("`{}` cannot be a layer of cuts", excerpt(text)), remedy));
        }
        Ok(Self(text.trim().into()))
    }
}

/// A colour, and its DXF number if it was given by one.
#[derive(Debug, Clone, Copy)]
pub struct Ink([u8; 3], Option<u8>);

impl FromStr for Ink {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text.trim().parse::<u8>(), text.trim().parse::<svgtypes::Color>()) {
            (Ok(number @ 1..), _) => Ok(Self(palette::numbered(number), Some(number))),
            // As in CAD and laser programs. The green of CSS is a dark one.
            _ if text.trim().eq_ignore_ascii_case("green") => Ok(Self([0, 255, 0], None)),
            (_, Ok(svgtypes::Color { red, green, blue, alpha: 255 })) => Ok(Self([red, green, blue], None)),
            _ => Err(Error::new(
                format!("`{}` is not a colour", excerpt(text)),
                "give a name such as red, #rrggbb, or a number from 1 to 255",
            )),
        }
    }
}

/// Its sides, in millimetres.
#[derive(Debug, Clone, Copy)]
pub struct Paper(Vec2);

impl FromStr for Paper {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let sides = match (text.as_str(), length::split_size(&text)) {
            ("a4", _) => (297.0, 210.0),
            ("a3", _) => (420.0, 297.0),
            ("a2", _) => (594.0, 420.0),
            ("a1", _) => (841.0, 594.0),
            ("a0", _) => (1189.0, 841.0),
            ("letter", _) => (279.4, 215.9),
            ("legal", _) => (355.6, 215.9),
            ("tabloid", _) => (431.8, 279.4),
            (_, Some((first, second, unit))) => {
                (PositiveLength::parse_in(first, unit)?.0, PositiveLength::parse_in(second, unit)?.0)
            }
            _ => {
                let remedy = "give a4 to a0, letter, legal, tabloid, or a size such as 36x48in";
                return Err(Error::new(format!("`{}` is not a paper", excerpt(&text)), remedy));
            }
        };
        Ok(Self(sides.into()))
    }
}

impl Writing {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            output: or_list(self.output, file.output),
            remnant: self.remnant.or(file.remnant),
            labels: self.labels.or(file.labels),
            sheet_outline: self.sheet_outline.or(file.sheet_outline),
            dxf_version: self.dxf_version.or(file.dxf_version),
            write_unit: self.write_unit.or(file.write_unit),
            hole_layer: self.hole_layer.or(file.hole_layer),
            hole_colour: self.hole_colour.or(file.hole_colour),
            paper: self.paper.or(file.paper),
            tile_overlap: self.tile_overlap.or(file.tile_overlap),
        }
    }

    /// Finds a file that cannot be written, or would replace one of `inputs`, before time is spent on it.
    pub fn preflight(&self, inputs: &[PathBuf]) -> Result<()> {
        self.output.iter().try_for_each(|path| write::preflight(path))?;
        match self.tiling() {
            Some(tiling) => tiling.validate()?,
            None if self.tile_overlap.is_some() => {
                return Err(Error::new("--tile-overlap is given, but nothing is tiled", "add --paper, such as a4"));
            }
            None => {}
        }
        if let Some(path) = &self.remnant {
            write::preflight_stock(path)?;
            if self.output.iter().any(|output| absolute(output).ok() == absolute(path).ok()) {
                return Err(Error::new("it is named for the layout and the remnant", "rename one").in_file(path));
            }
        }
        self.output.iter().chain(&self.remnant).try_for_each(|path| write::spare_inputs(path, inputs))
    }

    fn tiling(&self) -> Option<Tiling> {
        let overlap = self.tile_overlap.map_or(Tiling::USUAL_OVERLAP, |length| length.0);
        self.paper.map(|paper| Tiling { paper: paper.0, overlap })
    }

    pub fn options(&self, inputs: &[PathBuf]) -> write::Options {
        write::Options {
            labels: self.labels == Some(true),
            no_labels: self.labels == Some(false),
            sheet_outline: self.sheet_outline == Some(true),
            dialect: Dialect {
                dxf_version: self.dxf_version.unwrap_or_default(),
                unit: self.write_unit.unwrap_or_default(),
            },
            holes: HoleStyle {
                layer: self.hole_layer.clone().map(|layer| layer.0),
                colour: self.hole_colour.map(|ink| (ink.0, ink.1)),
            },
            tiling: self.tiling(),
            inputs: inputs.to_vec(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_file_chooses_the_dialect_and_the_look_of_holes() {
        let keys = "dxf-version = 12\nwrite-unit = 'in'\nhole-layer = 'Inner'\nhole-colour = 5";
        let options = Writing::default().over(toml::from_str(keys).unwrap()).options(&[]);
        assert_eq!(options.dialect, Dialect { dxf_version: DxfVersion::R12, unit: Unit::Inch });
        assert_eq!((options.holes.layer, options.holes.colour), (Some("Inner".into()), Some(([0, 0, 255], Some(5)))));
        for bad in ["dxf-version = 'R14'", "write-unit = 'cm'", "hole-layer = 'mark'", "hole-colour = 256"] {
            assert!(toml::from_str::<Writing>(bad).is_err(), "{bad}");
        }
    }
}
