//! What a marker maker chooses: sizes, fabric, nap and tilt.

use std::str::FromStr;

use crate::model::Rotations;
use crate::read::text::excerpt;
use crate::{Error, Result};

/// A tilt allowance is tried in at most this many steps to each side.
const MOST_TILT_STEPS: f64 = 4.0;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// With none, one garment of the sample size.
    pub sizes: Option<SizeRatio>,
    /// With none, the pieces of every fabric.
    pub fabric: Option<String>,
    /// The fabric has a nap, so no piece may be turned end for end.
    pub one_way: bool,
    /// Degrees by which a piece may leave the grain, to either side.
    pub tilt: f64,
}

impl Options {
    /// The angles allowed to a piece whose grain runs along x.
    pub fn rotations(&self) -> Result<Rotations> {
        if !(0.0..=90.0).contains(&self.tilt) {
            return Err(Error::new(format!("a tilt of {} degrees is not possible", self.tilt), "give 0 to 90"));
        }
        let steps = self.tilt.ceil().clamp(1.0, MOST_TILT_STEPS);
        let tilts = (-steps as i32..=steps as i32).map(|step| self.tilt * f64::from(step) / steps);
        Rotations::only(tilts.flat_map(|tilt| [tilt, if self.one_way { tilt } else { tilt + 180.0 }]))
    }
}

/// Garments wanted of each size, written `S=1,M=2,L=1`. A size alone means one.
#[derive(Debug, Clone, PartialEq)]
pub struct SizeRatio(pub(super) Vec<(String, u32)>);

impl SizeRatio {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(size, _)| size.as_str())
    }
}

impl FromStr for SizeRatio {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            Error::new(format!("`{}` is not a size ratio", excerpt(text)), "write each size once, as in `S=1,M=2,L=1`")
        };
        let mut sizes: Vec<(String, u32)> = Vec::new();
        for term in text.split([',', ';']).filter(|term| !term.trim().is_empty()) {
            let (size, count) = term.rsplit_once('=').unwrap_or((term, "1"));
            if size.trim().is_empty() || sizes.iter().any(|(known, _)| same(known, size.trim())) {
                return Err(malformed());
            }
            sizes.push((size.trim().into(), count.trim().parse().map_err(|_| malformed())?));
        }
        sizes.retain(|&(_, count)| count > 0);
        if sizes.is_empty() { Err(malformed()) } else { Ok(Self(sizes)) }
    }
}

/// Whether two names differ at most in case.
pub(super) fn same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}
