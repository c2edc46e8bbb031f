//! What the readers give back.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::meaning::Account;
use crate::geometry::{Polygon, Region, Ring};
use crate::model::{Material, Mirroring, Piece, Stock, check_coordinates};
use crate::{Error, Result, limits};

/// The pieces in some files.
#[derive(Debug, Clone, Default)]
pub struct PieceReading {
    pub pieces: Vec<Piece>,
    /// The roll or stock, if the files state it.
    pub material: Option<Material>,
    /// The least gap between pieces, if the files state it.
    pub spacing: Option<f64>,
    /// Whether any file was a garment DXF, or a pattern with sizes or fabrics.
    pub has_garment: bool,
    /// All that was guessed, mended or left out.
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// How each drawing was understood.
    pub accounts: Vec<Account>,
}

/// The sheets, hides or remnants in a file.
#[derive(Debug, Clone, Default)]
pub struct StockReading {
    pub stock: Vec<Stock>,
    pub warnings: Vec<String>,
}

/// Joins readings, and stops as soon as they are too much for one job.
#[derive(Default)]
pub(super) struct Gatherer {
    all: PieceReading,
    copies: u64,
    vertices: u64,
    /// For each piece, the name of the first file of its reading.
    origins: Vec<String>,
}

impl Gatherer {
    pub fn add(&mut self, reading: PieceReading) -> Result<()> {
        self.copies += reading.pieces.iter().map(|piece| u64::from(piece.quantity)).sum::<u64>();
        self.vertices += reading.pieces.iter().map(|piece| piece.shape.vertex_count() as u64).sum::<u64>();
        limits::COPIES.check(self.copies)?;
        limits::JOB_VERTICES.check(self.vertices)?;
        let origin = reading.files.first().and_then(|file| file.file_stem()).unwrap_or_default().to_string_lossy();
        self.origins.extend(reading.pieces.iter().map(|_| origin.to_string()));
        self.all.pieces.extend(reading.pieces);
        self.all.warnings.extend(reading.warnings);
        self.all.accounts.extend(reading.accounts);
        self.all.files.extend(reading.files);
        self.all.has_garment |= reading.has_garment;
        self.all.spacing = self.all.spacing.into_iter().chain(reading.spacing).reduce(f64::max);
        self.all.material = self.all.material.take().or(reading.material);
        Ok(())
    }

    /// The material that the first reading to state any stated.
    pub fn material(&self) -> Option<&Material> {
        self.all.material.as_ref()
    }

    pub fn warn(&mut self, warning: String) {
        self.all.warnings.push(warning);
    }

    /// All that was added, with distinct piece ids, and each warning and file listed once.
    pub fn finish(mut self) -> PieceReading {
        self.qualify_namesakes();
        make_distinct(self.all.pieces.iter_mut().map(|piece| &mut piece.id).collect());
        let (mut warnings, mut files) = (HashSet::new(), HashSet::new());
        self.all.warnings.retain(|warning| warnings.insert(warning.clone()));
        self.all.files.retain(|file| files.insert(file.clone()));
        self.all
    }

    /// Puts the file's name before a name that pieces of several files bear: `shirt/front`.
    fn qualify_namesakes(&mut self) {
        let mut bearers: HashMap<String, HashSet<&String>> = HashMap::new();
        for (piece, origin) in self.all.pieces.iter().zip(&self.origins) {
            bearers.entry(piece.name.clone()).or_default().insert(origin);
        }
        for (piece, origin) in self.all.pieces.iter_mut().zip(&self.origins) {
            if bearers[&piece.name].len() > 1 && !piece.name.starts_with(origin) {
                (piece.id, piece.name) = (format!("{origin}/{}", piece.id), format!("{origin}/{}", piece.name));
            }
        }
    }
}

/// Numbers the second and later bearers of an id: `tab`, `tab-2`.
pub(super) fn make_distinct(ids: Vec<&mut String>) {
    let mut taken: HashSet<String> = ids.iter().map(|id| id.to_string()).collect();
    let mut last_number: HashMap<String, u32> = HashMap::new();
    for id in ids {
        let number = last_number.entry(id.clone()).or_insert(0);
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{id}-{number}")) {
                *number += 1;
            }
            *id = format!("{id}-{number}");
        }
    }
}

/// Asks for a piece `times` as often, its mirrored copies too.
pub(super) fn multiply(piece: &mut Piece, times: u32) {
    piece.quantity = piece.quantity.saturating_mul(times);
    if times > 1 {
        piece.tailoring.garments = Some(piece.tailoring.garments.unwrap_or(1).saturating_mul(times));
    }
    if let Mirroring::Copies(mirrored) = &mut piece.mirroring {
        *mirrored = mirrored.saturating_mul(times);
    }
}

/// The shape of a piece given as lists of points. Sound rings keep their exact coordinates; rings
/// that cross are resolved, with the holes subtracted.
pub(super) fn shape_of(outline: Ring, holes: Vec<Ring>) -> Result<Polygon> {
    holes.iter().chain([&outline]).try_for_each(check_coordinates)?;
    let region = Region::enclosed_by([&outline]).difference(&Region::enclosed_by(&holes));
    let given = Polygon::new(outline, holes);
    match region.polygons() {
        [] => Err(Error::new("it has no area", "give it an outline of three points or more, or remove it")),
        [only] if only.holes().len() == given.holes().len() && (only.area() / given.area() - 1.0).abs() < 1e-9 => {
            Ok(given)
        }
        [only] => Ok(only.clone()),
        [_, second, ..] => {
            let near = second.bounds().center();
            let problem = format!("its edges cross and cut it in parts, one near ({:.2}, {:.2})", near.x, near.y);
            Err(Error::new(problem, "redraw it as one connected shape"))
        }
    }
}
