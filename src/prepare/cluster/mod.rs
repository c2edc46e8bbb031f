//! Pieces that fit the holes and pockets of others too snugly for any raster to find.
//!
//! A host and its guests are fitted on their true outlines, and then nested as one piece. Small
//! hosts are served first, so a cluster can be a guest in its turn, as with rings within rings.

mod cavity;
mod host;
mod members;
mod supply;

use self::host::Host;
use self::members::Cluster;
use self::supply::GuestSupply;
use super::snug::Fitter;
use crate::model::{Job, JobDraft, Placement, Pose, Sheet, Tally};
use crate::stop::Stop;

/// A guest that can have a gap of so many cells all round is left to the rasters.
const LOOSE_CELLS: f64 = 2.0;

/// In tests of one point against an outline: for holes, for pockets, and what each cluster earns both.
const HOLE_EFFORT: usize = 1_500_000;
const POCKET_EFFORT: usize = 300_000;
const EARNED_EFFORT: usize = 50_000;

pub struct Clusters {
    /// Its last pieces are the clusters. The others keep their numbers, with fewer copies.
    pub job: Job,
    clusters: Vec<Cluster>,
}

impl Clusters {
    /// `None` if nothing fits more snugly than a raster of this cell could see.
    pub fn of(job: &Job, cell: f64, stop: &Stop) -> Option<Self> {
        let (mut supply, mut clusters, gap) = (GuestSupply::new(job), Vec::new(), LOOSE_CELLS * cell);
        let [fitter, for_pockets] = &[HOLE_EFFORT, POCKET_EFFORT].map(|effort| Fitter::new(job, effort, stop));
        let smallest = supply.sizes.iter().map(|size| size.area).fold(f64::INFINITY, f64::min);
        let mut hosts: Vec<usize> = (0..supply.pieces.len()).collect();
        hosts.sort_by(|&a, &b| supply.sizes[a].hull_area.total_cmp(&supply.sizes[b].hull_area));
        for (piece, mirrored) in hosts.into_iter().flat_map(|piece| [(piece, false), (piece, true)]) {
            while supply.left(piece, mirrored) > 0
                && let Some(cluster) =
                    (Host { job, supply: &supply, fitter, gap, piece, mirrored }).cluster(smallest, for_pockets)
            {
                supply.make(&cluster, fitter.hair);
                [fitter, for_pockets].iter().for_each(|fitter| fitter.grant(EARNED_EFFORT));
                clusters.push(cluster);
            }
        }
        if clusters.is_empty() {
            return None;
        }
        Some(Self { job: Job::new(JobDraft { pieces: supply.pieces, ..job.draft().clone() }).ok()?, clusters })
    }

    /// A layout of [`Self::job`], with each cluster replaced by its members, in their order.
    pub fn undone(&self, sheets: &[Sheet]) -> Vec<Sheet> {
        let undone = |sheet: &Sheet| {
            let mut placements = Vec::new();
            sheet.placements.iter().for_each(|&at| self.undo(at, &mut placements));
            Sheet { stock: sheet.stock, placements }
        };
        sheets.iter().map(undone).collect()
    }

    fn undo(&self, at: Placement, placements: &mut Vec<Placement>) {
        match at.piece.checked_sub(self.first()) {
            Some(cluster) => self.clusters[cluster].members_at(at).for_each(|member| self.undo(member, placements)),
            None => placements.push(at),
        }
    }

    /// The way back from [`Self::undone`]; `None` for a layout that these clusters did not make.
    pub fn redone(&self, sheets: &[Sheet]) -> Option<Vec<Sheet>> {
        let mut sheets = sheets.to_vec();
        for (piece, cluster) in (self.first()..).zip(&self.clusters) {
            for sheet in &mut sheets {
                let (mut rest, mut placements) = (&sheet.placements[..], Vec::new());
                while let Some(&next) = rest.first() {
                    let pose = Pose { mirrored: next.pose.mirrored != cluster.members[0].pose.mirrored, ..next.pose };
                    let whole = Placement { piece, pose, ..next };
                    let is_whole = rest.len() >= cluster.members.len()
                        && cluster.members_at(whole).zip(rest).all(|(member, at)| is_same(&member, at))
                        && self.job.pieces()[piece].allows(pose);
                    placements.push(if is_whole { whole } else { next });
                    rest = &rest[if is_whole { cluster.members.len() } else { 1 }..];
                }
                sheet.placements = placements;
            }
        }
        let is_wanted = |(placed, wanted): (u32, u32)| placed <= wanted || (self.job.draft().fill && wanted > 0);
        let tally = Tally::of(&self.job, &sheets);
        tally.iter().flat_map(|(piece, placed)| placed.into_iter().zip(piece.wanted())).all(is_wanted).then_some(sheets)
    }

    fn first(&self) -> usize {
        self.job.pieces().len() - self.clusters.len()
    }
}

fn is_same(a: &Placement, b: &Placement) -> bool {
    let mut terms = a.transform().as_coeffs().into_iter().zip(b.transform().as_coeffs());
    (a.piece, a.locked) == (b.piece, b.locked) && terms.all(|(a, b)| (a - b).abs() <= 1e-11 * a.abs().max(1.0))
}
