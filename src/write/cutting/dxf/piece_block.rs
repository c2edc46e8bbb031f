//! What a block of garment DXF holds: one placed piece, on the standard's layers.

use super::groups::{GroupWriter, literal};
use super::notch::NotchPoint;
use crate::geometry::{Affine, Curve, Point, Vec2, bounds_of};
use crate::model::{Feature, Piece, Placement, Role, Stroke, Text};
use crate::write::cutting::chords::{self, Foot};
use crate::write::cutting::legend::LEADING;
use crate::write::text::ascii;

pub const BOUNDARY: u8 = 1;
const TURN_POINTS: u8 = 2;
const CURVE_POINTS: u8 = 3;
const MIRROR: u8 = 6;
const GRAIN: u8 = 7;
const INNER_LINES: u8 = 8;
const STRIPE: u8 = 9;
const PLAID: u8 = 10;
const CUTOUTS: u8 = 11;
const DRILLS: u8 = 13;
const SEW_LINES: u8 = 14;
const ANNOTATION: u8 = 15;

/// How far a chord may stray from its curve, in millimetres.
pub const TOLERANCE: f64 = 0.02;

/// In millimetres: a notch that starts further from the boundary is written as the line that it is.
const ON_THE_EDGE: f64 = 1.5;

/// A pattern program draws a spline through curve points. It keeps to chords that bend by fewer degrees and are
/// shorter, in millimetres, than these.
const GENTLE_BEND: f64 = 10.0;
const SHORT_CHORD: f64 = 25.0;

/// Texts of the form `Key: value`, one under another from where `first` is set.
pub fn fields<const N: usize>(groups: &mut GroupWriter, fields: [(&str, Option<String>); N], mut first: Text) {
    let down = Vec2::from_angle(first.angle.to_radians()).turn_90() * (-LEADING * first.height);
    for (key, value) in fields.into_iter().filter_map(|(key, value)| Some((key, value?))) {
        text(groups, BOUNDARY, &format!("{key}: {value}"), &first);
        first.at += down;
    }
}

fn text(groups: &mut GroupWriter, layer: u8, words: &str, place: &Text) {
    groups.put(0, "TEXT").put(8, layer).flat_point(10, place.at).length(40, place.height.max(0.1));
    groups.real(50, place.angle).words(1, &literal(&ascii(words)));
}

pub struct BlockWriter<'a> {
    pub groups: &'a mut GroupWriter,
    pub piece: &'a Piece,
    pub transform: Affine,
}

