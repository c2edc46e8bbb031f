//! A symmetric positive definite matrix whose entries lie near the diagonal, and its Cholesky factor.

pub struct BandMatrix {
    /// Each row from its first entry that can be non-zero up to the diagonal.
    entries: Vec<f64>,
    /// For each row, that first column and where the row starts in `entries`.
    rows: Vec<(usize, usize)>,
}

impl BandMatrix {
    /// Zero, with room for the products of the variables within each group.
    pub fn spanning<const TERMS: usize>(size: usize, groups: impl Iterator<Item = [usize; TERMS]>) -> Self {
        let mut firsts: Vec<usize> = (0..size).collect();
        for group in groups {
            let least = group.into_iter().fold(usize::MAX, usize::min);
            group.into_iter().for_each(|row| firsts[row] = firsts[row].min(least));
        }
        let mut length = 0;
        let mut place = |(row, first): (usize, usize)| {
            length += row - first + 1;
            (first, length - (row - first + 1))
        };
        let rows = firsts.into_iter().enumerate().map(&mut place).collect();
        Self { entries: vec![0.0; length], rows }
    }

    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    /// Adds `scale` times a sparse vector times its transpose.
    pub fn add_outer_product(&mut self, terms: &[(usize, f64)], scale: f64) {
        for &(row, a) in terms {
            let (first, start) = self.rows[row];
            for &(column, b) in terms.iter().filter(|term| term.0 <= row) {
                self.entries[start + column - first] += scale * a * b;
            }
        }
    }

    pub fn factorise(&mut self) {
        for (row, &(first, start)) in self.rows.iter().enumerate() {
            let (above, own) = self.entries.split_at_mut(start);
            for column in first..row {
                let (other_first, other_start) = self.rows[column];
                let (from, other) = (first.max(other_first), &above[other_start..][..=column - other_first]);
                let known = dot(&own[from - first..column - first], &other[from - other_first..column - other_first]);
                own[column - first] = (own[column - first] - known) / other[column - other_first];
            }
            let diagonal = own[row - first];
            let pivot = diagonal - dot(&own[..row - first], &own[..row - first]);
            // A pivot lost to rounding freezes its variable for this step, as is usual.
            own[row - first] = if pivot > 1e-15 * diagonal { pivot.sqrt() } else { 1e64 };
        }
    }

    /// Replaces the right-hand side by the solution. The matrix must have been factorised.
    pub fn solve(&self, values: &mut [f64]) {
        let split = |row: usize| {
            let (first, start) = self.rows[row];
            (first, &self.entries[start..][..row - first], self.entries[start + row - first])
        };
        for row in 0..values.len() {
            let (first, entries, diagonal) = split(row);
            values[row] = (values[row] - dot(entries, &values[first..row])) / diagonal;
        }
        for row in (0..values.len()).rev() {
            let (first, entries, diagonal) = split(row);
            values[row] /= diagonal;
            let solved = values[row];
            values[first..row].iter_mut().zip(entries).for_each(|(value, entry)| *value -= entry * solved);
        }
    }
}

/// In four running sums, which the compiler can keep in vector registers.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solving_undoes_multiplying() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut vector = |row: usize| [0, 1, 3, 7].map(|step| ((row + step).min(29), random.f64() - 0.4));
        let vectors: Vec<_> = (0..90).map(|index| vector(index % 30)).collect();
        let mut matrix = BandMatrix::spanning(30, vectors.iter().map(|terms| terms.map(|term| term.0)));
        let mut values = [0.0; 30];
        for terms in &vectors {
            matrix.add_outer_product(terms, 2.0);
            let along: f64 = terms.iter().map(|&(row, value)| value * row as f64).sum();
            terms.iter().for_each(|&(row, value)| values[row] += 2.0 * value * along);
        }
        matrix.factorise();
        matrix.solve(&mut values);
        assert!(values.iter().enumerate().all(|(row, value)| (value - row as f64).abs() < 1e-8), "{values:?}");
    }
}
