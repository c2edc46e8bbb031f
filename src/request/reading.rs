//! Settings for reading files.

use serde::Deserialize;

use super::values::{Degrees, Length, UnitLength, many, one, or_list};
use crate::model::Piece;
use crate::read::text::CodePage;
use crate::read::{self, cut_list, garment, meaning, photo};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Reading")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Reading {
    /// The unit of the files, whatever they state: mm, cm, m, in, pt, px, 0.1mm or 72dpi
    #[arg(long, value_name = "UNIT")]
    #[serde(deserialize_with = "one")]
    pub unit: Option<UnitLength>,

    /// Join ends of lines that are this close [default: follows the drawing]
    #[arg(long, value_name = "LENGTH")]
    #[serde(deserialize_with = "one")]
    pub join_tolerance: Option<Length>,

    /// Cut only this layer or colour, and take the rest for marks; * stands for any text (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub cut: Vec<String>,

    /// Take the closed lines of this layer, colour, doubt:KIND or @X,Y for pieces of their own (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub outline: Vec<String>,

    /// Take the closed lines of this layer, colour, doubt:KIND or @X,Y for holes that other pieces may lie in (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub hole: Vec<String>,

    /// Draw or engrave this layer, colour, doubt:KIND or @X,Y, and never cut it (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub mark: Vec<String>,

    /// Leave out this layer, colour, doubt:KIND or @X,Y (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub ignore: Vec<String>,

    /// Keep the pieces of this layer, colour, label or name in place relative to each other; a+b takes both (repeats)
    #[arg(long, value_name = "SELECTOR")]
    #[serde(deserialize_with = "many")]
    pub group: Vec<String>,

    /// Make one piece of outlines that overlap, such as letters, and cut round their united edge
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub weld: Option<bool>,

    /// Patterns: how many of each size, as in S=1,M=2,L=1 [default: one of the sample size]
    #[arg(long, value_name = "RATIO")]
    #[serde(deserialize_with = "one")]
    pub sizes: Option<garment::SizeRatio>,

    /// Patterns and cut lists: the fabric or material whose pieces are wanted, if there are several
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "one")]
    pub fabric: Option<String>,

    /// Patterns: the fabric has a nap, so no piece is turned end for end
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub nap: Option<bool>,

    /// Patterns: how far a piece may leave the grain, to either side [default: 0]
    #[arg(long, value_name = "DEGREES")]
    #[serde(deserialize_with = "one")]
    pub tilt: Option<Degrees>,

    /// Cut lists: the code page of one that is not Unicode, such as windows-1251, gbk or shift_jis [default: a guess]
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "one")]
    pub encoding: Option<CodePage>,

    /// Cut lists: read this worksheet of a workbook (repeats) [default: all that list parts]
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "many")]
    pub worksheet: Vec<String>,

    /// The size of a photo of material: 0.5mm for a pixel, 300dpi, image=2.4m or hide=180cm across, or table=240x120cm
    #[arg(long, value_name = "SCALE")]
    #[serde(deserialize_with = "one")]
    pub scale: Option<photo::PhotoScale>,
}

impl Reading {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            unit: self.unit.or(file.unit),
            join_tolerance: self.join_tolerance.or(file.join_tolerance),
            cut: or_list(self.cut, file.cut),
            outline: or_list(self.outline, file.outline),
            hole: or_list(self.hole, file.hole),
            mark: or_list(self.mark, file.mark),
            ignore: or_list(self.ignore, file.ignore),
            group: or_list(self.group, file.group),
            weld: self.weld.or(file.weld),
            sizes: self.sizes.or(file.sizes),
            fabric: self.fabric.or(file.fabric),
            nap: self.nap.or(file.nap),
            tilt: self.tilt.or(file.tilt),
            encoding: self.encoding.or(file.encoding),
            worksheet: or_list(self.worksheet, file.worksheet),
            scale: self.scale.or(file.scale),
        }
    }

    /// Only a sewing pattern states a grain, and a nap that is ignored in silence would spoil the cloth.
    pub(super) fn grain_warning(&self, pieces: &[Piece]) -> Option<String> {
        let is_asked = self.nap == Some(true) || self.tilt.is_some();
        let mut unheld = pieces.iter().filter(|piece| is_asked && piece.rotations.is_none());
        let (name, count) = (&unheld.next()?.name, 1 + unheld.count());
        Some(format!(
            "--nap and --tilt do not hold pieces that state no grain ({count}, such as `{name}`); --rotations does"
        ))
    }

    pub(super) fn options(&self) -> read::Options {
        read::Options {
            unit: self.unit.map(|unit| unit.0),
            meaning: meaning::Options {
                tolerance: self.join_tolerance.map(|length| length.0),
                cut: self.cut.clone(),
                outline: self.outline.clone(),
                hole: self.hole.clone(),
                mark: self.mark.clone(),
                ignore: self.ignore.clone(),
                weld: self.weld == Some(true),
            },
            groups: self.group.clone(),
            garment: garment::Options {
                sizes: self.sizes.clone(),
                fabric: self.fabric.clone(),
                one_way: self.nap == Some(true),
                tilt: self.tilt.map_or(0.0, |tilt| tilt.0),
            },
            list: cut_list::Options { encoding: self.encoding, worksheets: self.worksheet.clone() },
            photo: photo::Options { scale: self.scale, ..Default::default() },
        }
    }
}
