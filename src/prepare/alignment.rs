//! Folds, repeats and bundles as plain geometry: the poses left to a piece, and the offsets it may take in each.

use crate::model::{Job, Material, Piece, Pose};

/// Lengths this close, in millimetres, are the same.
const ROUNDING: f64 = 1e-7;

/// Along the roll and across it; `None` where any offset will do.
pub type Alignment = [Option<Track>; 2];

/// The values within `play` of `centre`, or of any whole number of periods from it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Track {
    pub centre: f64,
    /// `None` on a fold, which does not repeat.
    pub period: Option<f64>,
    pub play: f64,
}

impl Track {
    /// The centre that is nearest to a value.
    pub fn nearest(self, value: f64) -> f64 {
        self.centre + self.period.map_or(0.0, |period| period * ((value - self.centre) / period).round())
    }

    /// The least of its values that is not below `least`.
    pub fn first_from(self, least: f64) -> Option<f64> {
        let near = self.nearest(least);
        let centre = if near + self.play + ROUNDING >= least { near } else { near + self.period? };
        Some(least.clamp(centre - self.play, centre + self.play))
    }

    pub fn moved(self, by: f64) -> Self {
        Self { centre: self.centre + by, ..self }
    }

    /// Values that both hold. `other` repeats, and as this one does if it does.
    fn shared_with(self, other: Self) -> Option<Self> {
        let near = other.nearest(self.centre);
        let (low, high) =
            ((self.centre - self.play).max(near - other.play), (self.centre + self.play).min(near + other.play));
        let centre = if self.play == 0.0 { self.centre } else { (low + high) / 2.0 };
        (low <= high + ROUNDING).then_some(Self { centre, play: (high - low).max(0.0) / 2.0, ..self })
    }
}

/// The offsets that a piece may take in a pose; `None` if it may not lie so at all.
///
/// Points that are linked count for nothing here. [`super::anchored`] first fixes where they must lie.
pub fn alignment(job: &Job, piece: &Piece, pose: Pose) -> Option<Alignment> {
    let (tailoring, cloth, turn) = (&piece.tailoring, job.cloth(), pose.transform());
    if tailoring.runs_forward.zip(pose.runs_forward()).is_some_and(|(wanted, runs)| wanted != runs) {
        return None;
    }
    let mut tracks: Alignment = [None; 2];
    if let (Some(edge), &Material::Roll { width }) = (tailoring.fold_edge, job.material()) {
        let [_, slope, _, upwards, ..] = turn.as_coeffs();
        let is_on_top = (piece.shape.bounds().center().y - edge) * upwards < 0.0;
        if slope != 0.0 || !cloth.spread.folds()[usize::from(is_on_top)] {
            return None;
        }
        tracks[1] =
            Some(Track { centre: if is_on_top { width } else { 0.0 } - edge * upwards, period: None, play: 0.0 });
    }
    for point in tailoring.matches.iter().filter(|point| point.link.is_none()) {
        let centre = cloth.repeat_start + point.phase - (turn * point.at).to_vec2();
        for (axis, centre) in [centre.x, centre.y].into_iter().enumerate() {
            let Some(period) = cloth.period(point, axis) else { continue };
            let own = Track { centre, period: Some(period), play: point.tolerance.min(period / 2.0) };
            tracks[axis] = Some(tracks[axis].map_or(Some(own), |known| known.shared_with(own))?);
        }
    }
    Some(tracks)
}
