//! A pair with one copy, for which only the first order in `t` matters: `Q = t J`.

use pulp::Simd;

use super::step::{Products, Step};
use crate::numeric::{Arithmetic, multiply};

impl<A: Arithmetic, S: Simd> Step<A, S> {
    /// Writes the factor of `t` in the next state. `half` is given if the corner holds `G` itself.
    /// Otherwise it holds `2 x G' / G`.
    #[inline(always)]
    pub fn prepare_single(
        self,
        state: &[A::Lanes<S>],
        half: Option<A::Lanes<S>>,
        change: &mut [A::Lanes<S>],
        cycle: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len);
        self.paths(state, change);
        for u in 0..len {
            let whole = ring.add(change[u], self.trace(state, u));
            match half {
                Some(half) => cycle[u] = ring.mul(whole, half),
                None => change[u] = ring.times(whole, u + 1),
            }
        }
        if half.is_some() {
            multiply(ring, &[(&state[..len], &cycle[..len])], &mut change[..len]);
        }
    }

    /// Writes the next state for the sign `net`.
    #[inline(always)]
    pub fn descend_single(
        self,
        [state, change]: [&[A::Lanes<S>]; 2],
        net: S::f64s,
        next: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len);
        for row in 0..self.rows {
            for place in self.places(row) {
                let (old, change) = (&state[place * len..][..len], &change[place * len..][..len]);
                let new = &mut next[place * (len + 1)..][..=len];
                new[0] = old[0];
                for u in 1..len {
                    new[u] = ring.plus_times(old[u], change[u - 1], net);
                }
                new[len] = A::signed(ring.simd, change[len - 1], net);
            }
        }
    }

    /// From the moments `below` the sign `net`, and any below its opposite: `M_rr`, and the `sums`
    /// of `t M_rr`.
    #[inline(always)]
    pub fn gather_single(
        self,
        (below, net): (&[A::Lanes<S>], S::f64s),
        opposite: Option<&[A::Lanes<S>]>,
        moments: &mut [A::Lanes<S>],
        sums: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len);
        for row in 0..self.rows {
            for place in self.places(row) {
                let own = &below[place * (len + 1)..][..=len];
                let (moment, sum) =
                    (&mut moments[place * len..][..len], &mut sums[place * len..][..len]);
                if let Some(opposite) = opposite {
                    let other = &opposite[place * (len + 1)..][..=len];
                    for u in 0..len {
                        (moment[u], sum[u]) =
                            (ring.add(own[u + 1], other[u + 1]), ring.sub(own[u], other[u]));
                    }
                } else {
                    for u in 0..len {
                        (moment[u], sum[u]) = (own[u + 1], A::signed(ring.simd, own[u], net));
                    }
                }
            }
        }
    }

    /// Writes the pair's own rows of the moments.
    #[inline(always)]
    pub fn ascend_single(self, [state, sums]: [&[A::Lanes<S>]; 2], moments: &mut [A::Lanes<S>]) {
        let (mut products, [a, b]) = (Products::new(), self.pair());
        for (row, partner) in [a, b].into_iter().zip(self.partners()) {
            for column in self.first..self.rows {
                self.list_row_products((state, partner), (sums, column), &mut products);
                multiply(self.ring, &products, self.entry_mut(moments, row, column));
            }
        }
        for (j, k) in [(a, a), (b, a), (b, b)] {
            let is_in_j = (j != k) == self.is_crossed;
            for (moment, &sum) in self.entry_mut(moments, j, k).iter_mut().zip(sums) {
                *moment = if is_in_j { sum } else { self.ring.zero() };
            }
        }
    }
}
