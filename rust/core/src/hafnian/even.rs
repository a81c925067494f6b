//! The sign sum of a matrix whose rows are of like size, without any preparation.
//!
//! At these sizes a balance takes as long as the sum. It would also change little.

use std::marker::PhantomData;

use super::shape::Hafnian;
use super::sign_sum::SignSum;
use super::steps::Pairs;
use crate::numeric::Real;
use crate::precision::{Unbounded, narrowed};
use crate::{Exec, Float, Result, Symmetric};

/// Fewer rows do not fill the lanes.
const LEAST_SIZE: usize = 14;
const MOST_SIZE: usize = 28;
/// How far the squared lengths of two rows may differ.
const MOST_SPREAD: f64 = 16.0;

#[inline]
pub(super) fn is_worth_trying(size: usize, exec: &Exec) -> bool {
    (LEAST_SIZE..=MOST_SIZE).contains(&size) && size.is_multiple_of(2) && exec.has_time_for(1.0)
}

/// The hafnian, if the matrix is of that kind and doubles settle it.
#[inline(never)]
pub(super) fn hafnian<F: Float>(
    matrix: &Symmetric<F>,
    loops: bool,
    exec: &Exec,
) -> Result<Option<Unbounded<F>>> {
    let size = matrix.size();
    let Some(hidden_noise) = hidden_noise(matrix, loops) else { return Ok(None) };
    let (shape, entries) = (Hafnian { size, loops }, F::as_elements(matrix.packed()));
    let (form, arithmetic) = (PhantomData::<Pairs>, F::over(Real));
    let sum = SignSum { form, shape, arithmetic, entries, exec }.evaluate()?;
    let value = narrowed::<F, Real>(sum.value, |x| x);
    let result = Unbounded::new(value, 0, f64::EPSILON * (sum.noise + hidden_noise));
    Ok((result.relative_error() <= exec.target_error()).then_some(result))
}

/// As that of a [`Balance`](crate::precision::Balance), with one weight for all vertices. `None`
/// for rows that differ much, or are so large or small that the sum could leave the range.
fn hidden_noise<F: Float>(matrix: &Symmetric<F>, loops: bool) -> Option<f64> {
    // For each row, the sums of the edges' squares and fourth powers, and the loop's square.
    let (mut edges, mut own) = ([[0.0; 2]; MOST_SIZE], [0.0; MOST_SIZE]);
    let (size, mut rest) = (matrix.size(), matrix.packed());
    for row in 0..size {
        let (diagonal, entries) = rest.split_off(..=row)?.split_last()?;
        let mut sums = [0.0; 2];
        for (column, entry) in edges.iter_mut().zip(entries) {
            let square = entry.to_complex().norm_sqr();
            let add = |sums: [f64; 2]| [sums[0] + square, sums[1] + square * square];
            (sums, *column) = (add(sums), add(*column));
        }
        // An ignored diagonal must be finite too.
        (edges[row], own[row]) = (sums, diagonal.to_complex().norm_sqr() * f64::from(loops));
    }
    let mean_edges = edges.iter().map(|[squares, _]| squares).sum::<f64>() / size as f64;
    let mean_own = own.iter().sum::<f64>() / size as f64;
    // With this weight the shares at a vertex add up to 1 on average.
    let weight = 2.0 / (mean_own + (mean_own * mean_own + 4.0 * mean_edges).sqrt());
    if !(1e-8..1e8).contains(&weight) {
        return None;
    }
    let (mut least, mut most, mut product, mut concentration) = (1.0_f64, 1.0_f64, 1.0, 0.0);
    for ([squares, fourths], own) in edges.into_iter().zip(own).take(size) {
        let (share, own_share) = (squares * weight * weight, own * weight);
        let total = share + own_share;
        (least, most) = (least.min(total), most.max(total));
        concentration += (fourths * weight.powi(4) + own_share * own_share) / (total * total);
        // An edge has two ends, and a loop one.
        product *= if loops { total.max(total * total) } else { total };
    }
    let typical = product.sqrt().sqrt() * ((concentration - size as f64) / 4.0).exp();
    (most <= MOST_SPREAD * least).then(|| size as f64 * typical / weight.powi(size as i32 / 2))
}
