use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::{sample, sample_with};
use crate::write::{Options, preflight, save, save_all, spare_inputs};

fn listing(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_illegal_layout_leaves_the_old_file() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("old.json");
    fs::write(&path, "old").unwrap();
    let overlapping = sample_with(|_, sheets| sheets[0].placements[1].offset.x += 1.0);
    assert!(save(&overlapping, &path, &Options::default()).unwrap_err().to_string().contains("overlaps"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
}

#[test]
fn an_output_that_cannot_be_written_leaves_no_sheet_and_stops_no_other() {
    let folder = TempDir::new().unwrap();
    let paths = ["cut.dxf", "cut.svg", "cut.json"].map(|name| folder.path().join(name));
    fs::create_dir(folder.path().join("cut-2.dxf")).unwrap();
    let saved = save_all(&sample(), &paths, &Options::default()).unwrap();
    assert_eq!(Vec::from_iter(saved.iter().map(|files| files.as_ref().map(Vec::len).ok())), [None, Some(2), Some(1)]);
    assert_eq!(listing(folder.path()), ["cut-1.svg", "cut-2.dxf", "cut-2.svg", "cut.json"]);
}

#[test]
fn preflight_names_the_cause_and_leaves_nothing() {
    let folder = TempDir::new().unwrap();
    let refusal = |name: &str| preflight(&folder.path().join(name)).unwrap_err().to_string();
    assert!(refusal("cut.eps").contains(".dxf") && refusal("missing/cut.dxf").contains("folder does not exist"));
    preflight(&folder.path().join("cut.dxf")).unwrap();
    assert!(listing(folder.path()).is_empty());
}

#[test]
fn a_sheets_file_never_replaces_an_input() {
    let folder = TempDir::new().unwrap();
    let (input, output) = (folder.path().join("part-2.svg"), folder.path().join(".").join("part.svg"));
    fs::write(&input, "drawing").unwrap();
    let options = Options { inputs: vec![input.clone()], ..Options::default() };
    assert!(spare_inputs(&output, &options.inputs).is_err() && save(&sample(), &output, &options).is_err());
    assert!(spare_inputs(&folder.path().join("part.dxf"), &options.inputs).is_ok());
    assert_eq!((listing(folder.path()).len(), &*fs::read_to_string(input).unwrap()), (1, "drawing"));
}

#[test]
fn a_layout_with_nothing_placed_is_written_in_every_format() {
    let folder = TempDir::new().unwrap();
    let paths = ["json", "sparrow.json", "png", "html", "csv", "dxf", "svg", "hpgl"]
        .map(|ending| folder.path().join(format!("a.{ending}")));
    for sheets_kept in [0, 1] {
        let bare_roll = sample_with(|draft, sheets| {
            (draft.material, draft.locked) = (crate::model::Material::Roll { width: 5.0 }, Vec::new());
            sheets.truncate(sheets_kept);
            sheets.iter_mut().for_each(|sheet| sheet.placements.clear());
        });
        let saved = save_all(&bare_roll, &paths, &Options::default()).unwrap();
        assert_eq!(Vec::from_iter(saved.into_iter().flat_map(Result::unwrap)), paths);
        assert_eq!(crate::read::layout(&paths[0]).unwrap(), bare_roll);
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_as_for_any_other_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = TempDir::new().unwrap();
    let [plain, new, link] = ["plain", "new.json", "link.json"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&plain, "").unwrap();
    save(&sample(), &new, &Options::default()).unwrap();
    assert_eq!(mode(&new), mode(&plain));
    fs::set_permissions(&plain, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&plain, &link).unwrap();
    save(&sample(), &link, &Options::default()).unwrap();
    assert!(link.is_symlink() && mode(&plain) == 0o640 && fs::read(&plain).unwrap() == fs::read(&new).unwrap());
    assert!(spare_inputs(&link, &[plain]).is_err());
}
