//! Where the entries go. The true pass overwrites the probe's, and measures the gap as it does.

use num_complex::Complex64;

use super::layout::Picks;
use super::request::Array;
use super::rows::Stored;
use super::tally::{Tally, compare};
use super::tier::{Double, Entry, Tier};
use crate::SimdLevel;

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
        let (positions, places) = picks.among(start, length);
        for (position, place) in positions.zip(places) {
            self.put(tier, position, &entry(place));
        }
    }

    /// The same for doubles, which gather in `fresh` so that vectors can compare them.
    pub fn take_doubles<E: Stored<Tier = Double>>(
        &mut self,
        simd: SimdLevel,
        (start, slab): (usize, &[E]),
        picks: &Picks,
        fresh: &mut Vec<f64>,
    ) {
        let (positions, places) = picks.among(start, slab.len());
        let entries = places.map(|place| slab[place].to_entry());
        let parts = if matches!(self.array, Array::Real(_)) { 1 } else { 2 };
        fresh.resize(parts * positions.len(), 0.0);
        match parts {
            1 => fresh.iter_mut().zip(entries).for_each(|(to, z)| *to = z.re),
            _ => fresh
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(entries)
                .for_each(|(to, z)| *to = [z.re, z.im]),
        }
        let old = &mut self.array.doubles()[parts * positions.start..][..fresh.len()];
        self.tally.merge(compare(simd, old, fresh));
        old.copy_from_slice(fresh);
    }

    pub fn log2_largest(&self) -> f64 {
        match self.tally.largest {
            1e-300..=1e300 => self.tally.largest.log2(),
            _ if self.log2_extreme > f64::NEG_INFINITY => self.log2_extreme,
            largest => largest.log2(),
        }
    }
}
