//! The pairs that overlap or lately did, and the weight that each has earned.
//!
//! Only such pairs are stored, so the cost follows the trouble and not the size of the job.

/// In a sweep, an overlapping pair's weight gains the first share, and up to the second more by how
/// bad it is. Density is sensitive to these: less leaves the search stuck, and more melts the layout.
const LEAST_GAIN: f32 = 0.125;
const WORST_GAIN: f32 = 0.35;

/// The share that a sweep takes off the weight of a pair that no longer overlaps.
const FADE: f32 = 0.055;

/// Weights stop here, far below the end of an `f32`.
const MOST_WEIGHT: f32 = 1e6;

/// Sweeps between clearing out the pairs whose weight has died away.
const TIDY_EVERY: u32 = 32;

#[derive(Debug, Clone, Copy)]
struct WeightedPair {
    bodies: [u32; 2],
    /// What their overlap costs, unweighted; zero if they do not overlap.
    loss: f32,
    weight: f32,
}

#[derive(Debug, Default)]
pub struct Pairs {
    pairs: Vec<WeightedPair>,
    /// For each body: the other body and the index in `pairs`, of each of its pairs.
    of_body: Vec<Vec<(u32, u32)>>,
    /// For each body, how many others it overlaps.
    overlaps: Vec<u32>,
    sweeps: u32,
}

impl Pairs {
    pub fn reset(&mut self, bodies: usize) {
        self.pairs.clear();
        self.of_body.iter_mut().for_each(Vec::clear);
        self.of_body.resize(bodies, Vec::new());
        self.overlaps.clear();
        self.overlaps.resize(bodies, 0);
    }

    pub fn collides(&self, body: usize) -> bool {
        self.overlaps[body] > 0
    }

    pub fn total_loss(&self) -> f32 {
        self.pairs.iter().map(|pair| pair.loss).sum()
    }

    /// Each other body with which this one has a stored weight. All other weights are 1.
    pub fn weights_of(&self, body: usize) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.of_body[body].iter().map(|&(other, index)| (other as usize, self.pairs[index as usize].weight))
    }

    /// Each other body that this one overlaps, with the unweighted cost of that.
    pub fn losses_of(&self, body: usize) -> impl Iterator<Item = (usize, f32)> + '_ {
        let losses = self.of_body[body].iter().map(|&(other, index)| (other as usize, self.pairs[index as usize].loss));
        losses.filter(|&(_, loss)| loss > 0.0)
    }

    pub fn weighted_loss_of(&self, body: usize) -> f32 {
        self.of_body[body]
            .iter()
            .map(|&(_, index)| self.pairs[index as usize])
            .map(|pair| pair.loss * pair.weight)
            .sum()
    }

    pub fn clear_losses_of(&mut self, body: usize) {
        for &(other, index) in &self.of_body[body] {
            let loss = std::mem::take(&mut self.pairs[index as usize].loss);
            self.overlaps[other as usize] -= u32::from(loss > 0.0);
        }
        self.overlaps[body] = 0;
    }

    /// Records an overlap between two bodies that had none.
    pub fn set_loss(&mut self, body: usize, other: usize, loss: f32) {
        match self.of_body[body].iter().find(|entry| entry.0 as usize == other) {
            Some(&(_, index)) => self.pairs[index as usize].loss = loss,
            None => self.add(WeightedPair { bodies: [body as u32, other as u32], loss, weight: 1.0 }),
        }
        self.overlaps[body] += 1;
        self.overlaps[other] += 1;
    }

    fn add(&mut self, pair: WeightedPair) {
        let ([a, b], index) = (pair.bodies, self.pairs.len() as u32);
        self.of_body[a as usize].push((b, index));
        self.of_body[b as usize].push((a, index));
        self.pairs.push(pair);
    }

    /// Ends a sweep: pairs that still overlap gain weight, the worst most, and the rest lose some.
    /// `heat` scales the gains.
    pub fn reweigh(&mut self, heat: f32) {
        let worst = self.pairs.iter().map(|pair| pair.loss).fold(f32::MIN_POSITIVE, f32::max);
        for pair in &mut self.pairs {
            let factor =
                if pair.loss > 0.0 { 1.0 + heat * (LEAST_GAIN + WORST_GAIN * pair.loss / worst) } else { 1.0 - FADE };
            pair.weight = (pair.weight * factor).clamp(1.0, MOST_WEIGHT);
        }
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(TIDY_EVERY) {
            let pairs = std::mem::take(&mut self.pairs);
            pairs.iter().flat_map(|pair| pair.bodies).for_each(|body| self.of_body[body as usize].clear());
            pairs.into_iter().filter(|pair| pair.weight > 1.0).for_each(|pair| self.add(pair));
        }
    }
}
