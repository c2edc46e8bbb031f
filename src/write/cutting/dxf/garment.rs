//! Garment DXF in the narrow form that Gerber's reader takes: R12 in ASCII, with an empty header, no tables, and no
//! blocks but those of the pieces. Each placed copy is a block of its own, drawn where it lies on the marker.

use std::collections::{HashMap, HashSet};
use std::time::SystemTime;

use super::groups::{GroupWriter, literal};
use super::notch::NotchPoint;
use crate::geometry::{Affine, Curve, Point, Vec2, bounds_of};
use crate::model::{Feature, Piece, Placement, Role, Sheet, Stroke, Text};
use crate::write::Options;
use crate::write::cutting::chords::{self, Foot};
use crate::write::cutting::legend::{LEADING, Legend};
use crate::write::cutting::{Dialect, DxfVersion, Planner, Unit};
use crate::write::text::{Decimal, ascii, shortened};

const BOUNDARY: u8 = 1;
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
const TOLERANCE: f64 = 0.02;

/// In millimetres: a notch that starts further from the boundary is written as the line that it is.
const ON_THE_EDGE: f64 = 1.5;

/// A pattern program draws a spline through curve points. It keeps to chords that bend by fewer degrees and are
/// shorter, in millimetres, than these.
const GENTLE_BEND: f64 = 10.0;
const SHORT_CHORD: f64 = 25.0;

const MOST_LETTERS_IN_A_NAME: usize = 44;

/// R12 allows 31, and a number follows.
const MOST_LETTERS_IN_A_BLOCK: usize = 24;

pub fn render(planner: &Planner, sheet: Option<&Sheet>, legend: &Legend, options: &Options) -> Vec<u8> {
    let (pieces, unit) = (planner.layout().job().pieces(), options.dialect.unit);
    let placements = sheet.map_or(&[][..], |sheet| &sheet.placements);
    let names = distinct_names(placements.iter().map(|at| &pieces[at.piece]));
    let blocks: Vec<String> = (1..).zip(&names).map(|(number, name)| block_name(name, number)).collect();
    let mut groups = GroupWriter::new(Dialect { dxf_version: DxfVersion::R12, unit });
    groups.section("HEADER", |_| {});
    groups.section("BLOCKS", |groups| {
        for ((at, name), block) in placements.iter().zip(&names).zip(&blocks) {
            groups.put(0, "BLOCK").put(8, 0).put(2, block).put(70, 64).flat_point(10, Point::ZERO);
            let label = planner.label(at);
            let mut block = BlockWriter { groups, piece: &pieces[at.piece], transform: at.transform() };
            block.piece_text(name, &label, planner.has_labels(options));
            block.lines(at, &label);
            groups.put(0, "ENDBLK").put(8, 0);
        }
    });
    groups.section("ENTITIES", |groups| {
        for block in &blocks {
            groups.put(0, "INSERT").put(8, BOUNDARY).put(2, block).flat_point(10, Point::ZERO);
        }
        let size = placements.iter().find_map(|at| pieces[at.piece].tailoring.size.clone());
        let length = |millimetres: f64| Some(Decimal(millimetres / unit.millimetres(), 3).to_string());
        let (date, time) = date_and_time(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
        let style_text = [
            ("Style Name", Some(legend.style.clone())),
            ("Creation Date", Some(date)),
            ("Creation Time", Some(time)),
            ("Author", Some(concat!("hornero;hornero;", env!("CARGO_PKG_VERSION")).into())),
            ("Sample Size", size),
            ("Units", Some(if unit == Unit::Inch { "ENGLISH" } else { "METRIC" }.into())),
            ("Curve Tolerance", length(TOLERANCE)),
            ("ASTM/D13 Proposal 1 Version", Some("D 6673-04".into())),
            ("Marker Length", length(legend.bounds.width())),
            ("Marker Width", length(legend.bounds.height())),
        ];
        fields(groups, style_text, Text::new("", legend.bounds.origin() - Vec2::new(0.0, 20.0), 5.0, 0.0));
    });
    groups.put(0, "EOF");
    groups.out.into_bytes()
}

/// A pattern program takes blocks of one name for the sizes of one piece, and keeps one of each.
fn distinct_names<'a>(copies: impl Iterator<Item = &'a Piece>) -> Vec<String> {
    let (mut taken, mut counts) = (HashSet::new(), HashMap::<String, usize>::new());
    let name = |piece: &Piece| {
        let sizeless = piece.tailoring.size.as_ref().and_then(|size| piece.name.strip_suffix(&format!(" {size}")));
        let base = shortened(ascii(sizeless.unwrap_or(&piece.name)).trim(), MOST_LETTERS_IN_A_NAME);
        let (count, mut name) = (counts.entry(base.to_lowercase()).or_insert(1), base.clone());
        while name.is_empty() || !taken.insert(name.to_lowercase()) {
            *count += 1;
            name = format!("{base}-{count}");
        }
        name
    };
    copies.map(name).collect()
}

fn block_name(name: &str, number: usize) -> String {
    let allowed = |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_uppercase() } else { '_' };
    format!("{}_{number}", name.chars().take(MOST_LETTERS_IN_A_BLOCK).map(allowed).collect::<String>())
}

/// Of seconds since 1970, as `dd-mm-yyyy` and `hh:mm` in UTC.
fn date_and_time(seconds: u64) -> (String, String) {
    let (mut day, mut month, mut year) = (seconds / 86_400, 1, 1970_u64);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < days {
            let time = format!("{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60);
            return (format!("{:02}-{month:02}-{year}", day + 1), time);
        }
        (day, year, month) = (day - days, year + month / 12, month % 12 + 1);
    }
}

/// Texts of the form `Key: value`, one under another from where `first` is set.
fn fields<const N: usize>(groups: &mut GroupWriter, fields: [(&str, Option<String>); N], mut first: Text) {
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

struct BlockWriter<'a> {
    groups: &'a mut GroupWriter,
    piece: &'a Piece,
    transform: Affine,
}

impl BlockWriter<'_> {
    fn piece_text(&mut self, name: &str, label: &Text, has_caption: bool) {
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

    fn lines(&mut self, at: &Placement, label: &Text) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_know_the_leap_years() {
        assert_eq!(date_and_time(0), ("01-01-1970".into(), "00:00".into()));
        assert_eq!(date_and_time(1_709_251_140), ("29-02-2024".into(), "23:59".into()));
        assert_eq!(date_and_time(1_767_225_600).0, "01-01-2026");
    }
}
