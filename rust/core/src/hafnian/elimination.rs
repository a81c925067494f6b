//! One step of Björklund's pair elimination, and the formulas that close it.
//!
//! A state is a list of polynomials in `x`: first `g`, which holds the cycles closed so far, then
//! the strict lower triangle of `B`, which holds the paths between the remaining vertices.
//! Eliminating the last two vertices `a` and `b` with sign `s` gives
//!
//! ```text
//! g    += s x g (B_ab + v_a v_b)
//! B_jk += s x (B_aj B_bk + B_ak B_bj)
//! ```
//!
//! The loops `v` follow the rule for `B`, so they are stored as the edges of a vertex 0 that is
//! never eliminated. After `k` steps only the first `k + 1` coefficients matter.

use pulp::Simd;

use crate::exec::{Aligned, aligned};
use crate::numeric::{Arithmetic, Length, Product, Ring, convolve};

/// For each of five vertices, the other four.
pub const OTHERS: [[usize; 4]; 5] =
    [[1, 2, 3, 4], [0, 2, 3, 4], [0, 1, 3, 4], [0, 1, 2, 4], [0, 1, 2, 3]];

/// The position in a state of the polynomial `B_jk`, for `k < j`.
#[inline(always)]
pub fn slot(j: usize, k: usize) -> usize {
    1 + j * j.saturating_sub(1) / 2 + k
}

/// The arithmetic on states, with its scratch space.
pub struct Eliminator<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    /// The distance between two polynomials of a state.
    stride: usize,
    loops: bool,
    scratch: Aligned<A::Lanes<S>>,
}

impl<A: Arithmetic, S: Simd> Eliminator<A, S> {
    pub fn new(ring: Ring<A, S>, stride: usize, loops: bool) -> Self {
        Self { ring, stride, loops, scratch: aligned(ring.zero(), 5 * stride) }
    }

    /// Eliminates the last two of `vertices`, whose polynomials have `len` coefficients. `state`
    /// becomes the outcome for sign +1, and `negative` the outcome for sign -1.
    #[inline(always)]
    pub fn eliminate(
        &mut self,
        state: &mut [A::Lanes<S>],
        mut negative: Option<&mut [A::Lanes<S>]>,
        vertices: usize,
        length: impl Length,
    ) {
        let (ring, stride, b, len) = (self.ring, self.stride, vertices - 2, length.get());
        self.load_cycle(state, vertices, length);
        let (rest, pivots) = state.split_at_mut(slot(b, 0) * stride);
        let (row_b, row_a) = pivots.split_at(b * stride);
        let (cycle, old_g) = self.scratch.split_at_mut(stride);
        old_g[..len].copy_from_slice(&rest[..len]);

        let second = negative.as_deref_mut().map(|negative| &mut negative[..=len]);
        update(ring, length, &[(&old_g[..len], &cycle[..len])], &mut rest[..=len], second);
        let mut offset = stride;
        for j in 1..b {
            let (a_j, b_j) = (&row_a[j * stride..][..len], &row_b[j * stride..][..len]);
            for k in 0..j {
                let (a_k, b_k) = (&row_a[k * stride..][..len], &row_b[k * stride..][..len]);
                let second = negative.as_deref_mut().map(|other| &mut other[offset..][..=len]);
                update(
                    ring,
                    length,
                    &[(a_j, b_k), (a_k, b_j)],
                    &mut rest[offset..][..=len],
                    second,
                );
                offset += stride;
            }
        }
    }

    /// Multiplies the last vertex's row by `sign`, which gives the next elimination that sign.
    #[inline(always)]
    pub fn choose_sign(
        &self,
        state: &mut [A::Lanes<S>],
        vertices: usize,
        len: usize,
        sign: S::f64s,
    ) {
        for k in 0..vertices - 1 {
            for x in &mut state[slot(vertices - 1, k) * self.stride..][..len] {
                *x = A::signed(self.ring.simd, *x, sign);
            }
        }
    }

