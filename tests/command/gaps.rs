//! Kerf, common lines, a piece's own spacing, and margins at single edges.

use serde_json::{Value, json};

use crate::common::{Scratch, list, number, placements};

/// Left, bottom, right and top.
type Bounds = [f64; 4];

const CABINETS: &str = "side,720,560,8\nbase,564,560,4\nshelf,562,520,6\ndoor,715,297,8\nrail,564,100,8\n\
                        drawer front,597,176,4\nback,710,574,4\nplinth,1200,140,2";

/// A folder with `list.csv`, which holds these rows of name, length, width and quantity.
fn with_list(rows: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("list.csv", format!("name,length,width,quantity\n{rows}\n"));
    scratch
}

/// The name and bounds of each piece on each sheet.
fn placed(layout: &Value) -> Vec<Vec<(&str, Bounds)>> {
    let one = |at: &Value| {
        let piece = list(&layout["pieces"]).iter().find(|piece| piece["id"] == at["piece"]).unwrap();
        let (sin, cos) = number(&at["angle"]).to_radians().sin_cos();
        let mut bounds = [f64::MAX, f64::MAX, f64::MIN, f64::MIN];
        for point in list(&piece["outline"]) {
            let (u, v) = (number(&point[0]), number(&point[1]));
            let (x, y) = (number(&at["x"]) + u * cos - v * sin, number(&at["y"]) + u * sin + v * cos);
            bounds = [bounds[0].min(x), bounds[1].min(y), bounds[2].max(x), bounds[3].max(y)];
        }
        (piece["name"].as_str().unwrap(), bounds)
    };
    list(&layout["sheets"]).iter().map(|sheet| list(&sheet["placements"]).iter().map(one).collect()).collect()
}

/// How far apart two boxes are along x and along y; negative where they lie side by side.
fn apart(a: Bounds, b: Bounds) -> [f64; 2] {
    [0, 1].map(|axis| a[axis].max(b[axis]) - a[axis + 2].min(b[axis + 2]))
}

/// The length of each edge that two upright rectangles share.
fn shared(layout: &Value, kerf: f64) -> Vec<f64> {
    let mut lengths = Vec::new();
    for sheet in placed(layout) {
        for (index, &(_, own)) in sheet.iter().enumerate() {
            for [x, y] in sheet[..index].iter().map(|&(_, other)| apart(own, other)) {
                lengths.extend(((x.max(y) - kerf).abs() < 1e-6 && x.min(y) < -1e-6).then_some(-x.min(y)));
            }
        }
    }
    lengths
}

fn faults(scratch: &Scratch, layout: &Value) -> String {
    scratch.write("edited.json", layout.to_string()).report("check edited.json", 1)["faults"].to_string()
}

#[test]
fn a_kerf_widens_the_spacing_and_the_margin() {
    let scratch = with_list("tile,10,10,2");
    scratch.run("nest list.csv --sheet 24x12 --rotations 0 --spacing 1 --kerf 2 --time 0 -o a.json", 0);
    scratch.run("nest --resume a.json --time 0 -o b.json", 0);
    let mut layout = scratch.json("b.json");
    assert_eq!(["version", "spacing", "margin", "kerf"].map(|key| number(&layout[key])), [2.0, 1.0, 0.0, 2.0]);
    assert_eq!(shared(&layout, 2.0).len(), 1);
    layout["kerf"] = json!(2.1);
    let faults = faults(&scratch, &layout);
    assert!(faults.contains("spacing of 2.1 mm") && faults.contains("margin of 1.05 mm"), "{faults}");
}

#[test]
fn each_edge_keeps_its_margin() {
    let scratch = with_list("tile,10,10,4");
    let rules = "--rotations 0 --margin 2 --edge-margin left=30,top=7,right=4,bottom=1 --iterations 2";
    for material in ["--sheet 54x29", "--roll 29"] {
        scratch.run(&format!("nest list.csv {material} {rules} -o a.json"), 0);
        scratch.run("nest --resume a.json --time 0 -o b.json", 0);
        let mut layout = scratch.json("b.json");
        let sheets = placed(&layout);
        assert_eq!((sheets.len(), &layout["version"]), (1, &json!(2)));
        for (_, [left, bottom, right, top]) in &sheets[0] {
            assert!(*left > 29.999 && *bottom > 1.999 && *right < 50.001 && *top < 22.001, "{sheets:?}");
        }
        assert!((number(&layout["sheets"][0]["outline"][2][0]) - 54.0).abs() < 1e-3);
        for (edge, margin) in [("left", 30.1), ("right", 4.1), ("top", 7.1), ("bottom", 2.1)] {
            layout["edge_margins"] = json!({edge: margin});
            assert!(faults(&scratch, &layout).contains(&format!("{edge} margin of {margin} mm")), "{edge}");
        }
    }
    let run = scratch.run("nest list.csv --sheet 54x29 --edge-margin left=40,right=40 --time 0", 1);
    assert!(run.stderr.contains("inside its margins"), "{}", run.stderr);
    for (value, words) in [("5", "EDGE=LENGTH"), ("up=1", "no edge"), ("top=1,top=2", "second"), ("top=-1", "negative")]
    {
        scratch.refuse(&format!("nest list.csv --roll 50 --edge-margin {value}"), words);
    }
}

