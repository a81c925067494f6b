//! What the eliminations of a pair have in common, on the way down and on the way back.
//!
//! A term is the highest coefficient of `G = det(I - T B)^(-1/2) exp(v (T⁻¹ - B)⁻¹ v / 2)`. For each
//! pair, `T` has the block `t J`, where `t` is `x` times the sum of the pair's signs. `J` swaps the
//! two rows of a hafnian, and is the identity for the quadratures of a mode.
//!
//! With `K = (T⁻¹ - B)⁻¹` and `u = K v`, the [moments](crate::precision::Moments) are the sum of
//! `M = G (K + (1, u) (1, u)ᵀ)`. As in the inverse of any factorised matrix, a pair's rows `p` follow
//! from the rows `r` that were left after it:
//!
//! ```text
//! Q = (J / t - B_pp)⁻¹      M_pr = Q B_pr M_rr      M_pp = Q M_00 + M_pr B_rp Q
//! ```
//!
//! A state is a packed matrix of series. Its row 0 holds the loops, and its corner what is known of
//! `G`. Its moments have the same layout, without the low powers of `x` that the signs cancel.

use pulp::Simd;
use smallvec::SmallVec;

use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Product, Ring, multiply};

pub(super) type Products<'a, T> = SmallVec<[Product<'a, T>; 32]>;

#[derive(Clone, Copy)]
pub(super) struct Step<A: Arithmetic, S: Simd> {
    pub ring: Ring<A, S>,
    pub copies: usize,
    /// The rows that are left afterwards, with row 0.
    pub rows: usize,
    /// The coefficients of each series beforehand.
    pub len: usize,
    /// The first row in use: 0 with loops, and otherwise 1.
    pub first: usize,
    /// Whether `J` swaps the rows.
    pub is_crossed: bool,
}

impl<A: Arithmetic, S: Simd> Step<A, S> {
    /// The series in the next state.
    #[inline(always)]
    pub fn series(self) -> usize {
        packed_index(self.rows, 0)
    }

    /// The places in use in the next state, as ranges. The corner is the first.
    #[inline(always)]
    pub fn places(self, row: usize) -> std::ops::Range<usize> {
        packed_index(row, 0) + self.first.min(row)..packed_index(row, row) + 1
    }

    #[inline(always)]
    pub fn pair(self) -> [usize; 2] {
        [self.rows, self.rows + 1]
    }

    /// `J` times the pair.
    #[inline(always)]
    pub fn partners(self) -> [usize; 2] {
        if self.is_crossed { [self.rows + 1, self.rows] } else { self.pair() }
    }

    #[inline(always)]
    pub fn entry<T>(self, all: &[T], j: usize, k: usize) -> &[T] {
        &all[packed_index(j, k) * self.len..][..self.len]
    }

    #[inline(always)]
    pub fn entry_mut<T>(self, all: &mut [T], j: usize, k: usize) -> &mut [T] {
        &mut all[packed_index(j, k) * self.len..][..self.len]
    }

    /// Writes `B_rp J B_pr`. Its corner is 0 without loops.
    #[inline(always)]
    pub fn paths(self, state: &[A::Lanes<S>], out: &mut [A::Lanes<S>]) {
        let ([a, b], [c, d]) = (self.pair(), self.partners());
        out[..self.len].fill(self.ring.zero());
        for j in self.first..self.rows {
            let (a_j, b_j) = (self.entry(state, a, j), self.entry(state, b, j));
            for k in self.first..=j {
                let products = [(a_j, self.entry(state, c, k)), (b_j, self.entry(state, d, k))];
                multiply(self.ring, &products, self.entry_mut(out, j, k));
            }
        }
    }

    /// Coefficient `u` of `tr J B_pp`.
    #[inline(always)]
    pub fn trace(self, state: &[A::Lanes<S>], u: usize) -> A::Lanes<S> {
        let ([a, b], [c, d]) = (self.pair(), self.partners());
        self.ring.add(self.entry(state, a, c)[u], self.entry(state, b, d)[u])
    }

    /// Lists the products of a `row` of the state with a `column` of `sums`.
    #[inline(always)]
    pub fn list_row_products<'a>(
        self,
        (state, row): (&'a [A::Lanes<S>], usize),
        (sums, column): (&'a [A::Lanes<S>], usize),
        products: &mut Products<'a, A::Lanes<S>>,
    ) {
        products.clear();
        for k in self.first..self.rows {
            products.push((self.entry(state, row, k), self.entry(sums, k, column)));
        }
    }
}
