//! The chances of patterns, for one beam that is split evenly among many detectors.

use gbsfast::fock::{Axis, Request, Scale};
use gbsfast::gaussian::State;
use gbsfast::torontonian::torontonian;
use gbsfast::{Matrix, Precision};
use num_complex::Complex64;

use crate::{assert_close, every_width};

/// Each mode has this `excess` over the vacuum in its two quadratures, and this mean in the first.
/// Mode `k` is then turned by `k` right angles.
fn split(modes: usize, excess: [f64; 2], mean: f64) -> State {
    let share = |row: usize, quadrature: usize| {
        let turned = Complex64::I.powu((row % modes + quadrature) as u32);
        if row < modes { turned.re } else { turned.im }
    };
    let covariance = Matrix::from_fn([2 * modes; 2], |j, k| {
        f64::from(j == k) + (0..2).map(|q| excess[q] * share(j, q) * share(k, q)).sum::<f64>()
    });
    let mean: Vec<_> = (0..2 * modes).map(|row| mean * share(row, 0)).collect();
    State::new(&covariance, Some(&mean), 2.0, None).unwrap()
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

fn binomial(n: usize, k: usize) -> f64 {
    factorial(n) / factorial(k) / factorial(n - k)
}

/// The chance that photons spread like this.
fn spread(pattern: &[usize]) -> f64 {
    let each = |&count: &usize| factorial(count) * (pattern.len() as f64).powi(count as i32);
    factorial(pattern.iter().sum()) / pattern.iter().map(each).product::<f64>()
}

/// Fainter light takes each longer arithmetic in turn.
#[test]
fn all_detectors_click_in_thermal_light() {
    for bits in [0, 4, 9, 15, 30] {
        let each = 0.5_f64.powi(bits);
        let chance: f64 = (1..=9).map(|k| k as f64 * each / (1.0 + k as f64 * each)).product();
        let state = split(9, [2.0 * each; 2], 0.0);
        let entry = each / (1.0 + 9.0 * each);
        let kernel = Matrix::from_fn([18; 2], |j, k| (entry * f64::from(j / 9 == k / 9)).into());
        for exec in every_width() {
            let found = state.click_probability(&[true; 9], Precision::Auto, &exec).unwrap();
            assert_close(found.value, chance, &exec);
            let found = torontonian(&kernel, None, Precision::Auto, &exec).unwrap();
            assert_close(found.value, chance * (1.0 + 9.0 * each), &exec);
        }
    }
}

#[test]
fn clicks_of_displaced_and_squeezed_light() {
    let empty = |modes: usize| {
        let [x, p] = [3.0, -0.0625].map(|excess| 1.0 + modes as f64 * excess / 2.0);
        (-(modes as f64) * 2.25 / (4.0 * x)).exp() / (x * p).sqrt()
    };
    let chance = (0..=6).map(|k| (-1_f64).powi(k as i32) * binomial(6, k) * empty(2 + k)).sum();
    let (state, clicks) = (split(8, [3.0, -0.0625], 1.5), [1, 1, 0, 1, 1, 1, 0, 1].map(|k| k == 1));
    for exec in every_width() {
        let found = state.click_probability(&clicks, Precision::Auto, &exec).unwrap();
        assert_close(found.value, chance, &exec);
    }
}

#[test]
fn photons_of_displaced_thermal_light() {
    for mean in [0.0, 0.75_f64] {
        let (state, thermal, coherent) = (split(8, [1.0; 2], mean), 4.0_f64, 2.0 * mean * mean);
        let chance = |pattern: &[usize]| {
            let (total, x) = (pattern.iter().sum(), coherent / thermal / (1.0 + thermal));
            let laguerre =
                (0..=total).map(|k| binomial(total, k) * x.powi(k as i32) / factorial(k));
            let geometric = (thermal / (1.0 + thermal)).powi(total as i32) / (1.0 + thermal);
            geometric * (-x * thermal).exp() * laguerre.sum::<f64>() * spread(pattern)
        };
        let mut axes = [Axis::Fixed(0); 8];
        (axes[1], axes[2], axes[7]) = (Axis::Cutoff(4), Axis::Fixed(1), Axis::Cutoff(10));
        for exec in every_width() {
            for pattern in [[1; 8], [2, 0, 3, 1, 0, 2, 1, 2], [0, 30, 0, 0, 25, 0, 0, 0]] {
                let found = state.photon_probability(&pattern, Precision::Auto, &exec).unwrap();
                assert_close(found.value, chance(&pattern), &exec);
            }
            let (request, mut table) =
                (Request::new(&axes, Scale::Fock, Precision::Auto), [0.0; 40]);
            state.probabilities(request, &mut table, &exec).unwrap();
            for (k, &found) in table.iter().enumerate() {
                assert_close(found, chance(&[0, k / 10, 1, 0, 0, 0, 0, k % 10]), &exec);
            }
        }
    }
}

/// The beam has the variances 4 and 1/4, so `tanh r` is 0.6 and `cosh r` is 1.25.
#[test]
fn photons_of_squeezed_light() {
    let state = split(16, [3.0 / 16.0, -0.75 / 16.0], 0.0);
    for pattern in [[1; 16], std::array::from_fn(|mode| mode % 4)] {
        let total: usize = pattern.iter().sum();
        let chance = binomial(total, total / 2) * 0.3_f64.powi(total as i32) / 1.25;
        for exec in every_width() {
            let found = state.photon_probability(&pattern, Precision::Auto, &exec).unwrap();
            assert_close(found.value, chance * spread(&pattern), &exec);
        }
    }
}
