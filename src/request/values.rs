//! The values of settings. A job file spells them as the command line does, so both go through `FromStr`.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Value;

use crate::read::length;
use crate::read::text::excerpt;
use crate::{Error, Result};

/// Millimetres: zero or more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Length(pub f64);

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_in(text, 1.0)
    }
}

impl Length {
    /// A bare number counts units of `bare_unit` millimetres.
    pub fn parse_in(text: &str, bare_unit: f64) -> Result<Self> {
        match length::parse_in(text, bare_unit)? {
            length @ 0.0.. => Ok(Self(length)),
            _ => Err(Error::new(format!("the length `{}` is negative", excerpt(text)), "give zero or more")),
        }
    }
}

/// Millimetres: more than zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PositiveLength(pub f64);

impl FromStr for PositiveLength {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_in(text, 1.0)
    }
}

impl PositiveLength {
    /// A bare number counts units of `bare_unit` millimetres.
    pub fn parse_in(text: &str, bare_unit: f64) -> Result<Self> {
        let size = length::parse_in(text, bare_unit)?;
        if size > 0.0 {
            return Ok(Self(size));
        }
        Err(Error::new(format!("`{}` is zero or negative", excerpt(text)), "give a length above zero"))
    }
}

/// The millimetres in one unit of a file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct UnitLength(pub f64);

impl FromStr for UnitLength {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        length::scale(text).map(Self)
    }
}

/// An angle from zero to a full turn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Degrees(pub f64);

impl FromStr for Degrees {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let degrees = text.trim().trim_end_matches('°').parse().ok().filter(|degrees| (0.0..=360.0).contains(degrees));
        let fault = || Error::new(format!("`{}` is not an angle", excerpt(text)), "give degrees, zero or more");
        degrees.map(Self).ok_or_else(fault)
    }
}

/// A whole number from `LEAST` to `MOST`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Whole<const LEAST: u64 = 0, const MOST: u64 = { u64::MAX }>(pub u64);

impl<const LEAST: u64, const MOST: u64> FromStr for Whole<LEAST, MOST> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim().parse().ok().filter(|number| (LEAST..=MOST).contains(number)).map(Self).ok_or_else(|| {
            let range =
                if MOST == u64::MAX { format!("of {LEAST} or more") } else { format!("from {LEAST} to {MOST}") };
            Error::new(format!("`{}` is not in range", excerpt(text)), format!("give a whole number {range}"))
        })
    }
}

/// `90`, `90s`, `500ms`, `2m` or `1h`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Time(pub Duration);

impl Time {
    /// A year: for ever in practice, yet safe to add to any clock.
    pub const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = match &*text.trim()[number.len()..].to_lowercase() {
            "ms" => Some(0.001),
            "" | "s" | "sec" => Some(1.0),
            "m" | "min" => Some(60.0),
            "h" => Some(3600.0),
            _ => None,
        };
        let seconds = number.trim().parse().ok().zip(unit).map(|(number, unit): (f64, f64)| number * unit);
        let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        time.map(|time| Self(time.min(Self::LONGEST))).ok_or_else(|| {
            let remedy = "give zero or more, as in `500ms`, `10s`, `2m` or `1h`";
            Error::new(format!("`{}` is not a length of time", excerpt(text)), remedy)
        })
    }
}

/// One of the words that a flag takes. `what` names their kind.
pub fn chosen<T: clap::ValueEnum>(text: &str, what: &str) -> Result<T> {
    T::from_str(text.trim(), true).map_err(|_| {
        let words: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let words: Vec<&str> = words.iter().map(|word| word.get_name()).collect();
        Error::new(format!("`{}` is no {what}", excerpt(text)), format!("give one of {}", words.join(", ")))
    })
}

/// Reads a key of a job file as its flag would be read. A list stands for its items with commas between.
pub fn one<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(key: D) -> std::result::Result<Option<T>, D::Error> {
    words(key)?.join(",").parse().map(Some).map_err(D::Error::custom)
}

/// Reads a key of a job file whose flag may repeat: a list, or a single value.
pub fn many<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(key: D) -> std::result::Result<Vec<T>, D::Error> {
    words(key)?.iter().map(|word| word.parse().map_err(D::Error::custom)).collect()
}

fn words<'de, D: Deserializer<'de>>(key: D) -> std::result::Result<Vec<String>, D::Error> {
    let word = |value: Value| match value {
        Value::String(text) => Ok(text),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        other => Err(D::Error::custom(format!("a {} stands where text or a number belongs", other.type_str()))),
    };
    match Value::deserialize(key)? {
        Value::Array(values) => values.into_iter().map(word).collect(),
        value => Ok(vec![word(value)?]),
    }
}

/// The list that the flags give or, if they give none, that of the job file.
pub fn or_list<T>(flags: Vec<T>, file: Vec<T>) -> Vec<T> {
    if flags.is_empty() { file } else { flags }
}

/// Hands out ids that differ from each other.
pub struct Ids {
    taken: HashSet<String>,
    last_number: HashMap<String, u32>,
}

impl Ids {
    pub fn of<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self { taken: taken.into_iter().cloned().collect(), last_number: HashMap::new() }
    }

    /// `wanted` if it is free, else `wanted-2`, `wanted-3` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut id = wanted.to_owned();
        while !self.taken.insert(id.clone()) {
            let number = self.last_number.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            id = format!("{wanted}-{number}");
        }
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_take_units() {
        for (text, seconds) in [("0", 0.0), ("2.5", 2.5), ("500ms", 0.5), ("10 S", 10.0), ("2m", 120.0), ("1h", 3600.0)]
        {
            assert_eq!(text.parse::<Time>().unwrap().0.as_secs_f64(), seconds, "{text}");
        }
        assert_eq!("1e18".parse::<Time>().unwrap().0, Time::LONGEST);
        for text in ["", "s", "-1s", "nan", "inf", "1e999", "3 days", "1,5s"] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }

    #[test]
    fn ids_never_repeat() {
        let mut ids = Ids::of(&["a".to_owned(), "a-2".to_owned()]);
        assert_eq!(["b", "a", "a", "b"].map(|id| ids.claim(id)), ["b", "a-3", "a-4", "b-2"]);
    }
}
