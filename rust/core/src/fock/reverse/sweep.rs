//! One sweep through the box, by the recurrence of [`diagonal`](crate::fock::diagonal) for every
//! column of `W`:
//!
//! ```text
//! U = v P + B Z U        W = B P + v Uᵀ + B Z W        2 |n| P[n] = tr (Z W)[n]
//! ```
//!
//! Then `Z U` is the derivative by the loops, and `Z P + Z W Z` twice that by the matrix.

use pulp::Simd;

use crate::exec::{Aligned, WithLanes, aligned, vectorized};
use crate::fock::coefficients::Coefficients;
use crate::fock::layout::{Layout, advance};
use crate::fock::pace::Pace;
use crate::fock::tier::Tier;
use crate::{Exec, Result, Symmetric};

/// The columns that fill a vector of doubles.
pub(super) const LANES: usize = 8;

pub(super) struct Sweep<'a, T: Tier> {
    pub all: &'a Coefficients<T>,
    pub layout: &'a Layout,
    pub weights: &'a [f64],
    pub exec: &'a Exec<'a>,
}

/// The moments over the vacuum's chance, and the sum of the weighted chances' sizes.
type Sums<N> = (Symmetric<N>, N);

impl<T: Tier> WithLanes for Sweep<'_, T> {
    type Output = Result<Sums<T::Number>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        vectorized!(simd, self.sums::<LANES>())
    }
}

impl<T: Tier> Sweep<'_, T> {
    #[inline(always)]
    pub fn sums<const L: usize>(&self) -> Result<Sums<T::Number>> {
        let (Self { all, layout, weights, exec }, tier) = (self, self.all.tier);
        let (mut front, run) = (Front::<T, L>::new(all, layout), layout.picks().run);
        let weight = |position: usize| match run {
            1 => weights[position],
            _ if position % run == run - 1 => weights[position / run],
            _ => 0.0,
        };
        let mut pace = Pace::new(exec, layout.volume());
        for position in 0..layout.result_size * run {
            let (trace, photons) = front.look_back();
            let chance = match photons {
                0 => tier.of(1.0),
                _ => all.nudged(
                    tier.mul(&trace, &tier.inverse(&tier.of(2.0 * photons as f64))),
                    [position, photons],
                ),
            };
            front.weigh(&chance, position, weight);
            front.advance(&chance);
            pace.advance(1)?;
        }
        Ok(front.into_sums())
    }
}

/// Rows of `W`, each with any entry of `U` after it, in groups of `L` columns.
type Rows<N, const L: usize> = Aligned<[N; L]>;

/// What the sweep holds at one entry.
struct Front<'a, T: Tier, const L: usize> {
    tier: T,
    lengths: &'a [usize],
    strides: Vec<usize>,
    counts: Vec<usize>,
    rows: usize,
    groups: usize,
    has_loops: bool,
    /// `B` with `v` as a last column.
    bordered: Rows<T::Number, L>,
    loops: Vec<T::Number>,
    /// A mode's two rows over its last stride, and the place of the oldest.
    delays: Vec<(Rows<T::Number, L>, usize)>,
    /// `Z W`, and its rows that are not 0.
    behind: Rows<T::Number, L>,
    live: Vec<usize>,
    /// `U`, and for each column the weight of the entry that it belongs to.
    u: Rows<T::Number, L>,
    ahead: Rows<T::Number, L>,
    /// The weighted sums of `Z W Z`, of `Z P`, of `P` and of its size.
    moments: Rows<T::Number, L>,
    diagonal: Vec<T::Number>,
    value: T::Number,
    size: T::Number,
}

impl<'a, T: Tier, const L: usize> Front<'a, T, L> {
    fn new(all: &Coefficients<T>, layout: &'a Layout) -> Self {
        let (tier, rows, strides) = (all.tier, all.loops.len(), layout.strides());
        let has_loops = all.loops.iter().any(|z| !tier.vanishes(z));
        let groups = (rows + usize::from(has_loops)).div_ceil(L).max(1);
        let room = |rows: usize| aligned(zeros::<T, L>(tier), rows * groups);
        let mut bordered = room(rows);
        for (j, row) in bordered.chunks_exact_mut(groups).enumerate() {
            let entries = (0..rows).map(|k| all.matrix.get(j, k)).chain([&all.loops[j]]);
            row.as_flattened_mut().iter_mut().zip(entries).for_each(|(to, z)| to.clone_from(&z.re));
        }
        Self {
            tier,
            lengths: &layout.lengths,
            counts: vec![0; strides.len()],
            rows,
            groups,
            has_loops,
            bordered,
            loops: all.loops.iter().map(|z| z.re.clone()).collect(),
            delays: strides.iter().map(|&stride| (room(2 * stride), 0)).collect(),
            behind: room(rows),
            live: Vec::with_capacity(rows),
            u: room(1),
            ahead: room(1),
            moments: room(rows),
            diagonal: vec![tier.of(0.0); strides.len()],
            value: tier.of(0.0),
            size: tier.of(0.0),
            strides,
        }
    }

