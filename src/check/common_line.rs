//! Whether two pieces share a cut, which lets them lie nearer than the spacing.

use crate::geometry::{Affine, Point, Segment};
use crate::model::{Piece, Role};

/// How far, in millimetres, the gap between shared edges may differ from the kerf.
const GAP_SLACK: f64 = 1e-6;

/// The sine of the widest angle between them.
const PARALLEL: f64 = 1e-9;

/// Whether straight outline cuts of the two run side by side, one kerf apart. `moved` takes `second`
/// into the frame of `first`. If the pieces are nowhere nearer than that, those cuts lie on their edges.
pub fn share_a_cut(first: &Piece, second: &Piece, moved: Affine, kerf: f64) -> bool {
    let theirs: Vec<_> = straight_cuts(second).into_iter().map(|(a, b)| (moved * a, moved * b)).collect();
    straight_cuts(first).into_iter().any(|(a, b)| {
        let (along, length) = ((b - a).normalize(), a.distance(b));
        theirs.iter().any(|&(c, d)| {
            let (from, to) = (along.dot(c - a), along.dot(d - a));
            let is_a_kerf_off = |share: f64| (along.cross(c.lerp(d, share) - a).abs() - kerf).abs() <= GAP_SLACK;
            let (start, end) = (from.min(to).max(0.0), from.max(to).min(length));
            end - start > GAP_SLACK
                && along.cross(d - c).abs() <= PARALLEL * c.distance(d)
                && [start, end].into_iter().all(|at| is_a_kerf_off((at - from) / (to - from)))
        })
    })
}

fn straight_cuts(piece: &Piece) -> Vec<(Point, Point)> {
    let artwork = piece.full_artwork();
    let outlines = artwork.strokes.iter().filter(|stroke| stroke.role == Role::Outline);
    let line = |segment: &Segment| match *segment {
        Segment::Line(a, b) if a != b => Some((a, b)),
        _ => None,
    };
    outlines.flat_map(|stroke| &stroke.curve.segments).filter_map(line).collect()
}
