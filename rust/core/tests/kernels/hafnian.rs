//! The dense hafnian at every SIMD width, against its definition and closed forms.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use gbsfast::hafnian::{Diagonal, hafnian, hafnian_exact, hafnian_gradient_exact, hafnians};
use gbsfast::{Error, Exec, Float, Precision, Symmetric};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Zero};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{TURN, assert_close, by_definition, cancelling, every_width, rounded};

fn check_floats<F: Float + Zero + One>() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for size in 0..=20 {
        let entry = |_, _| F::from_parts([(); 2].map(|()| rng.random_range(-1.0..1.0)));
        let matrix = Symmetric::from_fn(size, entry);
        for diagonal in [Diagonal::Ignored, Diagonal::Loops] {
            let expected = by_definition(&matrix, diagonal);
            for exec in every_width() {
                let found = hafnian(&matrix, diagonal, Precision::Double, &exec).unwrap().value;
                assert!((found - expected).abs() <= 1e-11 * expected.abs(), "{size} {diagonal:?}");
            }
        }
    }
}

#[test]
fn real_matches_the_definition() {
    check_floats::<f64>();
}

#[test]
fn complex_matches_the_definition() {
    check_floats::<Complex64>();
}

#[test]
fn integers_match_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for size in 0..=17 {
        let matrix = Symmetric::from_fn(size, |_, _| BigInt::from(rng.random::<i64>()));
        for diagonal in [Diagonal::Ignored, Diagonal::Loops] {
            let expected = by_definition(&matrix, diagonal);
            for exec in every_width() {
                assert_eq!(hafnian_exact(&matrix, diagonal, &exec).unwrap(), expected);
            }
        }
    }
}

#[test]
fn double_double_outlasts_cancellation() {
    for (size, diagonal) in [(12, Diagonal::Loops), (16, Diagonal::Ignored)] {
        let (whole, exact) =
            cancelling(size, [1, 0], |j, k| j == k, |matrix| by_definition(matrix, diagonal));
        let real = Symmetric::from_fn(size, |j, k| rounded(whole.get(j, k)));
        let turn = |j, k| if j == k { TURN } else { TURN * TURN };
        let complex = Symmetric::from_fn(size, |j, k| turn(j, k) * real.get(j, k));
        for exec in every_width() {
            let plain = hafnian(&real, diagonal, Precision::Double, &exec).unwrap();
            assert!(plain.relative_error > 1e-8);
            let found = hafnian(&real, diagonal, Precision::Auto, &exec).unwrap();
            assert_close(found.value, exact, &exec);
            let found = hafnian(&complex, diagonal, Precision::Auto, &exec).unwrap();
            assert_close(found.value, TURN.powu(size as u32) * exact, &exec);
        }
    }
}

#[test]
fn a_stack_matches_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let stack = [(); 21].map(|()| Symmetric::from_fn(8, |_, _| rng.random_range(-1.0..1.0)));
    for exec in every_width() {
        let matrix = |index: usize| Ok(stack[index].clone());
        let found = hafnians(stack.len(), matrix, Diagonal::Loops, Precision::Auto, &exec).unwrap();
        for (found, matrix) in found.iter().zip(&stack) {
            assert_close(found.value, by_definition(matrix, Diagonal::Loops), &exec);
        }
    }
}

#[test]
fn the_gradient_holds_the_minors() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let matrix = Symmetric::from_fn(12, |_, _| BigInt::from(rng.random::<i32>()));
    let minors = Symmetric::from_fn(12, |j, k| {
        let rest: Vec<_> = (0..12).filter(|&row| row != j && row != k).collect();
        let minor = Symmetric::from_fn(rest.len(), |j, k| matrix.get(rest[j], rest[k]).clone());
        by_definition(&minor, Diagonal::Loops)
    });
    for exec in every_width() {
        assert_eq!(hafnian_gradient_exact(&matrix, Diagonal::Loops, &exec).unwrap(), minors);
    }
}

#[test]
fn rank_one_matrices_give_the_double_factorial() {
    for size in (2..=36).step_by(2) {
        let matrix = Symmetric::from_fn(size, |j, k| BigInt::from((j + 1) * (k + 1)));
        let expected: BigInt = (1..size).step_by(2).chain(1..=size).map(BigInt::from).product();
        for exec in every_width() {
            assert_eq!(hafnian_exact(&matrix, Diagonal::Ignored, &exec).unwrap(), expected);
        }
    }
}

#[test]
fn threads_do_not_change_a_bit() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let matrix = Symmetric::from_fn(32, |_, _| rng.random_range(-1.0..1.0));
    let results = [1, 2, 5].map(|threads| {
        let exec = Exec::default().with_threads(NonZeroUsize::new(threads).unwrap());
        hafnian(&matrix, Diagonal::Ignored, Precision::Auto, &exec).unwrap()
    });
    assert_eq!(results, [results[0]; 3]);
}

#[test]
fn a_monitor_cancels() {
    let exec = Exec::default().with_monitor(&|_| ControlFlow::Break(()));
    let matrix = Symmetric::from_fn(56, |_, _| 1.0);
    let result = hafnian(&matrix, Diagonal::Ignored, Precision::Auto, &exec);
    assert_eq!(result, Err(Error::Cancelled));
}

#[test]
fn bad_and_hopeless_input_is_refused() {
    let run = |size, entry: f64| {
        let matrix = Symmetric::from_fn(size, |_, _| entry);
        hafnian(&matrix, Diagonal::Ignored, Precision::Auto, &Exec::default())
    };
    assert!(matches!(run(4, f64::NAN), Err(Error::Invalid(_))));
    assert!(matches!(run(200, 1.0), Err(Error::TooLarge(_))));
}