impl BlockWriter<'_> {
    pub fn piece_text(&mut self, name: &str, label: &Text, has_caption: bool) {
        let Piece { tailoring, material, artwork, .. } = self.piece;
        let piece_text = [
            ("Piece Name", Some(name.into())),
            ("Size", tailoring.size.clone()),
            ("Quantity", Some("1".into())),
            ("Fabric", material.clone()),
            ("Bundle", tailoring.bundle.clone()),
            ("Annotation", has_caption.then(|| self.piece.caption())),
        ];
        fields(self.groups, piece_text, Text { at: label.corners()[3], height: label.height / 4.0, ..label.clone() });
        for own in artwork.texts.iter().filter(|own| !own.content.trim().is_empty()) {
            // A colon would make a field of it, and a hash a grade rule.
            let words = ascii(&own.content).replace(':', ";").replace('#', "No.");
            text(self.groups, ANNOTATION, &words, &own.transformed(self.transform));
        }
    }

    pub fn lines(&mut self, at: &Placement, label: &Text) {
        let artwork = self.piece.full_artwork();
        let (outlines, others): (Vec<&Stroke>, Vec<&Stroke>) = artwork
            .strokes
            .iter()
            .filter(|stroke| !stroke.curve.segments.is_empty())
            .partition(|stroke| stroke.role == Role::Outline);
        let boundaries: Vec<Curve> = match (self.piece.tailoring.fold_edge, &outlines[..]) {
            (None, _) => outlines.iter().map(|stroke| stroke.curve.clone()).collect(),
            (Some(_), [half]) => vec![Curve { closed: true, ..half.curve.clone() }],
            (Some(_), _) => vec![self.piece.shape.outline().into()],
        };
        let boundaries: Vec<Vec<Point>> = boundaries.iter().map(|curve| self.placed(curve)).collect();
        let mut notches: Vec<Vec<(Foot, NotchPoint)>> = boundaries.iter().map(|_| Vec::new()).collect();
        let (mut grain, mut inner) = (Vec::new(), Vec::new());
        for stroke in others {
            let points = self.placed(&stroke.curve);
            if stroke.feature == Some(Feature::Grain) {
                grain.extend(points.windows(2).map(|ends| [ends[0], ends[1]]));
            } else if let Some((boundary, foot, notch)) = notch_on(&boundaries, stroke, &points) {
                notches[boundary].push((foot, notch));
            } else {
                inner.push((stroke, points));
            }
        }
        boundaries.iter().zip(notches).for_each(|(points, notches)| self.boundary(points, notches));
        // A grain line's arrowheads have no place in the format.
        let drawn = grain.into_iter().max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
        drawn.or_else(|| self.implied_grain(at, label)).into_iter().for_each(|ends| self.line(GRAIN, ends));
        if let Some(y) = self.piece.tailoring.fold_edge {
            let on_fold = self.piece.shape.outline().points().iter().filter(|point| (point.y - y).abs() <= TOLERANCE);
            let span = bounds_of(on_fold.copied());
            self.line(MIRROR, [span.x0, span.x1].map(|x| self.transform * Point::new(x, y)));
        }
        inner.iter().for_each(|(stroke, points)| self.inner(stroke, points));
    }

    fn placed(&self, curve: &Curve) -> Vec<Point> {
        chords::runs(&curve.transformed(self.transform), None, TOLERANCE).concat()
    }

    /// A short line along the piece's x axis, if that must lie along the roll.
    fn implied_grain(&self, at: &Placement, label: &Text) -> Option<[Point; 2]> {
        let is_lengthwise = |angle: &f64| angle.to_radians().cos().abs() > 0.9;
        self.piece.listed_angles().filter(|angles| angles.iter().all(is_lengthwise))?;
        let (corners, along) = (label.corners(), Vec2::from_angle(at.pose.angle.to_radians()));
        let centre = corners[0].midpoint(corners[2]);
        Some([-0.5, 0.5].map(|share| centre + along * (share * label.height.max(0.1))))
    }

    /// Each notch gets a vertex, by which grading finds it again.
    fn boundary(&mut self, points: &[Point], notches: Vec<(Foot, NotchPoint)>) {
        let (mut points, notches): (Vec<_>, Vec<_>) = chords::with_feet(points, notches)
            .into_iter()
            .map(|(at, notch)| (at, notch.map(|notch| (at, notch))))
            .unzip();
        points.dedup_by(|a, b| a.distance(*b) < 1e-6);
        self.polyline(BOUNDARY, &points);
        for (index, &at) in points.iter().enumerate().take(points.len() - usize::from(is_closed(&points))) {
            let is_gentle = index.checked_sub(1).zip(points.get(index + 1)).is_some_and(|(before, &after)| {
                let (into, onward) = (at - points[before], after - at);
                let bend = into.cross(onward).atan2(into.dot(onward)).to_degrees().abs();
                bend < GENTLE_BEND && into.hypot().max(onward.hypot()) < SHORT_CHORD
            });
            self.point(if is_gentle { CURVE_POINTS } else { TURN_POINTS }, at);
        }
        for (at, notch) in notches.into_iter().flatten() {
            self.point(notch.layer, at).length(30, notch.depth).length(39, notch.width).real(50, notch.degrees);
        }
    }

    fn inner(&mut self, stroke: &Stroke, points: &[Point]) {
        let layer = match stroke.feature {
            Some(Feature::Drill) => {
                let bounds = bounds_of(points.iter().copied());
                self.point(DRILLS, bounds.center()).length(30, bounds.size().max_side());
                return;
            }
            _ if stroke.role != Role::Mark => CUTOUTS,
            Some(Feature::Seam) => SEW_LINES,
            Some(Feature::Stripe) => STRIPE,
            Some(Feature::Plaid) => PLAID,
            _ => INNER_LINES,
        };
        match *points {
            [at] => _ = self.point(layer, at),
            [from, to] if layer != CUTOUTS => self.line(layer, [from, to]),
            // Only a cut's dashes are more than a look.
            _ => {
                let dashes = stroke.style.dashes.as_ref().filter(|_| stroke.role == Role::Slit);
                let runs = chords::runs(&Curve::polyline(points, false), dashes, TOLERANCE);
                runs.iter().filter(|run| run.len() > 1).for_each(|run| self.polyline(layer, run));
            }
        }
    }

    fn point(&mut self, layer: u8, at: Point) -> &mut GroupWriter {
        self.groups.put(0, "POINT").put(8, layer).flat_point(10, at)
    }

    fn line(&mut self, layer: u8, [from, to]: [Point; 2]) {
        self.groups.put(0, "LINE").put(8, layer).flat_point(10, from).flat_point(11, to);
    }

    fn polyline(&mut self, layer: u8, points: &[Point]) {
        let closed = is_closed(points);
        self.groups.put(0, "POLYLINE").put(8, layer).put(66, 1).point(10, Point::ZERO).put(70, u8::from(closed));
        for &point in &points[..points.len() - usize::from(closed)] {
            self.groups.put(0, "VERTEX").put(8, layer).flat_point(10, point);
        }
        self.groups.put(0, "SEQEND").put(8, layer);
    }
}

fn is_closed(points: &[Point]) -> bool {
    matches!(points, [first, _, _, .., last] if first.distance(*last) < 1e-6)
}

/// If the stroke is a notch that is cut: which boundary it lies on, and where.
fn notch_on(boundaries: &[Vec<Point>], stroke: &Stroke, points: &[Point]) -> Option<(usize, Foot, NotchPoint)> {
    let (Some(Feature::Notch(kind)), Role::Slit) = (stroke.feature, stroke.role) else { return None };
    let notch = NotchPoint::of(kind, points)?;
    let feet = boundaries.iter().enumerate().filter_map(|(index, on)| Some((index, Foot::of(notch.at, on)?)));
    let (index, foot) = feet.min_by(|a, b| a.1.gap.total_cmp(&b.1.gap))?;
    (foot.gap <= ON_THE_EDGE).then_some((index, foot, notch))
}
