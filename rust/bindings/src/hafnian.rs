//! The dense hafnian.

use gbsfast::hafnian::{Diagonal, hafnian as approximate, hafnian_exact};
use gbsfast::{Precision, Tolerance};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::matrix::AnySymmetric;
use crate::run::Run;

/// The hafnian and its estimated relative error.
#[pyfunction]
pub fn hafnian(
    matrix: &Bound<PyAny>,
    loops: bool,
    rtol: f64,
    atol: f64,
    escalate: bool,
    run: Run,
) -> PyResult<Py<PyAny>> {
    let py = matrix.py();
    let diagonal = if loops { Diagonal::Loops } else { Diagonal::Ignored };
    let precision = if escalate { Precision::Auto } else { Precision::Double };
    match AnySymmetric::from_array(matrix, Tolerance { relative: rtol, absolute: atol })? {
        AnySymmetric::Real(matrix) => {
            let result =
                run.detached(py, |exec| approximate(&matrix, diagonal, precision, exec))?;
            (result.value, result.relative_error).into_py_any(py)
        }
        AnySymmetric::Complex(matrix) => {
            let result =
                run.detached(py, |exec| approximate(&matrix, diagonal, precision, exec))?;
            (result.value, result.relative_error).into_py_any(py)
        }
        AnySymmetric::Integer(matrix) => {
            (run.detached(py, |exec| hafnian_exact(&matrix, diagonal, exec))?, 0.0).into_py_any(py)
        }
    }
}
