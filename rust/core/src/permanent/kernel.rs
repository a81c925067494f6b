//! The permanent as a [`Kernel`]: what it costs, and how large it can get.

use super::Formula;
use super::signed_sums::SignedSums;
use crate::matrix::{expand, total_repeats};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{Kernel, RowBound, Sum};
use crate::{Error, Exec, Result};

/// The permanent of the entries, row by row, of a matrix whose rows and columns repeat.
pub(crate) struct Permanent {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    pub formula: Formula,
    /// Whether many terms may be equal, so that their rounding errors do not average out.
    pub coherent: bool,
}

/// The number of distinct ways to give signs to the copies of some rows.
pub(super) fn terms(counts: &[usize]) -> f64 {
    counts.iter().map(|&count| count as f64 + 1.0).product()
}

impl Permanent {
    pub fn new(rows: Vec<usize>, columns: Vec<usize>, formula: Formula) -> Result<Self> {
        let (height, width) = (total_repeats(&rows)?, total_repeats(&columns)?);
        if height != width {
            return Err(Error::Invalid(format!(
                "Input matrix must be square, but it has {height} rows and {width} columns with \
                 their repeats."
            )));
        }
        Ok(Self { coherent: rows.len() < height || columns.len() < width, rows, columns, formula })
    }

    pub fn operations_without_repeats(size: usize) -> f64 {
        libm::scalbn(size as f64 / 2.0, size as i32)
    }

    pub fn size(&self) -> usize {
        self.rows.iter().sum()
    }

    /// The entry that joins `a` to `b <= a`, where the copies of the rows come before those of the
    /// columns.
    pub(super) fn bipartite_entry(&self) -> impl Fn(usize, usize) -> Option<(usize, usize)> {
        let (rows, columns) = (expand(&self.rows), expand(&self.columns));
        move |a, b| Some((*rows.get(b)?, columns[a.checked_sub(rows.len())?]))
    }
}

impl Kernel for Permanent {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        match terms(&self.rows) {
            1.0 => Ok(Sum { value: Ring::scalar(arithmetic).one(), noise: 0.0 }),
            terms if terms > 1e18 => Err(Error::TooLarge(format!(
                "A permanent of size {} is out of reach: the time doubles with every row.",
                self.size()
            ))),
            _ => exec.simd().dispatch(SignedSums { shape: self, arithmetic, entries, exec }),
        }
    }

    fn operations(&self) -> f64 {
        terms(&self.rows) * self.size() as f64 / 2.0
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        (vec![1; self.rows.len() * self.columns.len()], self.size() as i32)
    }

    fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        let (bound, columns) = (RowBound::new(self.size()), expand(&self.columns));
        let rows = log2_entries.chunks(self.columns.len().max(1)).zip(&self.rows);
        rows.map(|(row, &count)| count as f64 * bound.permanent(columns.iter().map(|&k| row[k])))
            .sum()
    }
}
