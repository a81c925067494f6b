//! Single matrices of floats, copied out of NumPy.

use gbsfast::MatrixRef;
use num_complex::Complex64;
use numpy::{Element, PyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{Array, Entries, copied};
use crate::run::Run;

pub struct Owned<T> {
    pub shape: [usize; 2],
    pub entries: Vec<T>,
}

impl<T> Owned<T> {
    pub fn borrowed(&self) -> MatrixRef<'_, T> {
        MatrixRef::in_stack(&self.entries, self.shape, 0)
    }
}

impl<T: Element + Copy> Owned<T> {
    /// For a matrix that the Python side has converted. A vector is one row.
    pub fn new(array: &Bound<PyArrayDyn<T>>) -> PyResult<Self> {
        match (array.shape(), copied(array)) {
            (&[length], Some(entries)) => Ok(Self { shape: [1, length], entries }),
            (&[rows, columns], Some(entries)) => Ok(Self { shape: [rows, columns], entries }),
            _ => Err(PyValueError::new_err("The array must be an aligned matrix or vector.")),
        }
    }
}

/// A real or complex matrix as its caller gave it, and whether it is real. `None` if it needs
/// converting.
pub fn as_complex(object: &Bound<PyAny>, run: &Run) -> PyResult<Option<(Owned<Complex64>, bool)>> {
    let Some(array) = Array::new(object, run).filter(|array| array.is_single()) else {
        return Ok(None);
    };
    let (entries, is_real) = match array.entries(run)? {
        Some(Entries::Real(entries)) => (entries.iter().map(Complex64::from).collect(), true),
        Some(Entries::Complex(entries)) => (entries.into_owned(), false),
        _ => return Ok(None),
    };
    Ok(Some((Owned { shape: array.matrix_shape, entries }, is_real)))
}
