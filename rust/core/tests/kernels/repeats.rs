//! Permanents, and hafnians with repeated rows.

use gbsfast::hafnian::{Repeated, repeated_hafnian_exact};
use gbsfast::permanent::{Formula, Repeats, permanent, permanent_exact};
use gbsfast::probabilities::PhotonKernel;
use gbsfast::{Matrix, Precision, Symmetric};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{TURN, assert_close, cancelling, every_width, rounded, written_out};

/// Expands along the rows, tabulated over the sets of columns.
fn by_expansion(matrix: &Matrix<BigInt>, repeats: &Repeats) -> BigInt {
    let [rows, columns] = [&repeats.rows, &repeats.columns]
        .map(|counts| (0..counts.len()).flat_map(|j| vec![j; counts[j]]).collect::<Vec<_>>());
    let mut table = vec![BigInt::from(1)];
    for set in 1_usize..1 << rows.len() {
        let row = rows[set.count_ones() as usize - 1];
        let term = |k: usize| matrix.get(row, columns[k]) * &table[set ^ 1 << k];
        table.push((0..rows.len()).filter(|k| set >> k & 1 == 1).map(term).sum());
    }
    table.pop().unwrap()
}

fn check_permanent(whole: &Matrix<BigInt>, repeats: &Repeats) {
    let exact = by_expansion(whole, repeats);
    let real = Matrix::from_fn(whole.shape(), |j, k| rounded(whole.get(j, k)));
    let complex = Matrix::from_fn(whole.shape(), |j, k| TURN * real.get(j, k));
    let turn = TURN.powu(repeats.rows.iter().sum::<usize>() as u32);
    for exec in every_width() {
        for formula in [Formula::Glynn, Formula::Ryser] {
            assert_eq!(permanent_exact(whole, repeats, formula, &exec).unwrap(), exact);
            let found = permanent(&real, repeats, formula, Precision::Auto, &exec).unwrap();
            assert_close(found.value, rounded(&exact), &exec);
            let found = permanent(&complex, repeats, formula, Precision::Auto, &exec).unwrap();
            assert_close(found.value, turn * rounded(&exact), &exec);
        }
    }
}

#[test]
fn permanents_match_the_expansion() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let repeated = Repeats { rows: vec![3, 1, 2, 4, 1, 2], columns: vec![5, 2, 2, 1, 3] };
    for repeats in (1..=14).map(Repeats::once).chain([repeated]) {
        let shape = [repeats.rows.len(), repeats.columns.len()];
        check_permanent(&Matrix::from_fn(shape, |_, _| rng.random::<i16>().into()), &repeats);
    }
}

#[test]
fn a_permanent_outlasts_cancellation() {
    let repeats = Repeats::once(11);
    let corner =
        |all: &Symmetric<BigInt>| Matrix::from_fn([11; 2], |j, k| all.get(11 + j, k).clone());
    let (all, _) =
        cancelling(22, [11, 0], |_, _| false, |all| by_expansion(&corner(all), &repeats));
    check_permanent(&corner(&all), &repeats);
}

#[test]
fn repeated_rows_match_the_written_out_matrix() {
    for counts in [&[1, 4, 3][..], &[1, 2, 2, 1, 2, 1, 2, 1, 2, 1]] {
        let size = counts.len();
        // The last row holds the loops.
        let loops = |all: &Symmetric<BigInt>| -> Vec<_> {
            (0..size).map(|k| all.get(size, k).clone()).collect()
        };
        let value = |all: &Symmetric<BigInt>| written_out(all, &loops(all), counts);
        let (all, exact) = cancelling(size + 1, [1, 0], |j, _| j == size, value);
        let (matrix, loops) =
            (&Symmetric::from_fn(size, |j, k| all.get(j, k).clone()), loops(&all));
        // A power of two for each photon keeps the chance below 1.
        let (unit, photons) = (TURN / 2_f64.powi(23), counts.iter().sum::<usize>() as i32);
        let kernel = PhotonKernel {
            matrix: Symmetric::from_fn(size, |j, k| unit * unit * rounded(matrix.get(j, k))),
            loops: Some(loops.iter().map(|own| unit * rounded(own)).collect()),
            is_pure: true,
            log_vacuum: 0.0,
        };
        let orders: usize = counts.iter().flat_map(|&count| 1..=count).product();
        let chance = (exact * unit.norm().powi(photons)).powi(2) / orders as f64;
        for exec in every_width() {
            let input = Repeated { matrix, counts, loops: Some(&loops) };
            assert_eq!(repeated_hafnian_exact(input, &exec).unwrap(), value(&all));
            let found = kernel.probability(counts, Precision::Auto, &exec).unwrap();
            assert_close(found.value, chance, &exec);
        }
    }
}
