//! Fock tensors, written into arrays that Python has allocated.

use std::sync::Mutex;

use gbsfast::fock::{self, Accuracy, Array, Axis, Polynomials, Request, Scale, Unitary};
use gbsfast::{Exec, Matrix, Tolerance};
use num_complex::Complex64;
use numpy::{
    Element, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{Stack, copied};
use crate::outcome::ready;
use crate::run::Run;
use crate::state::State;
use crate::symmetric::nearly_symmetric;

/// So few derivatives take only microseconds.
const BRIEF: usize = 20_000;

/// The relative error, and the binary logarithm of the largest entry.
type Verdict = (f64, f64);

fn verdict(accuracy: Accuracy) -> Verdict {
    (accuracy.relative_error, accuracy.log2_largest)
}

/// `gbsfast._fock.Wanted`
#[derive(FromPyObject)]
pub struct Wanted {
    /// Whether each index is fixed, and its value or its cutoff.
    axes: Vec<(bool, usize)>,
    scale: String,
    target_error: f64,
}

impl Wanted {
    pub fn job<T: Send>(
        &self,
        options: &Bound<PyAny>,
        job: impl FnOnce(Request, &Exec) -> gbsfast::Result<T> + Send,
    ) -> PyResult<T> {
        let axis =
            |&(is_fixed, value)| if is_fixed { Axis::Fixed(value) } else { Axis::Cutoff(value) };
        let axes: Vec<_> = self.axes.iter().map(axis).collect();
        let scale = match self.scale.as_str() {
            "hafnians" => Scale::Hafnians,
            "relative" => Scale::Relative,
            _ => Scale::Fock,
        };
        let run = Run::new(options.py(), Some(options))?;
        let request =
            Request::new(&axes, scale, run.precision()).with_target_error(self.target_error);
        run.job(|exec| job(request, exec))
    }
}

#[derive(FromPyObject)]
pub enum Room<'py> {
    Complex(PyReadwriteArrayDyn<'py, Complex64>),
    Real(PyReadwriteArrayDyn<'py, f64>),
}

fn misshapen() -> PyErr {
    PyValueError::new_err("The arrays must be aligned, and have the right dimensions.")
}

/// Takes a stack of matrices and one of vectors, and tells of the least accurate result. With
/// `modified`, they are Hermite's.
#[pyfunction]
#[pyo3(signature = (matrices, vectors, first, modified, tolerance, wanted, room, options, /))]
#[allow(clippy::too_many_arguments)]
pub fn fock_polynomials(
    matrices: PyReadonlyArrayDyn<Complex64>,
    vectors: PyReadonlyArrayDyn<Complex64>,
    first: Complex64,
    modified: Option<bool>,
    tolerance: (f64, f64),
    wanted: Wanted,
    mut room: Room,
    options: &Bound<PyAny>,
) -> PyResult<Verdict> {
    let &[count, size] = vectors.shape() else { return Err(misshapen()) };
    if matrices.shape() != [count, size, size] || count == 0 {
        return Err(misshapen());
    }
    let stack = Stack { shape: vec![count], count, matrix_shape: [size; 2] };
    let (matrices, vectors) = copied(&matrices).zip(copied(&vectors)).ok_or_else(misshapen)?;
    let arrays: Vec<_> = match &mut room {
        Room::Real(all) => {
            shares(all, count)?.map(|own| Mutex::new(Some(Array::Real(own)))).collect()
        }
        Room::Complex(all) => {
            shares(all, count)?.map(|own| Mutex::new(Some(Array::Complex(own)))).collect()
        }
    };
    let tolerance = Tolerance { relative: tolerance.0, absolute: tolerance.1 };
    let fill = |index: usize, request: Request, exec: &Exec| {
        let matrix = nearly_symmetric(stack.matrix(&matrices, index), tolerance)?;
        let plain = Polynomials::new(&matrix, &vectors[index * size..][..size], first)?;
        let array = arrays[index].lock().ok().and_then(|mut array| array.take());
        let polynomials = modified.map_or(plain, |modified| plain.hermite(modified));
        polynomials.fill(request, array.unwrap_or(Array::Real(&mut [])), exec)
    };
    let all = wanted.job(options, |request, exec| {
        exec.map(count, |index, exec| {
            fill(index, request, exec).map_err(|error| stack.locate(index, error))
        })
    })?;
    let worst = all.into_iter().max_by(|a, b| a.relative_error.total_cmp(&b.relative_error));
    worst.map(verdict).ok_or_else(misshapen)
}

fn shares<'a, T: Element>(
    array: &'a mut PyReadwriteArrayDyn<T>,
    count: usize,
) -> PyResult<impl Iterator<Item = &'a mut [T]>> {
    let all = array.as_slice_mut()?;
    match all.len() / count {
        0 => Err(misshapen()),
        each => Ok(all.chunks_exact_mut(each)),
    }
}

#[pyfunction]
#[pyo3(signature = (symplectic, alpha, by_mode, wanted, room, options, /))]
pub fn fock_unitary(
    symplectic: PyReadonlyArrayDyn<f64>,
    alpha: Vec<Complex64>,
    by_mode: bool,
    wanted: Wanted,
    mut room: PyReadwriteArrayDyn<Complex64>,
    options: &Bound<PyAny>,
) -> PyResult<Verdict> {
    let matrix =
        copied(&symplectic).and_then(|all| Matrix::from_entries([2 * alpha.len(); 2], all));
    let (matrix, array) = (matrix.ok_or_else(misshapen)?, room.as_slice_mut()?);
    let job = |request: Request, exec: &Exec| {
        Unitary::new(&matrix, &alpha)?.fill(request, by_mode, array, exec)
    };
    wanted.job(options, job).map(verdict)
}

