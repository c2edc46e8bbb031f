//! What a sewing pattern's lines and words ask for each of its pieces.

use super::conventions::{Sign, is_for_sewing};
use super::signs::{Stretch, are_parallel, ends, length, longest, stretches};
use super::wording::{Cutting, cuttings, field, key, may_be_cutting, names_a_fold, names_the_grain};
use super::{Evidence, Report};
use crate::geometry::{BoxIndex, Curve, Point, Vec2, bounds_of, nearest_on_segment};
use crate::model::{Fold, Text};
use crate::read::contours::{Rim, RimPlace, Strand};
use crate::read::drawing::{Producer, position};
use crate::read::pieces::DrawnPart;
use crate::read::text::excerpt;
use crate::{Error, Result};

/// Millimetres from a piece or its edge, within which a line or a label still speaks of it.
const NEAR: f64 = 30.0;

/// The most pieces tried for one line, and the most lines of one kind that count on a piece.
const MOST_TRIED: usize = 50;
const MOST_NOTES: usize = 500;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Instructions {
    pub name: Option<String>,
    pub size: Option<String>,
    /// In degrees.
    pub grain: Option<f64>,
    /// Up to two, square to each other.
    pub folds: Vec<Fold>,
    /// With none, one is cut.
    pub cuttings: Vec<Cutting>,
    /// Where symbols stand for notches.
    pub notches: Vec<Point>,
    pub warnings: Vec<String>,
}

/// The curves that bear a sign on one part.
#[derive(Default, Clone)]
struct Marked<'a> {
    grains: Vec<&'a Curve>,
    folds: Vec<&'a Curve>,
    creases: Vec<&'a Curve>,
    notches: Vec<Point>,
}

/// The instructions for each part. A marker's pieces are whole and counted, so only their grain holds.
pub fn of(
    parts: &mut [DrawnPart],
    evidence: &Evidence,
    is_marker: bool,
    report: &mut Report,
) -> Result<Vec<Instructions>> {
    let marked = marked(parts, evidence, report);
    let is_pattern = is_for_sewing(evidence.producer)
        || evidence.is_garment
        || marked.iter().any(|marked| !marked.grains.is_empty());
    let instructions = |(part, marked): (&mut DrawnPart, Marked)| {
        let mut found = Instructions::default();
        found.take_grain(&marked.grains);
        if !is_marker {
            // Garment DXF has fields for all that its free text may say.
            if evidence.producer != Producer::GarmentDxf {
                found.take_words(part, &marked, evidence, is_pattern)?;
            }
            found.take_folds(part, &marked, evidence.producer);
            found.notches = marked.notches;
        }
        Ok(found)
    };
    parts.iter_mut().zip(marked).map(instructions).collect()
}

fn marked<'a>(parts: &[DrawnPart], evidence: &Evidence<'a>, report: &mut Report) -> Vec<Marked<'a>> {
    let mut marked = vec![Marked::default(); parts.len()];
    let index = BoxIndex::new(parts.iter().map(|part| part.outline.rim.bounds));
    for (drawn, sign) in evidence.drawing.curves.iter().zip(&evidence.signs) {
        let Some(sign @ (Sign::GRAIN | Sign::Fold | Sign::Crease | Sign::NotchSymbol)) = *sign else { continue };
        let strand = Strand::of(drawn.curve.clone());
        let bearers = match evidence.producer {
            Producer::GarmentDxf if sign == Sign::GRAIN => (0..parts.len()).collect(),
            _ => bearers(&strand, parts, &index),
        };
        if bearers.is_empty() && matches!(sign, Sign::GRAIN | Sign::Fold) && strand.size() > NEAR {
            report.stray_signs.add(strand.place());
        }
        // A crease that two pieces share joins them, and is the fold of neither.
        for &part in bearers.iter().filter(|_| sign != Sign::Crease || bearers.len() == 1) {
            let Marked { grains, folds, creases, notches } = &mut marked[part];
            match sign {
                Sign::Fold => folds.push(&drawn.curve),
                Sign::Crease => creases.push(&drawn.curve),
                Sign::NotchSymbol => notches.push(bounds_of(drawn.curve.flattened(0.01)).center()),
                _ => grains.push(&drawn.curve),
            }
        }
    }
    // A group called `grain bin` or `fold-out` may hold the whole part, and then its name says nothing.
    for (part, marked) in parts.iter().zip(&mut marked) {
        if matches!(evidence.signs[part.outline.strand.source], Some(Sign::GRAIN | Sign::Fold | Sign::Crease)) {
            *marked = Marked::default();
        }
    }
    marked
}

