//! Which lines of a sewing pattern are its grain, folds, seams and notches.

use super::conventions::{Rows, Sign, is_for_sewing, rows_for};
use super::hints::{Hint, Says};
use super::reason::Reason;
use super::selector::Use;
use super::wording::{names_a_fold, names_the_grain};
use crate::geometry::{BoxIndex, Curve, Point, Rect, Segment, nearest_on_segment};
use crate::model::{Feature, Fold, Text};
use crate::read::drawing::{Drawing, Producer, StyledCurve};

pub type Stretch = (Point, Point);

/// Millimetres: no labelled line is shorter, and ends that are nearer than the second meet.
const SHORTEST_LABELLED: f64 = 20.0;
const MEETING: f64 = 1.0;

/// The most labels and fold lines that are followed up, and the most lines tried for each.
const MOST_TRIED: usize = 500;

/// The sign of each curve. A drawing with no grain or fold is no pattern, and has none.
pub fn of(drawing: &Drawing, producer: Producer, rows: &mut Rows, hints: &[Hint]) -> Vec<Option<Sign>> {
    let mut sign = |drawn: &StyledCurve| rows.of(drawn).into_iter().find_map(|row| row.sign);
    let wanted = drawing.curves.iter().zip(hints).map(|(drawn, hint)| {
        sign(drawn).filter(|_| hint.says != Says::Stated(Use::Ignore) && !drawn.curve.segments.is_empty())
    });
    let mut signs: Vec<_> = wanted.collect();
    if !is_for_sewing(producer) && !signs.iter().flatten().any(|&sign| matches!(sign, Sign::GRAIN | Sign::Fold)) {
        signs.iter_mut().for_each(|sign| *sign = sign.filter(|&sign| sign == Sign::Crease));
    }
    signs
}

/// In a sewing pattern, a line that has a sign and no other role is only drawn.
pub fn keep_uncut(signs: &[Option<Sign>], hints: &mut [Hint]) {
    const REFERENCE: Reason = Reason::sure("a pattern's reference line");
    if !signs.iter().any(|sign| matches!(*sign, Some(Sign::GRAIN | Sign::Fold))) {
        return;
    }
    // Wood has a grain too, and its drill holes are cut.
    let is_cloth =
        signs.iter().any(|sign| matches!(sign, Some(Sign::Fold | Sign::Feature(Feature::Seam | Feature::Notch(_)))));
    for (sign, hint) in signs.iter().zip(hints).filter(|(_, hint)| hint.says == Says::Nothing) {
        let is_reference = matches!(sign, Some(Sign::Crease | Sign::Feature(Feature::Stripe | Feature::Plaid)));
        if is_reference || (is_cloth && *sign == Some(Sign::Feature(Feature::Drill))) {
            *hint = Hint { says: Says::Mark, reason: &REFERENCE };
        }
    }
}

/// The line through the ends of each fold mark.
pub fn folds(drawing: &Drawing, signs: &[Option<Sign>]) -> Vec<Fold> {
    let marks = drawing.curves.iter().zip(signs).filter(|&(_, &sign)| sign == Some(Sign::Fold));
    marks
        .filter_map(|(drawn, _)| ends(&drawn.curve))
        .filter_map(|(from, to)| Fold::between(from, to))
        .take(MOST_TRIED)
        .collect()
}

/// The straight stretches of a curve.
pub fn stretches(curve: &Curve) -> impl Iterator<Item = Stretch> + '_ {
    let is_straight = |segment: &&Segment| {
        let points = || Curve { segments: vec![(*segment).clone()], closed: false }.flattened(0.1);
        matches!(segment, Segment::Line(..)) || points().len() == 2
    };
    let ends = curve.segments.iter().filter(is_straight).map(|segment| (segment.start(), segment.end()));
    ends.filter(|&stretch| length(stretch) > 1e-6)
}

pub fn length((from, to): Stretch) -> f64 {
    from.distance(to)
}

