//! What a benchmark found.

use serde::Serialize;

use super::search::SearchStudy;
use crate::backend::Adapter;

#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// Of hornero.
    pub version: &'static str,
    pub cpu: String,
    pub threads: usize,
    pub adapters: Vec<Adapter>,
    pub rows: Vec<Row>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<SearchStudy>,
}

/// One runner on one job with one setting. Times are milliseconds, and the parts of the time are
/// those of the median run.
#[derive(Debug, Clone, Serialize)]
pub struct Row {
    pub study: &'static str,
    pub job: String,
    pub cell_mm: f64,
    /// `None` if no piece turns freely.
    pub step_degrees: Option<f64>,
    pub candidates: &'static str,
    /// A number of threads, or an adapter.
    pub runner: String,
    /// The processor or the adapter, by name.
    pub hardware: String,
    /// The runner is a software adapter, so the row says nothing about a GPU.
    pub software: bool,
    pub placed: usize,
    pub wanted: u64,
    /// The pieces' area, in percent of the material up to the end of the last piece.
    pub density: f64,
    /// The length used of the roll or the last sheet.
    pub length_mm: f64,
    pub runs: usize,
    pub median_ms: f64,
    pub min_ms: f64,
    pub max_ms: f64,
    /// Over the setting's first runner.
    pub speed_up: f64,
    pub rasterise_ms: f64,
    pub upload_ms: f64,
    pub kernel_ms: f64,
    pub read_back_ms: f64,
    pub reduce_ms: f64,
    /// The (angle, candidate) pairs that the answers hold for.
    pub pairs_covered: u64,
    /// The positions that were looked at.
    pub pairs_tested: u64,
    pub dispatches: u64,
    pub bytes_uploaded: u64,
    pub bytes_read_back: u64,
}

impl Row {
    /// The job and its setting, in a few words.
    pub fn setting(&self) -> String {
        let step = self.step_degrees.map_or(String::new(), |step| format!(", {step}°"));
        format!("{}, {} mm{step}, {}", self.job, (self.cell_mm * 1e4).round() / 1e4, self.candidates)
    }
}
