//! Settings for the material: a roll, or the sheets and hides on hand.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::Deserialize;

use super::Notes;
use super::on_hand::{OnHand, Roll, Tied};
use super::values::{PositiveLength, Whole, many, one, or_list};
use crate::model::Stock;
use crate::read::photo::{self, ChalkZone, TableCorners};
use crate::read::text::excerpt;
use crate::{Error, Result, read};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Stock")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Supply {
    /// A roll of this width, of which the least length is used: 1500, 150cm, 60in; the PRICE is of a metre, and of several rolls the cheapest is chosen (repeats)
    #[arg(long, value_name = "WIDTH[@PRICE]")]
    #[serde(deserialize_with = "many")]
    pub roll: Vec<Tied<Roll>>,

    /// Rectangular sheets; without a COUNT, as many as needed; the COST of one defaults to its area in m²; NAME= before any stock ties it to that material (repeats)
    #[arg(long, value_name = "LENGTHxWIDTH[:COUNT][@COST]")]
    #[serde(deserialize_with = "many")]
    pub sheet: Vec<Tied<SupplySheet>>,

    /// Hides, remnants or sheets of any outline, from drawings, JSON or photos
    #[arg(long, value_name = "FILE[:COUNT][@COST]", num_args = 1.., value_hint = clap::ValueHint::FilePath)]
    #[serde(deserialize_with = "many")]
    pub material: Vec<SupplyFile>,

    /// Where the corners of --scale table= are in the photo, in pixels from its top left [default: found]
    #[arg(long, value_name = "X,Y X,Y X,Y X,Y", allow_hyphen_values = true)]
    #[serde(deserialize_with = "one")]
    pub table_corners: Option<TableCorners>,

    /// In a photo, what a line of this colour rings is a zone, not a defect: blue=2 (repeats)
    #[arg(long, value_name = "COLOUR=QUALITY", value_delimiter = ',')]
    #[serde(deserialize_with = "many")]
    pub chalk: Vec<ChalkZone>,
}

impl Supply {
    /// Flags replace all the stock of a job file, since a roll and sheets cannot be mixed.
    pub(super) fn over(self, file: Self) -> Self {
        let table_corners = self.table_corners.or(file.table_corners);
        let chalk = or_list(self.chalk.clone(), file.chalk.clone());
        Self { table_corners, chalk, ..if self.is_given() { self } else { file } }
    }

    pub(super) fn is_given(&self) -> bool {
        !self.roll.is_empty() || !self.sheet.is_empty() || !self.material.is_empty()
    }

    pub(super) fn on_hand(&self, made: &[Stock], options: &read::Options, notes: &mut Notes) -> Result<OnHand> {
        let photo = photo::Options { table_corners: self.table_corners, zones: self.chalk.clone(), ..options.photo };
        let options = &read::Options { photo, ..options.clone() };
        let mut stock: Vec<_> = made.iter().cloned().map(Tied::to_none).collect();
        stock.extend(self.sheet.iter().map(|sheet| sheet.with(sheet.stock.stock())));
        for file in &self.material {
            let found = read::material(&file.path, options)?;
            let tied = |stock| Tied { material: file.material.clone(), stock: file.terms.applied_to(stock) };
            stock.extend(found.stock.into_iter().map(tied));
            notes.warnings.extend(found.warnings);
            notes.files.push(file.path.clone());
        }
        Ok(OnHand { rolls: self.roll.clone(), stock })
    }
}

/// How many are on hand and what one costs, where the user says so.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Terms {
    count: Option<u32>,
    cost: Option<f64>,
}

impl Terms {
    /// Takes `[:COUNT][@COST]` off the end of `text`. What is no number stays, as a drive letter's colon must.
    fn split(text: &str) -> Result<(&str, Self)> {
        let (text, cost) = split_number(text, '@');
        let (text, count) = split_number(text, ':');
        let count = count.map(str::parse::<Whole<0, { u32::MAX as u64 }>>).transpose()?.map(|count| count.0 as u32);
        let cost = cost.and_then(|cost| cost.parse::<f64>().ok());
        if let Some(cost) = cost.filter(|cost| !(0.0..f64::INFINITY).contains(cost)) {
            return Err(Error::new(format!("{cost} is not a cost"), "give zero or more"));
        }
        Ok((text, Self { count, cost }))
    }

