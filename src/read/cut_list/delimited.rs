//! CSV and the like as a table, however it was separated and saved.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, KOI8_U, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::table::{Row, Table, find_headings, no_headings};
use crate::read::text;
use crate::{Error, Result, limits};

/// The headings lie within this many bytes of the start.
const HEAD: usize = 1 << 16;

/// The table, and a warning if its code page had to be guessed.
pub fn table(bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<(Table, Option<String>)> {
    limits::LIST_BYTES.check(bytes.len() as u64)?;
    let guess = (encoding.is_none() && text::is_guessed(bytes)).then(|| likeliest_encoding(bytes));
    let text = plain_text(bytes, encoding.or(guess));
    let (separator, _) = separator(&text).ok_or_else(no_headings)?;
    let rows = rows(&text, separator).take(2 * limits::COPIES.most as usize).collect();
    let mut table = Table::new(rows, None)?.ok_or_else(no_headings)?;
    table.decimal_comma = separator == b';';
    if let Some(row) = table.rows.iter().find(|row| row.cells.iter().skip(table.width()).any(|cell| !cell.is_empty())) {
        let remedy = "put quotes round a cell that holds the separator, as in \"0,180\"";
        return Err(Error::new("the row has more cells than there are headings", remedy).at(table.place(row)));
    }
    let warning = guess.map(|guess| {
        format!(
            "it has bytes that are not UTF-8, and was read as {}, which is a guess; if names look wrong, give --encoding, \
             or save it as CSV UTF-8",
            guess.name().replace("windows", "Windows")
        )
    });
    Ok((table, warning))
}

/// Whether a file begins as a cut list does.
pub fn has_headings(bytes: &[u8]) -> bool {
    known_headings(bytes, likeliest_encoding(bytes)) > 0
}

/// A few names are little for statistics to go on, so a code page in which more headings make sense wins.
fn likeliest_encoding(bytes: &[u8]) -> &'static Encoding {
    let guess = text::guess_encoding(bytes);
    let others = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, KOI8_U, IBM866, GBK, BIG5, SHIFT_JIS, EUC_KR];
    others.into_iter().rev().chain([guess]).max_by_key(|&one| known_headings(bytes, one)).unwrap_or(guess)
}

fn known_headings(bytes: &[u8], encoding: &'static Encoding) -> usize {
    separator(&plain_text(&bytes[..bytes.len().min(HEAD)], Some(encoding))).map_or(0, |(_, known)| known)
}

fn plain_text(bytes: &[u8], encoding: Option<&'static Encoding>) -> String {
    text::decode(bytes, encoding).replace("\r\n", "\n").replace('\r', "\n")
}

/// The separator that shows the most known headings, and their number.
fn separator(text: &str) -> Option<(u8, usize)> {
    let headed = |separator: u8| Some((separator, find_headings(rows(text, separator))?.1));
    b"|\t;,".iter().copied().filter_map(headed).max_by_key(|&(_, known)| known)
}

/// The rows that hold anything.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    // Text is valid UTF-8 and rows may differ in length, so no record can fail.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let rows = records.map(|cells| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = cells.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let number = line + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        Row { number, cells: cells.iter().map(unquoted).collect() }
    });
    rows.filter(|row| row.filled().next().is_some())
}

/// Quotes after a space are left in the cell. One at its end alone is an inch mark.
fn unquoted(cell: &str) -> String {
    let cell = cell.trim();
    let within = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    within.map_or(cell.into(), |within| within.trim().replace("\"\"", "\""))
}
