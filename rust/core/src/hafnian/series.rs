//! Pair elimination for pairs that repeat.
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
//! Only the division depends on `t`, so a pair's choices of signs share all the products.
//!
//! A state is `x d/dx` of the sum of `log D`, then the packed `B`. Row 0 holds any loops `v`, so
//! that `B_00` collects the exponent. Loops `v + z u` take two rows, and give a polynomial in `z`.

use pulp::{Scalar, Simd};

use super::repeated::Paired;
use crate::exec::{Checkpoint, WithLanes, vectorized};
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{Arithmetic, Ring, SignChoices, Value, dot, multiply};
use crate::precision::Terms;
use crate::{Exec, Result};

pub(super) struct SeriesSum<'a, A: Arithmetic> {
    pub shape: &'a Paired,
    pub arithmetic: A,
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for SeriesSum<'_, A> {
    type Output = Result<Vec<Terms<A, Scalar>>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { shape, arithmetic, exec, .. } = self;
        let (ring, total_pairs) = (Ring { arithmetic, simd }, shape.total_pairs());
        let choice = |(level, &(_, times))| SignChoices::new(arithmetic, times, level == 0);
        let choices: Vec<_> = shape.pairs.iter().enumerate().map(choice).collect();
        let combinations =
            |levels: &[SignChoices<A>]| levels.iter().map(SignChoices::len).product::<usize>();
        // The first levels are spread over lanes and chunks, and each chunk walks the rest.
        let enough = S::F64_LANES.max(combinations(&choices).isqrt() / 4).min(1 << 20);
        let spread = (1..choices.len()).find(|&count| combinations(&choices[..count]) >= enough);
        let spread = spread.unwrap_or(choices.len());
        let tree = Tree {
            ring,
            loops: shape.loops,
            len: total_pairs + 1,
            reciprocals: (1..=2 * total_pairs as u32).map(|k| arithmetic.reciprocal(k)).collect(),
            spread: (spread, combinations(&choices[..spread])),
            choices,
        };
        let root = self.root(&tree);
        let buffers = || {
            let state =
                |level| vec![ring.zero(); (1 + packed_index(tree.rows(level), 0)) * tree.len];
            let level =
                |level| Level { state: state(level), linear: state(level), square: state(level) };
            (
                (1..=tree.choices.len()).map(level).collect::<Vec<_>>(),
                vec![ring.zero(); 4 * tree.len],
            )
        };
        let coefficients = if shape.loops == 2 { 2 * total_pairs + 1 } else { 1 };
        let chunks = exec.map_chunks(
            tree.spread.1.div_ceil(S::F64_LANES),
            buffers,
            |(states, scratch), chunk, checkpoint| {
                let first = chunk * S::F64_LANES;
                let weight = ring.wholes(|lane| f64::from(first + lane < tree.spread.1));
                let mut walk = Walk {
                    first,
                    scratch,
                    totals: vec![Terms::none(ring); coefficients],
                    checkpoint,
                };
                tree.visit(&root, states, weight, 1, &mut walk)?;
                Ok(walk
                    .totals
                    .into_iter()
                    .map(|total| total.across_lanes(ring))
                    .collect::<Vec<_>>())
            },
        )?;
        let total = |degree: usize| {
            let parts: Vec<_> = chunks.iter().map(|chunk| chunk[degree]).collect();
            Terms::pairwise(Ring::scalar(arithmetic), &parts)
                .halved(arithmetic, total_pairs as u32 - 1)
        };
        Ok((0..coefficients).map(total).collect())
    }
}

impl<A: Arithmetic> SeriesSum<'_, A> {
    /// The first pair takes the last rows, which are eliminated first.
    fn root<S: Simd>(&self, tree: &Tree<A, S>) -> Vec<A::Lanes<S>> {
        let (shape, loops) = (self.shape, self.shape.loops);
        let rows: Vec<_> = shape.pairs.iter().rev().flat_map(|&(rows, _)| rows).collect();
        let (size, distinct) = (loops + rows.len(), shape.distinct_rows());
        let mut state = vec![tree.ring.zero(); (1 + packed_index(size, 0)) * tree.len];
        let entries = packed_positions(size).zip(state.chunks_mut(tree.len).skip(1));
        for ((j, k), series) in entries.filter(|&((j, _), _)| j >= loops) {
            let index = match k.checked_sub(loops) {
                Some(k) => packed_index(rows[j - loops], rows[k]),
                None => shape.loop_index(k * distinct + rows[j - loops]),
            };
            series[0] = A::splat(tree.ring.simd, self.entries[index]);
        }
        state
    }
}

