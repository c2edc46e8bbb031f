//! One row of a list: whether it is a part, and the pieces that it asks for.

use std::path::{Path, PathBuf};

use super::headings::Column;
use super::sizes::{Rectangle, RowRuler};
use super::table::{Row, Table};
use super::values::{self, is_among, yes_or_no};
use crate::geometry::{Polygon, Rect};
use crate::model::{Mirroring, Piece, Rotations};
use crate::read::format::Format;
use crate::read::reading::{PieceReading, multiply};
use crate::read::text::excerpt;
use crate::{Error, Result};

const ALONG: &str = "length l lengthwise long along h horizontal längs longueur вдоль";
const ACROSS: &str = "width w widthwise short across cross crosswise v vertical 2 quer largeur поперек поперёк";

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub table: &'a Table,
    pub ruler: &'a RowRuler<'a>,
    pub row: &'a Row,
}

/// What was done with a row that the user may not expect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    NoPart,
    SwitchedOff,
    NoFile,
    OnEdge,
}

impl Remark {
    pub fn words(self) -> &'static str {
        match self {
            Self::NoPart => "skipped totals, and rows with no file and no size",
            Self::SwitchedOff => "skipped rows that are switched off",
            Self::NoFile => "rows that name no DXF, SVG or HPGL file, and were taken as rectangles",
            Self::OnEdge => "rows whose least size is not the last, and was taken as the thickness",
        }
    }
}

