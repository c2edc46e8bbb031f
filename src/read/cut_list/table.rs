//! Rows of cells under known headings, wherever they came from.

use std::collections::HashMap;

use super::headings::{Column, Heading, Stage};
use crate::read::length;
use crate::{Error, Result, limits};

/// A title and notes may take up this many rows above the headings.
const MOST_ROWS_ABOVE: usize = 30;

/// Headings are sought no further to the right.
const MOST_COLUMNS: usize = 500;

pub struct Table {
    headings: Vec<Heading>,
    /// The positions of the headings of each meaning, the preferred first.
    positions: HashMap<Column, Vec<usize>>,
    pub rows: Vec<Row>,
    /// Spreadsheets separate with semicolons where the comma is the decimal sign.
    pub decimal_comma: bool,
    pub worksheet: Option<String>,
}

pub struct Row {
    pub number: usize,
    /// Trimmed, and not all empty.
    pub cells: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub heading: &'a Heading,
}

pub fn no_headings() -> Error {
    let remedy = "head the columns `file`, or `length` and `width`, then any of \
        `name`, `quantity`, `material`, `rotations`, `mirror`, `priority` and `quality`";
    Error::new("it has no row of headings", remedy)
}

/// Which of the first rows holds the headings, and how many of them are known.
pub fn find_headings(rows: impl Iterator<Item = impl AsRef<[String]>>) -> Option<(usize, usize)> {
    let known = |cells: &[String]| {
        let columns: Vec<Column> = headings(cells).iter().filter_map(Heading::column).collect();
        let sides = Column::SIDES.iter().filter(|side| columns.contains(side)).count();
        let has_sizes = sides >= 2 || (columns.contains(&Column::Size) && columns.len() >= 2);
        (has_sizes || columns.contains(&Column::File)).then_some(columns.len())
    };
    let found = rows.take(MOST_ROWS_ABOVE).enumerate().filter_map(|(index, row)| Some((index, known(row.as_ref())?)));
    // A title such as `File: kitchen` has one heading's word, and gives way to a row with more.
    found.min_by_key(|&(_, known)| known == 1)
}

fn headings(cells: &[String]) -> Vec<Heading> {
    cells.iter().take(MOST_COLUMNS).map(|text| Heading::new(text)).collect()
}

impl Table {
    /// `None` if no row holds headings.
    pub fn new(mut rows: Vec<Row>, worksheet: Option<String>) -> Result<Option<Self>> {
        let Some((index, _)) = find_headings(rows.iter()) else { return Ok(None) };
        let header = rows.drain(..=index).next_back().map(|row| row.cells).unwrap_or_default();
        // A printed list repeats its headings on each page.
        rows.retain(|row| row.cells != header);
        limits::COPIES.check(rows.len() as u64)?;
        let mut headings = headings(&header);
        let is_unit = |text: &str| bracketed_unit(text).is_some();
        let is_no_value = |text: &str| is_unit(text) || ["-", "pcs"].contains(&text);
        if rows.first().is_some_and(|row| row.filled().any(is_unit) && row.filled().all(is_no_value)) {
            let units = rows.remove(0).cells;
            headings.iter_mut().zip(units).for_each(|(one, text)| one.unit = one.unit.or(bracketed_unit(&text)));
        }
        Ok(Some(Self { positions: positions(&headings)?, headings, rows, decimal_comma: false, worksheet }))
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    pub fn place(&self, row: &Row) -> String {
        match &self.worksheet {
            Some(name) => format!("row {} of `{name}`", row.number),
            None => format!("line {}", row.number),
        }
    }

    fn positions(&self, column: Column) -> impl Iterator<Item = usize> {
        self.positions.get(&column).into_iter().flatten().copied()
    }

    pub fn headings(&self, column: Column) -> impl Iterator<Item = &Heading> {
        self.positions(column).map(|position| &self.headings[position])
    }

    pub fn has(&self, column: Column) -> bool {
        self.positions.contains_key(&column)
    }

    /// What a row has in the first column of this meaning that it fills.
    pub fn cell<'a>(&'a self, row: &'a Row, column: Column) -> Option<Cell<'a>> {
        self.positions(column).find_map(|position| {
            let text = row.cells.get(position).filter(|text| !text.is_empty())?;
            Some(Cell { text, heading: &self.headings[position] })
        })
    }

    pub fn cells(&self, column: Column) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |row| Some(self.cell(row, column)?.text))
    }

    /// The headings that are not read, and have anything under them.
    pub fn unread_headings(&self) -> impl Iterator<Item = &str> {
        let is_filled = |at: usize| self.rows.iter().any(|row| row.cells.get(at).is_some_and(|text| !text.is_empty()));
        let is_read = |at: usize| self.positions.values().flatten().any(|&position| position == at);
        let unread = self.headings.iter().enumerate().filter(move |&(at, _)| !is_read(at) && is_filled(at));
        unread.map(|(_, heading)| &*heading.text).filter(|text| !text.is_empty())
    }

    /// The heading of a side that is read, and that of the same side at a later stage of the work.
    pub fn rival_sizes(&self) -> Option<[&str; 2]> {
        let stage = |heading: &Heading| heading.meaning.map_or(Stage::Plain, |meaning| meaning.rank.0);
        Column::SIDES.into_iter().find_map(|side| {
            let first = self.headings(side).next()?;
            let later = self.headings(side).find(|other| stage(other) > stage(first))?;
            Some([&*first.text, &*later.text])
        })
    }
}

fn bracketed_unit(text: &str) -> Option<f64> {
    length::unit(text.trim_matches(['(', ')', '[', ']'])).ok()
}

fn positions(headings: &[Heading]) -> Result<HashMap<Column, Vec<usize>>> {
    let mut known: Vec<_> = headings.iter().enumerate().filter_map(|(at, one)| Some((one.meaning?, at))).collect();
    known.sort_by_key(|(meaning, _)| meaning.rank);
    let mut positions: HashMap<Column, Vec<usize>> = HashMap::new();
    for (meaning, position) in known {
        let same = positions.entry(meaning.column).or_default();
        // Any name will do, but nothing tells which of two quantities is meant.
        if let [first] = same[..]
            && headings[first].meaning == Some(meaning)
            && !matches!(meaning.column, Column::Name | Column::Unit)
        {
            let (first, second) = (&headings[first].text, &headings[position].text);
            return Err(Error::new(
                format!("the columns `{first}` and `{second}` mean the same"),
                "rename or remove one",
            ));
        }
        if same.is_empty() || meaning.column.takes_several() {
            same.push(position);
        }
    }
    Ok(positions)
}

impl Row {
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|text| !text.is_empty())
    }
}

impl AsRef<[String]> for Row {
    fn as_ref(&self) -> &[String] {
        &self.cells
    }
}
