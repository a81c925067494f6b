//! Moments and cumulants of a Gaussian state, and the montrealer.

use gbsfast::moments::{self, Light};
use numpy::{PyArray2, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;

use crate::array::{Array, Entries};
use crate::errors::to_exception;
use crate::floats::{Owned, as_complex};
use crate::outcome::{ready, reply_one};
use crate::run::Run;
use crate::vector::{complex_numbers, is_complex, numbers};

#[pyfunction]
#[pyo3(signature = (matrix, zeta, options=None, /))]
pub fn montrealer<'py>(
    matrix: &Bound<'py, PyAny>,
    zeta: Option<&Bound<PyAny>>,
    options: Option<&Bound<'py, PyAny>>,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(matrix.py(), options)?;
    let array = ready!(run, Array::square(matrix, &run).filter(|array| array.is_single()));
    let (size, stack, precision) = (array.matrix_shape[0], array.stack(), run.precision());
    let run = run.brief_if(size <= 10);
    macro_rules! reply {
        ($matrix:expr, $read:ident) => {{
            let zeta = match zeta {
                Some(zeta) => Some(ready!(run, $read(zeta, size))),
                None => None,
            };
            reply_one(&run, |exec| moments::montrealer($matrix, zeta.as_deref(), precision, exec))
        }};
    }
    match &ready!(run, array.entries(&run)?) {
        Entries::Real(all) if !zeta.is_some_and(is_complex) => {
            reply!(stack.matrix(all, 0), numbers)
        }
        _ => {
            let (matrix, _) = ready!(run, as_complex(matrix, &run)?);
            reply!(matrix.borrowed(), complex_numbers)
        }
    }
}

/// A covariance matrix, a mean, `hbar`, and the modes in question.
type Given<'py> = (Bound<'py, PyArray2<f64>>, Bound<'py, PyArrayDyn<f64>>, f64, Vec<usize>);

fn prepared<'py>(given: Given, options: &Bound<'py, PyAny>) -> PyResult<(Light, Run<'py>)> {
    let (covariance, mean, hbar, modes) = given;
    let entry = |j: usize, k: usize| covariance.get_owned([j, k]).unwrap_or(f64::NAN);
    let light = Light::new(&entry, &Owned::new(&mean)?.entries, hbar, &modes);
    Ok((light.map_err(to_exception)?, Run::new(options.py(), Some(options))?))
}

/// `counts` has two numbers for each mode: of its creation operator, and of the other.
#[pyfunction]
#[pyo3(signature = (light, counts, s, options, /))]
pub fn ordered_expectation(
    light: Given,
    counts: Vec<usize>,
    s: f64,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let (light, run) = prepared(light, options)?;
    let precision = run.precision();
    reply_one(&run, |exec| light.expectation(&counts, s, precision, exec))
}

#[pyfunction]
#[pyo3(signature = (light, powers, options, /))]
pub fn photon_moment(
    light: Given,
    powers: Vec<usize>,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let (light, run) = prepared(light, options)?;
    let precision = run.precision();
    reply_one(&run, |exec| light.photon_moment(&powers, precision, exec))
}

/// Of clicks with `threshold`, and otherwise of photon numbers.
#[pyfunction]
#[pyo3(signature = (light, counts, threshold, options, /))]
pub fn joint_cumulant(
    light: Given,
    counts: Vec<usize>,
    threshold: bool,
    options: &Bound<PyAny>,
) -> PyResult<Py<PyAny>> {
    let (light, run) = prepared(light, options)?;
    let precision = run.precision();
    reply_one(&run, |exec| match threshold {
        true => light.click_cumulant(&counts, exec),
        false => light.photon_cumulant(&counts, precision, exec),
    })
}
