//! The term that is left once every pair is eliminated.

use pulp::Simd;

use super::level::{pieces, product_operations};
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Ring, Value, dot, multiply};
use crate::precision::Terms;

pub(super) struct Closing<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    has_loops: bool,
    /// The copies that were in no pair: two or three for a polynomial in `z`, and otherwise none.
    rest: usize,
    len: usize,
    /// `1 / k`, from `k = 1`.
    reciprocals: Vec<Value<A>>,
}

/// The multiply-adds of [`Closing::add`].
pub(super) fn operations(rest: usize, len: usize) -> f64 {
    let polynomial = 4.0 / 3.0 * len as f64 + [0.0, 0.0, 10.0, 22.0][rest];
    product_operations(len) * if rest > 0 { 1.0 + polynomial } else { 1.0 }
}

impl<A: Arithmetic, S: Simd> Closing<A, S> {
    pub fn new(ring: Ring<A, S>, has_loops: bool, rest: usize, len: usize) -> Self {
        let reciprocals = (1..2 * len as u32).map(|k| ring.arithmetic.reciprocal(k)).collect();
        Self { ring, has_loops, rest, len, reciprocals }
    }

    /// The powers of `z` that a term has.
    pub fn powers(&self) -> usize {
        if self.rest > 0 { 2 * self.len - 1 + self.rest } else { 1 }
    }

    /// It is enough for the levels too.
    pub fn scratch_size(&self) -> usize {
        self.len * if self.rest > 0 { 10 } else { 4 }
    }

    /// Adds the term to `totals`, a power of `z` to each.
    #[inline(always)]
    pub fn add(
        &self,
        state: &[A::Lanes<S>],
        weight: A::Lanes<S>,
        totals: &mut [Terms<A, S>],
        scratch: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len);
        let (powers, spare) = scratch.split_at_mut(3 * len);
        let [mut older, mut old, mut new] = pieces(powers, len);
        let term = self.exponential(state, older, old);
        if self.rest == 0 {
            return totals[0].add_scaled(ring, term, weight);
        }
        // The exponential's powers of `z` follow from `d F_d = B_01 F_(d-1) + B_11 F_(d-2)`. Each
        // is held without its first `ceil(d / 2)` coefficients, which are 0.
        let factors = self.hafnian_of_rest(state, spare);
        for degree in 0..2 * len - 1 {
            let kept = len - degree.div_ceil(2);
            if degree > 0 {
                let (linear, square) = (&state[2 * len + degree % 2..], &state[3 * len + 1..]);
                let out = &mut new[..kept];
                multiply(ring, &[(linear, &*old), (square, &*older)][..degree.min(2)], out);
                for x in out.iter_mut() {
                    *x = ring.mul(*x, A::splat(ring.simd, self.reciprocals[degree - 1]));
                }
                (older, old, new) = (old, new, older);
            }
            for (total, factor) in totals[degree..].iter_mut().zip(factors.chunks_exact(len)) {
                total.add(ring, ring.mul(dot(ring, &old[..kept], &factor[..kept]), weight));
            }
        }
    }

    /// The loop hafnian of the rows that are left: a series for each power of `z`.
    #[inline(always)]
    fn hafnian_of_rest<'a>(
        &self,
        state: &[A::Lanes<S>],
        scratch: &'a mut [A::Lanes<S>],
    ) -> &'a [A::Lanes<S>] {
        let (ring, len) = (self.ring, self.len);
        let entry = |j: usize, k: usize| &state[(1 + packed_index(j, k)) * len..][..len];
        let (of_two, of_three) = scratch.split_at_mut(3 * len);
        let ([a, b], [p0, p1, p2]) =
            ([2, 3].map(|j| [entry(j, 0), entry(j, 1)]), pieces(of_two, len));
        multiply(ring, &[(a[0], b[0])], p0);
        multiply(ring, &[(a[0], b[1]), (a[1], b[0])], p1);
        multiply(ring, &[(a[1], b[1])], p2);
        for (sum, &edge) in p0.iter_mut().zip(entry(2, 3)) {
            *sum = ring.add(*sum, edge);
        }
        if self.rest == 2 {
            return of_two;
        }
        let (c, a_c, b_c) = ([entry(4, 0), entry(4, 1)], entry(2, 4), entry(3, 4));
        let [q0, q1, q2, q3] = pieces(of_three, len);
        multiply(ring, &[(c[0], p0), (a_c, b[0]), (b_c, a[0])], q0);
        multiply(ring, &[(c[0], p1), (c[1], p0), (a_c, b[1]), (b_c, a[1])], q1);
        multiply(ring, &[(c[0], p2), (c[1], p1)], q2);
        multiply(ring, &[(c[1], p2)], q3);
        &of_three[..4 * len]
    }

    /// Writes the `series` of the exponential, from its differential equation, and returns its last
    /// coefficient.
    #[inline(always)]
    fn exponential(
        &self,
        state: &[A::Lanes<S>],
        slope: &mut [A::Lanes<S>],
        series: &mut [A::Lanes<S>],
    ) -> Terms<A, S> {
        let (ring, simd, len) = (self.ring, self.ring.simd, self.len);
        series[0] = ring.one();
        for u in 1..len {
            let exponent = if self.has_loops { state[len + u] } else { ring.zero() };
            slope[u] = ring.sub(ring.mul(ring.count(u), exponent), state[u]);
            let sum = dot(ring, &slope[1..=u], &series[..u]);
            series[u] = ring.mul(sum, A::splat(simd, self.reciprocals[2 * u - 1]));
        }
        let mut term = Terms::none(ring);
        term.sum = series[len - 1];
        // The last sum may cancel, which the term's own size would hide.
        for u in (1..len).filter(|_| !A::EXACT) {
            let size = simd
                .mul_f64s(A::magnitude(simd, slope[u]), simd.splat_f64s(0.5 / (len - 1) as f64));
            term.sizes =
                simd.mul_add_e_f64s(size, A::magnitude(simd, series[len - 1 - u]), term.sizes);
        }
        term
    }
}
