//! The cut list: a row for each file or plain rectangle, with its quantity and rules.

mod delimited;
mod entry;
mod headings;
mod sizes;
mod table;
#[cfg(test)]
mod tests;
mod values;
mod workbook;

use std::collections::BTreeMap;
use std::path::Path;

pub use delimited::has_headings;
use entry::{Entry, Remark};
use headings::Column;
use sizes::RowRuler;
use table::Table;

use super::format::ZIP;
use super::materials;
use super::reading::{Gatherer, PieceReading};
use super::text::{CodePage, quoted};
use crate::{Error, Result};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Of a list that is not Unicode.
    pub encoding: Option<CodePage>,
    /// With none, all that list parts.
    pub worksheets: Vec<String>,
}

/// Reads the file `list`, with `open` for the files that it names.
pub fn read(
    bytes: &[u8],
    list: &Path,
    options: &super::Options,
    open: &dyn Fn(&Path) -> Result<PieceReading>,
) -> Result<PieceReading> {
    let (tables, warning) = if bytes.starts_with(ZIP) {
        workbook::tables(bytes, &options.list.worksheets)?
    } else {
        let (table, warning) = delimited::table(bytes, options.list.encoding.map(|page| page.0))?;
        (vec![table], warning)
    };
    let (mut gatherer, mut warnings) = (Gatherer::default(), Vec::from_iter(warning));
    for table in &tables {
        warnings.extend(column_warnings(table));
        warnings.extend(gather(table, list.parent().unwrap_or(list), options.unit, open, &mut gatherer)?);
    }
    warnings.into_iter().for_each(|warning| gatherer.warn(format!("{}: {warning}", list.display())));
    let mut all = PieceReading { material: None, spacing: None, ..gatherer.finish() };
    if all.pieces.is_empty() {
        return Err(Error::new("the list has no pieces", "add a row for each file or rectangle, or switch one on"));
    }
    if tables.iter().any(|table| table.has(Column::Material) || table.has(Column::Thickness)) {
        materials::name_the_unnamed(&mut all.pieces);
    }
    all.files.insert(0, list.to_owned());
    Ok(all)
}

fn column_warnings(table: &Table) -> impl Iterator<Item = String> {
    let unread = match table.unread_headings().collect::<Vec<_>>()[..] {
        [] => None,
        [only] => Some(format!("the column `{only}` is not read")),
        ref several => Some(format!("the columns {} are not read", quoted(several.iter().copied()))),
    };
    let rivals = table.rival_sizes().map(|[read, other]| {
        format!(
            "the sizes for cutting are read, as `{read}`, and not `{other}`; remove their columns to use the others"
        )
    });
    unread.into_iter().chain(rivals)
}

/// Adds the pieces of a table, and returns its warnings.
fn gather(
    table: &Table,
    folder: &Path,
    unit: Option<f64>,
    open: &dyn Fn(&Path) -> Result<PieceReading>,
    gatherer: &mut Gatherer,
) -> Result<Vec<String>> {
    let ruler = RowRuler::new(table, unit);
    let ticked = table.cells(Column::Enabled).next().is_some() && table.cells(Column::Enabled).all(values::is_tick);
    let mut remarked: BTreeMap<Remark, (String, usize)> = BTreeMap::new();
    for row in &table.rows {
        let entry = Entry { table, ruler: &ruler, row };
        let remarks = entry.idleness(ticked).and_then(|idle| match idle {
            Some(remark) => Ok(vec![remark]),
            None => entry.read(folder, open).and_then(|(reading, remarks)| gatherer.add(reading).map(|()| remarks)),
        });
        for remark in remarks.map_err(|error| error.at(table.place(row)))? {
            remarked.entry(remark).or_insert_with(|| (table.place(row), 0)).1 += 1;
        }
    }
    let worded = |(remark, (first, count)): (Remark, _)| format!("{}: {count}, the first on {first}", remark.words());
    Ok(remarked.into_iter().map(worded).chain(ruler.warning()).collect())
}