    /// The number of vertices at which [`Self::close`] takes over.
    pub fn closing_size(loops: bool) -> usize {
        if loops { 3 } else { 6 }
    }

    /// The last coefficient of `g` times the hafnian of the remaining `B`.
    #[inline(always)]
    pub fn close(&mut self, state: &[A::Lanes<S>], length: impl Length) -> A::Lanes<S> {
        let (ring, stride, len) = (self.ring, self.stride, length.get());
        let (g, mut sum) = (&state[..len], ring.zero());
        if self.loops {
            self.load_cycle(state, 3, length);
            for (&g_u, &cycle) in g.iter().rev().zip(&self.scratch[..len]) {
                sum = ring.mul_add(g_u, cycle, sum);
            }
            return ring.reduce(sum);
        }
        let edge = |j: usize, k: usize| &state[slot(j, k) * stride..][..len];
        let minors = self.load_minors(state, length);
        let term = |k: usize| (edge(5, k), &minors[k * stride..][..len]);
        let expansion = [term(0), term(1), term(2), term(3), term(4)];
        convolve(
            ring,
            &expansion,
            length,
            #[inline(always)]
            |u, x| sum = ring.mul_add(g[len - 1 - u], ring.reduce(x), sum),
        );
        ring.reduce(sum)
    }

    /// For each of the first five vertices, the hafnian of the other four.
    #[inline(always)]
    pub fn load_minors(&mut self, state: &[A::Lanes<S>], length: impl Length) -> &[A::Lanes<S>] {
        let (ring, stride, len) = (self.ring, self.stride, length.get());
        let edge = |j: usize, k: usize| &state[slot(j, k) * stride..][..len];
        for (vertex, [p, q, r, s]) in OTHERS.into_iter().enumerate() {
            let minor = &mut self.scratch[vertex * stride..][..len];
            let pairings =
                [(edge(q, p), edge(s, r)), (edge(r, p), edge(s, q)), (edge(s, p), edge(r, q))];
            convolve(
                ring,
                &pairings,
                length,
                #[inline(always)]
                |u, x| minor[u] = ring.reduce(x),
            );
        }
        &self.scratch
    }

    /// Puts `B_ab + v_a v_b` at the start of the scratch space.
    #[inline(always)]
    pub fn load_cycle(
        &mut self,
        state: &[A::Lanes<S>],
        vertices: usize,
        length: impl Length,
    ) -> &[A::Lanes<S>] {
        let (ring, a, b, len) = (self.ring, vertices - 1, vertices - 2, length.get());
        let edge = |j: usize, k: usize| &state[slot(j, k) * self.stride..][..len];
        let (direct, loops) = (edge(a, b), [(edge(a, 0), edge(b, 0))]);
        let cycle = &mut self.scratch[..len];
        if self.loops {
            convolve(
                ring,
                &loops,
                length,
                #[inline(always)]
                |u, x| cycle[u] = ring.add(direct[u], x),
            );
        } else {
            cycle.copy_from_slice(direct);
        }
        cycle
    }
}

/// Adds `x` times the sum of `products` to `polynomial`, which grows by one coefficient, and
/// writes the difference to `negative`.
#[inline(always)]
pub fn update<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    length: impl Length,
    products: &[Product<A::Lanes<S>>],
    polynomial: &mut [A::Lanes<S>],
    mut negative: Option<&mut [A::Lanes<S>]>,
) {
    polynomial[length.get()] = ring.zero();
    if let Some(negative) = &mut negative {
        negative[0] = polynomial[0];
    }
    convolve(
        ring,
        products,
        length,
        #[inline(always)]
        |u, step| {
            let old = polynomial[u + 1];
            polynomial[u + 1] = ring.add(old, step);
            if let Some(negative) = &mut negative {
                negative[u + 1] = ring.sub(old, step);
            }
        },
    );
}
