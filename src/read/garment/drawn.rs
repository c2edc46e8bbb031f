//! The pieces of a drawing, which may be a sewing pattern in one size or several.

use std::collections::HashMap;

use super::{notches, order, tailor};
use crate::Result;
use crate::model::Piece;
use crate::read::drawing::Drawing;
use crate::read::groups::Groups;
use crate::read::materials;
use crate::read::meaning::sizes::{self, Sizes};
use crate::read::meaning::wording::{field, is_main_fabric, key};
use crate::read::meaning::{self, Instructions, Understood};
use crate::read::options::Options;
use crate::read::pieces::made_whole;
use crate::read::reading::PieceReading;
use crate::read::text::quoted;

/// The drawing is called `name`.
pub fn pieces(drawing: Drawing, name: &str, options: &Options) -> Result<PieceReading> {
    meaning::validate(&drawing, &options.meaning)?;
    let asked: Vec<&str> = options.garment.sizes.iter().flat_map(|ratio| ratio.names()).collect();
    let stated = field(drawing.texts.iter().map(|text| text.content.as_str()), key::STYLE).map(String::from);
    let style = drawing.style.clone().or(stated);
    let mut reader = Reader { name, options, reading: PieceReading::default() };
    let mut pieces = match Sizes::of(&drawing, &options.meaning, &asked) {
        None => {
            sizes::check_unstacked(&drawing, &options.meaning)?;
            reader.reading.warnings.extend(Sizes::doubt(&drawing, &options.meaning));
            let pieces = reader.garment(drawing, None)?;
            match pieces.iter().find_map(|piece| piece.tailoring.size.clone()) {
                Some(size) => order::pieces(&[size], &options.garment, |_| Ok(pieces.clone()))?,
                None => pieces,
            }
        }
        Some(sizes) => {
            let sample = sizes.sample(&drawing);
            reader.reading.warnings.extend(asked.is_empty().then(|| order::sample_warning(&sizes.names, sample)));
            order::pieces(&sizes.names, &options.garment, |size| {
                let size = size.unwrap_or(sample);
                reader.garment(sizes.only(size, &drawing), Some(size)).map_err(|error| error.at(format!("size {size}")))
            })?
        }
    };
    pieces.iter_mut().for_each(|piece| piece.tailoring.style = style.clone());
    reader.reading.warnings.extend(give_the_main_fabric(&mut pieces));
    materials::name_the_unnamed(&mut pieces);
    let has_garment = pieces.iter().any(|piece| piece.tailoring.size.is_some() || piece.material.is_some());
    Ok(PieceReading { pieces, has_garment, ..reader.reading })
}

/// Patterns often name a fabric only where it is not the main one. Returns a warning if any piece got that.
fn give_the_main_fabric(pieces: &mut [Piece]) -> Option<String> {
    let main = materials::of(pieces).into_iter().find(|name| is_main_fabric(name))?.to_owned();
    let mut unnamed: Vec<&mut Piece> = pieces.iter_mut().filter(|piece| piece.material.is_none()).collect();
    unnamed.iter_mut().for_each(|piece| piece.material = Some(main.clone()));
    let names = quoted(unnamed.iter().map(|piece| piece.name.as_str()));
    (!unnamed.is_empty()).then(|| format!("{names}: it names no fabric, and was taken to be of `{main}`"))
}

struct Reader<'a> {
    name: &'a str,
    options: &'a Options,
    reading: PieceReading,
}

impl Reader<'_> {
    fn garment(&mut self, drawing: Drawing, size: Option<&str>) -> Result<Vec<Piece>> {
        let groups = Groups::new(&self.options.groups, &drawing);
        let Understood { mut parts, instructions, warnings, account } =
            meaning::of(drawing, self.name, &self.options.meaning)?;
        self.reading.warnings.extend(warnings);
        self.reading.accounts.push(account);
        for (part, own) in parts.iter_mut().zip(&instructions) {
            part.name = own.name.clone().or(part.name.take());
        }
        let is_pattern = size.is_some() || instructions.iter().any(Instructions::says_anything);
        let drawn = groups.pieces(parts, self.name, &mut self.reading.warnings)?;
        let ungrouped = drawn.iter().filter_map(|(part, _)| *part).filter(|&part| instructions[part].says_anything());
        if ungrouped.count() < instructions.iter().filter(|own| own.says_anything()).count() {
            let warning = "pieces in a --group stay as drawn: their grain, folds and counts are not applied";
            self.reading.warnings.push(warning.into());
        }
        let (mut pieces, mut remarks) = (Vec::new(), Remarks::default());
        for (part, piece) in drawn {
            let own = part.map(|part| &instructions[part]);
            remarks.add(&piece.name, own.map(|own| own.warnings.clone()).unwrap_or_default());
            let Some(own) = own.filter(|_| is_pattern) else {
                pieces.push(piece);
                continue;
            };
            let finish = |mut whole: Piece| {
                let is_notched = notches::add_for_symbols(&mut whole, &own.notches);
                if is_notched { made_whole(&whole) } else { Ok(whole) }
            };
            let mut warnings = Vec::new();
            pieces.extend(tailor::pieces(&piece, own, &self.options.garment, finish, &mut warnings)?);
            remarks.add(&piece.name, warnings);
        }
        self.reading.warnings.extend(remarks.worded());
        for piece in pieces.iter_mut().filter(|_| size.is_some()) {
            piece.tailoring.size = size.map(String::from);
        }
        Ok(pieces)
    }
}

/// Warnings, each with the pieces that it is about.
#[derive(Default)]
struct Remarks {
    all: Vec<(String, Vec<String>)>,
    places: HashMap<String, usize>,
}

impl Remarks {
    fn add(&mut self, piece: &str, warnings: Vec<String>) {
        for warning in warnings {
            let place = *self.places.entry(warning.clone()).or_insert(self.all.len());
            match self.all.get_mut(place) {
                Some((_, pieces)) if pieces.last().is_some_and(|last| last == piece) => {}
                Some((_, pieces)) => pieces.push(piece.into()),
                None => self.all.push((warning, vec![piece.into()])),
            }
        }
    }

    fn worded(self) -> impl Iterator<Item = String> {
        self.all
            .into_iter()
            .map(|(warning, pieces)| format!("{}: {warning}", quoted(pieces.iter().map(String::as_str))))
    }
}
