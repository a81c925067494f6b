//! The dense hafnian at every SIMD width, against its definition and closed forms.

use std::num::NonZeroUsize;
use std::ops::{Add, ControlFlow, Mul};

use gbsfast::hafnian::{Diagonal, hafnian, hafnian_exact};
use gbsfast::{Error, Exec, Float, Precision, SimdLevel, Symmetric};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Zero};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn every_width() -> impl Iterator<Item = Exec<'static>> {
    SimdLevel::available().into_iter().map(|level| Exec::default().with_simd(level))
}

/// The defining sum, tabulated over all subsets.
fn by_definition<T>(matrix: &Symmetric<T>, diagonal: Diagonal) -> T
where
    T: Clone + Zero + One + Add<Output = T> + Mul<Output = T>,
{
    let mut table = vec![T::one()];
    for subset in 1_usize..1 << matrix.size() {
        let first = subset.trailing_zeros() as usize;
        let partners = (first + usize::from(diagonal == Diagonal::Ignored)..matrix.size())
            .filter(|partner| subset >> partner & 1 == 1);
        table.push(partners.fold(T::zero(), |sum, partner| {
            let rest = subset & !(1 << first | 1 << partner);
            sum + matrix.get(first, partner).clone() * table[rest].clone()
        }));
    }
    table.pop().unwrap()
}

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
