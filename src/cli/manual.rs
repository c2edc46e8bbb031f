//! `hornero completions` and `hornero man`, both made from the definitions of the flags.

use std::path::PathBuf;

use clap::Command;
use clap_complete::Shell;

use super::console::{Console, Outcome};
use super::saving::report_written;
use crate::{Result, write};

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hornero completions bash > ~/.local/share/bash-completion/completions/hornero")]
pub struct Completions {
    /// The shell that will load it
    shell: Shell,
}

impl Completions {
    pub fn run(self, console: Console, mut command: Command) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "hornero", &mut script);
        console.print(&script)?;
        Ok(Outcome::Done)
    }
}

/// Print the man page, or write one for each subcommand too
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hornero man | man -l -\n  hornero man --folder ~/.local/share/man/man1")]
pub struct Man {
    /// Write hornero.1, hornero-nest.1 and the rest into this folder
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
}

impl Man {
    pub fn run(self, console: Console, command: Command) -> Result<Outcome> {
        let mut command = command.disable_help_subcommand(true);
        command.build();
        let Some(folder) = self.folder else {
            return console.print(&page(&command).1).map(|()| Outcome::Done);
        };
        let save = |(name, text): (String, Vec<u8>)| {
            let path = folder.join(name);
            write::atomically(&path, &text).map(|()| path)
        };
        let written = command.get_subcommands().chain([&command]).map(page).map(save).collect::<Result<Vec<_>>>()?;
        report_written(&written, console)
    }
}

/// A page's file name and its roff.
fn page(command: &Command) -> (String, Vec<u8>) {
    let man = clap_mangen::Man::new(command.clone());
    let mut text = Vec::new();
    man.render(&mut text).expect("memory takes every write");
    (man.get_filename(), text)
}
