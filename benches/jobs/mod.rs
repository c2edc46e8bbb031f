//! Shapes and files that the benchmarks share.

use std::f64::consts::TAU;
use std::path::PathBuf;

use fastrand::Rng;

/// A public instance, if `HORNERO_INSTANCES` names the folder that holds them.
pub fn instance(path: &str) -> Option<PathBuf> {
    std::env::var_os("HORNERO_INSTANCES").map(|folder| PathBuf::from(folder).join(path))
}

/// An outline round (0, 0) that ripples inside an ellipse of this length and width.
pub fn outline(random: &mut Rng, vertices: u32, length: f64, width: f64) -> Vec<[f64; 2]> {
    let waves = [2.0, 3.0, 5.0].map(|count| (count, TAU * random.f64()));
    let vertex = |index: u32| {
        let angle = TAU * f64::from(index) / f64::from(vertices);
        let radius = 0.44 + waves.iter().map(|(count, phase)| 0.02 * (count * angle + phase).sin()).sum::<f64>();
        [radius * length * angle.cos(), radius * width * angle.sin()]
    };
    (0..vertices).map(vertex).collect()
}

/// Different pieces, each from a quarter of `size` long up to all of it.
pub fn pieces(kinds: u32, vertices: u32, size: f64) -> impl Iterator<Item = hornero::Piece> {
    let mut random = Rng::with_seed(1);
    (0..kinds).map(move |kind| {
        let length = size * (0.25 + 0.75 * random.f64());
        let width = length * (0.3 + 0.6 * random.f64());
        hornero::Piece::polygon(kind.to_string(), outline(&mut random, vertices, length, width))
    })
}
