//! Stock from a photo, from the flags to the pictures.

use image::RgbImage;

use crate::common::{Scratch, list, number};
use crate::with_shapes;

const FLOOR: [u8; 3] = [70, 70, 75];

/// A table of 500 x 360 pixels on a floor. On it lies a clover of a hide, with a blue ring drawn in its middle.
fn with_photo() -> Scratch {
    let photo = RgbImage::from_fn(600, 450, |x, y| {
        let (across, down) = (f64::from(x) - 300.0, f64::from(y) - 225.0);
        let reach = across.hypot(down);
        let colour = match reach < 135.0 + 25.0 * (4.0 * down.atan2(across)).cos() {
            true if (reach - 40.0).abs() < 2.0 => [90, 140, 225],
            true => [130, 75, 40],
            false if (50..550).contains(&x) && (45..405).contains(&y) => [220, 220, 215],
            false => FLOOR,
        };
        colour.into()
    });
    let scratch = with_shapes();
    photo.save(scratch.path("hide.png")).unwrap();
    scratch
}

#[test]
fn inspect_draws_what_it_recognised_over_the_photo() {
    let scratch = with_photo();
    let report = scratch.report("inspect --material hide.png --scale table=100x72cm -o seen.png -o seen.svg", 0);
    let stock = &report["stock"][0];
    assert!((625.0..640.0).contains(&number(&stock["width"])), "{stock}");
    assert_eq!((number(&stock["holes"]), number(&stock["zones"]), list(&report["warnings"]).len()), (1.0, 0.0, 0));
    assert!(scratch.text("seen.svg").contains("data:image/jpeg;base64,/9j/"));
    let seen = image::open(scratch.path("seen.png")).unwrap().into_rgb8();
    assert!(seen.pixels().filter(|pixel| pixel.0 == [130, 75, 40]).count() > seen.pixels().count() / 8);
}

#[test]
fn a_job_file_gives_corners_and_chalk_and_the_layout_lies_on_the_table() {
    let scratch = with_photo();
    scratch.write(
        "job.toml",
        "version = 1\ninputs = ['shapes.svg']\n[read]\nscale = 'table=1000x720'\n\
         [stock]\ntable-corners = [50, 45, 550, 45, 550, 405, 50, 405]\nchalk = 'blue=2'",
    );
    scratch.run("nest job.toml --material hide.png --time 0 -o report.html -o layout.json", 0);
    let report = scratch.text("report.html");
    assert!(report.contains("class=\"photo\"") && report.contains("Zone of quality 2"));
    let layout = scratch.json("layout.json");
    let outline = list(&layout["stock"][0]["outline"]);
    let left = outline.iter().map(|point| number(&point[0])).fold(f64::MAX, f64::min);
    assert!((180.0..188.0).contains(&left), "{left}");
}

#[test]
fn a_mistaken_flag_says_how_to_write_it() {
    let scratch = with_photo();
    for (flags, words) in [
        ("--scale table=2.4x1.2", "table=2400x1200"),
        ("--scale table=1000x720 --table-corners 1,2,3", "four corners"),
        ("--scale hide=640 --table-corners 50,45,550,45,550,405,50,405", "without its size"),
        ("--scale hide=640 --chalk mauve=2", "red, yellow"),
    ] {
        scratch.refuse(&format!("inspect --material hide.png {flags}"), words);
    }
}
