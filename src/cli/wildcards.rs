//! Expands `*` and `?` in file names, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

use crate::model::Style;
use crate::read::meaning::selects;

/// A name that exists, or that matches nothing, stays as it is.
pub fn expanded(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    paths.into_iter().flat_map(|path| matching(&path).unwrap_or_else(|| vec![path])).collect()
}

fn matching(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.file_name()?.to_str().filter(|name| name.contains(['*', '?']) && !path.exists())?;
    let is_match = |name: &str| !name.starts_with('.') && selects(pattern, &Style::default(), &[name.into()]);
    let names = path.with_file_name(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
    let mut found: Vec<PathBuf> =
        names.filter(|name| is_match(&name.to_string_lossy())).map(|name| path.with_file_name(name)).collect();
    found.sort();
    (!found.is_empty()).then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_gives_its_files_in_order_and_anything_else_stays() {
        let folder = tempfile::tempdir().unwrap();
        let paths = |names: &[&str]| names.iter().map(|name| folder.path().join(name)).collect::<Vec<_>>();
        for path in paths(&["seed-2.json", "seed-1.JSON", "seed-10.json", ".seed-3.json", "best.json"]) {
            std::fs::write(path, "").unwrap();
        }
        assert_eq!(
            expanded(paths(&["*-?.json", "*.dxf", "best.json:4", "none/*"])),
            paths(&["seed-1.JSON", "seed-2.json", "*.dxf", "best.json:4", "none/*"])
        );
    }
}