    /// Loads `Z W`, and returns its trace and the number of photons.
    #[inline(always)]
    fn look_back(&mut self) -> (T::Number, usize) {
        let (tier, groups, mut trace, mut photons) = (self.tier, self.groups, self.tier.of(0.0), 0);
        self.live.clear();
        for (mode, (&count, (delay, place))) in self.counts.iter().zip(&self.delays).enumerate() {
            if count > 0 {
                let own = &mut self.behind[2 * mode * groups..][..2 * groups];
                own.iter_mut()
                    .zip(&delay[place * 2 * groups..])
                    .for_each(|(to, from)| to.clone_from(from));
                let own = own.as_flattened();
                trace =
                    tier.add(&trace, &tier.add(&own[2 * mode], &own[groups * L + 2 * mode + 1]));
                photons += count;
                self.live.extend([2 * mode, 2 * mode + 1]);
            }
        }
        (trace, photons)
    }

    /// Adds the entry at `position` to the weighted sums.
    #[inline(always)]
    fn weigh(&mut self, chance: &T::Number, position: usize, weight: impl Fn(usize) -> f64) {
        let (tier, groups, own) = (self.tier, self.groups, weight(position));
        let mut is_weighted = own != 0.0;
        for (mode, (&count, &length)) in self.counts.iter().zip(self.lengths).enumerate() {
            let next = if count + 1 < length { weight(position + self.strides[mode]) } else { 0.0 };
            self.ahead.as_flattened_mut()[2 * mode..][..2].fill(tier.of(next));
            self.diagonal[mode] = tier.plus_product(&self.diagonal[mode], &tier.of(next), chance);
            is_weighted |= next != 0.0;
        }
        if !is_weighted {
            return;
        }
        let term = tier.mul(&tier.of(own), chance);
        self.size = tier.plus_product(&self.size, &term, &tier.of(tier.to_double(&term).signum()));
        self.value = tier.add(&self.value, &term);
        if self.has_loops {
            self.ahead.as_flattened_mut()[self.rows] = tier.of(own);
        }
        for &row in &self.live {
            let pairs = self.behind[row * groups..][..groups].iter().zip(self.ahead.iter());
            for (sums, (behind, ahead)) in self.moments[row * groups..].iter_mut().zip(pairs) {
                *sums = std::array::from_fn(
                    #[inline(always)]
                    |lane| tier.plus_product(&sums[lane], &behind[lane], &ahead[lane]),
                );
            }
        }
    }

    /// Writes this entry's `W` where later entries will look for it, and steps to the next.
    #[inline(always)]
    fn advance(&mut self, chance: &T::Number) {
        let Self { tier, rows, groups, .. } = *self;
        let (bordered, behind, live) = (&self.bordered[..], &self.behind[..], &self.live[..]);
        if self.has_loops {
            // By symmetry, the rows of the matrix are its columns.
            for (group, out) in self.u.iter_mut().enumerate() {
                let mut sums = zeros(tier);
                for &row in live {
                    add(
                        tier,
                        &mut sums,
                        &behind[row * groups + rows / L][rows % L],
                        &bordered[row * groups + group],
                    );
                }
                *out = sums;
            }
            let u = self.u.as_flattened_mut();
            u.iter_mut().zip(&self.loops).for_each(|(u, v)| *u = tier.plus_product(u, v, chance));
            u[rows] = tier.of(0.0);
        }
        for (mode, (delay, place)) in self.delays.iter_mut().enumerate() {
            let own = &bordered[2 * mode * groups..][..2 * groups];
            let (upper, lower) = own.as_flattened().split_at(groups * L);
            for group in (0..groups).filter(|_| self.counts[mode] + 1 < self.lengths[mode]) {
                let mut sums = [zeros(tier), zeros(tier)];
                for (side, sums) in sums.iter_mut().enumerate() {
                    add(tier, sums, chance, &own[side * groups + group]);
                    add(tier, sums, &self.loops[2 * mode + side], &self.u[group]);
                }
                for &row in live {
                    add(tier, &mut sums[0], &upper[row], &behind[row * groups + group]);
                    add(tier, &mut sums[1], &lower[row], &behind[row * groups + group]);
                }
                let start = *place * 2 * groups + group;
                [delay[start], delay[start + groups]] = sums;
            }
            *place = if *place + 1 < self.strides[mode] { *place + 1 } else { 0 };
        }
        advance(&mut self.counts, self.lengths);
    }

    fn into_sums(self) -> Sums<T::Number> {
        let moment = |j: usize, k: usize| &self.moments[j * self.groups + k / L][k % L];
        let sums = Symmetric::from_fn(self.rows + 1, |j, k| match (j, k) {
            (0, _) => self.value.clone(),
            (_, 0) if self.has_loops => moment(j - 1, self.rows).clone(),
            (_, 0) => self.tier.of(0.0),
            _ if j == k => self.tier.add(moment(j - 1, k - 1), &self.diagonal[(j - 1) / 2]),
            _ => moment(j - 1, k - 1).clone(),
        });
        (sums, self.size)
    }
}

#[inline(always)]
fn zeros<T: Tier, const L: usize>(tier: T) -> [T::Number; L] {
    std::array::from_fn(|_| tier.of(0.0))
}

#[inline(always)]
fn add<T: Tier, const L: usize>(
    tier: T,
    sums: &mut [T::Number; L],
    factor: &T::Number,
    x: &[T::Number; L],
) {
    for (sum, x) in sums.iter_mut().zip(x) {
        *sum = tier.plus_product(sum, factor, x);
    }
}