#[pyfunction]
#[pyo3(signature = (state, has_prefactor, wanted, room, options, /))]
pub fn fock_amplitudes(
    state: &State,
    has_prefactor: bool,
    wanted: Wanted,
    mut room: PyReadwriteArrayDyn<Complex64>,
    options: &Bound<PyAny>,
) -> PyResult<Verdict> {
    let array = room.as_slice_mut()?;
    wanted
        .job(options, |request, exec| state.0.amplitudes(request, has_prefactor, array, exec))
        .map(verdict)
}

#[pyfunction]
#[pyo3(signature = (state, by_mode, has_prefactor, wanted, room, options, /))]
pub fn fock_density_matrix(
    state: &State,
    by_mode: bool,
    has_prefactor: bool,
    wanted: Wanted,
    mut room: PyReadwriteArrayDyn<Complex64>,
    options: &Bound<PyAny>,
) -> PyResult<Verdict> {
    let array = room.as_slice_mut()?;
    let job = |request: Request, exec: &Exec| {
        state.0.density_matrix(request, by_mode, has_prefactor, array, exec)
    };
    wanted.job(options, job).map(verdict)
}

#[pyfunction]
#[pyo3(signature = (state, wanted, room, options, /))]
pub fn fock_probabilities(
    state: &State,
    wanted: Wanted,
    mut room: PyReadwriteArrayDyn<f64>,
    options: &Bound<PyAny>,
) -> PyResult<Verdict> {
    let array = room.as_slice_mut()?;
    wanted.job(options, |request, exec| state.0.probabilities(request, array, exec)).map(verdict)
}

/// The three arrays are of one type, and in row-major order.
#[pyfunction]
#[pyo3(signature = (tensor, has_roots, by_loops, by_matrix, options, /))]
pub fn fock_derivatives(
    tensor: &Bound<PyAny>,
    has_roots: bool,
    by_loops: Room,
    by_matrix: Room,
    options: &Bound<PyAny>,
) -> PyResult<()> {
    fn of_type<F: gbsfast::Float + Element>(
        tensor: PyReadonlyArrayDyn<F>,
        scale: Scale,
        [mut by_loops, mut by_matrix]: [PyReadwriteArrayDyn<F>; 2],
        run: &Run,
    ) -> PyResult<()> {
        let (entries, shape) = (copied(&tensor).ok_or_else(misshapen)?, tensor.shape());
        let (by_loops, by_matrix) = (by_loops.as_slice_mut()?, by_matrix.as_slice_mut()?);
        run.job(|exec| fock::derivatives((&entries, shape), scale, by_loops, by_matrix, exec))
    }
    let (run, scale) = (
        Run::new(options.py(), Some(options))?,
        if has_roots { Scale::Fock } else { Scale::Hafnians },
    );
    match (by_loops, by_matrix) {
        (Room::Real(a), Room::Real(b)) => of_type(tensor.extract()?, scale, [a, b], &run),
        (Room::Complex(a), Room::Complex(b)) => of_type(tensor.extract()?, scale, [a, b], &run),
        _ => Err(misshapen()),
    }
}

/// The derivatives of a small tensor by Hermite's matrix and vector, if it needs no converting.
#[pyfunction]
#[pyo3(signature = (tensor, has_roots, /))]
pub fn brief_hermite_derivatives(tensor: &Bound<PyAny>, has_roots: bool) -> PyResult<Py<PyAny>> {
    fn of_type<F: gbsfast::Float + Element>(
        tensor: &Bound<PyArrayDyn<F>>,
        scale: Scale,
    ) -> PyResult<Py<PyAny>> {
        let (run, shape) = (Run::new(tensor.py(), None)?.brief_if(true), tensor.shape());
        let rows = shape.len();
        let is_brief =
            (1..16).contains(&rows) && (1..BRIEF / (rows * rows)).contains(&tensor.len());
        ready!(run, (is_brief && tensor.is_c_contiguous()).then_some(()));
        let room = |last: &[usize]| PyArrayDyn::<F>::zeros(run.py, [shape, last].concat(), false);
        let (by_matrix, by_vector) = (room(&[rows; 2]), room(&[rows]));
        // SAFETY: this run holds the GIL and runs no Python code until it is done, and nothing else
        // has seen the two new arrays.
        let (entries, matrices, vectors) = unsafe {
            (tensor.as_slice().ok(), by_matrix.as_slice_mut()?, by_vector.as_slice_mut()?)
        };
        let entries = ready!(run, entries);
        run.job(|exec| fock::derivatives((entries, shape), scale, vectors, matrices, exec))?;
        matrices.iter_mut().for_each(|entry| *entry = F::from(0.0) - *entry);
        (by_matrix, by_vector).into_py_any(run.py)
    }
    let scale = if has_roots { Scale::Fock } else { Scale::Hafnians };
    match (tensor.cast_exact::<PyArrayDyn<Complex64>>(), tensor.cast_exact::<PyArrayDyn<f64>>()) {
        (Ok(tensor), _) => of_type(tensor, scale),
        (_, Ok(tensor)) => of_type(tensor, scale),
        _ => Ok(tensor.py().NotImplemented()),
    }
}
