//! Glynn's sum in reverse, which gives the derivatives by all entries at once.
//!
//! A term's derivative by an entry is the sum of its row's signs times the product of the other
//! columns' sums. Those products go into running totals, which a row settles with whenever its signs
//! change. A few rows change theirs along a walk, one at a time. All others differ between lanes.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use pulp::{Scalar, Simd};

use crate::exec::{Aligned, Checkpoint, WithLanes, aligned, vectorized};
use crate::numeric::{Arithmetic, Ring, SignChoices, Value};
use crate::precision::Terms;
use crate::{Exec, Result};

/// The products that run side by side.
const CHAINS: usize = 4;
/// The errors of the running totals grow with the length of a walk.
const MOST_STEPS: usize = 256;
const MOST_CHUNKS: usize = 256;

/// A matrix whose rows repeat, with its columns written out.
pub(super) struct Reverse<'a, A: Arithmetic> {
    pub arithmetic: A,
    pub counts: &'a [usize],
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

/// One choice of signs for the rows of the walk.
struct Step<A: Arithmetic> {
    weight: Value<A>,
    sums: Vec<Value<A>>,
    /// The row that changes next, and how far the sum of its signs falls.
    change: (usize, f64),
}

struct Walk<'a, A: Arithmetic> {
    entries: &'a [Value<A>],
    size: usize,
    steps: Vec<Step<A>>,
    /// The rows of the walk, each with the sum of its signs at the end.
    ends: Vec<(usize, f64)>,
    /// The other rows, and the number of ways to give them signs.
    others: Vec<(usize, SignChoices<A>)>,
    combinations: usize,
}

/// For each chain: a column's sum over the other rows, the product of the columns before it, and
/// the total of its derivatives.
type Column<T> = [[T; CHAINS]; 3];

impl<A: Arithmetic> WithLanes for Reverse<'_, A> {
    /// The derivatives, and the terms of those by the last column.
    type Output = Result<(Vec<Value<A>>, Terms<A, Scalar>)>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (ring, at_once) = (Ring { arithmetic: self.arithmetic, simd }, CHAINS * S::F64_LANES);
        let walk = self.walk(at_once);
        let blocks = walk.combinations.div_ceil(at_once);
        let chunks = blocks.div_ceil(8).min(MOST_CHUNKS);
        let room = || (aligned([[ring.zero(); CHAINS]; 3], walk.size), Vec::new());
        let chunk = |(columns, nets): &mut (Aligned<_>, Vec<_>), chunk, checkpoint: &Checkpoint| {
            let (mut gradient, mut terms) =
                (aligned(ring.zero(), self.entries.len()), Terms::none(ring));
            let mut own = gradient.clone();
            for block in (chunk..blocks).step_by(chunks) {
                checkpoint.check()?;
                vectorized!(simd, {
                    let weights = walk.start(ring, block * at_once, columns, nets);
                    walk.run(ring, weights, columns, &mut own, &mut terms);
                    walk.finish(ring, columns, nets, &mut own, &mut gradient);
                });
            }
            let gradient: Vec<_> = gradient.iter().map(|&entry| ring.sum_lanes(entry)).collect();
            Ok((gradient, terms.across_lanes(ring)))
        };
        let operations = A::COST * (walk.combinations * walk.steps.len()) as f64 * walk.size as f64;
        let parts = self.exec.sized_for(operations).map_chunks(chunks, room, chunk)?;
        let (scalar, halvings) = (Ring::scalar(self.arithmetic), walk.size as u32 - 1);
        let total = |index: usize| scalar.total(parts.iter().map(|part| part.0[index]));
        let gradient =
            (0..self.entries.len()).map(|index| self.arithmetic.halve(total(index), halvings));
        let terms: Vec<_> = parts.iter().map(|part| part.1).collect();
        Ok((gradient.collect(), Terms::pairwise(scalar, &terms).halved(self.arithmetic, halvings)))
    }
}

impl<'a, A: Arithmetic> Reverse<'a, A> {
    /// Leaves the other rows enough combinations to fill the lanes.
    fn walk(&self, at_once: usize) -> Walk<'a, A> {
        let (ring, size) = (Ring::scalar(self.arithmetic), self.entries.len() / self.counts.len());
        // Flipping every sign changes no term, so one copy of one row keeps the sign +1.
        let fixed = (0..self.counts.len()).min_by_key(|&row| self.counts[row]);
        let signs = |row| SignChoices::new(self.arithmetic, self.counts[row], Some(row) == fixed);
        let rows: Vec<_> = (0..self.counts.len()).map(|row| (row, signs(row))).collect();
        let mut combinations: usize = rows.iter().map(|(_, signs)| signs.len()).product();
        let start = Step { weight: ring.one(), sums: vec![ring.zero(); size], change: (0, 0.0) };
        let (mut steps, mut ends, mut others) =
            (vec![start], Vec::<(usize, f64)>::new(), Vec::new());
        let mut first_nets = Vec::new();
        for (row, signs) in rows {
            let choices = signs.len();
            if steps.len() * choices > MOST_STEPS || combinations / choices < at_once {
                others.push((row, signs));
                continue;
            }
            // For each choice, the walk so far is taken again, in turns forwards and backwards.
            let mut longer = Vec::with_capacity(steps.len() * choices);
            for choice in 0..choices {
                let (weight, net) = signs.in_all_lanes(Scalar, choice);
                for place in 0..steps.len() {
                    let old = if choice % 2 == 0 { place } else { steps.len() - 1 - place };
                    let change = match choice % 2 {
                        _ if place + 1 == steps.len() => {
                            (row, if choice + 1 < choices { 2.0 } else { 0.0 })
                        }
                        0 => steps[old].change,
                        _ => (steps[old - 1].change.0, -steps[old - 1].change.1),
                    };
                    let sums = steps[old].sums.iter().zip(&self.entries[row * size..]);
                    let sums =
                        sums.map(|(&sum, &entry)| ring.plus_times(sum, entry, net)).collect();
                    longer.push(Step { weight: ring.mul(steps[old].weight, weight), sums, change });
                }
            }
            if choices % 2 == 0 {
                ends.iter_mut().zip(&first_nets).for_each(|(end, &net)| end.1 = net);
            }
            first_nets.push(signs.in_all_lanes(Scalar, 0).1);
            ends.push((row, signs.in_all_lanes(Scalar, choices - 1).1));
            (steps, combinations) = (longer, combinations / choices);
        }
        Walk { entries: self.entries, size, steps, ends, others, combinations }
    }
}

