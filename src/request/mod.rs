//! What the user asks for, by flag, job file or library call, and the job that it comes to.
//!
//! Each group of settings is one struct, which is both a heading of `--help` and a table of the job
//! file. So a flag and its key cannot drift apart.

mod advice;
mod cloth;
mod job_file;
mod lots;
mod on_hand;
mod patterns;
mod picking;
mod reading;
mod resume;
mod rules;
mod search;
mod stock;
mod values;
mod writing;

use std::path::PathBuf;

pub use lots::{Lot, Offer, Order};
pub use on_hand::{OnHand, Roll, Tied};
pub use reading::Reading;
pub use rules::{Mirror, PieceRule, Rules};
pub use search::{Search, choice};
pub use stock::{Supply, SupplySheet};
pub use values::{Degrees, Length, PositiveLength, Time, Whole};
pub use writing::Writing;

use crate::model::{Job, Layout, Piece, Stock};
use crate::read::materials;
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
    pub on_hand: OnHand,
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
    /// Whether any input was a garment DXF.
    pub has_garment: bool,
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

    /// Reads the pieces and the stock, to look at: the pieces may be of several materials.
    pub fn contents(&self) -> Result<Contents> {
        let mut contents = self.settle(self.read_inputs()?)?;
        // A garment's style is expected to have several.
        if !contents.notes.has_garment && contents.on_hand.names().next().is_none() {
            let mixture = materials::check_one(&contents.pieces, false).err();
            contents.notes.warnings.extend(mixture.map(|error| error.to_string()));
        }
        Ok(contents)
    }

    fn read_inputs(&self) -> Result<read::PieceReading> {
        if self.inputs.is_empty() {
            return Ok(read::PieceReading::default());
        }
        let mut options = self.read.options();
        options.garment.fabric.take_if(|_| self.states_materials());
        read::pieces(&self.inputs, &options)
    }

    /// Whether settings for pieces give materials. No fabric can be chosen until they are applied.
    fn states_materials(&self) -> bool {
        self.piece_rules.iter().any(|rule| rule.material.is_some())
    }

    /// Applies the settings for pieces, and adds the stock.
    fn settle(&self, found: read::PieceReading) -> Result<Contents> {
        let read::PieceReading { mut pieces, material, spacing, has_garment, warnings, files, accounts } = found;
        let mut notes = Notes { accounts, warnings, files, spacing, has_garment };
        notes.files.extend(self.file.clone());
        let in_job_file = |error: Error| match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        };
        let tolerance = self.rules.match_tolerance.map_or(0.0, |length| length.0);
        let restated = patterns::restate(&self.piece_rules, &mut pieces, &self.read.options().garment, tolerance);
        notes.warnings.extend(restated.map_err(in_job_file)?);
        notes.warnings.extend(self.read.grain_warning(&pieces));
        notes.warnings.extend(advice::on_rotations(self.rules.rotations.as_ref(), &pieces));
        append_pieces(&mut pieces, self.made_pieces.iter().cloned());
        self.rules.apply(&self.piece_rules, &mut pieces).map_err(in_job_file)?;
        let given = self.stock.on_hand(&self.made_stock, &self.read.options(), &mut notes)?;
        let on_hand = material.filter(|_| given.is_empty()).map_or(given, OnHand::from);
        // Pieces that state no material may join a run of one, but where materials are told apart they are their own.
        let is_one_chosen = self.read.fabric.is_some() && materials::of(&pieces).len() <= 1;
        if self.states_materials() || (on_hand.names().next().is_some() && !is_one_chosen) {
            materials::name_the_unnamed(&mut pieces);
        }
        if let Some(wanted) = self.read.fabric.as_ref().filter(|_| self.states_materials()) {
            materials::choose(&mut pieces, wanted)?;
        }
        Ok(Contents { pieces, on_hand, notes })
    }

    /// The job of a request that comes to only one.
    pub fn resolve(&self) -> Result<Resolved> {
        let Order { lots, resume, notes } = self.order()?;
        let offer = lots::only_roll(lots::only_material(lots)?.offers)?;
        Ok(Resolved { job: offer.job, resume, notes })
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
