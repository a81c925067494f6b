//! Results of any number type on their way to Python.

use gbsfast::{Approximate, Float};
use num_bigint::BigInt;
use num_complex::Complex64;
use numpy::{Element, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

/// Becomes a pair: the value or values, and their estimated relative errors.
pub trait Outcome {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>>;
}

impl Outcome for Approximate<f64> {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>> {
        (self.value, self.relative_error).into_py_any(py)
    }
}

impl Outcome for Approximate<Complex64> {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>> {
        (self.value, self.relative_error).into_py_any(py)
    }
}

impl Outcome for BigInt {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>> {
        (self, 0.0).into_py_any(py)
    }
}

impl<F: Float + Element> Outcome for Vec<Approximate<F>> {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>> {
        let values = PyArray1::from_iter(py, self.iter().map(|result| result.value));
        let errors = PyArray1::from_iter(py, self.iter().map(|result| result.relative_error));
        (values, errors).into_py_any(py)
    }
}

impl Outcome for Vec<BigInt> {
    fn into_pair(self, py: Python) -> PyResult<Py<PyAny>> {
        let errors = PyArray1::<f64>::zeros(py, self.len(), false);
        (self, errors).into_py_any(py)
    }
}
