//! Samples, against the chances of their patterns.

use std::collections::BTreeMap;

use faer::Mat;
use gbsfast::gaussian::State;
use gbsfast::sampling::{Detector, Limits};
use gbsfast::{Exec, Matrix, Precision};
use num_complex::Complex64;

use crate::every_width;

/// Equal squeezers behind an interferometer without structure.
fn squeezed(modes: usize, r: f64, mean: f64) -> State {
    let entry = |j: usize, k: usize| Complex64::cis(((j * modes + k) as f64).powi(2));
    let unitary = Mat::from_fn(modes, modes, entry).qr().compute_Q();
    let pairs = &unitary * unitary.transpose();
    let covariance = Matrix::from_fn([2 * modes; 2], |j, k| {
        let pair = pairs[(j % modes, k % modes)];
        let correlation = [pair.re, pair.im, -pair.re][j / modes + k / modes];
        (2.0 * r).cosh() * f64::from(j == k) + (2.0 * r).sinh() * correlation
    });
    let mean: Vec<_> = (0..2 * modes).map(|row| mean * (row as f64).cos()).collect();
    State::new(&covariance, Some(&mean), 2.0, None).unwrap()
}

fn sample(state: &State, shots: usize, detector: Detector, exec: &Exec) -> Vec<usize> {
    let limits = Limits { each: usize::MAX, total: usize::MAX };
    state.sampler().unwrap().sample(shots, detector, limits, 0, exec).unwrap().0
}

#[test]
fn patterns_come_with_their_chances() {
    const SHOTS: usize = 20_000;
    let state = squeezed(6, 0.7, 0.6).with_loss(&[0.9, 0.8, 1.0, 0.7, 0.9, 1.0]).unwrap();
    for (exec, detector) in every_width()
        .flat_map(|exec| [Detector::Counting, Detector::Threshold].map(|kind| (exec, kind)))
    {
        let (patterns, mut seen) = (sample(&state, SHOTS, detector, &exec), BTreeMap::new());
        patterns.chunks(6).for_each(|pattern| *seen.entry(pattern).or_insert(0.0) += 1.0);
        let expected = |pattern: &[usize]| {
            let clicks: Vec<_> = pattern.iter().map(|&count| count > 0).collect();
            let chance = match detector {
                Detector::Counting => state.photon_probability(pattern, Precision::Auto, &exec),
                Detector::Threshold => state.click_probability(&clicks, Precision::Auto, &exec),
            };
            SHOTS as f64 * chance.unwrap().value
        };
        let cells = seen.iter().filter(|(_, times)| **times > 3.0);
        let cells = cells.map(|(pattern, times)| (times, expected(pattern)));
        let cells: Vec<_> = cells.filter(|&(_, expected)| expected > 20.0).collect();
        let pearson: f64 = cells.iter().map(|&(times, mean)| (times - mean).powi(2) / mean).sum();
        let freedom = cells.len() as f64;
        assert!(freedom > 50.0 && pearson < freedom + 4.0 * (2.0 * freedom).sqrt(), "{detector:?}");
    }
}

/// Nearly any mistake in a large hafnian would give odd totals.
#[test]
fn many_photons_come_in_pairs() {
    let (state, mean) = (squeezed(16, 0.85, 0.0), 16.0 * 0.85_f64.sinh().powi(2));
    for exec in every_width() {
        let patterns = sample(&state, 40, Detector::Counting, &exec);
        let totals: Vec<usize> = patterns.chunks(16).map(|pattern| pattern.iter().sum()).collect();
        assert!(
            totals.iter().all(|total| total % 2 == 0) && totals.iter().any(|&total| total > 22)
        );
        assert!((totals.iter().sum::<usize>() as f64 / 40.0 - mean).abs() < 4.0);
    }
}
