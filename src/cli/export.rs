//! `hornero export`.

use std::path::PathBuf;

use super::console::{Console, Outcome};
use super::saving::{report_written, save};
use crate::request::Writing;
use crate::{Error, Result, read};

const EXAMPLES: &str = "\
Examples:
  hornero export layout.json -o cut.dxf -o report.html
  hornero export layout.json --labels --sheet-outline -o marker.plt
  hornero export layout.json --remnant offcut.svg";

/// Write a saved layout in other formats
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "hornero export <LAYOUT.json> --output <FILE>... [OPTIONS]")]
#[command(mut_arg("output", |output| output.required_unless_present("remnant").num_args(1..)))]
pub struct Args {
    /// A layout that nest wrote
    #[arg(value_name = "LAYOUT.json")]
    layout: Option<PathBuf>,

    #[command(flatten)]
    write: Writing,
}

impl Args {
    pub fn run(mut self, console: Console) -> Result<Outcome> {
        let outputs = &mut self.write.output;
        // In `-o cut.dxf layout.json`, the list of outputs has swallowed the layout.
        let path = self.layout.or_else(|| (outputs.len() > 1).then(|| outputs.pop())?);
        let inputs = [path.ok_or_else(|| Error::new("no layout is given", "name a LAYOUT.json ahead of -o"))?];
        self.write.preflight(&inputs)?;
        let layout = read::layout(&inputs[0])?;
        let written = save(&layout, &self.write, &inputs, console)?;
        for short in layout.unplaced() {
            let (count, name, hands) = (short.count, &short.piece.name, short.hands_in_words());
            console.warn(&format!("the layout leaves {count} of `{name}`{hands} unplaced"));
        }
        report_written(&written, console)
    }
}
