//! The signed sums of a large permanent, with one multiplication for two columns.
//!
//! A column's sum is `s + t + r`, from the inner, the middle and the outer rows. The product of
//! two such sums is
//!
//! ```text
//! (s₁ t₂ + s₂ t₁) + (s₁ + r₁)(s₂ + r₂) + ((t₁ + r₁) t₂ + t₁ r₂)
//! ```
//!
//! Each bracket leaves out one group, so its table serves all the signs of that group.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use pulp::{Scalar, Simd};

use super::groups::{Group, fill_line};
use crate::Result;
use crate::exec::{Aligned, Checkpoint, Space, aligned, vectorized};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::Terms;

/// Their table with up to 32 middle combinations has to stay in the second cache.
const INNER_VECTORS: usize = 8;
const MOST_COLUMNS: usize = 128;
/// Fewer outer combinations do not pay for the table.
const LEAST_BLOCKS: usize = 16;
/// Fewer are not worth a thread.
const LEAST_CHUNK_BLOCKS: usize = 128;
const MOST_CHUNKS: usize = 4096;

pub(super) struct ColumnPairs<'a, A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    outer: Group<'a, A>,
    pairs: usize,
    /// Lines with an even number of columns, and a combination in each lane.
    inner: Aligned<A::Lanes<S>>,
    middle: Aligned<A::Lanes<S>>,
    /// For each inner line and each two middle combinations: the weights, then the first brackets.
    crossed: Space<[A::Lanes<S>; 2]>,
}

impl<'a, A: Arithmetic, S: Simd> ColumnPairs<'a, A, S> {
    /// The outer combinations whose products, two for each, fill half of the registers.
    const BLOCKS: usize = match S::REGISTER_COUNT * 2 / size_of::<Value<A>>() {
        4.. => 4,
        2.. => 2,
        _ => 1,
    };

    /// `None` if the rows are too few, or have too many copies to fall into such groups.
    pub fn new(ring: Ring<A, S>, mut outer: Group<'a, A>, columns: usize) -> Option<Self> {
        let middle = if outer.combinations < 1 << 18 { 16 } else { 32 };
        let most = [INNER_VECTORS * S::F64_LANES, middle];
        if outer.combinations < most[0] * most[1] * LEAST_BLOCKS || columns > MOST_COLUMNS {
            return None;
        }
        let groups = most.map(|most| outer.split_off(most));
        let fits =
            |side: usize| (most[side] * 3 / 4..=most[side]).contains(&groups[side].combinations);
        if !fits(0) || !fits(1) {
            return None;
        }
        let pairs = columns.div_ceil(2);
        let [mut inner, middle] = groups.map(|group| {
            let width = 2 * pairs + 1;
            let mut table = aligned(ring.zero(), group.combinations.div_ceil(S::F64_LANES) * width);
            vectorized!(ring.simd, group.tabulate(ring, &mut table, width));
            table
        });
        // A last column without a partner gets one whose sum is 1.
        for line in inner.chunks_exact_mut(2 * pairs + 1) {
            line[1 + columns..].fill(ring.one());
        }
        let lines = inner.len() / (2 * pairs + 1) * (middle.len() / (2 * pairs + 1));
        let mut crossed = Space::new([ring.zero(); 2], lines * S::F64_LANES / 2 * (pairs + 1));
        vectorized!(ring.simd, cross(ring, [&inner, &middle], pairs, &mut crossed));
        Some(Self { ring, outer, pairs, inner, middle, crossed })
    }

    fn chunk_blocks(&self) -> usize {
        let blocks = self.outer.combinations.div_ceil(MOST_CHUNKS);
        blocks.max(LEAST_CHUNK_BLOCKS).next_multiple_of(Self::BLOCKS)
    }

    pub fn chunks(&self) -> usize {
        self.outer.combinations.div_ceil(self.chunk_blocks())
    }

    pub fn sum_chunk(&self, chunk: usize, checkpoint: &Checkpoint) -> Result<Terms<A, Scalar>> {
        let (ring, scalar) = (self.ring, Ring::scalar(self.ring.arithmetic));
        let (width, all) = (2 * self.pairs + 1, self.outer.combinations);
        let mut bases = vec![scalar.zero(); Self::BLOCKS * width];
        let brackets = (1 + self.middle.len() / width) * self.pairs * Self::BLOCKS;
        let (mut brackets, mut total) = (aligned(ring.zero(), brackets), Terms::none(ring));
        let blocks = chunk * self.chunk_blocks()..all.min((chunk + 1) * self.chunk_blocks());
        for first in blocks.step_by(Self::BLOCKS) {
            if first.is_multiple_of(LEAST_CHUNK_BLOCKS) {
                checkpoint.check()?;
            }
            vectorized!(ring.simd, {
                for (block, base) in bases.chunks_exact_mut(width).enumerate() {
                    fill_line(scalar, self.outer.rows, first + block..all, base);
                }
                let terms = self.sum_blocks(&bases, &mut brackets);
                total.add_scaled(ring, terms, ring.one());
            });
        }
        Ok(vectorized!(ring.simd, total.across_lanes(ring)))
    }

