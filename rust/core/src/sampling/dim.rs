//! A dim mode after few photons, which is most steps of most shots.
//!
//! The norm of its state has a closed form. So a draw needs the amplitudes only up to the count
//! that it finds, which is mostly none.

use num_complex::Complex64;
use rand::{Rng, RngExt};

use super::conditional::{Conditional, TOLERATED_ERROR};
use super::first_click::random_phase;
use super::minors::Minors;
use super::octet::Tracked;

/// A mode is dim while its intensity and ten times its variance stay below this.
const BRIGHTEST: f64 = 60.0;
/// Up to here, factorials and coefficients are well within the range of doubles.
const HIGHEST_COUNT: usize = 100;
const MOST_TRIES: usize = 64;

/// The memory that one step leaves to the next.
#[derive(Default)]
pub(super) struct Workspace {
    minors: Minors,
    polynomial: Vec<Tracked>,
    series: Vec<Complex64>,
}

/// The state `P(z) exp(B z² / 2 + γ z)`.
pub(super) struct Dim<'a> {
    polynomial: &'a [Tracked],
    series: &'a mut Vec<Complex64>,
    squeezing: Complex64,
    pull: Complex64,
    /// The sum of the squared amplitudes.
    total: f64,
}

impl<'a> Dim<'a> {
    /// `None` if the mode is bright, the photons so far are many, or rounding would show.
    #[inline(always)]
    pub fn new(state: &Conditional, workspace: &'a mut Workspace) -> Option<Self> {
        let (squeezing, pull, variance) = (state.squeezing, state.pull, state.variance());
        let centre = (pull.conj() + squeezing.conj() * pull) * variance;
        (centre.norm_sqr() + 10.0 * variance < BRIGHTEST).then_some(())?;
        let Workspace { minors, polynomial, series } = workspace;
        minors.polynomial(state, polynomial)?;

        // Under the Gaussian's weight, the monic orthogonal polynomials obey
        // `(z - centre) h_k = h_(k+1) + k skew h_(k-1)`, and have the squared norms `k! variance^k`.
        let skew = squeezing.conj() * variance;
        series.clear();
        series.resize(polynomial.len() + 1, Complex64::ZERO);
        // Multiplying a polynomial of degree `k - 1` by `z` raises its norm by at most this.
        let (shift, spread) = (centre.norm_sqr().sqrt(), (4.0 * variance - 2.0).sqrt());
        let growth = |k: usize| shift + spread * (k as f64).sqrt();
        let mut noise = 0.0;
        for (done, coefficient) in polynomial.iter().rev().enumerate() {
            let (mut below, series) = (coefficient.value, &mut series[..done + 2]);
            for k in 0..=done {
                let next = below + centre * series[k] + skew * (series[k + 1] * (k + 1) as f64);
                below = std::mem::replace(&mut series[k], next);
            }
            noise = noise * growth(polynomial.len() - done) + coefficient.sizes;
        }
        let mut norm = 0.0;
        for (k, coefficient) in series.iter().enumerate().rev() {
            norm = norm * ((k + 1) as f64 * variance) + coefficient.norm_sqr();
        }
        let error = f64::EPSILON * polynomial.len() as f64 * noise;
        let is_accurate = error * error < TOLERATED_ERROR * TOLERATED_ERROR * norm;
        (is_accurate && (1e-100..1e100).contains(&norm)).then_some(())?;
        let total = norm * variance.sqrt() * (pull * centre).re.exp();
        Some(Self { polynomial, series, squeezing, pull, total })
    }

    /// The count at this `quantile`, or `most + 1` if it is higher. `None` if it is far out.
    #[inline(always)]
    pub fn count(&mut self, quantile: f64, most: usize) -> Option<usize> {
        let mut left = quantile * self.total - self.polynomial[0].value.norm_sqr();
        if left < 0.0 {
            return Some(0);
        }
        let (gaussian, mut factorial) = (&mut *self.series, 1.0);
        gaussian.clear();
        gaussian.extend([Complex64::ZERO, Complex64::ONE]);
        for count in 1..=HIGHEST_COUNT {
            let next = self.pull * gaussian[count] + self.squeezing * gaussian[count - 1];
            gaussian.push(next * (1.0 / count as f64));
            let terms = self.polynomial.iter().zip(gaussian.iter().rev());
            factorial *= count as f64;
            left -= factorial * terms.map(|(p, g)| p.value * g).sum::<Complex64>().norm_sqr();
            if left < 0.0 || count > most {
                return Some(count);
            }
        }
        None
    }

    /// A point on this circle with the density `|f'|²`, by rejection. `None` if that takes long,
    /// which tells nothing about the point.
    #[inline(always)]
    pub fn rest_of_pulse(&mut self, radius: f64, random: &mut impl Rng) -> Option<Complex64> {
        // `f'` is the Gaussian times `P' + (B z + γ) P`.
        let slope = &mut *self.series;
        slope.clear();
        slope.resize(self.polynomial.len() + 1, Complex64::ZERO);
        for (k, coefficient) in self.polynomial.iter().enumerate() {
            slope[k.saturating_sub(1)] += coefficient.value * k as f64;
            slope[k] += coefficient.value * self.pull;
            slope[k + 1] += coefficient.value * self.squeezing;
        }
        let size = |x: &Complex64| x.norm_sqr().sqrt();
        let bound = slope.iter().rev().fold(0.0, |sum, x| sum * radius + size(x));
        let highest = radius * (2.0 * size(&self.pull) + radius * size(&self.squeezing));
        for _ in 0..MOST_TRIES {
            let z = random_phase(random) * radius;
            let value = slope.iter().rev().fold(Complex64::ZERO, |sum, x| sum * z + x);
            let exponent = (z * (2.0 * self.pull + z * self.squeezing)).re - highest;
            if random.random::<f64>() * bound * bound < value.norm_sqr() * exponent.exp() {
                return Some(z);
            }
        }
        None
    }
}
