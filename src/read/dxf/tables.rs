//! What the header and the tables say: the unit, layers, line types and fonts.

use std::collections::HashMap;

use super::colour::EntityColour;
use super::groups::Record;
use super::strings;
use crate::Result;
use crate::model::{Dashes, Setting};
use crate::read::length::INCH;

/// Every dashed curve carries a copy of its line type. CAD programs allow twelve.
const MOST_DASHES: usize = 32;

/// Names in DXF ignore case, so the keys here are in capitals.
#[derive(Default)]
pub struct SymbolTables {
    /// The millimetres in one unit, if the header says.
    pub unit: Option<f64>,
    /// The header chooses imperial patterns, or shows lengths in feet and inches.
    pub is_imperial: bool,
    pub layers: HashMap<String, Layer>,
    line_type_scale: Option<f64>,
    line_types: HashMap<String, (String, Vec<f64>)>,
    fonts: HashMap<String, Setting>,
}

pub struct Layer {
    pub colour: EntityColour,
    pub line_type: String,
    pub frozen: bool,
    pub off: bool,
}

impl SymbolTables {
    /// The header has no records of its own: its variables trail the SECTION that opens it.
    pub fn add_header(&mut self, section: &Record) -> Result<()> {
        for pair in section.groups.windows(2).filter(|pair| pair[0].code == 9) {
            match pair[0].text().trim().to_uppercase().as_str() {
                "$INSUNITS" => self.unit = self.unit.or(unit(pair[1].number()? as i64)),
                "$MEASUREMENT" => self.is_imperial |= pair[1].number().is_ok_and(|system| system == 0.0),
                "$LUNITS" => self.is_imperial |= matches!(pair[1].number(), Ok(3.0..=5.0)),
                "$LTSCALE" => self.line_type_scale = pair[1].number().ok().filter(|&scale| scale > 0.0),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        let name = strings::short_name(record.text(2).unwrap_or_default());
        let key = key(record.text(2).unwrap_or_default());
        match record.kind.as_str() {
            "LAYER" => {
                let line_type = self::key(record.text(6).unwrap_or_default());
                let (frozen, off) = (record.integer(70)? & 1 == 1, record.integer(62)? < 0);
                self.layers.insert(key, Layer { colour: EntityColour::of(record)?, line_type, frozen, off });
            }
            "LTYPE" => _ = self.line_types.insert(key, (name, alternating(&record.numbers(49)?))),
            "STYLE" => _ = self.fonts.insert(key, font(record)?),
            _ => {}
        }
        Ok(())
    }

    /// `scale` is the entity's own, times the millimetres in a unit.
    pub fn dashes(&self, line_type: &str, scale: f64) -> Option<Dashes> {
        let (name, lengths) = self.line_types.get(line_type)?;
        let scale = scale * self.line_type_scale.unwrap_or(1.0);
        Dashes::new(Some(name.clone()), lengths.iter().map(|length| length * scale))
    }

    /// The font of a text's style.
    pub fn font_of(&self, text: &Record) -> Setting {
        self.fonts.get(&key(text.text(7).unwrap_or("Standard"))).cloned().unwrap_or_default()
    }
}

pub fn key(name: &str) -> String {
    strings::name(name).to_uppercase()
}

/// A dash, a gap and so on, from lengths of which the negative ones are gaps.
pub fn alternating(signed: &[f64]) -> Vec<f64> {
    let runs = signed[..signed.len().min(MOST_DASHES)].chunk_by(|a, b| (*a < 0.0) == (*b < 0.0));
    let mut lengths: Vec<f64> = runs.map(|run| run.iter().sum::<f64>().abs()).collect();
    let starts_with_gap = signed.first().is_some_and(|&first| first < 0.0);
    if lengths.len() % 2 == 1 && lengths.len() > 1 {
        lengths[0] += lengths.pop().unwrap_or_default();
    }
    lengths.rotate_left(usize::from(starts_with_gap));
    lengths
}

/// A TrueType font has its family and its weight in extended data.
fn font(style: &Record) -> Result<Setting> {
    const ITALIC: i64 = 1 << 24;
    const BOLD: i64 = 1 << 25;
    let name = [3, 1000].into_iter().filter_map(|code| style.text(code)).find(|name| !name.trim().is_empty());
    let flags = style.integer(1071)?;
    Ok(Setting {
        font: name.map(strings::short_name),
        bold: flags & BOLD != 0,
        italic: flags & ITALIC != 0,
        stretch: style.number(41)?.filter(|&stretch| stretch > 0.0).unwrap_or(1.0),
        ..Setting::default()
    })
}

fn unit(code: i64) -> Option<f64> {
    match code {
        1 => Some(INCH),
        2 | 21 => Some(12.0 * INCH),
        4 => Some(1.0),
        5 => Some(10.0),
        6 => Some(1000.0),
        8 => Some(INCH / 1e6),
        9 => Some(INCH / 1000.0),
        10 => Some(36.0 * INCH),
        13 => Some(0.001),
        14 => Some(100.0),
        _ => None,
    }
}
