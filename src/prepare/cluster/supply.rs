//! The copies that are not yet in a cluster.

use std::collections::BTreeMap;

use super::members::Cluster;
use crate::geometry::Ring;
use crate::model::{Hands, Job, Mirroring, Piece, Tally};

pub struct GuestSupply {
    /// The job's, and after them one for each cluster. Quantities fall as copies are clustered.
    pub pieces: Vec<Piece>,
    pub sizes: Vec<Measures>,
    /// Locked copies aside.
    left: Vec<Hands>,
}

/// Measures of an outline, none of which exceeds that of an outline which holds it.
#[derive(Clone, Copy)]
pub struct Measures {
    pub area: f64,
    pub hull_area: f64,
    pub hull_perimeter: f64,
}

impl Measures {
    pub fn of(outline: &Ring) -> Self {
        let hull = outline.convex_hull();
        Self { area: outline.area(), hull_area: hull.area(), hull_perimeter: hull.perimeter() }
    }

    pub fn may_lie_in(self, other: Self) -> bool {
        let pairs =
            [(self.area, other.area), (self.hull_area, other.hull_area), (self.hull_perimeter, other.hull_perimeter)];
        pairs.into_iter().all(|(inner, outer)| inner <= outer * (1.0 + 1e-4))
    }
}

impl GuestSupply {
    pub fn new(job: &Job) -> Self {
        let (pieces, locked) = (job.pieces().to_vec(), Tally::of(job, job.locked()));
        let sizes = pieces.iter().map(|piece| Measures::of(piece.shape.outline())).collect();
        // A cluster could not keep its members on a fold or a repeat.
        let left = |piece: usize| if pieces[piece].tailoring.holds_it() { [0; 2] } else { locked.missing(piece) };
        Self { left: (0..pieces.len()).map(left).collect(), pieces, sizes }
    }

    pub fn left(&self, piece: usize, mirrored: bool) -> u32 {
        let is_barred = mirrored && self.pieces[piece].mirroring == Mirroring::Never;
        if is_barred { 0 } else { self.left[piece][self.pieces[piece].hand(mirrored)] }
    }

    /// Whether there is a copy to add to `cluster`.
    pub fn has_spare(&self, piece: usize, mirrored: bool, cluster: &Cluster) -> bool {
        let hand = |mirrored: bool| self.pieces[piece].hand(mirrored);
        let used = cluster.members.iter().filter(|at| at.piece == piece && hand(at.pose.mirrored) == hand(mirrored));
        self.left(piece, mirrored) as usize > used.count()
    }

    /// Makes as many copies of a cluster as there are members for: in pairs, if its host is paired.
    pub fn make(&mut self, cluster: &Cluster, hair: f64) {
        let may_pair = self.pieces[cluster.members[0].piece].is_paired() && cluster.may_mirror(&self.pieces);
        let in_pairs = may_pair && self.enough_for(&self.uses(cluster, true)) > 0;
        let uses = self.uses(cluster, in_pairs);
        let copies = self.enough_for(&uses);
        for ((piece, hand), each) in uses {
            self.left[piece][hand] -= each * copies;
            self.pieces[piece].quantity -= each * copies;
            if let (Mirroring::Copies(mirrored), 1) = (&mut self.pieces[piece].mirroring, hand) {
                *mirrored -= each * copies;
            }
        }
        let piece = cluster.piece(&self.pieces, copies, in_pairs, hair);
        self.left.push(piece.wanted());
        self.sizes.push(Measures::of(piece.shape.outline()));
        self.pieces.push(piece);
    }

    /// The copies of each piece and hand in one cluster, or in a pair of them.
    fn uses(&self, cluster: &Cluster, in_pairs: bool) -> BTreeMap<(usize, usize), u32> {
        let mut uses = BTreeMap::new();
        for member in &cluster.members {
            for mirrored in [member.pose.mirrored, !member.pose.mirrored].into_iter().take(1 + usize::from(in_pairs)) {
                *uses.entry((member.piece, self.pieces[member.piece].hand(mirrored))).or_default() += 1;
            }
        }
        uses
    }

    fn enough_for(&self, uses: &BTreeMap<(usize, usize), u32>) -> u32 {
        uses.iter().map(|(&(piece, hand), each)| self.left[piece][hand] / each).min().unwrap_or(0)
    }
}
