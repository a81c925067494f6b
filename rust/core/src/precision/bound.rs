//! Proven bounds on permanents and hafnians, as a product of one factor a row.
//!
//! Everything here is a base-2 logarithm of an absolute value.

/// Soules's extension of Bregman's theorem.
pub(crate) struct RowBound {
    /// `k!^(1/k)`, from `k = 0`.
    roots: Vec<f64>,
}

impl RowBound {
    /// For rows of up to `length` entries.
    pub fn new(length: usize) -> Self {
        let mut log_factorial = 0.0;
        let root = |k: usize| {
            log_factorial += (k as f64).ln();
            (log_factorial / k as f64).exp()
        };
        Self { roots: [0.0].into_iter().chain((1..=length).map(root)).collect() }
    }

    pub fn permanent(&self, entries: impl Iterator<Item = f64> + Clone) -> f64 {
        if entries.clone().all(|log| log == 0.0) {
            return self.roots[entries.count()].log2();
        }
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable_by(|a, b| b.total_cmp(a));
        let (top, steps) = (entries[0].max(f64::MIN), self.roots.windows(2).map(|k| k[1] - k[0]));
        top + entries
            .iter()
            .zip(steps)
            .map(|(log, step)| (log - top).exp2() * step)
            .sum::<f64>()
            .log2()
    }

    /// A hafnian is at most the root of the permanent, and a loop adds to its row's factor.
    pub fn hafnian(&self, edges: impl Iterator<Item = f64> + Clone, own_loop: f64) -> f64 {
        log2_sum([self.permanent(edges) / 2.0, own_loop])
    }
}

/// The logarithm of a sum, from those of its terms.
pub(crate) fn log2_sum(logs: impl IntoIterator<Item = f64, IntoIter: Clone>) -> f64 {
    let logs = logs.into_iter();
    let top = logs.clone().fold(f64::MIN, f64::max);
    top + logs.map(|log| (log - top).exp2()).sum::<f64>().log2()
}

/// The bits that a signed whole number within this bound needs, with some slack for rounding.
pub(crate) fn bits_within(bound: f64) -> f64 {
    bound.max(0.0) * (1.0 + 1e-9) + 2.01
}
