//! Puts each shader together as hornero does, without building hornero.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

/// Where the search defines the constants that it writes before its shaders.
const CONSTANTS_FILE: &str = "src/search/together/tables.rs";

pub struct Shader {
    pub name: &'static str,
    files: &'static [&'static str],
    has_shared_constants: bool,
    pub needs_zeroed_memory: bool,
}

/// As in `src/backend/gpu/device.rs` and `src/search/together/gpu.rs`.
pub const SHADERS: [Shader; 3] = [
    Shader { name: "scan", files: &["scan.wgsl"], has_shared_constants: false, needs_zeroed_memory: true },
    Shader {
        name: "plan",
        files: &["tables.wgsl", "score.wgsl", "look.wgsl", "plan.wgsl"],
        has_shared_constants: true,
        needs_zeroed_memory: false,
    },
    Shader {
        name: "commit",
        files: &["tables.wgsl", "score.wgsl", "commit.wgsl"],
        has_shared_constants: true,
        needs_zeroed_memory: false,
    },
];

impl Shader {
    pub fn text(&self, root: &Path) -> Result<String> {
        let mut text = if self.has_shared_constants { shared_constants(root)? } else { String::new() };
        for file in self.files {
            text += &read(&root.join("shaders").join(file))?;
        }
        Ok(text)
    }
}

pub fn check_all_are_used(root: &Path) -> Result<()> {
    let folder = root.join("shaders");
    for path in files_under(&folder)? {
        if !SHADERS.iter().flat_map(|shader| shader.files).any(|file| folder.join(file) == path) {
            let file = path.strip_prefix(root)?.display();
            return Err(format!("no shader uses {file}: list it in tests/shaders/src/sources.rs, or delete it").into());
        }
    }
    Ok(())
}

/// The lines of `shared_constants!` are WGSL already, but for Rust's paths and digit separators.
fn shared_constants(root: &Path) -> Result<String> {
    let source = read(&root.join(CONSTANTS_FILE))?;
    let block = between(&source, "\nshared_constants! {", "\n}")
        .ok_or_else(|| format!("{CONSTANTS_FILE} has no `shared_constants!`: name the file that has"))?;
    let definitions = block.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let mut text = String::new();
    for (declaration, value) in definitions.filter_map(|line| line.strip_suffix(';')?.split_once(" = ")) {
        let value = match value.rsplit_once("::") {
            None => value.split(' ').map(without_digit_separators).collect::<Vec<_>>().join(" "),
            Some(("u32", "MAX")) => u32::MAX.to_string(),
            Some((_, name)) => value_of(name, root)?,
        };
        text += &format!("const {declaration} = {value};\n");
    }
    Ok(text)
}

fn without_digit_separators(word: &str) -> String {
    if word.starts_with(|first: char| first.is_ascii_digit()) { word.replace('_', "") } else { word.to_owned() }
}

/// The value of the search's one public constant of this name.
fn value_of(name: &str, root: &Path) -> Result<String> {
    let mut values = Vec::new();
    for path in files_under(&root.join("src/search"))? {
        let source = read(&path)?;
        let definition = between(&source, &format!("pub const {name}: "), ";");
        values.extend(definition.and_then(|rest| rest.split_once(" = ")).map(|(_, value)| value.to_owned()));
    }
    let [value] = <[String; 1]>::try_from(values)
        .map_err(|values| format!("src/search defines `pub const {name}` {} times, not once", values.len()))?;
    Ok(value)
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn read(path: &Path) -> Result<String> {
    Ok(fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_under(&path)? } else { vec![path] });
    }
    Ok(files)
}
