//! The steady pass: the mean over all pivots, each weighted by its count.
//!
//! ```text
//! Σk G[k] = Σ_i √k_i b_i G[k - e_i] + Σ_ij √(k_i (k_j - δ_ij)) A_ij G[k - e_i - e_j]
//! ```
//!
//! Without loops, no error grows from one total count to the next, if `A` is a state's or a gate's.

use std::collections::VecDeque;

use super::coefficients::Coefficients;
use super::layout::{Layout, advance};
use super::pace::Pace;
use super::sink::Sink;
use super::tier::{Entry, Tier};
use crate::Result;

/// For at least two axes.
pub(super) fn by_slabs<T: Tier>(
    coefficients: &Coefficients<T>,
    layout: &Layout,
    sink: &mut Sink,
    pace: &mut Pace,
) -> Result<()> {
    let (tier, lengths, strides) = (coefficients.tier, &layout.lengths, layout.strides());
    let (size, last) = (strides[0], lengths.len() - 1);
    let inverse =
        |total: usize| coefficients.nudged(tier.inverse(&tier.of(total.max(1) as f64)), [total; 2]);
    let span: usize = lengths[1..].iter().sum();
    let mut rows = Rows {
        coefficients,
        strides: &strides,
        counts: vec![0; last],
        first_weights: [tier.of(0.0), tier.of(0.0)],
        weights: (1..=last).map(|axis| coefficients.weights(axis, lengths[axis])).collect(),
        inverses: (0..span).map(inverse).collect(),
        shifted: vec![tier.zero(); lengths[last]],
    };
    let mut slabs = [(); 3].map(|()| vec![tier.zero(); size]);
    for count in 0..lengths[0] {
        let [earlier, previous, slab] = &mut slabs;
        for start in (0..size).step_by(lengths[last]) {
            let (done, rest) = slab.split_at_mut(start);
            pace.exec.simd().scalar(
                #[inline(always)]
                || rows.next([done, previous, earlier], &mut rest[..lengths[last]]),
            );
            advance(&mut rows.counts, &lengths[..last]);
            pace.advance(lengths[last])?;
        }
        sink.take(tier, (count * size, size), &layout.picks(), |place| slab[place].clone());
        slabs.rotate_left(1);
        rows.first_weights = [count + 1, count].map(|count| coefficients.weight(0, count));
        rows.inverses.pop_front();
        rows.inverses.push_back(inverse(count + span));
    }
    Ok(())
}

struct Rows<'a, T: Tier> {
    coefficients: &'a Coefficients<T>,
    strides: &'a [usize],
    /// Of the next row, for every axis but the last.
    counts: Vec<usize>,
    /// Of the first axis, at its count and one below, and those of the others by count.
    first_weights: [T::Number; 2],
    weights: Vec<Vec<T::Number>>,
    /// Of the total counts, from the first axis's on.
    inverses: VecDeque<T::Number>,
    /// The terms that take one copy of the last index, before its weight.
    shifted: Vec<Entry<T>>,
}

impl<T: Tier> Rows<'_, T> {
    /// `slabs` are this one as far as it is done, and the two before it.
    #[inline(always)]
    fn next(&mut self, slabs: [&[Entry<T>]; 3], row: &mut [Entry<T>]) {
        let (all, tier, last) = (self.coefficients, self.coefficients.tier, self.counts.len());
        let weight = |axis: usize, fewer: usize| match axis {
            0 => &self.first_weights[fewer],
            _ => &self.weights[axis - 1][self.counts[axis] - fewer],
        };
        let source = |axes: &[usize]| {
            let inner = axes.iter().filter(|&&axis| axis > 0);
            let back: usize = inner.clone().map(|&axis| self.strides[axis]).sum();
            &slabs[axes.len() - inner.count()][slabs[0].len() - back..]
        };
        row.fill(tier.zero());
        self.shifted.fill(tier.zero());
        for i in (0..last).filter(|&axis| self.counts[axis] > 0) {
            let (once, twice) = (weight(i, 0), tier.add(weight(i, 0), weight(i, 0)));
            add(tier, row, tier.scaled(&all.loops[i], once), source(&[i]));
            add(
                tier,
                &mut self.shifted,
                tier.scaled(all.matrix.get(i, last), &twice),
                source(&[i]),
            );
            for j in (i..last).filter(|&j| self.counts[j] > usize::from(i == j)) {
                let both = match i == j {
                    true => tier.mul(once, weight(i, 1)),
                    false => tier.mul(&twice, weight(j, 0)),
                };
                add(tier, row, tier.scaled(all.matrix.get(i, j), &both), source(&[i, j]));
            }
        }

        let (own, pair) = (&all.loops[last], all.matrix.get(last, last));
        let (weights, offset) = (&self.weights[last - 1], self.counts[1..].iter().sum::<usize>());
        row[0] = match self.counts[0] + offset {
            0 => all.first(tier),
            _ => tier.scaled(&row[0], &self.inverses[offset]),
        };
        let (has_own, has_pair) = (!tier.vanishes(own), !tier.vanishes(pair));
        for t in 1..row.len() {
            let inner = &mut self.shifted[t - 1];
            if has_pair && t > 1 {
                *inner = tier.mul_add(&tier.scaled(pair, &weights[t - 1]), &row[t - 2], inner);
            }
            if has_own {
                *inner = tier.mul_add(own, &row[t - 1], inner);
            }
            let sum = tier.total(&row[t], &tier.scaled(inner, &weights[t]));
            row[t] = tier.scaled(&sum, &self.inverses[offset + t]);
        }
    }
}

#[inline(always)]
fn add<T: Tier>(tier: T, row: &mut [Entry<T>], factor: Entry<T>, source: &[Entry<T>]) {
    if !tier.vanishes(&factor) {
        for (sum, x) in row.iter_mut().zip(source) {
            *sum = tier.mul_add(&factor, x, sum);
        }
    }
}
