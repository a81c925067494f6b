//! The means and covariances of some modes.

use crate::graph::connected_parts;
use crate::precision::Unbounded;
use crate::{Error, Float, Result, Symmetric, Tolerance};

/// Some modes of a Gaussian state. Their moments are defined even if the state is not physical.
pub struct Light {
    /// With each mode's `x` before its `p`.
    pub(super) covariance: Symmetric<f64>,
    pub(super) mean: Vec<f64>,
    /// From 1 to 4, after a change of units that rounds nothing.
    pub(super) hbar: f64,
}

impl Light {
    /// Takes these `modes` of a state in `xxpp` order. No other covariance is asked for.
    pub fn new(
        covariance: &dyn Fn(usize, usize) -> f64,
        mean: &[f64],
        hbar: f64,
        modes: &[usize],
    ) -> Result<Self> {
        let (size, refuse) = (mean.len(), |message: &str| Err(Error::Invalid(message.into())));
        if size % 2 == 1 {
            return refuse("The mean needs two entries for each mode.");
        } else if modes.iter().any(|&mode| mode >= size / 2) {
            return refuse("A mode is out of range.");
        } else if !(hbar > 0.0 && hbar.is_finite()) {
            return refuse("hbar must be finite and above 0.");
        }
        let rows: Vec<_> = modes.iter().flat_map(|&mode| [mode, size / 2 + mode]).collect();
        let shift = -libm::ilogb(hbar).div_euclid(2);
        let entry = |j: usize, k: usize| covariance(rows[j], rows[k]).shifted(2 * shift);
        let mean: Vec<_> = rows.iter().map(|&row| mean[row].shifted(shift)).collect();
        if !(0..rows.len()).all(|j| (0..rows.len()).all(|k| entry(j, k).abs() < 1e300)) {
            return refuse("The covariance matrix must not contain NaNs or infinities.");
        } else if !mean.iter().all(|x| x.is_finite()) {
            return refuse("The mean must not contain NaNs or infinities.");
        }
        // As in a state, a computed entry may be off by a share of the largest.
        let largest = (0..rows.len()).map(|row| entry(row, row).abs()).fold(1.0, f64::max);
        let tolerance = Tolerance { relative: 1e-5, absolute: 1e-6 * largest };
        let Ok(covariance) = Symmetric::from_floats(rows.len(), entry, tolerance) else {
            return refuse("The covariance matrix must be symmetric.");
        };
        Ok(Self { covariance, mean, hbar: hbar.shifted(2 * shift) })
    }

    pub(super) fn modes(&self) -> usize {
        self.mean.len() / 2
    }

    pub(super) fn is_displaced(&self) -> bool {
        self.mean.iter().any(|&x| x != 0.0)
    }

    /// The groups of modes that are correlated with no others.
    pub(super) fn parts(&self) -> Vec<Vec<usize>> {
        let are_joined = |a: usize, b: usize| {
            (0..4).any(|k| *self.covariance.get(2 * a + k / 2, 2 * b + k % 2) != 0.0)
        };
        connected_parts(self.modes(), are_joined)
    }

    /// `counts` must be `each` numbers for every mode.
    pub(super) fn require_counts(&self, counts: &[usize], each: usize) -> Result<()> {
        match counts.len() == each * self.modes() && (each > 1 || !counts.contains(&0)) {
            true => Ok(()),
            false => Err(Error::Invalid("The counts do not match the modes.".into())),
        }
    }
}

/// `base` to a power, also beyond the range of a double.
pub(super) fn power<F: Float>(base: f64, exponent: usize) -> Unbounded<F> {
    let one = Unbounded::exact(1.0);
    (0..exponent).fold(one, |product, _| product * Unbounded::exact(base)).widened()
}
