//! Pair elimination for pairs that repeat.
//!
//! Give each copy of a pair a sign. With `t` the sum of a pair's signs times `x`, the term is the
//! highest coefficient of `det(I - T A)^(-1/2) exp(v (T⁻¹ - A)⁻¹ v / 2)`, where `T` holds each `t`
//! between its two rows. The determinant is taken a pair at a time, on truncated power series:
//!
//! ```text
//! D     = (1 - t B_ab)² - t² B_aa B_bb
//! K     = t / D [[t B_bb, 1 - t B_ab], [1 - t B_ab, t B_aa]]
//! B_jk += (B_ja, B_jb) K (B_ka, B_kb)
//! ```
//!
//! A state is `x d/dx` of the sum of `log D`, then the packed `B`. Row 0 holds any loops `v`, so
//! that `B_00` collects the exponent.

use pulp::{Scalar, Simd};

use super::repeated::Paired;
use crate::exec::{Checkpoint, WithLanes, vectorized};
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{Arithmetic, Ring, SignChoices, Value, dot, multiply};
use crate::precision::{Sum, Terms};
use crate::{Exec, Result};

pub(super) struct SeriesSum<'a, A: Arithmetic> {
    pub shape: &'a Paired,
    pub arithmetic: A,
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for SeriesSum<'_, A> {
    type Output = Result<Sum<A>>;

    fn run<S: Simd>(self, simd: S) -> Result<Sum<A>> {
        let Self { shape, arithmetic, exec, .. } = self;
        let (ring, total_pairs) = (Ring { arithmetic, simd }, shape.total_pairs());
        let choice = |(level, &(_, times))| SignChoices::new(arithmetic, times, level == 0);
        let choices: Vec<_> = shape.pairs.iter().enumerate().map(choice).collect();
        let combinations =
            |levels: &[SignChoices<A>]| levels.iter().map(SignChoices::len).product::<usize>();
        // The first levels are spread over lanes and chunks, and each chunk walks the rest.
        let enough = (2 * S::F64_LANES).max(combinations(&choices).isqrt()).min(1 << 20);
        let spread = (1..choices.len()).find(|&count| combinations(&choices[..count]) >= enough);
        let spread = spread.unwrap_or(choices.len());
        let tree = Tree {
            ring,
            loops: usize::from(shape.loops),
            len: total_pairs + 1,
            reciprocals: (1..=total_pairs as u32).map(|k| arithmetic.reciprocal(2 * k)).collect(),
            spread: (spread, combinations(&choices[..spread])),
            choices,
        };
        let root = self.root(&tree);
        let buffers = || {
            let state =
                |level| vec![ring.zero(); (1 + packed_index(tree.rows(level), 0)) * tree.len];
            (
                (1..=tree.choices.len()).map(state).collect::<Vec<_>>(),
                vec![ring.zero(); 8 * tree.len],
            )
        };
        let chunks = exec.map_chunks(
            tree.spread.1.div_ceil(S::F64_LANES),
            buffers,
            |(states, scratch), chunk, checkpoint| {
                let terms =
                    tree.visit(&root, states, scratch, (chunk * S::F64_LANES, 1), checkpoint)?;
                Ok(terms.across_lanes(ring))
            },
        )?;
        let total = Terms::pairwise(Ring::scalar(arithmetic), &chunks)
            .halved(arithmetic, total_pairs as u32 - 1);
        // Calibrated against exact results: see the families in tests/test_precision.py.
        let noise = total_pairs as f64 * (total.sizes + 2.0 * A::magnitude(Scalar, total.sum));
        Ok(Sum { value: total.sum, noise })
    }
}

impl<A: Arithmetic> SeriesSum<'_, A> {
    /// The first pair takes the last rows, which are eliminated first.
    fn root<S: Simd>(&self, tree: &Tree<A, S>) -> Vec<A::Lanes<S>> {
        let paired = self.shape.pairs.iter().rev().flat_map(|&(rows, _)| rows.map(Some));
        let rows: Vec<_> = self.shape.loops.then_some(None).into_iter().chain(paired).collect();
        let mut state = vec![tree.ring.zero(); (1 + packed_index(rows.len(), 0)) * tree.len];
        for ((j, k), series) in packed_positions(rows.len()).zip(state.chunks_mut(tree.len).skip(1))
        {
            let index =
                rows[j].map(|a| rows[k].map_or(self.shape.loop_index(a), |b| packed_index(a, b)));
            index.inspect(|&index| series[0] = A::splat(tree.ring.simd, self.entries[index]));
        }
        state
    }
}

struct Tree<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    /// The rows before the first pair's: 1 or 0.
    loops: usize,
    len: usize,
    /// `1 / (2 k)`, from `k = 1`.
    reciprocals: Vec<Value<A>>,
    choices: Vec<SignChoices<A>>,
    /// The levels that differ between lanes, and their combinations.
    spread: (usize, usize),
}

impl<A: Arithmetic, S: Simd> Tree<A, S> {
    fn rows(&self, level: usize) -> usize {
        self.loops + 2 * (self.choices.len() - level)
    }

