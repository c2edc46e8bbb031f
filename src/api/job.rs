//! Reads or builds a job.

use std::path::{Path, PathBuf};

use super::{Piece, Stock, options};
use crate::request::{Length, Notes, Request, Resolved, Roll, Tied};
use crate::{Result, model, read};

/// Pieces, material and rules, checked and ready to nest.
#[derive(Debug, Clone)]
pub struct Job {
    pub(super) model: model::Job,
    pub(super) resume: Option<model::Layout>,
    pub(super) notes: Notes,
}

impl Job {
    /// Starts a job with no pieces and no material.
    pub fn builder() -> JobBuilder {
        JobBuilder::default()
    }

    /// Reads a file that states its own material: a TOML job file, jagua-rs JSON or ESICUP XML.
    ///
    /// A job file's `resume` and `lock` count. The rest of its `[search]` table, and `[write]`, are for the command.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::builder().file(path).build()
    }

    /// All that was guessed, mended or left out in reading. Show it to whoever will cut the layout.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }
}

/// Gathers a [`Job`]. Nothing is read or checked before [`build`](Self::build).
///
/// What is set here overrides a job file among the files.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct JobBuilder {
    request: Request,
    pieces: Vec<Piece>,
    rotations: Option<Vec<f64>>,
    options: Vec<(String, String)>,
}

impl JobBuilder {
    /// Adds the pieces of a drawing, a cut list, a folder or a job file.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.request.inputs.push(read::Input { path: path.as_ref().into(), quantity: None });
        self
    }

    /// Like [`file`](Self::file), and multiplies the quantity of every piece in it.
    pub fn file_times(mut self, path: impl AsRef<Path>, times: u32) -> Self {
        self.request.inputs.push(read::Input { path: path.as_ref().into(), quantity: Some(times) });
        self
    }

    /// Adds a piece given as points.
    pub fn piece(mut self, piece: Piece) -> Self {
        self.pieces.push(piece);
        self
    }

    /// Nests on a roll, which starts at (0, 0) and runs along x.
    pub fn roll(mut self, width: f64) -> Self {
        self.request.stock.roll = vec![Tied::to_none(Roll { width, price: None })];
        self
    }

    /// Adds a kind of sheet, a hide or a remnant.
    pub fn stock(mut self, stock: Stock) -> Self {
        self.request.made_stock.push(stock.0);
        self
    }

    /// Adds the sheets, hides or remnants in a file.
    pub fn stock_file(mut self, path: impl AsRef<Path>) -> Self {
        self.request.stock.material.push(PathBuf::from(path.as_ref()).into());
        self
    }

    /// Sets the least gap between two pieces, 0 by default.
    pub fn spacing(mut self, spacing: f64) -> Self {
        self.request.rules.spacing = Some(Length(spacing));
        self
    }

    /// Sets the least gap between a piece and an edge of the material, 0 by default.
    pub fn margin(mut self, margin: f64) -> Self {
        self.request.rules.margin = Some(Length(margin));
        self
    }

    /// Allows only these angles to pieces that state none of their own. By default they lie at any angle.
    pub fn rotations(self, degrees: impl IntoIterator<Item = f64>) -> Self {
        Self { rotations: Some(degrees.into_iter().collect()), ..self }
    }

    /// Sets whether pieces may lie in the holes of other pieces, as by default they may.
    pub fn use_holes(mut self, allowed: bool) -> Self {
        self.request.rules.no_holes = Some(!allowed);
        self
    }

    /// Sets whether copies beyond the quantities are added for as long as they fit. By default they are not.
    pub fn fill(mut self, fill: bool) -> Self {
        self.request.rules.fill = Some(fill);
        self
    }

    /// Sets whether short stock gets only complete sets, in the ratio of the quantities. By default it gets all that fits.
    pub fn whole_sets(mut self, whole_sets: bool) -> Self {
        self.request.rules.whole_sets = Some(whole_sets);
        self
    }

    /// Sets what the flag `--NAME=VALUE` of `hornero nest` sets, for the flags of stock, rules and reading.
    /// It overrides the other methods.
    ///
    /// ```
    /// let plate = hornero::Piece::rectangle("plate", 80.0, 50.0);
    /// hornero::Job::builder().piece(plate).option("sheet", "24x12in").option("kerf", 0.2).build()?;
    /// # Ok::<(), hornero::Error>(())
    /// ```
    pub fn option(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.options.push((name.into(), value.to_string()));
        self
    }

    /// Goes on from a saved layout, which needs no other input. Nesting never makes it worse.
    pub fn resume(mut self, layout: impl AsRef<Path>) -> Self {
        self.request.search.resume = Some(layout.as_ref().into());
        self
    }

    /// Reads the files and checks the whole.
    pub fn build(self) -> Result<Job> {
        let mut request = self.request;
        request.made_pieces = self.pieces.into_iter().map(Piece::into_model).collect::<Result<_>>()?;
        request.rules.rotations = self.rotations.map(model::Rotations::only).transpose()?;
        options::apply(&self.options, &mut request)?;
        let Resolved { job, resume, notes } = request.with_job_file()?.resolve()?;
        Ok(Job { model: job, resume, notes })
    }
}
