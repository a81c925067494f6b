//! Samples and click statistics of light that needs no hafnian.

use gbsfast::phase_space::{self, Inputs};
use numpy::{IntoPyArray, PyArray1, PyArrayDyn};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::array::Array;
use crate::floats::{Owned, as_complex};
use crate::outcome::ready;
use crate::run::Run;
use crate::vector::numbers;

type Reals<'py> = Bound<'py, PyArrayDyn<f64>>;
type Counts = Py<PyArray1<i64>>;

/// The patterns, one after the other.
#[pyfunction]
#[pyo3(signature = (spread, mean, threshold, shots, seed, options, /))]
pub fn classical_samples(
    spread: &Reals,
    mean: &Reals,
    threshold: bool,
    shots: usize,
    seed: u64,
    options: &Bound<PyAny>,
) -> PyResult<Counts> {
    let run = Run::new(options.py(), Some(options))?;
    let (spread, mean) = (Owned::new(spread)?, Owned::new(mean)?.entries);
    let counts = run.job(|exec| {
        phase_space::classical_samples(spread.borrowed(), &mean, threshold, shots, seed, exec)
    })?;
    Ok(counts.into_pyarray(run.py).unbind())
}

/// The patterns, one after the other, and the share of the distribution that the cutoff removes.
#[pyfunction]
#[pyo3(signature = (shares, photons, cutoff, shots, seed, options, /))]
pub fn squeezer_samples(
    shares: &Reals,
    photons: &Reals,
    cutoff: Option<usize>,
    shots: usize,
    seed: u64,
    options: &Bound<PyAny>,
) -> PyResult<(Counts, f64)> {
    let run = Run::new(options.py(), Some(options))?;
    let (shares, photons) = (Owned::new(shares)?, Owned::new(photons)?.entries);
    let (counts, missing) = run.job(|exec| {
        phase_space::squeezer_samples(shares.borrowed(), &photons, cutoff, shots, seed, exec)
    })?;
    Ok((counts.into_pyarray(run.py).unbind(), missing))
}

/// Without `coherences`, the `strengths` are those of squeezers, and otherwise photon numbers. The
/// flag in the reply says that nothing overflowed.
#[pyfunction]
#[pyo3(signature = (transfer, strengths, coherences, samples, groups, seed, options=None, /))]
pub fn grouped_clicks<'py>(
    transfer: &Bound<'py, PyAny>,
    strengths: &Bound<PyAny>,
    coherences: Option<&Bound<PyAny>>,
    samples: &Bound<PyAny>,
    groups: &Bound<PyAny>,
    seed: &Bound<PyAny>,
    options: Option<&Bound<'py, PyAny>>,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(transfer.py(), options)?;
    let [modes, sources] = ready!(run, Array::new(transfer, &run)).matrix_shape;
    let (samples, seed): (usize, u32) =
        ready!(run, samples.extract().ok().zip(seed.extract().ok()));
    let groups = ready!(run, groups.extract().ok().filter(|groups| (1..=samples).contains(groups)));
    let run = run.brief_if(samples <= 32 && modes.max(sources) <= 16);
    let (transfer, _) = ready!(run, as_complex(transfer, &run)?);
    let strengths = ready!(run, numbers::<f64>(strengths, sources));
    let (photons, coherences) = match coherences {
        Some(coherences) => (strengths, ready!(run, numbers(coherences, sources))),
        None => strengths.iter().map(|&r| phase_space::squeezed_input(r)).unzip(),
    };
    let inputs =
        Inputs { photons: &photons, coherences: &coherences, transfer: transfer.borrowed() };
    let sizes = [groups, samples / groups];
    let both = run.job(|exec| phase_space::grouped_clicks(&inputs, sizes, seed, exec))?;
    let is_finite = both.iter().flatten().all(|x| x.is_finite());
    let [means, deviations] = both.map(|values| PyArray1::from_slice(run.py, &values));
    (means, deviations, is_finite).into_py_any(run.py)
}
