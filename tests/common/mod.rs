//! Runs the real binary in a scratch folder.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Scratch(TempDir);

/// What a finished run left on its streams.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// An SVG drawing whose units are millimetres.
    pub fn draw(&self, name: &str, elements: &str) -> &Self {
        let size = r#"width="1000mm" height="1000mm" viewBox="0 0 1000 1000""#;
        self.write(
            name,
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} fill="none" stroke="black">{elements}</svg>"#),
        )
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// `line` is split at spaces, and `$ROOT` in it stands for the crate's folder.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hornero"));
        command.args(line.split_whitespace().map(|word| word.replace("$ROOT", env!("CARGO_MANIFEST_DIR"))));
        command.current_dir(&self.0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a command that must end with `status`.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> Run {
        let run = Run::from(self.command(line).output().unwrap());
        assert_eq!(run.status, status, "hornero {line}\n{}{}", run.stdout, run.stderr);
        run
    }

    /// Runs a command with `--json`, and returns what it printed.
    #[track_caller]
    pub fn report(&self, line: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), status).stdout).unwrap()
    }

    /// Runs a command that must fail with a message that holds `words`.
    #[track_caller]
    pub fn refuse(&self, line: &str, words: &str) {
        let Run { stdout, stderr, .. } = self.run(line, 2);
        assert!(stderr.contains(words) && !stderr.contains("panicked"), "hornero {line}\n{stderr}");
        assert_eq!(stdout, "");
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Every placement in a layout file.
pub fn placements(layout: &Value) -> Vec<&Value> {
    list(&layout["sheets"]).iter().flat_map(|sheet| list(&sheet["placements"])).collect()
}
