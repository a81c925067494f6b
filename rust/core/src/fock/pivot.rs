//! The fast pass. It pivots on the first index that is not 0, so a whole slab follows from the two
//! before it, and its entries can be shared among lanes and threads.

use std::sync::Mutex;
use std::sync::mpsc::channel;

use bytemuck::Pod;
use smallvec::SmallVec;

use super::coefficients::Coefficients;
use super::layout::Layout;
use super::line::line;
use super::pace::Pace;
use super::rows::{Stored, Term, combine};
use super::tally::{Tally, compare};
use super::tier::{Entry, Number, Tier};
use crate::numeric::Reals;
use crate::{Error, Exec, Result, SimdLevel};

/// The last axes are joined into a tile of at least this many entries, if it stays below the next.
const LEAST_TILE: usize = 64;
const MOST_TILE: usize = 4096;
/// A slab of fewer bytes does not pay for starting a thread.
pub(super) const THREADED_BYTES: usize = 1 << 19;
/// A probe on a thread of its own hears of the true pass after about this many entries.
const ENTRIES_PER_MESSAGE: usize = 8192;

/// Measures the gap between a probe's entries and the next pass's.
type Compare<E> = fn(SimdLevel, &[E], &[E]) -> Tally;

fn compare_doubles<E: Pod>(simd: SimdLevel, old: &[E], new: &[E]) -> Tally {
    compare(simd, bytemuck::cast_slice(old), bytemuck::cast_slice(new))
}

/// Computes the box in `array`. With `follows_probe`, it is compared with what is there.
pub(super) fn in_place<E: Stored + Pod>(
    coefficients: &Coefficients<E::Tier>,
    layout: &Layout,
    array: &mut [E],
    follows_probe: bool,
    pace: &mut Pace,
) -> Result<Tally> {
    let compare = follows_probe.then_some::<Compare<E>>(compare_doubles);
    Pivot::new(coefficients, layout, compare).fill(0, array, pace)
}