    /// Every term with one of the outer lines in `bases`.
    #[inline(always)]
    fn sum_blocks(&self, bases: &[Value<A>], brackets: &mut [A::Lanes<S>]) -> Terms<A, S> {
        let (ring, simd, pairs, width) =
            (self.ring, self.ring.simd, self.pairs, 2 * self.pairs + 1);
        let (second, thirds) = brackets.split_at_mut(pairs * Self::BLOCKS);
        for (line, third) in
            self.middle.chunks_exact(width).zip(thirds.chunks_exact_mut(second.len()))
        {
            self.fill_brackets(
                (line, bases),
                third,
                #[inline(always)]
                |[t1, t2], [r1, r2]| ring.mul_add(t1, r2, A::mul(simd, A::add(simd, t1, r1), t2)),
            );
        }
        let (mut totals, mut crossed) =
            ([Terms::none(ring); 4], self.crossed.chunks_exact(pairs + 1));
        for line in self.inner.chunks_exact(width) {
            self.fill_brackets(
                (line, bases),
                second,
                #[inline(always)]
                |[s1, s2], [r1, r2]| A::mul(simd, A::add(simd, s1, r1), A::add(simd, s2, r2)),
            );
            for third in thirds.chunks_exact(second.len()) {
                for (half, first) in (0..S::F64_LANES / 2).zip(&mut crossed) {
                    let products = self.multiply(first, second, third, 2 * half);
                    for block in 0..Self::BLOCKS {
                        totals[block].add(ring, products[block][0]);
                        totals[block].add(ring, products[block][1]);
                    }
                }
            }
        }
        let mut total = Terms::none(ring);
        for block in 0..Self::BLOCKS {
            total.add_scaled(ring, totals[block], A::splat(simd, bases[block * width]));
        }
        total
    }

    /// For each pair of columns, the `bracket` of the line with each of the bases.
    #[inline(always)]
    fn fill_brackets(
        &self,
        (line, bases): (&[A::Lanes<S>], &[Value<A>]),
        brackets: &mut [A::Lanes<S>],
        bracket: impl Fn([A::Lanes<S>; 2], [A::Lanes<S>; 2]) -> A::Lanes<S>,
    ) {
        let (simd, own) = (self.ring.simd, line[1..].as_chunks::<2>().0);
        for (block, base) in bases.chunks_exact(line.len()).enumerate() {
            let pairs = own.iter().zip(base[1..].as_chunks::<2>().0);
            for (out, (&own, &[r1, r2])) in brackets.chunks_exact_mut(Self::BLOCKS).zip(pairs) {
                out[block] =
                    self.ring.reduce(bracket(own, [A::splat(simd, r1), A::splat(simd, r2)]));
            }
        }
    }

    /// The terms of each base with the middle combinations in `lane` and the next lane.
    #[inline(always)]
    fn multiply(
        &self,
        first: &[[A::Lanes<S>; 2]],
        second: &[A::Lanes<S>],
        third: &[A::Lanes<S>],
        lane: usize,
    ) -> [[A::Lanes<S>; 2]; 4] {
        let (simd, mut products) = (self.ring.simd, [first[0]; 4]);
        let others = second.chunks_exact(Self::BLOCKS).zip(third.chunks_exact(Self::BLOCKS));
        for (first, (second, third)) in first[1..].iter().zip(others) {
            for block in 0..Self::BLOCKS {
                for side in 0..2 {
                    let third =
                        A::splat(simd, A::lane::<S>(&third[block], (lane + side) % S::F64_LANES));
                    let pair = A::add(simd, A::add(simd, first[side], third), second[block]);
                    products[block][side] = self.ring.mul(products[block][side], pair);
                }
            }
        }
        products
    }
}

#[inline(always)]
fn cross<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    [inner, middle]: [&[A::Lanes<S>]; 2],
    pairs: usize,
    crossed: &mut [[A::Lanes<S>; 2]],
) {
    let mut lines = crossed.chunks_exact_mut(pairs + 1);
    for s in inner.chunks_exact(2 * pairs + 1) {
        for line in middle.chunks_exact(2 * pairs + 1) {
            for (half, out) in (0..S::F64_LANES / 2).zip(&mut lines) {
                for side in 0..2 {
                    let t = |place: usize| {
                        A::splat(ring.simd, A::lane::<S>(&line[place], 2 * half + side))
                    };
                    out[0][side] = ring.mul(s[0], t(0));
                    for pair in 1..=pairs {
                        let (a, b) = (2 * pair - 1, 2 * pair);
                        out[pair][side] =
                            ring.reduce(ring.mul_add(s[a], t(b), A::mul(ring.simd, s[b], t(a))));
                    }
                }
            }
        }
    }
}
