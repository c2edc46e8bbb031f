//! Copies of a piece that are alike in every rule, and the poses open to them.

use super::{Alignment, Problem, alignment, slopes};
use crate::limits;
use crate::model::{Mirroring, Pose, Sheet};

/// So many of a piece's long edges are laid along each edge of the stock that lies askew.
const EDGES_LAID_ASKEW: usize = 2;

#[derive(Debug, Clone)]
pub struct Part {
    /// An index into the job's pieces and into [`Problem::grown`].
    pub piece: usize,
    pub quantity: u32,
    /// Whether a copy is mirrored: one value, or both if either will do.
    pub hands: &'static [bool],
    /// The piece's priority; [`Part::FILL`] for the extra copies of a fill job.
    pub priority: i64,
    /// Of the grown shape.
    pub area: f64,
}

impl Part {
    /// Below every priority that a piece can state.
    pub const FILL: i64 = i64::MIN;
}

impl Problem {
    /// The poses open to a part: for each hand, its angles in order round the circle.
    ///
    /// Free rotation gives `free_steps` even steps, and the angles that lay the longest edge of
    /// the hull along an axis, so that a piece drawn askew can still lie square. On stock that
    /// lies askew, it also gives those that lay the hull's long edges along or across the stock's.
    pub fn poses(&self, part: &Part, free_steps: u32) -> Vec<Pose> {
        let piece = &self.job.pieces()[part.piece];
        let poses_of_hand = |&mirrored: &bool| {
            let angles = piece.angles_of_hand(mirrored).unwrap_or_else(|| self.free_angles(part, mirrored, free_steps));
            angles.into_iter().map(move |angle| Pose { mirrored, angle })
        };
        let poses = part.hands.iter().flat_map(poses_of_hand);
        poses.filter(|&pose| self.alignment(part.piece, pose).is_some()).collect()
    }

    /// The offsets that a piece may take in a pose; `None` if a fold, a repeat or its bundle bars that pose.
    pub fn alignment(&self, piece: usize, pose: Pose) -> Option<Alignment> {
        let piece = &self.job.pieces()[piece];
        if piece.tailoring.holds_it() { alignment(&self.job, piece, pose) } else { Some([None; 2]) }
    }

    /// At most how many angles free rotation gives beside its even steps.
    pub fn most_edge_angles(&self) -> usize {
        4 * (1 + EDGES_LAID_ASKEW * self.askew.len())
    }

