//! Which hafnian with repeats is asked for.

use crate::Symmetric;
use crate::hafnian::shape::Hafnian;
use crate::matrix::{Counts, MOST_EXPANDED, expand, packed_index};
use crate::precision::RowBound;

/// The hafnian of the packed entries of the distinct rows, followed by their loops.
pub(in crate::hafnian) struct Copies {
    /// All are positive.
    pub counts: Counts,
    /// The vectors of loops: none, one, or two for a polynomial.
    pub loops: usize,
}

impl Copies {
    #[inline]
    pub fn size(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn written_out(&self) -> Hafnian {
        Hafnian { size: self.size(), loops: self.loops > 0 }
    }

    #[inline]
    pub fn loop_index(&self, row: usize) -> usize {
        packed_index(self.counts.len(), 0) + row
    }

    pub fn expanded<T: Clone>(&self, entries: &[T]) -> Option<Symmetric<T>> {
        let rows = Some(expand(&self.counts)).filter(|rows| rows.len() <= 2 * MOST_EXPANDED)?;
        let index = |j: usize, k: usize| {
            if j == k { self.loop_index(rows[j]) } else { packed_index(rows[j], rows[k]) }
        };
        Some(Symmetric::from_fn(rows.len(), |j, k| entries[index(j, k)].clone()))
    }

    /// As [`Kernel::degrees`](crate::precision::Kernel::degrees).
    pub fn degrees(&self) -> (Vec<i32>, i32) {
        let mut degrees = vec![2; self.loop_index(0)];
        degrees.resize(self.loop_index(self.counts.len()), 1);
        (degrees, self.size() as i32)
    }

    /// As [`Kernel::log2_bound`](crate::precision::Kernel::log2_bound).
    pub fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        let columns = expand(&self.counts);
        let bound = RowBound::new(columns.len());
        let row_bound = |(row, &count): (usize, &usize)| {
            let edges = columns.iter().map(|&column| log2_entries[packed_index(row, column)]);
            count as f64 * bound.hafnian(edges, log2_entries[self.loop_index(row)])
        };
        self.counts.iter().enumerate().map(row_bound).sum()
    }
}
