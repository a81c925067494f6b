//! The balance for a gradient, which must also serve where the hafnian itself has no term.
//!
//! Two more vertices, joined to all, take the place of those that a minor lacks. So the hafnian of
//! that graph is the sum of the derivatives, and its balance suits the largest of them.

use super::Balance;
use crate::matrix::expand;
use crate::{Exec, Graph, Result, Symmetric};

/// What a row may be missing from a minor with.
#[derive(Clone, Copy)]
pub(crate) enum Minors {
    /// Any two of the first so many rows, or with `true` also one alone.
    Among(usize, bool),
    /// One of the first so many rows, and one of the others.
    Across(usize),
}

impl Balance {
    /// For rows with these `counts`, whose sum is even. `edge` and `own_loop` give absolute values.
    /// `None` if every minor vanishes for its zeros alone.
    pub(crate) fn for_minors(
        counts: &[usize],
        minors: Minors,
        edge: impl Fn(usize, usize) -> f64,
        own_loop: impl Fn(usize) -> f64,
        exec: &Exec,
    ) -> Result<Option<Self>> {
        let rows = expand(counts);
        let size = rows.len();
        let graph = Symmetric::from_fn(size + 2, |j, k| match (rows.get(j), rows.get(k), minors) {
            (Some(&row), _, _) if j == k => own_loop(row),
            (Some(&row), Some(&column), _) => edge(row, column),
            (_, Some(&column), Minors::Among(end, _)) => f64::from(column < end),
            (_, Some(&column), Minors::Across(split)) => f64::from((column < split) == (j == size)),
            (_, None, Minors::Among(_, alone)) => f64::from(alone && k > size),
            (_, None, Minors::Across(_)) => 0.0,
        });
        let present = |j, k| *graph.get(j, k) != 0.0;
        // Vertices with loops can stay unmatched, which is as good as being matched to each other.
        let joined = |a, b| a != b && (present(a, b) || present(a, a) && present(b, b));
        if !Graph::from_fn(size + 2, joined).has_perfect_matching(exec)? {
            return Ok(None);
        }
        let mut balance = Self::of(&graph);
        balance.powers.truncate(size);
        balance.result_shift = balance.powers.iter().sum();
        Ok(Some(balance.shared(counts.iter().copied())))
    }
}
