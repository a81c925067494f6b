//! The Bristolian with loss, without its alternating sum over the detectors.
//!
//! Glynn's formula turns each permanent into products over the photons `j` of `e_j + Σ_k c_jk`, with
//! `k` the detectors of the set. The alternating sum keeps the terms of that product in which every
//! detector occurs. So they are added up photon by photon, for each set of detectors covered so
//! far, and weak light cancels nothing.

use pulp::{Scalar, Simd};

use crate::exec::{Aligned, Checkpoint, WithLanes, aligned, vectorized};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{Polynomial, Sum, Terms, log2_factorial};
use crate::{Exec, Result};

/// The sums of signed rows are updated this often before they are formed anew.
const FRESH_STEPS: usize = 32;
/// The multiply-adds that a thread takes at a time, unless that makes too many chunks.
const CHUNK_OPERATIONS: f64 = 4e5;
const MOST_CHUNK_BITS: usize = 14;

/// Its entries are the columns of `A`, and then for each photon its column of `conj(A)` and its row
/// of `E`. There are more photons than clicks.
#[derive(Clone, Copy)]
pub(super) struct Covering {
    pub clicks: usize,
    pub photons: usize,
}

impl Covering {
    /// Whether its signs and sets can be numbered.
    pub fn is_within_reach(self) -> bool {
        self.photons <= 60 && self.clicks <= 30
    }

    /// A single detector is joined by one that sees nothing.
    fn padded(self) -> usize {
        self.clicks.max(2)
    }

    /// The size of a term if nothing in it cancelled beyond chance. A signed sum rounds a small entry
    /// beside large ones in the same way however they are shaken, so only this shows that error.
    fn typical_term<A: Arithmetic>(self, columns: &[Value<A>], rows: &[Value<A>]) -> f64 {
        let width = self.clicks + self.photons;
        let mut lengths = vec![0.0_f64; width];
        for (index, &entry) in rows.iter().enumerate() {
            lengths[index % width] = lengths[index % width].hypot(A::modulus(entry));
        }
        let mut covered = vec![0.0_f64; 1 << self.clicks];
        covered[0] = 1.0;
        for (photon, column) in columns.chunks_exact(self.clicks).enumerate() {
            for set in (0..covered.len()).rev() {
                let mut size = lengths[self.clicks + photon] * covered[set];
                for click in (0..self.clicks).filter(|&click| set >> click & 1 == 1) {
                    let before = covered[set].hypot(covered[set ^ (1 << click)]);
                    size = size.hypot(lengths[click] * A::modulus(column[click]) * before);
                }
                covered[set] = size;
            }
        }
        covered[covered.len() - 1]
    }

    fn operations_per_sign(self) -> f64 {
        let (clicks, photons) = (self.padded() as f64, self.photons as f64);
        (photons - clicks + 3.0) * clicks.exp2() * (0.5 * clicks + 1.5) + photons * (clicks + 2.0)
    }
}

impl Polynomial for Covering {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        let mut sets = vec![Vec::new(); self.clicks + 1];
        (0..1_u32 << (self.padded() - 2)).for_each(|set| sets[set.count_ones() as usize].push(set));
        let (columns, rows) = entries.split_at(self.clicks * self.photons);
        let job = Job { shape: *self, arithmetic, columns, rows, sets, exec };
        let terms = if self.photons < 4 { job.run(Scalar) } else { exec.simd().dispatch(job) }?;
        let Terms { sum, sizes, .. } = terms.halved(arithmetic, self.photons as u32 - 1);
        let hidden = if A::EXACT { 0.0 } else { 2.0 * self.typical_term::<A>(columns, rows) };
        Ok(Sum { value: sum, noise: self.photons as f64 * sizes + hidden })
    }

    fn operations(&self) -> f64 {
        (self.photons as f64 - 1.0).exp2() * self.operations_per_sign()
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        let row = [vec![1; self.clicks], vec![2; self.photons]].concat();
        let columns = vec![1; self.clicks * self.photons];
        ([columns, row.repeat(self.photons)].concat(), 2 * self.photons as i32)
    }

    fn log2_terms(&self) -> f64 {
        log2_factorial(self.photons) + self.photons as f64 * (self.clicks as f64 + 1.0).log2()
    }

    /// For a few threads, with eight lanes each.
    fn numbers(&self) -> f64 {
        32.0 * (self.clicks as f64).exp2()
    }
}

struct Job<'a, A: Arithmetic> {
    shape: Covering,
    arithmetic: A,
    columns: &'a [Value<A>],
    rows: &'a [Value<A>],
    /// The sets of all but the first two detectors, by their sizes.
    sets: Vec<Vec<u32>>,
    exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for Job<'_, A> {
    type Output = Result<Terms<A, Scalar>>;

    /// The first signs differ between lanes, the next between the steps of a chunk, and the last
    /// photon's is always 1.
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (Covering { clicks, photons }, ring) =
            (self.shape, Ring { arithmetic: self.arithmetic, simd });
        let free = photons - 1 - S::F64_LANES.ilog2() as usize;
        let fitting = (CHUNK_OPERATIONS / self.shape.operations_per_sign() / 8.0).log2() as usize;
        let own = fitting.clamp(free.saturating_sub(MOST_CHUNK_BITS), free);
        let padded = self.shape.padded();
        let space = || aligned(ring.zero(), (1 << padded) + padded + clicks + photons);
        let of_chunk = |space: &mut Aligned<_>, chunk: usize, checkpoint: &Checkpoint| {
            let steps = chunk << own..(chunk + 1) << own;
            vectorized!(simd, self.steps(ring, space, steps, checkpoint))
        };
        let exec = self.exec.sized_for(A::COST * self.shape.operations());
        let parts = exec.map_chunks(1 << (free - own), space, of_chunk)?;
        Ok(Terms::pairwise(Ring::scalar(self.arithmetic), &parts))
    }
}

