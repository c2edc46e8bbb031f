//! Makes a pattern whole: unfolded, notched, and turned so that its grain runs along x.

use std::collections::HashSet;

use super::fold::{self, Fold};
use super::notches;
use super::pattern::{Pattern, StandardLayer};
use crate::Result;
use crate::geometry::{Affine, Point, rotation};
use crate::model::{Piece, Role, Stroke, Text};
use crate::read::drawing::{Drawing, Producer, StyledCurve};
use crate::read::dxf::PointEntity;
use crate::read::meaning::{self, Account, Understood, Use};
use crate::read::pieces::{self, DrawnPart, Effect, PieceLine};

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
    if fold.is_none() && fold::line_on(pattern, StandardLayer::Mirror).is_some() {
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
    let (from, to) = fold::line_on(pattern, StandardLayer::Grain)?;
    Some(((to - from).atan2().to_degrees() + 45.0).rem_euclid(180.0) - 45.0)
}

fn drawing(pattern: &Pattern, fold: Option<&Fold>) -> Drawing {
    let content = &pattern.content;
    let drills = content.point_entities.iter().filter(|(_, style)| StandardLayer::of(style) == StandardLayer::Drill);
    let drills: Vec<StyledCurve> =
        drills.map(|(point, style)| StyledCurve::new(notches::drill_mark(point), style.clone())).collect();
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
        match (StandardLayer::of(&drawn.style), fold) {
            (StandardLayer::Construction | StandardLayer::Mirror, _) => {}
            (layer, Some(fold)) if layer != StandardLayer::Grain && !(layer == StandardLayer::Other && tagged()) => {
                curves.extend(fold.unfolded(drawn))
            }
            _ => curves.push(StyledCurve::new(drawn.curve.clone(), drawn.style.clone())),
        }
    }
    for drawn in &mut curves {
        drawn.tags = match StandardLayer::of(&drawn.style) {
            StandardLayer::Boundary => vec!["boundary".into()],
            StandardLayer::Cutout => vec!["cutout".into()],
            StandardLayer::Notch if notches::reaches_the_edge(&drawn.curve, pattern, fold) => vec!["notch".into()],
            _ => Vec::new(),
        };
    }
    let shown =
        |text: &&Text| StandardLayer::of(&text.style) == StandardLayer::Annotation && !text.content.starts_with('#');
    let texts = content.drawing.texts.iter().filter(shown).cloned().collect();
    let warnings = content.skipped_warning().into_iter().collect();
    Drawing { curves, texts, warnings, producer: Producer::GarmentDxf, ..Drawing::default() }
}

/// Returns a warning if some could not be placed.
fn add_notches(
    part: &mut DrawnPart,
    pattern: &Pattern,
    sample: &Pattern,
    fold: Option<&Fold>,
    options: &meaning::Options,
) -> Option<String> {
    let (mut point_entities, lost) = notches::of_size(pattern, sample);
    // Where two polylines of the boundary meet, both may carry the notch.
    let mut places = HashSet::new();
    point_entities.retain(|(point, _)| places.insert([point.at.x, point.at.y].map(|mm| (mm * 100.0).round() as i64)));
    let outline = &part.outline.rim.ring;
    let on_the_edge: Vec<Point> =
        point_entities.iter().map(|(point, _)| point.at).filter(|&at| notches::is_on(outline, at)).collect();
    for (point, style) in point_entities {
        let on_fold = fold.is_some_and(|fold| fold.holds(point.at));
        let point = PointEntity { degrees: point.degrees.filter(|_| !on_fold), ..point };
        let (curve, is_cut) = notches::notch(&point, outline, &on_the_edge);
        let role = match options.use_of(&style, &[]) {
            Some(Use::Ignore) => continue,
            flag if is_cut && flag != Some(Use::Mark) => Role::Slit,
            _ => Role::Mark,
        };
        let twin = fold.filter(|_| !on_fold).map(|fold| curve.transformed(fold.reflection()));
        let line = |curve| PieceLine::new(Stroke::new(role, curve, style.clone()), Effect::Nothing);
        part.lines.extend([curve].into_iter().chain(twin).map(line));
    }
    (lost > 0).then(|| format!("notches that only the sample size has, and this size lacks: {lost}"))
}
