//! The hafnian of a mixed Gaussian state, in real arithmetic.
//!
//! In the basis of `q` and `p` its matrix is real, and eliminating a mode's two rows gives
//!
//! ```text
//! g    += s x g (B_qq + B_pp + v_q² + v_p²) / 2
//! B_jk += s x (B_qj B_qk + B_pj B_pk)
//! ```
//!
//! A state is `g` and the lower triangle of `B` with its diagonal. Any loops `v` are row 0.

use std::marker::PhantomData;

use pulp::Simd;

use super::elimination::update;
use super::shape::Hafnian;
use super::sign_sum::SignSum;
use super::sign_tree::Tree;
use super::steps::{Form, Steps};
use crate::exec::{Aligned, aligned};
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Length, Product, Ring, Value, convolve};
use crate::precision::Sum;
use crate::{Exec, Result};

/// A hafnian with one copy of each of some modes.
#[derive(Clone, Copy)]
pub(crate) struct Quadratures(Hafnian);

impl Quadratures {
    /// `None` for fewer photons than fill the lanes, or more than are within reach.
    pub fn new(photons: usize, loops: bool) -> Option<Self> {
        Hafnian::new(2 * photons, loops).ok().filter(|_| photons >= 8).map(Self)
    }

    pub fn operations(self) -> f64 {
        1.3 * self.0.operations()
    }

    /// For a floating-point arithmetic, and the packed entries of `B` after those of any row 0.
    pub fn sum<A: Arithmetic>(
        self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        SignSum { form: PhantomData::<Self>, shape: self.0, arithmetic, entries, exec }.evaluate()
    }
}

impl Form for Quadratures {
    type Steps<A: Arithmetic, S: Simd> = ModeEliminator<A, S>;

    const TAG: &'static [usize] = &[1];
}

pub(crate) struct ModeEliminator<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    stride: usize,
    loops: bool,
    scratch: Aligned<A::Lanes<S>>,
    /// The chosen sign, and the last two rows times it.
    signed: Option<S::f64s>,
    signed_rows: Vec<A::Lanes<S>>,
}

#[inline(always)]
fn slot(j: usize, k: usize) -> usize {
    1 + packed_index(j, k)
}

impl<A: Arithmetic, S: Simd> ModeEliminator<A, S> {
    /// Puts `factor` times `B_qq + B_pp + v_q² + v_p²` at the start of the scratch space.
    #[inline(always)]
    fn load_cycle(
        &mut self,
        state: &[A::Lanes<S>],
        vertices: usize,
        length: impl Length,
        factor: S::f64s,
    ) {
        let (ring, p, q, len) = (self.ring, vertices - 1, vertices - 2, length.get());
        let entry = |j: usize, k: usize| &state[slot(j, k) * self.stride..][..len];
        let cycle = &mut self.scratch[..len];
        match self.loops {
            true => store(
                ring,
                length,
                &[(entry(q, 0), entry(q, 0)), (entry(p, 0), entry(p, 0))],
                cycle,
            ),
            false => cycle.fill(ring.zero()),
        }
        for ((cycle, &qq), &pp) in cycle.iter_mut().zip(entry(q, q)).zip(entry(p, p)) {
            *cycle = A::signed(ring.simd, ring.add(*cycle, ring.add(qq, pp)), factor);
        }
    }
}

impl<A: Arithmetic, S: Simd> Steps<A, S> for ModeEliminator<A, S> {
    fn new(ring: Ring<A, S>, stride: usize, loops: bool) -> Self {
        let scratch = aligned(ring.zero(), 10 * stride);
        Self { ring, stride, loops, scratch, signed: None, signed_rows: Vec::new() }
    }

    fn polynomials(vertices: usize) -> usize {
        slot(vertices, 0)
    }

    #[inline(always)]
    fn load(ring: Ring<A, S>, tree: Tree, state: &mut [A::Lanes<S>], entries: &[Value<A>]) {
        state[0] = ring.one();
        for (index, &entry) in entries.iter().enumerate() {
            state[(1 + index) * (tree.steps + 1)] = A::splat(ring.simd, entry);
        }
    }