impl<A: Arithmetic> Walk<'_, A> {
    /// Gives each lane of each chain a combination, from `first` on, and returns their weights.
    #[inline(always)]
    fn start<S: Simd>(
        &self,
        ring: Ring<A, S>,
        first: usize,
        columns: &mut [Column<A::Lanes<S>>],
        nets: &mut Vec<[S::f64s; CHAINS]>,
    ) -> [A::Lanes<S>; CHAINS] {
        let mut weights = [ring.zero(); CHAINS];
        nets.resize(self.others.len(), [ring.simd.splat_f64s(0.0); CHAINS]);
        for chain in 0..CHAINS {
            let mut numbers = std::array::from_fn(|lane| first + chain * S::F64_LANES + lane);
            weights[chain] = ring.wholes(|lane| f64::from(numbers[lane] < self.combinations));
            for ((_, signs), nets) in self.others.iter().zip(&mut *nets) {
                let (weight, net) = signs.in_lanes(ring.simd, &mut numbers);
                (weights[chain], nets[chain]) = (ring.mul(weights[chain], weight), net);
            }
        }
        for (column, [sums, _, totals]) in columns.iter_mut().enumerate() {
            let mut own = [ring.zero(); CHAINS];
            for ((row, _), nets) in self.others.iter().zip(&*nets) {
                let entry = A::splat(ring.simd, self.entries[row * self.size + column]);
                for chain in 0..CHAINS {
                    own[chain] = ring.plus_times(own[chain], entry, nets[chain]);
                }
            }
            (*sums, *totals) = (own, [ring.zero(); CHAINS]);
        }
        weights
    }

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        ring: Ring<A, S>,
        weights: [A::Lanes<S>; CHAINS],
        columns: &mut [Column<A::Lanes<S>>],
        gradient: &mut [A::Lanes<S>],
        terms: &mut Terms<A, S>,
    ) {
        let (simd, last) = (ring.simd, self.size - 1);
        let mut seen = Terms::none(ring);
        for Step { weight, sums: parts, change: (row, fall) } in &self.steps {
            let mut products = weights;
            for product in &mut products {
                *product = ring.mul(*product, A::splat(simd, *weight));
            }
            for ([sums, before, _], &part) in columns[..last].iter_mut().zip(parts) {
                *before = products;
                for chain in 0..CHAINS {
                    products[chain] =
                        ring.mul(products[chain], A::add(simd, sums[chain], A::splat(simd, part)));
                }
            }
            columns[last][1] = products;
            for product in products {
                seen.add(ring, product);
            }
            let (mut after, fall) = ([ring.one(); CHAINS], simd.splat_f64s(*fall));
            let settled =
                gradient[row * self.size..][..self.size].iter_mut().zip(&parts[..self.size]);
            for ([sums, before, totals], (entry, &part)) in
                columns[..self.size].iter_mut().zip(settled).rev()
            {
                let mut new = *totals;
                for chain in 0..CHAINS {
                    new[chain] = ring.reduce(ring.mul_add(before[chain], after[chain], new[chain]));
                    after[chain] =
                        ring.mul(after[chain], A::add(simd, sums[chain], A::splat(simd, part)));
                }
                (*totals, *entry) =
                    (new, ring.plus_times(*entry, over_chains::<A, S>(simd, new), fall));
            }
        }
        terms.add_scaled(ring, seen, ring.one());
    }

    /// Settles every row, and moves what the walk's `own` rows have gathered to the `gradient`.
    #[inline(always)]
    fn finish<S: Simd>(
        &self,
        ring: Ring<A, S>,
        columns: &[Column<A::Lanes<S>>],
        nets: &[[S::f64s; CHAINS]],
        own: &mut [A::Lanes<S>],
        gradient: &mut [A::Lanes<S>],
    ) {
        for (column, [_, _, totals]) in columns.iter().enumerate() {
            let total = over_chains::<A, S>(ring.simd, *totals);
            for &(row, net) in &self.ends {
                let index = row * self.size + column;
                let so_far = std::mem::replace(&mut own[index], ring.zero());
                gradient[index] = ring.add(
                    gradient[index],
                    ring.plus_times(so_far, total, ring.simd.splat_f64s(net)),
                );
            }
            for ((row, _), nets) in self.others.iter().zip(nets) {
                let mut sum = ring.zero();
                for chain in 0..CHAINS {
                    sum = A::mul_add_whole(ring.simd, totals[chain], nets[chain], sum);
                }
                gradient[row * self.size + column] =
                    ring.add(gradient[row * self.size + column], sum);
            }
        }
    }
}

#[inline(always)]
fn over_chains<A: Arithmetic, S: Simd>(
    simd: S,
    [a, b, c, d]: [A::Lanes<S>; CHAINS],
) -> A::Lanes<S> {
    A::add(simd, A::add(simd, a, b), A::add(simd, c, d))
}
