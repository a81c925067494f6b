//! The floating-point fields, with a set of modes in each SIMD lane.

use pulp::Simd;

use super::analytic::Analytic;
use super::field::{Chunks, Field, Partial, Total};
use crate::Result;
use crate::exec::{Checkpoint, vectorized};
use crate::numeric::{Ring, Wide};
use crate::precision::{LargeSum, Terms};

pub(super) struct Lanes<A, S: Simd> {
    ring: Ring<A, S>,
    offset: S::f64s,
}

impl<A, S: Simd> Lanes<A, S> {
    /// No entry of a state is above `largest`.
    pub fn new(ring: Ring<A, S>, largest: f64) -> Self {
        Self { offset: ring.simd.splat_f64s(6.0 * largest), ring }
    }
}

impl<A: Analytic, S: Simd> Field for Lanes<A, S> {
    type Simd = S;
    type Number = A::Lanes<S>;

    const IS_DOUBLES: bool = A::COST == 1.0;

    #[inline(always)]
    fn simd(&self) -> S {
        self.ring.simd
    }

    fn bits(&self) -> usize {
        A::BITS
    }

    #[inline(always)]
    fn number(&self, x: Wide<f64>) -> Self::Number {
        A::splat(self.ring.simd, A::from_wide(x))
    }

    #[inline(always)]
    fn wholes(&self, lane: impl Fn(usize) -> f64) -> Self::Number {
        self.ring.wholes(lane)
    }

    #[inline(always)]
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        self.ring.add(*a, *b)
    }

    #[inline(always)]
    fn sub(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        self.ring.sub(*a, *b)
    }

    #[inline(always)]
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        A::product(self.ring.simd, *a, *b)
    }

    #[inline(always)]
    fn less_products(
        &self,
        start: &Self::Number,
        [a, b, c, d]: [&Self::Number; 4],
    ) -> Self::Number {
        A::less_products(self.ring.simd, self.offset, *start, [*a, *b, *c, *d])
    }

    #[inline(always)]
    fn less_product(
        &self,
        start: &Self::Number,
        a: &Self::Number,
        b: &Self::Number,
    ) -> Self::Number {
        self.ring.reduce(A::mul_sub(self.ring.simd, *a, *b, *start))
    }

    #[inline(always)]
    fn inverse_root(&self, x: &Self::Number) -> Self::Number {
        A::inverse_root(self.ring.simd, *x)
    }

    #[inline(always)]
    fn quick_inverse(&self, x: &Self::Number) -> Option<Self::Number> {
        A::quick_inverse(self.ring.simd, *x)
    }

    #[inline(always)]
    fn magnitude(&self, x: &Self::Number) -> S::f64s {
        A::magnitude(self.ring.simd, *x)
    }

    fn total(&self, x: &Self::Number) -> (f64, i64) {
        (A::rounded(self.ring.sum_lanes(*x)), 0)
    }

    fn sum_chunks<W>(
        &self,
        chunks: Chunks<Self>,
        scratch: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, usize, &Checkpoint) -> Result<Partial<Self>> + Sync,
    ) -> Result<Total> {
        let Chunks { count, shape, root, operations, exec } = chunks;
        // They name the shards, which a single chunk does not have.
        let root = if count > 1 { root } else { &[] };
        let entries = &root.iter().map(|x| A::lane::<S>(x, 0)).collect::<Vec<_>>();
        let sum = LargeSum {
            arithmetic: self.ring.arithmetic,
            shape: &[shape],
            entries,
            chunks: count,
            operations,
        };
        let Terms { sum, sizes, squares } =
            sum.run(exec, scratch, |space, chunk, checkpoint| {
                let Partial { sum, sizes, squares } = work(space, chunk, checkpoint)?;
                Ok(vectorized!(
                    self.ring.simd,
                    Terms { sum, sizes, squares }.across_lanes(self.ring)
                ))
            })?;
        Ok(Total { sum: A::rounded(sum), shift: 0, sizes, squares })
    }
}
