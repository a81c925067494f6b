//! Where the entries go. The true pass overwrites the probe's, and measures the gap as it does.

use num_complex::Complex64;

use super::coefficients::PROBE_DROP;
use super::layout::Picks;
use super::request::Array;
use super::tier::{Entry, Tier};

/// What brings a probe's entries to the size of the true ones.
pub(super) const PROBE_GAIN: f64 = f64::from_bits(((1023 + PROBE_DROP) as u64) << 52);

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
    pub fn compare(&mut self, old: f64, new: f64) {
        self.merge(Self { largest: new.abs(), gap: (old * PROBE_GAIN - new).abs() });
    }

    #[inline(always)]
    fn replace(&mut self, old: &mut f64, new: f64) {
        self.compare(std::mem::replace(old, new), new);
    }
}

pub(super) struct Sink<'a, 'b> {
    pub array: &'a mut Array<'b>,
    /// Its gap means something only after a probe.
    pub tally: Tally,
    /// The logarithm of the largest part among those near or past the ends of the doubles' range.
    log2_extreme: f64,
    /// The logarithm of the largest error that a kernel has estimated by itself.
    pub log2_noise: f64,
}

impl<'a, 'b> Sink<'a, 'b> {
    pub fn new(array: &'a mut Array<'b>) -> Self {
        let none = f64::NEG_INFINITY;
        Self { array, tally: Tally::default(), log2_extreme: none, log2_noise: none }
    }

    /// Forgets what it has seen, before the next pass.
    pub fn reset(&mut self) {
        self.tally = Tally::default();
        (self.log2_extreme, self.log2_noise) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    }

    #[inline(always)]
    pub fn put<T: Tier>(&mut self, tier: T, position: usize, entry: &Entry<T>) {
        let value = Complex64::new(tier.to_double(&entry.re), tier.to_double(&entry.im));
        match self.array {
            Array::Real(all) => self.tally.replace(&mut all[position], value.re),
            Array::Complex(all) => {
                self.tally.replace(&mut all[position].re, value.re);
                self.tally.replace(&mut all[position].im, value.im);
            }
        }
        if self.tally.largest < 1e-300 || value.l1_norm() > 1e300 {
            let own = tier.log2(&entry.re).max(tier.log2(&entry.im));
            self.log2_extreme = self.log2_extreme.max(own);
        }
    }

    /// Takes what belongs to the result from the entries of the box that begin at `start`.
    #[inline(always)]
    pub fn take<T: Tier>(
        &mut self,
        tier: T,
        (start, length): (usize, usize),
        picks: &Picks,
        entry: impl Fn(usize) -> Entry<T>,
    ) {
        let (first, each) = (picks.before(start), picks.places.len());
        let (mut run, mut own) = (first / each * picks.run, first % each);
        for position in first..picks.before(start + length) {
            self.put(tier, position, &entry(run + picks.places[own] - start));
            (run, own) = if own + 1 < each { (run, own + 1) } else { (run + picks.run, 0) };
        }
    }

    pub fn log2_largest(&self) -> f64 {
        match self.tally.largest {
            1e-300..=1e300 => self.tally.largest.log2(),
            _ if self.log2_extreme > f64::NEG_INFINITY => self.log2_extreme,
            largest => largest.log2(),
        }
    }
}