/// The state after an elimination, and the factors of `t` and of `t²` that lead to it: first in `D`,
/// then `P` and `Q`.
struct Level<T> {
    state: Vec<T>,
    linear: Vec<T>,
    square: Vec<T>,
}

/// One chunk's way through the tree.
struct Walk<'a, A: Arithmetic, S: Simd> {
    /// The combination in lane 0.
    first: usize,
    scratch: &'a mut [A::Lanes<S>],
    /// One for each power of `z`.
    totals: Vec<Terms<A, S>>,
    checkpoint: &'a Checkpoint<'a>,
}

struct Tree<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    /// The rows before the first pair's.
    loops: usize,
    len: usize,
    /// `1 / k`, from `k = 1`.
    reciprocals: Vec<Value<A>>,
    choices: Vec<SignChoices<A>>,
    /// The levels that differ between lanes, and their combinations.
    spread: (usize, usize),
}

impl<A: Arithmetic, S: Simd> Tree<A, S> {
    fn rows(&self, level: usize) -> usize {
        self.loops + 2 * (self.choices.len() - level)
    }

    /// Sums over a level for each of the `spare` states. This level's digit of a combination is at
    /// `place`.
    fn visit(
        &self,
        state: &[A::Lanes<S>],
        spare: &mut [Level<A::Lanes<S>>],
        weight: A::Lanes<S>,
        place: usize,
        walk: &mut Walk<A, S>,
    ) -> Result<()> {
        let (ring, simd, level) = (self.ring, self.ring.simd, self.choices.len() - spare.len());
        let Some((next, spare)) = spare.split_first_mut() else {
            vectorized!(simd, {
                walk.totals[0].add_scaled(ring, self.close(state, walk.scratch), weight);
                self.add_powers(state, weight, walk);
            });
            return Ok(());
        };
        if spare.len() == 4 || self.len > 24 {
            walk.checkpoint.check()?;
        }
        let (choices, is_spread, first) = (&self.choices[level], level < self.spread.0, walk.first);
        vectorized!(simd, self.prepare(state, next, level, walk.scratch));
        for choice in 0..if is_spread { 1 } else { choices.len() } {
            let weight = vectorized!(simd, {
                let (own, net) = choices
                    .in_lanes(ring, |lane| if is_spread { (first + lane) / place } else { choice });
                self.eliminate(state, next, net, walk.scratch);
                ring.mul(weight, own)
            });
            self.visit(&next.state, spare, weight, place * choices.len(), walk)?;
        }
        Ok(())
    }

    /// The other powers of `z`, from `d F_d = B_01 F_(d-1) + B_11 F_(d-2)`, once [`Self::close`] has
    /// left `F_0`. Each `F_d` is held without its first `ceil(d / 2)` coefficients, which are 0.
    #[inline(always)]
    fn add_powers(&self, state: &[A::Lanes<S>], weight: A::Lanes<S>, walk: &mut Walk<A, S>) {
        let (ring, len) = (self.ring, self.len);
        let mut parts = walk.scratch.chunks_exact_mut(len);
        let [mut older, mut old, mut new] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        for degree in 1..walk.totals.len() {
            let (linear, square) = (&state[2 * len + degree % 2..], &state[3 * len + 1..]);
            let out = &mut new[..len - degree.div_ceil(2)];
            multiply(ring, &[(linear, &*old), (square, &*older)][..degree.min(2)], out);
            for x in out.iter_mut() {
                *x = ring.mul(*x, A::splat(ring.simd, self.reciprocals[degree - 1]));
            }
            walk.totals[degree].add(ring, ring.mul(out[out.len() - 1], weight));
            (older, old, new) = (old, new, older);
        }
    }

