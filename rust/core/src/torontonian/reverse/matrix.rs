//! The way of one matrix to its torontonian's derivatives.

use num_complex::Complex64;

use super::moments::moments;
use crate::graph::connected_parts;
use crate::precision::{FLAT, Gradient, Jet};
use crate::torontonian::basis::{Basis, in_real_numbers};
use crate::torontonian::matrix::validate;
use crate::torontonian::problem::Problem;
use crate::torontonian::value::evaluate;
use crate::{Exec, Float, MatrixRef, Precision, Result, Symmetric};

/// The Hermitian `D`, row by row, with which the torontonian changes by `Σ D_jk dA_jk`.
#[doc(hidden)]
pub fn torontonian_gradient<F: Float>(
    matrix: MatrixRef<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    validate(matrix, None)?;
    let (whole, size) = (in_real_numbers(matrix, None), matrix.shape()[0]);
    let (each, excess) = (whole.rows_per_mode(), &whole.excess);
    let rows = |mode: usize| mode * each..(mode + 1) * each;
    let are_joined = |a, b| rows(a).any(|j| rows(b).any(|k| excess.get(j, k).high != 0.0));
    let groups = connected_parts(whole.modes(), are_joined);
    let share = exec.with_error_share(0.9 / groups.len().max(1) as f64);
    let mut parts = Vec::with_capacity(groups.len());
    for (index, modes) in groups.iter().enumerate() {
        let (rows, exec): (Vec<_>, _) =
            (modes.iter().flat_map(|&mode| rows(mode)).collect(), &share.step(index, groups.len()));
        let part = Problem { excess: excess.principal(&rows), border: None, ..whole };
        let mut jet = moments(&part, precision, exec)?.jet();
        if groups.len() > 1 && jet.has_rough_value() {
            jet.improve_value(evaluate(&part, precision, exec)?);
        }
        parts.push((rows, jet));
    }
    let (jet, basis) = (Jet::product(excess.size(), &parts), Basis::simplest(matrix, None));
    Ok(jet.gradient(jet.relative_error(FLAT), size * size, |moments, place| {
        let Complex64 { re, im } = by_entry(moments, basis, size / 2, [place / size, place % size]);
        F::from_parts([re, im])
    }))
}

/// The transpose of the change of basis.
fn by_entry(moments: &Symmetric<f64>, basis: Basis, modes: usize, place: [usize; 2]) -> Complex64 {
    let [(j, s), (k, t)] = place.map(|row| (row % modes, row / modes));
    let block = |[j, k]: [usize; 2]| {
        [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[a, b]| moments.get(1 + j + a, 1 + k + b) / 2.0)
    };
    match basis {
        Basis::Real => (-moments.get(1 + 2 * j + s, 1 + 2 * k + t) / 2.0).into(),
        Basis::Quadratures => {
            let ([xx, xp, px, pp], [s, t]) =
                (block([2 * j, 2 * k]), [s, t].map(|side| 1.0 - 2.0 * side as f64));
            Complex64::new(-xx - s * t * pp, s * px - t * xp) / 2.0
        }
        Basis::Doubled => {
            let [rr, ri, ir, ii] = block([4 * j + 2 * s, 4 * k + 2 * t]);
            Complex64::new(-rr - ii, ir - ri)
        }
    }
}
