//! Makes a pattern whole: unfolded, notched, and turned so that its grain runs along x.

use std::collections::HashSet;

use super::fold::{self, Fold};
use super::notches;
use super::pattern::{Layer, Pattern};
use crate::Result;
use crate::geometry::{Affine, Point, rotation};
use crate::model::{Piece, Role, Stroke, Text};
use crate::read::drawing::{Drawing, Producer, StyledCurve};
use crate::read::dxf::Spot;
use crate::read::meaning::{self, Account, Understood, Use};
use crate::read::pieces::{self, Effect, Line, Part};

/// The pieces of a pattern, with the warnings and the account of them. `sample` is the same piece
/// in the sample size, which may be `pattern` itself.
pub fn pieces(
    pattern: &Pattern,
    sample: &Pattern,
    name: &str,
    options: &meaning::Options,
) -> Result<(Vec<Piece>, Vec<String>, Account)> {
    let fold = Fold::of(pattern);
    let options = &meaning::Options { tolerance: options.tolerance.or(Some(2.0 * fold::SLACK)), ..options.clone() };
    let Understood { mut parts, mut warnings, account } = meaning::of(drawing(pattern, fold.as_ref()), name, options)?;
    if fold.is_none() && fold::line_on(pattern, Layer::Mirror).is_some() {
        warnings.push("its mirror line is not along its edge, so it was taken as whole".into());
    }
    if let Some(largest) = parts.iter_mut().max_by(|a, b| a.outline.rim.area.total_cmp(&b.outline.rim.area)) {
        warnings.extend(add_notches(largest, pattern, sample, fold.as_ref(), options));
    }
    let mut pieces = pieces::of(parts, name);
    let turn = rotation(-grain_degrees(pattern).unwrap_or(0.0));
    for piece in &mut pieces {
        let transform = Affine::translate(-piece.shape.transformed(turn).bounds().origin().to_vec2()) * turn;
        (piece.shape, piece.artwork) = (piece.shape.transformed(transform), piece.artwork.transformed(transform));
    }
    Ok((pieces, warnings, account))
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
    for drawn in &mut curves {
        drawn.tags = match Layer::of(&drawn.style) {
            Layer::Boundary => vec!["boundary".into()],
            Layer::Cutout => vec!["cutout".into()],
            Layer::Notch if notches::reaches_the_edge(&drawn.curve, pattern, fold) => vec!["notch".into()],
            _ => Vec::new(),
        };
    }
    let shown = |text: &&Text| Layer::of(&text.style) == Layer::Annotation && !text.content.starts_with('#');
    let texts = content.drawing.texts.iter().filter(shown).cloned().collect();
    let warnings = content.skipped_warning().into_iter().collect();
    Drawing { curves, texts, warnings, producer: Producer::GarmentDxf, ..Drawing::default() }
}

/// Returns a warning if some could not be placed.
fn add_notches(
    part: &mut Part,
    pattern: &Pattern,
    sample: &Pattern,
    fold: Option<&Fold>,
    options: &meaning::Options,
) -> Option<String> {
    let (mut spots, lost) = notches::of_size(pattern, sample);
    // Where two polylines of the boundary meet, both may carry the notch.
    let mut places = HashSet::new();
    spots.retain(|(spot, _)| places.insert([spot.at.x, spot.at.y].map(|mm| (mm * 100.0).round() as i64)));
    let outline = &part.outline.rim.ring;
    let on_the_edge: Vec<Point> =
        spots.iter().map(|(spot, _)| spot.at).filter(|&at| notches::is_on(outline, at)).collect();
    for (spot, style) in spots {
        let on_fold = fold.is_some_and(|fold| fold.holds(spot.at));
        let spot = Spot { degrees: spot.degrees.filter(|_| !on_fold), ..spot };
        let (curve, is_cut) = notches::notch(&spot, outline, &on_the_edge);
        let role = match options.use_of(&style, &[]) {
            Some(Use::Ignore) => continue,
            flag if is_cut && flag != Some(Use::Mark) => Role::Slit,
            _ => Role::Mark,
        };
        let twin = fold.filter(|_| !on_fold).map(|fold| curve.transformed(fold.reflection()));
        let line = |curve| Line::new(Stroke::new(role, curve, style.clone()), Effect::Nothing);
        part.lines.extend([curve].into_iter().chain(twin).map(line));
    }
    (lost > 0).then(|| format!("notches that only the sample size has, and this size lacks: {lost}"))
}
