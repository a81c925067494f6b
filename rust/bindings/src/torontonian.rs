//! The torontonian.

use gbsfast::torontonian::torontonian;
use num_complex::Complex64;
use pyo3::prelude::*;

use crate::outcome::Outcome;
use crate::run::{Run, precision};
use crate::stack::{Stack, flat};

/// The torontonian of each matrix. Any `gammas` are a stack of rows. Both are complex.
#[pyfunction]
pub fn torontonians(
    matrices: &Bound<PyAny>,
    gammas: Option<&Bound<PyAny>>,
    escalate: bool,
    run: Run,
) -> PyResult<Py<PyAny>> {
    let (py, stack) = (matrices.py(), Stack::new(matrices, flat(matrices)?)?);
    let gammas = gammas.map(flat::<Complex64>).transpose()?;
    let work = |index: usize, exec: &gbsfast::Exec| {
        let gamma = gammas
            .as_ref()
            .map(|all| &all[all.len() / stack.count * index..][..all.len() / stack.count]);
        torontonian(&stack.matrix(index), gamma, precision(escalate), exec)
            .map_err(|error| stack.locate(index, error))
    };
    run.detached(py, |exec| exec.map(stack.count, work))?.into_pair(py)
}
