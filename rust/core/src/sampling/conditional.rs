//! The state of one mode, given the outcomes of all the others.
//!
//! It is `P(z) exp(B z² / 2 + γ z)`. The polynomial `P` is the loop hafnian of the photons found so
//! far, with loops that are linear in `z`.

use num_complex::Complex64;

use crate::matrix::packed_positions;
use crate::{Error, Symmetric};

/// The share of a mode's distribution that rounding may misplace.
pub(super) const TOLERATED_ERROR: f64 = 1e-7;

pub(super) struct Conditional<'a> {
    pub kernel: &'a Symmetric<Complex64>,
    /// The modes that have photons, and how many.
    pub occupied: &'a [(usize, usize)],
    pub mode: usize,
    /// Each row's `γ`, with the variables of this mode and of the counted ones at 0.
    pub gamma: &'a [Complex64],
    /// This mode's `B` and `γ`.
    pub squeezing: Complex64,
    pub pull: Complex64,
}

impl Conditional<'_> {
    pub fn photons_so_far(&self) -> usize {
        self.occupied.iter().map(|&(_, count)| count).sum()
    }

    /// Whether the photons so far leave this mode's state Gaussian.
    #[inline]
    pub fn is_apart(&self) -> bool {
        self.occupied.iter().all(|&(row, _)| !are_coupled(self.kernel, row, self.mode))
    }

    /// The variance of the mode's heterodyne outcome, were it not for `P`.
    pub fn variance(&self) -> f64 {
        1.0 / (1.0 - self.squeezing.norm_sqr()).max(0.0)
    }

    /// The square of its mean.
    pub fn intensity(&self) -> f64 {
        (self.pull + self.squeezing * self.pull.conj()).norm_sqr() * self.variance().powi(2)
    }

    /// Roughly how many photon numbers hold all but the tail of the distribution, without `P`.
    pub fn breadth(&self) -> f64 {
        self.intensity() + 64.0 * self.variance()
    }

    pub fn out_of_reach(&self) -> Error {
        Error::TooLarge(format!(
            "A shot with {} photons, and more to come, is too bright to sample accurately. \
             Limit the photons or the squeezing.",
            self.photons_so_far()
        ))
    }

    /// The input of `loop_polynomial`, with each row scaled so that no term dwarfs the result.
    /// The polynomial's variable is `t`, with `z = origin + unit t`.
    pub fn balanced_entries(
        &self,
        origin: Complex64,
        unit: Complex64,
    ) -> (Vec<usize>, Vec<Complex64>) {
        let Self { kernel, occupied, mode, gamma, .. } = *self;
        if self.is_apart() {
            return (Vec::new(), Vec::new());
        }
        let counts: Vec<_> = occupied.iter().map(|&(_, count)| count).collect();
        let edge = |j: usize, k: usize| match j == k && counts[j] == 1 {
            true => Complex64::ZERO,
            false => *kernel.get(occupied[j].0, occupied[k].0),
        };
        let row_loops = |&(row, _): &(usize, usize)| {
            let coupling = kernel.get(row, mode);
            [gamma[row] + coupling * origin, coupling * unit]
        };
        let loops: Vec<_> = occupied.iter().map(row_loops).collect();
        let mut weights = vec![1.0_f64; counts.len()];
        for _ in 0..3 {
            for j in 0..counts.len() {
                let edges = (0..counts.len())
                    .map(|k| edge(j, k).norm_sqr() * weights[k] * counts[k] as f64);
                let sum = edges.sum::<f64>() + loops[j][0].norm_sqr() + loops[j][1].norm_sqr();
                weights[j] = (weights[j] / sum.max(1e-200)).sqrt();
            }
        }
        let scales: Vec<_> = weights.iter().map(|weight| weight.sqrt()).collect();
        let mut entries: Vec<_> = packed_positions(scales.len())
            .map(|(j, k)| edge(j, k) * scales[j] * scales[k])
            .collect();
        for part in 0..2 {
            entries.extend(loops.iter().zip(&scales).map(|(loops, scale)| loops[part] * scale));
        }
        (counts, entries)
    }
}

/// Those of `occupied` that a path through them joins to `mode`. The others only scale its state.
pub(super) fn joined_to(
    mode: usize,
    occupied: &[(usize, usize)],
    kernel: &Symmetric<Complex64>,
) -> Vec<(usize, usize)> {
    let (mut joined, mut apart, mut visited) = (Vec::new(), occupied.to_vec(), 0);
    let mut next = Some(mode);
    while let Some(from) = next {
        joined.extend(apart.extract_if(.., |&mut (row, _)| are_coupled(kernel, row, from)));
        next = joined.get(visited).map(|&(row, _)| row);
        visited += 1;
    }
    // In the order of detection, the table of their minors only has to grow.
    joined.sort_unstable();
    joined
}

fn are_coupled(kernel: &Symmetric<Complex64>, row: usize, column: usize) -> bool {
    kernel.get(row, column).l1_norm() > 1e-13
}
