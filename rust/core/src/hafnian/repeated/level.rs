//! The elimination of one pair that repeats.
//!
//! Give each copy of a pair a sign. With `t` the sum of a pair's signs times `x`, the term is the
//! highest coefficient of `det(I - T A)^(-1/2) exp(v (T⁻¹ - A)⁻¹ v / 2)`, where `T` holds each `t`
//! between its two rows. The determinant is taken a pair at a time, on truncated power series:
//!
//! ```text
//! D     = 1 - 2 t B_ab + t² (B_ab² - B_aa B_bb)
//! B_jk += (t P_jk + t² Q_jk) / D
//! P_jk  = B_ja B_kb + B_jb B_ka
//! Q_jk  = (B_bb B_ja - B_ab B_jb) B_ka + (B_aa B_jb - B_ab B_ja) B_kb
//! ```
//!
//! Only the division depends on `t`, so a pair's choices of signs share all the products. The sum
//! over the signs keeps only the power of each `t` that is its number of copies. So after `k`
//! copies only `k + 1` coefficients matter, and a pair with one copy needs no `t²`.
//!
//! A state is `x d/dx` of the sum of `log D`, then the packed `B`. Row 0 holds any loops `v`, so
//! that `B_00` collects the exponent. Loops `v + z u` take two rows, and give a polynomial in `z`.

use pulp::Simd;

use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Ring, dot, multiply};

#[derive(Clone, Copy)]
pub(in crate::hafnian) struct Level {
    pub copies: usize,
    /// The rows that are left afterwards.
    pub rows: usize,
    /// The coefficients of each series beforehand.
    pub len: usize,
    /// The rows whose diagonal entries are read later: by pairs that repeat, or for the loops.
    pub diagonals: usize,
}

impl Level {
    /// The series of the next state.
    fn series(self) -> usize {
        1 + packed_index(self.rows, 0)
    }

    pub fn state_size(self) -> usize {
        self.series() * (self.len + self.copies)
    }

    /// For `D` and then each entry: the factor of `t`, and that of `t²` if it matters.
    pub fn factors_size(self) -> usize {
        self.series() * self.len * self.copies.min(2)
    }

    /// The multiply-adds of [`Self::prepare`], and of one [`Self::eliminate`].
    pub fn operations(self) -> (f64, f64) {
        let (series, product) = (self.series() as f64, product_operations(self.len));
        match self.copies {
            1 => {
                let products = self.rows * self.rows - self.rows + self.diagonals + 2;
                (products as f64 * product, 2.0 * series * self.len as f64)
            }
            _ => (
                (4.0 * (series + self.rows as f64) - 2.0) * product,
                (series + 1.0) * product_operations(self.len + self.copies),
            ),
        }
    }

    /// Fills in the `factors` for eliminating the last two rows of `state`.
    #[inline(always)]
    pub fn prepare<A: Arithmetic, S: Simd>(
        self,
        ring: Ring<A, S>,
        state: &[A::Lanes<S>],
        factors: &mut [A::Lanes<S>],
        scratch: &mut [A::Lanes<S>],
    ) {
        let (len, a, b, repeats) = (self.len, self.rows + 1, self.rows, self.copies > 1);
        let entry = |j: usize, k: usize| &state[(1 + packed_index(j, k)) * len..][..len];
        let [minus_ab, minus_aa, via_a, via_b] = pieces(scratch, len);
        let width = len * self.copies.min(2);
        let (linear, square) = factors[..width].split_at_mut(len);
        for u in 0..len {
            minus_ab[u] = ring.sub(ring.zero(), entry(a, b)[u]);
            minus_aa[u] = ring.sub(ring.zero(), entry(a, a)[u]);
            linear[u] = ring.add(minus_ab[u], minus_ab[u]);
        }
        if repeats {
            multiply(ring, &[(minus_ab, minus_ab), (minus_aa, entry(b, b))], square);
        }
        for j in 0..b {
            let (j_a, j_b) = (entry(j, a), entry(j, b));
            if repeats {
                multiply(ring, &[(entry(b, b), j_a), (minus_ab, j_b)], via_a);
                multiply(ring, &[(entry(a, a), j_b), (minus_ab, j_a)], via_b);
            }
            for k in 0..j + usize::from(j < self.diagonals) {
                let (k_a, k_b) = (entry(k, a), entry(k, b));
                let (linear, square) =
                    factors[(1 + packed_index(j, k)) * width..][..width].split_at_mut(len);
                multiply(ring, &[(j_a, k_b), (j_b, k_a)][..1 + usize::from(k < j)], linear);
                if k == j {
                    for x in linear.iter_mut() {
                        *x = ring.add(*x, *x);
                    }
                }
                if repeats {
                    multiply(ring, &[(via_a, k_a), (via_b, k_b)], square);
                }
            }
        }
    }