impl<A: Arithmetic> Job<'_, A> {
    #[inline(always)]
    fn steps<S: Simd>(
        &self,
        ring: Ring<A, S>,
        space: &mut [A::Lanes<S>],
        steps: std::ops::Range<usize>,
        checkpoint: &Checkpoint,
    ) -> Result<Terms<A, Scalar>> {
        let (Covering { clicks, photons }, simd) = (self.shape, ring.simd);
        let (sums, space) = space.split_at_mut(clicks + photons);
        let (shares, covered) = space.split_at_mut(self.shape.padded());
        let (lane_bits, first) = (S::F64_LANES.ilog2() as usize, steps.start);
        let sign = |is_minus: bool| simd.splat_f64s(if is_minus { -1.0 } else { 1.0 });
        let (mut terms, mut lane_parity) = (Terms::none(ring), sign(false));
        for bit in 0..lane_bits {
            lane_parity = simd.mul_f64s(lane_parity, ring.lane_signs(bit));
        }
        for step in steps {
            // Gray's code changes one sign at a time.
            let minus = (step ^ step >> 1) << lane_bits;
            let (changed, times) = match step == first || step % FRESH_STEPS == 0 {
                true => {
                    sums.fill(ring.zero());
                    (0..photons, 1.0)
                }
                false => {
                    let photon = step.trailing_zeros() as usize + lane_bits;
                    (photon..photon + 1, 2.0)
                }
            };
            for photon in changed {
                let signs = match photon < lane_bits {
                    true => ring.lane_signs(photon),
                    false => simd.mul_f64s(sign(minus >> photon & 1 == 1), simd.splat_f64s(times)),
                };
                for (sum, &entry) in sums.iter_mut().zip(&self.rows[photon * (clicks + photons)..])
                {
                    *sum = ring.reduce(A::mul_add_whole(simd, A::splat(simd, entry), signs, *sum));
                }
            }
            if step != first && (step % 256 == 0 || clicks > 10) {
                checkpoint.check()?;
            }
            let term = self.cover(ring, sums, shares, covered);
            terms.add(ring, A::signed(simd, term, simd.mul_f64s(lane_parity, sign(step % 2 == 1))));
        }
        Ok(terms.across_lanes(ring))
    }

    /// One sign choice's term, from the signed `sums` of the columns of `conj(A)ᵀ` and of `E`.
    ///
    /// The four sets that differ in the first two detectors form a block, and share their factors.
    #[inline(always)]
    fn cover<S: Simd>(
        &self,
        ring: Ring<A, S>,
        sums: &[A::Lanes<S>],
        shares: &mut [A::Lanes<S>],
        covered: &mut [A::Lanes<S>],
    ) -> A::Lanes<S> {
        let (Covering { clicks, photons }, simd) = (self.shape, ring.simd);
        let (blocks, zero) = (covered.as_chunks_mut::<4>().0, ring.zero());
        blocks[0] = [ring.one(), zero, zero, zero];
        for (photon, column) in self.columns.chunks_exact(clicks).enumerate() {
            for ((share, &sum), &entry) in shares.iter_mut().zip(sums).zip(column) {
                *share = ring.mul(sum, A::splat(simd, entry));
            }
            let (first, second, later) = (shares[0], shares[1], &shares[2..]);
            // A smaller set could no longer be completed.
            let least = (later.len() + photon + 1).saturating_sub(photons);
            for size in (least..later.len().min(photon + 1) + 1).rev() {
                for &set in &self.sets[size] {
                    let (mut left, mut grown, mut stays) = (set, [zero; 4], sums[clicks + photon]);
                    for _ in 0..size {
                        let (share, others) =
                            (later[left.trailing_zeros() as usize], left & (left - 1));
                        let from = &blocks[(set ^ left ^ others) as usize];
                        for k in 0..4 {
                            grown[k] = ring.mul_add(share, from[k], grown[k]);
                        }
                        (left, stays) = (others, A::add(simd, stays, share));
                    }
                    let block = &mut blocks[set as usize];
                    if size <= photon {
                        let ([none, a, b, both], stays) = (*block, ring.reduce(stays));
                        let (with_a, with_b) = (ring.add(stays, first), ring.add(stays, second));
                        grown[0] = ring.mul_add(stays, none, grown[0]);
                        grown[1] = ring.mul_add(with_a, a, ring.mul_add(first, none, grown[1]));
                        grown[2] = ring.mul_add(with_b, b, ring.mul_add(second, none, grown[2]));
                        grown[3] = ring.mul_add(first, b, ring.mul_add(second, a, grown[3]));
                        grown[3] = ring.mul_add(ring.add(with_a, second), both, grown[3]);
                    }
                    for k in 0..4 {
                        block[k] = ring.reduce(grown[k]);
                    }
                }
            }
        }
        covered[(1 << clicks) - 1]
    }
}
