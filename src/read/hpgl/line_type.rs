//! Dashed lines: `LT`, and the patterns that `UL` defines.

use crate::model::Dashes;

/// Line types 1 to 8: a dash, a gap and so on, as shares of the pattern.
const PATTERNS: [&[f64]; 8] = [
    &[0.0, 100.0],
    &[50.0, 50.0],
    &[70.0, 30.0],
    &[80.0, 10.0, 0.0, 10.0],
    &[70.0, 10.0, 10.0, 10.0],
    &[50.0, 10.0, 10.0, 10.0, 10.0, 10.0],
    &[70.0, 10.0, 0.0, 10.0, 0.0, 10.0],
    &[50.0, 10.0, 0.0, 10.0, 10.0, 10.0, 0.0, 10.0],
];

pub struct LineTypes {
    patterns: [Vec<f64>; 8],
    /// Of one repeat: in millimetres if `is_absolute`, or else in percent of the way from P1 to P2.
    length: f64,
    is_absolute: bool,
    last_dashed: Option<Dashes>,
}

impl Default for LineTypes {
    fn default() -> Self {
        Self { patterns: PATTERNS.map(Vec::from), length: 4.0, is_absolute: false, last_dashed: None }
    }
}

impl LineTypes {
    pub fn define(&mut self, numbers: &[f64]) {
        let Some((&kind, shares)) = numbers.split_first() else { return self.patterns = PATTERNS.map(Vec::from) };
        let Some(index) = index(kind) else { return };
        let is_sound = shares.iter().all(|&share| share >= 0.0) && shares.iter().sum::<f64>() > 0.0;
        self.patterns[index] = if is_sound { shares } else { PATTERNS[index] }.to_vec();
    }

    /// The dashes that `LT` asks for. `diagonal` runs from P1 to P2.
    pub fn select(&mut self, numbers: &[f64], diagonal: f64) -> Option<Dashes> {
        const RESTORE: f64 = 99.0;
        let (&kind, rest) = numbers.split_first()?;
        if kind == RESTORE {
            return self.last_dashed.clone();
        }
        self.length = rest.first().copied().filter(|&length| length > 0.0).unwrap_or(self.length);
        self.is_absolute = rest.get(1).map_or(self.is_absolute, |&mode| mode == 1.0);
        let shares = &self.patterns[index(kind)?];
        let length = if self.is_absolute { self.length } else { self.length * diagonal / 100.0 };
        let scale = length / shares.iter().sum::<f64>();
        let mut lengths: Vec<f64> = shares.iter().map(|share| share * scale).collect();
        lengths.resize(lengths.len().next_multiple_of(2), 0.0);
        let has_gaps = lengths.iter().skip(1).step_by(2).any(|&gap| gap > 0.0);
        self.last_dashed = has_gaps.then_some(Dashes { name: None, lengths });
        self.last_dashed.clone()
    }
}

/// A negative type is the same pattern, fitted to each line. Type 0 is dots too, at a line's corners.
fn index(kind: f64) -> Option<usize> {
    Some((kind.abs() as usize).saturating_sub(1)).filter(|&index| index < PATTERNS.len())
}
