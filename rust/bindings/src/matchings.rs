//! Perfect matchings of graphs.

use numpy::PyReadonlyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyfunction]
pub fn has_perfect_matching(
    py: Python,
    vertices: usize,
    edges: PyReadonlyArray2<i64>,
) -> PyResult<bool> {
    let mut neighbours = vec![Vec::new(); vertices];
    for edge in edges.as_array().rows() {
        let (a, b) = (edge[0] as usize, edge[1] as usize);
        if a.max(b) >= vertices {
            return Err(PyValueError::new_err("An edge ends outside the graph."));
        }
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    Ok(py.detach(|| gbsfast::matchings::has_perfect_matching(&neighbours)))
}
