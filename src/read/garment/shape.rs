//! Makes a pattern whole: unfolded, notched, and turned so that its grain runs along x.

use std::collections::HashSet;

use super::fold::{self, Fold};
use super::notches;
use super::pattern::{Layer, Pattern};
use crate::Result;
use crate::geometry::{Affine, Point, rotation};
use crate::model::{Piece, Role, Stroke, Text};
use crate::read::assemble::{self, Assembled};
use crate::read::drawing::{Drawing, StyledCurve};
use crate::read::dxf::Spot;

/// `sample` is the same piece in the sample size, which may be `pattern` itself.
pub fn pieces(pattern: &Pattern, sample: &Pattern, name: &str, options: &assemble::Options) -> Result<Assembled> {
    let fold = Fold::of(pattern);
    let drawing = drawing(pattern, fold.as_ref());
    let cut = drawing
        .curves
        .iter()
        .filter(|drawn| matches!(Layer::of(&drawn.style), Layer::Boundary | Layer::Cutout | Layer::Notch));
    let mut cut: Vec<String> =
        cut.filter_map(|drawn| drawn.style.layer.clone()).chain(options.cut.iter().cloned()).collect();
    cut.dedup();
    let tolerance = options.tolerance.or(Some(2.0 * fold::SLACK));
    let mut assembled = assemble::pieces(drawing, name, &assemble::Options { cut, tolerance, ..options.clone() })?;
    if fold.is_none() && fold::line_on(pattern, Layer::Mirror).is_some() {
        assembled.warnings.push("its mirror line is not along its edge, so it was taken as whole".into());
    }
    if let Some(largest) = assembled.pieces.iter_mut().max_by(|a, b| a.shape.area().total_cmp(&b.shape.area())) {
        assembled.warnings.extend(add_notches(largest, pattern, sample, fold.as_ref(), options));
    }
    let turn = rotation(-grain_degrees(pattern).unwrap_or(0.0));
    for piece in &mut assembled.pieces {
        let transform = Affine::translate(-piece.shape.transformed(turn).bounds().origin().to_vec2()) * turn;
        (piece.shape, piece.artwork) = (piece.shape.transformed(transform), piece.artwork.transformed(transform));
    }
    Ok(assembled)
}

/// A grain line has no head or tail. Its angle is taken from -45 to 135 degrees, so that pieces
/// drawn the same way up, level or upright, stay the same way up.
pub fn grain_degrees(pattern: &Pattern) -> Option<f64> {
    let (from, to) = fold::line_on(pattern, Layer::Grain)?;
    Some(((to - from).atan2().to_degrees() + 45.0).rem_euclid(180.0) - 45.0)
}

fn drawing(pattern: &Pattern, fold: Option<&Fold>) -> Drawing {
    let content = &pattern.content;
    let drills = content.spots.iter().filter(|(_, style)| Layer::of(style) == Layer::Drill);
    let drills: Vec<StyledCurve> =
        drills.map(|(spot, style)| StyledCurve::new(notches::drill_mark(spot), style.clone())).collect();
    // AccuMark writes `NM` at the start of an inner line that is not to be mirrored.
    let unmirrored: Vec<Point> =
        content.drawing.texts.iter().filter(|text| text.content.trim() == "NM").map(|text| text.at).collect();
    let mut curves = Vec::new();
    for drawn in content.drawing.curves.iter().chain(&drills) {
        let tagged = || {
            drawn
                .curve
                .segments
                .first()
                .is_some_and(|first| unmirrored.iter().any(|at| at.distance(first.start()) < 0.01))
        };
        match (Layer::of(&drawn.style), fold) {
            (Layer::Construction | Layer::Mirror, _) => {}
            (layer, Some(fold)) if layer != Layer::Grain && !(layer == Layer::Other && tagged()) => {
                curves.extend(fold.unfolded(drawn))
            }
            _ => curves.push(StyledCurve::new(drawn.curve.clone(), drawn.style.clone())),
        }
    }
    let shown = |text: &&Text| Layer::of(&text.style) == Layer::Annotation && !text.content.starts_with('#');
    let texts = content.drawing.texts.iter().filter(shown).cloned().collect();
    Drawing { curves, texts, warnings: content.skipped_warning().into_iter().collect(), ..Drawing::default() }
}

/// Returns a warning if some could not be placed.
fn add_notches(
    piece: &mut Piece,
    pattern: &Pattern,
    sample: &Pattern,
    fold: Option<&Fold>,
    options: &assemble::Options,
) -> Option<String> {
    let (mut spots, lost) = notches::of_size(pattern, sample);
    // Where two polylines of the boundary meet, both may carry the notch.
    let mut places = HashSet::new();
    spots.retain(|(spot, _)| places.insert([spot.at.x, spot.at.y].map(|mm| (mm * 100.0).round() as i64)));
    for (spot, style) in spots {
        let chosen = |selectors: &[String]| selectors.iter().any(|selector| assemble::selects(selector, &style, &[]));
        if chosen(&options.ignore) {
            continue;
        }
        let role = if chosen(&options.mark) { Role::Mark } else { Role::Slit };
        let on_fold = fold.is_some_and(|fold| fold.holds(spot.at));
        let curve = notches::notch(&Spot { degrees: spot.degrees.filter(|_| !on_fold), ..spot }, piece.shape.outline());
        let twin = fold.filter(|_| !on_fold).map(|fold| curve.transformed(fold.reflection()));
        piece
            .artwork
            .strokes
            .extend([curve].into_iter().chain(twin).map(|curve| Stroke::new(role, curve, style.clone())));
    }
    (lost > 0).then(|| format!("notches that only the sample size has, and this size lacks: {lost}"))
}
