//! The hafnian as a [`Kernel`]: which algorithm runs, and how large it can get.

use std::marker::PhantomData;

use super::shape::Hafnian;
use super::sign_sum::SignSum;
use super::steps::Pairs;
use super::subsets;
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{Arithmetic, Value};
use crate::precision::{Kernel, RowBound, Sum, Unscaled};
use crate::{Exec, Float, Result, Symmetric};

impl Hafnian {
    #[inline]
    pub fn by_subsets(self) -> bool {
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
            return Ok(subsets::sum(*self, arithmetic, entries, exec));
        }
        SignSum { form: PhantomData::<Pairs>, shape: *self, arithmetic, entries, exec }.evaluate()
    }

    fn operations(&self) -> f64 {
        Hafnian::operations(*self)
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

/// This holds for the subset expansion only.
impl Unscaled for Hafnian {
    fn factors(&self) -> usize {
        if self.loops { self.size } else { self.size / 2 }
    }
}
