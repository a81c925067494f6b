//! The hafnian.

use gbsfast::Tolerance;
use gbsfast::hafnian::{Diagonal, hafnian as dense, hafnian_exact as dense_exact};
use gbsfast::matchings::{structured_hafnian, structured_hafnian_exact};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::matrix::AnySymmetric;
use crate::run::{Run, precision};

/// The hafnian and its estimated relative error.
#[pyfunction]
pub fn hafnian(
    matrix: &Bound<PyAny>,
    loops: bool,
    tolerance: (f64, f64),
    structured: bool,
    escalate: bool,
    run: Run,
) -> PyResult<Py<PyAny>> {
    let (py, precision) = (matrix.py(), precision(escalate));
    let diagonal = if loops { Diagonal::Loops } else { Diagonal::Ignored };
    match AnySymmetric::from_array(
        matrix,
        Tolerance { relative: tolerance.0, absolute: tolerance.1 },
    )? {
        AnySymmetric::Real(matrix) => {
            let kernel = if structured { structured_hafnian } else { dense };
            let result = run.detached(py, |exec| kernel(&matrix, diagonal, precision, exec))?;
            (result.value, result.relative_error).into_py_any(py)
        }
        AnySymmetric::Complex(matrix) => {
            let kernel = if structured { structured_hafnian } else { dense };
            let result = run.detached(py, |exec| kernel(&matrix, diagonal, precision, exec))?;
            (result.value, result.relative_error).into_py_any(py)
        }
        AnySymmetric::Integer(matrix) => {
            let kernel = if structured { structured_hafnian_exact } else { dense_exact };
            (run.detached(py, |exec| kernel(&matrix, diagonal, exec))?, 0.0).into_py_any(py)
        }
    }
}
