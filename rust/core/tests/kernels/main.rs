//! Every vectorised kernel at every SIMD width, against independent values.
//!
//! This is all that runs where there is no Python, as under an emulator. It is one program, so that
//! each generic kernel is compiled once.

mod counting;
mod fock;
mod hafnian;
mod repeats;
mod sampling;
mod states;

use std::ops::{Add, Mul};

use gbsfast::hafnian::Diagonal;
use gbsfast::{Exec, Float, SimdLevel, Symmetric};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, ToPrimitive, Zero};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// It makes whole numbers complex, and keeps them whole.
const TURN: Complex64 = Complex64::new(2.0, 1.0);

#[test]
fn arm_has_neon() {
    let has_neon = every_width().any(|exec| exec.simd().name() == "neon");
    assert_eq!(has_neon, cfg!(target_arch = "aarch64"));
}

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

/// The loop hafnian with row `j` written `counts[j]` times.
fn written_out<T>(matrix: &Symmetric<T>, loops: &[T], counts: &[usize]) -> T
where
    T: Clone + Zero + One + Add<Output = T> + Mul<Output = T>,
{
    let rows: Vec<_> = (0..counts.len()).flat_map(|row| vec![row; counts[row]]).collect();
    let entry = |j: usize, k| if j == k { &loops[rows[j]] } else { matrix.get(rows[j], rows[k]) };
    by_definition(&Symmetric::from_fn(rows.len(), |j, k| entry(j, k).clone()), Diagonal::Loops)
}

/// A matrix for which twelve digits of `polynomial` cancel, and that value. The polynomial must be
/// linear in the entry at `place`. A loop has half the bits of an edge, so that entry fits a double.
fn cancelling(
    size: usize,
    place: [usize; 2],
    is_loop: impl Fn(usize, usize) -> bool,
    polynomial: impl Fn(&Symmetric<BigInt>) -> BigInt,
) -> (Symmetric<BigInt>, f64) {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let shift = |j, k| if is_loop(j, k) { 43 } else { 23 };
    let random = Symmetric::from_fn(size, |j, k| BigInt::from(rng.random::<i64>() >> shift(j, k)));
    let with = |entry: &BigInt| {
        Symmetric::from_fn(size, |j, k| {
            if [j, k] == place { entry } else { random.get(j, k) }.clone()
        })
    };
    let rest = polynomial(&with(&BigInt::ZERO));
    let matrix = with(&(&rest / (&rest - polynomial(&with(&BigInt::one())))));
    assert!(matrix.get(place[0], place[1]).bits() <= 50);
    let value = rounded(&polynomial(&matrix));
    (matrix, value)
}

fn rounded(whole: &BigInt) -> f64 {
    whole.to_f64().unwrap()
}

#[track_caller]
fn assert_close<F: Float>(found: F, expected: F, exec: &Exec) {
    let is_close = (found - expected).abs() <= 1e-10 * expected.abs();
    assert!(is_close, "{found:?} is not {expected:?} with {}", exec.simd().name());
}