    /// Writes the `next` state, for signs that add up to `net`.
    #[inline(always)]
    pub fn eliminate<A: Arithmetic, S: Simd>(
        self,
        ring: Ring<A, S>,
        [state, factors]: [&[A::Lanes<S>]; 2],
        net: A::Lanes<S>,
        next: &mut [A::Lanes<S>],
        scratch: &mut [A::Lanes<S>],
    ) {
        let (len, width) = (self.len, self.len * self.copies.min(2));
        // `D - 1` and the numerators start at x, so they are held without their constants.
        let grown = len + self.copies - 1;
        let [inverse, numerator] = pieces(scratch, grown);
        numerator[len..].fill(ring.zero());
        for index in 0..self.series() {
            let (old, out) = (&state[index * len..][..len], &mut next[index * (grown + 1)..]);
            let (linear, square) = factors[index * width..][..width].split_at(len);
            out[0] = old[0];
            let change = &mut out[1..=grown];
            if self.copies == 1 && index > 0 {
                for ((new, &old), &linear) in change.iter_mut().zip(&old[1..]).zip(linear) {
                    *new = ring.reduce(ring.mul_add(net, linear, old));
                }
                change[len - 1] = ring.mul(net, linear[len - 1]);
                continue;
            } else if self.copies == 1 {
                for u in 0..len {
                    change[u] = ring.mul(ring.count(u + 1), ring.mul(net, linear[u]));
                }
            } else {
                numerator[0] = ring.mul(net, linear[0]);
                for u in 1..=len {
                    let first = linear.get(u).copied().unwrap_or(ring.zero());
                    numerator[u] =
                        ring.mul(net, ring.reduce(ring.mul_add(net, square[u - 1], first)));
                }
                match index {
                    0 => self.take_determinant(ring, numerator, inverse, change),
                    _ => multiply(ring, &[(numerator, inverse)], change),
                }
            }
            for u in 1..len {
                out[u] = ring.add(out[u], old[u]);
            }
        }
    }

    /// From `(D - 1) / x`: the `slope`, which is `D' / D`, and `1 / D` if any row needs it. `D`
    /// starts with 1, so this takes no division.
    #[inline(always)]
    fn take_determinant<A: Arithmetic, S: Simd>(
        self,
        ring: Ring<A, S>,
        d: &[A::Lanes<S>],
        inverse: &mut [A::Lanes<S>],
        slope: &mut [A::Lanes<S>],
    ) {
        inverse[0] = ring.one();
        for u in 0..d.len() {
            let own = ring.mul(ring.count(u + 1), d[u]);
            slope[u] = ring.sub(own, dot(ring, &slope[..u], &d[..u]));
            if self.rows > 0 && u > 0 {
                inverse[u] = ring.sub(ring.zero(), dot(ring, &inverse[..u], &d[..u]));
            }
        }
    }
}

/// The multiply-adds of a product of two series, with what it takes to start one.
pub(super) fn product_operations(len: usize) -> f64 {
    (len as f64 + 2.0).powi(2) / 2.0
}

#[inline(always)]
pub(super) fn pieces<T, const COUNT: usize>(
    mut scratch: &mut [T],
    len: usize,
) -> [&mut [T]; COUNT] {
    std::array::from_fn(|_| scratch.split_off_mut(..len).unwrap_or_default())
}
