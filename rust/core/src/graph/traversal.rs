//! Breadth-first searches: components, two-colourings and far ends.

use super::Graph;

impl Graph {
    /// Appends the unseen vertices that `root` can reach to `order`, nearest first, and tells
    /// `found` of each and of the vertex that it was reached from.
    fn spread(
        &self,
        root: usize,
        seen: &mut [bool],
        order: &mut Vec<usize>,
        mut found: impl FnMut(usize, usize),
    ) {
        let mut next = order.len();
        seen[root] = true;
        order.push(root);
        while let Some(&vertex) = order.get(next) {
            for other in self.neighbours(vertex) {
                if !std::mem::replace(&mut seen[other], true) {
                    order.push(other);
                    found(other, vertex);
                }
            }
            next += 1;
        }
    }

    /// The vertices that `root` can reach, nearest first.
    pub(crate) fn by_distance(&self, root: usize) -> Vec<usize> {
        let mut order = Vec::new();
        self.spread(root, &mut vec![false; self.vertices()], &mut order, |_, _| ());
        order
    }

    /// The vertices of each component, with neighbours close together.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        let (mut seen, mut components) = (vec![false; self.vertices()], Vec::new());
        for root in 0..self.vertices() {
            if !seen[root] {
                let mut members = Vec::new();
                self.spread(root, &mut seen, &mut members, |_, _| ());
                components.push(members);
            }
        }
        components
    }

    /// The side of each vertex of a connected graph, if it is bipartite. A loop spoils that.
    pub(crate) fn sides(&self) -> Option<Vec<bool>> {
        let (mut seen, mut sides) = (vec![false; self.vertices()], vec![false; self.vertices()]);
        self.spread(0, &mut seen, &mut Vec::new(), |vertex, from| sides[vertex] = !sides[from]);
        self.edges().all(|[a, b]| sides[a] != sides[b]).then_some(sides)
    }
}
