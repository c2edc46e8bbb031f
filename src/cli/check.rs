//! `hornero check`.

use std::path::PathBuf;

use serde::Serialize;

use super::console::{Console, Outcome};
use super::summary::{Figures, material_used};
use crate::write::counted;
use crate::{Result, check, read};

/// Test a saved layout on its true outlines: overlaps, spacing, margin, zones, angles and counts
#[derive(clap::Args)]
#[command(
    after_help = "Exits with 1 if there is a fault. An unplaced piece is none.\n\nExample:\n  hornero check layout.json"
)]
pub struct Args {
    /// A layout that nest wrote
    #[arg(value_name = "LAYOUT.json")]
    layout: PathBuf,
}

#[derive(Serialize)]
struct Report {
    legal: bool,
    faults: Vec<String>,
    #[serde(flatten)]
    figures: Figures,
}

impl Args {
    pub fn run(self, console: Console) -> Result<Outcome> {
        let layout = read::layout(&self.layout)?;
        let faults: Vec<_> = check::faults(&layout).iter().map(ToString::to_string).collect();
        let report = Report { legal: faults.is_empty(), faults, figures: Figures::of(&layout) };
        console.report(&report, || {
            let Figures { placed, wanted, density, .. } = report.figures;
            let verdict = if report.legal {
                format!("legal: {placed} of {wanted} pieces on {}, density {density:.2}%", material_used(&layout))
            } else {
                format!("illegal: {}", counted(report.faults.len(), "fault"))
            };
            report.faults.iter().cloned().chain([verdict]).collect()
        })?;
        Ok(Outcome::done_if(report.legal))
    }
}
