//! Pieces, material and rules, checked once.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Cloth, Material, Piece, Sheet, Zone, is_coordinate};
use crate::geometry::{Insets, Polygon, Rect, Region};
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
    /// Wider margins at the left (`x0`), bottom (`y0`), right and top of the material's bounds, as for clamps.
    pub edge_margins: Insets,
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
    pub cloth: Cloth,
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
            edge_margins: Insets::ZERO,
            kerf: 0.0,
            common_line: false,
            use_holes: true,
            fill: false,
            whole_sets: false,
            cloth: Cloth::default(),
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
        draft.cloth.validate()?;
        check_distinct("piece", draft.pieces.iter().map(|piece| &piece.id))?;
        check_distinct("stock", draft.material.stock().iter().map(|stock| &stock.id))?;
        let Insets { x0, y0, x1, y1 } = draft.edge_margins;
        let margins = [draft.margin, x0, y0, x1, y1].map(|length| ("margin", length));
        let own = draft.pieces.iter().filter_map(|piece| Some(("spacing of a piece", piece.spacing?)));
        for (name, length) in [("spacing", draft.spacing), ("kerf", draft.kerf)].into_iter().chain(margins).chain(own) {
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

    pub(crate) fn cloth(&self) -> &Cloth {
        &self.0.cloth
    }

    /// Whether some piece may lie only at whole repeats along the roll (axis 0), or across it.
    pub(crate) fn is_matched(&self, axis: usize) -> bool {
        let mut points = self.pieces().iter().flat_map(|piece| &piece.tailoring.matches);
        self.cloth().has_repeat() && points.any(|point| self.cloth().period(point, axis).is_some())
    }

    /// The gap between finished pieces: as stated, but so wide that no cut bites a neighbour.
    pub(crate) fn spacing(&self) -> f64 {
        self.0.spacing.max(self.0.kerf)
    }

    /// The gap round one piece, which may state its own.
    pub(crate) fn spacing_of(&self, piece: &Piece) -> f64 {
        piece.spacing.unwrap_or(self.0.spacing).max(self.0.kerf)
    }

    /// The larger of two pieces' gaps holds between them.
    pub(crate) fn spacing_between(&self, first: usize, second: usize) -> f64 {
        self.spacing_of(&self.pieces()[first]).max(self.spacing_of(&self.pieces()[second]))
    }

    /// The widest gap that any two pieces must keep.
    pub(crate) fn widest_spacing(&self) -> f64 {
        self.pieces().iter().map(|piece| self.spacing_of(piece)).fold(0.0, f64::max)
    }

    /// The gap to the material's edges: as stated, but so wide that the tool's path stays on the material.
    pub(crate) fn margin(&self) -> f64 {
        self.0.margin.max(self.0.kerf / 2.0)
    }

    /// The gap to each side of the material's bounds. A fold has no selvedge, but a whole piece
    /// keeps the spacing from its twin beyond it.
    pub(crate) fn margins(&self) -> Insets {
        let (Insets { x0, y0, x1, y1 }, least) = (self.0.edge_margins, self.margin());
        let [bottom, top] = self.cloth().spread.folds().map(|is_fold| is_fold.then(|| self.spacing() / 2.0));
        Insets::new(x0.max(least), bottom.unwrap_or(y0.max(least)), x1.max(least), top.unwrap_or(y1.max(least)))
    }

    /// The part of a stock that the true outlines of pieces of this least quality may cover.
    pub(crate) fn open_area(&self, stock: usize, min_quality: Option<u32>) -> Region {
        let stock = &self.material().stock()[stock];
        let mut inside = stock.region().offset(-self.margin());
        if self.0.edge_margins != Insets::ZERO {
            let Rect { x0, y0, x1, y1 } = stock.outline.bounds() - self.0.edge_margins;
            inside = if x0 < x1 && y0 < y1 {
                inside.intersection(&Polygon::rectangle(Rect { x0, y0, x1, y1 }).into())
            } else {
                Region::default()
            };
        }
        let barred: Vec<Region> =
            stock.zones.iter().filter(|zone| !zone.admits(min_quality)).map(Zone::region).collect();
        inside.difference(&Region::union_of(barred.iter().flat_map(Region::polygons)))
    }

    pub(crate) fn locked(&self) -> &[Sheet] {
        &self.0.locked
    }

    /// Frees the placements that were locked only for a while, and not by this job.
    pub(crate) fn restore_locks(&self, sheets: &mut [Sheet]) {
        for (number, sheet) in sheets.iter_mut().enumerate() {
            let locked = self.locked().get(number).map_or(&[][..], |sheet| &sheet.placements);
            sheet.placements.iter_mut().for_each(|placement| placement.locked = locked.contains(placement));
        }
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
