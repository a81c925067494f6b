//! Perfect matchings of graphs.

use gbsfast::matchings::{self, ExactPlan, FloatPlan, Forecast, Method};
use gbsfast::{Exec, Float, Graph, Precision, Result};
use num_bigint::BigInt;
use num_complex::Complex64;
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::run::{Run, to_exception};

/// A number of vertices, and an array with a row for each edge.
#[derive(FromPyObject)]
pub struct Edges<'py>(usize, PyReadonlyArray2<'py, i64>);

impl Edges<'_> {
    fn to_graph(&self) -> PyResult<Graph> {
        let Self(vertices, edges) = self;
        let end = |end: &i64| u32::try_from(*end).unwrap_or(u32::MAX);
        let ends: Vec<_> = edges.as_array().iter().map(end).collect();
        Graph::new(*vertices, ends.as_chunks().0.to_vec()).map_err(to_exception)
    }
}

enum Weights {
    Whole(Option<Vec<BigInt>>),
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

impl Weights {
    /// Copies `None`, or an array of `float64`, `complex128`, `int64` or Python integers.
    fn from_array(array: &Bound<PyAny>) -> PyResult<Self> {
        Ok(if array.is_none() {
            Self::Whole(None)
        } else if let Ok(array) = array.extract::<PyReadonlyArray1<f64>>() {
            Self::Real(array.as_array().to_vec())
        } else if let Ok(array) = array.extract::<PyReadonlyArray1<Complex64>>() {
            Self::Complex(array.as_array().to_vec())
        } else {
            Self::Whole(Some(array.call_method0("tolist")?.extract()?))
        })
    }
}

/// The name of a method, or "auto", and a limit on memory.
#[derive(FromPyObject)]
pub struct Request(String, Option<f64>);

impl Request {
    fn method(&self) -> PyResult<Option<Method>> {
        match Method::ALL.into_iter().find(|method| method.name() == self.0) {
            None if self.0 != "auto" => Err(PyValueError::new_err("Unknown method.")),
            method => Ok(method),
        }
    }

    fn limit<'a>(&self, exec: &Exec<'a>) -> Exec<'a> {
        self.1.map_or(*exec, |bytes| exec.with_max_bytes(bytes))
    }
}

#[pyfunction]
pub fn has_perfect_matching(py: Python, edges: Edges, run: Run) -> PyResult<bool> {
    let graph = edges.to_graph()?;
    run.detached(py, |exec| graph.has_perfect_matching(exec))
}

/// The method, the seconds and the bytes.
#[pyfunction]
pub fn plan_count(
    edges: Edges,
    weights: &Bound<PyAny>,
    request: Request,
    run: Run,
) -> PyResult<(Option<&'static str>, f64, f64)> {
    let (py, graph, method) = (weights.py(), edges.to_graph()?, request.method()?);
    let weights = Weights::from_array(weights)?;
    let Forecast { method, seconds, bytes } = run.detached(py, |exec| {
        let exec = &request.limit(exec);
        Ok(match weights {
            Weights::Whole(weights) => ExactPlan::new(graph, weights, method, exec)?.forecast(exec),
            Weights::Real(weights) => FloatPlan::new(graph, weights, method, exec)?.forecast(exec),
            Weights::Complex(weights) => {
                FloatPlan::new(graph, weights, method, exec)?.forecast(exec)
            }
        })
    })?;
    Ok((method.map(Method::name), seconds, bytes))
}

/// The count, its relative error, and the method. A float comes with the logarithm of its size and
/// that one's error, which hold outside the range of a double too.
#[pyfunction]
pub fn count_matchings(
    edges: Edges,
    weights: &Bound<PyAny>,
    request: Request,
    run: Run,
) -> PyResult<Py<PyAny>> {
    let (py, graph, method) = (weights.py(), edges.to_graph()?, request.method()?);
    match Weights::from_array(weights)? {
        Weights::Whole(weights) => run
            .detached(py, |exec| {
                let exec = &request.limit(exec);
                let plan = ExactPlan::new(graph, weights, method, exec)?;
                Ok((
                    plan.count(exec)?,
                    0.0,
                    plan.forecast(exec).method.map(Method::name),
                    None::<f64>,
                ))
            })?
            .into_py_any(py),
        Weights::Real(weights) => run
            .detached(py, |exec| count_floats(graph, weights, method, &request.limit(exec)))?
            .into_py_any(py),
        Weights::Complex(weights) => run
            .detached(py, |exec| count_floats(graph, weights, method, &request.limit(exec)))?
            .into_py_any(py),
    }
}

type FloatCount<F> = (F, f64, Option<&'static str>, (f64, f64));

fn count_floats<F: Float>(
    graph: Graph,
    weights: Vec<F>,
    method: Option<Method>,
    exec: &Exec,
) -> Result<FloatCount<F>> {
    let plan = FloatPlan::new(graph, weights, method, exec)?;
    let count = plan.count(Precision::Auto, exec)?;
    let (narrow, method) = (count.narrowed(), plan.forecast(exec).method.map(Method::name));
    Ok((narrow.value, narrow.relative_error, method, (count.ln_abs(), count.relative_error())))
}

/// The logarithms of the samples, and that of an upper bound.
#[pyfunction]
pub fn sample_matchings<'py>(
    py: Python<'py>,
    edges: Edges,
    weights: PyReadonlyArray1<f64>,
    count: usize,
    seed: u64,
    run: Run,
) -> PyResult<(Bound<'py, PyArray1<f64>>, f64)> {
    let (graph, weights) = (edges.to_graph()?, weights.as_array().to_vec());
    let samples =
        run.detached(py, |exec| matchings::sample_matchings(graph, weights, count, seed, exec))?;
    Ok((PyArray1::from_vec(py, samples.logarithms), samples.log_bound))
}
