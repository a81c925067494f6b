//! Orders in which to eliminate the vertices.

/// Each vertex with its number of children, right after its descendants. Every edge of the graph
/// joins a vertex to one of its ancestors.
pub(crate) struct Forest(pub Vec<(usize, usize)>);

impl Forest {
    pub fn path(order: Vec<usize>) -> Self {
        Self(order.into_iter().enumerate().map(|(done, vertex)| (vertex, done.min(1))).collect())
    }

    pub fn from_parents(parents: &[Option<usize>]) -> Self {
        let (mut children, mut waiting) = (vec![Vec::new(); parents.len()], Vec::new());
        for (vertex, parent) in parents.iter().enumerate() {
            parent.map_or(&mut waiting, |parent| &mut children[parent]).push(vertex);
        }
        let mut nodes = Vec::with_capacity(parents.len());
        while let Some(vertex) = waiting.pop() {
            nodes.push((vertex, children[vertex].len()));
            waiting.extend(&children[vertex]);
        }
        nodes.reverse();
        Self(nodes)
    }
}