    /// The products for eliminating the last two rows. In the first state they are constants.
    #[inline(always)]
    fn prepare(
        &self,
        state: &[A::Lanes<S>],
        next: &mut Level<A::Lanes<S>>,
        level: usize,
        scratch: &mut [A::Lanes<S>],
    ) {
        let (ring, len, a, b) = (self.ring, self.len, self.rows(level) - 1, self.rows(level) - 2);
        let (once, twice) = if level == 0 { (1, 1) } else { (len - 1, (len - 2).max(1)) };
        let entry = |j: usize, k: usize| &state[(1 + packed_index(j, k)) * len..][..len];
        let mut parts = scratch.chunks_exact_mut(len);
        let [minus_ab, minus_aa, via_a, via_b] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        for u in 0..once {
            minus_ab[u] = ring.sub(ring.zero(), entry(a, b)[u]);
            minus_aa[u] = ring.sub(ring.zero(), entry(a, a)[u]);
            next.linear[u] = ring.add(minus_ab[u], minus_ab[u]);
        }
        multiply(ring, &[(minus_ab, minus_ab), (minus_aa, entry(b, b))], &mut next.square[..twice]);
        for j in 0..b {
            multiply(
                ring,
                &[(entry(b, b), entry(j, a)), (minus_ab, entry(j, b))],
                &mut via_a[..twice],
            );
            multiply(
                ring,
                &[(entry(a, a), entry(j, b)), (minus_ab, entry(j, a))],
                &mut via_b[..twice],
            );
            for k in 0..=j {
                let start = (1 + packed_index(j, k)) * len;
                let crossed = [(entry(j, a), entry(k, b)), (entry(j, b), entry(k, a))];
                multiply(ring, &crossed, &mut next.linear[start..][..once]);
                multiply(
                    ring,
                    &[(via_a, entry(k, a)), (via_b, entry(k, b))],
                    &mut next.square[start..][..twice],
                );
            }
        }
    }

    /// Eliminates the last two rows, whose signs add up to `net`.
    #[inline(always)]
    fn eliminate(
        &self,
        state: &[A::Lanes<S>],
        next: &mut Level<A::Lanes<S>>,
        net: A::Lanes<S>,
        scratch: &mut [A::Lanes<S>],
    ) {
        let (ring, len) = (self.ring, self.len - 1);
        // `D - 1` and the numerators start at x, so they are held without their constants.
        let mut parts = scratch.chunks_exact_mut(len);
        let [d, inverse, numerator] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        let factors = next.linear.chunks_exact(self.len).zip(next.square.chunks_exact(self.len));
        let series = next.state.chunks_exact_mut(self.len).zip(state.chunks_exact(self.len));
        let has_rows = series.len() > 1;
        for (index, ((out, old), (linear, square))) in series.zip(factors).enumerate() {
            numerator[0] = ring.mul(net, linear[0]);
            for u in 1..len {
                numerator[u] =
                    ring.mul(net, ring.reduce(ring.mul_add(net, square[u - 1], linear[u])));
            }
            if index == 0 {
                // D starts with 1, so dividing by it takes no division.
                d.copy_from_slice(numerator);
                for u in 0..len {
                    let own = ring.mul(ring.wholes(|_| (u + 1) as f64), d[u]);
                    out[u + 1] = ring.sub(own, dot(ring, &out[1..=u], &d[..u]));
                }
                inverse[0] = ring.one();
                for u in 1..if has_rows { len } else { 0 } {
                    inverse[u] = ring.sub(ring.zero(), dot(ring, &inverse[..u], &d[..u]));
                }
            } else {
                multiply(ring, &[(numerator, inverse)], &mut out[1..]);
            }
            out[0] = old[0];
            for (out, &old) in out[1..].iter_mut().zip(&old[1..]) {
                *out = ring.add(*out, old);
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
            let exponent = if self.loops > 0 { state[len + u] } else { ring.zero() };
            slope[u] = ring.sub(ring.mul(ring.wholes(|_| u as f64), exponent), state[u]);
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
