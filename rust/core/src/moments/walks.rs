//! Sums over the orders in which a walk can visit modes, by Held and Karp's recurrence.
//!
//! A mode has two rows. A walk is a row vector, which each visit multiplies by that mode's rows of
//! a matrix. Walks that have made the same visits are added up.

use pulp::Scalar;
use smallvec::SmallVec;

use crate::multisets::{Cursor, Multisets};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::{Exec, Result};

pub(super) struct Walks<'a, A: Arithmetic> {
    pub ring: Ring<A, Scalar>,
    pub visits: &'a Multisets,
    /// Row by row, with the rows of a mode next to each other.
    pub matrix: &'a [Value<A>],
    /// For each mode, the weight of each number of visits. Only the first may go without any.
    pub weights: &'a [Vec<Value<A>>],
    /// The weight of each visit that a walk leaves out.
    pub unit: Value<A>,
}

/// The numbers that a multiset of this total holds: two for each mode that it may still visit.
pub(super) fn width(visits: &Multisets, total: usize) -> usize {
    2 * visits.limits().len().min(visits.most() - total).max(1)
}

impl<A: Arithmetic> Walks<'_, A> {
    /// The weighted sum over all walks from `start` to `end`. One without a visit is worth `direct`.
    #[inline(never)]
    pub fn sum(
        &self,
        (start, end): (&[Value<A>], &[Value<A>]),
        direct: Value<A>,
        exec: &Exec,
    ) -> Result<Value<A>> {
        let (ring, visits) = (self.ring, self.visits);
        let open = start.chunks(2).zip(visits.limits()).filter(|&(_, &limit)| limit > 0);
        let mut before: Vec<_> = open.flat_map(|(pair, _)| pair).copied().collect();
        let (mut layer, mut sum) = (Vec::new(), self.weighted(&visits.cursor(0, 0), direct));
        for total in 1..=visits.most() {
            let widths = [total - 1, total].map(|total| width(visits, total));
            layer.resize(visits.size(total) * widths[1], ring.zero());
            let parts = visits.fill((total, widths[1]), &mut layer, exec, |cursor, piece| {
                exec.simd().scalar(
                    #[inline(always)]
                    || self.extend(cursor, &before, piece, widths, end),
                )
            })?;
            sum = ring.add(ring.mul(sum, self.unit), ring.total(parts));
            std::mem::swap(&mut before, &mut layer);
        }
        Ok(sum)
    }

    /// Fills a piece of a layer, and returns the sum of its walks that go to the `end`.
    #[inline(always)]
    fn extend(
        &self,
        mut cursor: Cursor,
        before: &[Value<A>],
        piece: &mut [Value<A>],
        [old_width, width]: [usize; 2],
        end: &[Value<A>],
    ) -> Value<A> {
        let (ring, limits, size) = (self.ring, self.visits.limits(), end.len());
        let zeros = |length| SmallVec::<[usize; 32]>::from_elem(0, length);
        let (mut places, mut open) = (zeros(limits.len()), zeros(limits.len()));
        let mut arrivals = SmallVec::<[_; 32]>::from_elem((0, [ring.zero(); 2]), limits.len());
        let (places, open, arrivals) = (&mut places[..], &mut open[..], &mut arrivals[..]);
        let mut sum = ring.zero();
        for out in piece.chunks_exact_mut(width) {
            let (mut opened, mut arrived) = (0, 0);
            for (mode, (count, limit)) in cursor.counts.iter().zip(limits).enumerate() {
                (places[mode], open[opened]) = (opened, mode);
                opened += usize::from(count < limit);
            }
            cursor.for_each_less(
                #[inline(always)]
                |mode, rank| {
                    let at = rank * old_width + 2 * places[mode];
                    arrivals[arrived] = (2 * mode, [before[at], before[at + 1]]);
                    arrived += 1;
                },
            );
            for (out, &mode) in out.chunks_exact_mut(2).zip(&open[..opened]) {
                let mut sums = [ring.zero(); 4];
                for &(row, [a, b]) in &arrivals[..arrived] {
                    let block = &self.matrix[row * size + 2 * mode..][..size + 2];
                    sums[0] = ring.mul_add(a, block[0], sums[0]);
                    sums[1] = ring.mul_add(a, block[1], sums[1]);
                    sums[2] = ring.mul_add(b, block[size], sums[2]);
                    sums[3] = ring.mul_add(b, block[size + 1], sums[3]);
                }
                (out[0], out[1]) = (ring.add(sums[0], sums[2]), ring.add(sums[1], sums[3]));
            }
            if arrived + 1 >= limits.len() {
                let mut ended = ring.zero();
                for &(row, [a, b]) in &arrivals[..arrived] {
                    ended = ring.mul_add(a, end[row], ring.mul_add(b, end[row + 1], ended));
                }
                sum = ring.add(sum, self.weighted(&cursor, ring.reduce(ended)));
            }
            cursor.advance();
        }
        sum
    }

    #[inline(always)]
    fn weighted(&self, cursor: &Cursor, mut value: Value<A>) -> Value<A> {
        for (&count, weights) in cursor.counts.iter().zip(self.weights) {
            value = self.ring.mul(value, weights[count]);
        }
        value
    }
}
