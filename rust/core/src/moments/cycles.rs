//! Twice the loop montrealer, and twice a cumulant of photon numbers, as one polynomial.
//!
//! With `Z` the diagonal matrix of a variable `z` for each mode, take the series
//!
//! ```text
//! Σ_l tr (Z M)^l / l  +  Σ_l start (Z M)^(l - 1) Z end
//! ```
//!
//! Put in `z = (exp(unit t) - 1) / unit`, and differentiate by each mode's `t` as often as it is
//! counted. Where every count is 1, that leaves the walks that visit each mode once.

use pulp::Scalar;

use super::walks::{Walks, width};
use crate::graph::connected_parts;
use crate::matrix::total_repeats;
use crate::multisets::Multisets;
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{Polynomial, Scaled, Sum, Unbounded, evaluate_probed, log2_factorial};
use crate::{Error, Exec, Float, Precision, Result};

/// A scalar multiply-add of the recurrence, in vectorised ones.
const STEP_COST: f64 = 5.0;
/// No memory would hold the walks of more. Modular sums need a limit too.
const MOST_MODES: usize = 60;

pub(super) struct Input<F> {
    /// `M`, row by row, with the rows of a mode next to each other.
    pub matrix: Vec<F>,
    /// What rounding took from its diagonal.
    pub rests: Vec<F>,
    pub unit: F,
    /// `start` and then `end`, or nothing.
    pub ends: Vec<F>,
    /// Whether the cycles through one row of a mode are the reverses of those through the other.
    pub is_reversible: bool,
}

struct Cycles<'a> {
    counts: &'a [usize],
    /// A cycle begins at the first mode, which leaves one visit less.
    rounds: Multisets,
    paths: Option<Multisets>,
    is_reversible: bool,
}

impl<F: Float> Input<F> {
    /// The counts must be positive.
    pub fn evaluate(
        self,
        counts: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<F>> {
        let (zero, size, total) = (F::from(0.0), 2 * counts.len(), total_repeats(counts)?);
        let leads = |a: usize, b: usize| {
            (0..4).any(|k| self.matrix[(2 * a + k / 2) * size + 2 * b + k % 2] != zero)
        };
        if connected_parts(counts.len(), |a, b| leads(a, b) || leads(b, a)).len() != 1 {
            return Ok(Unbounded::exact(zero));
        } else if counts.len() > MOST_MODES {
            return Err(Error::TooLarge(format!(
                "{} modes are out of reach: the time and the memory double with each.",
                counts.len()
            )));
        }
        let mut fewer = counts.to_vec();
        fewer[0] -= 1;
        let has_paths = self.ends.iter().any(|&entry| entry != zero);
        let cycles = Cycles {
            counts,
            rounds: Multisets::new(fewer, total - 1),
            paths: has_paths.then(|| Multisets::new(counts.to_vec(), total)),
            is_reversible: self.is_reversible,
        };
        let ends = if has_paths { &self.ends[..] } else { &[] };
        let entries = [&self.matrix[..], &self.rests, &[self.unit], ends].concat();
        let twice = evaluate_probed(&cycles, Scaled::unscaled(&entries), precision, exec)?;
        Ok(twice * Unbounded::exact(F::from(0.5)))
    }
}

impl Cycles<'_> {
    fn starts(&self) -> usize {
        if self.is_reversible { 1 } else { 2 }
    }

    fn multisets(&self) -> f64 {
        self.starts() as f64 * self.rounds.count()
            + self.paths.as_ref().map_or(0.0, Multisets::count)
    }
}

/// For each `c`, the ways to share `count` things among `c` numbered boxes, of which none is empty.
/// With `spare`, there is one more box, which already holds the first thing.
fn surjections<A: Arithmetic>(ring: Ring<A, Scalar>, count: usize, spare: bool) -> Vec<Value<A>> {
    let mut ways = vec![ring.one()];
    for things in 1..=count - usize::from(spare) {
        ways.push(ring.zero());
        for boxes in (0..=things).rev() {
            let opened = boxes.checked_sub(1).map_or(ring.zero(), |k| ring.times(ways[k], boxes));
            ways[boxes] = ring.add(ring.times(ways[boxes], boxes + usize::from(spare)), opened);
        }
    }
    ways
}

impl Polynomial for Cycles<'_> {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        let (ring, size) = (Ring::scalar(arithmetic), 2 * self.counts.len());
        let (mut matrix, others) = (entries[..size * size].to_vec(), &entries[size * size..]);
        for (entry, &rest) in matrix.iter_mut().step_by(size + 1).zip(others) {
            *entry = ring.add(*entry, rest);
        }
        let (matrix, unit, ends) = (&matrix[..], others[size], &others[size + 1..]);
        let of_mode = |(mode, &count): (usize, &usize)| surjections(ring, count, mode == 0);
        let mut weights: Vec<_> = self.counts.iter().enumerate().map(of_mode).collect();

        let (share, mut value) = (self.rounds.count() / self.multisets(), ring.zero());
        let mut sizes = 0.0;
        for first in 0..self.starts() {
            let walks = Walks { ring, visits: &self.rounds, matrix, weights: &weights, unit };
            let start = &matrix[first * size..][..size];
            let end: Vec<_> = matrix[first..].iter().step_by(size).copied().collect();
            let exec = exec.part(first as f64 * share, share);
            let sum = ring.times(walks.sum((start, &end), start[first], &exec)?, 2 / self.starts());
            (value, sizes) = (ring.add(value, sum), sizes + A::magnitude(Scalar, sum));
        }
        if let Some(visits) = &self.paths {
            weights[0] = surjections(ring, self.counts[0], false);
            let walks = Walks { ring, visits, matrix, weights: &weights, unit };
            let done = self.starts() as f64 * share;
            let exec = exec.part(done, 1.0 - done);
            value = ring.add(value, walks.sum(ends.split_at(size), ring.zero(), &exec)?);
        }
        Ok(Sum { value, noise: self.rounds.most() as f64 * sizes })
    }

    fn operations(&self) -> f64 {
        let modes = self.counts.len() as f64;
        let weights: f64 = self.counts.iter().map(|&count| 4.0 * (count as f64).powi(2)).sum();
        let blocks = if self.rounds.most() < self.counts.len() { 1.0 } else { 4.0 };
        STEP_COST * (self.multisets() * modes * (blocks * modes + 10.0) + weights)
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        let size = 2 * self.counts.len();
        let mut degrees = vec![2; size * size + size + 1];
        degrees.extend(std::iter::repeat_n(1, if self.paths.is_some() { 2 * size } else { 0 }));
        (degrees, 2 * (self.rounds.most() as i32 + 1))
    }

    /// Fewer than `2^k k!` ordered partitions, and at most four terms for each visit.
    fn log2_terms(&self) -> f64 {
        let total = self.rounds.most() + 1;
        log2_factorial(total) + 3.0 * total as f64 + 1.0
    }

    fn numbers(&self) -> f64 {
        let visits = self.paths.as_ref().unwrap_or(&self.rounds);
        let layer = |total: usize| visits.size(total) as f64 * width(visits, total) as f64;
        // A growing layer may be copied.
        3.0 * (0..=visits.most()).map(layer).fold(0.0, f64::max)
    }
}
