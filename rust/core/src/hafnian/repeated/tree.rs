//! The sum over the signs of pairs that repeat. The first levels of its tree are spread over lanes
//! and chunks, and each chunk walks the rest.

use pulp::{Scalar, Simd};

use super::closing::Closing;
use super::level::Level;
use super::paired::Paired;
use crate::exec::{Checkpoint, Space, WithLanes, vectorized};
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{Arithmetic, Ring, SignChoices, Value};
use crate::precision::Terms;
use crate::{Error, Exec, Result};

/// The sum, with one element for each power of `z`.
#[inline(never)]
pub(super) fn series_terms<A: Arithmetic>(
    shape: &Paired,
    arithmetic: A,
    entries: &[Value<A>],
    exec: &Exec,
) -> Result<Vec<Terms<A, Scalar>>> {
    if shape.operations() > 1e20 {
        return Err(Error::TooLarge("A hafnian with this many photons is out of reach.".into()));
    }
    exec.simd().dispatch(SeriesSum { shape, arithmetic, entries, exec })
}

struct SeriesSum<'a, A: Arithmetic> {
    shape: &'a Paired<'a>,
    arithmetic: A,
    entries: &'a [Value<A>],
    exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for SeriesSum<'_, A> {
    type Output = Result<Vec<Terms<A, Scalar>>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { shape, arithmetic, .. } = self;
        let (ring, len) = (Ring { arithmetic, simd }, shape.total_pairs() + 1);
        let with_choices =
            |level: Level| (level, SignChoices::new(arithmetic, level.copies, level.len == 1));
        let levels: Vec<_> = shape.levels().map(with_choices).collect();
        let spread = shape.spread_levels(S::F64_LANES);
        let combinations: usize = levels[..spread].iter().map(|(_, signs)| signs.len()).product();
        let closing = Closing::new(ring, shape.copies.loops > 0, shape.rest.len(), len);
        let (scratch_size, tree) = (closing.scratch_size(), Tree { ring, levels, spread, closing });
        let root = self.root(ring);
        let space: usize = shape.levels().map(|l| l.state_size() + l.factors_size()).sum();
        let chunks = self.exec.sized_for(A::COST * shape.operations()).map_chunks(
            combinations.div_ceil(S::F64_LANES),
            || Space::new(ring.zero(), scratch_size + space),
            |buffer, chunk, checkpoint| {
                let (first, (scratch, spare)) =
                    (chunk * S::F64_LANES, buffer.split_at_mut(scratch_size));
                let weight = ring.wholes(|lane| f64::from(first + lane < combinations));
                let totals = vec![Terms::none(ring); tree.closing.powers()];
                let combinations = std::array::from_fn(|lane| first + lane);
                let mut walk = Walk { combinations, scratch, totals, checkpoint };
                tree.visit(0, &root, spare, weight, &mut walk)?;
                let mut totals = Vec::with_capacity(walk.totals.len());
                vectorized!(
                    simd,
                    for total in &walk.totals {
                        totals.push(total.across_lanes(ring));
                    }
                );
                Ok(totals)
            },
        )?;
        let mut parts = Vec::with_capacity(chunks.len());
        let total = |degree: usize| {
            parts.clear();
            parts.extend(chunks.iter().map(|chunk| chunk[degree]));
            Terms::pairwise(Ring::scalar(arithmetic), &parts)
                .halved(arithmetic, (len as u32).saturating_sub(2))
        };
        Ok((0..tree.closing.powers()).map(total).collect())
    }
}

impl<A: Arithmetic> SeriesSum<'_, A> {
    /// The first pair takes the last rows, which are eliminated first.
    fn root<S: Simd>(&self, ring: Ring<A, S>) -> Vec<A::Lanes<S>> {
        let (shape, loops) = (self.shape, self.shape.copies.loops);
        let paired = shape.pairs.iter().rev().flat_map(|&(rows, _)| rows);
        let rows: Vec<_> = shape.rest.iter().copied().chain(paired).collect();
        let (size, distinct) = (loops + rows.len(), shape.copies.counts.len());
        let mut state = vec![ring.zero(); 1 + packed_index(size, 0)];
        let entries = packed_positions(size).zip(&mut state[1..]);
        for ((j, k), entry) in entries.filter(|&((j, _), _)| j >= loops) {
            let index = match k.checked_sub(loops) {
                Some(k) => packed_index(rows[j - loops], rows[k]),
                None => shape.copies.loop_index(k * distinct + rows[j - loops]),
            };
            *entry = A::splat(ring.simd, self.entries[index]);
        }
        state
    }
}

/// One chunk's way through the tree.
struct Walk<'a, A: Arithmetic, S: Simd> {
    /// Each lane's combination, without the digits of the levels that are done.
    combinations: [usize; 8],
    scratch: &'a mut [A::Lanes<S>],
    /// One for each power of `z`.
    totals: Vec<Terms<A, S>>,
    checkpoint: &'a Checkpoint<'a>,
}

struct Tree<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    levels: Vec<(Level, SignChoices<A>)>,
    /// The number of levels that differ between lanes.
    spread: usize,
    closing: Closing<A, S>,
}

impl<A: Arithmetic, S: Simd> Tree<A, S> {
    /// Sums over the levels from `depth` on.
    fn visit(
        &self,
        depth: usize,
        state: &[A::Lanes<S>],
        spare: &mut [A::Lanes<S>],
        weight: A::Lanes<S>,
        walk: &mut Walk<A, S>,
    ) -> Result<()> {
        let (ring, simd) = (self.ring, self.ring.simd);
        let Some((level, choices)) = self.levels.get(depth) else {
            vectorized!(simd, self.closing.add(state, weight, &mut walk.totals, walk.scratch));
            return Ok(());
        };
        let (factors, spare) = spare.split_at_mut(level.factors_size());
        let (next, spare) = spare.split_at_mut(level.state_size());
        let is_spread = depth < self.spread;
        vectorized!(simd, level.prepare(ring, state, factors, walk.scratch));
        for choice in 0..if is_spread { 1 } else { choices.len() } {
            if depth + 4 == self.levels.len() || level.len + level.copies > 24 {
                walk.checkpoint.check()?;
            }
            let weight = vectorized!(simd, {
                let (own, net) = match is_spread {
                    true => choices.in_lanes(simd, &mut walk.combinations),
                    false => choices.in_all_lanes(simd, choice),
                };
                level.eliminate(ring, [state, factors], A::whole(simd, net), next, walk.scratch);
                ring.mul(weight, own)
            });
            self.visit(depth + 1, next, spare, weight, walk)?;
        }
        Ok(())
    }
}
