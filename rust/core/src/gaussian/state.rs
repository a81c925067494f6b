//! The state, as independent parts.

use std::sync::OnceLock;

use faer::Mat;

use super::block::rows_of;
use super::checks::{check_numbers, check_uncertainty};
use super::part::Part;
use super::{clicks, photons};
use crate::graph::connected_parts;
use crate::numeric::{DoubleDouble, Reals, Wide};
use crate::precision::Unbounded;
use crate::sampling::Sampler;
use crate::{Approximate, Error, Exec, Matrix, Precision, Result, Symmetric};

/// A Gaussian state. A chance's estimated error covers every step from the numbers given here.
pub struct State {
    /// The covariance less the vacuum's, without rounding, and with each mode's `x` before its `p`.
    excess: Symmetric<Wide<f64>>,
    mean: Vec<Wide<f64>>,
    pub(super) hbar: f64,
    /// Whether a chance that is clearly outside the range from 0 to 1 stays there.
    is_continued: bool,
    pub(super) parts: Vec<Part>,
    sampler: OnceLock<Result<Sampler>>,
}

impl State {
    /// Takes a state in `xxpp` order, whose vacuum has the covariance `hbar / 2` times the identity.
    ///
    /// The covariance may miss symmetry and the uncertainty principle by `tolerance`, in its own
    /// units. The default is 1e-7 of its largest entry.
    pub fn new(
        covariance: &Matrix<f64>,
        mean: Option<&[f64]>,
        hbar: f64,
        tolerance: Option<f64>,
    ) -> Result<Self> {
        let slack = check_numbers(covariance.borrowed(), mean, hbar, tolerance)?;
        let size = covariance.shape()[0];
        let given: Vec<_> = (0..size).map(|row| row / 2 + row % 2 * (size / 2)).collect();
        let excess = Symmetric::from_fn(size, |j, k| {
            let (a, b) = (*covariance.get(given[j], given[k]), *covariance.get(given[k], given[j]));
            if j == k { Wide::sum(a, -hbar / 2.0) } else { Wide::sum(a, b).scaled(0.5) }
        });
        let mean = given.iter().map(|&row| mean.map_or(0.0, |mean| mean[row]).into()).collect();
        let state = Self::from_excess(excess, mean, hbar);
        state.parts.iter().try_for_each(|part| check_uncertainty(part, slack))?;
        Ok(state)
    }

    fn from_excess(excess: Symmetric<Wide<f64>>, mean: Vec<Wide<f64>>, hbar: f64) -> Self {
        let are_joined = |a: usize, b: usize| {
            (0..4).any(|k| excess.get(2 * a + k / 2, 2 * b + k % 2).high != 0.0)
        };
        let parts = connected_parts(mean.len() / 2, are_joined).into_iter();
        let parts = parts.map(|modes| Part::new(modes, &excess, &mean, hbar)).collect();
        Self { excess, mean, hbar, is_continued: false, parts, sampler: OnceLock::new() }
    }

    /// Makes the chances smooth at the edge of the physical states. Where the covariance is past that
    /// edge by more than the rounding of doubles, they can then be below 0 or above 1.
    #[doc(hidden)]
    pub fn continued(&self) -> Self {
        let same = Self::from_excess(self.excess.clone(), self.mean.clone(), self.hbar);
        Self { is_continued: true, ..same }
    }

    pub(super) fn in_range(&self, chance: f64) -> f64 {
        let nearest = if chance > 0.0 { chance.min(1.0) } else { 0.0 };
        if self.is_continued && (chance - nearest).abs() > 1e-12 { chance } else { nearest }
    }

    pub(super) fn as_one_part(&self) -> Part {
        Part::new((0..self.modes()).collect(), &self.excess, &self.mean, self.hbar)
    }

    /// The number of modes.
    pub fn modes(&self) -> usize {
        self.mean.len() / 2
    }

    pub(super) fn row(&self, xxpp: usize) -> usize {
        2 * (xxpp % self.modes()) + xxpp / self.modes()
    }

    /// The covariance matrix, rounded to doubles.
    pub fn covariance(&self) -> Matrix<f64> {
        Matrix::from_fn([self.mean.len(); 2], |j, k| {
            let vacuum = f64::from(j == k) * self.hbar / 2.0;
            DoubleDouble.add(self.excess.get(self.row(j), self.row(k)), &vacuum.into()).rounded()
        })
    }

    /// The mean, rounded to doubles.
    pub fn mean(&self) -> Vec<f64> {
        (0..self.mean.len()).map(|row| self.mean[self.row(row)].rounded()).collect()
    }

