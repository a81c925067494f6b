//! Edmonds's blossom algorithm.

use std::collections::VecDeque;

use super::Graph;
use crate::{Exec, Result};

const NONE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Unseen,
    /// At even distance from the root along an alternating path.
    Outer,
    Inner,
}

/// A matching, and the alternating tree of the latest search.
pub(crate) struct Matching<'a> {
    graph: &'a Graph,
    mate: Vec<usize>,
    label: Vec<Label>,
    parent: Vec<usize>,
    /// A union-find forest whose roots are the bases of the blossoms.
    base: Vec<usize>,
    /// The vertices that the search labelled, so that the next one can reset only those.
    touched: Vec<usize>,
    queue: VecDeque<usize>,
    visit: Vec<u64>,
    clock: u64,
    /// The arcs that all searches have looked at.
    work: usize,
}

impl<'a> Matching<'a> {
    /// Some perfect matching, if there is one.
    pub fn perfect(graph: &'a Graph, exec: &Exec) -> Result<Option<Self>> {
        let size = graph.vertices();
        if size % 2 == 1 {
            return Ok(None);
        }
        let mut matching = Self {
            graph,
            mate: vec![NONE; size],
            label: vec![Label::Unseen; size],
            parent: vec![NONE; size],
            base: (0..size).collect(),
            touched: Vec::new(),
            queue: VecDeque::new(),
            visit: vec![0; size],
            clock: 0,
            work: 0,
        };
        // Going from neighbour to neighbour keeps the unmatched vertices close, and paths short.
        for root in graph.components().concat() {
            if matching.mate[root] == NONE {
                exec.report(0.0)?;
                let Some(end) = matching.search(root, NONE, |_| false) else { return Ok(None) };
                matching.augment(end);
            }
        }
        Ok(Some(matching))
    }

    pub fn mate(&self, vertex: usize) -> usize {
        self.mate[vertex]
    }

    /// Marks edges that are in no perfect matching: all of them, unless the graph is huge.
    ///
    /// Without a vertex, the search from its mate reaches, at even distance, exactly the vertices
    /// that could go unmatched in the mate's place.
    pub fn useless_edges(mut self, exec: &Exec) -> Result<Vec<bool>> {
        let (graph, edges) = (self.graph, self.graph.edges().len());
        let most_work = self.work + (5_000_000 + 100 * edges).min(10_000_000);
        let mut is_useless = vec![false; edges];
        for vertex in 0..graph.vertices() {
            if self.work > most_work {
                break;
            }
            exec.report(0.0)?;
            let mut unproven = graph.arcs(vertex).filter(|&(other, _)| other > vertex).peekable();
            let mate = self.mate[vertex];
            self.mate[mate] = NONE;
            self.search(mate, vertex, |labels| {
                while unproven.next_if(|&(other, _)| labels[other] == Label::Outer).is_some() {}
                unproven.peek().is_none()
            });
            self.mate[mate] = vertex;
            unproven.for_each(|(other, edge)| is_useless[edge] = self.label[other] != Label::Outer);
        }
        Ok(is_useless)
    }

    /// Grows the alternating tree of an unmatched `root`, around the vertex `absent`, until it
    /// meets another unmatched vertex or the labels are `enough`.
    fn search(
        &mut self,
        root: usize,
        absent: usize,
        mut enough: impl FnMut(&[Label]) -> bool,
    ) -> Option<usize> {
        for vertex in self.touched.drain(..) {
            (self.label[vertex], self.base[vertex]) = (Label::Unseen, vertex);
        }
        self.queue.clear();
        self.make_outer(root);
        while let Some(vertex) = self.queue.pop_front().filter(|_| !enough(&self.label)) {
            self.work += self.graph.degree(vertex);
            for other in self.graph.neighbours(vertex).filter(|&other| other != absent) {
                let label = self.label[other];
                match label {
                    Label::Unseen => {
                        self.parent[other] = vertex;
                        if self.mate[other] == NONE {
                            return Some(other);
                        }
                        self.label[other] = Label::Inner;
                        self.touched.push(other);
                        self.make_outer(self.mate[other]);
                    }
                    Label::Outer if self.find(vertex) != self.find(other) => {
                        let base = self.common_base(vertex, other);
                        self.shrink(vertex, other, base);
                        self.shrink(other, vertex, base);
                    }
                    _ => {}
                }
            }
        }
        None
    }

    fn make_outer(&mut self, vertex: usize) {
        self.label[vertex] = Label::Outer;
        self.touched.push(vertex);
        self.queue.push_back(vertex);
    }

    fn find(&mut self, mut vertex: usize) -> usize {
        while self.base[vertex] != vertex {
            self.base[vertex] = self.base[self.base[vertex]];
            vertex = self.base[vertex];
        }
        vertex
    }

    /// Climbs from both vertices in turn until one path meets the other.
    fn common_base(&mut self, mut first: usize, mut second: usize) -> usize {
        self.clock += 1;
        loop {
            if first != NONE {
                let base = self.find(first);
                if self.visit[base] == self.clock {
                    return base;
                }
                self.visit[base] = self.clock;
                first = if self.mate[base] == NONE { NONE } else { self.parent[self.mate[base]] };
            }
            std::mem::swap(&mut first, &mut second);
        }
    }

    /// Merges the path from `vertex` up to `base` into a blossom that is entered from `across`.
    fn shrink(&mut self, mut vertex: usize, mut across: usize, base: usize) {
        while self.find(vertex) != base {
            self.parent[vertex] = across;
            across = self.mate[vertex];
            if self.label[across] == Label::Inner {
                self.make_outer(across);
            }
            for member in [vertex, across] {
                if self.base[member] == member {
                    self.base[member] = base;
                }
            }
            vertex = self.parent[across];
        }
    }

    fn augment(&mut self, mut vertex: usize) {
        while vertex != NONE {
            let partner = self.parent[vertex];
            let next = self.mate[partner];
            (self.mate[vertex], self.mate[partner]) = (partner, vertex);
            vertex = next;
        }
    }
}
