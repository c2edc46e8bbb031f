//! Carries out a pattern's instructions on one piece: opens it, counts it and lays it on the grain.

use super::notches;
use super::options::Options;
use crate::Result;
use crate::geometry::{Point, bounds_of};
use crate::model::{Feature, Fold, Match, Mirroring, Piece};
use crate::read::meaning::wording::Cutting;
use crate::read::meaning::{Instructions, grain_degrees};

/// A grain line within this many degrees of a fold is meant to run along it.
const WITH_THE_FOLD: f64 = 0.5;

/// An edge within this many degrees of the diagonal is on the bias.
const ON_THE_BIAS: f64 = 5.0;

/// A piece for each of the cuttings. `finish` adds what must be drawn on the opened piece.
pub fn pieces(
    drawn: &Piece,
    instructions: &Instructions,
    options: &Options,
    finish: impl Fn(Piece) -> Result<Piece>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Piece>> {
    let one = [Cutting::of(1, None)];
    let cuttings = if instructions.cuttings.is_empty() { &one[..] } else { &instructions.cuttings };
    // A piece that is on the fold in one fabric may be two halves in another.
    let is_fold_stated = cuttings.iter().any(|cutting| cutting.on_fold);
    let mut pieces = Vec::new();
    for cutting in cuttings {
        if cutting.copies == 0 {
            warnings.push("its quantity is 0, so it was left out".into());
            continue;
        }
        let folds = if cutting.on_fold || !is_fold_stated { &instructions.folds[..] } else { &[] };
        let mut piece = finish(opened(drawn, folds, warnings))?;
        notches::settle(&mut piece);
        piece.tailoring.matches = matches(&piece);
        (piece.quantity, piece.material) = (cutting.copies, cutting.fabric.clone());
        piece.mirroring = mirroring(cutting, &piece, warnings);
        let mut grain = grain(instructions);
        if let Some(degrees) = grain.as_mut().filter(|_| cutting.on_bias) {
            warnings.push(turn_to_the_bias(&mut piece, degrees).into());
        }
        piece.turn_to_grain(grain.unwrap_or(0.0));
        if grain.is_none() {
            let effect =
                if options.one_way { ", so it lies as drawn" } else { " to hold it, so it follows --rotations" };
            warnings.push(format!("it has no grain line{effect}"));
        }
        piece.rotations = Some(options.rotations()?).filter(|_| grain.is_some() || options.one_way);
        piece.one_way = options.one_way;
        piece.tailoring.size = instructions.size.clone();
        pieces.push(piece);
    }
    Ok(pieces)
}

fn opened(drawn: &Piece, folds: &[Fold], warnings: &mut Vec<String>) -> Piece {
    let open = |piece: Piece, &fold: &Fold| {
        piece.opened(fold).unwrap_or_else(|_| {
            warnings.push("it could not be opened about its fold, so it was taken as whole".into());
            piece
        })
    };
    folds.iter().fold(drawn.clone(), open)
}

/// The fold is the grain, if there is no other.
fn grain(instructions: &Instructions) -> Option<f64> {
    let mut folds = instructions.folds.iter().map(|fold| grain_degrees(fold.along));
    let Some(drawn) = instructions.grain else { return folds.next() };
    let mut offsets = folds.map(|fold| (fold - drawn + 90.0).rem_euclid(180.0) - 90.0);
    Some(drawn + offsets.find(|offset| offset.abs() <= WITH_THE_FOLD).unwrap_or(0.0))
}

/// Some patterns draw the grain of a bias piece where it falls, and some leave the turn to the cutter.
fn turn_to_the_bias(piece: &mut Piece, grain: &mut f64) -> &'static str {
    let edges = piece.shape.outline().edges().map(|(from, to)| to - from);
    let longest = edges.max_by(|a, b| a.hypot().total_cmp(&b.hypot())).unwrap_or_default();
    if ((grain_degrees(longest) - *grain).rem_euclid(90.0) - 45.0).abs() <= ON_THE_BIAS {
        return "it is cut on the bias, and its grain line was taken to show that already";
    }
    *grain += 45.0;
    piece.artwork.strokes.retain(|stroke| stroke.feature != Some(Feature::Grain));
    "it is cut on the bias, so it lies at 45° to its grain line"
}

fn mirroring(cutting: &Cutting, piece: &Piece, warnings: &mut Vec<String>) -> Mirroring {
    let copies = cutting.copies;
    match cutting.mirrored {
        _ if !piece.tailoring.folds.is_empty() => Mirroring::Never,
        None if copies.is_multiple_of(2) => {
            warnings.push(format!(
                "its quantity of {copies} does not say which hand, and was taken as left and right in pairs"
            ));
            Mirroring::Copies(copies / 2)
        }
        None | Some(0) => Mirroring::Never,
        Some(mirrored) => Mirroring::Copies(mirrored),
    }
}

/// For each axis, the first match point or else the middle of the first reference line.
fn matches(piece: &Piece) -> Vec<Match> {
    let point = |feature: Feature| -> Option<Point> {
        let strokes = piece.artwork.strokes.iter().filter(|stroke| stroke.feature == Some(feature));
        let mut curves = strokes.map(|stroke| &stroke.curve);
        let dot = curves.clone().find_map(|curve| curve.as_dot());
        dot.or_else(|| Some(bounds_of(curves.next()?.flattened(0.1)).center()))
    };
    let kinds = [(Feature::Stripe, [false, true]), (Feature::Plaid, [true, false])];
    kinds.into_iter().filter_map(|(feature, axes)| Some(Match::fixed(point(feature)?, axes))).collect()
}
