//! A count for each set of frontier vertices, sorted by the sets' bit masks.
//!
//! Adding or removing fixed bits keeps keys in order. So a step is a merge of sorted runs, with no
//! hashing, and each range of keys can be computed apart from the others.

use super::tally::Tally;
use crate::{Exec, Result};

/// Segments get about `SAMPLE_GAP * SAMPLES_PER_SEGMENT` contributions, so they stay in cache.
const SAMPLE_GAP: usize = 251;
const SAMPLES_PER_SEGMENT: usize = 64;
/// A merge may look at this many entries between two checks for cancellation.
const CHECKED_ENTRIES: usize = 1 << 16;

type Entry<T> = (u64, T);

pub(super) struct Table<T> {
    /// None is empty.
    segments: Vec<Vec<Entry<T>>>,
}

/// Applies to the keys whose `test` bits equal `remove`.
pub(super) struct Move<'a, T> {
    pub test: u64,
    pub remove: u64,
    pub add: u64,
    /// `None` for 1.
    pub factor: Option<&'a T>,
}

impl<T> Move<'_, T> {
    fn apply(&self, key: u64) -> Option<u64> {
        (key & self.test == self.remove).then(|| key - self.remove + self.add)
    }
}

impl<T: Tally> Table<T> {
    pub fn unit() -> Self {
        Self { segments: vec![vec![(0, T::one())]] }
    }

    pub fn into_first(self) -> Option<T> {
        self.segments.into_iter().flatten().next().map(|(_, count)| count)
    }

    fn len(&self) -> usize {
        self.segments.iter().map(Vec::len).sum()
    }

    /// The table of two separate parts of the graph, which cannot both take a vertex.
    pub fn join(&self, other: &Self, exec: &Exec) -> Result<Self> {
        let (small, large) = if self.len() < other.len() { (self, other) } else { (other, self) };
        let entries = small.segments.iter().flatten();
        let moves = entries.map(|&(key, ref count)| Move {
            test: key,
            remove: 0,
            add: key,
            factor: Some(count),
        });
        large.apply(&moves.collect::<Vec<_>>(), exec)
    }

    /// The sum of the outcomes of all `moves`, added in that order.
    pub fn apply(&self, moves: &[Move<T>], exec: &Exec) -> Result<Self> {
        let bounds = self.segment_bounds(moves);
        let buffers = || (Vec::new(), Vec::new());
        let segments =
            exec.map_chunks(bounds.len() - 1, buffers, |(sum, old), index, checkpoint| {
                let mut unchecked = 0;
                for step in moves {
                    let source = |bound: u64| (bound + step.remove).saturating_sub(step.add);
                    unchecked += sum.len() + 1;
                    if unchecked * T::WEIGHT > CHECKED_ENTRIES {
                        unchecked = 0;
                        checkpoint.check()?;
                    }
                    std::mem::swap(sum, old);
                    merge(
                        sum,
                        old,
                        self.range(source(bounds[index]), source(bounds[index + 1])),
                        step,
                    );
                }
                // Unlike the buffer, this has no room to spare.
                Ok(sum.split_off(0))
            })?;
        Ok(Self { segments: segments.into_iter().filter(|segment| !segment.is_empty()).collect() })
    }

    /// Keys that cut the outcome into ranges of similar work, found from a sample.
    fn segment_bounds(&self, moves: &[Move<T>]) -> Vec<u64> {
        let gap = (SAMPLE_GAP / T::WEIGHT).max(1);
        let sampled = self.segments.iter().flatten().skip(gap / 2).step_by(gap);
        let outcomes = sampled.flat_map(|&(key, _)| moves.iter().filter_map(move |m| m.apply(key)));
        // A join has many moves, and each range costs a search for each of them.
        let mut keys: Vec<_> = outcomes.step_by(moves.len().div_ceil(16).max(1)).collect();
        keys.sort_unstable();
        let cuts = keys.into_iter().step_by(SAMPLES_PER_SEGMENT).skip(1);
        [0].into_iter().chain(cuts).chain([1 << 62]).collect()
    }

    /// The entries with keys in `low..high`.
    fn range(&self, low: u64, high: u64) -> impl Iterator<Item = &[Entry<T>]> {
        let first = self.segments.partition_point(|segment| segment[segment.len() - 1].0 < low);
        let segments = self.segments[first..].iter().take_while(move |segment| segment[0].0 < high);
        segments.map(move |segment| {
            let position = |bound| segment.partition_point(|&(key, _)| key < bound);
            &segment[position(low)..position(high)]
        })
    }
}

/// Moves `old` into the empty `sum`, together with the outcomes of `step` on `source`.
fn merge<'a, T: Tally + 'a>(
    sum: &mut Vec<Entry<T>>,
    old: &mut Vec<Entry<T>>,
    source: impl Iterator<Item = &'a [Entry<T>]>,
    step: &Move<T>,
) {
    let mut old = old.drain(..);
    for run in source {
        for (key, count) in run {
            let Some(key) = step.apply(*key) else { continue };
            while old.as_slice().first().is_some_and(|entry| entry.0 < key) {
                sum.extend(old.next());
            }
            let is_known = old.as_slice().first().is_some_and(|entry| entry.0 == key);
            let known = if is_known { old.next().map(|(_, count)| count) } else { None };
            let count = match (known, step.factor) {
                (None, None) => count.clone(),
                (None, Some(factor)) => count.times(factor),
                (Some(known), None) => known.plus(count),
                (Some(known), Some(factor)) => known.plus(&count.times(factor)),
            };
            sum.push((key, count));
        }
    }
    sum.extend(old);
}