    #[inline(always)]
    fn eliminate(
        &mut self,
        state: &mut [A::Lanes<S>],
        mut negative: Option<&mut [A::Lanes<S>]>,
        vertices: usize,
        length: impl Length,
    ) {
        let len = length.get();
        let (ring, stride, q, sign) = (self.ring, self.stride, vertices - 2, self.signed.take());
        let half = ring.simd.splat_f64s(0.5);
        self.load_cycle(
            state,
            vertices,
            length,
            ring.simd.mul_f64s(half, sign.unwrap_or(ring.simd.splat_f64s(1.0))),
        );
        let (rest, pivots) = state.split_at_mut(slot(q, 0) * stride);
        let (row_q, row_p) = pivots.split_at((q + 1) * stride);
        let (left_q, left_p) = if sign.is_some() { &self.signed_rows[..] } else { &*pivots }
            .split_at((q + 1) * stride);
        let (cycle, old_g) = self.scratch.split_at_mut(stride);
        old_g[..len].copy_from_slice(&rest[..len]);

        let second = negative.as_deref_mut().map(|negative| &mut negative[..=len]);
        update(ring, length, &[(&old_g[..len], &cycle[..len])], &mut rest[..=len], second);
        // The corner of the loops' row is never read.
        for j in usize::from(self.loops)..q {
            let (q_j, p_j) = (&left_q[j * stride..][..len], &left_p[j * stride..][..len]);
            let mut offset = slot(j, 0) * stride;
            for k in 0..j + 1 {
                let (q_k, p_k) = (&row_q[k * stride..][..len], &row_p[k * stride..][..len]);
                let second = negative.as_deref_mut().map(|other| &mut other[offset..][..=len]);
                update(
                    ring,
                    length,
                    &[(q_j, q_k), (p_j, p_k)],
                    &mut rest[offset..][..=len],
                    second,
                );
                offset += stride;
            }
        }
    }

    #[inline(always)]
    fn choose_sign(&mut self, state: &mut [A::Lanes<S>], vertices: usize, _: usize, sign: S::f64s) {
        self.signed = Some(sign);
        self.signed_rows.clear();
        for &x in &state[slot(vertices - 2, 0) * self.stride..slot(vertices, 0) * self.stride] {
            self.signed_rows.push(A::signed(self.ring.simd, x, sign));
        }
    }

    /// With `t` half a mode's trace, three modes give `t₀ t₁ t₂ + Σ tᵢ ‖B_jk‖² / 2 + tr B₀₁ B₁₂ B₂₀`.
    #[inline(always)]
    fn close(&mut self, state: &[A::Lanes<S>], length: impl Length) -> A::Lanes<S> {
        let (ring, simd, stride, len) = (self.ring, self.ring.simd, self.stride, length.get());
        let (g, mut sum) = (&state[..len], ring.zero());
        if self.loops {
            self.load_cycle(state, 3, length, simd.splat_f64s(0.5));
            for (&g_u, &cycle) in g.iter().rev().zip(&self.scratch[..len]) {
                sum = ring.mul_add(g_u, cycle, sum);
            }
            return ring.reduce(sum);
        }
        let entry = |j: usize, k: usize| &state[slot(j, k) * stride..][..len];
        let (traces, partial) = self.scratch.split_at_mut(4 * len);
        for (place, (row, factor)) in
            [(0, 0.25), (2, 0.25), (4, 0.25), (2, 2.0)].into_iter().enumerate()
        {
            let diagonal = entry(row, row).iter().zip(entry(row + 1, row + 1));
            for (trace, (&qq, &pp)) in traces[place * len..].iter_mut().zip(diagonal) {
                *trace = A::signed(simd, ring.add(qq, pp), simd.splat_f64s(factor));
            }
        }
        let (half_t, four_t1) = (|mode: usize| &traces[mode * len..][..len], &traces[3 * len..]);
        let square = |j: usize, k: usize| (entry(j, k), entry(j, k));
        for place in 0..4 {
            let (j, k) = (2 + place / 2, place % 2);
            let paths =
                [(entry(4, j), entry(4, k)), (entry(5, j), entry(5, k)), (half_t(2), entry(j, k))];
            store(ring, length, &paths, &mut partial[place * len..][..len]);
        }
        let without_0 =
            [square(4, 2), square(4, 3), square(5, 2), square(5, 3), (half_t(2), four_t1)];
        store(ring, length, &without_0, &mut partial[4 * len..][..len]);
        store(
            ring,
            length,
            &[square(4, 0), square(4, 1), square(5, 0), square(5, 1)],
            &mut partial[5 * len..][..len],
        );
        let factors = [entry(2, 0), entry(2, 1), entry(3, 0), entry(3, 1), half_t(0), half_t(1)];
        let terms =
            [0, 1, 2, 3, 4, 5].map(|place| (factors[place], &partial[place * len..][..len]));
        convolve(
            ring,
            &terms,
            length,
            #[inline(always)]
            |u, x| sum = ring.mul_add(g[len - 1 - u], ring.reduce(x), sum),
        );
        ring.reduce(sum)
    }
}

#[inline(always)]
fn store<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    length: impl Length,
    products: &[Product<A::Lanes<S>>],
    out: &mut [A::Lanes<S>],
) {
    convolve(
        ring,
        products,
        length,
        #[inline(always)]
        |u, x| out[u] = ring.reduce(x),
    );
}