#[test]
fn the_larger_of_two_spacings_holds() {
    let scratch = with_list("hot,10,10,1\ntile,10,10,5");
    let job = "version = 1\ninputs = 'list.csv'\n[rules]\nspacing = 1\n[[piece]]\nname = 'hot'\nspacing = 6";
    scratch.write("job.toml", job).run("nest job.toml --roll 32 --rotations 0 --iterations 2 -o a.json", 0);
    scratch.run("nest --resume a.json --time 0 -o b.json", 0);
    let mut layout = scratch.json("b.json");
    let sheet = placed(&layout).remove(0);
    let least_gap = |with_hot: bool| {
        let pairs = sheet.iter().enumerate().flat_map(|(index, a)| sheet[..index].iter().map(move |b| (a, b)));
        let gaps = pairs.filter(|(a, b)| (a.0 == "hot" || b.0 == "hot") == with_hot).map(|(a, b)| apart(a.1, b.1));
        gaps.map(|[x, y]| x.max(0.0).hypot(y.max(0.0))).fold(f64::MAX, f64::min)
    };
    assert!((5.999..6.5).contains(&least_gap(true)) && (0.999..1.5).contains(&least_gap(false)), "{sheet:?}");
    assert_eq!((&layout["version"], &layout["spacing"]), (&json!(2), &json!(1.0)));
    layout["pieces"][0]["spacing"] = json!(7);
    assert!(faults(&scratch, &layout).contains("spacing of 7 mm"));

    // One spacing for all the pieces replaces the job's, and costs no more than that would.
    scratch.write("all.toml", job.replace("'hot'", "'*'"));
    scratch.run("nest all.toml --sheet 42x26:1 --rotations 0 --time 0", 0);
}

#[test]
fn a_wide_spacing_keeps_no_piece_off_its_material() {
    let scratch = with_list("panel,50,40,1\ntile,10,10,12");
    scratch.write("job.toml", "version = 1\ninputs = 'list.csv'\n[[piece]]\nname = 'panel'\nspacing = 6");
    scratch.run("nest job.toml --roll 42 --rotations 0 --time 0", 0);
}

#[test]
fn six_tiles_share_all_seven_inner_edges() {
    let scratch = with_list("tile,100,50,6");
    for (flags, kerf) in [("--kerf 0.2 --time 0", 0.2), ("--kerf 0.2 --iterations 2", 0.2), ("--time 0", 0.0)] {
        scratch.run(&format!("nest list.csv --sheet 320x120 --rotations 0 --common-line {flags} -o a.json"), 0);
        let lengths = shared(&scratch.json("a.json"), kerf);
        assert_eq!((lengths.len(), lengths.iter().sum::<f64>().round()), (7, 500.0), "{flags}");
    }
}

#[test]
fn a_cabinet_list_shares_a_quarter_on_no_more_sheets() {
    let scratch = with_list(CABINETS);
    let nest = "nest list.csv --sheet 2440x1220 --rotations 0,90 --kerf 3 --time 0";
    scratch.run(&format!("{nest} -o plain.json"), 0);
    scratch.run(&format!("{nest} --common-line -o common.json"), 0);
    let (plain, common) = (scratch.json("plain.json"), scratch.json("common.json"));
    let perimeters: f64 = placed(&common).concat().iter().map(|(_, at)| 2.0 * (at[2] - at[0] + at[3] - at[1])).sum();
    let share = shared(&common, 3.0).iter().sum::<f64>() / perimeters;
    assert!(share >= 0.25 && placed(&common).len() <= placed(&plain).len(), "{share}");
}

#[test]
fn only_pieces_that_share_a_cut_lie_within_the_spacing() {
    let scratch = with_list("tile,100,50,2");
    let nest = "nest list.csv --roll 120 --rotations 0 --spacing 5 --kerf 0.2 --common-line --time 0";
    scratch.run(&format!("{nest} -o a.json"), 0);
    scratch.run("nest --resume a.json --iterations 2 -o b.json", 0);
    let layout = scratch.json("b.json");
    assert_eq!(shared(&layout, 0.2).iter().sum::<f64>().round(), 100.0);
    let edited = |key: &str, value: Value| {
        let mut layout = layout.clone();
        layout[key] = value;
        faults(&scratch, &layout)
    };
    assert!(edited("common_line", json!(false)).contains("spacing of 5 mm"));
    assert!(edited("kerf", json!(0.19999)).contains("spacing of 5 mm"));
}

#[test]
fn locked_pieces_stay_and_a_run_repeats() {
    let scratch = with_list("tile,100,50,2\nstrip,70,20,2");
    scratch.run("nest list.csv --sheet 400x200 --rotations 0 --spacing 9 --margin 1 --time 0 -o a.json", 0);
    for name in ["b", "c"] {
        scratch.run(&format!("nest --resume a.json --lock=tile --kerf 1 --common-line --time 0 -o {name}.json"), 0);
    }
    let [before, after, again] = ["a.json", "b.json", "c.json"].map(|name| scratch.json(name));
    let tiles = |layout| Vec::from_iter(placed(layout).concat().into_iter().filter(|(name, _)| *name == "tile"));
    assert_eq!(tiles(&before), tiles(&after));
    assert!(shared(&after, 1.0).iter().sum::<f64>() >= 140.0);
    assert_eq!(placements(&after), placements(&again));
}

#[test]
fn slanted_edges_are_shared_too() {
    let scratch = Scratch::new();
    scratch.draw("wedge.svg", r#"<path d="M0,0 L80,10 L25,47 Z"/>"#);
    scratch.run("nest wedge.svg:4 --sheet 300x200 --spacing 4 --kerf 0.5 --common-line --time 0 -o a.json", 0);
    // Each pair that shares a cut is a fault once the job no longer allows that.
    let mut layout = scratch.json("a.json");
    layout["common_line"] = json!(false);
    assert!(faults(&scratch, &layout).matches("spacing of 4 mm").count() >= 2);
}
