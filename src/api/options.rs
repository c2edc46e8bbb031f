//! Settings that a program gives by the names and in the words of the command's flags.

use std::error::Error as _;

use clap::error::ContextKind;
use clap::{Args, Command, FromArgMatches};

use crate::read::text::excerpt;
use crate::request::{Reading, Request, Rules, Supply};
use crate::{Error, Result};

/// Lays `options` over what `request` has. Material files add to its own.
pub fn apply(options: &[(String, String)], request: &mut Request) -> Result<()> {
    if options.is_empty() {
        return Ok(());
    }
    let flags = Reading::augment_args(Rules::augment_args(Supply::augment_args(Command::new("nest"))));
    let flags = flags.no_binary_name(true).disable_help_flag(true).args_override_self(true);
    let is_known = |name: &str| flags.get_arguments().any(|flag| flag.get_long() == Some(name));
    if let Some((name, _)) = options.iter().find(|(name, _)| !is_known(name)) {
        let remedy = "give a flag of `hornero nest` for stock, rules or reading, without its first dashes";
        return Err(Error::new(format!("`{}` is not an option of a job", excerpt(name)), remedy));
    }
    let words = options.iter().map(|(name, value)| format!("--{name}={value}"));
    let matches = flags.try_get_matches_from(words).map_err(reworded)?;
    let files = std::mem::take(&mut request.stock.material);
    request.stock.update_from_arg_matches(&matches).map_err(reworded)?;
    request.stock.material.splice(..0, files);
    request.rules.update_from_arg_matches(&matches).map_err(reworded)?;
    request.read.update_from_arg_matches(&matches).map_err(reworded)
}

fn reworded(refusal: clap::Error) -> Error {
    let flag = refusal.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let error = refusal.source().and_then(|source| source.downcast_ref::<Error>()).cloned().unwrap_or_else(|| {
        let said = refusal.to_string();
        let problem = said.lines().next().unwrap_or_default().trim_start_matches("error: ");
        match refusal.get(ContextKind::ValidValue).map(ToString::to_string).filter(|values| !values.is_empty()) {
            Some(values) => Error::new(problem, format!("give one of {values}")),
            None => Error::new(problem, "see `hornero nest --help`"),
        }
    });
    error.at(flag.split([' ', '[', '=']).next().unwrap_or_default())
}
