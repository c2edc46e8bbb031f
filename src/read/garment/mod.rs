//! Garment DXF (AAMA and ASTM D6673): a block for each piece in each size, on numbered layers.

mod fold;
mod notches;
mod options;
mod pattern;
mod shape;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::dxf::Dxf;
use super::length::INCH;
use super::materials;
use super::meaning::{self, Account};
use super::text::excerpt;
use crate::model::{Mirroring, Piece};
use crate::{Error, Result, limits};
use fold::Fold;
use options::same;
pub use options::{Options, SizeRatio};
use pattern::{Pattern, Quantity, StandardLayer, field};

/// The pieces for a marker.
#[derive(Debug, Default)]
pub struct Garment {
    pub pieces: Vec<Piece>,
    pub warnings: Vec<String>,
    pub accounts: Vec<Account>,
}

/// The garment in a DXF file, or `None` if it is an ordinary drawing. `unit` overrides the file's own.
pub fn read(dxf: &Dxf, unit: Option<f64>, options: &Options, selectors: &meaning::Options) -> Result<Option<Garment>> {
    let (scale, guess) = dxf.scale(unit.or(stated_unit(dxf)));
    let patterns = patterns(dxf, scale);
    if !is_garment(dxf, &patterns) {
        return Ok(None);
    }
    let mut garment = Garment { warnings: guess.into_iter().collect(), ..Garment::default() };
    let (patterns, unbounded): (Vec<_>, Vec<_>) = patterns.iter().partition(|pattern| has_boundary(pattern));
    garment.warnings.extend(
        unbounded.iter().map(|pattern| format!("{} has no boundary on layer 1 and was left out", pattern.place())),
    );
    if dxf.loose_curve_count() > 0 {
        garment.warnings.push(format!("curves that are in no piece's block, left out: {}", dxf.loose_curve_count()));
    }
    let mut grades = grades(&patterns, field(dxf.loose_texts(), &["sample size"]));
    check_sizes(&patterns, options)?;
    choose_fabric(&mut grades, options.fabric.as_deref())?;
    let quantities = grades.iter().map(|grade| grade.sample.quantity()).collect::<Result<Vec<_>>>()?;
    let all_zero = quantities.iter().all(|quantity| quantity.total() == 0);
    if all_zero {
        garment.warnings.push("every piece has a quantity of 0, so one of each was taken".into());
    }
    for (grade, quantity) in grades.iter().zip(quantities) {
        garment.add(grade, if all_zero { Quantity::Total(1) } else { quantity }, options, selectors)?;
    }
    let longest = garment.pieces.iter().map(|piece| piece.shape.bounds().size().max_side()).fold(0.0, f64::max);
    let is_declared = unit.is_none() && stated_unit(dxf).is_some() && !garment.pieces.is_empty();
    garment.warnings.extend(meaning::units::doubt(scale, longest, true).filter(|_| is_declared));
    materials::name_the_unnamed(&mut garment.pieces);
    Ok(Some(garment))
}

fn stated_unit(dxf: &Dxf) -> Option<f64> {
    match field(dxf.loose_texts(), &["units", "unit"])?.to_lowercase().as_str() {
        "metric" => Some(1.0),
        "english" | "imperial" => Some(INCH),
        other => super::length::unit(other).ok(),
    }
}

fn patterns(dxf: &Dxf, scale: f64) -> Vec<Pattern> {
    let (mut patterns, mut numbers) = (Vec::<Pattern>::new(), HashMap::new());
    for (block, content) in dxf.inserts(scale) {
        let number = *numbers.entry(block).or_insert_with(|| {
            patterns.push(Pattern { block: block.into(), inserts: 0, content });
            patterns.len() - 1
        });
        patterns[number].inserts += 1;
    }
    patterns
}

fn has_boundary(pattern: &Pattern) -> bool {
    pattern.curves_on(StandardLayer::Boundary).next().is_some()
}

/// By its text or, as Seamly2D writes none, by blocks on numbered layers with a grain line.
fn is_garment(dxf: &Dxf, patterns: &[Pattern]) -> bool {
    let styled = field(dxf.loose_texts(), &["style name", "sample size"]).is_some();
    let numbered =
        |pattern: &Pattern| pattern.content.drawing.curves.iter().all(|drawn| pattern::number(&drawn.style).is_some());
    let unlabelled = dxf.loose_curve_count() == 0
        && patterns.iter().all(|pattern| has_boundary(pattern) && numbered(pattern))
        && patterns.iter().any(|pattern| shape::grain_degrees(pattern).is_some());
    unlabelled || patterns.iter().any(|pattern| has_boundary(pattern) && (styled || pattern.stated_name().is_some()))
}

/// One piece in all its sizes. Often only the sample size states the quantity and the fabric.
struct Grade<'a> {
    sample: &'a Pattern,
    sizes: Vec<&'a Pattern>,
}

fn grades<'a>(patterns: &[&'a Pattern], sample_size: Option<&str>) -> Vec<Grade<'a>> {
    let mut groups: Vec<Vec<&Pattern>> = Vec::new();
    let (mut numbers, mut repeats) = (HashMap::new(), HashMap::new());
    for &pattern in patterns {
        // A name that comes again in the same size is another piece.
        let repeat: &mut u32 = repeats.entry((pattern.name(), pattern.size())).or_default();
        *repeat += 1;
        let number = *numbers.entry((pattern.name(), *repeat)).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push(pattern);
    }
    let grade = |sizes: Vec<&'a Pattern>| {
        let named = sizes.iter().find(|pattern| sample_size.is_some_and(|size| is_size(pattern, size)));
        let sample = *named.or_else(|| sizes.iter().find(|pattern| pattern.states_quantity())).unwrap_or(&sizes[0]);
        Grade { sample, sizes }
    };
    groups.into_iter().map(grade).collect()
}

