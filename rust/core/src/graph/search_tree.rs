//! A depth-first tree with its low points. Nothing recurses, so any depth will do.

use super::Graph;

pub(super) struct SearchTree {
    /// Each edge's start and end: tree edges point down, and back edges up.
    pub ends: Vec<[usize; 2]>,
    pub height: Vec<usize>,
    pub parent_edge: Vec<Option<usize>>,
    /// The lowest height that an edge, or a back edge from its subtree, leads to.
    pub lowpoint: Vec<usize>,
    /// An edge with a greater number lies inside those with smaller ones.
    pub nesting: Vec<usize>,
    /// The edges that start at each vertex, in the order in which [`Self::walk`] takes them.
    pub outgoing: Vec<Vec<usize>>,
}

pub(super) enum Visit {
    Down(usize),
    Back(usize),
    Up(usize),
}

impl SearchTree {
    /// Searches a connected graph from vertex 0, and orders the edges from the outside in.
    pub fn new(graph: &Graph) -> Self {
        let (vertices, edges) = (graph.vertices(), graph.edges().len());
        let mut tree = Self {
            ends: vec![[0, 0]; edges],
            height: vec![0; vertices],
            parent_edge: vec![None; vertices],
            lowpoint: vec![0; edges],
            nesting: vec![0; edges],
            outgoing: vec![Vec::new(); vertices],
        };
        let (mut second_lowest, mut path) = (vec![0; edges], vec![(0, 0)]);
        while let Some((vertex, position)) = path.pop() {
            let Some((other, edge)) = graph.arc(vertex, position) else {
                tree.parent_edge[vertex].inspect(|&edge| tree.finish(edge, &mut second_lowest));
                continue;
            };
            path.push((vertex, position + 1));
            if tree.ends[edge] != [0, 0] {
                continue;
            }
            tree.ends[edge] = [vertex, other];
            tree.outgoing[vertex].push(edge);
            (tree.lowpoint[edge], second_lowest[edge]) = (tree.height[vertex], tree.height[vertex]);
            if other != 0 && tree.parent_edge[other].is_none() {
                (tree.parent_edge[other], tree.height[other]) =
                    (Some(edge), tree.height[vertex] + 1);
                path.push((other, 0));
            } else {
                tree.lowpoint[edge] = tree.height[other];
                tree.finish(edge, &mut second_lowest);
            }
        }
        tree.outgoing.iter_mut().for_each(|edges| edges.sort_by_key(|&edge| tree.nesting[edge]));
        tree
    }

    /// Hands the two lowest return points of `edge` on to the edge above it.
    fn finish(&mut self, edge: usize, second_lowest: &mut [usize]) {
        let vertex = self.ends[edge][0];
        let is_chordal = second_lowest[edge] < self.height[vertex];
        self.nesting[edge] = 2 * self.lowpoint[edge] + usize::from(is_chordal);
        if let Some(parent) = self.parent_edge[vertex] {
            let lowest = self.lowpoint[parent].min(self.lowpoint[edge]);
            let next = |e: usize| {
                if self.lowpoint[e] == lowest { second_lowest[e] } else { self.lowpoint[e] }
            };
            second_lowest[parent] = next(parent).min(next(edge));
            self.lowpoint[parent] = lowest;
        }
    }

    pub fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut path = vec![(0, self.outgoing[0].iter())];
        std::iter::from_fn(move || {
            let Some(&edge) = path.last_mut()?.1.next() else {
                return self.parent_edge[path.pop()?.0].map(Visit::Up);
            };
            let end = self.ends[edge][1];
            if self.parent_edge[end] != Some(edge) {
                return Some(Visit::Back(edge));
            }
            path.push((end, self.outgoing[end].iter()));
            Some(Visit::Down(edge))
        })
    }
}
