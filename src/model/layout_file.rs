//! The layout file's fields, which its reader and its writer share.
//!
//! `schemas/layout.schema.json` and `docs/formats/layout-json.md` describe them. Saved files must
//! open for ever, so a new field needs a default and an old one never changes its meaning.

use serde::{Deserialize, Serialize};

use super::{Artwork, Cloth, Tailoring};

pub const FORMAT: &str = "hornero-layout";
/// The newest that is read. See [`LayoutFile::least_version`].
pub const VERSION: u64 = 3;

pub type Points = Vec<[f64; 2]>;

#[derive(Serialize, Deserialize)]
pub struct LayoutFile {
    pub format: String,
    pub version: u64,
    #[serde(default)]
    pub spacing: f64,
    #[serde(default)]
    pub margin: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub edge_margins: EdgeMarginsEntry,
    #[serde(default, skip_serializing_if = "is_default")]
    pub kerf: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub common_line: bool,
    #[serde(default = "yes")]
    pub use_holes: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fill: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub whole_sets: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cloth: Cloth,
    #[serde(default, skip_serializing_if = "is_default")]
    pub roll_width: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stock: Vec<StockEntry>,
    pub pieces: Vec<PieceEntry>,
    pub sheets: Vec<SheetEntry>,
    /// How many of the first sheets were begun before nesting, even if they hold nothing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub locked_sheets: usize,
    #[serde(default)]
    pub unplaced: Vec<UnplacedEntry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<RunEntry>,
}

impl LayoutFile {
    /// The version to write: the oldest whose readers would overlook nothing in this file.
    pub fn least_version(&self) -> u64 {
        let is_bundled = |piece: &PieceEntry| piece.tailoring.bundle.is_some();
        if self.cloth != Cloth::default() || self.pieces.iter().any(is_bundled) {
            return 3;
        }
        let beyond_version_1 = [
            self.whole_sets,
            self.edge_margins != EdgeMarginsEntry::default(),
            self.pieces.iter().any(|piece| piece.spacing.is_some()),
            self.kerf > 0.0,
            self.common_line,
            self.pieces
                .iter()
                .any(|piece| piece.extra > 0 && matches!(piece.mirroring, Some(MirroringEntry::Copies(_)))),
            self.pieces.iter().any(|piece| !piece.artwork.is_plain()),
        ];
        if beyond_version_1.contains(&true) { 2 } else { 1 }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct EdgeMarginsEntry {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

#[derive(Serialize, Deserialize)]
pub struct PieceEntry {
    pub id: String,
    #[serde(default)]
    pub name: Option<String>,
    /// Placed and unplaced copies together, so `extra` is part of it.
    pub quantity: u32,
    /// Copies that filling added to those asked for.
    #[serde(default, skip_serializing_if = "is_default")]
    pub extra: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rotations: Option<RotationsEntry>,
    /// Absent where no rule is stated, and then either hand will do.
    #[serde(default)]
    pub mirroring: Option<MirroringEntry>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub one_way: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: i32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_quality: Option<u32>,
    /// It is no rule of placing, so it needs no newer version.
    #[serde(default, skip_serializing_if = "is_default")]
    pub material: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub spacing: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tailoring: Tailoring,
    pub outline: Points,
    #[serde(default)]
    pub holes: Vec<Points>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub artwork: Artwork,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "rotations must be \"any\" or a list of angles")]
pub enum RotationsEntry {
    Listed(Vec<f64>),
    Named(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MirroringEntry {
    Never,
    Optional,
    Copies(u32),
}

#[derive(Serialize, Deserialize)]
pub struct StockEntry {
    pub id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub count: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Option<f64>,
    pub outline: Points,
    #[serde(default)]
    pub holes: Vec<Points>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub zones: Vec<ZoneEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct ZoneEntry {
    pub quality: u32,
    pub outline: Points,
    #[serde(default)]
    pub holes: Vec<Points>,
}

#[derive(Serialize, Deserialize)]
pub struct SheetEntry {
    pub stock: String,
    pub outline: Points,
    #[serde(default)]
    pub holes: Vec<Points>,
    pub placements: Vec<PlacementEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct PlacementEntry {
    pub piece: String,
    #[serde(default)]
    pub mirrored: bool,
    pub angle: f64,
    pub x: f64,
    pub y: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub locked: bool,
}

#[derive(Serialize, Deserialize)]
pub struct UnplacedEntry {
    pub piece: String,
    pub count: u32,
    /// Those of `count` that are mirror images, if the piece states its hands.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirrored: Option<u32>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RunEntry {
    pub seconds: f64,
    pub seed: u64,
    pub backend: String,
    pub history: Vec<(f64, f64)>,
}

fn yes() -> bool {
    true
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
