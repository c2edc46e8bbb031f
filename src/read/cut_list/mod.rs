//! The CSV cut list: a row for each file or plain rectangle, with its quantity and rules.

mod table;

use std::path::{Path, PathBuf};

use table::{Column, Row, Table};

use super::length;
use super::reading::{Gatherer, Reading, multiply};
use super::text::excerpt;
use crate::geometry::{Polygon, Rect};
use crate::model::{Mirroring, Piece};
use crate::{Error, Result};

/// Reads the text of the file `list`, with `open` for the files that it names.
/// A bare length counts units of `unit` millimetres, unless its heading names another.
pub fn read(text: &str, list: &Path, unit: f64, open: &dyn Fn(&Path) -> Result<Reading>) -> Result<Reading> {
    let table = Table::parse(text)?;
    let mut gatherer = Gatherer::default();
    let mut warn = |warning: String| gatherer.warn(format!("{}: {warning}", list.display()));
    table.unknown_headings().for_each(|heading| warn(format!("the column `{heading}` is not read")));
    let (entries, idle): (Vec<_>, Vec<_>) =
        table.rows.iter().map(|row| Entry { table: &table, row }).partition(Entry::is_a_part);
    if let Some(first) = idle.first() {
        warn(format!(
            "skipped totals, and rows with no file and no size: {}, the first on {}",
            idle.len(),
            first.row.place()
        ));
    }
    for entry in entries {
        let reading = entry.read(list.parent().unwrap_or(list), unit, open);
        reading.and_then(|reading| gatherer.add(reading)).map_err(|error| error.at(entry.row.place()))?;
    }
    let all = Reading { material: None, ..gatherer.finish() };
    if all.pieces.is_empty() {
        return Err(Error::new("the list has no pieces", "add a row for each file or rectangle"));
    }
    Ok(all)
}

struct Entry<'a> {
    table: &'a Table,
    row: &'a Row,
}

impl Entry<'_> {
    fn cell(&self, column: Column) -> Option<&str> {
        self.table.cell(self.row, column)
    }

    fn sides(&self) -> [Column; 2] {
        if self.table.has(Column::Length) { [Column::Length, Column::Width] } else { [Column::Width, Column::Height] }
    }

    fn is_a_part(&self) -> bool {
        let is_total = |cell: &str| {
            ["total", "totals", "subtotal", "grand total", "sum"].contains(&cell.to_lowercase().trim_end_matches(':'))
        };
        self.sides().into_iter().chain([Column::File]).any(|column| self.cell(column).is_some())
            && ![Column::Name, Column::File].into_iter().filter_map(|column| self.cell(column)).any(is_total)
    }

    fn read(&self, folder: &Path, unit: f64, open: &dyn Fn(&Path) -> Result<Reading>) -> Result<Reading> {
        let sides = self.sides();
        let mut reading = match self.cell(Column::File) {
            Some(file) => open(&locate(folder, file))
                .map_err(|error| error.at(format!("named on {} of the list", self.row.place())))?,
            None => {
                let (length, width) = (self.length(sides[0], unit)?, self.length(sides[1], unit)?);
                let shape = Polygon::rectangle(Rect::new(0.0, 0.0, length, width));
                Reading { pieces: vec![Piece::new(format!("{length}x{width}"), shape)], ..Reading::default() }
            }
        };
        let is_alone = reading.pieces.len() == 1;
        for piece in &mut reading.pieces {
            if let Some(name) = self.cell(Column::Name).map(|name| name.replace(char::is_control, " ")) {
                let name = name.trim();
                piece.name = if is_alone { name.to_owned() } else { format!("{name} {}", piece.name) };
                piece.id.clone_from(&piece.name);
            }
            self.apply(piece)?;
        }
        Ok(reading)
    }

    fn apply(&self, piece: &mut Piece) -> Result<()> {
        multiply(piece, self.whole(Column::Quantity, "quantity")?.unwrap_or(1));
        piece.priority = self.whole(Column::Priority, "priority")?.unwrap_or(piece.priority);
        piece.min_quality = self.whole(Column::Quality, "quality")?.or(piece.min_quality);
        if let Some(angles) = self.cell(Column::Rotations) {
            piece.rotations = Some(angles.parse()?);
        }
        let Some(mirror) = self.cell(Column::Mirror) else { return Ok(()) };
        match &*mirror.to_lowercase() {
            "no" | "n" | "never" | "false" | "0" => piece.mirroring = Mirroring::Never,
            "may-flip" | "may flip" | "yes" | "y" | "true" | "1" => piece.mirroring = Mirroring::Optional,
            "pair" | "pairs" => {
                piece.mirroring = Mirroring::Copies(piece.quantity);
                piece.quantity = piece.quantity.saturating_mul(2);
            }
            _ => {
                let problem = format!("`{}` does not say how to mirror", excerpt(mirror));
                return Err(Error::new(problem, "write `never`, `may-flip` or `pair`"));
            }
        }
        Ok(())
    }

    fn length(&self, column: Column, unit: f64) -> Result<f64> {
        let cell = self.cell(column).ok_or_else(|| Error::new("the rectangle has only one side", "give both"))?;
        let length = length::parse_in(&self.with_decimal_point(cell)?, self.table.unit(column).unwrap_or(unit))?;
        if length <= 0.0 {
            return Err(Error::new(
                format!("a side of `{}` leaves no area", excerpt(cell)),
                "give a length above zero",
            ));
        }
        Ok(length)
    }

    fn whole<T: TryFrom<i64>>(&self, column: Column, what: &str) -> Result<Option<T>> {
        let Some(cell) = self.cell(column) else { return Ok(None) };
        let number = self.with_decimal_point(cell)?.parse().ok().filter(|number: &f64| number.fract() == 0.0);
        let fault = || Error::new(format!("`{}` is not a {what}", excerpt(cell)), "give a whole number");
        number.and_then(|number| T::try_from(number as i64).ok()).map(Some).ok_or_else(fault)
    }

    /// A number as Rust reads it. `1,200` is refused unless the comma is known as the decimal sign,
    /// and `1.200` if it is.
    fn with_decimal_point(&self, cell: &str) -> Result<String> {
        let cell = cell.replace('−', "-").replace(['\u{A0}', '\u{202F}', '\'', '’'], "");
        if let (Some(comma), Some(point)) = (cell.rfind(','), cell.rfind('.')) {
            return Ok(cell.replace(if comma < point { ',' } else { '.' }, "").replace(',', "."));
        }
        let thousands = if self.table.decimal_comma { '.' } else { ',' };
        if let Some((before, after)) = cell.split_once(thousands)
            && (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.bytes().take_while(u8::is_ascii_digit).count() == 3
        {
            let problem = format!("in `{}` the `{thousands}` may mark thousands or decimals", excerpt(&cell));
            return Err(Error::new(problem, "write thousands with no separator, and decimals to 2 or 4 places"));
        }
        Ok(cell.replace(',', "."))
    }
}

/// A list made on Windows has backslashes, and need not match the case of a file's name.
fn locate(folder: &Path, file: &str) -> PathBuf {
    let as_written = folder.join(file);
    if as_written.exists() {
        return as_written;
    }
    let path = folder.join(file.replace('\\', "/"));
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = parent.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
    let alike: Vec<_> =
        names.filter(|name| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))).collect();
    match &alike[..] {
        [only] => path.with_file_name(only),
        _ => path,
    }
}
