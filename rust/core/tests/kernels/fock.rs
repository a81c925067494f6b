//! Fock arrays.

use gbsfast::fock::{Array, Axis, Gate, Polynomials, Request, Scale, Unitary};
use gbsfast::{Matrix, Precision, Symmetric};
use num_complex::Complex64;

use crate::{assert_close, every_width, written_out};

#[test]
fn polynomials_are_loop_hafnians() {
    let axes = [2, 3, 11].map(Axis::Cutoff);
    let request = Request::new(&axes, Scale::Hafnians, Precision::Auto);
    for turn in [0.0, 0.3] {
        let entry = |j: usize| Complex64::from_polar(0.5 + 0.1 * j as f64, turn * j as f64);
        let (matrix, loops) =
            (Symmetric::from_fn(3, |j, k| entry(j + 3 * k)), [4, 1, 2].map(entry));
        let polynomials = Polynomials::new(&matrix, &loops, Complex64::ONE).unwrap();
        let expected = (0..66).map(|k| written_out(&matrix, &loops, &[k / 33, k / 11 % 3, k % 11]));
        let expected: Vec<_> = expected.collect();
        for exec in every_width() {
            let (mut real, mut found) = ([0.0; 66], [Complex64::ZERO; 66]);
            if turn == 0.0 {
                polynomials.fill(request, Array::Real(&mut real), &exec).unwrap();
                found = real.map(Complex64::from);
            } else {
                polynomials.fill(request, Array::Complex(&mut found), &exec).unwrap();
            }
            found.iter().zip(&expected).for_each(|(&a, &b)| assert_close(a, b, &exec));
        }
    }
}

/// One pivot loses every digit of the larger ones.
#[test]
fn a_displacement_has_laguerre_polynomials_on_its_diagonal() {
    let identity = Matrix::from_fn([2, 2], |j, k| f64::from(j == k));
    for (radius, cutoff) in [(0.5, 12), (5.0, 100), (8.0, 160)] {
        let (alpha, x) = ([Complex64::from_polar(radius, 0.7)], radius * radius);
        let axes = [Axis::Cutoff(cutoff); 2];
        let request = Request::new(&axes, Scale::Fock, Precision::Auto);
        for exec in every_width() {
            let [mut gate, mut tensor] = [(); 2].map(|()| vec![Complex64::ZERO; cutoff * cutoff]);
            Gate::Displacement.fill([radius, 0.7], cutoff, &mut gate, &exec).unwrap();
            let unitary = Unitary::new(&identity, &alpha).unwrap();
            unitary.fill(request, false, &mut tensor, &exec).unwrap();
            let (mut before, mut laguerre) = (0.0, (-x / 2.0).exp());
            for photons in 0..cutoff {
                assert!((gate[photons * (cutoff + 1)] - laguerre).norm() < 1e-11);
                let n = photons as f64;
                (before, laguerre) =
                    (laguerre, ((2.0 * n + 1.0 - x) * laguerre - n * before) / (n + 1.0));
            }
            assert!(gate.iter().zip(&tensor).all(|(a, b)| (a - b).norm() < 1e-10));
        }
    }
}
