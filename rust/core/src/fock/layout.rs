//! The box of entries that a recurrence runs through.

use std::ops::Range;

use super::request::Axis;
use crate::{Error, Result};

/// The axes of the result come first, and then the fixed ones. So an entry of the result is the
/// last of each run through those. An index that stays 0 has no axis.
pub(crate) struct Layout {
    /// The index that each axis stands for.
    pub indices: Vec<usize>,
    pub lengths: Vec<usize>,
    /// How many axes the result has.
    pub kept: usize,
    pub result_size: usize,
    /// The values of the fixed axes at the entries that the result takes from each run, in order.
    pub neighbours: Vec<Vec<usize>>,
}

/// The places in each run that the result takes, in order.
pub(crate) struct Picks {
    pub run: usize,
    pub places: Vec<usize>,
}

impl Picks {
    /// How many entries of the result come before this entry of the box.
    #[inline(always)]
    fn before(&self, entry: usize) -> usize {
        let own = self.places.partition_point(|&place| place < entry % self.run);
        entry / self.run * self.places.len() + own
    }

    /// The entries of the result among `length` of the box from `start` on, and their places there.
    #[inline(always)]
    pub fn among(
        &self,
        start: usize,
        length: usize,
    ) -> (Range<usize>, impl Iterator<Item = usize>) {
        let (positions, each) =
            (self.before(start)..self.before(start + length), self.places.len());
        let (mut run, mut own) = (positions.start / each * self.run, positions.start % each);
        let places = positions.clone().map(move |_| {
            let place = run + self.places[own] - start;
            (run, own) = if own + 1 < each { (run, own + 1) } else { (run + self.run, 0) };
            place
        });
        (positions, places)
    }
}

impl Layout {
    pub fn new(axes: &[Axis]) -> Result<Self> {
        let (mut kept, mut fixed) = (Vec::new(), Vec::new());
        for (index, &axis) in axes.iter().enumerate() {
            match axis {
                Axis::Cutoff(0) => {
                    return Err(Error::Invalid("A cutoff must be at least 1.".into()));
                }
                Axis::Cutoff(1) | Axis::Fixed(0) => {}
                Axis::Cutoff(length) => kept.push((index, length)),
                Axis::Fixed(value) => fixed.push((index, value.saturating_add(1))),
            }
        }
        // The last axis should be long for the vectors, and the first for a small slab.
        fixed.sort_by_key(|&(_, length)| length);
        if kept.is_empty() {
            fixed.reverse();
        }
        let result_size = kept.iter().fold(1, |size, &(_, length)| length.saturating_mul(size));
        let (indices, lengths) = kept.iter().chain(&fixed).copied().unzip();
        let neighbours = vec![fixed.iter().map(|&(_, length)| length - 1).collect()];
        Ok(Self { indices, lengths, kept: kept.len(), result_size, neighbours })
    }

    /// If `is_wanted`, the result gains a last axis, for the entries that lack up to two photons of the
    /// fixed indices.
    pub fn with_neighbours(mut self, is_wanted: bool) -> Self {
        for _ in (0..2).filter(|_| is_wanted) {
            for own in self.neighbours.clone() {
                for axis in (0..own.len()).filter(|&axis| own[axis] > 0) {
                    let mut fewer = own.clone();
                    fewer[axis] -= 1;
                    self.neighbours.push(fewer);
                }
            }
            self.neighbours.sort_unstable();
            self.neighbours.dedup();
        }
        Self { result_size: self.result_size.saturating_mul(self.neighbours.len()), ..self }
    }

    /// The entries in the box. The methods below need that to fit an integer.
    pub fn volume(&self) -> f64 {
        self.lengths.iter().map(|&length| length as f64).product()
    }

    pub fn strides(&self) -> Vec<usize> {
        (1..=self.lengths.len()).map(|next| self.lengths[next..].iter().product()).collect()
    }

    pub fn picks(&self) -> Picks {
        let fixed = &self.lengths[self.kept..];
        let place = |counts: &Vec<usize>| {
            counts.iter().zip(fixed).fold(0, |place, (count, length)| place * length + count)
        };
        Picks { run: fixed.iter().product(), places: self.neighbours.iter().map(place).collect() }
    }

    pub fn has_fixed_axes(&self) -> bool {
        self.kept < self.lengths.len()
    }

    /// The value of each axis at an entry of the result.
    pub fn counts_at(&self, mut position: usize) -> Vec<usize> {
        let mut counts = vec![0; self.kept];
        counts.extend(&self.neighbours[position % self.neighbours.len()]);
        position /= self.neighbours.len();
        for axis in (0..self.kept).rev() {
            counts[axis] = position % self.lengths[axis];
            position /= self.lengths[axis];
        }
        counts
    }
}

/// Steps to the next entry in row-major order, and from the last one to the first.
#[inline]
pub(super) fn advance(counts: &mut [usize], lengths: &[usize]) {
    for (count, &length) in counts.iter_mut().zip(lengths).rev() {
        *count += 1;
        if *count < length {
            return;
        }
        *count = 0;
    }
}
