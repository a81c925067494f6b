//! What the torontonian needs of its numbers: roots, besides sums and products.

use pulp::Simd;

use crate::exec::Checkpoint;
use crate::numeric::Wide;
use crate::{Exec, Result};

pub(super) trait Field: Sync + Sized {
    type Simd: Simd;
    type Number: Clone + Send + Sync + 'static;

    const IS_DOUBLES: bool = false;

    fn simd(&self) -> Self::Simd;
    /// The bits that a number carries.
    fn bits(&self) -> usize;
    fn number(&self, x: Wide<f64>) -> Self::Number;
    /// Small whole numbers, which may differ between lanes.
    fn wholes(&self, lane: impl Fn(usize) -> f64) -> Self::Number;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn sub(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    /// `start - a * b - c * d`, where no product is above the largest entry of a state.
    fn less_products(&self, start: &Self::Number, factors: [&Self::Number; 4]) -> Self::Number;
    /// `start - a * b`
    fn less_product(
        &self,
        start: &Self::Number,
        a: &Self::Number,
        b: &Self::Number,
    ) -> Self::Number;
    /// `1 / sqrt(x)`
    fn inverse_root(&self, x: &Self::Number) -> Self::Number;
    /// `1 / x`, if that comes sooner than the square of [`Field::inverse_root`].
    fn quick_inverse(&self, x: &Self::Number) -> Option<Self::Number>;
    fn magnitude(&self, x: &Self::Number) -> <Self::Simd as Simd>::f64s;
    /// The sum over the lanes, as a double and a power of two.
    fn total(&self, x: &Self::Number) -> (f64, i64);
    /// The sum of what `work` gives for each chunk. Each thread makes its `scratch` once.
    fn sum_chunks<W>(
        &self,
        chunks: Chunks<Self>,
        scratch: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, usize, &Checkpoint) -> Result<Partial<Self>> + Sync,
    ) -> Result<Total>;
}

/// The chunks of a sum, with what tells it from other sums.
pub(super) struct Chunks<'a, F: Field> {
    pub count: usize,
    pub shape: &'a [usize],
    pub root: &'a [F::Number],
    pub operations: f64,
    pub exec: &'a Exec<'a>,
}

/// `sum * 2^shift`, with the sums of the terms' sizes and of their squares.
pub(super) struct Total {
    pub sum: f64,
    pub shift: i64,
    pub sizes: f64,
    pub squares: f64,
}

/// The same for some of the terms, in each lane.
pub(super) struct Partial<F: Field> {
    pub sum: F::Number,
    pub sizes: <F::Simd as Simd>::f64s,
    pub squares: <F::Simd as Simd>::f64s,
}

impl<F: Field> Partial<F> {
    #[inline(always)]
    pub fn of(field: &F, term: F::Number) -> Self {
        let sizes = field.magnitude(&term);
        Self { sum: term, sizes, squares: field.simd().mul_f64s(sizes, sizes) }
    }

    #[inline(always)]
    pub fn less(&self, field: &F, other: &Self) -> Self {
        Self {
            sum: field.sub(&self.sum, &other.sum),
            sizes: field.simd().add_f64s(self.sizes, other.sizes),
            squares: field.simd().add_f64s(self.squares, other.squares),
        }
    }
}
