//! A pair with several copies. With `C = -det J adj B_pp`, and `M' = M_rr / D`:
//!
//! ```text
//! D    = 1 - t tr J B_pp - t² tr C B_pp / 2          Q = (t J + t² C) / D
//! M_pr = J B_pr Σ t M' + C B_pr Σ t² M'              s = M'_00 + tr M' B_rp Q B_pr
//! M_pp = J Σ t s + C Σ t² s - det J adj(B_pr Σ t² M' B_rp)
//! ```
//!
//! So a choice of signs takes only three products an entry, and shares all others.

use pulp::Simd;

use super::step::{Products, Step};
use crate::exec::{Aligned, aligned};
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Ring, dot, multiply};

/// What a pair keeps while its choices are visited.
pub(super) struct Many<T> {
    /// `C_aa`, `C_ab` and `C_bb`.
    adjugate: Aligned<T>,
    /// The factors of `t` and of `t²`, in `B_rp Q B_pr D` and then in `1 - D`.
    orders: [Aligned<T>; 2],
    /// The sums of `t M'` and of `t² M'`, each followed by that of `s`.
    sums: [Aligned<T>; 2],
    /// For the present choice: `B_rp Q B_pr / x`, `M'` and `1 / D`.
    change: Aligned<T>,
    divided: Aligned<T>,
    inverse: Aligned<T>,
    /// Two rows, or two long series.
    scratch: Aligned<T>,
}

impl<T: Copy> Many<T> {
    pub fn new<A: Arithmetic<Lanes<S> = T>, S: Simd>(step: Step<A, S>) -> Self {
        let (len, grown, series) = (step.len, step.grown(), step.series());
        let room = |length: usize| aligned(step.ring.zero(), length);
        Self {
            adjugate: room(3 * len),
            orders: [(); 2].map(|()| room((series + 1) * len)),
            sums: [(); 2].map(|()| room((series + 1) * len)),
            change: room(series * grown),
            divided: room((series + 1) * grown),
            inverse: room(grown),
            scratch: room((2 * step.rows * len).max(2 * grown)),
        }
    }
}

impl<A: Arithmetic, S: Simd> Step<A, S> {
    /// The coefficients of the next state, less one.
    #[inline(always)]
    fn grown(self) -> usize {
        self.len + self.copies - 1
    }

    /// `-det J adj` of a symmetric block, as the place that an entry comes from and its sign.
    #[inline(always)]
    fn adjugate(self, place: usize) -> ([usize; 2], S::f64s) {
        let sign = if self.is_crossed == (place == 1) { -1.0 } else { 1.0 };
        ([[1, 1], [1, 0], [0, 0]][place], self.ring.simd.splat_f64s(sign))
    }

    #[inline(always)]
    pub fn prepare_many(
        self,
        state: &[A::Lanes<S>],
        room: &mut Many<A::Lanes<S>>,
        moments: &mut [A::Lanes<S>],
    ) {
        let (ring, len, [a, b]) = (self.ring, self.len, self.pair());
        for (place, out) in room.adjugate.chunks_exact_mut(len).enumerate() {
            let ([j, k], sign) = self.adjugate(place);
            for (out, &x) in out.iter_mut().zip(self.entry(state, a + j, a + k)) {
                *out = A::signed(ring.simd, x, sign);
            }
        }
        let (c, [linear, square]) =
            (|place: usize| &room.adjugate[place * len..][..len], &mut room.orders);
        let (entry, last) = (|j, k| self.entry(state, j, k), self.series() * len);
        self.paths(state, linear);
        for u in 0..len {
            linear[last + u] = self.trace(state, u);
        }
        multiply(ring, &[(c(0), entry(a, a)), (c(1), entry(b, a))], &mut square[last..]);
        let (via_a, via_b) = room.scratch[..2 * len].split_at_mut(len);
        for j in self.first..self.rows {
            multiply(ring, &[(c(0), entry(a, j)), (c(1), entry(b, j))], via_a);
            multiply(ring, &[(c(1), entry(a, j)), (c(2), entry(b, j))], via_b);
            for k in self.first..=j {
                multiply(
                    ring,
                    &[(via_a, entry(a, k)), (via_b, entry(b, k))],
                    self.entry_mut(square, j, k),
                );
            }
        }
        moments[..last].fill(ring.zero());
        room.sums.iter_mut().for_each(|sums| sums.fill(ring.zero()));
    }

