//! A broken rule, in words.

use std::fmt;

/// One rule that a layout breaks. It prints as `place: what is wrong`.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    pub(super) place: String,
    pub(super) kind: FaultKind,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum FaultKind {
    Overlaps { other: String },
    TooNear { other: String, spacing: f64 },
    SharesHole { other: String },
    LineTooNear { other: String, spacing: f64 },
    LineOffMaterial { margin: f64 },
    CutBites { other: String, kerf: f64 },
    CutOffMaterial,
    OffMaterial,
    InMargin { margin: f64 },
    InEdgeMargin { edge: &'static str, margin: f64 },
    OnZone { quality: u32 },
    Angle { degrees: f64 },
    Mirrored,
    OffFold,
    NearFold { least: f64 },
    OffRepeat { off: f64, way: &'static str, from: Option<String> },
    AgainstBundle { bundle: String, other: String },
    TooMany { copies: &'static str, placed: u32, wanted: u32 },
    OutsideSets { copies: u32 },
    OddFill { copies: u32 },
    Miscounted { placed: u32, stated: u32, wanted: u32 },
    StockExceeded { used: u32, on_hand: u32 },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.place)?;
        match &self.kind {
            FaultKind::Overlaps { other } => write!(f, "overlaps {other}"),
            FaultKind::TooNear { other, spacing } => write!(f, "is nearer to {other} than the spacing of {spacing} mm"),
            FaultKind::SharesHole { other } => {
                write!(f, "it or {other} lies in the other's hole, which the job does not allow")
            }
            FaultKind::LineTooNear { other, spacing } => {
                write!(f, "a line that is written for it runs into {other}, or nearer than the spacing of {spacing} mm")
            }
            FaultKind::LineOffMaterial { margin } => {
                write!(f, "a line that is written for it runs off the material, or into the margin of {margin} mm")
            }
            FaultKind::CutBites { other, kerf } => write!(f, "its cut, {kerf} mm wide, bites into {other}"),
            FaultKind::CutOffMaterial => write!(f, "its cut runs off the material"),
            FaultKind::OffMaterial => write!(f, "lies off the material, or over a hole in it"),
            FaultKind::InMargin { margin } => {
                write!(f, "is nearer to the material's edge than the margin of {margin} mm")
            }
            FaultKind::InEdgeMargin { edge, margin } => write!(f, "lies in the {edge} margin of {margin} mm"),
            FaultKind::OnZone { quality } => write!(f, "lies on a zone of quality {quality}, which it does not accept"),
            FaultKind::Angle { degrees } => write!(f, "the angle {degrees} is not allowed"),
            FaultKind::Mirrored => write!(f, "is mirrored, which is not allowed"),
            FaultKind::OffFold => write!(f, "is a half, but its folded edge does not lie on a fold of the cloth"),
            FaultKind::NearFold { least } => write!(f, "crosses the fold, or lies nearer to it than {least} mm"),
            FaultKind::OffRepeat { off, way, from: None } => {
                write!(f, "its match point is {off:.3} mm off the repeat {way} the roll")
            }
            FaultKind::OffRepeat { off, way, from: Some(other) } => {
                write!(f, "its match point is {off:.3} mm from that of `{other}` in the repeat {way} the roll")
            }
            FaultKind::AgainstBundle { bundle, other } => {
                write!(f, "runs the other way from `{other}`, so bundle {bundle} runs both ways")
            }
            FaultKind::TooMany { copies, placed, wanted } => {
                write!(f, "{placed} {copies} are placed, of {wanted} wanted")
            }
            FaultKind::OutsideSets { copies } => write!(f, "no whole set holds {copies} of its copies"),
            FaultKind::OddFill { copies } => write!(f, "filling added {copies} of one hand without the other"),
            FaultKind::Miscounted { placed, stated, wanted } => {
                write!(f, "{placed} placed and {stated} listed as unplaced do not make its quantity of {wanted}")
            }
            FaultKind::StockExceeded { used, on_hand } => write!(f, "{used} are used, of {on_hand} on hand"),
        }
    }
}
