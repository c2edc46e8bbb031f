//! The angles at which a piece may lie.

use std::str::FromStr;

use crate::{Error, Result, limits};

const SYNTAX: &str = "give angles in degrees, as `0,180`, as `MIN:MAX:STEP` or as `any`";

/// Any angle, or at least one listed angle: degrees from 0 up to 360, rising and distinct.
#[derive(Debug, Clone, PartialEq)]
pub struct Rotations(Option<Vec<f64>>);

impl Rotations {
    pub const ANY: Self = Self(None);

    /// Just these angles. An empty list means no turning.
    pub fn only(degrees: impl IntoIterator<Item = f64>) -> Result<Self> {
        let mut angles = Vec::new();
        for angle in degrees {
            if !angle.is_finite() {
                return Err(Error::new(format!("{angle} is not an angle"), SYNTAX));
            }
            // Rounded, so that 0.1 + 0.2 is written as 0.3 and 360 meets 0.
            angles.push((angle.rem_euclid(360.0) * 1e9).round() / 1e9 % 360.0 + 0.0);
            limits::ANGLES.check(angles.len() as u64)?;
        }
        if angles.is_empty() {
            angles.push(0.0);
        }
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        Ok(Self(Some(angles)))
    }

    /// From `min` to `max`, both included, by `step`.
    pub fn range(min: f64, max: f64, step: f64) -> Result<Self> {
        if !(step > 0.0 && step.is_finite() && min <= max) {
            return Err(Error::new(
                format!("{min}:{max}:{step} is not a range of angles"),
                "give a step above zero, and MIN no greater than MAX",
            ));
        }
        let steps = ((max - min) / step - 1e-9).ceil() as u64;
        Self::only((0..steps).map(|k| min + k as f64 * step).chain([max]))
    }

    /// The angles, or `None` if any will do.
    pub fn listed(&self) -> Option<&[f64]> {
        self.0.as_deref()
    }

    /// Its quarter turns; `None` if it has none, or nothing else.
    pub fn squared(&self) -> Option<Self> {
        let square: Vec<f64> = [0.0, 90.0, 180.0, 270.0].into_iter().filter(|&angle| self.allows(angle)).collect();
        let has_others = self.listed().is_none_or(|angles| angles.len() > square.len());
        (has_others && !square.is_empty()).then_some(Self(Some(square)))
    }

    pub fn allows(&self, degrees: f64) -> bool {
        let same = |angle: &f64| ((degrees - angle + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-6;
        self.listed().is_none_or(|angles| angles.iter().any(same))
    }
}

impl FromStr for Rotations {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || Error::new(format!("`{text}` does not list angles"), SYNTAX);
        let numbers = |separators: &[char]| -> Result<Vec<f64>> {
            let words = text.split(separators).map(|word| word.trim().trim_end_matches('°'));
            words.filter(|word| !word.is_empty()).map(|word| word.parse().map_err(|_| malformed())).collect()
        };
        if text.trim().eq_ignore_ascii_case("any") {
            Ok(Self::ANY)
        } else if text.contains(':') {
            let [min, max, step] = numbers(&[':'])?[..] else { return Err(malformed()) };
            Self::range(min, max, step)
        } else {
            let angles = numbers(&[',', ';', ' '])?;
            if angles.is_empty() { Err(malformed()) } else { Self::only(angles) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn angles(text: &str) -> Vec<f64> {
        text.parse::<Rotations>().unwrap().listed().unwrap().to_vec()
    }

    #[test]
    fn a_range_includes_both_ends() {
        assert_eq!(angles("-10:10:5"), [0.0, 5.0, 10.0, 350.0, 355.0]);
        assert_eq!(angles("0:0.3:0.1"), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(angles("0:360:90"), [0.0, 90.0, 180.0, 270.0]);
        assert_eq!(angles("0:10:4"), [0.0, 4.0, 8.0, 10.0]);
    }

    #[test]
    fn squaring_allows_no_new_angle() {
        let squared = |text: &str| Some(text.parse::<Rotations>().unwrap().squared()?.listed()?.to_vec());
        assert_eq!(squared("any"), Some(vec![0.0, 90.0, 180.0, 270.0]));
        assert_eq!(squared("-10:10:5"), Some(vec![0.0]));
        assert_eq!([squared("0,180"), squared("45,225")], [None, None]);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "0:90:0", "0:90", "90:0:5", "nan", "0:360:1e-12", "0:inf:1", "north"] {
            assert!(text.parse::<Rotations>().is_err(), "{text}");
        }
    }
}
