//! All that the command prints: results to standard output, and messages to standard error.

use std::io::{self, IsTerminal, Write};

use clap::builder::styling::{AnsiColor, Style};

use crate::{Error, Result};

/// How a subcommand ended, short of an error.
pub enum Outcome {
    Done,
    /// Pieces are left unplaced, or a layout has a fault.
    Wanting,
}

impl Outcome {
    pub fn done_if(is_complete: bool) -> Self {
        if is_complete { Self::Done } else { Self::Wanting }
    }
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Messages")]
pub struct Console {
    /// Print no progress and no summary; warnings and errors stay
    #[arg(short, long, global = true)]
    quiet: bool,

    /// Print the result as JSON on standard output, for scripts
    #[arg(long, global = true)]
    json: bool,
}

impl Console {
    /// Prints a result: as JSON if that is asked for, else as lines of text unless silence is.
    pub fn report(self, data: &impl serde::Serialize, lines: impl FnOnce() -> Vec<String>) -> Result<()> {
        if self.json {
            let json = serde_json::to_string_pretty(data).expect("reports have only text for keys");
            self.print(format!("{json}\n").as_bytes())
        } else if self.quiet {
            Ok(())
        } else {
            self.print(lines().iter().map(|line| plain(line) + "\n").collect::<String>().as_bytes())
        }
    }

    /// For a part of a result whose JSON is printed whole.
    pub fn text_only(self) -> Self {
        Self { quiet: self.quiet || self.json, json: false }
    }

    /// Writes to standard output. A reader that has gone, as `head` does, is no error.
    pub fn print(self, bytes: &[u8]) -> Result<()> {
        let mut output = io::stdout().lock();
        match output.write_all(bytes).and_then(|()| output.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("standard output cannot be written: {error}"), "send it elsewhere"))
            }
            _ => Ok(()),
        }
    }

    pub fn shows_progress(self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    pub fn note(self, text: &str) {
        if !self.quiet {
            self.announce(text);
        }
    }

    /// A note that was asked for, and so is printed even when quiet.
    pub fn announce(self, text: &str) {
        message("note", AnsiColor::Cyan, text);
    }

    pub fn warn(self, text: &str) {
        message("warning", AnsiColor::Yellow, text);
    }

    pub fn error(self, text: &str) {
        message("error", AnsiColor::Red, text);
    }
}

fn message(label: &str, colour: AnsiColor, text: &str) {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_none_or(|terminal| terminal == "dumb");
    let style = if io::stderr().is_terminal() && !is_declined { colour.on_default().bold() } else { Style::new() };
    // With standard error closed there is nowhere left to complain.
    writeln!(io::stderr(), "{style}{label}:{style:#} {}", plain(text)).ok();
}

/// Names come from files, and must not steer the terminal.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}
