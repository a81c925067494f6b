//! A different prime in each SIMD lane, for work that has no other parallelism to offer.

use pulp::Simd;

use super::modular::reduce_by;
use super::{Modular, PRIME_BITS, from_lanes};

#[derive(Clone, Copy)]
pub struct PrimeLanes<S: Simd> {
    pub simd: S,
    primes: S::f64s,
    reciprocals: S::f64s,
    /// For each bit, 1 in the lanes where `prime - 2` has it.
    inverse_bits: [S::f64s; PRIME_BITS as usize],
}

impl<S: Simd> PrimeLanes<S> {
    pub fn new(simd: S, field: impl Fn(usize) -> Modular) -> Self {
        let prime = |lane| field(lane).prime();
        let has_bit = |bit| from_lanes(simd, |lane| f64::from((prime(lane) - 2) >> bit & 1));
        Self {
            simd,
            primes: from_lanes(simd, |lane| prime(lane).into()),
            reciprocals: from_lanes(simd, |lane| 1.0 / f64::from(prime(lane))),
            inverse_bits: std::array::from_fn(has_bit),
        }
    }

    #[inline(always)]
    pub fn reduce(&self, x: S::f64s) -> S::f64s {
        reduce_by(self.simd, x, self.primes, self.reciprocals)
    }

    #[inline(always)]
    pub fn mul(&self, a: S::f64s, b: S::f64s) -> S::f64s {
        self.reduce(self.simd.mul_f64s(a, b))
    }

    /// By Fermat's little theorem. It is 0 where `x` is.
    #[inline(always)]
    pub fn inverse(&self, mut x: S::f64s) -> S::f64s {
        let (simd, one) = (self.simd, self.simd.splat_f64s(1.0));
        let mut power = one;
        for &bit in &self.inverse_bits {
            power = self.mul(power, simd.mul_add_e_f64s(bit, simd.sub_f64s(x, one), one));
            x = self.mul(x, x);
        }
        power
    }
}
