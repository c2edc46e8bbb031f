//! The product from outside: the real binary, and the public library.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod drawings;
mod exact_fits;
mod examples;
mod exchange;
mod gaps;
mod job_file;
mod kerf;
mod library;
mod marker_files;
mod markers;
mod nesting;
mod pairs_and_sets;
mod patterns;
mod photos;
mod random_drawings;
mod random_jobs;
mod resume;
mod running;
mod searching;
mod subcommands;
mod written;

/// Unlike shapes that leave the search something to do.
const SHAPES: &str = r#"
    <path id="hook" d="M0,0 H60 V15 H15 V50 H0 Z"/>
    <path id="wedge" d="M100,0 L170,10 L110,45 Z"/>
    <path id="kite" d="M200,20 L215,0 L260,20 L215,40 Z"/>"#;

/// A folder with `shapes.svg`, and `square.svg`, which holds one square of 10 mm.
fn with_shapes() -> common::Scratch {
    let scratch = common::Scratch::new();
    scratch.draw("shapes.svg", SHAPES).draw("square.svg", r#"<rect id="square" width="10" height="10"/>"#);
    scratch
}
