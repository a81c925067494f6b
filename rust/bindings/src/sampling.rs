//! Samples of a Gaussian state.

use gbsfast::sampling::{Batch, Detector, Limits, Sampler};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::errors::to_exception;
use crate::run::Run;
use crate::state::State;

impl State {
    fn to_sampler(&self, py: Python) -> PyResult<&Sampler> {
        py.detach(|| self.0.sampler()).map_err(to_exception)
    }
}

fn to_array(py: Python, numbers: Vec<usize>) -> Py<PyArray1<i64>> {
    PyArray1::from_iter(py, numbers.into_iter().map(|number| number as i64)).unbind()
}

/// The patterns, one after the other, and the tallies of the core's `Batch`.
#[pyclass(frozen, get_all, module = "gbsfast._core")]
pub struct Shots {
    patterns: Py<PyArray1<i64>>,
    redrawn: usize,
    out_of_reach: usize,
    forced: usize,
}

/// The limits are on `each` detector, and on the `total` of all.
#[pyfunction]
#[pyo3(signature = (state, shots, threshold, each, total, seed, options, /))]
pub fn sample_state(
    state: &State,
    shots: usize,
    threshold: bool,
    each: usize,
    total: usize,
    seed: u64,
    options: &Bound<PyAny>,
) -> PyResult<Shots> {
    let (run, sampler) = (Run::new(options.py(), Some(options))?, state.to_sampler(options.py())?);
    let detector = if threshold { Detector::Threshold } else { Detector::Counting };
    let Batch { patterns, redrawn, out_of_reach, forced } = run.job(|exec| {
        sampler.sample_leniently(shots, detector, Limits { each, total }, seed, exec)
    })?;
    Ok(Shots { patterns: to_array(run.py, patterns), redrawn, out_of_reach, forced })
}

/// The numbers of the shots that succeed.
#[pyfunction]
#[pyo3(signature = (state, shots, classes, quotas, seed, options, /))]
pub fn successful_shots(
    state: &State,
    shots: usize,
    classes: Vec<usize>,
    quotas: Vec<usize>,
    seed: u64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyArray1<i64>>> {
    let (run, sampler) = (Run::new(options.py(), Some(options))?, state.to_sampler(options.py())?);
    Ok(to_array(run.py, run.job(|exec| sampler.successes(shots, &classes, &quotas, seed, exec))?))
}

/// One pattern, or `None` if it passes a limit.
#[pyfunction]
#[pyo3(signature = (state, threshold, each, total, seed, options, /))]
pub fn attempt_shot(
    state: &State,
    threshold: bool,
    each: usize,
    total: usize,
    seed: u64,
    options: &Bound<PyAny>,
) -> PyResult<Option<Py<PyArray1<i64>>>> {
    let (run, sampler) = (Run::new(options.py(), Some(options))?, state.to_sampler(options.py())?);
    let detector = if threshold { Detector::Threshold } else { Detector::Counting };
    let pattern = run.job(|exec| sampler.attempt(detector, Limits { each, total }, seed, exec))?;
    Ok(pattern.map(|pattern| to_array(run.py, pattern)))
}
