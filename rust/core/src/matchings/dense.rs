//! The methods that treat a piece as a full matrix.

use super::choice::{Choice, Method};
use super::cost::Cost;
use super::scaling::sinkhorn;
use super::shares::Shares;
use super::weighted::{Weighted, Whole};
use crate::hafnian::{Diagonal, Hafnian, hafnian_gaussian, hafnian_gradient, hafnian_unbounded};
use crate::numeric::Gaussian;
use crate::permanent::{
    Formula, Permanent, Repeats, permanent_gaussian, permanent_gradient, permanent_unbounded,
};
use crate::precision::Unbounded;
use crate::{Exec, Float, Graph, Precision, Result};

pub(super) enum Dense {
    Hafnian,
    /// With the side of each vertex.
    Permanent(Vec<bool>),
}

impl Dense {
    /// Offers both methods, for `runs` in an arithmetic that is `slowdown` times slower than real.
    pub fn offer<R>(
        graph: &Graph,
        (runs, slowdown): (f64, f64),
        choice: &mut Choice<R>,
        route: impl Fn(Self) -> R,
        exec: &Exec,
    ) {
        let size = graph.vertices().next_multiple_of(2);
        let cost = |operations: f64| {
            let kernel = exec.thread_seconds_for(operations * slowdown);
            let seconds = runs * (kernel + 2e-8 * (size * size) as f64);
            let threaded = size > 24;
            let bytes = slowdown * (size.min(100) as f64).powi(4) * exec.threads() as f64;
            Cost { seconds, threaded, bytes }
        };
        if choice.wants(Method::Dense, 0.0) {
            let operations = Hafnian { size, loops: graph.has_loops() }.operations();
            choice.offer(Some((Self::Hafnian, cost(operations))), &route);
        }
        if choice.wants(Method::Permanent, 0.0) {
            let operations = Permanent::operations_without_repeats(size / 2);
            choice.offer(
                graph.sides().map(|sides| (Self::Permanent(sides), cost(operations))),
                &route,
            );
        }
    }

    pub fn method(&self) -> Method {
        match self {
            Self::Hafnian => Method::Dense,
            Self::Permanent(_) => Method::Permanent,
        }
    }

    pub fn count_exactly(&self, piece: &Weighted<Whole>, exec: &Exec) -> Result<Gaussian> {
        let (zero, entry) = (Gaussian::default(), |weight: &Whole| weight.get().clone());
        match self {
            Self::Hafnian => hafnian_gaussian(&piece.adjacency(zero, entry), diagonal(piece), exec),
            Self::Permanent(sides) => {
                permanent_gaussian(&piece.biadjacency(sides, zero, entry), exec)
            }
        }
    }

    pub fn count<F: Float>(
        &self,
        piece: &Weighted<F>,
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<F>> {
        let (zero, entry) = (F::from(0.0), |weight: &F| *weight);
        match self {
            Self::Hafnian => {
                hafnian_unbounded(&piece.adjacency(zero, entry), diagonal(piece), precision, exec)
            }
            Self::Permanent(sides) => {
                let matrix = piece.biadjacency(sides, zero, entry);
                permanent_unbounded(matrix.borrowed(), None, Formula::Glynn, precision, exec)
            }
        }
    }

    /// For positive weights.
    pub fn shares(
        &self,
        Weighted { graph, weights }: &Weighted<f64>,
        exec: &Exec,
    ) -> Result<Shares> {
        // A factor at a vertex changes no share, and keeps the sums within range.
        let logs: Vec<_> = weights.iter().map(|weight| weight.ln()).collect();
        let scales = sinkhorn(graph, &logs, 0.01, exec)?.0;
        let scaled =
            graph.edges().zip(logs).map(|([a, b], log)| (log + scales[a] + scales[b]).exp());
        let piece = Weighted { graph: graph.clone(), weights: scaled.collect() };
        let shares = |derivative: &dyn Fn([usize; 2]) -> f64| {
            let parts: Vec<_> =
                piece.edges().map(|(ends, weight)| weight * derivative(ends)).collect();
            let total: f64 = graph.arcs(0).map(|(_, edge)| parts[edge]).sum();
            Shares::new(graph, parts.into_iter().map(|part| part / total).collect(), 0.0)
        };
        if let Self::Permanent(sides) = self {
            let (matrix, mut seen) = (piece.biadjacency(sides, 0.0, |&weight| weight), [0, 0]);
            let place = |&side: &bool| {
                seen[usize::from(side)] += 1;
                seen[usize::from(side)] - 1
            };
            let places: Vec<usize> = sides.iter().map(place).collect();
            let (size, exec) = (matrix.shape()[0], &exec.with_error_share(0.1));
            let gradient =
                permanent_gradient(matrix.borrowed(), &Repeats::once(size), Precision::Auto, exec)?;
            return Ok(shares(&|[a, b]| {
                let (row, column) = if sides[a] { (b, a) } else { (a, b) };
                gradient.entries[places[row] * size + places[column]]
            }));
        }
        let matrix = piece.adjacency(0.0, |&weight| weight);
        let gradient = hafnian_gradient(&matrix, Diagonal::Ignored, Precision::Auto, exec)?;
        Ok(shares(&|[a, b]| gradient.get(a, b).value))
    }
}

fn diagonal<W>(piece: &Weighted<W>) -> Diagonal {
    if piece.graph.has_loops() { Diagonal::Loops } else { Diagonal::Ignored }
}
