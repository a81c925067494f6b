//! From the moments of some rows to those of the whole state, by `H` and `μ / √hbar`.
//!
//! With `Q = H⁻¹`, they are `Λ M Λᵀ - M_00 Q`. The first column of `Λ` is `(1, -v)`, and the others are
//! those of `Q`.

use num_complex::Complex;

use crate::fock::Tier;
use crate::gaussian::block::{Block, rows_of};
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::{DoubleDouble, Reals, Wide};
use crate::precision::{Jet, Moments};
use crate::torontonian::Problem;
use crate::{Exec, Symmetric};

pub(super) type Entry = Complex<Wide<f64>>;

/// For the block of all modes, and the moments by the `B` and `v` of some `modes`. If the other modes
/// are `given` to be empty, the moments are by the Schur complement and its border instead.
pub(super) fn lift(
    whole: &Block<Wide<f64>>,
    modes: &[usize],
    mut moments: Moments<Wide<f64>>,
    given: Option<&Problem>,
    exec: &Exec,
) -> Jet {
    let (size, rows, reals) = (whole.matrix.size() + 1, rows_of(modes), DoubleDouble);
    let inverse = |j: usize, k: usize| {
        reals.add(&whole.matrix.get(j, k).scaled(-1.0), &f64::from(j == k).into())
    };
    let column = |first: f64, entry: &dyn Fn(usize) -> Wide<f64>| -> Vec<_> {
        [first.into()].into_iter().chain((0..size - 1).map(entry)).collect()
    };
    let own_loop =
        |row: usize| whole.loops.as_ref().map_or(0.0.into(), |all| all[row].scaled(-1.0));
    let mut columns = vec![column(1.0, &own_loop)];
    columns.extend(rows.iter().map(|&own| column(0.0, &|row| inverse(row, own))));
    let (value, mut slack) = (*moments.values.get(0, 0), whole.errors.entry + whole.errors.loops);
    if let Some(Problem { excess, border, .. }) = given {
        let change = Symmetric::from_fn(rows.len() + 1, |j, k| match (j, k) {
            (0, _) => 1.0.into(),
            (_, 0) => border.as_ref().map_or(0.0.into(), |border| border[j - 1]),
            _ => reals.add(excess.get(j - 1, k - 1), &f64::from(j == k).into()),
        });
        let factor = |own: usize, other: usize| {
            if other == 0 && own > 0 { 0.0.into() } else { *change.get(own, other) }
        };
        columns = (0..columns.len())
            .map(|own| combined(&columns, size, &|other| factor(own, other), exec))
            .collect();
        slack *= change.packed().iter().fold(1.0, |most: f64, x| most.max(x.high.abs()));
        for (j, k) in packed_positions(rows.len()) {
            let moment = reals.plus_product(
                moments.values.get(j + 1, k + 1),
                &value,
                &inverse(rows[j], rows[k]),
            );
            moments.values.set(j + 1, k + 1, moment);
        }
    }
    let mixed =
        |own: usize| combined(&columns, size, &|other| *moments.values.get(own, other), exec);
    let halves: Vec<_> = (0..columns.len()).map(mixed).collect();
    let mut values = Vec::with_capacity(packed_index(size, 0));
    let half = |own: usize, j: usize| halves[own][j];
    for j in 0..size {
        let row = combined(&columns, j + 1, &|own| half(own, j), exec);
        let less = |(k, x): (usize, &Wide<f64>)| match k {
            0 => x.rounded(),
            _ => reals.less_product(x, &value, &inverse(j - 1, k - 1)).rounded(),
        };
        values.extend(row.iter().enumerate().map(less));
    }

    let largest = |all: &[Wide<f64>]| all.iter().fold(0.0, |most: f64, x| most.max(x.high.abs()));
    let length =
        |column: &Vec<Wide<f64>>| column.iter().map(|x| x.high * x.high).sum::<f64>().sqrt();
    let mut lengths: Vec<_> = columns.iter().map(length).collect();
    lengths[0] = largest(&columns[0][1..]);
    let widest = (0..size - 1).map(|row| inverse(row, row).high).fold(0.0, f64::max);
    let of_moment = |(j, k): (usize, usize)| {
        // The mean's derivatives take the 1 in the first column.
        let [a, b] = [lengths[j], lengths[k] + f64::from(k == 0)];
        2.0 * moments.errors.get(j, k) * (a * b + if j == 0 { widest } else { 0.0 })
    };
    let of_moments = packed_positions(columns.len())
        .map(of_moment)
        .fold(0.0, |most, x| if x > most || x.is_nan() { x } else { most });
    let reach = halves.iter().map(|half| largest(half)).fold(value.high.abs(), f64::max);
    let of_state = 2.0
        * reach
        * (slack + reals.epsilon() * (1.0 + lengths[0]))
        * (columns.len() as f64).sqrt();
    let errors = [*moments.errors.get(0, 0), of_moments + of_state];
    Jet::new(Symmetric::from_packed(size, values), errors, moments.factor)
}

/// The first `length` entries of a sum of the columns.
fn combined(
    columns: &[Vec<Wide<f64>>],
    length: usize,
    factor: &dyn Fn(usize) -> Wide<f64>,
    exec: &Exec,
) -> Vec<Wide<f64>> {
    let mut sums = vec![Wide::from(0.0); length];
    exec.simd().scalar(
        #[inline(always)]
        || {
            for (own, column) in columns.iter().enumerate() {
                let factor = factor(own).scaled(-1.0);
                for (sum, x) in sums.iter_mut().zip(column).filter(|_| factor.high != 0.0) {
                    *sum = DoubleDouble.less_product(sum, &factor, x);
                }
            }
        },
    );
    sums
}

/// The real part of the moments by rows of `(x ± i p) / √2`, by `x` and `p`. Each row is given as its
/// place among the `modes` and whether it has the minus.
pub(super) fn in_quadratures(
    moments: &Moments<Entry>,
    rows: &[(usize, bool)],
    modes: usize,
) -> Moments<Wide<f64>> {
    // For each row: the rows that it goes to, with their powers of `i`.
    let targets = |own: usize| match own.checked_sub(1).map(|own| rows[own]) {
        None => [Some((0, 0)), None],
        Some((mode, is_bra)) => {
            [Some((2 * mode + 1, 0)), Some((2 * mode + 2, if is_bra { 3 } else { 1 }))]
        }
    };
    let mut values = Symmetric::from_fn(2 * modes + 1, |_, _| Wide::from(0.0));
    let mut errors = values.map(|_| 0.0);
    for (a, b) in (0..=rows.len()).flat_map(|a| (0..=rows.len()).map(move |b| (a, b))) {
        let (z, error) = (moments.values.get(a, b), moments.errors.get(a, b));
        for (j, first) in targets(a).into_iter().flatten() {
            for (k, second) in targets(b).into_iter().flatten().filter(|&(k, _)| k <= j) {
                let real = [z.re, z.im.scaled(-1.0), z.re.scaled(-1.0), z.im][(first + second) % 4];
                values.set(j, k, DoubleDouble.add(values.get(j, k), &real));
                errors.set(j, k, errors.get(j, k) + error * if j == 0 { 1.0 } else { 0.5 });
            }
        }
    }
    let root = DoubleDouble.inverse_root(&2.0.into());
    let values = Symmetric::from_fn(values.size(), |j, k| match (j, k) {
        (0, _) => *values.get(0, 0),
        (_, 0) => DoubleDouble.mul(values.get(j, 0), &root),
        _ => values.get(j, k).scaled(0.5),
    });
    Moments { values, errors, factor: moments.factor }
}