impl Entry<'_> {
    fn cell(&self, column: Column) -> Option<&str> {
        self.table.cell(self.row, column).map(|cell| cell.text)
    }

    /// Why the row gives no piece, if it gives none. In a `ticked` column an empty cell means no.
    pub fn idleness(&self, ticked: bool) -> Result<Option<Remark>> {
        if !self.is_a_part() {
            return Ok(Some(Remark::NoPart));
        }
        let is_on = self.answer(Column::Enabled)?.unwrap_or(!ticked) && self.answer(Column::Disabled)? != Some(true);
        Ok((!is_on).then_some(Remark::SwitchedOff))
    }

    fn is_a_part(&self) -> bool {
        let labels =
            || self.row.filled().take(1).chain([Column::Name, Column::File].map(|one| self.cell(one).unwrap_or("")));
        let sides = self.ruler.sides(self.row);
        // A title or a note may stand in any column.
        let is_title = self.row.filled().count() == 1
            && sides
                .first()
                .is_some_and(|side| side.text.starts_with(|first: char| first.is_alphabetic() || first == '#'));
        // A form's spare rows hold dashes, or formulas that come to nothing.
        let has_size = sides.iter().any(|side| !is_among(side.text, "0 - – —"));
        let is_drawn = self.cell(Column::File).is_some_and(has_known_extension);
        let is_total = labels().any(values::is_total)
            || (labels().any(values::mentions_total) && !is_drawn && self.ruler.rectangle(self.row).is_err());
        (self.cell(Column::File).is_some() || has_size) && !is_title && !is_total
    }

    fn answer(&self, column: Column) -> Result<Option<bool>> {
        let Some(cell) = self.table.cell(self.row, column) else { return Ok(None) };
        values::check_kept(cell.text)?;
        let problem = || format!("`{}` is no answer to `{}`", excerpt(cell.text), cell.heading.text);
        yes_or_no(cell.text).map(Some).ok_or_else(|| Error::new(problem(), "write `yes` or `no`"))
    }

    pub fn read(
        &self,
        folder: &Path,
        open: &dyn Fn(&Path) -> Result<PieceReading>,
    ) -> Result<(PieceReading, Vec<Remark>)> {
        let (mut remarks, mut name, mut thickness) = (Vec::new(), self.cell(Column::Name), None);
        let mut reading = match self.file(folder) {
            Some(file) => {
                open(&file).map_err(|error| error.at(format!("named on {} of the list", self.table.place(self.row))))?
            }
            None => {
                let Rectangle { sides: [length, width], thickness: least, was_on_edge } =
                    self.ruler.rectangle(self.row)?;
                remarks.extend(self.cell(Column::File).map(|_| Remark::NoFile));
                remarks.extend(was_on_edge.then_some(Remark::OnEdge));
                (name, thickness) = (name.or(self.cell(Column::File)), least);
                let shape = Polygon::rectangle(Rect::new(0.0, 0.0, length, width));
                PieceReading { pieces: vec![Piece::new(format!("{length}x{width}"), shape)], ..PieceReading::default() }
            }
        };
        let (is_alone, material) = (reading.pieces.len() == 1, self.material(thickness)?);
        for piece in &mut reading.pieces {
            if let Some(name) = name.map(one_line) {
                piece.name = if is_alone { name } else { format!("{name} {}", piece.name) };
                piece.id.clone_from(&piece.name);
            }
            piece.material = material.clone().or(piece.material.take());
            self.apply(piece)?;
        }
        Ok((reading, remarks))
    }

    /// Beside sizes, `D-101` is the number of a drawing on paper.
    fn file(&self, folder: &Path) -> Option<PathBuf> {
        let name = self.cell(Column::File)?;
        let path = locate(folder, name);
        let may_hold_pieces =
            || path.is_file() && path.extension().is_none_or(|ending| ending == "xml" || ending == "txt");
        (has_known_extension(name) || self.ruler.sides(self.row).is_empty() || may_hold_pieces()).then_some(path)
    }

    /// The material's name and thickness, as far as the row gives them.
    fn material(&self, least_side: Option<f64>) -> Result<Option<String>> {
        let millimetres = |length: f64| format!("{} mm", (length * 100.0).round() / 100.0);
        let cells = [Column::Material, Column::Thickness].map(|column| self.table.cell(self.row, column));
        cells.iter().flatten().try_for_each(|cell| values::check_kept(cell.text))?;
        let thickness = cells[1].map(|cell| match self.ruler.length(self.row, cell) {
            Ok(length) if !cell.heading.text.eq_ignore_ascii_case("gauge") => millimetres(length),
            _ => one_line(cell.text),
        });
        let words = [cells[0].map(|cell| one_line(cell.text)), thickness.or(least_side.map(millimetres))];
        Ok(words.into_iter().flatten().reduce(|name, thickness| format!("{name} {thickness}")))
    }

    fn apply(&self, piece: &mut Piece) -> Result<()> {
        multiply(piece, self.whole(Column::Quantity, "quantity")?.unwrap_or(1));
        piece.priority = self.whole(Column::Priority, "priority")?.unwrap_or(piece.priority);
        // A timber's grade, such as `B/BB`, is no zone's.
        let is_grade_of_timber = self.table.cell(self.row, Column::Quality).is_some_and(|cell| {
            cell.heading.text.eq_ignore_ascii_case("grade") && cell.text.starts_with(char::is_alphabetic)
        });
        if !is_grade_of_timber {
            piece.min_quality = self.whole(Column::Quality, "quality")?.or(piece.min_quality);
        }
        piece.rotations = self.rotations()?.or(piece.rotations.take());
        let Some(mirror) = self.cell(Column::Mirror) else { return Ok(()) };
        match (yes_or_no(mirror), &*mirror.to_lowercase()) {
            (Some(false), _) => piece.mirroring = Mirroring::Never,
            (Some(true), _) | (_, "may-flip" | "may flip") => piece.mirroring = Mirroring::Optional,
            (_, "pair" | "pairs") => {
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

    /// Angles come first, then the grain, then a plain no. Leave to turn is no restriction.
    fn rotations(&self) -> Result<Option<Rotations>> {
        let answers = [Column::Rotations, Column::MayRotate].map(|column| self.cell(column));
        // MaxCut's third answer leaves it to the material.
        let defers = |text: &&str| *text == "2" || text.eq_ignore_ascii_case("same as material");
        let answers = [answers[0], answers[1].filter(|text| !defers(text))];
        if let Some(angles) = answers.into_iter().flatten().find(|text| yes_or_no(text).is_none()) {
            return values::check_kept(angles).and_then(|()| angles.parse()).map(Some);
        }
        let is_held = answers.into_iter().flatten().any(|text| yes_or_no(text) == Some(false));
        match self.cell(Column::Grain).filter(|text| yes_or_no(text) != Some(false) && !is_among(text, "any either")) {
            Some(grain) if yes_or_no(grain).is_some() || is_among(grain, ALONG) => {
                Rotations::only([0.0, 180.0]).map(Some)
            }
            Some(grain) if is_among(grain, ACROSS) => Rotations::only([90.0, 270.0]).map(Some),
            Some(grain) => {
                let problem = format!("`{}` does not say how the grain runs", excerpt(grain));
                Err(Error::new(problem, "write `length`, `width` or `none`"))
            }
            None => is_held.then(|| Rotations::only([0.0])).transpose(),
        }
    }

    fn whole<T: TryFrom<i64>>(&self, column: Column, what: &str) -> Result<Option<T>> {
        self.cell(column).map(|text| values::whole(text, what, self.table.decimal_comma)).transpose()
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().into()
}

fn has_known_extension(file: &str) -> bool {
    Format::by_extension(Path::new(file)).is_some()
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
