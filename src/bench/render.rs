//! A report as a table, as JSON and as CSV.

use super::options::Study;
use super::report::{Report, Row};
use super::search::{Race, SearchStudy};

/// A heading, and how a row fills the column.
type Column<T = Row> = (&'static str, fn(&T) -> String);

/// The first two columns of each table hold words; the rest hold numbers.
const LABELS: [Column; 2] = [("setting", Row::setting), ("runner", |row| row.runner.clone())];

const OUTCOME: [Column; 6] = [
    ("placed", |row| format!("{}/{}", row.placed, row.wanted)),
    ("density", |row| format!("{:.1}%", row.density)),
    ("median ms", |row| milliseconds(row.median_ms)),
    ("min-max ms", |row| format!("{}-{}", milliseconds(row.min_ms), milliseconds(row.max_ms))),
    ("runs", |row| row.runs.to_string()),
    ("speed-up", |row| format!("{:.2}", row.speed_up)),
];

const TIME_SPLIT: [Column; 5] = [
    ("rasterise", |row| milliseconds(row.rasterise_ms)),
    ("upload", |row| milliseconds(row.upload_ms)),
    ("kernel", |row| milliseconds(row.kernel_ms)),
    ("read-back", |row| milliseconds(row.read_back_ms)),
    ("reduce", |row| milliseconds(row.reduce_ms)),
];

const WORK: [Column; 5] = [
    ("pairs covered", |row| per_placement(row.pairs_covered, row)),
    ("pairs tested", |row| per_placement(row.pairs_tested, row)),
    ("dispatches", |row| per_placement(row.dispatches, row)),
    ("bytes up", |row| per_placement(row.bytes_uploaded, row)),
    ("bytes down", |row| per_placement(row.bytes_read_back, row)),
];

const RACE_LABELS: [Column<Race>; 2] = [("job", |race| race.job.clone()), ("runner", Race::runner_in_words)];

const RACE_OUTCOME: [Column<Race>; 4] = [
    ("density", |race| format!("{:.2}%", race.density)),
    ("seconds", |race| format!("{:.1}", race.seconds)),
    ("moves a second", |race| with_prefix(race.moves as f64 / race.seconds)),
    ("of those, on the adapter", |race| with_prefix(race.gpu_moves as f64 / race.seconds)),
];

impl Report {
    /// The hardware, and then a table for each study.
    pub fn table(&self) -> String {
        let mut text = self.hardware().join("\n") + "\n";
        for (study, rows) in self.studies() {
            text += &table(study.title(), &rows, &LABELS, &OUTCOME);
            if study == Study::Backends {
                text += &table("Where the time goes, in ms", &rows, &LABELS, &TIME_SPLIT);
                text += &table("Work for each placement", &rows, &LABELS, &WORK);
            }
        }
        if !self.rows.is_empty() {
            text += "\nOn each setting, every runner and every run gave the same placements.\n";
        }
        text + &self.search.as_ref().map(SearchStudy::table).unwrap_or_default()
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only text and numbers") + "\n"
    }

    /// One line for each row; then, under headings of their own, one for each race.
    pub fn csv(&self) -> String {
        let rows = csv(self.rows.iter().map(|row| Row { job: as_text(&row.job), ..row.clone() }));
        let races = self.search.iter().flat_map(|study| &study.races);
        let races = csv(races.map(|race| Race { job: as_text(&race.job), history: Vec::new(), ..race.clone() }));
        [rows, races].into_iter().filter(|table| !table.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// A line for the processor, and one for each adapter.
    pub(super) fn hardware(&self) -> Vec<String> {
        let mut lines = vec![format!("hornero {} on {}, {} threads", self.version, self.cpu, self.threads)];
        for adapter in &self.adapters {
            let caveat = if adapter.software { ": it runs on the CPU, and says nothing of a GPU's speed" } else { "" };
            lines.push(format!("adapter {}: {adapter}{caveat}", adapter.index));
        }
        lines
    }

    /// Each study that was run, with its rows.
    pub(super) fn studies(&self) -> impl Iterator<Item = (Study, Vec<&Row>)> {
        let rows_of = |study: Study| self.rows.iter().filter(|row| row.study == study.name()).collect::<Vec<_>>();
        Study::ALL.iter().map(move |&study| (study, rows_of(study))).filter(|(_, rows)| !rows.is_empty())
    }
}

impl SearchStudy {
    fn table(&self) -> String {
        let races: Vec<&Race> = self.races.iter().collect();
        let mut text = table(Study::Search.title(), &races, &RACE_LABELS, &RACE_OUTCOME) + "\n";
        for race in races {
            text.extend(
                race.fault
                    .iter()
                    .map(|why| format!("On {}, {} dropped out: {why}.\n", race.job, race.runner_in_words())),
            );
        }
        text.extend(
            self.twins_agree_on.iter().map(|index| format!("Adapter {index} and the CPU gave the same layout.\n")),
        );
        text + &self.recommendation + "\n"
    }
}

fn csv<T: serde::Serialize>(rows: impl Iterator<Item = T>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.for_each(|row| writer.serialize(row).expect("a row is flat"));
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// A spreadsheet would take some names for formulas.
fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{guard}{name}")
}

fn table<T>(title: &str, rows: &[&T], labels: &[Column<T>], numbers: &[Column<T>]) -> String {
    let mut lines = vec![String::new(); rows.len() + 1];
    for (index, (heading, fill)) in labels.iter().chain(numbers).enumerate() {
        let cells: Vec<String> = [heading.to_string()].into_iter().chain(rows.iter().map(|row| fill(row))).collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &if index < labels.len() { format!("  {cell:<width$}") } else { format!("  {cell:>width$}") };
        }
    }
    format!("\n{title}\n{}\n", lines.join("\n"))
}

pub(super) fn milliseconds(time: f64) -> String {
    if time < 100.0 { format!("{time:.1}") } else { format!("{time:.0}") }
}

fn per_placement(total: u64, row: &Row) -> String {
    with_prefix(total as f64 / row.placed.max(1) as f64)
}

fn with_prefix(each: f64) -> String {
    let (unit, prefix) =
        [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|&(unit, _)| each >= unit).unwrap_or((1.0, ""));
    format!("{:.1}{prefix}", each / unit)
}
