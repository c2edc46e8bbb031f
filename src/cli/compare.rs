//! `hornero compare`.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::{Console, Outcome};
use super::saving::{names, save};
use super::summary::Figures;
use super::table::Align::{Left, Right};
use super::table::table;
use super::wildcards;
use crate::geometry::{Polygon, Region};
use crate::model::{Job, Layout, Score};
use crate::request::Writing;
use crate::write::counted;
use crate::{Error, Result, check, read, write};

const EXAMPLES: &str = "\
The best is the legal layout that places the most, whole pairs first, on the least material.
Layouts of different pieces have no best.

Examples:
  hornero compare seed-*.json
  hornero compare seed-*.json -o comparison.html -o best.json -o best.plt";

/// Set saved layouts side by side, and write out the best
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("output", |output| output.help("An .html page of them all, or the best in any other format (repeats)")))]
pub struct Args {
    /// Layouts that nest wrote
    #[arg(value_name = "LAYOUT.json", required = true)]
    layouts: Vec<PathBuf>,

    #[command(flatten)]
    write: Writing,
}

/// Scripts rely on the JSON keys: add to them, never change them.
#[derive(Serialize)]
struct Report {
    layouts: Vec<Row>,
    /// The file of the best.
    best: Option<String>,
    written: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    file: String,
    #[serde(flatten)]
    figures: Figures,
    faults: usize,
    seconds: Option<f64>,
    seed: Option<u64>,
}

impl Args {
    pub fn run(mut self, console: Console) -> Result<Outcome> {
        self.layouts = wildcards::expanded(self.layouts);
        self.write.preflight(&self.layouts)?;
        let layouts = self.layouts.iter().map(|path| read::layout(path)).collect::<Result<Vec<_>>>()?;
        let rows: Vec<_> = names(&self.layouts).into_iter().zip(&layouts).map(Row::new).collect();
        let best = best(&layouts, &rows);

        let (pages, output): (Vec<_>, Vec<_>) = self.write.output.iter().cloned().partition(|path| is_page(path));
        let mut written = Vec::new();
        if !output.is_empty() || self.write.remnant.is_some() {
            written = save(&layouts[best.clone()?], &Writing { output, ..self.write }, &self.layouts, console)?;
        }
        let best = best.ok();
        let named: Vec<_> = rows.iter().map(|row| row.file.as_str()).zip(&layouts).collect();
        for path in pages {
            write::atomically(&path, write::comparison_page(&named, best).as_bytes())?;
            written.push(path);
        }

        let report = Report { best: best.map(|best| rows[best].file.clone()), layouts: rows, written: names(&written) };
        console.report(&report, || report.lines())?;
        Ok(Outcome::done_if(report.layouts.iter().all(|row| row.faults == 0)))
    }
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("html") || ending.eq_ignore_ascii_case("htm"))
}

/// The index of the best legal layout, or why there is none. The first wins a tie.
fn best(layouts: &[Layout], rows: &[Row]) -> Result<usize> {
    if !layouts.iter().all(|layout| have_same_pieces(layout.job(), layouts[0].job())) {
        return Err(Error::new("the layouts are of different pieces, so none is best", "compare layouts of one job"));
    }
    let legal = (0..layouts.len()).filter(|&index| rows[index].faults == 0);
    let best = legal.reduce(|best, index| if beats(&layouts[index], &layouts[best]) { index } else { best });
    best.ok_or_else(|| Error::new("no layout is legal, so none is best", "`hornero check` lists the faults"))
}

fn have_same_pieces(one: &Job, other: &Job) -> bool {
    one.pieces().len() == other.pieces().len()
        && one
            .pieces()
            .iter()
            .zip(other.pieces())
            .all(|(a, b)| a.quantity == b.quantity && is_alike(&a.shape, &b.shape))
}

/// Another release, or another machine's sines, may round the same drawing to slightly different points.
fn is_alike(one: &Polygon, other: &Polygon) -> bool {
    const UNSHARED_AREA: f64 = 1e-4;
    let shared_area = || Region::union_of([one]).intersection(&Region::union_of([other])).area();
    one == other || shared_area() >= (1.0 - UNSHARED_AREA) * one.area().max(other.area())
}

fn beats(one: &Layout, other: &Layout) -> bool {
    if one.job().material() == other.job().material() {
        return Score::of(one.job(), one.sheets()).beats(&Score::of(one.job(), other.sheets()));
    }
    // Lengths and sheets of different materials do not compare, but densities do.
    let [own, theirs] = [one, other].map(|layout| Score::of_undone(one.job(), layout.sheets()));
    let is_as_dense = (one.density() - other.density()).abs() < 1e-6;
    let density = if is_as_dense { Layout::used_density } else { Layout::density };
    own.beats(&theirs) || (!theirs.beats(&own) && density(one) > density(other))
}

impl Row {
    fn new((file, layout): (String, &Layout)) -> Self {
        Self {
            file,
            figures: Figures::of(layout),
            faults: check::faults(layout).len(),
            seconds: layout.run.as_ref().map(|run| run.seconds),
            seed: layout.run.as_ref().map(|run| run.seed),
        }
    }
}

impl Report {
    fn lines(&self) -> Vec<String> {
        let cells = |Row { file, figures, faults, seconds, seed }: &Row| {
            let verdict = match faults {
                0 if self.best.as_ref() == Some(file) => "best".to_owned(),
                0 => String::new(),
                _ => format!("illegal: {}", counted(*faults, "fault")),
            };
            [
                file.clone(),
                format!("{} of {}", figures.placed, figures.wanted),
                figures.sheets.to_string(),
                format!("{:.1}", figures.length),
                format!("{:.2}%", figures.density),
                seconds.map(|seconds| format!("{seconds:.1} s")).unwrap_or_default(),
                seed.map(|seed| seed.to_string()).unwrap_or_default(),
                verdict,
            ]
        };
        let columns = [
            ("layout", Left),
            ("placed", Right),
            ("sheets", Right),
            ("length, mm", Right),
            ("density", Right),
            ("time", Right),
            ("seed", Right),
            ("", Left),
        ];
        let mut lines = table(columns, self.layouts.iter().map(cells));
        lines.extend(self.written.iter().map(|name| format!("wrote {name}")));
        lines
    }
}
