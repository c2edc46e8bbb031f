//! The progress bar.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::Console;
use super::summary::material_used;
use crate::nest::Progress;

const STEPS: u64 = 1000;

/// It shows only on a terminal, and clears itself when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(console: Console) -> Self {
        if !console.shows_progress() {
            return Self(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{prefix:9} [{bar:24}] {elapsed:>3} {wide_msg}");
        let style = style.expect("the template is well formed").progress_chars("=> ");
        let bar = ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar)
    }

    pub fn show(&self, progress: &Progress<'_>) {
        if self.0.is_hidden() {
            return;
        }
        match *progress {
            Progress::Constructing { placed, total } => self.advance("placing", placed as f64 / total.max(1) as f64),
            Progress::Searching { done } => self.advance("searching", done),
            Progress::Improved(layout) => {
                self.0.set_message(format!(
                    "{}, {:.2}% (Ctrl-C keeps it)",
                    material_used(layout),
                    layout.used_density()
                ));
            }
        }
    }

    pub fn advance(&self, stage: &'static str, done: f64) {
        self.0.set_prefix(stage);
        self.0.set_position((done * STEPS as f64) as u64);
    }
}