    /// Sums over a level for each of the `spare` states. Lane 0 has the combination `first`, whose
    /// digit for this level is at `place`.
    fn visit(
        &self,
        state: &[A::Lanes<S>],
        spare: &mut [Vec<A::Lanes<S>>],
        scratch: &mut [A::Lanes<S>],
        (first, place): (usize, usize),
        checkpoint: &Checkpoint,
    ) -> Result<Terms<A, S>> {
        let (ring, simd, level) = (self.ring, self.ring.simd, self.choices.len() - spare.len());
        let Some((next, spare)) = spare.split_first_mut() else {
            return Ok(vectorized!(simd, self.close(state, scratch)));
        };
        if spare.len() == 2 || self.len > 64 {
            checkpoint.check()?;
        }
        let (choices, mut total) = (&self.choices[level], Terms::none(ring));
        let is_spread = level < self.spread.0;
        for choice in 0..if is_spread { 1 } else { choices.len() } {
            let weight = vectorized!(simd, {
                let (mut weight, net) = choices
                    .in_lanes(ring, |lane| if is_spread { (first + lane) / place } else { choice });
                if level == 0 {
                    weight = ring
                        .mul(weight, ring.wholes(|lane| f64::from(first + lane < self.spread.1)));
                }
                self.eliminate(state, next, self.rows(level), net, scratch);
                weight
            });
            let terms =
                self.visit(next, spare, scratch, (first, place * choices.len()), checkpoint)?;
            vectorized!(simd, total.add_scaled(ring, terms, weight));
        }
        Ok(total)
    }

    /// Eliminates the last two of `rows`, whose signs add up to `net`.
    #[inline(always)]
    fn eliminate(
        &self,
        state: &[A::Lanes<S>],
        next: &mut [A::Lanes<S>],
        rows: usize,
        net: A::Lanes<S>,
        scratch: &mut [A::Lanes<S>],
    ) {
        let (ring, len, a, b) = (self.ring, self.len, rows - 1, rows - 2);
        let entry = |j: usize, k: usize| &state[(1 + packed_index(j, k)) * len..][..len];
        let mut parts = scratch.chunks_exact_mut(len);
        let [t_bb, across, t_aa, d, inverse, k_aa, k_ab, k_bb] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        (t_bb[0], across[0], t_aa[0]) = (ring.zero(), ring.one(), ring.zero());
        for u in 1..len {
            t_aa[u] = ring.mul(net, entry(a, a)[u - 1]);
            t_bb[u] = ring.mul(net, entry(b, b)[u - 1]);
            across[u] = ring.sub(ring.zero(), ring.mul(net, entry(a, b)[u - 1]));
        }
        for u in 0..len {
            k_aa[u] = ring.sub(ring.zero(), t_aa[u]);
        }
        multiply(ring, &[(across, across), (k_aa, t_bb)], d);
        // D starts with 1, so dividing by it takes no division.
        let slope = &mut *k_aa;
        slope[0] = ring.zero();
        for u in 1..len {
            let own = ring.mul(ring.wholes(|_| u as f64), d[u]);
            slope[u] = ring.sub(own, dot(ring, &slope[1..u], &d[1..u]));
            next[u] = ring.add(state[u], slope[u]);
        }
        if b == 0 {
            return;
        }
        (inverse[0], inverse[1]) = (ring.zero(), net);
        for u in 2..len {
            inverse[u] = ring.sub(ring.zero(), dot(ring, &inverse[1..u], &d[1..u]));
        }
        for (k, numerator) in [(&mut *k_aa, &*t_bb), (&mut *k_ab, &*across), (&mut *k_bb, &*t_aa)] {
            multiply(ring, &[(numerator, inverse)], k);
        }
        let (via_a, via_b) = (t_aa, t_bb);
        for j in 0..b {
            for (via, [first, second]) in
                [(&mut *via_a, [&*k_aa, &*k_ab]), (&mut *via_b, [&*k_ab, &*k_bb])]
            {
                multiply(ring, &[(first, entry(j, a)), (second, entry(j, b))], via);
            }
            for k in 0..=j {
                let out = &mut next[(1 + packed_index(j, k)) * len..][..len];
                multiply(ring, &[(via_a, entry(k, a)), (via_b, entry(k, b))], out);
                for (out, &old) in out.iter_mut().zip(entry(j, k)) {
                    *out = ring.add(*out, old);
                }
            }
        }
    }

    /// The last coefficient of the exponential, from its differential equation.
    #[inline(always)]
    fn close(&self, state: &[A::Lanes<S>], scratch: &mut [A::Lanes<S>]) -> Terms<A, S> {
        let (ring, simd, len) = (self.ring, self.ring.simd, self.len);
        let (slope, series) = scratch[..2 * len].split_at_mut(len);
        series[0] = ring.one();
        for u in 1..len {
            let exponent = if self.loops == 1 { state[len + u] } else { ring.zero() };
            slope[u] = ring.sub(ring.mul(ring.wholes(|_| u as f64), exponent), state[u]);
            let sum = dot(ring, &slope[1..=u], &series[..u]);
            series[u] = ring.mul(sum, A::splat(simd, self.reciprocals[u - 1]));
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
