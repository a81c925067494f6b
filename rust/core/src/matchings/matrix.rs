//! Hafnians and permanents, counted as graphs where zeros or equal entries can help.

use num_bigint::BigInt;

use super::{ExactPlan, FloatPlan};
use crate::hafnian::{Diagonal, hafnian, hafnian_exact};
use crate::matrix::packed_positions;
use crate::permanent::{Formula, Repeats, permanent, permanent_exact};
use crate::{Approximate, Exec, Float, Graph, Matrix, Precision, Result, Symmetric};

/// Up to this size, the dense kernel is done before a plan would be.
const ALWAYS_DENSE: usize = 22;
const ALWAYS_DENSE_PERMANENT: usize = 16;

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
    if !shows_structure(edges, zero, size) {
        return None;
    }
    let joined = |a, b| (a != b || diagonal == Diagonal::Loops) && matrix.get(a, b) != zero;
    let graph = Graph::from_fn(size, joined);
    let weights = graph.edges().map(|[a, b]| matrix.get(a, b).clone()).collect();
    Some((graph, weights))
}

/// [`permanent`], by the cheapest method of [`FloatPlan`].
pub fn structured_permanent<F: Float>(
    matrix: &Matrix<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    matrix.require_finite()?;
    match as_bipartite_graph(matrix, &F::from(0.0)) {
        Some((graph, weights)) => {
            Ok(FloatPlan::new(graph, weights, None, exec)?.count(precision, exec)?.narrowed())
        }
        None => {
            permanent(matrix, &Repeats::once(matrix.shape()[0]), Formula::Glynn, precision, exec)
        }
    }
}

/// [`permanent_exact`], by the cheapest method of [`ExactPlan`].
pub fn structured_permanent_exact(matrix: &Matrix<BigInt>, exec: &Exec) -> Result<BigInt> {
    match as_bipartite_graph(matrix, &BigInt::ZERO) {
        Some((graph, weights)) => ExactPlan::new(graph, Some(weights), None, exec)?.count(exec),
        None => permanent_exact(matrix, &Repeats::once(matrix.shape()[0]), Formula::Glynn, exec),
    }
}

fn as_bipartite_graph<T: Clone + PartialEq>(
    matrix: &Matrix<T>,
    zero: &T,
) -> Option<(Graph, Vec<T>)> {
    let [size, columns] = matrix.shape();
    if size != columns
        || size <= ALWAYS_DENSE_PERMANENT
        || !shows_structure(matrix.entries().iter(), zero, size)
    {
        return None;
    }
    let graph =
        Graph::from_fn(2 * size, |a, b| b < size && a >= size && matrix.get(b, a - size) != zero);
    let weights = graph.edges().map(|[a, b]| matrix.get(b, a - size).clone()).collect();
    Some((graph, weights))
}

/// Whether `enough` of the entries are 0 or equal to the next.
fn shows_structure<'a, T: PartialEq + 'a>(
    entries: impl Iterator<Item = &'a T> + Clone,
    zero: &T,
    enough: usize,
) -> bool {
    let pairs = entries.clone().zip(entries.skip(1));
    pairs.filter(|&(entry, next)| entry == next || entry == zero).take(enough).count() == enough
}
