//! The layout file.

use std::io;

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::geometry::{Insets, Ring};
use crate::model::layout_file::{
    EdgeMarginsEntry, FORMAT, LayoutFile, MirroringEntry, PieceEntry, PlacementEntry, Points, RotationsEntry, RunEntry,
    SheetEntry, StockEntry, UnplacedEntry, VERSION, ZoneEntry,
};
use crate::model::{
    Layout, Material, Mirroring, Piece, Placement, Rotations, RunRecord, Sheet, Shortfall, Stock, Tailoring, Zone,
};

pub fn render(layout: &Layout) -> Vec<u8> {
    let job = layout.job().draft();
    let mut placed = vec![0; job.pieces.len()];
    layout.sheets().iter().flat_map(|sheet| &sheet.placements).for_each(|at| placed[at.piece] += 1);
    let extra = |piece: &Piece, placed: u32| placed.saturating_sub(piece.quantity);
    let unplaced = |short: Shortfall| UnplacedEntry {
        piece: short.piece.id.clone(),
        count: short.count,
        mirrored: short.hands().map(|[_, mirrored]| mirrored),
    };
    let run = |RunRecord { seconds, seed, backend, history }| RunEntry { seconds, seed, backend, history };
    let Insets { x0: left, y0: bottom, x1: right, y1: top } = job.edge_margins;
    let file = LayoutFile {
        format: FORMAT.into(),
        version: VERSION,
        spacing: job.spacing,
        margin: job.margin,
        edge_margins: EdgeMarginsEntry { left, right, top, bottom },
        kerf: job.kerf,
        common_line: job.common_line,
        use_holes: job.use_holes,
        fill: job.fill,
        whole_sets: job.whole_sets,
        cloth: job.cloth,
        roll_width: if let Material::Roll { width } = job.material { Some(width) } else { None },
        stock: job.material.stock().iter().map(stock_entry).collect(),
        pieces: job.pieces.iter().zip(placed).map(|(piece, placed)| piece_entry(piece, extra(piece, placed))).collect(),
        sheets: layout.sheets().iter().map(|sheet| sheet_entry(layout, sheet)).collect(),
        locked_sheets: job.locked.len(),
        unplaced: layout.unplaced().into_iter().map(unplaced).collect(),
        run: layout.run.clone().map(run),
    };
    to_json(&LayoutFile { version: file.least_version(), ..file })
}

pub fn points(ring: &Ring) -> Points {
    ring.points().iter().map(|point| [point.x, point.y]).collect()
}

fn piece_entry(piece: &Piece, extra: u32) -> PieceEntry {
    let rotations = |rotations: &Rotations| match rotations.listed() {
        Some(angles) => RotationsEntry::Listed(angles.to_vec()),
        None => RotationsEntry::Named("any".into()),
    };
    PieceEntry {
        id: piece.id.clone(),
        name: Some(piece.name.clone()),
        quantity: piece.quantity + extra,
        extra,
        rotations: piece.rotations.as_ref().map(rotations),
        mirroring: Some(match piece.mirroring {
            Mirroring::Never => MirroringEntry::Never,
            Mirroring::Optional => MirroringEntry::Optional,
            Mirroring::Copies(count) => MirroringEntry::Copies(count),
        }),
        one_way: piece.one_way,
        priority: piece.priority,
        min_quality: piece.min_quality,
        material: piece.material.clone(),
        spacing: piece.spacing,
        tailoring: Tailoring {
            garments: piece.tailoring.garments.filter(|_| piece.tailoring.size.is_some()),
            folds: Vec::new(),
            ..piece.tailoring.clone()
        },
        outline: points(piece.shape.outline()),
        holes: piece.shape.holes().iter().map(points).collect(),
        artwork: piece.artwork.clone(),
    }
}

fn stock_entry(stock: &Stock) -> StockEntry {
    let zone = |zone: &Zone| ZoneEntry {
        quality: zone.quality,
        outline: points(&zone.outline),
        holes: zone.holes.iter().map(points).collect(),
    };
    StockEntry {
        id: stock.id.clone(),
        count: stock.count,
        cost: stock.cost,
        outline: points(&stock.outline),
        holes: stock.holes.iter().map(points).collect(),
        zones: stock.zones.iter().map(zone).collect(),
    }
}

fn sheet_entry(layout: &Layout, sheet: &Sheet) -> SheetEntry {
    let stock = layout.stock_of(sheet);
    let placement = |at: &Placement| PlacementEntry {
        piece: layout.job().pieces()[at.piece].id.clone(),
        mirrored: at.pose.mirrored,
        angle: at.pose.angle,
        x: at.offset.x,
        y: at.offset.y,
        locked: at.locked,
    };
    SheetEntry {
        stock: stock.id.clone(),
        outline: points(&stock.outline),
        holes: stock.holes.iter().map(points).collect(),
        placements: sheet.placements.iter().map(placement).collect(),
    }
}

/// JSON with a line for each top field, piece, sheet and placement, so that it can be edited.
pub fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    value
        .serialize(&mut Serializer::with_formatter(&mut bytes, RecordPerLine { depth: 0 }))
        .expect("plain data can be written to memory");
    bytes.push(b'\n');
    bytes
}

struct RecordPerLine {
    /// How many arrays and objects are open.
    depth: usize,
}

impl Formatter for RecordPerLine {
    fn begin_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        if matches!(self.depth, 2 | 4) {
            write!(out, "\n{:1$}", "", self.depth)?;
        }
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        write!(out, "{}{}", if first { "" } else { "," }, if self.depth == 1 { "\n" } else { "" })
    }
}
