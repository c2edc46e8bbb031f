//! Pieces, material and rules, checked once.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Material, Piece, Sheet, is_coordinate};
use crate::{Error, Result, limits};

/// A job's contents before they are checked.
#[derive(Debug, Clone, PartialEq)]
pub struct JobDraft {
    pub pieces: Vec<Piece>,
    pub material: Material,
    /// The least distance between two finished pieces, as stated. [`Job::spacing`] is what holds.
    pub spacing: f64,
    /// The least distance from a piece to an edge of the material, those of its holes included.
    pub margin: f64,
    /// The width that the tool takes away. Pieces keep their finished size, and cuts lie half of it outside them.
    pub kerf: f64,
    /// Straight edges of neighbours may lie one kerf apart, whatever the spacing, and are then cut once.
    pub common_line: bool,
    /// Pieces may lie in the holes of other pieces.
    pub use_holes: bool,
    /// Once the quantities are placed, further copies go on for as long as they fit.
    pub fill: bool,
    /// Only whole sets are placed: see [`Job::sets`].
    pub whole_sets: bool,
    /// Sheets already begun. A layout starts with these sheets, in this order, and keeps their
    /// placements, which count towards the quantities.
    pub locked: Vec<Sheet>,
}

impl JobDraft {
    pub fn new(pieces: Vec<Piece>, material: Material) -> Self {
        Self {
            pieces,
            material,
            spacing: 0.0,
            margin: 0.0,
            kerf: 0.0,
            common_line: false,
            use_holes: true,
            fill: false,
            whole_sets: false,
            locked: Vec::new(),
        }
    }
}

/// What to nest, on what, and by which rules. Cloning it is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Job(Arc<JobDraft>);

impl Job {
    pub(crate) fn new(mut draft: JobDraft) -> Result<Self> {
        if draft.pieces.iter().all(|piece| piece.quantity == 0) {
            return Err(Error::new("there are no pieces to nest", "give a closed outline with a quantity above zero"));
        }
        limits::COPIES.check(draft.pieces.iter().map(|piece| u64::from(piece.quantity)).sum())?;
        limits::JOB_VERTICES.check(draft.pieces.iter().map(|piece| piece.shape.vertex_count() as u64).sum())?;
        for piece in &draft.pieces {
            piece.validate().map_err(|error| error.at(format!("piece `{}`", piece.name)))?;
        }
        draft.material.validate()?;
        check_distinct("piece", draft.pieces.iter().map(|piece| &piece.id))?;
        check_distinct("stock", draft.material.stock().iter().map(|stock| &stock.id))?;
        for (name, length) in [("spacing", draft.spacing), ("margin", draft.margin), ("kerf", draft.kerf)] {
            if !(length >= 0.0 && is_coordinate(length)) {
                return Err(Error::new(format!("the {name} is {length} mm"), "give a length of zero or more"));
            }
        }
        for placement in draft.locked.iter_mut().flat_map(|sheet| &mut sheet.placements) {
            placement.locked = true;
        }
        let job = Self(Arc::new(draft));
        job.check_references(job.locked())?;
        Ok(job)
    }

    /// The contents, to read or to clone and change.
    pub(crate) fn draft(&self) -> &JobDraft {
        &self.0
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.0.pieces
    }

    pub(crate) fn material(&self) -> &Material {
        &self.0.material
    }

    /// The gap between finished pieces: as stated, but so wide that no cut bites a neighbour.
    pub(crate) fn spacing(&self) -> f64 {
        self.0.spacing.max(self.0.kerf)
    }

    /// The gap to the material's edges: as stated, but so wide that the tool's path stays on the material.
    pub(crate) fn margin(&self) -> f64 {
        self.0.margin.max(self.0.kerf / 2.0)
    }

    pub(crate) fn locked(&self) -> &[Sheet] {
        &self.0.locked
    }

    pub(super) fn check_references(&self, sheets: &[Sheet]) -> Result<()> {
        let fault = |problem: &str, number: usize| {
            Err(Error::new(problem, "correct the layout, or nest the job again").at(format!("sheet {}", number + 1)))
        };
        for (number, sheet) in sheets.iter().enumerate() {
            let exists = match self.material() {
                Material::Roll { .. } => number == 0 && sheet.stock == 0,
                Material::Stock(stock) => sheet.stock < stock.len(),
            };
            if !exists {
                return fault("the job has no such material", number);
            }
            for placement in &sheet.placements {
                if placement.piece >= self.pieces().len() {
                    return fault("a placement names a piece that the job lacks", number);
                }
                // A piece drawn at one end of the allowed range may be placed at the other.
                let numbers = [placement.offset.x, placement.offset.y, placement.pose.angle];
                if !numbers.into_iter().all(|value| is_coordinate(value / 4.0)) {
                    return fault("a placement has no finite position", number);
                }
            }
        }
        Ok(())
    }
}

fn check_distinct<'a>(kind: &str, mut ids: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    match ids.find(|&id| !seen.insert(id)) {
        Some(id) => Err(Error::new(format!("the {kind} id `{id}` is used twice"), "give each its own id")),
        None => Ok(()),
    }
}
