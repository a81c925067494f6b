//! Joint cumulants of photon numbers, in real arithmetic.
//!
//! With `E` the covariance less the vacuum's, the logarithm of `⟨∏ (1 + z)^n⟩` is half the series in
//! `cycles.rs`, for the matrix `E / hbar` and the ends `μ / √hbar`. No moments are subtracted.

use super::cycles::Input;
use super::light::{Light, power};
use crate::numeric::Wide;
use crate::{Approximate, Exec, Precision, Result};

impl Light {
    /// The joint cumulant in which each mode's photon number occurs `counts[mode] > 0` times.
    pub fn photon_cumulant(
        &self,
        counts: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Approximate<f64>> {
        self.require_counts(counts, 1)?;
        let size = self.mean.len();
        let excess = |j: usize, k: usize| {
            Wide::sum(*self.covariance.get(j, k), if j == k { -self.hbar / 2.0 } else { 0.0 })
        };
        let input = Input {
            matrix: (0..size * size).map(|at| excess(at / size, at % size).high).collect(),
            rests: (0..size).map(|row| excess(row, row).low).collect(),
            unit: self.hbar,
            ends: self.mean.repeat(2),
            is_reversible: false,
        };
        let sum = input.evaluate(counts, precision, &exec.with_error_share(0.9))?;
        Ok((sum * power(self.hbar.recip(), counts.iter().sum())).narrowed())
    }
}
