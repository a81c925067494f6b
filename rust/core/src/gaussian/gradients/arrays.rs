//! The derivatives of a weighted sum over a state's amplitudes, density matrix or chances.

use num_complex::Complex64;

use super::lift::{in_quadratures, lift};
use crate::fock::{Chances, Layout, Request, Tier as _, tensor_moments};
use crate::gaussian::arrays::is_sparse;
use crate::gaussian::block::Block;
use crate::gaussian::forms::{Forms, Row};
use crate::gaussian::part::Tier;
use crate::gaussian::photons::{entry, rounded};
use crate::gaussian::state::State;
use crate::gaussian::sweep::not_positive;
use crate::numeric::{DoubleDouble, Wide};
use crate::precision::{EXACT_BUDGET, Gradient, Moments, Unbounded};
use crate::{Error, Exec, Precision, Result, Symmetric};

/// The chances of a sparse request go in groups, whose gradients are held at once.
const AT_ONCE: usize = 64;

/// Each gradient is that of the real part of `Σ weights[k] array[k]`, in the order of
/// [`State::photon_gradient`]. What the weights cancel does not count as an error.
#[doc(hidden)]
impl State {
    /// For [`State::amplitudes`], whose formula is also smooth just beside the pure states.
    pub fn amplitudes_gradient(
        &self,
        request: Request,
        weights: &[Complex64],
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        self.require_one_each(request.axes.len(), "A request")?;
        let (modes, rows) = (self.modes(), &|mode: usize| vec![(mode, Row::Ket)]);
        let forms = Forms { parts: &self.parts, rows, is_pure: true, has_prefactor: true };
        let (found, mut whole) =
            (tensor_moments(&forms, request, weights, exec)?, self.whole_block(exec)?);
        let mut places = vec![None; modes];
        found.indices.iter().enumerate().for_each(|(own, &mode)| places[mode] = Some(own + 1));
        let moment = |j: Option<usize>, k: Option<usize>| {
            j.zip(k).map_or(Complex64::ZERO, |(j, k)| *found.values.get(j, k))
        };

        // The amplitudes are `det H^(-1/4) exp(-α* b / 2)` times the tensor of `A` and `b = α - A α*`.
        let (mean, unit) = (self.mean(), (2.0 * self.hbar).sqrt());
        let conjugate = |mode: usize| Complex64::new(mean[mode], -mean[modes + mode]) / unit;
        let (sum, by_loop) = (*found.values.get(0, 0), |mode: usize| moment(places[mode], Some(0)));
        let pull = |mode: usize| sum * conjugate(mode) - by_loop(mode);
        let values =
            Symmetric::from_fn(modes + 1, |j, k| match (j.checked_sub(1), k.checked_sub(1)) {
                (Some(j), Some(k)) => {
                    moment(places[j], places[k]) + pull(j) * conjugate(k)
                        - conjugate(j) * by_loop(k)
                }
                (None, _) => sum / 2.0,
                _ => Complex64::ZERO,
            });
        whole.loops = None;
        let rows: Vec<_> = (0..modes).map(|mode| (mode, false)).collect();
        let mut gradient = self.of_tensor(&whole, &rows, &values, found.relative_error, exec);
        let by_mean = &mut gradient.entries[4 * modes * modes..];
        for mode in 0..modes {
            let by_alpha = by_loop(mode) - sum * conjugate(mode) / 2.0;
            let through: Complex64 =
                (0..modes).map(|k| rounded(entry(&whole, mode, k, false)) * pull(k)).sum();
            let by_conjugate = through - sum * conjugate(mode).conj() / 2.0;
            by_mean[mode] = (by_alpha + by_conjugate).re / unit;
            by_mean[modes + mode] = (by_conjugate - by_alpha).im / unit;
        }
        Ok(gradient)
    }

    /// For [`State::density_matrix`], with all axes of the ket before those of the bra.
    pub fn density_gradient(
        &self,
        request: Request,
        weights: &[Complex64],
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        let modes = self.modes();
        if request.axes.len() != 2 * modes {
            return Err(Error::Invalid("There must be two axes for each mode.".into()));
        }
        let rows = &|index: usize| vec![(index % modes, [Row::Ket, Row::Bra][index / modes])];
        let forms = Forms { parts: &self.parts, rows, is_pure: false, has_prefactor: true };
        let found = tensor_moments(&forms, request, weights, exec)?;
        let rows: Vec<_> =
            found.indices.iter().map(|index| (index % modes, *index >= modes)).collect();
        Ok(self.of_tensor(
            &self.whole_block(exec)?,
            &rows,
            &found.values,
            found.relative_error,
            exec,
        ))
    }

