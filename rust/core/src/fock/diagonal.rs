//! The diagonal of a density matrix alone, in real numbers.
//!
//! Each mode has two rows of a real `B` and `v`, and `Z` holds its variable in both. The chances
//! are the coefficients of `P = P₀ exp(v Z R v / 2) √det R`, where `R = (I - B Z)⁻¹`. With
//! `U = P R v`, and `W_a = P R B e_a + U (R v)_a` for the two rows `a` of the pivot's mode `i`:
//!
//! ```text
//! U = v P + B Z U        W_a = B e_a P + v U_a + B Z W_a        2 ∂P/∂z_i = Σ_a (W_a)_a
//! ```
//!
//! `Z` looks one step back along each axis, so a mode's rows are kept for just one of its strides.

use num_complex::Complex;

use super::coefficients::Coefficients;
use super::layout::{Layout, advance};
use super::pace::Pace;
use super::sink::Sink;
use super::tier::Tier;
use crate::Result;

/// One row of `U` and of the two `W`, padded to fill a vector.
type Lanes<N> = [N; 4];
/// A mode's two rows over its last stride, and the place of the oldest.
type Delay<N> = (Vec<[Lanes<N>; 2]>, usize);

/// The numbers that are held for each entry of a slab, at most.
pub(super) const NUMBERS_HELD: f64 = 18.0;

pub(super) fn by_slabs<T: Tier>(
    coefficients: &Coefficients<T>,
    layout: &Layout,
    sink: &mut Sink,
    pace: &mut Pace,
) -> Result<()> {
    let (tier, strides) = (coefficients.tier, layout.strides());
    let mut chances = vec![coefficients.first(tier).re];
    for axis in (0..strides.len()).rev() {
        let mut sweep = Sweep::new(coefficients, axis, &layout.lengths, &strides);
        let (mut slab, size) = (std::mem::take(&mut chances), strides[axis]);
        chances.reserve_exact(if axis > 0 { strides[axis - 1] } else { 0 });
        for count in 0..layout.lengths[axis] {
            if count > 0 {
                pace.exec.simd().scalar(
                    #[inline(always)]
                    || sweep.next(count, &mut slab, pace),
                )?;
            }
            match axis {
                0 => sink.take(tier, (count * size, size), &layout.picks(), |place| {
                    Complex::new(slab[place].clone(), tier.of(0.0))
                }),
                _ => chances.extend_from_slice(&slab),
            }
        }
    }
    Ok(())
}

/// The modes from the pivot's on.
struct Sweep<'a, T: Tier> {
    coefficients: &'a Coefficients<T>,
    /// Row by row.
    matrix: Vec<T::Number>,
    loops: Vec<T::Number>,
    lengths: &'a [usize],
    counts: Vec<usize>,
    delays: Vec<Delay<T::Number>>,
    /// `Z U` and `Z W` at the present entry.
    behind: Vec<Lanes<T::Number>>,
}

impl<'a, T: Tier> Sweep<'a, T> {
    fn new(all: &'a Coefficients<T>, axis: usize, lengths: &'a [usize], strides: &[usize]) -> Self {
        let (rows, zeros) = (2 * axis..2 * lengths.len(), [(); 4].map(|()| all.tier.of(0.0)));
        let row = |j: usize| rows.clone().map(move |k| all.matrix.get(j, k).re.clone());
        let delay = |&stride: &usize| (vec![[zeros.clone(), zeros.clone()]; stride], 0);
        Self {
            coefficients: all,
            matrix: rows.clone().flat_map(row).collect(),
            loops: rows.clone().map(|j| all.loops[j].re.clone()).collect(),
            lengths: &lengths[axis..],
            counts: vec![0; lengths.len() - axis],
            delays: strides[axis..].iter().map(delay).collect(),
            behind: vec![zeros; rows.len()],
        }
    }

    /// Turns the chances with one photon fewer in the pivot's mode into those with `count`.
    #[inline(always)]
    fn next(&mut self, count: usize, slab: &mut [T::Number], pace: &mut Pace) -> Result<()> {
        let (tier, size) = (self.coefficients.tier, self.loops.len());
        let share = tier.inverse(&tier.of(2.0 * count as f64));
        let share = self.coefficients.nudged(share, [size, count]);
        let zeros = [(); 4].map(|()| tier.of(0.0));
        for chance in slab {
            let modes = self.behind.chunks_exact_mut(2).zip(&self.delays).zip(&self.counts);
            for ((behind, (delay, place)), &count) in modes {
                match count {
                    0 => behind.fill(zeros.clone()),
                    _ => behind.clone_from_slice(&delay[*place]),
                }
            }
            // What multiplies `v`: `P` and then the pivot's rows of `U`.
            let mut sources = zeros.clone();
            sources[0] = chance.clone();
            let modes = self.matrix.chunks_exact(2 * size).zip(self.loops.chunks_exact(2));
            for (mode, ((rows, loops), (delay, place))) in modes.zip(&mut self.delays).enumerate() {
                let (rows, mut sums) = (rows.split_at(size), [zeros.clone(), zeros.clone()]);
                for ((x, upper), lower) in self.behind.iter().zip(rows.0).zip(rows.1) {
                    add(tier, &mut sums[0], upper, x);
                    add(tier, &mut sums[1], lower, x);
                }
                if mode == 0 {
                    sources[1] = tier.plus_product(&sums[0][0], &loops[0], &sources[0]);
                    sources[2] = tier.plus_product(&sums[1][0], &loops[1], &sources[0]);
                }
                for ((sum, row), own) in sums.iter_mut().zip([rows.0, rows.1]).zip(loops) {
                    let columns = [tier.of(0.0), row[0].clone(), row[1].clone(), tier.of(0.0)];
                    add(tier, sum, own, &sources);
                    add(tier, sum, &sources[0], &columns);
                }
                if mode == 0 {
                    *chance = tier.mul(&tier.add(&sums[0][1], &sums[1][2]), &share);
                }
                delay[*place] = sums;
                *place = if *place + 1 < delay.len() { *place + 1 } else { 0 };
            }
            advance(&mut self.counts, self.lengths);
            pace.advance(1)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn add<T: Tier>(tier: T, sums: &mut Lanes<T::Number>, factor: &T::Number, x: &Lanes<T::Number>) {
    for (sum, x) in sums.iter_mut().zip(x) {
        *sum = tier.plus_product(sum, factor, x);
    }
}
