//! The hafnian of a matrix, counted as a graph where its zeros or equal entries can help.

use num_bigint::BigInt;

use super::{ExactPlan, FloatPlan};
use crate::hafnian::{Diagonal, hafnian, hafnian_exact};
use crate::matrix::packed_positions;
use crate::{Approximate, Exec, Float, Graph, Precision, Result, Symmetric};

/// Up to this size, the dense kernel is done before a plan would be.
const ALWAYS_DENSE: usize = 22;

/// [`hafnian`], by the cheapest method of [`FloatPlan`].
pub fn structured_hafnian<F: Float>(
    matrix: &Symmetric<F>,
    diagonal: Diagonal,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    match as_graph(matrix, diagonal, &F::from(0.0)) {
        Some((graph, weights)) => {
            Ok(FloatPlan::new(graph, weights, None, exec)?.count(precision, exec)?.narrowed())
        }
        None => hafnian(matrix, diagonal, precision, exec),
    }
}

/// [`hafnian_exact`], by the cheapest method of [`ExactPlan`].
pub fn structured_hafnian_exact(
    matrix: &Symmetric<BigInt>,
    diagonal: Diagonal,
    exec: &Exec,
) -> Result<BigInt> {
    match as_graph(matrix, diagonal, &BigInt::ZERO) {
        Some((graph, weights)) => ExactPlan::new(graph, Some(weights), None, exec)?.count(exec),
        None => hafnian_exact(matrix, diagonal, exec),
    }
}

/// `None` if the matrix shows no sign of structure.
fn as_graph<T: Clone + PartialEq>(
    matrix: &Symmetric<T>,
    diagonal: Diagonal,
    zero: &T,
) -> Option<(Graph, Vec<T>)> {
    let size = matrix.size();
    if size <= ALWAYS_DENSE {
        return None;
    }
    let entries = packed_positions(size).zip(matrix.packed());
    let edges = entries.filter(|&((a, b), _)| a != b).map(|(_, entry)| entry);
    let signs =
        edges.clone().zip(edges.skip(1)).filter(|&(entry, next)| entry == next || entry == zero);
    if signs.take(size).count() < size {
        return None;
    }
    let joined = |a, b| (a != b || diagonal == Diagonal::Loops) && matrix.get(a, b) != zero;
    let graph = Graph::from_fn(size, joined);
    let weights = graph.edges().map(|[a, b]| matrix.get(a, b).clone()).collect();
    Some((graph, weights))
}
