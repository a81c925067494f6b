//! A state's amplitudes, density matrix and chances, as whole arrays.

use num_complex::Complex64;

use super::forms::{Forms, Row};
use super::state::State;
use crate::fock::{self, Accuracy, Array, Kind, Layout, Request, Scale, least_operations};
use crate::hafnian::repeated_operations;
use crate::{Error, Exec, Result};

/// What one chance takes beside its hafnian, in multiply-adds.
const CHANCE_OVERHEAD: f64 = 1e6;
/// The share of the usual error that leaves a chance within that of an array.
const CHANCE_SHARE: f64 = 0.5 * fock::TARGET_ERROR / crate::TARGET_ERROR;

impl State {
    /// Writes `⟨n|ψ⟩`, with an axis for each mode. The state is taken to be pure.
    ///
    /// Its phase is that of a displacement after a state with a positive vacuum amplitude. Without
    /// `has_prefactor`, the result is divided by the displacement's share of that amplitude.
    pub fn amplitudes(
        &self,
        request: Request,
        has_prefactor: bool,
        array: &mut [Complex64],
        exec: &Exec,
    ) -> Result<Accuracy> {
        self.require_one_each(request.axes.len(), "A request")?;
        let rows = &|mode: usize| vec![(mode, Row::Ket)];
        let forms = Forms { parts: &self.parts, rows, is_pure: true, has_prefactor };
        fock::fill(&forms, Kind::Tensor, request, Array::Complex(array), exec)
    }

    /// Writes `⟨m|ρ|n⟩`. Axis `2 j` of the request is `m_j` and the next is `n_j` if `by_mode`.
    /// Otherwise all of `m` comes before `n`.
    ///
    /// Without `has_prefactor`, the result is divided by the chance of the vacuum.
    pub fn density_matrix(
        &self,
        request: Request,
        by_mode: bool,
        has_prefactor: bool,
        array: &mut [Complex64],
        exec: &Exec,
    ) -> Result<Accuracy> {
        let modes = self.modes();
        if request.axes.len() != 2 * modes {
            return Err(Error::Invalid("There must be two axes for each mode.".into()));
        }
        let rows = &|index: usize| {
            let (mode, side) =
                if by_mode { (index / 2, index % 2) } else { (index % modes, index / modes) };
            vec![(mode, [Row::Ket, Row::Bra][side])]
        };
        let forms = Forms { parts: &self.parts, rows, is_pure: false, has_prefactor };
        fock::fill(&forms, Kind::Tensor, request, Array::Complex(array), exec)
    }

    /// Writes the chances of photon numbers, with an axis for each mode.
    pub fn probabilities(
        &self,
        request: Request,
        array: &mut [f64],
        exec: &Exec,
    ) -> Result<Accuracy> {
        self.require_one_each(request.axes.len(), "A request")?;
        let layout = Layout::new(request.axes)?;
        if request.scale != Scale::Fock {
            return Err(Error::Invalid("Chances have only the scale `Fock`.".into()));
        } else if array.len() == layout.result_size && is_sparse(&layout) {
            return self.one_by_one(request, &layout, array, exec);
        }
        let rows = &|mode: usize| vec![(mode, Row::X), (mode, Row::P)];
        let forms = Forms { parts: &self.parts, rows, is_pure: false, has_prefactor: true };
        let accuracy = fock::fill(&forms, Kind::Diagonal, request, Array::Real(array), exec)?;
        // Rounding can leave an impossible pattern just below 0.
        array.iter_mut().for_each(|chance| *chance = self.in_range(*chance));
        Ok(accuracy)
    }

    fn one_by_one(
        &self,
        request: Request,
        layout: &Layout,
        array: &mut [f64],
        exec: &Exec,
    ) -> Result<Accuracy> {
        exec.require_time_for(exec.seconds_for(operations_alone(layout)))?;
        let chances = exec.with_error_share(CHANCE_SHARE).map(array.len(), |position, exec| {
            let mut pattern = vec![0; self.modes()];
            for (&mode, count) in layout.indices.iter().zip(layout.counts_at(position)) {
                pattern[mode] = count;
            }
            self.photon_probability(&pattern, request.precision, exec)
        })?;
        let (mut largest, mut error, mut worst) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (entry, chance) in array.iter_mut().zip(chances) {
            *entry = chance.value;
            largest = largest.max(chance.value);
            error = error.max(chance.value * chance.relative_error);
            worst = worst.max(chance.relative_error);
        }
        let relative_error = if largest > 0.0 { error / largest } else { worst };
        Ok(Accuracy { relative_error, log2_largest: largest.log2() })
    }
}

/// Whether a hafnian for each chance is less work than the box of all fewer photons.
pub(super) fn is_sparse(layout: &Layout) -> bool {
    let in_box = least_operations(Kind::Diagonal, layout);
    layout.has_fixed_axes() && in_box > CHANCE_OVERHEAD && operations_alone(layout) < in_box
}

/// For the mean entry, in double-doubles.
fn operations_alone(layout: &Layout) -> f64 {
    let mean = |(axis, length): (usize, &usize)| {
        [if axis < layout.kept { length / 2 } else { length - 1 }; 2]
    };
    let counts: Vec<_> = layout.lengths.iter().enumerate().flat_map(mean).collect();
    layout.result_size as f64 * (CHANCE_OVERHEAD + 16.0 * repeated_operations(&counts, true))
}
