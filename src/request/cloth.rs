//! The values of settings for garments: spreads, bundles, repeats and match points.

use std::str::FromStr;

use clap::ValueEnum;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _};
use toml::Value;

use super::values::{Length, chosen, one};
use crate::geometry::{Point, Vec2};
use crate::model::{Match, Spread};
use crate::read::length;
use crate::read::text::excerpt;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub enum Bundling {
    /// The pieces of a garment all run one way, and different garments either way
    OneWay,
    /// The pieces are only lettered
    EitherWay,
}

impl FromStr for Bundling {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        chosen(text, "rule for bundles")
    }
}

impl FromStr for Spread {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        chosen(text, "spread")
    }
}

/// `LENGTHxWIDTH`: along the roll and across it, each zero or more. A unit at the end serves both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lengths(pub Vec2);

impl FromStr for Lengths {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (along, across, unit) = length::split_size(text).ok_or_else(|| {
            let remedy = "give the lengths along the roll and across it, as in `40x25`, with 0 for none";
            Error::new(format!("`{}` is not LENGTHxWIDTH", excerpt(text)), remedy)
        })?;
        Ok(Self(Vec2::new(Length::parse_in(along, unit)?.0, across.parse::<Length>()?.0)))
    }
}

/// `[x, y]`, a table with more to say, or a list of either.
#[derive(Debug, Clone)]
pub struct MatchRules(Vec<MatchRule>);

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct MatchRule {
    at: [f64; 2],
    #[serde(default)]
    axes: Axes,
    #[serde(default, deserialize_with = "one")]
    link: Option<String>,
    #[serde(default, deserialize_with = "one")]
    tolerance: Option<Length>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Axes {
    Along,
    Across,
    #[default]
    Both,
}

impl<'de> Deserialize<'de> for MatchRules {
    fn deserialize<D: Deserializer<'de>>(key: D) -> std::result::Result<Self, D::Error> {
        let rule = |value: Value| match value {
            Value::Table(_) => value.try_into().map_err(|error: toml::de::Error| D::Error::custom(error.message())),
            point => match point.try_into() {
                Ok(at) => Ok(MatchRule { at, axes: Axes::Both, link: None, tolerance: None }),
                Err(_) => Err(D::Error::custom("this is no match point; give `[x, y]` in millimetres")),
            },
        };
        let values = match Value::deserialize(key)? {
            Value::Array(values) if values.iter().all(|value| value.is_array() || value.is_table()) => values,
            value => vec![value],
        };
        values.into_iter().map(rule).collect::<std::result::Result<_, _>>().map(Self)
    }
}

impl MatchRules {
    /// `tolerance` serves those that state none.
    pub fn points(&self, tolerance: f64) -> Vec<Match> {
        let point = |rule: &MatchRule| Match {
            link: rule.link.clone(),
            tolerance: rule.tolerance.map_or(tolerance, |length| length.0),
            ..Match::fixed(Point::new(rule.at[0], rule.at[1]), [rule.axes != Axes::Across, rule.axes != Axes::Along])
        };
        self.0.iter().map(point).collect()
    }
}