/// The longest passes over any arrowheads.
pub fn longest(stretches: impl Iterator<Item = Stretch>) -> Option<Stretch> {
    stretches.max_by(|&a, &b| length(a).total_cmp(&length(b)))
}

pub fn longest_line<'a>(curves: impl Iterator<Item = &'a Curve>) -> Option<Stretch> {
    longest(curves.flat_map(stretches))
}

/// Within about three degrees, either way round.
pub fn are_parallel(a: Stretch, b: Stretch) -> bool {
    (a.1 - a.0).cross(b.1 - b.0).abs() <= 0.05 * length(a) * length(b)
}

pub fn ends(curve: &Curve) -> Option<Stretch> {
    Some((curve.segments.first()?.start(), curve.segments.last()?.end())).filter(|_| !curve.closed)
}

/// Tags each line that a text beside it calls the grain or a fold.
pub fn tag_labelled(drawing: &mut Drawing, producer: Producer) {
    let tag = |text: &Text| match &text.content {
        words if names_a_fold(words) => Some("cutonfold"),
        words => names_the_grain(words).then_some("grain"),
    };
    let labels: Vec<_> = drawing.texts.iter().filter_map(|text| Some((text, tag(text)?))).take(MOST_TRIED).collect();
    if labels.is_empty() {
        return;
    }
    let open = drawing.curves.iter().enumerate().filter(|(_, drawn)| !drawn.curve.closed);
    let lines: Vec<_> = open.filter_map(|(number, drawn)| Some((number, longest(stretches(&drawn.curve))?))).collect();
    let index = BoxIndex::new(lines.iter().map(|&(_, (from, to))| Rect::from_points(from, to)));
    let long_ones = lines.iter().filter(|&&(_, line)| length(line) >= SHORTEST_LABELLED);
    let joints = Joints::of(
        long_ones
            .map(|&(number, _)| &drawing.curves[number].curve)
            .chain(drawing.curves.iter().map(|drawn| &drawn.curve).filter(|curve| stretches(curve).next().is_none())),
    );
    let mut rows = rows_for(producer);
    for (text, tag) in labels {
        let baseline = (text.at, text.at + text.baseline());
        let (middle, reach) = (baseline.0.midpoint(baseline.1), (3.0 * text.height).max(15.0));
        let gap = |(from, to): Stretch| {
            let gaps =
                [baseline.0, middle, baseline.1].map(|point| nearest_on_segment(point, from, to).distance(point));
            gaps.into_iter().fold(f64::MAX, f64::min)
        };
        let near = index.meeting(Rect::from_points(baseline.0, baseline.1).inflate(reach, reach)).take(MOST_TRIED);
        let near = near.map(|near| lines[near]).filter(|&(number, line)| {
            let drawn = &drawing.curves[number];
            length(line) >= SHORTEST_LABELLED
                && gap(line) <= reach
                && drawn.curve.segments.len() <= 8
                // A line that carries on at both ends is part of an outline.
                && ends(&drawn.curve).is_some_and(|(start, end)| joints.is_loose(start) || joints.is_loose(end))
        });
        let near: Vec<_> = near.collect();
        let rank = |&(_, line): &(usize, Stretch)| gap(line) + if are_parallel(line, baseline) { 0.0 } else { reach };
        let Some((number, _)) = near.into_iter().min_by(|a, b| rank(a).total_cmp(&rank(b))) else { continue };
        let is_spoken_for = rows.of(&drawing.curves[number]).iter().any(|row| {
            matches!(row.sign, Some(Sign::GRAIN | Sign::Fold))
                || (producer == Producer::FreeSewing && row.says == Says::Cut)
        });
        if !is_spoken_for {
            drawing.curves[number].tags.push(tag.into());
        }
    }
}

/// The ends of some open curves.
struct Joints(Vec<Point>, BoxIndex);

