//! Mistakes end with status 2, a message that names them, and no file changed.

use crate::with_shapes;

#[test]
fn a_bad_value_is_named_and_the_old_output_stays() {
    let scratch = with_shapes();
    scratch.write("out.json", "old");
    for (flags, words) in [
        ("--roll 100 --spacing -1", "negative"),
        ("--roll 100 --margin -2mm", "negative"),
        ("--roll 100 --spacing nan", "not a length"),
        ("--roll inf", "not a length"),
        ("--roll 0", "above zero"),
        ("--roll -5", "above zero"),
        ("--roll 100 --cell 0", "above zero"),
        ("--roll 100 --cell 1e-7", "cell"),
        ("--roll 100 --rotations 0:90:0", "step above zero"),
        ("--roll 100 --rotations nan", "not an angle"),
        ("--roll 100 --time -1", "zero or more"),
        ("--roll 100 --time nan", "not a length of time"),
        ("--roll 100 --threads 0", "1 or more"),
        ("--roll 100 --threads 99999", "ask for fewer"),
        ("--roll 100 --seed -1", "0 or more"),
        ("--roll 100 --tilt -3", "not an angle"),
        ("--roll 100 --time 1 --iterations 1", "cannot be used with"),
        ("--roll 100 --sheet 100x100", "cannot be used with"),
        ("--roll 100 --lock", "--resume"),
        ("--roll 100 --backend gpu --adapter no-such-card", "adapter"),
        ("--sheet 100", "not a sheet"),
        ("--sheet -100x100", "above zero"),
        ("--sheet 100x100@-1", "not a cost"),
        ("--material missing.svg", "missing.svg"),
        ("", "no material"),
    ] {
        scratch.refuse(&format!("nest square.svg -o out.json {flags}"), words);
        assert_eq!(scratch.text("out.json"), "old", "{flags}");
    }
}

#[test]
fn a_bad_file_is_named_and_the_old_output_stays() {
    let scratch = with_shapes();
    scratch.write("out.svg", "old").write("empty.svg", "").write("cut.svg", &scratch.text("shapes.svg")[..150]);
    scratch.write("cut.json", r#"{"items": [{"id": 0,"#).write("notes.docx", "x").write("empty.toml", "\n");
    scratch.draw("line.svg", r#"<path d="M0,0 L10,0 Z"/>"#);
    for file in ["missing.dxf", "empty.svg", "cut.svg", "cut.json", "notes.docx", "empty.toml", "line.svg"] {
        scratch.refuse(&format!("nest {file} --roll 100 -o out.svg"), file);
        scratch.refuse(&format!("export {file} -o out.svg"), file);
        scratch.refuse(&format!("check {file}"), file);
    }
    scratch.refuse("nest square.svg:999999999 --roll 100 -o out.svg", "limit");
    scratch.refuse("nest --roll 100 -o out.svg", "no pieces");
    assert_eq!(scratch.text("out.svg"), "old");
}

/// Were the outputs tried only after the search, this would take a day.
#[test]
fn a_bad_output_is_found_before_the_search() {
    let scratch = with_shapes();
    let drawing = scratch.text("shapes.svg");
    for (outputs, words) in [
        ("-o missing/out.svg", "folder does not exist"),
        ("-o out.docx", "no format"),
        ("-o ./shapes.svg", "is an input"),
        ("--remnant shapes.svg", "is an input"),
        ("--remnant out.png", "no format"),
        ("-o out.svg --remnant ./out.svg", "the layout and the remnant"),
    ] {
        scratch.refuse(&format!("nest shapes.svg:3 --roll 100 --time 24h -o good.json {outputs}"), words);
    }
    assert!(!scratch.path("good.json").exists());
    assert_eq!(scratch.text("shapes.svg"), drawing);
}

#[test]
fn no_subcommand_overwrites_an_input() {
    let scratch = with_shapes();
    scratch.run("nest square.svg --sheet 50x50 --time 0 -o a.json", 0);
    for line in [
        "nest square.svg --material shapes.svg -o shapes.svg",
        "nest --resume a.json --remnant a.json",
        "inspect square.svg -o square.svg",
        "export a.json -o a.json",
        "compare a.json -o a.json",
        "bench square.svg --roll 20 -o square.svg",
    ] {
        scratch.refuse(line, "is an input");
    }
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let scratch = with_shapes();
    let shape = r#"{"id": "a\u001b[2Jb", "quantity": 2, "outline": [[0, 0], [9, 0], [0, 9]]}"#;
    let rest = r#""sheets": [], "roll_width": 5, "unplaced": [{"piece": "a\u001b[2Jb", "count": 2}]"#;
    scratch.write("a.json", format!(r#"{{"format": "hornero-layout", "version": 1, "pieces": [{shape}], {rest}}}"#));
    let run = scratch.run("nest --resume a.json --time 0", 1);
    assert!(run.stderr.contains("[2Jb") && !run.stderr.contains('\x1b'), "{:?}", run.stderr);
}

#[test]
fn a_tangle_is_refused_by_its_limit() {
    let (scratch, mut random) = (with_shapes(), fastrand::Rng::with_seed(1));
    let mut point = || format!("{:.3},{:.3} ", 900.0 * random.f64(), 900.0 * random.f64());
    let lines: String = (0..20_000).map(|_| format!("M{}L{}", point(), point())).collect();
    let scribble: String = (0..20_000).map(|_| point()).collect();
    scratch.draw("lines.svg", &format!(r#"<path d="{lines}"/>"#));
    scratch.draw("scribble.svg", &format!(r#"<polygon points="{scribble}"/>"#));
    scratch.refuse("inspect lines.svg", "pairs of loose lines");
    scratch.refuse("inspect scribble.svg", "crossings of an outline with itself");
    scratch.refuse("inspect --material scribble.svg", "crossings of an outline with itself");
}