    /// For [`State::probabilities`].
    pub fn probabilities_gradient(
        &self,
        request: Request,
        weights: &[f64],
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        self.require_one_each(request.axes.len(), "A request")?;
        let rows = &|mode: usize| vec![(mode, Row::X), (mode, Row::P)];
        let forms = Forms { parts: &self.parts, rows, is_pure: false, has_prefactor: true };
        let (sweep, layout) =
            (Chances::new(&forms, request.axes, weights)?, Layout::new(request.axes)?);
        if is_sparse(&layout) {
            return self.chance_by_chance(request.precision, &layout, weights, exec);
        }
        exec.require_time_for(exec.thread_seconds_for(sweep.operations(0)))?;
        let (whole, mut rung) = (self.whole_block(exec)?, 0);
        loop {
            let (moments, size) = sweep.moments(rung, exec)?;
            let jet = lift(&whole, sweep.indices(), moments, None, exec);
            let error = jet.error_beside(jet.in_own_units(size).abs());
            rung += 1;
            let operations = sweep.operations(rung);
            // Range is not a matter of precision.
            let can_climb = (request.precision == Precision::Auto
                || rung == 1 && error.is_infinite())
                && rung < Chances::RUNGS
                && operations <= EXACT_BUDGET.max(50.0 * sweep.operations(rung - 1))
                && exec.has_time_for(exec.thread_seconds_for(operations))
                && exec.has_room_for(sweep.bytes(rung));
            if error <= exec.target_error() || !can_climb {
                return Ok(self.gradient(&jet, error));
            }
        }
    }

    fn chance_by_chance(
        &self,
        precision: Precision,
        layout: &Layout,
        weights: &[f64],
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        let mut sum = Gradient::zeros(2 * self.modes() * (2 * self.modes() + 1));
        let positions: Vec<_> =
            (0..weights.len()).filter(|&position| weights[position] != 0.0).collect();
        let (mut largest, mut worst, mut most_relative) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (index, group) in positions.chunks(AT_ONCE).enumerate() {
            let exec = exec.step(index, positions.len().div_ceil(AT_ONCE));
            let gradients = exec.map(group.len(), |own, exec| {
                let mut pattern = vec![0; self.modes()];
                layout
                    .indices
                    .iter()
                    .zip(layout.counts_at(group[own]))
                    .for_each(|(&mode, count)| pattern[mode] = count);
                self.photon_gradient(&pattern, precision, exec)
            })?;
            for (Gradient { entries, relative_error, .. }, &position) in
                gradients.into_iter().zip(group)
            {
                let size = entries.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
                (largest, worst) = (largest.max(size), worst.max(size * relative_error.min(1e6)));
                most_relative = most_relative.max(relative_error);
                sum.entries
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(sum, x)| *sum += weights[position] * x);
            }
        }
        sum.relative_error = if largest > 0.0 { worst / largest } else { most_relative };
        Ok(sum)
    }

    fn whole_block(&self, exec: &Exec) -> Result<Block<Wide<f64>>> {
        let all: Vec<_> = (0..self.modes()).collect();
        let joined;
        let part = match &self.parts[..] {
            [only] => only,
            _ => {
                joined = self.as_one_part();
                &joined
            }
        };
        exec.require_time_for(exec.thread_seconds_for(part.operations(Tier::Wide, 0)))?;
        part.block(Tier::Wide, &all, exec)?.ok_or_else(not_positive)
    }

    /// From the moments by `rows` of amplitudes, as [`in_quadratures`] takes them.
    fn of_tensor(
        &self,
        whole: &Block<Wide<f64>>,
        rows: &[(usize, bool)],
        values: &Symmetric<Complex64>,
        error: f64,
        exec: &Exec,
    ) -> Gradient<f64> {
        let (errors, modes): (_, Vec<_>) = (values.map(|_| 0.0), (0..self.modes()).collect());
        let moments = Moments {
            values: values.map(|&z| DoubleDouble.complex(z)),
            errors,
            factor: Unbounded::exact(1.0),
        };
        self.gradient(
            &lift(whole, &modes, in_quadratures(&moments, rows, modes.len()), None, exec),
            error,
        )
    }
}
