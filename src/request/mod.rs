//! What the user asks for, by flag, job file or library call, and the job that it comes to.
//!
//! Each group of settings is one struct, which is both a heading of `--help` and a table of the job
//! file. So a flag and its key cannot drift apart.

mod advice;
mod job_file;
mod reading;
mod resume;
mod rules;
mod search;
mod stock;
mod values;
mod writing;

use std::path::PathBuf;

pub use reading::Reading;
pub use rules::{Mirror, PieceRule, Rules};
pub use search::{Search, choice};
pub use stock::{Supply, SupplySheet};
pub use values::{Degrees, Length, Size, Time, Whole};
pub use writing::Writing;

use crate::model::{Job, JobDraft, Layout, Material, Piece, Stock};
use crate::{Error, Result, read};

/// Settings as given: what was not said is `None` or empty.
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub inputs: Vec<read::Input>,
    pub read: Reading,
    pub stock: Supply,
    pub rules: Rules,
    pub piece_rules: Vec<PieceRule>,
    pub search: Search,
    pub write: Writing,
    /// The job file, if there is one.
    pub file: Option<PathBuf>,
    /// Pieces and stock that a program gave as points.
    pub made_pieces: Vec<Piece>,
    pub made_stock: Vec<Stock>,
}

/// What the inputs hold, with the settings for pieces applied.
pub struct Contents {
    pub pieces: Vec<Piece>,
    pub material: Option<Material>,
    pub notes: Notes,
}

/// What reading leaves to know besides the job.
#[derive(Debug, Clone, Default)]
pub struct Notes {
    pub warnings: Vec<String>,
    /// The files that no output may overwrite.
    pub files: Vec<PathBuf>,
    /// The spacing that the inputs state, which holds unless one is given.
    pub spacing: Option<f64>,
    pub accounts: Vec<read::meaning::Account>,
}

/// A job that is ready to nest.
pub struct Resolved {
    pub job: Job,
    /// The layout to go on from.
    pub resume: Option<Layout>,
    pub notes: Notes,
}

impl Request {
    /// Opens the job file among the inputs, if there is one, and lays these settings over its own.
    pub fn with_job_file(mut self) -> Result<Self> {
        let job_files: Vec<_> = self.inputs.extract_if(.., |input| job_file::is_job_file(&input.path)).collect();
        match &job_files[..] {
            [] => Ok(self),
            [read::Input { path, quantity: None }] => Ok(self.over(job_file::open(path)?)),
            [read::Input { path, .. }] => {
                Err(Error::new("a job file takes no quantity", "give the quantities inside it").in_file(path))
            }
            [_, second, ..] => Err(Error::new("it is a second job file", "nest one at a time").in_file(&second.path)),
        }
    }

    fn over(self, file: Self) -> Self {
        Self {
            inputs: [file.inputs, self.inputs].concat(),
            read: self.read.over(file.read),
            stock: if self.made_stock.is_empty() { self.stock.over(file.stock) } else { self.stock },
            rules: self.rules.over(file.rules),
            piece_rules: [file.piece_rules, self.piece_rules].concat(),
            search: self.search.over(file.search),
            write: self.write.over(file.write),
            file: file.file,
            ..self
        }
    }

    /// Reads the pieces and the material, to look at: the pieces may be of several materials.
    pub fn contents(&self) -> Result<Contents> {
        self.settle(self.read_inputs()?)
    }

    /// Reads the pieces and the material, to nest.
    fn nestable_contents(&self) -> Result<Contents> {
        let found = self.read_inputs()?;
        found.check_one_material()?;
        self.settle(found)
    }

    fn read_inputs(&self) -> Result<read::Reading> {
        if self.inputs.is_empty() {
            Ok(read::Reading::default())
        } else {
            read::pieces(&self.inputs, &self.read.options())
        }
    }

    /// Applies the settings for pieces, and adds the material.
    fn settle(&self, found: read::Reading) -> Result<Contents> {
        let mut notes =
            Notes { accounts: found.accounts, warnings: found.warnings, files: found.files, spacing: found.spacing };
        notes.files.extend(self.file.clone());
        notes.warnings.extend(self.read.grain_warning(&found.pieces));
        notes.warnings.extend(advice::on_rotations(self.rules.rotations.as_ref(), &found.pieces));
        let mut pieces = found.pieces;
        append_pieces(&mut pieces, self.made_pieces.iter().cloned());
        self.rules.apply(&self.piece_rules, &mut pieces).map_err(|error| match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        })?;
        let material = self.stock.material(&self.made_stock, &self.read.options(), &mut notes)?.or(found.material);
        Ok(Contents { pieces, material, notes })
    }

    pub fn resolve(&self) -> Result<Resolved> {
        let mut resolved = match &self.search.resume {
            Some(path) => resume::resolve(self, path)?,
            None => self.resolve_afresh()?,
        };
        resolved.notes.warnings.extend(advice::on_job(&resolved.job));
        Ok(resolved)
    }

    fn resolve_afresh(&self) -> Result<Resolved> {
        if self.search.lock.is_some() {
            return Err(Error::new("there is no layout whose pieces to lock", "give one with --resume"));
        }
        if !self.has_pieces() {
            let remedy = "name a drawing, a cut list or a job file, ahead of any --material";
            return Err(Error::new("no pieces are given", remedy));
        }
        let Contents { pieces, material, notes } = self.nestable_contents()?;
        let material = material.ok_or_else(|| {
            Error::new("no material is given", "add --roll WIDTH, --sheet LENGTHxWIDTH or --material FILE")
        })?;
        let draft = JobDraft { spacing: notes.spacing.unwrap_or(0.0), ..JobDraft::new(pieces, material) };
        let job = Job::new(self.rules.imposed_on(draft))?;
        Ok(Resolved { job, resume: None, notes })
    }

    fn has_pieces(&self) -> bool {
        !(self.inputs.is_empty() && self.made_pieces.is_empty())
    }
}

/// Adds pieces, renumbering any whose id is taken.
fn append_pieces(pieces: &mut Vec<Piece>, more: impl IntoIterator<Item = Piece>) {
    let mut ids = values::Ids::of(pieces.iter().map(|piece| &piece.id));
    pieces.extend(more.into_iter().map(|piece| Piece { id: ids.claim(&piece.id), ..piece }));
}
