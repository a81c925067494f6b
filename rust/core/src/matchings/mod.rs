//! Perfect matchings of graphs.

mod blossom;

/// Whether the graph with these lists of neighbours has a perfect matching, in polynomial time.
pub fn has_perfect_matching(neighbours: &[Vec<usize>]) -> bool {
    blossom::Matching::perfect(neighbours).is_some()
}
