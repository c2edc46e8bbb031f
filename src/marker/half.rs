//! The half of a piece that lies on the cloth's fold.

use crate::geometry::{Affine, Curve, Point, Segment};
use crate::model::{Fold, Piece, Role, Stroke, Tailoring};

/// Nearer to the fold than this, in millimetres, is on it.
const ON_THE_FOLD: f64 = 1e-4;

/// How far the chords of a curve that the fold divides may stray from it.
const FLATNESS: f64 = 0.001;

/// A fold may be drawn off the grain by up to this slope. The piece is turned to suit the fold.
const MOST_SLOPE: f64 = 0.01;

/// The half that was drawn, with its edge on the fold uncut; `None` if the fold does not run along
/// x, or the half is not one shape.
pub fn on_fold(piece: &Piece, fold: Fold) -> Option<Piece> {
    let half = levelled_half(piece, Some(fold).filter(|fold| fold.along.y.abs() <= MOST_SLOPE)?)?.0;
    Some(Piece { tailoring: Tailoring { fold_edge: Some(fold.through.y), ..half.tailoring }, ..half })
}

/// The piece before it was opened, with every edge cut.
pub fn as_drawn(piece: &Piece) -> Option<Piece> {
    piece.tailoring.folds.iter().try_fold(piece.clone(), |whole, &fold| {
        let (mut half, level) = levelled_half(&whole, fold)?;
        let edges = half.artwork.strokes.iter_mut().filter(|stroke| stroke.role >= Role::Hole && !stroke.curve.closed);
        match &mut edges.collect::<Vec<_>>()[..] {
            [outline] => outline.curve = Curve { closed: true, ..outline.curve.clone() }.bridged(),
            // The shape then gives the edges.
            _ => half.artwork.strokes.retain(|stroke| stroke.role < Role::Hole),
        }
        Some(half.transformed(level.inverse()))
    })
}

/// The half to the left of a fold, and the turn that it was given to make the fold level.
fn levelled_half(piece: &Piece, fold: Fold) -> Option<(Piece, Affine)> {
    let (edge, is_above) = (fold.through.y, fold.along.x >= 0.0);
    let along = if is_above { fold.along } else { -fold.along };
    let level = if along.y == 0.0 { Affine::IDENTITY } else { Affine::rotate_about(-along.atan2(), fold.through) };
    let mut half = Piece { artwork: piece.full_artwork().into_owned(), ..piece.clone() }.transformed(level);
    let height = |point: Point| if is_above { point.y - edge } else { edge - point.y };
    let halved = |stroke: &Stroke| {
        let curves = kept_of(&stroke.curve, stroke.role >= Role::Hole, &height);
        curves.into_iter().map(|curve| Stroke { curve, ..stroke.clone() }).collect::<Vec<_>>()
    };
    half.shape = half.shape.beside(edge, is_above)?;
    half.artwork.strokes = half.artwork.strokes.iter().flat_map(halved).collect();
    half.artwork.texts.retain(|text| height(text.at) >= 0.0);
    half.tailoring.folds.clear();
    Some((half, level))
}

/// The stretches of a curve whose `height` above the fold is not negative. No edge runs along the fold.
fn kept_of(curve: &Curve, is_edge: bool, height: &impl Fn(Point) -> f64) -> Vec<Curve> {
    let mut segments: Vec<Option<Segment>> = Vec::new();
    for segment in curve.bridged().segments {
        let points = Curve { segments: vec![segment.clone()], closed: false }.flattened(FLATNESS);
        let all = |holds: fn(f64) -> bool| points.iter().all(|&point| holds(height(point)));
        if all(|height| height.abs() <= ON_THE_FOLD) {
            segments.push((!is_edge).then_some(segment));
        } else if all(|height| height >= -ON_THE_FOLD) {
            segments.push(Some(segment));
        } else {
            segments.extend(points.windows(2).flat_map(|chord| divided(chord[0], chord[1], height)));
        }
    }
    let Some(gap) = segments.iter().position(Option::is_none) else { return vec![curve.clone()] };
    if curve.closed {
        segments.rotate_left(gap);
    }
    let stretches = segments.split(Option::is_none).filter(|stretch| !stretch.is_empty());
    stretches.map(|stretch| Curve { segments: stretch.iter().flatten().cloned().collect(), closed: false }).collect()
}

/// A chord in order: what is kept of it, and `None` for what is not.
fn divided(from: Point, to: Point, height: &impl Fn(Point) -> f64) -> Vec<Option<Segment>> {
    let (start, end) = (height(from), height(to));
    let crossing = || from.lerp(to, start / (start - end));
    match (start > ON_THE_FOLD, end > ON_THE_FOLD) {
        (false, false) => vec![None],
        _ if start.min(end) >= 0.0 => vec![Some(Segment::Line(from, to))],
        (true, _) => vec![Some(Segment::Line(from, crossing())), None],
        (_, true) => vec![None, Some(Segment::Line(crossing(), to))],
    }
}
