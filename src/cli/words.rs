//! Two ways of writing arguments that clap would misread.

use std::ffi::OsString;
use std::path::Path;

use clap::Arg;

use crate::request::{SupplySheet, Tied};

/// Lets a number begin with a minus, so that `-10:10:5` is read and `-2mm` is refused in our own words.
pub fn allow_negative_value(arg: Arg) -> Arg {
    const NUMERIC: [&str; 7] = ["LENGTH", "WIDTH", "ANGLES", "DEGREES", "TIME", "SCALE", "UNIT"];
    let names = arg.get_value_names().unwrap_or_default();
    let is_numeric = names.iter().any(|name| name == "N" || NUMERIC.iter().any(|start| name.starts_with(start)));
    if is_numeric { arg.allow_hyphen_values(true) } else { arg }
}

/// Turns `--sheet A B` into `--sheet A --sheet B`. Clap's own lists would swallow an input that follows.
pub fn spell_out_sheets(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut spelled: Vec<OsString> = Vec::new();
    for word in words {
        let follows_sheet = matches!(&spelled[..], [.., flag, _] if flag == "--sheet");
        let is_sheet = |text: &str| {
            !text.starts_with('-') && text.parse::<Tied<SupplySheet>>().is_ok() && !Path::new(text).exists()
        };
        if follows_sheet && word.to_str().is_some_and(is_sheet) {
            spelled.push("--sheet".into());
        }
        spelled.push(word);
    }
    spelled
}
