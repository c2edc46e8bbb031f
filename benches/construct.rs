//! The construct benchmark.

fn main() {}