fn is_size(pattern: &Pattern, size: &str) -> bool {
    pattern.size().is_some_and(|own| same(own, size))
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(name.to_lowercase())).map(String::from).collect()
}

fn check_sizes(patterns: &[&Pattern], options: &Options) -> Result<()> {
    let known = distinct(patterns.iter().filter_map(|pattern| pattern.size()));
    let mut wanted = options.sizes.iter().flat_map(|ratio| &ratio.0);
    let Some((size, _)) = wanted.find(|(size, _)| !known.iter().any(|own| same(own, size))) else { return Ok(()) };
    let remedy = match known.len() {
        0 => "its pieces state no size, so give a quantity instead".into(),
        1 => format!("it has only {}: export a graded nest, since rule tables are not read", known[0]),
        _ => format!("choose among {}", known.join(", ")),
    };
    Err(Error::new(format!("it has no size `{}`", excerpt(size)), remedy))
}

impl<'a> Grade<'a> {
    fn fabric(&self) -> Option<&'a str> {
        self.sample.fabric().or_else(|| self.sizes.iter().find_map(|pattern| pattern.fabric()))
    }
}

/// Keeps the pieces of the fabric asked for.
fn choose_fabric(grades: &mut Vec<Grade>, wanted: Option<&str>) -> Result<()> {
    fn fabric<'a>(grade: &Grade<'a>) -> &'a str {
        grade.fabric().unwrap_or(materials::UNNAMED)
    }
    let known = distinct(grades.iter().map(fabric));
    if known == [materials::UNNAMED] {
        return Ok(());
    }
    grades.retain(|grade| wanted.is_none_or(|wanted| same(fabric(grade), wanted.trim())));
    match wanted {
        Some(wanted) if grades.is_empty() => Err(Error::new(
            format!("it has no fabric `{}`", excerpt(wanted)),
            format!("choose among {}", known.join(", ")),
        )),
        _ => Ok(()),
    }
}

impl Garment {
    /// Adds one piece in every size wanted.
    fn add(
        &mut self,
        grade: &Grade,
        quantity: Quantity,
        options: &Options,
        selectors: &meaning::Options,
    ) -> Result<()> {
        let name = grade.sample.name();
        let mut warn = |warning: &str| self.warnings.push(format!("`{name}`: {warning}"));
        let mirrored = match quantity {
            _ if quantity.total() == 0 => {
                warn("its quantity is 0, so it was left out");
                return Ok(());
            }
            _ if Fold::of(grade.sample).is_some() => 0,
            Quantity::RightAndLeft(_, left) => left,
            Quantity::Total(total) if total.is_multiple_of(2) => {
                warn(&format!(
                    "its quantity of {total} does not say which hand, and was taken as left and right in pairs"
                ));
                total / 2
            }
            Quantity::Total(_) => 0,
        };
        let has_grain = shape::grain_degrees(grade.sample).is_some();
        if !has_grain {
            warn(if options.one_way {
                "it has no grain line, so it lies as drawn"
            } else {
                "it has no grain line to hold it"
            });
        }
        let rotations = Some(options.rotations()?).filter(|_| has_grain || options.one_way);
        for (pattern, name, garments) in self.orders(grade, options)? {
            let copies = u64::from(quantity.total()) * u64::from(garments);
            limits::COPIES.check(copies).map_err(|error| error.at(pattern.place()))?;
            let mirroring = if mirrored == 0 { Mirroring::Never } else { Mirroring::Copies(mirrored * garments) };
            let (pieces, warnings, account) =
                shape::pieces(pattern, grade.sample, &name, selectors).map_err(|error| error.at(pattern.place()))?;
            self.warnings.extend(warnings.iter().map(|warning| format!("`{name}`: {warning}")));
            let ruled = |piece| Piece {
                quantity: copies as u32,
                mirroring,
                rotations: rotations.clone(),
                one_way: options.one_way,
                material: grade.fabric().map(String::from),
                ..piece
            };
            self.pieces.extend(pieces.into_iter().map(ruled));
            self.accounts.push(account);
        }
        Ok(())
    }

    /// The pattern, the name and the number of garments for each size wanted.
    fn orders<'a>(&mut self, grade: &Grade<'a>, options: &Options) -> Result<Vec<(&'a Pattern, String, u32)>> {
        let name = grade.sample.name();
        let Some(SizeRatio(ratio)) = &options.sizes else { return Ok(vec![(grade.sample, name.into(), 1)]) };
        let order = |(size, garments): &(String, u32)| match grade.sizes.iter().find(|pattern| is_size(pattern, size)) {
            Some(pattern) => Ok((*pattern, format!("{name} {}", pattern.size().unwrap_or(size)), *garments)),
            None if grade.sizes.len() == 1 => {
                self.warnings.push(format!("`{name}`: it is not graded, so its one size serves for {size}"));
                Ok((grade.sample, format!("{name} {size}"), *garments))
            }
            None => {
                Err(Error::new(format!("the piece `{name}` lacks size {size}"), "grade it, or leave that size out"))
            }
        };
        ratio.iter().map(order).collect()
    }
}
