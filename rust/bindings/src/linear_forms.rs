//! Hafnians of low rank, and Bristolians.

use gbsfast::{Approximate, Exec, linear_forms};
use pyo3::prelude::*;

use crate::array::{Array, Entries};
use crate::floats::as_complex;
use crate::outcome::{ready, reply_one};
use crate::run::Run;

#[pyfunction]
#[pyo3(signature = (factor, options=None, /))]
pub fn low_rank_hafnian<'py>(
    factor: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyAny>>,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(factor.py(), options)?;
    let array = ready!(run, Array::new(factor, &run).filter(|array| array.is_single()));
    let ([rows, rank], stack, precision) = (array.matrix_shape, array.stack(), run.precision());
    let run = run.brief_if(rows <= 8 && rank <= 8 || rows <= 1000 && rank == 1);
    match &ready!(run, array.entries(&run)?) {
        Entries::Real(all) => reply_one(&run, |exec| {
            linear_forms::low_rank_hafnian(stack.matrix(all, 0), precision, exec)
        }),
        Entries::Complex(all) => reply_one(&run, |exec| {
            linear_forms::low_rank_hafnian(stack.matrix(all, 0), precision, exec)
        }),
        Entries::Small(_) | Entries::Big(_) => Ok(run.py.NotImplemented()),
    }
}

/// The result is of type `complex` if any input is.
#[pyfunction]
#[pyo3(signature = (matrix, losses, options=None, /))]
pub fn bristolian<'py>(
    matrix: &Bound<'py, PyAny>,
    losses: Option<&Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyAny>>,
) -> PyResult<Py<PyAny>> {
    let run = Run::new(matrix.py(), options)?;
    let [rows, photons] = ready!(run, Array::new(matrix, &run)).matrix_shape;
    let (precision, run) = (run.precision(), run.brief_if(rows.max(photons) <= 6));
    let (matrix, is_real) = ready!(run, as_complex(matrix, &run)?);
    let losses = match losses {
        Some(losses) => Some(ready!(run, as_complex(losses, &run)?)),
        None => None,
    };
    let work = |exec: &Exec| {
        let losses = losses.as_ref().map(|(losses, _)| losses.borrowed());
        linear_forms::bristolian(matrix.borrowed(), losses, precision, exec)
    };
    match is_real && losses.as_ref().is_none_or(|&(_, is_real)| is_real) {
        true => reply_one(&run, |exec| {
            let Approximate { value, relative_error } = work(exec)?;
            Ok(Approximate { value: value.re, relative_error })
        }),
        false => reply_one(&run, work),
    }
}
