//! Opens the halves in one of our own markers, which states where its fabric is folded.

use super::drawing::{Drawing, StyledCurve};
use crate::geometry::{Affine, Curve, Point, Ring, Vec2, bounds_of};
use crate::model::Fold;

/// How far, in millimetres, the chords may stray that tell what lies on a half.
const ROUGH: f64 = 0.2;

/// Halves stand in a row along their fold, so few that begin before a point can reach it.
const MOST_TRIED: usize = 16;

/// Makes each cut that runs from the fold at `y` back to it a whole outline, with the mirror images of what lies on it.
pub fn open_halves(drawing: &mut Drawing, y: f64) {
    let mirror = Affine::reflect(Point::new(0.0, y), Vec2::new(1.0, 0.0));
    let is_on_fold = |point: &Point| (point.y - y).abs() <= Fold::SLACK;
    let is_on = |drawn: &StyledCurve, layer: &str| drawn.style.layer.as_deref() == Some(layer);
    let mut halves = Vec::new();
    for drawn in drawing.curves.iter_mut().filter(|drawn| is_on(drawn, "CUT") && !drawn.curve.closed) {
        let points = drawn.curve.flattened(ROUGH);
        if matches!(&points[..], [first, .., last] if is_on_fold(first) && is_on_fold(last))
            && !points.iter().all(is_on_fold)
        {
            let other = drawn.curve.transformed(mirror).reversed();
            drawn.curve =
                Curve { segments: [&drawn.curve.segments[..], &other.segments].concat(), closed: true }.bridged();
            halves.push((bounds_of(points.iter().copied()), Ring::new(points)));
        }
    }
    halves.sort_by(|a, b| a.0.x0.total_cmp(&b.0.x0));
    let lies_on_a_half = |drawn: &&StyledCurve| {
        let centre = drawn.curve.as_dot().unwrap_or_else(|| bounds_of(drawn.curve.flattened(ROUGH)).center());
        let before = &halves[..halves.partition_point(|(bounds, _)| bounds.x0 <= centre.x)];
        let mut near = before.iter().rev().take(MOST_TRIED);
        !is_on_fold(&centre)
            && !is_on(drawn, "SHEET")
            && near.any(|(bounds, ring)| bounds.contains(centre) && ring.contains(centre))
    };
    for list in [&mut drawing.curves, &mut drawing.points] {
        let twin =
            |drawn: &StyledCurve| StyledCurve { curve: drawn.curve.transformed(mirror), figure: None, ..drawn.clone() };
        let twins: Vec<StyledCurve> = list.iter().filter(lies_on_a_half).map(twin).collect();
        list.extend(twins);
    }
}
