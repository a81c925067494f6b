//! A threshold detector, as one that counts a pulse until its first photon.
//!
//! What is left of the pulse is measured by heterodyne. The outcome tells whether there was a
//! click, exactly, and it leaves one photon in the later hafnians however bright the mode is.

use num_complex::Complex64;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, UnitCircle};

/// The modulus of the value that the mode's variable is fixed at, for a mode that was drawn to hold
/// `count` photons.
pub(super) fn radius_of_rest(count: usize, random: &mut impl Rng) -> f64 {
    // The first of `count` photons leaves this share, and the others a gamma-distributed intensity.
    let share = (0..count).map(|_| random.random::<f64>()).fold(0.0, f64::max);
    let intensity: f64 = (0..count).map(|_| random.sample::<f64, _>(Exp1)).sum();
    (share * intensity).sqrt().max(1e-150)
}

pub(super) fn random_phase(random: &mut impl Rng) -> Complex64 {
    let [re, im] = random.sample(UnitCircle);
    Complex64::new(re, im)
}

/// That value itself. With `f` the state, it has the density `|f'(w)|²` on its circle.
pub(super) fn rest_of_pulse(
    amplitudes: &[Complex64],
    radius: f64,
    random: &mut impl Rng,
) -> Complex64 {
    // The terms of f' on that circle, which only logarithms keep within range.
    let mut log_factor = 0.0;
    let logs = amplitudes.iter().enumerate().skip(1).map(|(photons, amplitude)| {
        log_factor += radius.ln() - (photons as f64).ln() / 2.0;
        log_factor + (photons as f64 * amplitude.norm()).ln()
    });
    let logs: Vec<_> = logs.collect();
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    let term = |(log, amplitude): (&f64, &Complex64)| match (log - top).exp() {
        0.0 => Complex64::ZERO,
        size => amplitude / amplitude.norm() * size,
    };
    let terms: Vec<_> = logs.iter().zip(&amplitudes[1..]).map(term).collect();
    let bound = logs.iter().map(|log| (log - top).exp()).sum::<f64>().powi(2);
    loop {
        let phase = random_phase(random);
        let value = terms.iter().rev().fold(Complex64::ZERO, |sum, term| sum * phase + term);
        if random.random::<f64>() * bound <= value.norm_sqr() {
            return phase * radius;
        }
    }
}
