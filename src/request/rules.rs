//! Settings for how pieces may lie: those of the whole job, and those of single pieces.

use std::str::FromStr;

use clap::ValueEnum;
use serde::Deserialize;

use super::cloth::{Bundling, Lengths, MatchRules};
use super::patterns::{Folds, Grain};
use super::picking::checked_picks;
use super::values::{Length, chosen, one};
use crate::geometry::Insets;
use crate::model::{Cloth, JobDraft, Mirroring, Piece, Rotations, Spread};
use crate::read::text::excerpt;
use crate::{Error, Result};

const MARKERS: &str = "Garment markers";

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Rules")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Rules {
    /// The least gap between two pieces [default: 0]
    #[arg(long, value_name = "LENGTH")]
    #[serde(deserialize_with = "one")]
    pub spacing: Option<Length>,

    /// The least gap between a piece and an edge of the material [default: 0]
    #[arg(long, value_name = "LENGTH")]
    #[serde(deserialize_with = "one")]
    pub margin: Option<Length>,

    /// Wider margins at single edges, as for clamps: left=30,top=10 (also right and bottom)
    #[arg(long, value_name = "EDGE=LENGTH,..", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub edge_margin: Option<EdgeMargins>,

    /// The width that the tool takes away: cuts lie half of it outside the finished pieces [default: 0]
    #[arg(long, value_name = "LENGTH", hide_short_help = true)]
    #[serde(deserialize_with = "one")]
    pub kerf: Option<Length>,

    /// Lay straight edges of neighbours one kerf apart, and cut them once
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true, hide_short_help = true)]
    pub common_line: Option<bool>,

    /// Degrees, for pieces that state none of their own: 0,180 or MIN:MAX:STEP or any [default: any]
    #[arg(long, value_name = "ANGLES")]
    #[serde(deserialize_with = "one")]
    pub rotations: Option<Rotations>,

    /// Mirror images, for pieces that ask for none themselves [default: never]
    #[arg(long, value_name = "RULE", value_enum)]
    #[serde(deserialize_with = "one")]
    pub mirror: Option<Mirror>,

    /// Keep pieces out of the holes of other pieces
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub no_holes: Option<bool>,

    /// Once the quantities are placed, add copies, pairs or whole sets for as long as they fit
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub fill: Option<bool>,

    /// If the stock is short, place only complete sets in the ratio of the quantities, and as many as fit
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub whole_sets: Option<bool>,

    /// How the fabric lies; --roll is its width as it lies [default: single]
    #[arg(long, value_name = "SPREAD", value_enum, help_heading = MARKERS)]
    #[serde(deserialize_with = "one")]
    pub spread: Option<Spread>,

    /// Letter each garment's pieces as a bundle; alone it means one-way
    #[arg(long, value_name = "RULE", value_enum, num_args = 0..=1, require_equals = true, help_heading = MARKERS)]
    #[arg(default_missing_value = "one-way")]
    #[serde(deserialize_with = "one")]
    pub bundles: Option<Bundling>,

    /// Stripes or checks, which match points must lie on: 40x25, with 0 for none along the roll or across it
    #[arg(long, value_name = "LENGTHxWIDTH", help_heading = MARKERS)]
    #[serde(deserialize_with = "one")]
    pub repeat: Option<Lengths>,

    /// A point of the roll that lies on the repeat [default: 0x0]
    #[arg(long, value_name = "LENGTHxWIDTH", help_heading = MARKERS)]
    #[serde(deserialize_with = "one")]
    pub repeat_start: Option<Lengths>,

    /// How far a match point may be out [default: 0]
    #[arg(long, value_name = "LENGTH", help_heading = MARKERS)]
    #[serde(deserialize_with = "one")]
    pub match_tolerance: Option<Length>,

    /// Lengthen the marker to a whole number of repeats, so that the plies of a spread agree
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true, help_heading = MARKERS)]
    pub whole_repeats: Option<bool>,
}

/// `left=30,top=1cm`. An edge that is not named has none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EdgeMargins(Insets);

impl FromStr for EdgeMargins {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut margins = [("left", None), ("bottom", None), ("right", None), ("top", None)];
        for term in text.split(',') {
            let refused = |why: &str| {
                let remedy = "name left, right, top or bottom, each once, as in `left=30,top=2.5`";
                Error::new(format!("`{}` {why}", excerpt(term)), remedy)
            };
            let (edge, length) = term.split_once('=').ok_or_else(|| refused("is not EDGE=LENGTH"))?;
            let named = margins.iter_mut().find(|(name, _)| name.eq_ignore_ascii_case(edge.trim()));
            let (_, margin) = named.ok_or_else(|| refused("names no edge"))?;
            if margin.replace(length.parse::<Length>()?.0).is_some() {
                return Err(refused("names an edge for the second time"));
            }
        }
        let [x0, y0, x1, y1] = margins.map(|(_, margin)| margin.unwrap_or(0.0));
        Ok(Self(Insets { x0, y0, x1, y1 }))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub enum Mirror {
    /// Every copy is cut as drawn
    #[value(alias = "no")]
    Never,
    /// Any copy may be flipped if that saves material, as on two-sided stock
    #[value(alias = "may")]
    MayFlip,
    /// Every copy gets a mirror image as well, which doubles the quantity
    Pair,
}

impl FromStr for Mirror {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        chosen(text, "rule for mirroring")
    }
}

