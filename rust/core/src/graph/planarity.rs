//! The left-right planarity test of de Fraysseix and Rosenstiehl, as set out by Brandes.
//!
//! A graph is planar if the back edges of a depth-first tree can be put to the left and the right
//! of the tree so that none cross.

use super::Graph;
use super::search_tree::{SearchTree, Visit};

/// Back edges on one side, from the lowest return point to the highest.
#[derive(Clone, Copy)]
struct Interval {
    low: usize,
    high: usize,
}

/// Two intervals that must be on opposite sides.
type Conflict = [Option<Interval>; 2];
const LEFT: usize = 0;
const RIGHT: usize = 1;

struct Constraints<'a> {
    tree: &'a SearchTree,
    stack: Vec<Conflict>,
    /// The length of the stack before each edge was entered.
    bottom: Vec<usize>,
    /// For each edge, a back edge from its subtree that returns lowest.
    lowest_return: Vec<usize>,
    /// The edge that an edge's side is given relative to, and whether it is the opposite side.
    reference: Vec<Option<usize>>,
    flipped: Vec<bool>,
}

/// Whether each edge lies to the left, if the graph is planar.
pub(super) fn left_edges(graph: &Graph, tree: &SearchTree) -> Option<Vec<bool>> {
    let edges = graph.edges().len();
    let mut constraints = Constraints {
        tree,
        stack: Vec::new(),
        bottom: vec![0; edges],
        lowest_return: (0..edges).collect(),
        reference: vec![None; edges],
        flipped: vec![false; edges],
    };
    for visit in tree.walk() {
        match visit {
            Visit::Down(edge) => constraints.bottom[edge] = constraints.stack.len(),
            Visit::Back(edge) => {
                constraints.bottom[edge] = constraints.stack.len();
                constraints.stack.push([None, Some(Interval { low: edge, high: edge })]);
                constraints.integrate(edge)?;
            }
            Visit::Up(edge) => {
                constraints.retire(edge);
                constraints.integrate(edge)?;
            }
        }
    }
    Some(constraints.resolve())
}

impl Constraints<'_> {
    /// Fits the back edges of `edge` in beside those of its earlier siblings.
    fn integrate(&mut self, edge: usize) -> Option<()> {
        let (tree, vertex) = (self.tree, self.tree.ends[edge][0]);
        if tree.lowpoint[edge] >= tree.height[vertex] {
            return Some(());
        }
        let parent = tree.parent_edge[vertex]?;
        if tree.outgoing[vertex][0] == edge {
            self.lowest_return[parent] = self.lowest_return[edge];
            return Some(());
        }
        let mut merged: Conflict = [None, None];
        while self.stack.len() > self.bottom[edge] {
            let [left, right] = self.stack.pop()?;
            let own = left.xor(right)?;
            if tree.lowpoint[own.low] > tree.lowpoint[parent] {
                self.append(&mut merged[RIGHT], Some(own));
            } else {
                self.reference[own.low] = Some(self.lowest_return[parent]);
            }
        }
        let clashes = |side: &Option<Interval>| {
            side.is_some_and(|side| tree.lowpoint[side.high] > tree.lowpoint[edge])
        };
        while let Some(mut pair) = self.stack.pop_if(|pair| pair.iter().any(clashes)) {
            if clashes(&pair[RIGHT]) {
                pair.reverse();
            }
            if clashes(&pair[RIGHT]) {
                return None;
            }
            self.append(&mut merged[RIGHT], pair[RIGHT]);
            self.append(&mut merged[LEFT], pair[LEFT]);
        }
        if merged.iter().any(Option::is_some) {
            self.stack.push(merged);
        }
        Some(())
    }

    fn append(&mut self, upper: &mut Option<Interval>, lower: Option<Interval>) {
        match (upper.as_mut(), lower) {
            (Some(upper), Some(lower)) => {
                self.reference[upper.low] = Some(lower.high);
                upper.low = lower.low;
            }
            _ => *upper = upper.or(lower),
        }
    }

    /// Drops the back edges that end where the tree edge `edge` starts.
    fn retire(&mut self, edge: usize) {
        let (tree, vertex) = (self.tree, self.tree.ends[edge][0]);
        let ends_here = |back: usize| tree.ends[back][1] == vertex;
        let is_spent = |pair: &mut Conflict| pair.iter().flatten().all(|side| ends_here(side.low));
        while let Some([left, _]) = self.stack.pop_if(is_spent) {
            left.inspect(|left| self.flipped[left.low] = true);
        }
        let Some(pair) = self.stack.last_mut() else { return };
        for side in [LEFT, RIGHT] {
            let Some(Interval { low, high }) = pair[side] else { continue };
            let mut chain = std::iter::successors(Some(high), |&back| self.reference[back]);
            pair[side] = chain.find(|&back| !ends_here(back)).map(|high| Interval { low, high });
            if pair[side].is_none() {
                self.reference[low] = pair[1 - side].map(|other| other.low);
                self.flipped[low] = true;
            }
        }
        if tree.lowpoint[edge] < tree.height[vertex] {
            let highest = pair.iter().flatten().map(|side| side.high);
            self.reference[edge] = highest.max_by_key(|&back| tree.lowpoint[back]);
        }
    }

    /// Follows the references, which turns relative sides into absolute ones.
    fn resolve(mut self) -> Vec<bool> {
        let mut chain = Vec::new();
        for start in 0..self.flipped.len() {
            let mut edge = start;
            while let Some(next) = self.reference[edge].take() {
                chain.push((edge, next));
                edge = next;
            }
            for (edge, next) in chain.drain(..).rev() {
                self.flipped[edge] ^= self.flipped[next];
            }
        }
        self.flipped
    }
}
