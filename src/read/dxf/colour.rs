//! The colour that an entity or a layer states.

use super::groups::Record;
use crate::Result;
use crate::model::palette::numbered;

#[derive(Clone, Copy, PartialEq)]
pub enum EntityColour {
    ByLayer,
    ByBlock,
    Own(Ink),
}

/// A colour, and its number if it was given by one.
#[derive(Clone, Copy, PartialEq)]
pub struct Ink {
    pub rgb: [u8; 3],
    pub index: Option<u8>,
}

impl EntityColour {
    pub fn of(record: &Record) -> Result<Self> {
        // A layer that is switched off has its number negated.
        let index = u8::try_from(record.number_or(62, 256.0)?.abs() as u32).ok();
        Ok(match (record.number(420)?, index) {
            (Some(packed), _) => {
                let [_, red, green, blue] = (packed as i64 as u32).to_be_bytes();
                Self::Own(Ink { rgb: [red, green, blue], index: index.filter(|&index| index != 0) })
            }
            (None, Some(0)) => Self::ByBlock,
            (None, Some(number)) => Self::Own(Ink { rgb: numbered(number), index }),
            (None, None) => Self::ByLayer,
        })
    }
}