/// The parts that hold the most of a line or, if none holds any, the nearest.
fn bearers(strand: &Strand, parts: &[DrawnPart], index: &BoxIndex) -> Vec<usize> {
    if parts.len() == 1 {
        return vec![0];
    }
    let probes = strand.probes();
    let nearness = |part: usize| {
        let rim = &parts[part].outline.rim;
        let held = probes.iter().filter(|&&probe| rim.place_of(probe, Fold::SLACK) != RimPlace::Outside).count();
        let gap = || probes.iter().filter_map(|&probe| rim.distance_within(probe, NEAR)).reduce(f64::min);
        Some((part, if held > 0 { held as f64 } else { -gap()? }))
    };
    let near: Vec<_> =
        index.meeting(strand.bounds().inflate(NEAR, NEAR)).take(MOST_TRIED).filter_map(nearness).collect();
    let best = near.iter().map(|&(_, nearness)| nearness).fold(f64::MIN, f64::max);
    near.into_iter().filter(|&(_, nearness)| nearness == best).map(|(part, _)| part).collect()
}

/// A grain line has no head or tail. Its angle is taken from -45 to 135 degrees, so that pieces
/// drawn the same way up, level or upright, stay the same way up.
pub fn grain_degrees(along: Vec2) -> f64 {
    (along.atan2().to_degrees() + 45.0).rem_euclid(180.0) - 45.0
}

impl Instructions {
    /// Whether it shows that the piece is from a sewing pattern.
    pub fn says_anything(&self) -> bool {
        self.grain.is_some() || !self.folds.is_empty() || !self.cuttings.is_empty() || self.name.is_some()
    }

    fn take_grain(&mut self, curves: &[&Curve]) {
        let all = || curves.iter().flat_map(|curve| stretches(curve));
        let drawn: f64 = curves.iter().map(|&curve| Strand::of(curve.clone()).length()).sum();
        let along = |line: Stretch| all().filter(|&other| are_parallel(line, other)).map(length).sum::<f64>();
        match longest(all()).filter(|&line| along(line) >= 0.2 * drawn) {
            Some(line) => {
                let degrees = grain_degrees(line.1 - line.0);
                self.grain = Some(degrees);
                if all().any(|other| length(other) > 0.6 * length(line) && !are_parallel(line, other)) {
                    let at = position(line.0);
                    self.warnings
                        .push(format!("its grain lines disagree; the one from {at}, at {degrees:.0}°, was taken"));
                }
            }
            None if drawn > 0.0 => {
                self.warnings.push("its grain is not drawn as a straight line, and is not held".into())
            }
            None => {}
        }
    }

    fn take_words(
        &mut self,
        part: &mut DrawnPart,
        marked: &Marked,
        evidence: &Evidence,
        is_pattern: bool,
    ) -> Result<()> {
        let own = || part.texts.iter().map(|text| text.content.as_str());
        if marked.grains.is_empty() && own().any(|text| names_the_grain(text) && !names_a_fold(text)) {
            self.warnings.push("a text on it names the grain, but no line beside that shows it".into());
        }
        if evidence.producer == Producer::Optitex {
            self.name = field(own(), key::NAME).map(String::from);
            self.size = field(own(), key::SIZE).map(String::from);
            if own().filter_map(|text| field([text], key::SIZE)).any(|size| Some(size) != self.size.as_deref()) {
                let problem = format!(
                    "several sizes of a piece lie on each other at {}, and nothing tells them apart",
                    position(part.outline.strand.place())
                );
                return Err(Error::new(problem, "export each size on a layer of its own, or as a block"));
            }
            let cutting = field(own(), key::QUANTITY).map(Cutting::counted).transpose()?;
            let fabric = field(own(), key::FABRIC).map(String::from);
            self.cuttings.push(Cutting { fabric, ..cutting.unwrap_or(Cutting::of(1, None)) });
            let keys = [key::NAME, key::SIZE, key::QUANTITY, key::FABRIC].concat();
            part.texts.retain(|text| field([text.content.as_str()], &keys).is_none());
            return Ok(());
        }
        let is_free_sewing = evidence.producer == Producer::FreeSewing;
        let noted = part.name.as_ref().and_then(|name| evidence.drawing.notes.get(name));
        let texts: Vec<&str> =
            noted.map_or_else(|| own().collect(), |notes| notes.iter().take(MOST_NOTES).map(String::as_str).collect());
        for cutting in texts.iter().flat_map(|text| cuttings(text, is_free_sewing)).take(MOST_TRIED) {
            let repeats = |known: &Cutting| known.copies == cutting.copies && known.fabric.is_none();
            if let Some(known) = self.cuttings.iter_mut().find(|known| repeats(known)) {
                *known = Cutting { on_fold: known.on_fold || cutting.on_fold, ..cutting };
            } else if !self.cuttings.contains(&cutting) {
                self.cuttings.push(cutting);
            }
        }
        if !is_pattern && !self.cuttings.iter().any(|cutting| cutting.on_fold) {
            self.cuttings.clear();
        } else if let Some(text) = texts.iter().find(|text| self.cuttings.is_empty() && may_be_cutting(text)) {
            self.warnings.push(format!("`{}` was not read as a count, so one is cut", excerpt(text)));
        }
        Ok(())
    }

