//! Splits a graph into pieces whose counts multiply.

use super::weighted::Weighted;
use crate::graph::Matching;
use crate::{Exec, Graph, Result};

/// The components that remain without the edges that are in no perfect matching. A forced edge
/// becomes a piece of its own. `None` if there is no perfect matching.
pub(super) fn split<W: Clone>(graph: Weighted<W>, exec: &Exec) -> Result<Option<Vec<Weighted<W>>>> {
    let mut pieces = Vec::new();
    for component in graph.components() {
        // With loops any vertex may stay unmatched, and none of this applies.
        if component.graph.has_loops() {
            pieces.push(component);
            continue;
        }
        for part in without(component, |graph| Ok(beside_leaves(graph)))?.components() {
            let mut is_matchable = true;
            let part = without(part, |graph| {
                let matching = Matching::perfect(graph, exec)?;
                is_matchable = matching.is_some();
                matching.map_or(Ok(Vec::new()), |matching| matching.useless_edges(exec))
            })?;
            if !is_matchable {
                return Ok(None);
            }
            pieces.extend(part.components());
        }
    }
    Ok(Some(pieces))
}

fn without<W: Clone>(
    graph: Weighted<W>,
    dropped: impl FnOnce(&Graph) -> Result<Vec<bool>>,
) -> Result<Weighted<W>> {
    let dropped = dropped(&graph.graph)?;
    Ok(if dropped.contains(&true) { graph.retaining(|edge| !dropped[edge]) } else { graph })
}

/// Marks the edges that compete with the only edge of some vertex, again and again.
fn beside_leaves(graph: &Graph) -> Vec<bool> {
    let mut dropped = vec![false; graph.edges().len()];
    let mut degrees: Vec<_> = (0..graph.vertices()).map(|vertex| graph.degree(vertex)).collect();
    let mut leaves: Vec<_> = (0..graph.vertices()).filter(|&v| degrees[v] == 1).collect();
    while let Some(leaf) = leaves.pop() {
        let Some((partner, forced)) = graph.arcs(leaf).find(|&(_, edge)| !dropped[edge]) else {
            continue;
        };
        for (other, edge) in graph.arcs(partner).filter(|&(_, edge)| edge != forced) {
            if !std::mem::replace(&mut dropped[edge], true) {
                degrees[other] -= 1;
                leaves.extend((degrees[other] == 1).then_some(other));
            }
        }
    }
    dropped
}
