//! The reverse passes. Each gives a row of derivatives for each of its items, their errors, and
//! the values that came with them and their errors.

use gbsfast::hafnian::{Repeated, repeated_hafnian_gradient};
use gbsfast::permanent::{Repeats, permanent_gradient};
use gbsfast::torontonian::torontonian_gradient;
use gbsfast::{Exec, Float, Gradient, MatrixRef, Precision, Result, Tolerance};
use num_complex::Complex64;
use numpy::{Element, PyArray1, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{Stack, copied};
use crate::fock::Wanted;
use crate::run::Run;
use crate::state::State;
use crate::symmetric::nearly_symmetric;

#[derive(FromPyObject)]
pub enum Floats<'py> {
    Complex(PyReadonlyArrayDyn<'py, Complex64>),
    Real(PyReadonlyArrayDyn<'py, f64>),
}

fn misshapen() -> PyErr {
    PyValueError::new_err("The arrays must be aligned, and have the right types and dimensions.")
}

fn flat<F: Float + Element>(py: Python, all: Vec<Gradient<F>>) -> PyResult<Py<PyAny>> {
    let errors = PyArray1::from_iter(py, all.iter().map(|gradient| gradient.relative_error));
    let values = PyArray1::from_iter(py, all.iter().map(|gradient| gradient.value.value));
    let of_values =
        PyArray1::from_iter(py, all.iter().map(|gradient| gradient.value.relative_error));
    let entries = all.into_iter().flat_map(|gradient| gradient.entries).collect();
    (PyArray1::from_vec(py, entries), errors, values, of_values).into_py_any(py)
}

type Pass<'a, T, F> =
    dyn Fn(MatrixRef<T>, usize, Precision, &Exec) -> Result<Gradient<F>> + Sync + 'a;

/// Runs `work` on each matrix of a stack with three dimensions, and gives it the matrix's index.
fn for_each<T: Element + Copy + Sync, F: Float + Element>(
    matrices: &PyReadonlyArrayDyn<T>,
    (target, options): (f64, &Bound<PyAny>),
    work: &Pass<T, F>,
) -> PyResult<Py<PyAny>> {
    let &[count, height, width] = matrices.shape() else { return Err(misshapen()) };
    let stack = Stack { shape: vec![count], count, matrix_shape: [height, width] };
    let (run, entries) =
        (Run::new(options.py(), Some(options))?, copied(matrices).ok_or_else(misshapen)?);
    let precision = run.precision();
    let one = |index: usize, exec: &Exec| {
        work(stack.matrix(&entries, index), index, precision, exec)
            .map_err(|error| stack.locate(index, error))
    };
    flat(run.py, run.job(|exec| exec.with_target_error(target).map(count, one))?)
}

/// A row has the lower triangle of the matrix, and then the loops.
#[pyfunction]
#[pyo3(signature = (matrices, counts, loops, tolerance, target, options, /))]
pub fn hafnian_gradients(
    matrices: Floats,
    counts: Vec<usize>,
    loops: Option<&Bound<PyAny>>,
    tolerance: (f64, f64),
    target: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    fn of_type<F: Float + Element>(
        (matrices, loops): (&PyReadonlyArrayDyn<F>, Option<&Bound<PyAny>>),
        counts: &[usize],
        tolerance: Tolerance,
        run: (f64, &Bound<PyAny>),
    ) -> PyResult<Py<PyAny>> {
        let read = |loops: &Bound<PyAny>| {
            let loops: PyReadonlyArrayDyn<F> = loops.extract()?;
            copied(&loops)
                .filter(|_| matrices.shape().get(..2) == Some(loops.shape()))
                .ok_or_else(misshapen)
        };
        let loops = loops.map(read).transpose()?;
        if matrices.shape().get(1..) != Some(&[counts.len(); 2]) {
            return Err(misshapen());
        }
        for_each(matrices, run, &|full, index, precision, exec| {
            let loops = loops.as_ref().map(|all| &all[index * counts.len()..][..counts.len()]);
            let matrix = &nearly_symmetric(full, tolerance)?;
            repeated_hafnian_gradient(Repeated { matrix, counts, loops }, precision, exec)
        })
    }
    let tolerance = Tolerance { relative: tolerance.0, absolute: tolerance.1 };
    match &matrices {
        Floats::Real(all) => of_type((all, loops), &counts, tolerance, (target, options)),
        Floats::Complex(all) => of_type((all, loops), &counts, tolerance, (target, options)),
    }
}

#[pyfunction]
#[pyo3(signature = (matrices, rows, columns, target, options, /))]
pub fn permanent_gradients(
    matrices: Floats,
    rows: Vec<usize>,
    columns: Vec<usize>,
    target: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let (repeats, run) = (&Repeats { rows, columns }, (target, options));
    match &matrices {
        Floats::Real(all) => for_each(all, run, &|matrix, _, precision, exec| {
            permanent_gradient(matrix, repeats, precision, exec)
        }),
        Floats::Complex(all) => for_each(all, run, &|matrix, _, precision, exec| {
            permanent_gradient(matrix, repeats, precision, exec)
        }),
    }
}

#[pyfunction]
#[pyo3(signature = (matrices, target, options, /))]
pub fn torontonian_gradients(
    matrices: Floats,
    target: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let run = (target, options);
    match &matrices {
        Floats::Real(all) => for_each(all, run, &|matrix, _, precision, exec| {
            torontonian_gradient(matrix, precision, exec)
        }),
        Floats::Complex(all) => for_each(all, run, &|matrix, _, precision, exec| {
            torontonian_gradient(matrix, precision, exec)
        }),
    }
}

/// The patterns have the shape (count, 1, modes). A row has the covariance, and then the mean.
#[pyfunction]
#[pyo3(signature = (state, patterns, are_clicks, target, options, /))]
pub fn pattern_gradients(
    state: &State,
    patterns: PyReadonlyArrayDyn<i64>,
    are_clicks: bool,
    target: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    for_each(&patterns, (target, options), &|pattern, _, precision, exec| {
        let counts = pattern.entries().iter().map(|&count| count as usize);
        match are_clicks {
            true => state.0.click_gradient(
                &counts.map(|count| count > 0).collect::<Vec<_>>(),
                precision,
                exec,
            ),
            false => state.0.photon_gradient(&counts.collect::<Vec<_>>(), precision, exec),
        }
    })
}

/// Real weights are for the chances. Complex ones are for the amplitudes, or with `is_density` for the
/// density matrix.
#[pyfunction]
#[pyo3(signature = (state, is_density, wanted, weights, target, options, /))]
pub fn array_gradient(
    state: &State,
    is_density: bool,
    wanted: Wanted,
    weights: Floats,
    target: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let gradient = match &weights {
        Floats::Real(weights) => {
            let weights = weights.as_slice()?;
            wanted.job(options, |request, exec| {
                state.0.probabilities_gradient(request, weights, &exec.with_target_error(target))
            })
        }
        Floats::Complex(weights) => {
            let weights = weights.as_slice()?;
            wanted.job(options, |request, exec| match is_density {
                true => state.0.density_gradient(request, weights, &exec.with_target_error(target)),
                false => {
                    state.0.amplitudes_gradient(request, weights, &exec.with_target_error(target))
                }
            })
        }
    };
    flat(options.py(), vec![gradient?])
}
