//! The one error type: what is wrong, where, and what to do about it.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in hornero that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure, worded for the person who has to mend it.
///
/// It prints as `file, place: problem; remedy`.
#[derive(Debug, Clone)]
pub struct Error {
    file: Option<PathBuf>,
    place: Option<String>,
    problem: String,
    remedy: String,
}

impl Error {
    pub(crate) fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, place: None, problem: problem.into(), remedy: remedy.into() }
    }

    /// Names the line, element or piece at fault. The first place given, the innermost, stays.
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
    }

    /// Names the file at fault. The first file given, the innermost, stays.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, &self.place) {
            (Some(file), Some(place)) => write!(f, "{}, {place}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(place)) => write!(f, "{place}: ")?,
            (None, None) => {}
        }
        write!(f, "{}; {}", self.problem, self.remedy)
    }
}

impl std::error::Error for Error {}