    fn free_angles(&self, part: &Part, mirrored: bool, steps: u32) -> Vec<f64> {
        let hull = self.job.pieces()[part.piece].shape.outline().convex_hull();
        let longest = hull.edges().map(|(a, b)| b - a).max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()));
        let slope = longest.map_or(0.0, |edge| edge.atan2().to_degrees());
        let laid_along = |slope: f64, edge: f64| (if mirrored { edge + slope } else { edge - slope }).rem_euclid(90.0);
        let mut laid = vec![laid_along(slope, 0.0)];
        if !self.askew.is_empty() {
            for slope in slopes(&hull).into_iter().take(EDGES_LAID_ASKEW) {
                laid.extend(self.askew.iter().map(|&edge| laid_along(slope, edge)));
            }
        }
        let mut angles: Vec<f64> = (0..steps).map(|step| 360.0 * f64::from(step) / f64::from(steps)).collect();
        for angle in laid.into_iter().flat_map(|first| [0.0, 90.0, 180.0, 270.0].map(|quarter| first + quarter)) {
            if angle < 360.0 - 1e-9 && angles.iter().all(|known| (known - angle).abs() > 1e-9) {
                angles.push(angle);
            }
        }
        angles.sort_by(f64::total_cmp);
        angles
    }

    /// The part that is the other hand of a pair.
    pub fn mate(&self, part: usize) -> Option<usize> {
        let own = &self.parts[part];
        let is_mate = |other: &Part| (other.piece, other.priority) == (own.piece, own.priority);
        [part.wrapping_sub(1), part + 1].into_iter().find(|&other| self.parts.get(other).is_some_and(is_mate))
    }

    /// How many copies of a part wait for their other hand, given how many each part has `left` to place.
    pub fn odd_copies(&self, part: usize, left: &[u32]) -> u32 {
        let mate = self.mate(part).filter(|_| !self.job.draft().whole_sets);
        mate.map_or(0, |mate| left[mate].saturating_sub(left[part]))
    }

    /// The part that each placement is a copy of, sheet by sheet; `None` for a locked one.
    pub fn parts_placed(&self, sheets: &[Sheet]) -> Vec<Vec<Option<usize>>> {
        let mut left: Vec<u32> = self.parts.iter().map(|part| part.quantity).collect();
        let mut parts_of_piece = vec![Vec::new(); self.grown.len()];
        for (index, part) in self.parts.iter().enumerate() {
            parts_of_piece[part.piece].push(index);
        }
        let mut take = |piece: usize, mirrored: bool| {
            let open = |&index: &usize| left[index] > 0 && self.parts[index].hands.contains(&mirrored);
            let index = parts_of_piece[piece].iter().copied().find(open)?;
            left[index] -= 1;
            Some(index)
        };
        let mut parts_on = |sheet: &Sheet| {
            let placements = sheet.placements.iter();
            placements.map(|at| if at.locked { None } else { take(at.piece, at.pose.mirrored) }).collect()
        };
        sheets.iter().map(&mut parts_on).collect()
    }
}

pub(super) fn parts_of(problem: &Problem) -> Vec<Part> {
    let job = &problem.job;
    let mut locked = vec![[0_u32; 2]; job.pieces().len()];
    for placement in job.locked().iter().flat_map(|sheet| &sheet.placements) {
        locked[placement.piece][usize::from(placement.pose.mirrored)] += 1;
    }
    let mut parts = Vec::new();
    for (index, (piece, [plain, flipped])) in job.pieces().iter().zip(locked).enumerate() {
        let area = problem.grown[index].area();
        let mut add = |wanted: u32, done: u32, hands: &'static [bool]| {
            let quantity = wanted.saturating_sub(done);
            parts.push(Part { piece: index, quantity, hands, priority: piece.priority.into(), area });
        };
        match piece.mirroring {
            Mirroring::Never => add(piece.quantity, plain, &[false]),
            Mirroring::Optional => add(piece.quantity, plain + flipped, &[false, true]),
            Mirroring::Copies(mirrored) => {
                add(piece.quantity - mirrored, plain, &[false]);
                add(mirrored, flipped, &[true]);
            }
        }
    }
    if job.draft().fill {
        parts.extend(fill_parts(problem, &parts));
    }
    parts.retain(|part| part.quantity > 0);
    parts
}

/// As many more copies of each part as the stock's area could hold.
fn fill_parts(problem: &Problem, parts: &[Part]) -> Vec<Part> {
    let job = &problem.job;
    let room_in =
        |stock: usize| problem.usable(stock, Some(0)).area() * f64::from(problem.stock_count(stock).unwrap_or(1));
    let room: f64 = (0..job.material().stock().len()).map(room_in).sum();
    let fills = |part: &&Part| {
        let piece = &job.pieces()[part.piece];
        piece.wanted()[piece.hand(part.hands[0])] > 0
    };
    let wanted: u64 = job.pieces().iter().map(|piece| u64::from(piece.quantity)).sum();
    let most = (limits::COPIES.most - wanted) as f64 / parts.iter().filter(fills).count() as f64;
    let extra = |part: &Part| {
        let hands = if job.pieces()[part.piece].is_paired() { 2.0 } else { 1.0 };
        Part { quantity: (room / part.area / hands).min(most) as u32, priority: Part::FILL, ..part.clone() }
    };
    parts.iter().filter(fills).map(extra).collect()
}