    fn applied_to(self, stock: Stock) -> Stock {
        Stock { count: self.count.or(stock.count), cost: self.cost.or(stock.cost), ..stock }
    }
}

fn split_number(text: &str, sign: char) -> (&str, Option<&str>) {
    match text.rsplit_once(sign) {
        Some((rest, number)) if number.parse::<f64>().is_ok() => (rest, Some(number)),
        _ => (text, None),
    }
}

/// `WIDTH[@PRICE]`.
impl FromStr for Roll {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (width, Terms { count, cost }) = Terms::split(text)?;
        if count.is_some() {
            return Err(Error::new("a roll has no count", "give a length of it with --sheet"));
        }
        Ok(Self { width: width.parse::<PositiveLength>()?.0, price: cost })
    }
}

/// `LENGTHxWIDTH[:COUNT][@COST]`. In `48x24in` the unit counts for both sides.
#[derive(Debug, Clone, PartialEq)]
pub struct SupplySheet {
    length: f64,
    width: f64,
    terms: Terms,
}

impl SupplySheet {
    fn stock(&self) -> Stock {
        let Self { length, width, terms } = *self;
        terms.applied_to(Stock::rectangle(format!("{length}x{width}"), length, width))
    }
}

impl FromStr for SupplySheet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (size, terms) = Terms::split(text)?;
        let (length, width, unit) =
            read::length::split_size(size).filter(|_| !size.contains([':', '@'])).ok_or_else(|| {
                let remedy = "write it as `600x400`, as `48x24in:3` for three, or as `600x400:3@7.50` with a cost";
                Error::new(format!("`{}` is not a sheet", excerpt(text)), remedy)
            })?;
        Ok(Self { length: PositiveLength::parse_in(length, unit)?.0, width: width.parse::<PositiveLength>()?.0, terms })
    }
}

/// `[NAME=]FILE[:COUNT][@COST]`. A file whose own name begins or ends like that is taken whole.
#[derive(Debug, Clone, PartialEq)]
pub struct SupplyFile {
    pub path: PathBuf,
    material: Option<String>,
    terms: Terms,
}

impl SupplyFile {
    /// Takes the path as relative to `folder`.
    pub(super) fn look_in(&mut self, folder: &Path) {
        let whole = self.material.as_ref().map(|name| folder.join(format!("{name}={}", self.path.display())));
        match whole.filter(|whole| whole.exists()) {
            Some(whole) => (self.path, self.material) = (whole, None),
            None => self.path = folder.join(&self.path),
        }
    }
}

impl From<PathBuf> for SupplyFile {
    fn from(path: PathBuf) -> Self {
        Self { path, material: None, terms: Terms::default() }
    }
}

impl FromStr for SupplyFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (path, terms) = if Path::new(text).exists() { (text, Terms::default()) } else { Terms::split(text)? };
        let tie = path.split_once('=').filter(|(name, _)| !name.is_empty() && !Path::new(path).exists());
        let (material, file) = tie.unzip();
        Ok(Self { path: file.unwrap_or(path).into(), material: material.map(String::from), terms })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sheet_has_a_size_a_count_and_a_cost() {
        let sheet = |text: &str| text.parse().map(|s: SupplySheet| (s.length, s.width, s.terms.count, s.terms.cost));
        assert_eq!(sheet("600x400").unwrap(), (600.0, 400.0, None, None));
        assert_eq!(sheet("48X24in:3").unwrap(), (1219.2, 609.6, Some(3), None));
        assert_eq!(sheet("2m × 40cm@7.5").unwrap(), (2000.0, 400.0, None, Some(7.5)));
        assert_eq!(sheet("1m x 400:2@0").unwrap(), (1000.0, 400.0, Some(2), Some(0.0)));
        for text in
            ["600", "600x", "0x4", "-6x4", "6xnan", "6x4x2", "6x4:-1", "6x4:1.5", "6x4@-1", "6x4@nan", "6x4@1:2"]
        {
            assert!(sheet(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_path_keeps_its_own_colons_and_at_signs() {
        let file: SupplyFile = r"C:\hides\a@2x.png:2@90".parse().unwrap();
        assert_eq!(file.path, Path::new(r"C:\hides\a@2x.png"));
        assert_eq!(file.terms, Terms { count: Some(2), cost: Some(90.0) });
    }
}
