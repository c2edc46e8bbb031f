//! Saves the best layout so far during a long nest, so that a kill or a power cut loses little.
//!
//! Only the layout file is written. A cutter may be watching for the other formats, and `export` makes them from it.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::console::Console;
use crate::model::{Layout, Score};
use crate::request::{Lot, Writing};
use crate::{Result, write};

/// A huge layout takes seconds to check and write, and the search should not pay much for that.
const LEAST_WAIT_IN_SAVES: u32 = 50;

pub struct Autosave<'a> {
    lot: &'a Lot,
    wanted: &'a Writing,
    inputs: &'a [PathBuf],
    best: Mutex<Option<Best>>,
    /// A file of our own naming, once it is written for a run that asks for no layout file.
    spare: OnceLock<PathBuf>,
}

struct Best {
    layout: Layout,
    is_saved: bool,
}

impl<'a> Autosave<'a> {
    /// Nothing worse than `resumed` is saved, since its own file may be the one replaced.
    pub fn new(lot: &'a Lot, resumed: Option<Layout>, wanted: &'a Writing, inputs: &'a [PathBuf]) -> Self {
        let best = Mutex::new(resumed.map(|layout| Best { layout, is_saved: false }));
        Self { lot, wanted, inputs, best, spare: OnceLock::new() }
    }

    /// Runs `work`, and meanwhile saves what is offered at every `interval`, unless that is zero.
    pub fn during<T>(&self, interval: Duration, console: Console, work: impl FnOnce() -> T) -> T {
        if interval.is_zero() {
            return work();
        }
        thread::scope(|scope| {
            let (_at_work, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let (mut has_warned, mut wait) = (false, interval);
                while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    let begun = Instant::now();
                    if let Err(error) = self.save()
                        && !std::mem::replace(&mut has_warned, true)
                    {
                        console.warn(&format!("the layout so far is not saved: {error}"));
                    }
                    wait = interval.max(LEAST_WAIT_IN_SAVES * begun.elapsed());
                }
            });
            work()
        })
    }

    pub fn offer(&self, layout: &Layout) {
        let mut best = self.best();
        if best.as_ref().is_none_or(|best| self.beats(layout, &best.layout)) {
            *best = Some(Best { layout: layout.clone(), is_saved: false });
        }
    }

    /// For when the outputs have been written.
    pub fn remove_spare(self) {
        self.spare.get().map(fs::remove_file);
    }

    fn best(&self) -> MutexGuard<'_, Option<Best>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Layouts come from one search after another, and on several rolls, so the latest need not be the best.
    fn beats(&self, one: &Layout, other: &Layout) -> bool {
        let job = one.job();
        if job.material() == other.job().material() {
            return Score::of(job, one.sheets()).beats(&Score::of(job, other.sheets()));
        }
        let [own, theirs] = [one, other].map(|layout| Score::of_undone(job, layout.sheets()));
        own.order(&theirs).then(self.cost_of_roll(one).total_cmp(&self.cost_of_roll(other))).is_lt()
    }

    fn cost_of_roll(&self, layout: &Layout) -> f64 {
        let (job, material) = (layout.job(), layout.job().material());
        let length = layout.sheets().first().map_or(0.0, |roll| roll.used_length(job));
        let rolls =
            self.lot.offers.iter().filter(|offer| offer.job.material() == material).flat_map(|offer| offer.roll);
        rolls.map(|roll| roll.cost(length)).fold(f64::INFINITY, f64::min)
    }

    /// The search does not wait for the check or the disk. What fails is tried again next time.
    fn save(&self) -> Result<()> {
        let unsaved = |best: &mut Best| (!std::mem::replace(&mut best.is_saved, true)).then(|| best.layout.clone());
        let Some(layout) = self.best().as_mut().and_then(unsaved) else { return Ok(()) };
        self.write(&layout).inspect_err(|_| self.best().iter_mut().for_each(|best| best.is_saved = false))
    }

    fn write(&self, layout: &Layout) -> Result<()> {
        let save = |path: &Path| write::save(layout, path, &self.wanted.options(self.inputs)).map(drop);
        if let Some(path) = self.wanted.output.iter().find(|path| write::is_layout_file(path)).or(self.spare.get()) {
            return save(path);
        }
        let Some(path) = self.wanted.output.iter().chain(&self.wanted.remnant).next().map(|path| spare_name(path))
        else {
            return Ok(());
        };
        save(&path)?;
        self.spare.set(path).ok();
        Ok(())
    }
}

/// `cut.dxf` gives `cut.dxf.unfinished.json`. What an earlier run left under that name may be all there is of it.
fn spare_name(output: &Path) -> PathBuf {
    let mut name = output.with_added_extension("unfinished.json");
    for number in 2.. {
        if !name.exists() {
            break;
        }
        name = output.with_added_extension(format!("unfinished-{number}.json"));
    }
    name
}
