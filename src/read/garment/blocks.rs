//! Garment DXF (AAMA and ASTM D6673): a block for each piece in each size, on numbered layers.

use std::collections::HashMap;
use std::path::Path;

use super::grades::{self, Grade, distinct};
use super::options::same;
use super::pattern::{self, Pattern, StandardLayer};
use super::rules::{self, RuleTable};
use super::{grading, order, shape};
use crate::model::Piece;
use crate::read::dxf::Dxf;
use crate::read::length::{self, INCH};
use crate::read::materials;
use crate::read::meaning;
use crate::read::meaning::sizes::usual_size;
use crate::read::meaning::wording::{Cutting, field, key};
use crate::read::options::Options;
use crate::read::reading::PieceReading;
use crate::{Error, Result, limits};

/// The garment in the DXF file at `path`, or `None` if it is an ordinary drawing.
pub fn read(dxf: &Dxf, path: &Path, options: &Options) -> Result<Option<PieceReading>> {
    let (scale, guess) = dxf.scale(options.unit.or(stated_unit(dxf)));
    let stated = |keys: &[&str]| field(dxf.loose_texts(), keys);
    let mut reading = PieceReading { has_garment: true, warnings: guess.into_iter().collect(), ..Default::default() };
    let Some(mut patterns) = patterns(dxf, scale, &mut reading.warnings) else { return Ok(None) };
    let is_marker = stated(&["marker length"]).is_some() || patterns.iter().any(Pattern::is_bundled);
    let mut sample_size = stated(key::SAMPLE_SIZE).map(String::from);
    let is_guess = !is_marker && grades::part_names_from_sizes(&mut patterns, sample_size.as_deref(), &options.garment);
    if is_marker && options.garment.sizes.is_some() {
        return Err(Error::new(
            "it is a marker, whose sizes are chosen already",
            "leave out --sizes, or give its style",
        ));
    }
    let drawn_sizes = distinct(patterns.iter().filter_map(|pattern| pattern.size.as_deref()));
    if is_guess {
        let taken = usual_size(&drawn_sizes, sample_size.as_deref()).to_owned();
        reading.warnings.extend(options.garment.sizes.is_none().then(|| order::sample_warning(&drawn_sizes, &taken)));
        sample_size = Some(taken);
    }
    let mut grades = grades::of(&patterns, sample_size.as_deref(), is_marker, &options.garment);
    grades::choose_fabric(&mut grades, options.garment.fabric.as_deref())?;

    let table_path = rules::beside(path, stated(&["grade rule table"]));
    let is_needed = options.garment.sizes.is_some() && grades.iter().any(|grade| grade.sizes.len() == 1);
    let table =
        table_path.as_ref().filter(|_| is_needed).map(|path| RuleTable::load(path, options.unit, scale)).transpose()?;
    reading.files.extend(table_path);
    let table_sizes = table.iter().flat_map(|table| &table.sizes);
    let known = distinct(table_sizes.chain(&drawn_sizes).map(String::as_str).chain(sample_size.as_deref()));

    let mut style = Style { options, table, sample_size, reading };
    let cuttings = style.cuttings(&grades)?;
    let mut pieces = order::pieces(&known, &options.garment, |size| {
        let pieces = grades.iter().zip(&cuttings).map(|(grade, cutting)| style.pieces(grade, cutting, size));
        Ok(pieces.collect::<Result<Vec<_>>>()?.concat())
    })?;
    let mut reading = style.reading;
    let longest = pieces.iter().map(|piece| piece.shape.bounds().size().max_side()).fold(0.0, f64::max);
    let is_declared = options.unit.is_none() && stated_unit(dxf).is_some() && !pieces.is_empty();
    reading.warnings.extend(meaning::units::doubt(scale, longest, true).filter(|_| is_declared));
    let name = stated(key::STYLE);
    pieces.iter_mut().for_each(|piece| piece.tailoring.style = name.map(String::from));
    materials::name_the_unnamed(&mut pieces);
    Ok(Some(PieceReading { pieces, ..reading }))
}

/// The unit that a file's text gives, if it names its pieces as a garment file does.
pub fn unit_of_named_pieces(dxf: &Dxf) -> Option<f64> {
    field(dxf.loose_texts(), key::NAME).and_then(|_| stated_unit(dxf))
}

fn stated_unit(dxf: &Dxf) -> Option<f64> {
    field(dxf.loose_texts(), &["units", "unit"]).and_then(unit_named)
}

pub(super) fn unit_named(name: &str) -> Option<f64> {
    match name.to_lowercase().as_str() {
        "metric" => Some(1.0),
        "english" | "imperial" => Some(INCH),
        other => length::unit(other).ok(),
    }
}

/// The patterns that have a boundary, if it is a garment file.
fn patterns(dxf: &Dxf, scale: f64, warnings: &mut Vec<String>) -> Option<Vec<Pattern>> {
    let (mut patterns, mut numbers) = (Vec::<Pattern>::new(), HashMap::new());
    for insert in dxf.inserts(scale) {
        let number = *numbers.entry(insert.block).or_insert_with(|| {
            patterns.push(Pattern::new(insert.block.into(), insert.content(), insert.frame));
            patterns.len() - 1
        });
        patterns[number].inserts[usize::from(insert.is_mirrored)] += 1;
    }
    if !is_garment(dxf, &patterns) {
        return without_blocks(dxf, scale);
    }
    let (patterns, unbounded): (Vec<_>, Vec<_>) = patterns.into_iter().partition(Pattern::has_boundary);
    warnings.extend(
        unbounded.iter().map(|pattern| format!("{} has no boundary on layer 1 and was left out", pattern.place())),
    );
    if dxf.loose_curve_count() > 0 {
        warnings.push(format!("curves that are in no piece's block, left out: {}", dxf.loose_curve_count()));
    }
    Some(patterns)
}

