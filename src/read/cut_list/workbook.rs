//! The worksheets of an .xlsx or .ods workbook as tables.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use roxmltree::Node;
use zip::ZipArchive;

use super::table::{Row, Table, no_headings};
use crate::read::length::tidy;
use crate::read::text::{excerpt, quoted};
use crate::read::xml;
use crate::{Error, Result, limits};

/// Cut-list programs keep the material on hand in worksheets of these names, under the headings of parts.
const STOCK_NAMES: [&str; 8] =
    ["stock", "stocks", "stock sheets", "sheets", "materials", "offcuts", "remnants", "inventory"];

/// Stands in a cell that the spreadsheet took for a date, as it does `3/4`.
pub const DATE: &str = "(a date)";

/// Stands in a cell whose formula has never been worked out.
pub const UNSOLVED: &str = "(a formula)";

type Bytes<'a> = Cursor<&'a [u8]>;

enum Workbook<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>),
    Ods(Ods<Bytes<'a>>),
}

/// The tables of the worksheets `wanted` or, with none, of all that list parts; and a warning if there was a choice.
pub fn tables(bytes: &[u8], wanted: &[String]) -> Result<(Vec<Table>, Option<String>)> {
    let mut workbook = Workbook::open(bytes)?;
    let sheets = workbook.sheets();
    let is_named = |name: &str, wanted: &String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    if let Some(lacking) = wanted.iter().find(|wanted| !sheets.iter().any(|(name, _)| is_named(name, wanted))) {
        let remedy = format!("choose among {}", quoted(sheets.iter().map(|(name, _)| &**name)));
        return Err(Error::new(format!("it has no worksheet `{}`", excerpt(lacking)), remedy));
    }
    let (mut tables, mut left_out, mut tally) = (Vec::new(), Vec::new(), WorkbookTally::default());
    for (name, is_shown) in &sheets {
        let is_stock = sheets.len() > 1 && STOCK_NAMES.contains(&&*name.trim().to_lowercase());
        let is_chosen = wanted.iter().any(|wanted| is_named(name, wanted));
        if !(is_chosen || wanted.is_empty()) {
            continue;
        }
        let here = |error: Error| error.at(format!("worksheet `{}`", excerpt(name)));
        let rows = workbook.rows(name, &mut tally).map_err(here)?;
        let (is_empty, is_read) = (rows.is_empty(), is_chosen || (*is_shown && !is_stock));
        match is_read.then(|| Table::new(rows, Some(excerpt(name)))).transpose().map_err(here)?.flatten() {
            Some(table) => tables.push(table),
            None if is_chosen => return Err(here(no_headings())),
            None => left_out.extend((!is_empty).then_some(&**name)),
        }
    }
    if tables.is_empty() {
        return Err(no_headings());
    }
    let warning = (wanted.is_empty() && tables.len() + left_out.len() > 1).then(|| {
        let read = quoted(tables.iter().filter_map(|table| table.worksheet.as_deref()));
        let others = if left_out.is_empty() { String::new() } else { format!(", and not {}", quoted(left_out)) };
        format!("of its worksheets, read {read}{others}; choose with --worksheet")
    });
    Ok((tables, warning))
}

fn damaged(cause: impl Display) -> Error {
    let problem = format!("it cannot be read as a workbook ({})", excerpt(&cause.to_string()));
    Error::new(problem, "save it again as .xlsx, .ods or CSV, with no password")
}

