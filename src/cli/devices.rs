//! `hornero devices`.

use super::console::{Console, Outcome};
use super::table::Align::{Left, Right};
use super::table::table;
use crate::Result;
use crate::backend::{Adapter, adapters};
use crate::write::counted;

/// List the GPUs that can run the shaders
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hornero devices\n  hornero nest job.toml --backend gpu --adapter 1")]
pub struct Args {}

impl Args {
    pub fn run(self, console: Console) -> Result<Outcome> {
        let adapters = adapters();
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        console.report(&serde_json::json!({ "adapters": adapters, "cpu_threads": threads }), || {
            let columns = [("adapter", Right), ("name", Left), ("kind", Left), ("API", Left), ("driver", Left)];
            let cells =
                |one: &Adapter| [&one.index.to_string(), &one.name, one.kind, &one.api, &one.driver].map(String::from);
            let mut lines = if adapters.is_empty() { Vec::new() } else { table(columns, adapters.iter().map(cells)) };
            if adapters.iter().all(|adapter| adapter.software) {
                lines.push(format!(
                    "no hardware GPU was found, so `--backend auto` uses the CPU ({})",
                    counted(threads, "thread")
                ));
            }
            lines
        })?;
        Ok(Outcome::Done)
    }
}