    /// The state of these modes, in this order.
    pub fn reduced(&self, modes: &[usize]) -> Result<Self> {
        let mut is_taken = vec![false; self.modes()];
        for &mode in modes {
            match is_taken.get_mut(mode).map(|taken| std::mem::replace(taken, true)) {
                Some(false) => {}
                Some(true) => return Err(Error::Invalid(format!("Mode {mode} is listed twice."))),
                None => {
                    return Err(Error::Invalid(format!(
                        "A state of {} modes has no mode {mode}.",
                        self.modes()
                    )));
                }
            }
        }
        let rows = rows_of(modes);
        Ok(Self::from_excess(
            self.excess.principal(&rows),
            rows.iter().map(|&row| self.mean[row]).collect(),
            self.hbar,
        ))
    }

    /// The state after each mode has kept this share of its light.
    pub fn with_loss(&self, transmissions: &[f64]) -> Result<Self> {
        self.require_one_each(transmissions.len(), "transmission")?;
        if let Some(share) = transmissions.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            return Err(Error::Invalid(format!(
                "transmission must be between 0 and 1, not {share}."
            )));
        }
        let root = |&share: &f64| match share {
            0.0 => 0.0.into(),
            _ => DoubleDouble.mul(&share.into(), &DoubleDouble.inverse_root(&share.into())),
        };
        let roots: Vec<_> = transmissions.iter().map(root).collect();
        let excess = Symmetric::from_fn(self.mean.len(), |j, k| {
            let share = match transmissions[j / 2] == transmissions[k / 2] {
                true => transmissions[j / 2].into(),
                false => DoubleDouble.mul(&roots[j / 2], &roots[k / 2]),
            };
            DoubleDouble.mul(self.excess.get(j, k), &share)
        });
        let mean =
            self.mean.iter().enumerate().map(|(row, x)| DoubleDouble.mul(x, &roots[row / 2]));
        Ok(Self::from_excess(excess, mean.collect(), self.hbar))
    }

    /// The chance of these photon numbers, one for each mode.
    pub fn photon_probability(
        &self,
        pattern: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Approximate<f64>> {
        self.product(pattern, exec, |part, modes, exec| {
            let counts: Vec<_> = modes.iter().map(|&mode| pattern[part.modes[mode]]).collect();
            photons::chance(part, modes, &counts, precision, exec)
        })
    }

    /// The chance that exactly these detectors click.
    pub fn click_probability(
        &self,
        clicks: &[bool],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Approximate<f64>> {
        self.product(clicks, exec, |part, modes, exec| clicks::chance(part, modes, precision, exec))
    }

    /// The product of each part's `chance`, which is given the positions of its modes that see light.
    fn product<T: Default + PartialEq>(
        &self,
        pattern: &[T],
        exec: &Exec,
        chance: impl Fn(&Part, &[usize], &Exec) -> Result<Unbounded<f64>>,
    ) -> Result<Approximate<f64>> {
        self.require_one_each(pattern.len(), "A pattern")?;
        let lit = |part: &Part| -> Vec<_> {
            (0..part.modes.len())
                .filter(|&mode| pattern[part.modes[mode]] != T::default())
                .collect()
        };
        let (vacua, parts): (Vec<_>, Vec<_>) = self.parts.iter().partition(|part| part.is_vacuum());
        if vacua.into_iter().any(|part| !lit(part).is_empty()) {
            return Ok(Approximate { value: 0.0, relative_error: 0.0 });
        }
        let (each, mut product) =
            (exec.with_error_share(0.95 / parts.len().max(1) as f64), Unbounded::exact(1.0));
        for (index, part) in parts.iter().enumerate() {
            product = product * chance(part, &lit(part), &each.step(index, parts.len()))?;
        }
        // Rounding in a covariance matrix can leave an impossible pattern just below 0, and a
        // certain one just above 1.
        let Approximate { value, relative_error } = product.narrowed();
        let is_impossible = value.is_sign_negative() && product.relative_error() < 1.0;
        Ok(Approximate {
            value: self.in_range(value),
            relative_error: if is_impossible { 0.0 } else { relative_error },
        })
    }

    pub(super) fn require_one_each(&self, length: usize, subject: &str) -> Result<()> {
        match self.modes() {
            modes if modes == length => Ok(()),
            modes => Err(Error::Invalid(format!(
                "{subject} needs a number for each of the {modes} modes, not {length}."
            ))),
        }
    }

    /// The sampler, which is prepared on first use.
    pub fn sampler(&self) -> Result<&Sampler> {
        let prepare = || {
            let (covariance, size, scale) = (self.covariance(), self.mean.len(), 2.0 / self.hbar);
            let mean: Vec<_> = self.mean().iter().map(|x| x * scale.sqrt()).collect();
            Sampler::new(
                Mat::from_fn(size, size, |j, k| covariance.get(j, k) * scale).as_ref(),
                &mean,
            )
        };
        self.sampler.get_or_init(prepare).as_ref().map_err(Error::clone)
    }
}
