//! The hafnian as a [`Kernel`]: which algorithm runs, what it costs, and how large it can get.

use super::sign_sum::SignSum;
use super::subsets;
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{Arithmetic, Value};
use crate::precision::{Kernel, RowBound, Sum};
use crate::{Error, Exec, Float, Result, Symmetric};

/// Past this, modular sums could outgrow a double. It would take years in any case.
const MAX_SIZE: usize = 96;

/// The hafnian of the packed entries of a symmetric matrix of even size.
#[derive(Clone, Copy)]
pub(crate) struct Hafnian {
    pub size: usize,
    pub loops: bool,
}

impl Hafnian {
    pub fn new(size: usize, loops: bool) -> Result<Self> {
        if size > MAX_SIZE {
            return Err(Error::TooLarge(format!(
                "A dense hafnian of size {size} is out of reach: the time doubles with every two \
                 rows, and size {MAX_SIZE} already takes years."
            )));
        }
        Ok(Self { size, loops })
    }

    fn by_subsets(self) -> bool {
        self.size <= subsets::MAX_SIZE
    }

    /// The subset expansion adds no cancellation of its own, so only the range matters to it.
    pub fn needs_balance<F: Float>(self, matrix: &Symmetric<F>) -> bool {
        let extreme = |entry: &F| {
            let size = entry.largest_part();
            size != 0.0 && !(1e-18..1e18).contains(&size)
        };
        !self.by_subsets() || matrix.packed().iter().any(extreme)
    }
}

impl Kernel for Hafnian {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        if self.by_subsets() {
            return Ok(subsets::sum(*self, arithmetic, entries));
        }
        exec.simd().dispatch(SignSum { shape: *self, arithmetic, entries, exec })
    }

    fn operations(&self) -> f64 {
        // Fitted to a count of the sign sum's multiply-adds.
        let pairs = self.size / 2;
        let per_sign = 2.0 * (pairs * pairs) as f64 * if self.loops { 2.0 } else { 1.0 };
        libm::scalbn(per_sign, pairs as i32)
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        let degree = |(row, column)| if row == column { 1 } else { 2 };
        (packed_positions(self.size).map(degree).collect(), self.size as i32)
    }

    fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        let bound = RowBound::new(self.size);
        let row_bound = |row: usize| {
            let entry = |column| log2_entries[packed_index(row, column)];
            bound.hafnian((0..self.size).filter(|&column| column != row).map(entry), entry(row))
        };
        (0..self.size).map(row_bound).sum()
    }
}
