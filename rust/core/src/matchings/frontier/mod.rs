//! A dynamic program over the vertices, along a path or a tree decomposition.
//!
//! Once some vertices are done, all that matters is which of their neighbours, the frontier, they
//! have taken. A table holds the weighted count for each such set. Its size is exponential in the
//! frontier's, so the order of the vertices is searched for.

mod beam;
mod min_degree;
mod program;
mod rounded;
mod table;
mod tally;

pub(super) use program::Program;
pub(super) use rounded::Rounded;
pub(super) use tally::{Price, count_exactly, exact_price};

use super::cost::Cost;
use crate::graph::Forest;
use crate::{Exec, Graph, Result};

/// The most vertices of a frontier: each is a bit of a key.
pub(super) const MAX_WIDTH: usize = 60;
/// The share of a count's time that may go into the search.
pub(super) const SEARCH_SHARE: f64 = 0.3;
/// No better order will bring a count this slow within reach.
const HOPELESS_SECONDS: f64 = 1e8;

/// The best program for a connected graph that a search of up to `effort` seconds finds. That time
/// is reckoned from steps, so that the outcome is repeatable.
pub(super) fn plan(
    graph: &Graph,
    price: Price,
    effort: f64,
    exec: &Exec,
) -> Result<Option<(Program, Cost)>> {
    let mut best = Best { graph, sides: graph.sides(), price, found: None, exec };
    let budget = |best: &Best| effort.min(SEARCH_SHARE * best.seconds());
    let tree_seconds = 3e-6 * graph.vertices() as f64;
    let starts = graph.by_distance(graph.by_distance(0)[graph.vertices() - 1]);
    let (order, mut spent) = beam::search(graph, &starts, 1, 0.01 + tree_seconds, exec)?;
    best.consider(order.map(Forest::path));
    if SEARCH_SHARE * best.seconds() > tree_seconds && effort > tree_seconds.min(0.01) {
        best.consider(min_degree::forest(graph, exec)?);
    }
    let mut width = 4;
    while 3.0 * spent < budget(&best) && (width <= 16 || best.seconds() < HOPELESS_SECONDS) {
        let order;
        (order, spent) = beam::search(graph, &starts, width, budget(&best), exec)?;
        best.consider(order.map(Forest::path));
        width *= 4;
        if width > 1 << 16 {
            break;
        }
    }
    Ok(best.found)
}

struct Best<'a> {
    graph: &'a Graph,
    sides: Option<Vec<bool>>,
    price: Price,
    found: Option<(Program, Cost)>,
    exec: &'a Exec<'a>,
}

impl Best<'_> {
    fn seconds(&self) -> f64 {
        self.found.as_ref().map_or(f64::INFINITY, |(_, cost)| cost.seconds)
    }

    fn consider(&mut self, forest: Option<Forest>) {
        if let Some(forest) = forest {
            let program = Program::new(self.graph, &forest, self.sides.as_deref());
            let cost = program.cost(self.price);
            if self.found.as_ref().is_none_or(|(_, best)| cost.beats(*best, self.exec)) {
                self.found = Some((program, cost));
            }
        }
    }
}

/// A fixed stand-in for a random number (SplitMix64), to break ties and to tell sets apart.
fn scramble(vertex: usize) -> u64 {
    let x = (vertex as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
