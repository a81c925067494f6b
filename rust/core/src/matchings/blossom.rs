//! Edmonds's blossom algorithm.

use std::collections::VecDeque;

const NONE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Unseen,
    /// At even distance from the root along an alternating path.
    Outer,
    Inner,
}

/// A matching, and the alternating tree of the latest search.
pub(super) struct Matching<'a> {
    neighbours: &'a [Vec<usize>],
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
}

impl<'a> Matching<'a> {
    /// Some perfect matching, if there is one.
    pub fn perfect(neighbours: &'a [Vec<usize>]) -> Option<Self> {
        let size = neighbours.len();
        let mut matching = Self {
            neighbours,
            mate: vec![NONE; size],
            label: vec![Label::Unseen; size],
            parent: vec![NONE; size],
            base: (0..size).collect(),
            touched: Vec::new(),
            queue: VecDeque::new(),
            visit: vec![0; size],
            clock: 0,
        };
        for root in 0..size {
            if matching.mate[root] == NONE {
                let end = matching.search(root)?;
                matching.augment(end);
            }
        }
        Some(matching)
    }

    /// Grows the alternating tree of an unmatched `root` until it meets another unmatched vertex.
    fn search(&mut self, root: usize) -> Option<usize> {
        for vertex in self.touched.drain(..) {
            (self.label[vertex], self.base[vertex]) = (Label::Unseen, vertex);
        }
        self.queue.clear();
        self.make_outer(root);
        while let Some(vertex) = self.queue.pop_front() {
            for &other in &self.neighbours[vertex] {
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