impl Mirror {
    pub fn apply(self, piece: &mut Piece) {
        piece.mirroring = match self {
            Self::Never => Mirroring::Never,
            Self::MayFlip => Mirroring::Optional,
            Self::Pair => Mirroring::Copies(piece.quantity),
        };
        if self == Self::Pair {
            piece.quantity = piece.quantity.saturating_mul(2);
        }
    }
}

/// Settings for the pieces of one name. They override what the pieces state.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PieceRule {
    /// A name or an id, in which `*` stands for any text.
    pub name: String,
    pub quantity: Option<u32>,
    #[serde(default, deserialize_with = "one")]
    pub rotations: Option<Rotations>,
    #[serde(default, deserialize_with = "one")]
    pub mirror: Option<Mirror>,
    pub priority: Option<i32>,
    pub quality: Option<u32>,
    #[serde(default, deserialize_with = "one")]
    pub material: Option<String>,
    #[serde(default, deserialize_with = "one")]
    pub spacing: Option<Length>,
    #[serde(default, deserialize_with = "one")]
    pub bundle: Option<String>,
    #[serde(default, deserialize_with = "one")]
    pub grain: Option<Grain>,
    #[serde(default, deserialize_with = "one")]
    pub fold: Option<Folds>,
    #[serde(rename = "match")]
    pub matches: Option<MatchRules>,
}

impl Rules {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            spacing: self.spacing.or(file.spacing),
            margin: self.margin.or(file.margin),
            edge_margin: self.edge_margin.or(file.edge_margin),
            kerf: self.kerf.or(file.kerf),
            common_line: self.common_line.or(file.common_line),
            rotations: self.rotations.or(file.rotations),
            mirror: self.mirror.or(file.mirror),
            no_holes: self.no_holes.or(file.no_holes),
            fill: self.fill.or(file.fill),
            whole_sets: self.whole_sets.or(file.whole_sets),
            spread: self.spread.or(file.spread),
            bundles: self.bundles.or(file.bundles),
            repeat: self.repeat.or(file.repeat),
            repeat_start: self.repeat_start.or(file.repeat_start),
            match_tolerance: self.match_tolerance.or(file.match_tolerance),
            whole_repeats: self.whole_repeats.or(file.whole_repeats),
        }
    }

    /// `cloth` with what is given here.
    pub(super) fn cloth_over(&self, cloth: Cloth) -> Cloth {
        Cloth {
            spread: self.spread.unwrap_or(cloth.spread),
            repeat: self.repeat.map_or(cloth.repeat, |lengths| lengths.0),
            repeat_start: self.repeat_start.map_or(cloth.repeat_start, |lengths| lengths.0),
            whole_repeats: self.whole_repeats.unwrap_or(cloth.whole_repeats),
            one_way_bundles: self.bundles.map_or(cloth.one_way_bundles, |rule| rule == Bundling::OneWay),
        }
    }

    /// `draft` with the job-wide rules that are given here.
    pub(super) fn imposed_on(&self, draft: JobDraft) -> JobDraft {
        JobDraft {
            spacing: self.spacing.map_or(draft.spacing, |length| length.0),
            margin: self.margin.map_or(draft.margin, |length| length.0),
            edge_margins: self.edge_margin.map_or(draft.edge_margins, |margins| margins.0),
            kerf: self.kerf.map_or(draft.kerf, |length| length.0),
            common_line: self.common_line.unwrap_or(draft.common_line),
            use_holes: self.no_holes.map_or(draft.use_holes, |no_holes| !no_holes),
            fill: self.fill.unwrap_or(draft.fill),
            whole_sets: self.whole_sets.unwrap_or(draft.whole_sets),
            cloth: self.cloth_over(draft.cloth),
            ..draft
        }
    }

    /// Settles each piece: by the last of `piece_rules` that speaks, else by its own word, else by these rules.
    pub(super) fn apply(&self, piece_rules: &[PieceRule], pieces: &mut [Piece]) -> Result<()> {
        let picks = checked_picks(&Vec::from_iter(piece_rules.iter().map(|rule| rule.name.as_str())), pieces)?;
        for (piece, picked) in pieces.iter_mut().zip(picks) {
            let rules: Vec<_> = picked.into_iter().map(|number| &piece_rules[number]).collect();
            if let Some(quantity) = rules.iter().find_map(|rule| rule.quantity) {
                set_quantity(piece, quantity);
            }
            let rotations = rules.iter().find_map(|rule| rule.rotations.as_ref());
            piece.rotations = rotations.or(piece.rotations.as_ref()).or(self.rotations.as_ref()).cloned();
            piece.priority = rules.iter().find_map(|rule| rule.priority).unwrap_or(piece.priority);
            piece.min_quality = rules.iter().find_map(|rule| rule.quality).or(piece.min_quality);
            piece.material = rules.iter().find_map(|rule| rule.material.clone()).or(piece.material.take());
            piece.spacing = rules.iter().find_map(|rule| rule.spacing).map(|length| length.0).or(piece.spacing);
            piece.tailoring.bundle = rules.iter().find_map(|rule| rule.bundle.clone());
            let general = self.mirror.filter(|_| piece.mirroring == Mirroring::Never);
            if let Some(mirror) = rules.iter().find_map(|rule| rule.mirror).or(general) {
                mirror.apply(piece);
            }
        }
        Ok(())
    }
}

/// Keeps the share of mirror images, so that pairs stay pairs.
fn set_quantity(piece: &mut Piece, quantity: u32) {
    if let Mirroring::Copies(mirrored) = &mut piece.mirroring {
        *mirrored = (u64::from(*mirrored) * u64::from(quantity) / u64::from(piece.quantity.max(1))) as u32;
    }
    piece.quantity = quantity;
}
