//! A dynamic program of either kind.

use super::sets::Sets;
use super::tally::{Positive, Price, Tally};
use super::twins::Twins;
use crate::matchings::choice::Method;
use crate::matchings::cost::Cost;
use crate::{Exec, Graph, Result};

pub(in crate::matchings) enum Program {
    Sets(Sets),
    Twins(Twins),
}

impl Program {
    pub fn method(&self) -> Method {
        match self {
            Self::Sets(_) => Method::Frontier,
            Self::Twins(_) => Method::Twins,
        }
    }

    pub fn cost(&self, price: Price) -> Cost {
        match self {
            Self::Sets(sets) => sets.cost(price),
            Self::Twins(twins) => twins.cost(price),
        }
    }

    /// The sums and products that any one term goes through, at most.
    pub(super) fn roundings(&self) -> f64 {
        match self {
            Self::Sets(sets) => sets.roundings,
            Self::Twins(twins) => twins.roundings(),
        }
    }

    /// The count, where `weights[edge]` is `None` for 1. It is `None` if there is no matching.
    #[inline(never)]
    pub(super) fn run<T: Tally>(&self, weights: &[Option<T>], exec: &Exec) -> Result<Option<T>> {
        match self {
            Self::Sets(sets) => sets.run(weights, exec),
            Self::Twins(twins) => twins.run(weights, exec),
        }
    }

    pub fn shares_cost(&self, price: Price) -> Cost {
        match self {
            Self::Sets(sets) => sets.shares_cost(price),
            Self::Twins(twins) => twins.shares_cost(price),
        }
    }

    /// Each edge's share of the count, for positive weights.
    pub fn shares<T: Positive>(
        &self,
        graph: &Graph,
        weights: &[f64],
        exec: &Exec,
    ) -> Result<Vec<f64>> {
        let weights: Vec<_> =
            weights.iter().map(|&w| (w != 1.0).then(|| T::from_weight(w))).collect();
        match self {
            Self::Sets(sets) => sets.shares(&weights, exec),
            Self::Twins(twins) => twins.shares(graph, &weights, exec),
        }
    }
}
