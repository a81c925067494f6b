//! The natural choice among the bases that serve a decomposition equally well.

use std::ops::Range;

use faer::{Mat, MatRef};
use num_complex::Complex64;

use super::unitary::orthonormalise;

/// Mixing the vectors of two values costs their relative gap in accuracy.
pub const EQUAL: f64 = 5e-14;

/// The runs of equal values in a falling list.
pub fn runs(values: &[f64]) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    while let Some(&first) = values.get(start) {
        let equals = values[start + 1..].iter().take_while(|&&next| first - next <= EQUAL * first);
        let end = start + 1 + equals.count();
        runs.push(start..end);
        start = end;
    }
    runs
}

/// A unitary `W` for which the longest rows of `columns · W` form a lower triangle with a positive
/// diagonal. So columns that span some of the axes become those axes, in their order.
///
/// For real `columns`, `W` is real.
pub fn towards_axes(columns: MatRef<Complex64>) -> Mat<Complex64> {
    let width = columns.ncols();
    let lengths: Vec<f64> =
        columns.row_iter().map(|row| row.iter().map(Complex64::norm_sqr).sum()).collect();
    let mut rows: Vec<_> = (0..columns.nrows()).collect();
    rows.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    rows[..width].sort_unstable();
    let adjoint = Mat::from_fn(2 * width, width, |j, k| {
        let entry = columns[(rows[k], j % width)];
        if j < width { entry.re } else { -entry.im }
    });
    orthonormalise(adjoint.as_ref())
}

/// Whether only the diagonal has entries.
pub fn is_diagonal(size: usize, is_zero: impl Fn(usize, usize) -> bool) -> bool {
    (0..size).all(|k| (0..k).all(|j| is_zero(j, k)))
}

/// The places of `values`, largest first. Equal ones keep their order.
pub fn falling_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order
}
