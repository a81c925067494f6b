//! Proven bounds on permanents and hafnians, as a product of one factor a row.
//!
//! Everything here is a base-2 logarithm of an absolute value.

/// Soules's extension of Bregman's theorem.
pub(crate) struct RowBound {
    /// The differences of `k!^(1/k)`.
    steps: Vec<f64>,
}

impl RowBound {
    /// For rows of up to `length` entries.
    pub fn new(length: usize) -> Self {
        let (mut log_factorial, mut root) = (0.0, 0.0);
        let step = |k: usize| {
            log_factorial += (k as f64).ln();
            let previous = std::mem::replace(&mut root, (log_factorial / k as f64).exp());
            root - previous
        };
        Self { steps: (1..=length).map(step).collect() }
    }

    pub fn permanent(&self, entries: impl Iterator<Item = f64>) -> f64 {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable_by(|a, b| b.total_cmp(a));
        let top = entries.first().map_or(0.0, |largest| largest.max(f64::MIN));
        let shares = entries.iter().zip(&self.steps).map(|(log, step)| (log - top).exp2() * step);
        top + shares.sum::<f64>().log2()
    }

    /// A hafnian is at most the root of the permanent, and a loop adds to its row's factor.
    pub fn hafnian(&self, edges: impl Iterator<Item = f64>, own_loop: f64) -> f64 {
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
