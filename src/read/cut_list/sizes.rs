//! A row's rectangle and thickness, in whatever units the list uses.

use super::headings::Column;
use super::table::{Cell, Row, Table};
use super::values::plain_number;
use crate::read::length::{self, INCH};
use crate::read::text::excerpt;
use crate::{Error, Result};

/// Measures the rows of one table.
pub struct RowRuler<'a> {
    table: &'a Table,
    /// Of a number for which neither its cell, its heading nor its row names one.
    unit: f64,
    /// Why `unit` is a guess, if it is.
    doubt: Option<String>,
}

pub struct Rectangle {
    pub sides: [f64; 2],
    /// The least of three sides.
    pub thickness: Option<f64>,
    /// Whether that was not the last of them.
    pub was_on_edge: bool,
}

impl<'a> RowRuler<'a> {
    /// `unit` is the one that the user gave.
    pub fn new(table: &'a Table, unit: Option<f64>) -> Self {
        let plain = Self { table, unit: unit.unwrap_or(1.0), doubt: None };
        let sides = || table.rows.iter().flat_map(|row| plain.sides(row).into_iter().map(move |side| (row, side)));
        let is_bare = |text: &str| text.ends_with(|last: char| last.is_ascii_digit() || length::is_fraction(last));
        let unsaid: Vec<&str> = sides()
            .filter(|&(row, side)| plain.stated_unit(row, side).is_none())
            .map(|(_, side)| side.text)
            .filter(|text| text.contains(char::is_numeric))
            .collect();
        let heading = sides().find_map(|(_, side)| Some((side.heading, side.heading.unit?)));
        let imperial = unsaid.iter().find(|text| text.ends_with(length::MARKS) || text.contains(length::is_fraction));
        let is_metric = |text: &&str| text.to_lowercase().ends_with('m');
        let other =
            unsaid.iter().find(|text| !is_bare(text) && length::unit(unit_name(text)).is_ok_and(|own| own != 1.0));
        let (guess, doubt) = match (heading, imperial, other) {
            _ if unit.is_some() => return plain,
            (Some((heading, unit)), ..) => (unit, (unit != 1.0).then(|| format!("that of `{}`", heading.text))),
            (_, Some(text), _) if !unsaid.iter().any(is_metric) => {
                (INCH, Some(format!("inches, because of `{}`", excerpt(text))))
            }
            (_, Some(text), _) | (.., Some(text)) => (1.0, Some(format!("millimetres, despite `{}`", excerpt(text)))),
            _ => (1.0, None),
        };
        Self { table, unit: guess, doubt: doubt.filter(|_| unsaid.iter().any(|text| is_bare(text))) }
    }

    pub fn warning(&self) -> Option<String> {
        let doubt = self.doubt.as_ref()?;
        Some(format!("where a size has no unit, it was taken as {doubt}; put one in each heading, or give --unit"))
    }

    /// The sides that a row fills in.
    pub fn sides(&self, row: &'a Row) -> Vec<Cell<'a>> {
        let apart: Vec<Cell<'a>> = Column::SIDES.into_iter().filter_map(|side| self.table.cell(row, side)).collect();
        let joined = self.table.cell(row, Column::Size).filter(|_| apart.is_empty());
        let split = |cell: Cell<'a>| {
            cell.text.splitn(4, ['x', 'X', '×', '*', 'х']).map(move |text| Cell { text: text.trim(), ..cell })
        };
        apart.into_iter().chain(joined.into_iter().flat_map(split)).collect()
    }

    fn stated_unit(&self, row: &Row, cell: Cell<'_>) -> Option<f64> {
        // In `72 x 30 cm` the last unit serves all.
        let joined = self.table.cell(row, Column::Size).filter(|size| std::ptr::eq(size.heading, cell.heading));
        let named = |text: &str| length::unit(text).ok();
        (joined.and_then(|size| named(unit_name(size.text))))
            .or(cell.heading.unit)
            .or_else(|| named(self.table.cell(row, Column::Unit)?.text))
    }

    pub fn length(&self, row: &Row, cell: Cell<'_>) -> Result<f64> {
        let unit = self.stated_unit(row, cell).unwrap_or(self.unit);
        // Eighths of an inch have three decimals, and no part is a thousand inches long.
        let decimal_comma = self.table.decimal_comma && !(unit == INCH || cell.text.ends_with(length::MARKS));
        let text = if self.table.decimal_comma && !decimal_comma { &cell.text.replace(',', ".") } else { cell.text };
        length::parse_in(&plain_number(text, decimal_comma)?, unit)
    }

    pub fn rectangle(&self, row: &'a Row) -> Result<Rectangle> {
        let side = |cell: Cell<'_>| match self.length(row, cell)? {
            length if length > 0.0 => Ok(length),
            _ => Err(Error::new(
                format!("a side of `{}` leaves no area", excerpt(cell.text)),
                "give a length above zero",
            )),
        };
        let cells = self.sides(row);
        let mut columns = Column::SIDES.into_iter().filter(|&side| self.table.has(side)).take(2);
        let is_joined = cells.first().is_some_and(|cell| cell.heading.column() == Some(Column::Size));
        // Without this, a length and a thickness would pass for the two sides.
        let has_gap = !is_joined
            && !self.table.has(Column::Thickness)
            && columns.any(|side| self.table.cell(row, side).is_none());
        let (first, second, third) = match cells[..] {
            [first, second, ref rest @ ..] if !has_gap => (side(first)?, side(second)?, rest.first()),
            _ => return Err(Error::new("the rectangle has only one side", "give both")),
        };
        let third = third.filter(|_| !self.table.has(Column::Thickness)).and_then(|&cell| side(cell).ok());
        Ok(match third {
            Some(third) if third > first.min(second) => {
                Rectangle { sides: [first.max(second), third], thickness: Some(first.min(second)), was_on_edge: true }
            }
            thickness => Rectangle { sides: [first, second], thickness, was_on_edge: false },
        })
    }
}

/// What follows the last figure.
fn unit_name(text: &str) -> &str {
    text.rsplit(char::is_numeric).next().unwrap_or_default()
}
