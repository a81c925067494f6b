//! Folds away vertices with two neighbours.
//!
//! Such a vertex takes one neighbour and leaves the other to be matched elsewhere. So the three
//! act as one vertex, which has the edges of each neighbour times the weight that leads to the
//! other.

use std::collections::BTreeMap;

use super::weighted::{Weighted, Whole};
use crate::{Exec, Result};

/// A fold may rewrite this many edges, which keeps a hub from making the work quadratic.
const MOST_REWRITTEN: usize = 128;

/// A smaller graph with the same count, if any vertex can be folded.
pub(super) fn fold(piece: &Weighted<Whole>, exec: &Exec) -> Result<Option<Weighted<Whole>>> {
    let Weighted { graph, weights } = piece;
    let mut waiting: Vec<_> = (0..graph.vertices()).filter(|&v| graph.degree(v) == 2).collect();
    if waiting.is_empty() || graph.has_loops() {
        return Ok(None);
    }
    let row = |v| graph.arcs(v).map(|(other, edge)| (other, weights[edge].clone())).collect();
    let mut folding = Folding {
        rows: (0..graph.vertices()).map(row).collect(),
        gone: vec![false; graph.vertices()],
    };
    while let Some(vertex) = waiting.pop() {
        exec.report(0.0)?;
        folding.fold(vertex, &mut waiting);
    }
    Ok(folding.gone.contains(&true).then(|| folding.into_graph()))
}

struct Folding {
    rows: Vec<BTreeMap<usize, Whole>>,
    gone: Vec<bool>,
}

impl Folding {
    /// Folds `vertex` if it can, and adds the vertices whose degree changes to `waiting`.
    fn fold(&mut self, vertex: usize, waiting: &mut Vec<usize>) {
        if self.rows[vertex].len() != 2 {
            return;
        }
        let mut ends: Vec<_> = self.rows[vertex].clone().into_iter().collect();
        ends.sort_by_key(|&(end, _)| self.rows[end].len());
        let [(merged, to_merged), (kept, to_kept)] = [0, 1].map(|end| ends[end].clone());
        let rescaled = to_merged != Whole::ONE;
        if self.rows[if rescaled { kept } else { merged }].len() > MOST_REWRITTEN {
            return;
        }
        for (a, b) in [(vertex, merged), (vertex, kept), (merged, kept)] {
            self.set(a, b, None);
        }
        if rescaled {
            for (other, weight) in self.rows[kept].clone() {
                self.set(kept, other, Some(&weight * &to_merged));
            }
        }
        for (other, weight) in self.rows[merged].clone() {
            let moved = &weight * &to_kept;
            let sum = self.rows[kept].get(&other).map_or(moved.clone(), |own| own + &moved);
            self.set(merged, other, None);
            self.set(kept, other, Some(sum).filter(|sum| !sum.is_zero()));
            waiting.push(other);
        }
        (self.gone[vertex], self.gone[merged]) = (true, true);
        waiting.push(kept);
    }

    fn set(&mut self, a: usize, b: usize, weight: Option<Whole>) {
        for (from, to) in [(a, b), (b, a)] {
            match &weight {
                Some(weight) => self.rows[from].insert(to, weight.clone()),
                None => self.rows[from].remove(&to),
            };
        }
    }

    fn into_graph(self) -> Weighted<Whole> {
        let mut places = vec![0];
        self.gone
            .iter()
            .for_each(|&gone| places.push(places[places.len() - 1] + usize::from(!gone)));
        let places = &places;
        let edges = self.rows.iter().enumerate().flat_map(|(a, row)| {
            row.range(..a).map(move |(&b, weight)| ([places[a], places[b]], weight.clone()))
        });
        Weighted::new(places[self.rows.len()], edges)
    }
}