    fn take_folds(&mut self, part: &DrawnPart, marked: &Marked, producer: Producer) {
        let is_label = |text: &&Text| producer != Producer::GarmentDxf && names_a_fold(&text.content);
        let labels: Vec<&Text> = part.texts.iter().filter(is_label).take(MOST_TRIED).collect();
        let is_said = !labels.is_empty() || self.cuttings.iter().any(|cutting| cutting.on_fold);
        let lines: Vec<Stretch> =
            marked.folds.iter().chain(&marked.creases).flat_map(|curve| readings(curve)).collect();
        if lines.is_empty() && !is_said {
            return;
        }
        let outline = [&part.outline.strand.curve];
        let on_edge = |&(from, to): &Stretch| Fold::between(from, to)?.on_edge_of(&outline);
        self.add_folds(lines.iter().take(MOST_TRIED).filter_map(on_edge));
        let is_sure = is_said || !marked.folds.is_empty();
        if self.folds.is_empty() && is_sure && !matches!(producer, Producer::FreeSewing | Producer::GarmentDxf) {
            // By hand, the mark or its label is drawn a little inside the edge.
            let baselines = labels.iter().map(|text| (text.at, text.at + text.baseline()));
            let marks = marked.folds.iter().filter_map(|curve| longest(stretches(curve))).chain(baselines);
            let edges = marks.take(MOST_TRIED).filter_map(|mark| edge_beside(mark, &part.outline.rim));
            self.add_folds(edges.filter_map(|edge| on_edge(&edge)));
            let guess = |fold: &Fold| {
                format!("it was opened about its edge from {}, beside its fold mark", position(fold.through))
            };
            self.warnings.extend(self.folds.iter().map(guess));
        }
        let warning = match self.folds[..] {
            [] if producer == Producer::GarmentDxf => "its mirror line is not along its edge, so it was taken as whole",
            [] if lines.is_empty() => {
                "it is to be cut on the fold, but no edge is marked as that; give `fold` in a job file"
            }
            [] if is_sure || self.grain.is_some() => "its fold line is not along its edge, so it was taken as whole",
            [_] if !is_sure && self.grain.is_none() => {
                "it was opened about the fold line on its edge; --ignore that line if it is whole"
            }
            [] | [_] => return,
            [first, second] if first.is_square_to(second) && (is_sure || self.grain.is_some()) => return,
            _ if is_sure => {
                self.folds.truncate(1);
                "its folds are not two at a right angle, so it was opened about the first only"
            }
            _ => {
                self.folds.clear();
                "several of its edges have fold lines, which were taken for creases"
            }
        };
        self.warnings.push(warning.into());
    }

    fn add_folds(&mut self, folds: impl Iterator<Item = Fold>) {
        for fold in folds {
            if !self.folds.iter().any(|known| known.holds(fold.through) && known.along.dot(fold.along) > 0.99) {
                self.folds.push(fold);
            }
        }
    }
}

/// The lines that a fold mark may stand for: that through the ends of a bracket, or its own long stretches.
fn readings(curve: &Curve) -> Vec<Stretch> {
    let most = longest(stretches(curve)).map_or(0.0, length);
    let lines = ends(curve).into_iter().chain(stretches(curve));
    lines.filter(|&line| length(line) >= 0.25 * most && length(line) > 1e-6).collect()
}

/// The nearest straight edge that runs beside a mark.
fn edge_beside(mark: Stretch, rim: &Rim) -> Option<Stretch> {
    let middle = mark.0.midpoint(mark.1);
    let gap = |&(from, to): &Stretch| nearest_on_segment(middle, from, to).distance(middle);
    let beside = rim.ring.edges().filter(|edge| length(*edge) > NEAR && are_parallel(mark, *edge) && gap(edge) <= NEAR);
    beside.min_by(|a, b| gap(a).total_cmp(&gap(b)))
}