/// The same with the probe on a second thread, for slabs that are too small to be shared. `None`
/// if the system has no thread to spare.
pub(super) fn beside_probe<E: Stored + Pod>(
    [probe, coefficients]: [&Coefficients<E::Tier>; 2],
    layout: &Layout,
    array: &mut [E],
    pace: &mut Pace,
) -> Result<Option<Tally>> {
    let (simd, volume) = (pace.exec.simd(), layout.volume());
    std::thread::scope(|scope| {
        let (sender, receiver) = channel::<Vec<&[E]>>();
        let check = move || {
            let (exec, mut tally) = (Exec::default().with_simd(simd), Tally::default());
            let mut true_slabs = receiver.into_iter().flatten();
            by_slabs(probe, layout, &mut Pace::new(&exec, volume), &mut |_, slab| {
                tally.merge(compare_doubles(
                    simd,
                    slab,
                    true_slabs.next().ok_or(Error::Cancelled)?,
                ));
                Ok(())
            })?;
            Ok(Some(tally))
        };
        let Ok(helper) = std::thread::Builder::new().spawn_scoped(scope, check) else {
            return Ok(None);
        };
        let (pivot, mut scratch) = (Pivot::<E>::new(coefficients, layout, None), Scratch::new());
        let (mut before, mut unsent) = ([&[][..]; 2], Vec::new());
        for (count, slab) in array.chunks_exact_mut(pivot.strides[0]).enumerate() {
            pivot.slab(count, before, slab, &mut scratch, pace)?;
            before = [before[1], slab];
            unsent.push(before[1]);
            if unsent.len() * before[1].len() >= ENTRIES_PER_MESSAGE
                || count + 1 == layout.lengths[0]
            {
                let _ = sender.send(std::mem::take(&mut unsent));
            }
        }
        helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Holds three slabs at a time, and hands each over with the place of its first entry.
pub(super) fn by_slabs<E: Stored>(
    coefficients: &Coefficients<E::Tier>,
    layout: &Layout,
    pace: &mut Pace,
    take: &mut dyn FnMut(usize, &[E]) -> Result<()>,
) -> Result<()> {
    let pivot = Pivot::<E>::new(coefficients, layout, None);
    let (size, mut scratch) = (pivot.strides[0], Scratch::new());
    let mut slabs = [(); 3].map(|()| vec![E::from_entry(coefficients.tier.zero()); size]);
    for count in 0..layout.lengths[0] {
        let [earlier, last, slab] = &mut slabs;
        pivot.slab(count, [earlier, last], slab, &mut scratch, pace)?;
        take(count * size, slab)?;
        slabs.rotate_left(1);
    }
    Ok(())
}

struct Pivot<'a, E: Stored> {
    coefficients: &'a Coefficients<E::Tier>,
    lengths: &'a [usize],
    strides: Vec<usize>,
    /// The first axis of a tile, and a tile's entries.
    inner: usize,
    tile: usize,
    /// For the axes between the first and the tile's, by count.
    outer_weights: Vec<Vec<Number<E::Tier>>>,
    /// For the axes of a tile, by place in it.
    inner_weights: Vec<Vec<E::Weight>>,
    compare: Option<Compare<E>>,
}

/// The slab in which the pivot `axis` has this `count`, and the two before it.
struct Step<'a, E> {
    axis: usize,
    count: usize,
    /// Unread where the count is 1.
    earlier: &'a [E],
    /// It begins after `lead` other entries.
    last: &'a [E],
    lead: usize,
}

struct Scratch<E> {
    /// The start of a slab, after zeros.
    padded: Vec<E>,
    fresh: Vec<E>,
}

impl<E> Scratch<E> {
    fn new() -> Self {
        Self { padded: Vec::new(), fresh: Vec::new() }
    }
}

impl<'a, E: Stored> Pivot<'a, E> {
    fn new(
        coefficients: &'a Coefficients<E::Tier>,
        layout: &'a Layout,
        compare: Option<Compare<E>>,
    ) -> Self {
        let (lengths, strides) = (&layout.lengths[..], layout.strides());
        let mut inner = lengths.len() - 1;
        while inner > 1 && strides[inner - 1] < LEAST_TILE && strides[inner - 2] <= MOST_TILE {
            inner -= 1;
        }
        let tile = strides[inner - 1];
        let spread = |axis: usize| {
            let mut weights = Vec::with_capacity(tile);
            for count in 0..lengths[axis] {
                let weight = E::weight(coefficients.weight(axis, count));
                weights.extend(std::iter::repeat_n(weight, strides[axis]));
            }
            while weights.len() < tile {
                weights.extend_from_within(..strides[axis - 1]);
            }
            weights
        };
        Self {
            outer_weights: (1..inner)
                .map(|axis| coefficients.weights(axis, lengths[axis]))
                .collect(),
            inner_weights: (inner..lengths.len()).map(spread).collect(),
            coefficients,
            lengths,
            strides,
            inner,
            tile,
            compare,
        }
    }

    /// Computes a slab of the first axis from the two `before` it.
    fn slab(
        &self,
        count: usize,
        [earlier, last]: [&[E]; 2],
        slab: &mut [E],
        scratch: &mut Scratch<E>,
        pace: &mut Pace,
    ) -> Result<Tally> {
        match count {
            0 => self.fill(1, slab, pace),
            _ => self.step(&Step { axis: 0, count, earlier, last, lead: 0 }, slab, scratch, pace),
        }
    }

    /// Computes the box of the axes from `first` on.
    fn fill(&self, first: usize, array: &mut [E], pace: &mut Pace) -> Result<Tally> {
        let (last, simd) = (self.lengths.len() - 1, pace.exec.simd());
        let (mut tally, mut scratch) = (Tally::default(), Scratch::new());
        let mut take = |count: usize, entry: &Entry<E::Tier>| match self.compare {
            Some(compare) => {
                scratch.fresh.push(E::from_entry(*entry));
                if scratch.fresh.len() == MOST_TILE || count + 1 == self.lengths[last] {
                    let old = &mut array[count + 1 - scratch.fresh.len()..=count];
                    tally.merge(compare(simd, old, &scratch.fresh));
                    old.copy_from_slice(&scratch.fresh);
                    scratch.fresh.clear();
                }
            }
            None => array[count] = E::from_entry(*entry),
        };
        line(self.coefficients, (last, self.lengths[last]), pace, &mut take)?;
        for axis in (first..last).rev() {
            let size = self.strides[axis];
            for count in 1..self.lengths[axis] {
                let (done, rest) = array.split_at_mut(count * size);
                let earlier = &done[count.saturating_sub(2) * size..];
                let step = Step { axis, count, earlier, last: done, lead: (count - 1) * size };
                tally.merge(self.step(&step, &mut rest[..size], &mut scratch, pace)?);
            }
        }
        Ok(tally)
    }

    fn step(
        &self,
        step: &Step<E>,
        slab: &mut [E],
        scratch: &mut Scratch<E>,
        pace: &mut Pace,
    ) -> Result<Tally> {
        let (size, simd, mut tally) = (slab.len(), pace.exec.simd(), Tally::default());
        // Wider numbers take far more work for each byte.
        if size_of_val(slab) * if size_of::<E>() > 16 { 8 } else { 1 } < THREADED_BYTES {
            tally = self.part(step, 0, slab, scratch, simd);
        } else {
            let length = 2 * MOST_TILE / self.tile.min(MOST_TILE) * self.tile.min(MOST_TILE);
            let chunks: Vec<_> = slab.chunks_mut(length).map(Mutex::new).collect();
            let all =
                pace.next(size).map_chunks(chunks.len(), Scratch::new, |scratch, index, _| {
                    let mut chunk = chunks[index].lock().unwrap_or_else(|error| error.into_inner());
                    Ok(self.part(step, index * length, &mut chunk, scratch, simd))
                })?;
            all.into_iter().for_each(|own| tally.merge(own));
        }
        pace.advance(size)?;
        Ok(tally)
    }

    /// Computes the entries of a slab from `start` on.
    fn part(
        &self,
        &Step { axis, count, earlier, last: led, lead }: &Step<E>,
        mut start: usize,
        mut rest: &mut [E],
        scratch: &mut Scratch<E>,
        simd: SimdLevel,
    ) -> Tally {
        let (all, tier, mut tally) = (self.coefficients, self.coefficients.tier, Tally::default());
        let (share, zero) = (all.share(axis, count), E::from_entry(tier.zero()));
        let own = tier.scaled(&all.loops[axis], &share);
        let pair = tier.mul(&all.weight(axis, count - 1), &share);
        let pair = tier.scaled(all.matrix.get(axis, axis), &pair);
        let mut couplings = SmallVec::<[_; 12]>::new();
        for other in axis + 1..self.lengths.len() {
            let factor = tier.scaled(all.matrix.get(axis, other), &share);
            if !tier.vanishes(&factor) {
                couplings.push((other, factor));
            }
        }
        // Where a shift within a tile leaves the slab, its weight is 0.
        let (reach, last) = (self.strides[self.inner], &led[lead..]);
        while !rest.is_empty() {
            let place = start % self.tile;
            let length = rest.len().min(self.tile - place).min(MOST_TILE);
            let shifted = match (lead + start).checked_sub(reach) {
                Some(from) => &led[from..],
                None => {
                    scratch.padded.clear();
                    scratch.padded.resize(reach - start, zero);
                    scratch.padded.extend_from_slice(&last[..start + length]);
                    &scratch.padded
                }
            };
            let mut terms = SmallVec::<[Term<E>; 14]>::new();
            if !tier.vanishes(&own) {
                terms.push(Term { factor: own, weights: &[], source: &last[start..] });
            }
            if count > 1 && !tier.vanishes(&pair) {
                terms.push(Term { factor: pair, weights: &[], source: &earlier[start..] });
            }
            for &(other, factor) in &couplings {
                let stride = self.strides[other];
                if other >= self.inner {
                    let weights = &self.inner_weights[other - self.inner][place..];
                    terms.push(Term { factor, weights, source: &shifted[reach - stride..] });
                } else if let count @ 1.. = start / stride % self.lengths[other] {
                    let factor = tier.scaled(&factor, &self.outer_weights[other - 1][count]);
                    terms.push(Term { factor, weights: &[], source: &last[start - stride..] });
                }
            }
            let row;
            (row, rest) = rest.split_at_mut(length);
            if let Some(compare) = self.compare {
                scratch.fresh.resize(length, zero);
                combine(simd, &mut scratch.fresh, &terms);
                tally.merge(compare(simd, row, &scratch.fresh));
                row.copy_from_slice(&scratch.fresh);
            } else {
                combine(simd, row, &terms);
            }
            start += length;
        }
        tally
    }
}
