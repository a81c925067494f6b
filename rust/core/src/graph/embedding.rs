//! A drawing of a planar graph without crossings, as its faces.

use super::Graph;
use super::planarity::left_edges;
use super::search_tree::{SearchTree, Visit};

/// The darts around each vertex, in a ring. Dart `2 e` leaves the first end of edge `e`, and
/// dart `2 e + 1` the second.
struct Rings {
    next: Vec<usize>,
    previous: Vec<usize>,
}

impl Rings {
    fn insert_after(&mut self, anchor: usize, dart: usize) {
        let following = std::mem::replace(&mut self.next[anchor], dart);
        (self.next[dart], self.previous[dart]) = (following, anchor);
        self.previous[following] = dart;
    }
}

impl Graph {
    /// The darts around each face of a connected graph, all in the same sense, if it is planar.
    /// Dart `2 e` runs along edge `e` as it was given, and dart `2 e + 1` against it.
    pub(crate) fn faces(&self) -> Option<Vec<Vec<usize>>> {
        let (vertices, edges) = (self.vertices(), self.edges().len());
        if self.has_loops() || edges == 0 || edges > 3 * vertices {
            return None;
        }
        let rings = self.rings()?;
        let (mut is_used, mut faces) = (vec![false; 2 * edges], Vec::new());
        for start in 0..2 * edges {
            let around = std::iter::successors(Some(start), |dart| Some(rings.next[dart ^ 1]));
            let new = around.take_while(|&dart| !std::mem::replace(&mut is_used[dart], true));
            faces.extend(Some(new.collect::<Vec<_>>()).filter(|face| !face.is_empty()));
        }
        // Euler's formula certifies the drawing, however it was found.
        (vertices + faces.len() == edges + 2).then_some(faces)
    }

    fn rings(&self) -> Option<Rings> {
        let mut tree = SearchTree::new(self);
        let is_left = left_edges(self, &tree)?;
        let place = |&edge: &usize| tree.nesting[edge] as i64 * if is_left[edge] { -1 } else { 1 };
        tree.outgoing.iter_mut().for_each(|edges| edges.sort_by_key(place));

        let leaving = |edge: usize| 2 * edge + usize::from(tree.ends[edge] != self.ends(edge));
        let darts = 0..2 * self.edges().len();
        let mut rings = Rings { next: darts.clone().collect(), previous: darts.collect() };
        for (parent, outgoing) in tree.parent_edge.iter().zip(&tree.outgoing) {
            let own = outgoing.iter().map(|&edge| leaving(edge));
            let ring = parent.map(|edge| leaving(edge) ^ 1).into_iter().chain(own);
            ring.clone().zip(ring.skip(1)).for_each(|(a, b)| rings.insert_after(a, b));
        }
        // Back edges arrive beside the tree edge through which their end was left.
        let mut anchors = vec![[0, 0]; self.vertices()];
        for visit in tree.walk() {
            match visit {
                Visit::Down(edge) => anchors[tree.ends[edge][0]] = [leaving(edge); 2],
                Visit::Back(edge) => {
                    let ([left, right], dart) =
                        (&mut anchors[tree.ends[edge][1]], leaving(edge) ^ 1);
                    match is_left[edge] {
                        true => {
                            rings.insert_after(rings.previous[std::mem::replace(left, dart)], dart)
                        }
                        false => rings.insert_after(*right, dart),
                    }
                }
                Visit::Up(_) => {}
            }
        }
        Some(rings)
    }
}