impl<'a> Workbook<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        check_unpacked_size(&mut archive)?;
        let Ok(mut content) = archive.by_name("content.xml") else {
            return Ok(Self::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?)));
        };
        let mut text = String::new();
        content.read_to_string(&mut text).map_err(damaged)?;
        check_repeats(&text)?;
        Ok(Self::Ods(Ods::new(Cursor::new(bytes)).map_err(damaged)?))
    }

    /// Each worksheet's name, and whether it is shown.
    fn sheets(&self) -> Vec<(String, bool)> {
        let all = match self {
            Self::Xlsx(book) => book.sheets_metadata(),
            Self::Ods(book) => book.sheets_metadata(),
        };
        let worksheets = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    fn rows(&mut self, name: &str, tally: &mut WorkbookTally) -> Result<Vec<Row>> {
        tally.worksheets += 1;
        limits::WORKSHEETS.check(tally.worksheets)?;
        let mut rows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        let mut put = |row: usize, column: usize, text: String| {
            if !text.is_empty() {
                let cells = rows.entry(row).or_default();
                tally.add((column + 1).saturating_sub(cells.len()) as u64, text.len() as u64)?;
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = text;
            }
            Ok(())
        };
        match self {
            // Cell by cell, because a range fills all the room between two far corners.
            Self::Xlsx(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    let text = match Data::from(cell.value) {
                        Data::Empty if cell.formula.is_some() => UNSOLVED.into(),
                        value => text_of(&value),
                    };
                    put(cell.pos.0 as usize, cell.pos.1 as usize, text)?;
                }
            }
            Self::Ods(book) => {
                let values = book.worksheet_range(name).map_err(damaged)?;
                let formulas = book.worksheet_formula(name).map_err(damaged)?;
                let placed = |start: Option<(u32, u32)>, row: usize, column: usize| {
                    let (top, left) = start.unwrap_or_default();
                    (top as usize + row, left as usize + column)
                };
                for (row, column, value) in values.used_cells() {
                    let (row, column) = placed(values.start(), row, column);
                    put(row, column, text_of(value))?;
                }
                // A formula that gives no text has no value either, so only a sheet with no results at all is unsolved.
                let spots: Vec<_> = formulas.used_cells().map(|at| placed(formulas.start(), at.0, at.1)).collect();
                let value = |&(row, column): &(usize, usize)| values.get_value((row as u32, column as u32));
                if spots.iter().filter_map(value).all(|value| *value == Data::Empty) {
                    spots.into_iter().try_for_each(|(row, column)| put(row, column, UNSOLVED.into()))?;
                }
            }
        }
        Ok(rows.into_iter().map(|(index, cells)| Row { number: index + 1, cells }).collect())
    }
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Float(number) => tidy(*number).to_string(),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => DATE.into(),
        other => other.to_string().trim().into(),
    }
}

/// How much the worksheets have come to.
#[derive(Default)]
struct WorkbookTally {
    worksheets: u64,
    cells: u64,
    bytes: u64,
}

impl WorkbookTally {
    fn add(&mut self, cells: u64, bytes: u64) -> Result<()> {
        (self.cells, self.bytes) = (self.cells.saturating_add(cells), self.bytes.saturating_add(bytes));
        limits::WORKBOOK_CELLS.check(self.cells)?;
        limits::WORKBOOK_BYTES.check(self.bytes)
    }
}

/// Unpacks every part, since the sizes that an archive states may be false.
fn check_unpacked_size(archive: &mut ZipArchive<Bytes<'_>>) -> Result<()> {
    let mut tally = WorkbookTally::default();
    (0..archive.len()).try_for_each(|index| {
        let mut part = archive.by_index(index).map_err(damaged)?.take(limits::WORKBOOK_BYTES.most + 1);
        tally.add(0, io::copy(&mut part, &mut io::sink()).map_err(damaged)?)
    })
}

/// An .ods file may ask in a few bytes for a cell a billion times, and calamine would make them all.
fn check_repeats(content: &str) -> Result<()> {
    let count = |node: Node<'_, '_>, name: &str| {
        let attribute = node.attributes().find(|attribute| attribute.name() == name);
        attribute.and_then(|attribute| attribute.value().parse::<u32>().ok()).map_or(1, u64::from).max(1)
    };
    let is_filled = |cell: Node<'_, '_>| {
        cell.has_children() || cell.attributes().any(|one| one.name().contains("value") || one.name() == "formula")
    };
    let (document, mut tally) = (xml::parse(content, "document-content")?, WorkbookTally::default());
    for table in document.descendants().filter(|node| node.has_tag_name("table")) {
        let (mut rows, mut height, mut width) = (0, 0, 0);
        for row in table.descendants().filter(|node| node.has_tag_name("table-row")) {
            let (copies, mut columns) = (count(row, "number-rows-repeated"), 0);
            rows += copies;
            for cell in row.children().filter(Node::is_element) {
                let repeats = count(cell, "number-columns-repeated");
                columns += repeats;
                if is_filled(cell) {
                    (height, width) = (rows, width.max(columns));
                    let spaces = cell.descendants().filter(|node| node.has_tag_name("s")).map(|node| count(node, "c"));
                    let bytes = cell.range().len() as u64 + spaces.sum::<u64>();
                    tally.add(0, bytes.saturating_mul(repeats).saturating_mul(copies))?;
                }
            }
        }
        tally.add(u64::saturating_mul(height, width), 0)?;
    }
    Ok(())
}
