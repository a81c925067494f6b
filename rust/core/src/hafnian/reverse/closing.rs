//! The last three modes of a state without loops, with one photon each.
//!
//! With `t` half a mode's trace, they give `t₀ t₁ t₂ + Σ tᵢ ‖B_jk‖² / 2 + tr B₀₁ B₁₂ B₂₀`.

use pulp::Simd;

use super::step::Step;
use crate::numeric::{Arithmetic, Product, multiply};

pub(super) const MODES: usize = 3;

impl<A: Arithmetic, S: Simd> Step<A, S> {
    /// Writes the moments, summed over the signs. Each of the `rooms` must hold twelve series.
    #[inline(always)]
    pub fn close_modes(
        self,
        (state, weight): (&[A::Lanes<S>], A::Lanes<S>),
        half: A::Lanes<S>,
        moments: &mut [A::Lanes<S>],
        [weighted, others]: [&mut [A::Lanes<S>]; 2],
    ) {
        let (ring, len, entry) = (self.ring, self.len, |j, k| self.entry(state, j, k));
        let rows = |mode: usize| [1 + 2 * (mode % MODES), 2 + 2 * (mode % MODES)];
        let (g, others) = others.split_at_mut(len);
        let (traces, halves) = others.split_at_mut(MODES * len);
        let weight = ring.times(weight, 1 << MODES);
        for u in 0..len {
            g[u] = ring.mul(state[u], weight);
        }
        // Each mode's trace, `g t`, and `g` times the block that joins it to the next mode.
        let block = |mode: usize, place: usize| (rows(mode)[place / 2], rows(mode + 1)[place % 2]);
        for mode in 0..MODES {
            let ([x, p], trace) = (rows(mode), &mut traces[mode * len..][..len]);
            for (trace, (&xx, &pp)) in trace.iter_mut().zip(entry(x, x).iter().zip(entry(p, p))) {
                *trace = ring.add(xx, pp);
            }
            self.half_of(&[(g, trace)], half, &mut halves[mode * len..][..len]);
            for place in 0..4 {
                let (j, k) = block(mode, place);
                multiply(
                    ring,
                    &[(g, entry(j, k))],
                    &mut weighted[(4 * mode + place) * len..][..len],
                );
            }
        }
        let (trace, g_t) = (
            |mode| &traces[mode % MODES * len..][..len],
            |mode| &halves[mode % MODES * len..][..len],
        );
        let g_b =
            |mode: usize, place: usize| &weighted[(4 * (mode % MODES) + place) * len..][..len];
        for mode in 0..MODES {
            let ([x, p], third) = (rows(mode), rows(mode + 2));
            for place in 0..4 {
                let (j, k) = block(mode, place);
                let through =
                    |side: usize| (g_b(mode + 1, 2 * (place % 2) + side), entry(third[side], j));
                let products = [(g_t(mode + 2), entry(j, k)), through(0), through(1)];
                multiply(ring, &products, self.entry_mut(moments, j, k));
            }
            let square = |place: usize| {
                (g_b(mode + 1, place), entry(block(mode + 1, place).0, block(mode + 1, place).1))
            };
            let products =
                [square(0), square(1), square(2), square(3), (g_t(mode + 1), trace(mode + 2))];
            self.half_of(&products, half, g);
            for (u, &own) in g.iter().enumerate() {
                (self.entry_mut(moments, x, x)[u], self.entry_mut(moments, p, p)[u]) = (own, own);
                self.entry_mut(moments, p, x)[u] = ring.zero();
            }
        }
        // The expansion along the first mode.
        let mut products = [(trace(0), self.entry(moments, 1, 1)); 9];
        for (place, product) in products[1..].iter_mut().enumerate() {
            let (j, k) = (3 + place / 2, 1 + place % 2);
            *product = (entry(j, k), self.entry(moments, j, k));
        }
        self.half_of(&products, half, g);
        moments[..len].copy_from_slice(g);
    }

    #[inline(always)]
    fn half_of(
        self,
        products: &[Product<A::Lanes<S>>],
        half: A::Lanes<S>,
        out: &mut [A::Lanes<S>],
    ) {
        multiply(self.ring, products, out);
        for x in out {
            *x = self.ring.mul(*x, half);
        }
    }
}