impl Joints {
    fn of<'a>(curves: impl Iterator<Item = &'a Curve>) -> Self {
        let points: Vec<Point> = curves.filter_map(ends).flat_map(|(start, end)| [start, end]).collect();
        let index = BoxIndex::of_points(points.iter().copied());
        Self(points, index)
    }

    fn is_loose(&self, end: Point) -> bool {
        self.1.near(end, MEETING).nth(1).is_none()
    }
}

/// The edges that close halves which are drawn open along their folds, each with a curve that it closes.
pub fn folded_edges(drawing: &Drawing, hints: &[Hint], signs: &[Option<Sign>]) -> Vec<(usize, Curve)> {
    let has_grain = signs.contains(&Some(Sign::GRAIN));
    let is_fold = |sign: Option<Sign>| sign == Some(Sign::Fold) || (has_grain && sign == Some(Sign::Crease));
    let marked = drawing.curves.iter().zip(signs).filter(|&(_, &sign)| is_fold(sign));
    let lines: Vec<Stretch> =
        marked.filter_map(|(drawn, _)| longest(stretches(&drawn.curve))).take(MOST_TRIED).collect();
    if lines.is_empty() {
        return Vec::new();
    }
    let is_edge = |&number: &usize| matches!(hints[number].says, Says::Outline | Says::Cut | Says::Nothing);
    let edges: Vec<(usize, &Curve)> =
        (0..hints.len()).filter(is_edge).map(|number| (number, &drawing.curves[number].curve)).collect();
    let joints = Joints::of(edges.iter().map(|&(_, curve)| curve));
    let owners: Vec<usize> =
        edges.iter().filter(|(_, curve)| ends(curve).is_some()).map(|&(number, _)| number).collect();
    let straights: Vec<Stretch> = edges.iter().flat_map(|(_, curve)| stretches(curve)).collect();
    let straight_index = BoxIndex::new(straights.iter().map(|&(from, to)| Rect::from_points(from, to)));
    let mut closings = Vec::new();
    for (from, to) in lines {
        let Some(fold) = Fold::between(from, to) else { continue };
        let is_drawn = |near: usize| {
            let (a, b) = straights[near];
            fold.holds(a) && fold.holds(b) && a.distance(b) > 4.0 * Fold::SLACK
        };
        if straight_index.meeting(Rect::from_points(from, to).inflate(MEETING, MEETING)).any(is_drawn) {
            continue;
        }
        // A fold line is often drawn shorter than its edge.
        let reach = Rect::from_points(from.lerp(to, -1.0), from.lerp(to, 2.0)).inflate(MEETING, MEETING);
        let is_open = |&end: &usize| fold.holds(joints.0[end]) && joints.is_loose(joints.0[end]);
        let along = |end: usize| fold.along.dot(joints.0[end] - from.midpoint(to));
        let (before, after): (Vec<usize>, Vec<usize>) =
            joints.1.meeting(reach).filter(is_open).partition(|&end| along(end) < 0.0);
        let nearest = |ends: Vec<usize>| ends.into_iter().min_by(|&a, &b| along(a).abs().total_cmp(&along(b).abs()));
        if let Some((first, last)) = nearest(before).zip(nearest(after)) {
            closings.push((owners[first / 2], Curve::polyline(&[joints.0[first], joints.0[last]], false)));
        }
    }
    closings
}

/// What a curve with this sign is on its piece, if it has the shape for that.
pub fn feature(sign: Option<Sign>, curve: &Curve) -> Option<Feature> {
    /// Millimetres from end to end.
    const WIDEST_NOTCH: f64 = 30.0;
    let Some(Sign::Feature(feature)) = sign else { return None };
    let fits = match feature {
        Feature::Notch(_) => curve.as_dot().is_none() && ends(curve).is_some_and(|ends| length(ends) <= WIDEST_NOTCH),
        Feature::Drill => curve.closed && matches!(curve.segments[..], [Segment::Arc(_)]),
        _ => true,
    };
    fits.then_some(feature)
}