/// By its text or, as Seamly2D writes none, by blocks on numbered layers with a grain line.
fn is_garment(dxf: &Dxf, patterns: &[Pattern]) -> bool {
    let styled = field(dxf.loose_texts(), &[key::STYLE, key::SAMPLE_SIZE].concat()).is_some();
    let numbered =
        |pattern: &Pattern| pattern.content.drawing.curves.iter().all(|drawn| pattern::number(&drawn.style).is_some());
    let unlabelled = dxf.loose_curve_count() == 0
        && patterns.iter().all(|pattern| pattern.has_boundary() && numbered(pattern))
        && patterns.iter().any(|pattern| pattern.line_on(StandardLayer::Grain).is_some());
    unlabelled || patterns.iter().any(|pattern| pattern.has_boundary() && (styled || pattern.states_name()))
}

/// Pieces on the standard's layers that follow each other in model space, each with its name before
/// or after its boundary.
fn without_blocks(dxf: &Dxf, scale: f64) -> Option<Vec<Pattern>> {
    field(dxf.loose_texts(), key::NAME)?;
    let runs = dxf.runs(scale, "1", |text| field([text], key::NAME).is_some());
    let patterns: Vec<Pattern> =
        runs.into_iter().map(|content| Pattern::new(String::new(), content, Default::default())).collect();
    let is_standard = |pattern: &Pattern| {
        let names =
            pattern.content.drawing.texts.iter().filter(|text| field([text.content.as_str()], key::NAME).is_some());
        let closed = pattern.curves_on(StandardLayer::Boundary).filter(|drawn| drawn.curve.closed);
        names.map(|text| StandardLayer::of(&text.style)).eq([StandardLayer::Boundary])
            && pattern.has_boundary()
            && closed.count() <= 1
    };
    let has_grain = patterns.iter().any(|pattern| pattern.line_on(StandardLayer::Grain).is_some());
    let is_graded = patterns.iter().any(|pattern| pattern.size != patterns[0].size);
    ((has_grain || is_graded) && patterns.iter().all(is_standard)).then_some(patterns)
}

struct Style<'a> {
    options: &'a Options,
    table: Option<RuleTable>,
    sample_size: Option<String>,
    reading: PieceReading,
}

impl Style<'_> {
    fn cuttings(&mut self, grades: &[Grade]) -> Result<Vec<Cutting>> {
        let cutting = |grade: &Grade| {
            let cutting = grade.sample.cutting()?;
            limits::COPIES.check(cutting.copies.into()).map_err(|error| error.at(grade.sample.place()))?;
            Ok(Cutting { fabric: grade.fabric.map(String::from), ..cutting })
        };
        let mut cuttings = grades.iter().map(cutting).collect::<Result<Vec<_>>>()?;
        if cuttings.iter().all(|cutting| cutting.copies == 0) {
            self.reading.warnings.push("every piece has a quantity of 0, so one of each was taken".into());
            cuttings.iter_mut().for_each(|cutting| (cutting.copies, cutting.mirrored) = (1, None));
        }
        Ok(cuttings)
    }

    /// One piece of one garment.
    fn pieces(&mut self, grade: &Grade, cutting: &Cutting, size: Option<&str>) -> Result<Vec<Piece>> {
        let (sample, mut warnings) = (grade.sample, Vec::new());
        let pieces = if cutting.copies == 0 {
            warnings.push("its quantity is 0, so it was left out".into());
            Vec::new()
        } else {
            let drawn = size.map_or(Some(&sample), |size| grade.sizes.iter().find(|pattern| pattern.is_size(size)));
            let graded =
                size.filter(|_| drawn.is_none()).map(|size| self.graded(grade, size, &mut warnings)).transpose()?;
            let pattern = drawn.copied().or(graded.as_ref().and_then(Option::as_ref)).unwrap_or(sample);
            let (pieces, account) = shape::pieces(pattern, sample, cutting, self.options, &mut warnings)
                .map_err(|error| error.at(pattern.place()))?;
            let name = size.map_or(account.name.clone(), |size| format!("{} {size}", account.name));
            self.reading.accounts.push(meaning::Account { name, ..account });
            pieces
        };
        self.reading.warnings.extend(warnings.iter().map(|warning| format!("`{}`: {warning}", sample.name)));
        Ok(pieces)
    }

    /// A size that is not drawn, or `None` if the sample serves for it.
    fn graded(&self, grade: &Grade, size: &str, warnings: &mut Vec<String>) -> Result<Option<Pattern>> {
        let sample = grade.sample;
        if grade.sizes.len() > 1 {
            let problem = format!("the piece `{}` lacks size {size}", sample.name);
            return Err(Error::new(problem, "grade it, or leave that size out"));
        }
        let own = sample.size.as_deref().or(self.sample_size.as_deref());
        match self.table.as_ref().filter(|_| grading::has_rules(sample)) {
            Some(table) => {
                grading::graded(sample, table, own, size, warnings).map(Some).map_err(|error| error.at(sample.place()))
            }
            None => {
                if own.is_none_or(|own| !same(own, size)) {
                    warnings.push(format!("it is not graded, so its one size serves for {size}"));
                }
                Ok(None)
            }
        }
    }
}
