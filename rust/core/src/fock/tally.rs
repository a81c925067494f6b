//! Measures the gap between a probe's entries and the true ones.

use pulp::Simd;

use super::coefficients::PROBE_DROP;
use super::rows::load;
use crate::SimdLevel;
use crate::exec::{WithLanes, vectorized};

/// What brings a probe's entries to the size of the true ones.
const PROBE_GAIN: f64 = f64::from_bits(((1023 + PROBE_DROP) as u64) << 52);

/// The largest real or imaginary part, and the largest gap, which is infinite after an overflow.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub largest: f64,
    pub gap: f64,
}

impl Tally {
    #[inline(always)]
    pub fn merge(&mut self, other: Self) {
        self.largest = self.largest.max(other.largest);
        self.gap = if other.gap.is_nan() { f64::INFINITY } else { self.gap.max(other.gap) };
    }

    #[inline(always)]
    fn compare(&mut self, old: f64, new: f64) {
        self.merge(Self { largest: new.abs(), gap: (old * PROBE_GAIN - new).abs() });
    }

    #[inline(always)]
    pub fn replace(&mut self, old: &mut f64, new: f64) {
        self.compare(std::mem::replace(old, new), new);
    }
}

/// Compares a probe's doubles with the true ones.
pub(super) fn compare(simd: SimdLevel, old: &[f64], new: &[f64]) -> Tally {
    struct Job<'a>(&'a [f64], &'a [f64]);
    impl WithLanes for Job<'_> {
        type Output = Tally;

        fn run<S: Simd>(self, simd: S) -> Tally {
            vectorized!(simd, compare_in_lanes(simd, self.0, self.1))
        }
    }
    simd.dispatch(Job(old, new))
}

#[inline(always)]
fn compare_in_lanes<S: Simd>(simd: S, old: &[f64], new: &[f64]) -> Tally {
    const VECTORS: usize = 2;
    let [old, new] = [old, new].map(|all| all.chunks_exact(VECTORS * S::F64_LANES));
    let mut tally = Tally::default();
    old.remainder().iter().zip(new.remainder()).for_each(|(&old, &new)| tally.compare(old, new));
    // A maximum may drop a NaN, and a sum does not.
    let [mut largest, mut gaps, mut sums] = [[simd.splat_f64s(0.0); VECTORS]; 3];
    for (old, new) in old.zip(new) {
        let (old, new) = (load::<S, VECTORS>(simd, old), load::<S, VECTORS>(simd, new));
        for index in 0..VECTORS {
            let gain = simd.splat_f64s(PROBE_GAIN);
            let gap = simd.negate_mul_add_e_f64s(old[index], gain, new[index]);
            largest[index] = simd.max_f64s(largest[index], simd.abs_f64s(new[index]));
            gaps[index] = simd.max_f64s(gaps[index], simd.abs_f64s(gap));
            sums[index] = simd.add_f64s(sums[index], gap);
        }
    }
    let is_finite = simd.reduce_sum_f64s(simd.add_f64s(sums[0], sums[1])).is_finite();
    let gap = simd.reduce_max_f64s(simd.max_f64s(gaps[0], gaps[1]));
    let largest = simd.reduce_max_f64s(simd.max_f64s(largest[0], largest[1]));
    tally.merge(Tally { largest, gap: if is_finite { gap } else { f64::INFINITY } });
    tally
}
