//! Turns Ctrl-C and a scheduler's SIGTERM into a request to stop and keep the best layout.

use std::time::{Duration, Instant};

use super::console::Console;
use crate::stop::Cancel;

/// Wrappers such as `timeout` deliver one interrupt twice within this time.
const ECHO: Duration = Duration::from_millis(250);

/// The first Ctrl-C ends the search; a second ends the process, with the status that shells expect of it.
/// SIGTERM only ever ends the search, since a scheduler may send it again while the files are being written.
pub fn cancel_on_signals(cancel: &Cancel, console: Console) {
    #[cfg(unix)]
    if let Err(error) = signal_hook::flag::register(signal_hook::consts::SIGTERM, cancel.flag()) {
        console.warn(&format!("SIGTERM will not keep the layout: {error}"));
    }
    let cancel = cancel.clone();
    let mut first: Option<Instant> = None;
    let handled = ctrlc::set_handler(move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(130);
        }
        cancel.cancel();
    });
    if let Err(error) = handled {
        console.warn(&format!("Ctrl-C will not keep the layout: {error}"));
    }
}
