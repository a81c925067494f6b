//! The Fock matrices of the usual gates, written into arrays that Python has allocated.

use gbsfast::fock::{Gate, TARGET_ERROR, fill_loss_matrix};
use num_complex::Complex64;
use numpy::{
    PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArray2, PyReadwriteArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::outcome::ready;
use crate::run::Run;

/// So few entries take only microseconds.
const BRIEF: usize = 20_000;

fn named(name: &str) -> PyResult<Gate> {
    Ok(match name {
        "displacement" => Gate::Displacement,
        "squeezing" => Gate::Squeezing,
        "two_mode_squeezing" => Gate::TwoModeSqueezing,
        "beamsplitter" => Gate::BeamSplitter,
        "mzgate" => Gate::MachZehnder,
        _ => return Err(PyValueError::new_err(format!("There is no gate {name:?}."))),
    })
}

/// Returns a bound on the relative error.
#[pyfunction]
#[pyo3(signature = (room, name, strength, phase, options=None, /))]
pub fn gate_matrix(
    mut room: PyReadwriteArrayDyn<Complex64>,
    name: &str,
    strength: f64,
    phase: f64,
    options: Option<&Bound<PyAny>>,
) -> PyResult<f64> {
    let (gate, cutoff) = (named(name)?, room.shape().first().copied().unwrap_or(0));
    let run = Run::new(room.py(), options)?.brief_if(room.len() < BRIEF);
    let array = room.as_slice_mut()?;
    run.job(|exec| gate.fill([strength, phase], cutoff, array, exec))
}

/// The matrix, if it is so small that checking a borrow would take as long as filling it.
#[pyfunction]
#[pyo3(signature = (name, strength, phase, cutoff, /))]
pub fn brief_gate_matrix(
    py: Python,
    name: &str,
    strength: f64,
    phase: f64,
    cutoff: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let (gate, run) = (named(name)?, Run::new(py, None)?.brief_if(true));
    let cutoff = cutoff.extract::<u8>().ok().filter(|_| !cutoff.is_instance_of::<PyBool>());
    let cutoff = usize::from(ready!(run, cutoff));
    let matrix = ready!(run, brief_room(py, gate, cutoff));
    // SAFETY: nothing else has seen the array.
    let array = unsafe { matrix.as_slice_mut() }?;
    let error = run.job(|exec| gate.fill([strength, phase], cutoff, array, exec))?;
    ready!(run, (error <= TARGET_ERROR).then_some(matrix)).into_py_any(py)
}

/// The two derivatives of such a matrix, if it needs no converting.
#[pyfunction]
#[pyo3(signature = (name, matrix, strength, phase, /))]
pub fn brief_gate_gradients(
    name: &str,
    matrix: &Bound<PyAny>,
    strength: f64,
    phase: f64,
) -> PyResult<Py<PyAny>> {
    let (gate, run) = (named(name)?, Run::new(matrix.py(), None)?.brief_if(true));
    let matrix = ready!(run, matrix.cast_exact::<PyArrayDyn<Complex64>>().ok());
    let cutoff = matrix.shape().first().copied().unwrap_or(0);
    let room = || brief_room(run.py, gate, cutoff);
    let first = ready!(run, room().filter(|first| first.shape() == matrix.shape()));
    let second = ready!(run, room().filter(|_| matrix.is_c_contiguous()));
    // SAFETY: this run holds the GIL and runs no Python code until it is done, and nothing else has
    // seen the two new arrays.
    let (entries, arrays) =
        unsafe { (matrix.as_slice().ok(), [first.as_slice_mut()?, second.as_slice_mut()?]) };
    let entries = ready!(run, entries);
    run.job(|exec| gate.gradients([strength, phase], (entries, cutoff), arrays, exec))?;
    (first, second).into_py_any(run.py)
}

fn brief_room(py: Python, gate: Gate, cutoff: usize) -> Option<Bound<PyArrayDyn<Complex64>>> {
    let shape = &[cutoff; 4][..gate.indices()];
    (cutoff.saturating_pow(shape.len() as u32) < BRIEF).then(|| PyArrayDyn::zeros(py, shape, false))
}

/// The matrix is in row-major order.
#[pyfunction]
#[pyo3(signature = (matrix, name, strength, phase, by_strength, by_phase, options=None, /))]
pub fn gate_gradients(
    matrix: PyReadonlyArrayDyn<Complex64>,
    name: &str,
    strength: f64,
    phase: f64,
    mut by_strength: PyReadwriteArrayDyn<Complex64>,
    mut by_phase: PyReadwriteArrayDyn<Complex64>,
    options: Option<&Bound<PyAny>>,
) -> PyResult<()> {
    let (gate, cutoff) = (named(name)?, matrix.shape().first().copied().unwrap_or(0));
    let run = Run::new(matrix.py(), options)?.brief_if(matrix.len() < BRIEF);
    let (entries, arrays) =
        (matrix.as_slice()?, [by_strength.as_slice_mut()?, by_phase.as_slice_mut()?]);
    run.job(|exec| gate.gradients([strength, phase], (entries, cutoff), arrays, exec))
}

/// The room holds zeros.
#[pyfunction]
#[pyo3(signature = (room, transmission, /))]
pub fn loss_matrix(mut room: PyReadwriteArray2<f64>, transmission: f64) -> PyResult<()> {
    let cutoff = room.shape()[1];
    fill_loss_matrix(transmission, cutoff, room.as_slice_mut()?);
    Ok(())
}
