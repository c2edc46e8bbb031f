//! A spreadsheet's text as rows under known headings, however it was separated and saved.

use crate::read::length;
use crate::read::text::excerpt;
use crate::{Error, Result, limits};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    File,
    Name,
    Length,
    Width,
    Height,
    Quantity,
    Rotations,
    Mirror,
    Priority,
    Quality,
}

/// A title and notes may take up this many rows above the headings.
const MOST_ROWS_ABOVE: usize = 30;

const HEADINGS: &str = "head the columns `file`, or `length` and `width`, then any of \
    `name`, `quantity`, `rotations`, `mirror`, `priority` and `quality`";

struct Heading {
    text: String,
    column: Option<Column>,
    /// In millimetres, as in `length (cm)`.
    unit: Option<f64>,
}

pub struct Table {
    headings: Vec<Heading>,
    pub rows: Vec<Row>,
    /// Spreadsheets separate with semicolons where the comma is the decimal sign.
    pub decimal_comma: bool,
}

pub struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

impl Table {
    pub fn parse(text: &str) -> Result<Self> {
        limits::LIST_BYTES.check(text.len() as u64)?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let headed = |separator: u8| {
            let mut rows = rows(&text, separator);
            let headings = rows.by_ref().take(MOST_ROWS_ABOVE).map(|row| headings(&row)).find(|row| is_header(row))?;
            Some((headings, rows, separator))
        };
        let known = |headings: &[Heading]| headings.iter().filter(|heading| heading.column.is_some()).count();
        let best = b"|\t;,".iter().copied().filter_map(headed).max_by_key(|(headings, ..)| known(headings));
        let (headings, rows, separator) = best.ok_or_else(|| Error::new("it has no row of headings", HEADINGS))?;
        let rows: Vec<Row> = rows.take(limits::COPIES.most as usize + 1).collect();
        limits::COPIES.check(rows.len() as u64)?;
        let table = Self { headings, rows, decimal_comma: separator == b';' };
        table.check().map(|()| table)
    }

    fn check(&self) -> Result<()> {
        for (index, heading) in self.headings.iter().enumerate().filter(|(_, heading)| heading.column.is_some()) {
            if let Some(twin) = self.headings[..index].iter().find(|other| other.column == heading.column) {
                let problem = format!("the columns `{}` and `{}` mean the same", twin.text, heading.text);
                return Err(Error::new(problem, "rename or remove one"));
            }
        }
        match self.rows.iter().find(|row| row.cells.iter().skip(self.headings.len()).any(|cell| !cell.is_empty())) {
            None => Ok(()),
            Some(row) => {
                let remedy = "put quotes round a cell that holds the separator, as in \"0,180\"";
                Err(Error::new("the row has more cells than there are headings", remedy).at(row.place()))
            }
        }
    }

    pub fn has(&self, column: Column) -> bool {
        self.headings.iter().any(|heading| heading.column == Some(column))
    }

    /// What a row has in a column, unless that is nothing.
    pub fn cell<'a>(&self, row: &'a Row, column: Column) -> Option<&'a str> {
        let index = self.headings.iter().position(|heading| heading.column == Some(column))?;
        row.cells.get(index).map(|cell| cell.trim().trim_matches('"').trim()).filter(|cell| !cell.is_empty())
    }

    pub fn unit(&self, column: Column) -> Option<f64> {
        self.headings.iter().find(|heading| heading.column == Some(column))?.unit
    }

    pub fn unknown_headings(&self) -> impl Iterator<Item = &str> {
        let unknown = self.headings.iter().filter(|heading| heading.column.is_none() && !heading.text.is_empty());
        unknown.map(|heading| &*heading.text)
    }
}

impl Row {
    pub fn place(&self) -> String {
        format!("line {}", self.line)
    }
}

/// The rows that hold anything.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    // Text is valid UTF-8 and rows may differ in length, so no record can fail.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    records.filter(|cells| cells.iter().any(|cell| !cell.is_empty())).map(|cells| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = cells.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        Row { line: line + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count(), cells }
    })
}

fn is_header(headings: &[Heading]) -> bool {
    let has = |column| headings.iter().any(|heading| heading.column == Some(column));
    has(Column::File) || (has(Column::Width) && (has(Column::Length) || has(Column::Height)))
}

fn headings(row: &Row) -> Vec<Heading> {
    row.cells.iter().map(heading).collect()
}

fn heading(text: &str) -> Heading {
    let lower = text.to_lowercase();
    let mut words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let unit = words.last().and_then(|word| length::unit(word).ok()).inspect(|_| _ = words.pop());
    let column = match &*words.concat() {
        "file" | "filename" | "path" | "drawing" => Some(Column::File),
        "name" | "label" | "part" | "partname" | "piece" => Some(Column::Name),
        "length" | "len" => Some(Column::Length),
        "width" => Some(Column::Width),
        "height" => Some(Column::Height),
        "quantity" | "qty" | "count" | "copies" | "pcs" => Some(Column::Quantity),
        "rotations" | "rotation" | "angles" => Some(Column::Rotations),
        "mirror" | "mirroring" | "flip" => Some(Column::Mirror),
        "priority" => Some(Column::Priority),
        "quality" | "minquality" | "grade" => Some(Column::Quality),
        _ => None,
    };
    Heading { text: excerpt(text), column, unit }
}
