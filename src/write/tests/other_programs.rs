//! Our files, as programs that share no code with us read them.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use super::names::awkwardly_named;
use super::{everything, r12_in_inches, sample, saved, saved_with, styled_sample};

/// Whether a command runs. If not, the test is skipped with a note, or fails where `CI` is set.
fn is_installed(name: &str, program: &str, arguments: &[&str]) -> bool {
    let found =
        Command::new(program).args(arguments).output().is_ok_and(|ran| program != "python3" || ran.status.success());
    assert!(found || std::env::var_os("CI").is_none(), "{name} is needed where CI is set");
    if !found {
        // Written directly, because the test harness swallows what `eprintln!` prints.
        writeln!(std::io::stderr(), "skipped: {name} is not installed").unwrap();
    }
    found
}

fn python(script: &str, file: &Path) -> String {
    let ran = Command::new("python3")
        .args(["-c", script])
        .arg(file)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap().trim().into()
}

#[test]
fn ezdxf_audits_the_dxf_clean() {
    const AUDIT: &str = "import sys; from ezdxf import recover; file, audit = recover.readfile(sys.argv[1]); \
                         print(len(audit.errors), len(audit.fixes), file.units, len(file.modelspace().query('TEXT')))";
    if is_installed("ezdxf", "python3", &["-c", "import ezdxf"]) {
        for layout in [sample(), awkwardly_named()] {
            let (_folder, files) = saved(&layout, "cut.dxf");
            assert_eq!(python(AUDIT, &files[0]), "0 0 4 15");
        }
    }
}

#[test]
fn ezdxf_has_nothing_to_mend_or_to_add_in_any_release() {
    const AUDIT: &str = "import sys; from ezdxf import recover; from ezdxf.lldxf import loader, tagger
file, audit = recover.readfile(sys.argv[1])
raw = loader.load_dxf_structure(tagger.ascii_tags_loader(open(sys.argv[1], encoding='utf-8')))
styles = [dict(entry)[2] for entry in raw['TABLES'] if entry[0].value == 'DIMSTYLE']
print(len(audit.errors), len(audit.fixes), styles, 'CLASSES' in raw, len(file.modelspace().query('HATCH')))";
    if is_installed("ezdxf", "python3", &["-c", "import ezdxf"]) {
        for (layout, options, rest) in [
            (styled_sample(), everything(), "True 3"),
            (styled_sample(), r12_in_inches(), "False 0"),
            (awkwardly_named(), r12_in_inches(), "False 0"),
        ] {
            let (_folder, files) = saved_with(&layout, "cut.dxf", &options);
            assert_eq!(python(AUDIT, &files[0]), format!("0 0 ['Standard'] {rest}"));
        }
    }
}

#[test]
fn the_schema_accepts_the_layout_file() {
    const VALIDATE: &str = "import sys, json, jsonschema; load = lambda path: json.load(open(path, 'rb')); \
                            schema = jsonschema.Draft202012Validator(load('schemas/layout.schema.json')); \
                            file = load(sys.argv[1]); \
                            print(schema.is_valid(file), set(file) - set(schema.schema['properties']))";
    if is_installed("jsonschema", "python3", &["-c", "import jsonschema"]) {
        for layout in [sample(), styled_sample()] {
            let (_folder, files) = saved(&layout, "layout.json");
            assert_eq!(python(VALIDATE, &files[0]), "True set()");
        }
    }
}

#[test]
fn hp2xx_finds_the_sheet_at_its_size() {
    if is_installed("hp2xx", "hp2xx", &["--version"]) {
        let (folder, files) = saved(&sample(), "cut.hpgl");
        let ran = Command::new("hp2xx")
            .args(["-t", "-m", "svg", "-f"])
            .arg(folder.path().join("seen.svg"))
            .arg(&files[0])
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&ran.stderr);
        assert!(log.contains("command(s) ignored: 0") && log.contains("(0, 0) ... (12000, 6400)"), "{log}");
    }
}
