//! A Gaussian state, and the chances of detector patterns.

use gbsfast::{Approximate, Exec, Matrix, Precision, gaussian};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{LARGE, Stack, copied};
use crate::errors::to_exception;
use crate::outcome::{ready, reply_each, reply_one};
use crate::run::Run;
use crate::vector::counts;

#[pyclass(frozen, module = "gbsfast._core")]
pub struct State(pub gaussian::State);

fn unaligned() -> PyErr {
    PyValueError::new_err("The array must be aligned, and have the right dimensions.")
}

#[pymethods]
impl State {
    #[new]
    #[pyo3(signature = (covariance, mean, hbar, tolerance, /))]
    fn new(
        covariance: PyReadonlyArrayDyn<f64>,
        mean: Option<Vec<f64>>,
        hbar: f64,
        tolerance: Option<f64>,
    ) -> PyResult<Self> {
        let shape = covariance.shape().try_into().map_err(|_| unaligned())?;
        let matrix = copied(&covariance)
            .and_then(|all| Matrix::from_entries(shape, all))
            .ok_or_else(unaligned)?;
        let state = covariance
            .py()
            .detach(|| gaussian::State::new(&matrix, mean.as_deref(), hbar, tolerance));
        state.map(Self).map_err(to_exception)
    }

    #[getter]
    fn modes(&self) -> usize {
        self.0.modes()
    }

    /// The entries of its covariance matrix.
    #[getter]
    fn size(&self) -> usize {
        4 * self.0.modes().pow(2)
    }

    fn covariance<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        let matrix = self.0.covariance();
        Array2::from_shape_fn(matrix.shape(), |(j, k)| *matrix.get(j, k)).into_pyarray(py)
    }

    fn mean<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.0.mean().into_pyarray(py)
    }

    fn continued(&self, py: Python) -> Self {
        Self(py.detach(|| self.0.continued()))
    }

    #[pyo3(signature = (modes, /))]
    fn reduced(&self, py: Python, modes: Vec<usize>) -> PyResult<Self> {
        py.detach(|| self.0.reduced(&modes)).map(Self).map_err(to_exception)
    }

    #[pyo3(signature = (transmissions, /))]
    fn with_loss(&self, py: Python, transmissions: Vec<f64>) -> PyResult<Self> {
        py.detach(|| self.0.with_loss(&transmissions)).map(Self).map_err(to_exception)
    }
}

#[pyfunction]
#[pyo3(signature = (state, patterns, options, /))]
pub fn photon_probabilities(
    state: &State,
    patterns: PyReadonlyArrayDyn<i64>,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    for_each_pattern(
        patterns,
        options,
        |count| count as usize,
        |pattern, precision, exec| state.0.photon_probability(pattern, precision, exec),
    )
}

#[pyfunction]
#[pyo3(signature = (state, patterns, options, /))]
pub fn click_probabilities(
    state: &State,
    patterns: PyReadonlyArrayDyn<i64>,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    for_each_pattern(
        patterns,
        options,
        |count| count != 0,
        |pattern, precision, exec| state.0.click_probability(pattern, precision, exec),
    )
}

/// The chance of one pattern with the default options, if the pattern needs no converting.
#[pyfunction]
#[pyo3(signature = (state, pattern, threshold, /))]
pub fn pattern_probability(
    state: &State,
    pattern: &Bound<PyAny>,
    threshold: bool,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(pattern.py(), None)?;
    let is_ready = |counts: &[usize]| {
        state.size() < LARGE && !(threshold && counts.iter().any(|&count| count > 1))
    };
    let counts = ready!(run, counts(pattern, state.modes()).filter(|counts| is_ready(counts)));
    reply_one(&run, |exec| match threshold {
        true => {
            let clicks: Vec<_> = counts.iter().map(|&count| count != 0).collect();
            state.0.click_probability(&clicks, Precision::Auto, exec)
        }
        false => state.0.photon_probability(&counts, Precision::Auto, exec),
    })
}

/// The patterns lie along the last axis.
fn for_each_pattern<T>(
    patterns: PyReadonlyArrayDyn<i64>,
    options: &Bound<PyAny>,
    convert: impl Fn(i64) -> T + Sync,
    chance: impl Fn(&[T], Precision, &Exec) -> gbsfast::Result<Approximate<f64>> + Sync,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(options.py(), Some(options))?;
    let (&modes, shape) = patterns.shape().split_last().ok_or_else(unaligned)?;
    let stack =
        Stack { count: shape.iter().product(), shape: shape.to_vec(), matrix_shape: [1, modes] };
    let (entries, precision) = (copied(&patterns).ok_or_else(unaligned)?, run.precision());
    reply_each(&run, &stack, |index, exec| {
        let pattern: Vec<_> =
            stack.matrix(&entries, index).entries().iter().map(|&count| convert(count)).collect();
        chance(&pattern, precision, exec)
    })
}
