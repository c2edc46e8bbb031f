//! Rules that tie the pieces of a bundle to each other, restated as rules that each piece keeps alone.
//!
//! Each bundle is given its direction, and each link its place in the repeat. Nesting then never has
//! to move two pieces at once.

use std::collections::{BTreeMap, HashMap};

use super::alignment::{Track, alignment};
use crate::geometry::{Point, Vec2};
use crate::model::{Job, JobDraft, Match, Mirroring, Piece, Placement, Pose, Sheet};

/// A job of the same pieces, all of whose layouts are legal for `job`. They include `begun`, if that is legal.
pub fn anchored(job: &Job, begun: &[Sheet]) -> Job {
    let mut bundles: BTreeMap<(usize, &str), Vec<usize>> = BTreeMap::new();
    for (index, Piece { tailoring, .. }) in job.pieces().iter().enumerate() {
        if tailoring.bundle.is_some() || tailoring.has_links() {
            let letter = tailoring.bundle.as_deref().unwrap_or_default();
            bundles.entry((letter.len(), letter)).or_default().push(index);
        }
    }
    if bundles.is_empty() {
        return job.clone();
    }
    let mut placed = vec![Vec::new(); job.pieces().len()];
    begun.iter().flat_map(|sheet| &sheet.placements).for_each(|&at| placed[at.piece].push(at));
    let mut pieces = job.pieces().to_vec();
    for (number, mut members) in bundles.into_values().enumerate() {
        members.sort_by(|&a, &b| pieces[b].shape.area().total_cmp(&pieces[a].shape.area()));
        let placed = members.iter().flat_map(|&member| placed[member].iter().copied()).collect();
        let mut bundle = Bundle { job, pieces: &mut pieces, members, placed };
        if job.cloth().one_way_bundles {
            // Garments that lie head to tail interlock best.
            bundle.choose_direction(number % 2 == 0);
        }
        (0..2).for_each(|axis| bundle.fix_links(axis));
    }
    Job::new(JobDraft { pieces, ..job.draft().clone() }).expect("only rules of placing have changed")
}

struct Bundle<'a> {
    job: &'a Job,
    pieces: &'a mut [Piece],
    /// Largest first.
    members: Vec<usize>,
    placed: Vec<Placement>,
}

impl Bundle<'_> {
    fn choose_direction(&mut self, preferred: bool) {
        let has_grain = |at: &&Placement| self.pieces[at.piece].listed_angles().is_some();
        let begun = self.placed.iter().filter(has_grain).find_map(|at| at.pose.runs_forward());
        let ways = begun.map_or([preferred, !preferred], |forward| [forward; 2]);
        for forward in ways {
            for &member in &self.members {
                let piece = &mut self.pieces[member];
                piece.tailoring.runs_forward = piece.listed_angles().map(|_| forward);
            }
            let can_lie = |piece: &Piece| hands(piece).iter().all(|hands| self.first_pose(piece, hands).is_some());
            if self.members.iter().all(|&member| can_lie(&self.pieces[member])) {
                return;
            }
        }
    }

    /// Links take their place from the pieces that are placed, then from those that something else
    /// holds. One that is still free lets its largest piece lie in the roll's corner.
    fn fix_links(&mut self, axis: usize) {
        let mut begun: HashMap<String, Vec<f64>> = HashMap::new();
        for at in &self.placed {
            for (link, point) in self.loose_points(at.piece, axis) {
                begun.entry(link).or_default().push(on_axis(at.transform() * point, axis));
            }
        }
        let period = on_axis(self.job.cloth().repeat.to_point(), axis);
        for (link, values) in begun {
            let near =
                values.iter().map(|&value| Track { centre: value, period: Some(period), play: 0.0 }.nearest(values[0]));
            let (low, high) = near.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
            self.fix(&link, axis, (low + high) / 2.0);
        }
        loop {
            let loose = self.members.iter().filter(|&&member| !self.loose_points(member, axis).is_empty());
            let leaders = loose.map(|&member| (member, self.lead(&self.pieces[member], axis)));
            let Some((member, (_, pose, offset))) = leaders.min_by_key(|&(_, (is_free, ..))| is_free) else { return };
            for (link, point) in self.loose_points(member, axis) {
                self.fix(&link, axis, on_axis(pose.transform() * point, axis) + offset);
            }
        }
    }

    /// Whether a piece is free along an axis, and a pose and an offset that it may take.
    fn lead(&self, piece: &Piece, axis: usize) -> (bool, Pose, f64) {
        let pose = hands(piece).first().and_then(|hands| self.first_pose(piece, hands)).unwrap_or_default();
        let corner = piece.shape.outline().transformed(pose.transform()).bounds().origin();
        let margins = self.job.margins();
        let track = alignment(self.job, piece, pose).and_then(|tracks| tracks[axis]);
        let in_corner = on_axis(Point::new(margins.x0, margins.y0) - corner.to_vec2(), axis);
        (track.is_none(), pose, track.map_or(in_corner, |track| track.centre))
    }

    fn first_pose(&self, piece: &Piece, hands: &[bool]) -> Option<Pose> {
        let poses = hands.iter().flat_map(|&mirrored| {
            piece.angles_of_hand(mirrored).unwrap_or(vec![0.0]).into_iter().map(move |angle| Pose { mirrored, angle })
        });
        let skew = |pose: &Pose| pose.transform().as_coeffs()[1].abs();
        poses.filter(|&pose| alignment(self.job, piece, pose).is_some()).min_by(|a, b| skew(a).total_cmp(&skew(b)))
    }

    /// A piece's points whose links have no place yet along an axis.
    fn loose_points(&self, piece: usize, axis: usize) -> Vec<(String, Point)> {
        let points = self.pieces[piece].tailoring.matches.iter();
        let repeating = points.filter(|point| self.job.cloth().period(point, axis).is_some());
        repeating.filter_map(|point| Some((point.link.clone()?, point.at))).collect()
    }

    /// Two points may be out by the tolerance, so each may be out from the link's place by half of it.
    fn fix(&mut self, link: &str, axis: usize, value: f64) {
        let phase = Vec2::new(value, value) - self.job.cloth().repeat_start;
        for &member in &self.members {
            let matches = &mut self.pieces[member].tailoring.matches;
            let mut fixed = Vec::new();
            for point in matches.iter_mut().filter(|point| point.link.as_deref() == Some(link) && point.axes[axis]) {
                point.axes[axis] = false;
                let axes = [axis == 0, axis == 1];
                fixed.push(Match { phase, tolerance: point.tolerance / 2.0, ..Match::fixed(point.at, axes) });
            }
            matches.extend(fixed);
        }
    }
}

/// For each kind of copy that is wanted, the hands that will do for it.
fn hands(piece: &Piece) -> Vec<&'static [bool]> {
    let kinds: [&[bool]; 2] = [if piece.mirroring == Mirroring::Optional { &[false, true] } else { &[false] }, &[true]];
    kinds.into_iter().zip(piece.wanted()).filter(|&(_, wanted)| wanted > 0).map(|(hands, _)| hands).collect()
}

fn on_axis(point: Point, axis: usize) -> f64 {
    [point.x, point.y][axis]
}