    /// The orders at a `place` for one choice, over `x`.
    #[inline(always)]
    fn numerator(
        self,
        orders: &[Aligned<A::Lanes<S>>; 2],
        place: usize,
        net: S::f64s,
        out: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len);
        let (linear, square) = (&orders[0][place * len..][..len], &orders[1][place * len..][..len]);
        out[0] = ring.plus_times(ring.zero(), linear[0], net);
        for u in 1..=len {
            let first = linear.get(u).copied().unwrap_or(ring.zero());
            out[u] = ring.plus_times(ring.zero(), ring.plus_times(first, square[u - 1], net), net);
        }
        out[len + 1..].fill(ring.zero());
    }

    /// Writes the `next` state, for signs that add up to `net`.
    #[inline(always)]
    pub fn descend_many(
        self,
        state: &[A::Lanes<S>],
        net: S::f64s,
        room: &mut Many<A::Lanes<S>>,
        next: &mut [A::Lanes<S>],
    ) {
        let (ring, len, grown) = (self.ring, self.len, self.grown());
        let (numerator, slope) = room.scratch[..2 * grown].split_at_mut(grown);
        self.numerator(&room.orders, self.series(), net, numerator);
        room.inverse[0] = ring.one();
        for u in 1..grown {
            let terms = u.min(len + 1);
            room.inverse[u] = dot(ring, &numerator[..terms], &room.inverse[u - terms..u]);
        }
        for (u, x) in numerator[..=len].iter_mut().enumerate() {
            *x = ring.times(*x, u + 1);
        }
        multiply(ring, &[(numerator, &room.inverse)], slope);
        for row in 0..self.rows {
            for place in self.places(row) {
                let change = &mut room.change[place * grown..][..grown];
                if row >= self.first {
                    self.numerator(&room.orders, place, net, numerator);
                    multiply(ring, &[(numerator, &room.inverse)], change);
                }
                let (old, new) =
                    (&state[place * len..][..len], &mut next[place * (grown + 1)..][..=grown]);
                new[0] = old[0];
                for u in 0..grown {
                    let own = if row == 0 {
                        ring.add(slope[u], ring.times(change[u], u + 1))
                    } else {
                        change[u]
                    };
                    new[u + 1] = if u + 1 < len { ring.add(old[u + 1], own) } else { own };
                }
            }
        }
    }

    /// Takes in the moments `below` the choice that was last descended.
    #[inline(always)]
    pub fn gather_many(
        self,
        (below, net): (&[A::Lanes<S>], S::f64s),
        room: &mut Many<A::Lanes<S>>,
        moments: &mut [A::Lanes<S>],
    ) {
        let (ring, len, grown, series) = (self.ring, self.len, self.grown(), self.series());
        for row in 0..self.rows {
            for place in self.places(row) {
                let (own, divided) = (
                    &below[place * (grown + 1)..][..=grown],
                    &mut room.divided[place * grown..][..grown],
                );
                for (moment, &x) in
                    moments[place * len..][..len].iter_mut().zip(&own[self.copies..])
                {
                    *moment = ring.add(*moment, x);
                }
                multiply(ring, &[(own, &room.inverse)], divided);
                if row >= self.first {
                    add_orders(ring, &divided[self.copies - 2..], net, &mut room.sums, place * len);
                }
            }
        }
        let (divided, s) = room.divided.split_at_mut(series * grown);
        s.copy_from_slice(&divided[..grown]);
        for times in [1.0, 2.0] {
            let mut products = Products::new();
            for j in self.first..self.rows {
                for k in if times == 1.0 { j..j + 1 } else { self.first..j } {
                    let start = packed_index(j, k) * grown;
                    products.push((&divided[start..][..grown], &room.change[start..][..grown]));
                }
            }
            if !products.is_empty() {
                let trace = &mut room.scratch[..grown - 1];
                multiply(ring, &products, trace);
                for (s, &x) in s[1..].iter_mut().zip(&*trace) {
                    *s = ring.plus_times(*s, x, ring.simd.splat_f64s(times));
                }
            }
        }
        add_orders(ring, &s[self.copies - 2..], net, &mut room.sums, series * len);
    }

    /// Writes the pair's own rows of the moments.
    #[inline(always)]
    pub fn ascend_many(
        self,
        state: &[A::Lanes<S>],
        room: &mut Many<A::Lanes<S>>,
        moments: &mut [A::Lanes<S>],
    ) {
        let (ring, len, pair, last) = (self.ring, self.len, self.pair(), self.series() * self.len);
        let ([linear, square], mut products) = (&room.sums, Products::new());
        for column in self.first..self.rows {
            for (side, row) in pair.into_iter().enumerate() {
                self.list_row_products((state, row), (square, column), &mut products);
                multiply(ring, &products, &mut room.scratch[(2 * column + side) * len..][..len]);
            }
        }
        let c = |place: usize| &room.adjugate[place * len..][..len];
        let y = |side: usize, column: usize| &room.scratch[(2 * column + side) * len..][..len];
        for column in self.first..self.rows {
            for (side, partner) in self.partners().into_iter().enumerate() {
                self.list_row_products((state, partner), (linear, column), &mut products);
                products.extend([(c(side), y(0, column)), (c(side + 1), y(1, column))]);
                multiply(ring, &products, self.entry_mut(moments, pair[side], column));
            }
        }
        for (place, [row, column]) in [[0, 0], [1, 0], [1, 1]].into_iter().enumerate() {
            let (([j, k], sign), z) = (self.adjugate(place), &mut room.divided[..len]);
            products.clear();
            for other in self.first..self.rows {
                products.push((y(j, other), self.entry(state, pair[k], other)));
            }
            multiply(ring, &products, z);
            let moment = self.entry_mut(moments, pair[row], pair[column]);
            multiply(ring, &[(c(place), &square[last..])], moment);
            for u in 0..len {
                moment[u] = ring.plus_times(moment[u], z[u], sign);
                if (place == 1) == self.is_crossed {
                    moment[u] = ring.add(moment[u], linear[last + u]);
                }
            }
        }
    }
}

/// Adds `t` and `t²` times a series to the `sums` from `start` on. Its first coefficient is the
/// lowest that the signs leave of the second.
#[inline(always)]
fn add_orders<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    series: &[A::Lanes<S>],
    net: S::f64s,
    [linear, square]: &mut [Aligned<A::Lanes<S>>; 2],
    start: usize,
) {
    let mut lower = ring.plus_times(ring.zero(), series[0], net);
    for ((linear, square), &x) in
        linear[start..].iter_mut().zip(&mut square[start..]).zip(&series[1..])
    {
        *square = ring.plus_times(*square, lower, net);
        lower = ring.plus_times(ring.zero(), x, net);
        *linear = ring.add(*linear, lower);
    }
}
