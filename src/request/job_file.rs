//! The TOML job file, which `docs/reference.md` and `schemas/job.schema.json` describe.
//!
//! Saved files must open for ever, so a new key is optional and an old one never changes its meaning.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::values::many;
use super::{PieceRule, Reading, Request, Rules, Search, Supply, Writing};
use crate::{Error, Result, read};

const VERSION: i64 = 1;

/// A hundred times the largest job file that we expect; the TOML parser holds many times a file's size.
const FILE_BYTES: crate::limits::Limit =
    crate::limits::Limit { most: 4 << 20, what: "bytes in a job file", way_out: "list the pieces in a CSV cut list" };

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct JobFile {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    #[serde(deserialize_with = "many")]
    inputs: Vec<PathBuf>,
    read: Reading,
    stock: Supply,
    rules: Rules,
    search: Search,
    write: Writing,
    piece: Vec<PieceRule>,
}

pub fn is_job_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

pub fn open(path: &Path) -> Result<Request> {
    read::text::load_text(path).and_then(|text| parse(&text)?.into_request(path)).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<JobFile> {
    FILE_BYTES.check(text.len() as u64)?;
    check_version(text)?;
    let file: JobFile = toml::from_str(text).map_err(|error| malformed(text, &error))?;
    if file.search.time.is_some() && file.search.iterations.is_some() {
        return Err(Error::new("both `time` and `iterations` are given", "keep one of them").at("[search]"));
    }
    Ok(file)
}

/// Looks at the version alone, because a newer file may have any keys.
fn check_version(text: &str) -> Result<()> {
    #[derive(Deserialize)]
    struct Header {
        version: Option<i64>,
    }
    match toml::from_str::<Header>(text).map_err(|error| malformed(text, &error))?.version {
        Some(1..=VERSION) => Ok(()),
        None | Some(..1) => Err(Error::new("it states no version of the job file", "begin it with `version = 1`")),
        Some(newer) => Err(Error::new(
            format!("it is a job file of version {newer}, and this hornero reads up to version {VERSION}"),
            "install a newer hornero",
        )),
    }
}

fn malformed(text: &str, error: &toml::de::Error) -> Error {
    let message = error.message().trim().replace("unknown field", "unknown key");
    let Some(before) = error.span().and_then(|span| text.get(..span.start)) else {
        return Error::new(message, "correct the file");
    };
    let number = before.matches('\n').count();
    let line = text.lines().nth(number).unwrap_or_default().trim();
    let error = match message.split_once("; ") {
        Some((problem, remedy)) => Error::new(problem, remedy),
        None if line.contains('\\') => Error::new(message, "write paths with `/`, or between single quotes"),
        None if line.contains(['“', '”', '‘', '’']) => Error::new(message, "use straight quotes"),
        None if line.contains('\u{a0}') => Error::new(message, "retype its no-break spaces as plain ones"),
        None => Error::new(message, format!("correct `{}`", read::text::excerpt(line))),
    };
    error.at(format!("line {}", number + 1))
}

impl JobFile {
    fn into_request(self, path: &Path) -> Result<Request> {
        let Self { inputs, read, mut stock, rules, mut search, mut write, piece, .. } = self;
        let folder = path.parent().unwrap_or(Path::new(""));
        stock.material.iter_mut().for_each(|file| file.look_in(folder));
        for path in search.resume.iter_mut().chain(&mut write.output).chain(&mut write.remnant) {
            *path = folder.join(&path);
        }
        let inputs = inputs.iter().map(|input| read::Input::parse(folder.join(input))).collect::<Result<Vec<_>>>()?;
        if inputs.iter().any(|input| is_job_file(&input.path)) {
            return Err(Error::new("a job file is among its inputs", "list drawings and cut lists only"));
        }
        let file = Some(path.to_owned());
        Ok(Request { inputs, read, stock, rules, piece_rules: piece, search, write, file, ..Request::default() })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clap::{Args, Command};
    use serde_json::Value;

    use super::*;

    fn schema() -> Value {
        serde_json::from_str(include_str!("../../schemas/job.schema.json")).unwrap()
    }

    fn keys(object: &Value) -> BTreeSet<String> {
        object["properties"].as_object().unwrap().keys().cloned().collect()
    }

    /// The keys that the parser takes under a heading, which it lists when it meets another.
    fn accepted_keys(heading: &str) -> BTreeSet<String> {
        let error = toml::from_str::<JobFile>(&format!("{heading}\nother = 1")).err().unwrap();
        error.message().split('`').skip(3).step_by(2).map(String::from).collect()
    }

    fn flags<Group: Args>() -> Command {
        Group::augment_args(Command::new("nest"))
    }

    #[test]
    fn the_flags_the_keys_and_the_schema_agree() {
        let schema = schema();
        assert_eq!(keys(&schema), accepted_keys(""));
        assert_eq!(keys(&schema["properties"]["piece"]["items"]), accepted_keys("[[piece]]"));
        let tables = [
            ("read", flags::<Reading>()),
            ("stock", flags::<Supply>()),
            ("rules", flags::<Rules>()),
            ("search", flags::<Search>()),
            ("write", flags::<Writing>()),
        ];
        for (name, flags) in tables {
            let table = &schema["properties"][name];
            assert_eq!(keys(table), accepted_keys(&format!("[{name}]")));
            assert_eq!(keys(table), flags.get_arguments().map(|flag| flag.get_long().unwrap().into()).collect());
            for flag in flags.get_arguments() {
                let key = flag.get_long().unwrap();
                let described = &table["properties"][key];
                let text = format!("version = 1\n[{name}]\n{key} = {}", described["examples"][0]);
                assert!(parse(&text).is_ok(), "{text}");
                if described["type"] != "boolean" {
                    let values: Vec<Value> =
                        flag.get_possible_values().iter().map(|one| one.get_name().into()).collect();
                    assert_eq!(described["enum"].as_array().cloned().unwrap_or_default(), values, "{key}");
                }
            }
        }
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (text, expected) in [
            ("version = 1\n[rules]\n\nspaceing = 2", "line 4: unknown key `spaceing`"),
            ("version = 1\n[rules]\nspacing = -2", "line 3: the length `-2` is negative"),
            ("version = 1\n[rules]\nmargin = nan", "line 3: `NaN` is not a length"),
            ("version = 1\n[rules]\nmargin = [1, 5]", "line 3: `1,5` is not a length"),
            ("version = 1\n[[piece]]\nquantity = 2", "line 2: missing field `name`"),
            ("version = 1\ninputs = [\"C:\\parts\"]", "single quotes"),
            ("version = 1\n[search]\ntime = 1\niterations = 1", "both `time` and `iterations`"),
            ("version =\u{a0}1", "no-break spaces"),
            ("inputs = []", "version = 1"),
            ("version = 2\nfuture = true", "install a newer hornero"),
        ] {
            let message = parse(text).err().unwrap().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
