//! The command line: a file for each subcommand, and the one place where an outcome becomes an exit status.

mod autosave;
mod bench;
mod check;
mod compare;
mod console;
mod devices;
mod export;
mod inspect;
mod lot_names;
mod manual;
mod nest;
mod nest_report;
mod progress;
mod roles;
mod run_report;
mod saving;
mod short_help;
mod signals;
mod summary;
mod table;
mod turns;
mod watch;
mod wildcards;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;
use std::thread;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::Result;
use console::{Console, Outcome};

const EXAMPLES: &str = "\
Examples:
  hornero nest shirt.svg --roll 150cm --rotations 0,180 -o marker.plt -o marker.png
  hornero nest parts/ --sheet 600x400 --spacing 2 -o cut.dxf
  hornero inspect parts/

Exit status:
  0  done
  1  pieces are left unplaced (the layout is still written), or a layout has a fault
  2  error";

/// What Linux gives a main thread, and the limits on nested input are tested with. Windows gives an eighth of it.
const STACK_BYTES: usize = 8 << 20;

/// Nests irregular 2D pieces on rolls, sheets and hides, and writes files a cutter can run
#[derive(Parser)]
#[command(name = "hornero", bin_name = "hornero", version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Nest(Box<nest::Args>),
    Inspect(Box<inspect::Args>),
    Check(check::Args),
    Export(export::Args),
    Compare(compare::Args),
    Bench(Box<bench::Args>),
    Devices(devices::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Runs the `hornero` command on this process's arguments.
pub fn run_command_line() -> ExitCode {
    run_command(std::env::args_os().collect()).into()
}

/// Runs the `hornero` command on these words, the program's name first, and returns its exit status.
/// It takes the process over: it handles signals, and exits at once on `--help` or a wrong flag.
pub fn run_command(words: Vec<OsString>) -> u8 {
    let started = Instant::now();
    let matches = command().get_matches_from(words::spell_out_sheets(words.into_iter()));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = cli.console;
    let running = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || run(cli, started));
    match running.map(thread::JoinHandle::join) {
        Ok(Ok(Ok(Outcome::Done))) => return 0,
        Ok(Ok(Ok(Outcome::Wanting))) => return 1,
        Ok(Ok(Err(error))) => console.error(&error.to_string()),
        Ok(Err(_)) => console.error("hornero has a bug; please report it with this command and its files"),
        Err(why) => console.error(&format!("cannot start a thread: {why}; raise the limit on memory or processes")),
    }
    2
}

fn command() -> clap::Command {
    Cli::command()
        .mut_subcommand("nest", short_help::shortened)
        .mut_subcommands(|subcommand| subcommand.mut_args(words::allow_negative_value))
}

fn run(Cli { command: subcommand, console }: Cli, started: Instant) -> Result<Outcome> {
    match subcommand {
        Command::Nest(args) => args.run(console, started),
        Command::Inspect(args) => args.run(console),
        Command::Check(args) => args.run(console),
        Command::Export(args) => args.run(console),
        Command::Compare(args) => args.run(console),
        Command::Bench(args) => args.run(console),
        Command::Devices(args) => args.run(console),
        Command::Completions(args) => args.run(console, command()),
        Command::Man(args) => args.run(console, command()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definitions_are_consistent() {
        command().debug_assert();
    }
}
