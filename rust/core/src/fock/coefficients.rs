//! The numbers that one pass multiplies by, which a probe moves by about a rounding error each.

use num_complex::{Complex, Complex64};

use super::form::Form;
use super::request::Scale;
use super::tier::{Entry, Tier};
use crate::Symmetric;

/// A probe runs lower by this power of two, so that what underflows differs too.
pub(super) const PROBE_DROP: i64 = 64;

/// A coarse probe's errors are larger by this power of two.
pub(super) const COARSE_BITS: i64 = 16;
/// So are those of a probe beyond doubles, which has digits to spare.
const SPARE_BITS: i64 = 8;

/// The passes in their order. Each is compared with the one before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Errors of one or two last bits can be equal by chance, and then cancel as their numbers do.
    /// Where a few numbers may decide the result, this probe goes first.
    CoarseProbe,
    Probe,
    True,
}

/// One run of a recurrence.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub role: Role,
    pub is_first: bool,
    /// The power of two by which every entry is held higher than it is.
    pub lift: i64,
    pub scale: Scale,
}

pub(super) struct Coefficients<T: Tier> {
    pub tier: T,
    pub matrix: Symmetric<Entry<T>>,
    pub loops: Vec<Entry<T>>,
    /// A mantissa and a power of two.
    first: (Complex64, i64),
    /// In a probe, the least of the relative errors that it makes.
    nudge: Option<T::Number>,
    pub has_roots: bool,
}

impl<T: Tier> Coefficients<T> {
    /// For a form that was made in the arithmetic `origin`.
    pub fn new<O: Tier>(
        tier: T,
        (origin, form): (O, &Form<O::Number>),
        convert: impl Fn(&O::Number) -> T::Number,
        pass: Pass,
    ) -> Self {
        let (mantissa, exponent) = form.first.parts();
        let spare = if tier.bits() > 52 { SPARE_BITS } else { 0 };
        let (drops, bits) = match pass.role {
            Role::CoarseProbe => (2, Some(COARSE_BITS)),
            Role::Probe => (1, Some(spare)),
            Role::True => (0, None),
        };
        let mut all = Self {
            tier,
            matrix: Symmetric::from_packed(0, Vec::new()),
            loops: Vec::new(),
            first: (mantissa, exponent + pass.lift - drops * PROBE_DROP),
            nudge: bits.map(|bits| tier.shifted(&tier.of(1.0), bits - tier.bits())),
            has_roots: pass.scale != Scale::Hafnians,
        };
        let entry = |z: &Entry<O>, slack: f64, key: [usize; 2]| {
            let part = |x: &O::Number, part: usize| {
                let (x, key) = (convert(x), [2 * key[0] + part, key[1]]);
                let Some(bits) = bits.filter(|_| slack > 0.0 && !tier.is_zero(&x)) else {
                    return all.nudged(x, key);
                };
                let error = tier.of(slack * random([key[1], !key[0]]));
                all.nudged(tier.add(&x, &tier.shifted(&error, bits - origin.bits())), key)
            };
            Complex::new(part(&z.re, 0), part(&z.im, 1))
        };
        let (size, [of_matrix, of_loops]) = (form.loops.len(), form.slack);
        let matrix =
            Symmetric::from_fn(size, |j, k| entry(form.matrix.get(j, k), of_matrix, [j, k]));
        let loops = (0..size).map(|j| entry(&form.loops[j], of_loops, [j, size])).collect();
        (all.matrix, all.loops) = (matrix, loops);
        all
    }

    pub fn are_real(&self) -> bool {
        let mut all = self.matrix.packed().iter().chain(&self.loops);
        self.first.0.im == 0.0 && all.all(|z| self.tier.is_zero(&z.im))
    }

    /// The first entry, in any arithmetic.
    pub fn first<U: Tier>(&self, tier: U) -> Entry<U> {
        let (mantissa, exponent) = self.first;
        let [re, im] = [mantissa.re, mantissa.im].map(|x| tier.shifted(&tier.of(x), exponent));
        Complex::new(re, im)
    }

    #[inline(always)]
    pub fn nudged(&self, x: T::Number, key: [usize; 2]) -> T::Number {
        let tier = self.tier;
        match &self.nudge {
            Some(nudge) => tier.plus_product(&x, &x, &tier.mul(nudge, &tier.of(random(key)))),
            None => x,
        }
    }

    /// What comes with taking one of `count` copies of an index.
    #[inline(always)]
    pub fn weight(&self, axis: usize, count: usize) -> T::Number {
        let weight =
            if self.has_roots { self.tier.root(count) } else { self.tier.of(count as f64) };
        self.nudged(weight, [!axis, count])
    }

    /// `weight / count`, for a pivot.
    #[inline(always)]
    pub fn share(&self, axis: usize, count: usize) -> T::Number {
        let share = match self.has_roots {
            true => self.tier.inverse_root(&self.tier.of(count as f64)),
            false => self.tier.of(1.0),
        };
        self.nudged(share, [count, !axis])
    }

    pub fn weights(&self, axis: usize, length: usize) -> Vec<T::Number> {
        (0..length).map(|count| self.weight(axis, count)).collect()
    }
}

/// A number of either sign and a size from 1 to 2, as if at random.
#[inline(always)]
fn random([a, b]: [usize; 2]) -> f64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = ((a as u64).wrapping_add(1).wrapping_mul(GOLDEN) ^ b as u64).wrapping_mul(GOLDEN);
    let bits = (mixed ^ (mixed >> 32)).wrapping_mul(GOLDEN);
    f64::from_bits(bits & (1 << 63) | 1.0_f64.to_bits() | (bits << 1) >> 12)
}
