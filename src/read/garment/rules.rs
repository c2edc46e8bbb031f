//! A grade rule table (`.rul`): how far the points that bear each rule move from size to size.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::blocks::unit_named;
use super::options::same;
use crate::geometry::Vec2;
use crate::limits::{self, Limit};
use crate::read::text::{self, excerpt};
use crate::{Error, Result};

const SIZES: Limit =
    Limit { most: 500, what: "sizes in a grade rule table", way_out: "export only the sizes to be cut" };
const STEPS: Limit =
    Limit { most: 5_000_000, what: "steps in a grade rule table", way_out: "export only this style's rules" };

const REMEDY: &str = "export the grade rules again, or export a graded nest";

pub struct RuleTable {
    /// In the order of each rule's steps. A size may come twice.
    pub sizes: Vec<String>,
    sample: Option<String>,
    /// Millimetres from the sample size.
    rules: HashMap<String, Vec<Vec2>>,
}

/// The table in a style's folder that has the style's name, or else the name that the style gives it.
pub fn beside(style: &Path, stated: Option<&str>) -> Option<PathBuf> {
    let folder = style.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let names = folder.read_dir().ok()?.flatten().map(|entry| PathBuf::from(entry.file_name()));
    let mut tables: Vec<_> =
        names.filter(|name| name.extension().is_some_and(|end| end.eq_ignore_ascii_case("rul"))).collect();
    tables.sort();
    let called = |stem: &str| {
        let fits = |name: &std::ffi::OsStr| same(&name.to_string_lossy(), stem);
        tables.iter().find(|table| table.file_stem().is_some_and(fits) || fits(table.as_os_str()))
    };
    let table = called(&style.file_stem()?.to_string_lossy()).or_else(|| called(stated?))?;
    Some(style.with_file_name(table))
}

/// `# 12` and `12` are one rule, as are `012` and `12`.
pub fn rule_name(text: &str) -> Option<String> {
    let name = text.split([',', ' ', '\t', '#']).find(|word| !word.is_empty())?;
    Some(name.parse::<i64>().map_or_else(|_| name.to_uppercase(), |number| number.to_string()))
}

impl RuleTable {
    /// `unit` overrides the table's own, and `fallback` serves if it has none.
    pub fn load(path: &Path, unit: Option<f64>, fallback: f64) -> Result<Self> {
        Self::parse(&text::load_text(path)?, unit, fallback).map_err(|error| error.in_file(path))
    }

    pub fn parse(text: &str, unit: Option<f64>, fallback: f64) -> Result<Self> {
        let (mut sizes, mut sample, mut stated_unit) = (Vec::new(), None, None);
        let (mut rules, mut section, mut steps) = (Vec::<(String, usize, Vec<f64>)>::new(), String::new(), 0);
        for (number, line) in (1..).zip(text.split('\n').flat_map(|line| line.trim_end().split('\r'))) {
            let fault = |problem: String| Error::new(problem, REMEDY).at(format!("line {number}"));
            let mut words = words(line);
            if let Some((key, value)) = line.split_once(':') {
                (section, words) = (key.trim().to_uppercase(), self::words(value));
                match section.as_str() {
                    "UNITS" => {
                        let unknown = || fault(format!("`{}` is no unit", excerpt(value.trim())));
                        stated_unit = Some(unit.or(unit_named(value.trim())).ok_or_else(unknown)?);
                    }
                    "SAMPLE SIZE" => sample = Some(value.trim().to_owned()),
                    "RULE" => match (words.next(), words.next().and_then(rule_name)) {
                        (Some(kind), Some(name)) if same(kind, "delta") => rules.push((name, number, Vec::new())),
                        _ => return Err(fault(format!("`{}` is not a DELTA rule", excerpt(value.trim())))),
                    },
                    _ => {}
                }
            } else if same(line.trim().trim_end_matches('\u{1a}'), "end") {
                break;
            }
            match (section.as_str(), rules.last_mut()) {
                ("SIZE LIST", _) => sizes.extend(words.take(SIZES.most as usize + 1).map(String::from)),
                ("RULE", Some((.., terms))) => {
                    for word in words {
                        let term = word.parse().ok().filter(|term: &f64| term.abs() < limits::COORDINATE);
                        terms.push(term.ok_or_else(|| fault(format!("`{}` is not a distance", excerpt(word))))?);
                        steps += 1;
                        STEPS.check(steps / 2)?;
                    }
                }
                _ => {}
            }
            SIZES.check(sizes.len() as u64)?;
            STEPS.check(rules.len() as u64)?;
        }
        if sizes.is_empty() {
            return Err(Error::new("it has no `SIZE LIST`", REMEDY));
        }
        let scale = unit.or(stated_unit).unwrap_or(fallback);
        let rule = |(name, line, terms): (String, usize, Vec<f64>)| {
            if terms.len() != 2 * sizes.len() {
                let problem = format!("rule {} has {} numbers for {} sizes", excerpt(&name), terms.len(), sizes.len());
                return Err(Error::new(problem, REMEDY).at(format!("line {line}")));
            }
            Ok((name, terms.as_chunks::<2>().0.iter().map(|&[x, y]| Vec2::new(x, y) * scale).collect()))
        };
        let rules = rules.into_iter().map(rule).collect::<Result<_>>()?;
        Ok(Self { sizes, sample, rules })
    }

    /// How far each rule moves a point from the size that is `drawn` to another.
    pub fn moves(&self, drawn: Option<&str>, wanted: &str) -> Result<impl Fn(&str) -> Result<Vec2>> {
        let column = |size: &str| {
            let missing = || Error::new(format!("the grade rules have no size `{}`", excerpt(size)), REMEDY);
            self.sizes.iter().position(|own| same(own, size)).ok_or_else(missing)
        };
        let is_sample = |size: &&str| self.sample.as_ref().is_some_and(|sample| same(sample, size));
        let (from, to) = (drawn.filter(|size| !is_sample(size)).map(column).transpose()?, column(wanted)?);
        Ok(move |name: &str| match self.rules.get(name) {
            Some(steps) => Ok(steps[to] - from.map_or(Vec2::ZERO, |from| steps[from])),
            None if name == "0" => Ok(Vec2::ZERO),
            None => Err(Error::new(format!("the grade rules have no rule {}", excerpt(name)), REMEDY)),
        })
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|word| !word.is_empty())
}
