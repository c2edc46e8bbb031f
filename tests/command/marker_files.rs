//! The files of a cutting room: garment DXF, ISO cut data and PDF.

use std::path::Path;

use hornero::Job;

use crate::common::{Scratch, list, number};

/// A folder with `marker.json`, in which two strips make a marker of 6 m by 300 mm.
fn with_long_marker() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("strips.csv", "name,length,width,quantity\nПояс,3000,100,2\n");
    scratch.run("nest strips.csv --roll 150 --time 0 --backend cpu -o marker.json", 0);
    scratch
}

fn holds(scratch: &Scratch, name: &str, words: &str) -> usize {
    String::from_utf8_lossy(&std::fs::read(scratch.path(name)).unwrap()).matches(words).count()
}

#[test]
fn a_long_marker_reads_back_at_true_size_in_either_unit() {
    let scratch = with_long_marker();
    for unit in ["mm", "in"] {
        scratch.run(&format!("export marker.json --labels --write-unit {unit} -o m.pdf m.iso m.aama.dxf"), 0);
        for name in ["m.pdf", "m.iso", "m.aama.dxf"] {
            let report = scratch.report(&format!("inspect {name}"), 0);
            let areas: Vec<f64> = list(&report["pieces"]).iter().map(|piece| number(&piece["area"])).collect();
            assert!(areas.len() == 2 && areas.iter().all(|area| (area / 3e5 - 1.0).abs() < 5e-4), "{name}: {areas:?}");
        }
    }
    assert_eq!(holds(&scratch, "m.pdf", "/UserUnit 2"), 1);
    // The letter П can be searched for and copied.
    assert_eq!(holds(&scratch, "m.pdf", "<041F>"), 1);
}

#[test]
fn tiles_cover_the_pieces_and_no_more() {
    let scratch = with_long_marker();
    let pages = |flags: &str| {
        scratch.run(&format!("export marker.json {flags} -o tiles.pdf"), 0);
        holds(&scratch, "tiles.pdf", "/MediaBox")
    };
    // A4 shows 283 mm of the length, and there is a cover.
    assert_eq!([pages("--paper A4"), pages("--paper a4 --tile-overlap 5cm"), pages("--paper 36x48in")], [23, 27, 7]);
    scratch.refuse("inspect tiles.pdf", "join tiles into one page");

    scratch.write("dot.csv", "length,width\n50,50\n");
    scratch.run("nest dot.csv --sheet 2000x1000 --time 0 --backend cpu --paper letter -o dot.pdf", 0);
    assert!((2..=3).contains(&holds(&scratch, "dot.pdf", "/MediaBox")));

    scratch.refuse("export marker.json --paper b9 -o x.pdf", "is not a paper");
    scratch.refuse("export marker.json --paper 30x20 -o x.pdf", "cannot be tiled on");
    scratch.refuse("export marker.json --paper a4 --tile-overlap 15cm -o x.pdf", "more than half of a tile");
    scratch.refuse("export marker.json --tile-overlap 5 -o x.pdf", "add --paper");
}

#[test]
fn each_sheet_gets_a_garment_file_that_a_folder_then_passes_over() {
    let scratch = Scratch::new();
    scratch.draw("parts/tile.svg", r#"<rect width="80" height="80"/>"#);
    let report = scratch.report("nest parts/tile.svg:2 --sheet 100x100 --time 0 --backend cpu -o parts/m.aama.dxf", 0);
    assert!(report["written"][1].as_str().unwrap().ends_with("m-2.aama.dxf"));
    assert_eq!(list(&scratch.report("inspect parts", 0)["pieces"]).len(), 1);
}

/// The seeds of the fuzz targets, a few bytes changed in each of many ways. A panic or a hang fails.
#[test]
fn damaged_files_are_read_or_refused() {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(14));
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
    // The published crate has no seeds.
    let Ok(graded) = std::fs::read(seeds.join("dxf/graded.dxf")) else { return };
    scratch.write("grade_rules/style.dxf", graded);
    for (seed, job) in [
        ("iso/marker.iso", "inputs = ['iso/marker.iso']"),
        ("pdf/pattern.pdf", "inputs = ['pdf/pattern.pdf']"),
        ("grade_rules/style.rul", "inputs = ['grade_rules/style.dxf']\nread.sizes = 'S,L'"),
    ] {
        let sound = std::fs::read(seeds.join(seed)).unwrap();
        scratch.write("job.toml", format!("version = 1\nstock.roll = 10000\n{job}"));
        let is_read = |bytes: &[u8]| Job::open(scratch.write(seed, bytes).path("job.toml")).is_ok();
        assert!(is_read(&sound), "{seed}");
        let mut refused = 0;
        for _ in 0..1000 {
            let mut bytes = sound.clone();
            for _ in 0..rng.usize(1..4) {
                let (at, from) = (rng.usize(..bytes.len() - 8), rng.usize(..sound.len() - 8));
                let patch = match rng.u8(..4) {
                    0 => vec![rng.u8(..)],
                    1 => rng.i64(..).to_string().bytes().take(rng.usize(1..12)).collect(),
                    _ => sound[from..from + rng.usize(..8)].to_vec(),
                };
                bytes.splice(at..at + rng.usize(..8), patch);
            }
            refused += usize::from(!is_read(&bytes));
        }
        assert!((50..990).contains(&refused), "{seed}: {refused}");
    }
}

#[test]
fn the_layers_of_a_pdf_are_its_sizes_even_when_hidden() {
    let operators =
        "/OC/A BDC 20 20 400 300 re S EMC /OC/B BDC 15 15 420 320 re S EMC /OC/C BDC 10 10 440 340 re S EMC";
    let objects = [
        "<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R 6 0 R 7 0 R]/D<</OFF[5 0 R 7 0 R]>>>>>>",
        "<</Type/Pages/Count 1/Kids[3 0 R]>>",
        "<</Type/Page/MediaBox[0 0 600 400]/Contents 4 0 R/Resources<</Properties<</A 5 0 R/B 6 0 R/C 7 0 R>>>>>>",
        &format!("<</Length {}>>\nstream\n{operators}\nendstream", operators.len()),
        "<</Type/OCG/Name(Size S)>>",
        "<</Type/OCG/Name(Size M)>>",
        "<</Type/OCG/Name(Size L)>>",
    ];
    let body: String =
        (1..).zip(objects).map(|(number, object)| format!("{number} 0 obj\n{object}\nendobj\n")).collect();
    let scratch = Scratch::new();
    scratch.write("bib.pdf", format!("%PDF-1.5\n{body}trailer\n<</Root 1 0 R>>\n%%EOF\n"));
    let widths = |flags: &str| {
        let report = scratch.report(&format!("inspect bib.pdf --unit mm {flags}"), 0);
        Vec::from_iter(
            list(&report["pieces"]).iter().map(|piece| (number(&piece["width"]), number(&piece["quantity"]))),
        )
    };
    assert_eq!(widths(""), [(420.0, 1.0)]);
    assert_eq!(widths("--sizes S=1,L=2"), [(400.0, 1.0), (440.0, 2.0)]);
    assert_eq!(widths("--sizes M=3"), [(420.0, 3.0)]);
}
