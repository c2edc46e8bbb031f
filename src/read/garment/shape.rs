//! From one block to its pieces.

use super::notches;
use super::pattern::{self, Pattern, StandardLayer};
use super::tailor;
use crate::Result;
use crate::geometry::{BoxIndex, Curve};
use crate::model::{Fold, Piece, Role, Stroke, Style, Text};
use crate::read::contours::{FLATNESS, Rim, unbroken};
use crate::read::drawing::{Drawing, Producer, StyledCurve};
use crate::read::meaning::wording::Cutting;
use crate::read::meaning::{self, Account, Instructions, Understood, Use};
use crate::read::options::Options;
use crate::read::pieces::{self as parts, made_whole};

/// The pieces of a pattern, and the account of them. `sample` is the same piece in the sample
/// size, which may be `pattern` itself.
pub fn pieces(
    pattern: &Pattern,
    sample: &Pattern,
    cutting: &Cutting,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Piece>, Account)> {
    let tolerance = options.meaning.tolerance.or(Some(2.0 * Fold::SLACK));
    let selectors = &meaning::Options { tolerance, ..options.meaning.clone() };
    let mut drawing = drawing(pattern);
    meaning::validate(&drawing, selectors)?;
    let unmirrored = take_unmirrored(&mut drawing, pattern, selectors);
    let Understood { parts, instructions, warnings: own, account } = meaning::of(drawing, &sample.name, selectors)?;
    warnings.extend(own);
    let (notches, lost) = notches::of_size(pattern, sample);
    warnings.extend((lost > 0).then(|| format!("notches that only the sample size has, and this size lacks: {lost}")));
    let largest = (0..parts.len()).max_by(|&a, &b| parts[a].outline.rim.area.total_cmp(&parts[b].outline.rim.area));
    let mut made = Vec::new();
    for (number, (drawn, own)) in parts::of(parts, &sample.name).into_iter().zip(instructions).enumerate() {
        let finish = |mut whole: Piece| {
            if largest != Some(number) || (notches.is_empty() && unmirrored.is_empty()) {
                return Ok(whole);
            }
            whole.artwork.strokes.extend(marks_on(&whole, &unmirrored));
            notches::add(&mut whole, &notches, selectors);
            made_whole(&whole)
        };
        warnings.extend(own.warnings.iter().cloned());
        let own = Instructions { size: pattern.size.clone(), cuttings: vec![cutting.clone()], ..own };
        made.extend(tailor::pieces(&drawn, &own, &options.garment, finish, warnings)?);
    }
    Ok((made, account))
}

fn drawing(pattern: &Pattern) -> Drawing {
    let content = &pattern.content;
    // The conventions know a layer by its number, however the file pads that.
    let styled = |curve: Curve, style: &Style| StyledCurve {
        tags: pattern::number(style).iter().map(u32::to_string).collect(),
        ..StyledCurve::new(curve, style.clone())
    };
    let is_drawn = |drawn: &&StyledCurve| {
        !matches!(StandardLayer::of(&drawn.style), StandardLayer::Construction | StandardLayer::GradeReference)
    };
    let mut curves: Vec<_> =
        content.drawing.curves.iter().filter(is_drawn).map(|drawn| styled(drawn.curve.clone(), &drawn.style)).collect();
    let mut points = Vec::new();
    for (point, style) in &content.point_entities {
        match StandardLayer::of(style) {
            StandardLayer::Drill => curves.push(styled(notches::drill_mark(point), style)),
            StandardLayer::Match => points.push(styled(Curve::dot(point.at), style)),
            _ => {}
        }
    }
    let shown =
        |text: &&Text| StandardLayer::of(&text.style) == StandardLayer::Annotation && !text.content.starts_with('#');
    let texts = content.drawing.texts.iter().filter(shown).cloned().collect();
    let warnings = content.skipped_warning().into_iter().collect();
    Drawing { curves, points, texts, warnings, producer: Producer::GarmentDxf, ..Drawing::default() }
}

/// AccuMark writes `NM` at the start of an inner line that is not to be mirrored. It may lie on either half.
fn take_unmirrored(drawing: &mut Drawing, pattern: &Pattern, selectors: &meaning::Options) -> Vec<StyledCurve> {
    let tags = pattern.content.drawing.texts.iter().filter(|text| text.content.trim() == "NM");
    let starts = BoxIndex::of_points(tags.map(|text| text.at).filter(|at| at.is_finite()));
    let is_half = pattern.line_on(StandardLayer::Mirror).is_some();
    let is_tagged = |drawn: &mut StyledCurve| {
        is_half
            && pattern::number(&drawn.style) == Some(8)
            && selectors.use_of(&drawn.style, &drawn.tags).is_none_or(|flag| flag == Use::Mark)
            && drawn.curve.segments.first().is_some_and(|first| starts.near(first.start(), 0.01).next().is_some())
    };
    drawing.curves.extract_if(.., is_tagged).collect()
}

/// As much of some lines as lies on a piece.
fn marks_on(piece: &Piece, lines: &[StyledCurve]) -> Vec<Stroke> {
    const TOUCH: f64 = 0.06;
    let rim = Rim::new(piece.shape.outline().clone());
    let marks = |drawn: &StyledCurve| {
        let (kept, lost) = rim.clip(&drawn.curve.bridged(), TOUCH, FLATNESS);
        let curves = if lost > 0.0 { unbroken(&kept, TOUCH).collect() } else { vec![drawn.curve.clone()] };
        curves.into_iter().map(|curve| Stroke::new(Role::Mark, curve, drawn.style.without_fill())).collect::<Vec<_>>()
    };
    lines.iter().flat_map(marks).collect()
}
