//! The command line: a file for each subcommand, and the one place where an outcome becomes an exit status.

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
mod summary;
mod table;
mod turns;
mod watch;
mod words;

use std::process::ExitCode;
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
    let started = Instant::now();
    let matches = command().get_matches_from(words::spell_out_sheets(std::env::args_os()));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = cli.console;
    match std::panic::catch_unwind(|| run(cli, started)) {
        Ok(Ok(Outcome::Done)) => return ExitCode::SUCCESS,
        Ok(Ok(Outcome::Wanting)) => return ExitCode::from(1),
        Ok(Err(error)) => console.error(&error.to_string()),
        Err(_) => console.error("hornero has a bug; please report it with this command and its files"),
    }
    ExitCode::from(2)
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
