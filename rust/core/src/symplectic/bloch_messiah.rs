//! The Bloch-Messiah (Euler) decomposition.

use faer::{Mat, MatRef};
use num_complex::Complex64;

use super::checks::{invalid, no_convergence, square_scale};
use super::gauge::{EQUAL, runs, towards_axes};
use super::unitary::{orthonormalise, real_form};
use super::williamson::symplectic_form;
use crate::Result;

/// `S = left · diag(stretches, 1 / stretches) · right`
#[derive(Debug, Clone)]
pub struct BlochMessiah {
    /// An orthogonal symplectic matrix.
    pub left: Mat<f64>,
    /// Each squeezer's `e^r`, largest first and at least 1.
    pub stretches: Vec<f64>,
    /// An orthogonal symplectic matrix.
    pub right: Mat<f64>,
}

/// Splits a symplectic matrix into an interferometer, squeezers and an interferometer.
///
/// `left` is as near to the identity as the squeezers allow, so an interferometer is all in `right`.
pub fn bloch_messiah(matrix: MatRef<f64>) -> Result<BlochMessiah> {
    require_symplectic(matrix)?;
    let modes = matrix.nrows() / 2;
    let svd = matrix.svd().map_err(no_convergence)?;
    let stretches: Vec<_> = (0..modes).map(|mode| svd.S()[mode].max(1.0)).collect();
    let left = real_form(natural(orthonormalise(svd.U().subcols(0, modes)), &stretches).as_ref());
    // The stretched directions fix the other interferometer; the squeezed ones would lose digits.
    let rows = matrix.transpose() * left.subcols(0, modes);
    let right = real_form(orthonormalise(rows.as_ref()).as_ref()).transpose().to_owned();
    Ok(BlochMessiah { left, stretches, right })
}

/// Equal squeezers commute with a real interferometer, and idle ones with any.
fn natural(mut unitary: Mat<Complex64>, stretches: &[f64]) -> Mat<Complex64> {
    // Seen from a little above the real axis, both 1 and i are positive.
    let tilt = Complex64::cis(-0.1);
    for run in runs(stretches) {
        let (columns, is_idle) =
            (unitary.subcols(run.start, run.len()), stretches[run.start] <= 1.0 + EQUAL);
        let seen = Mat::from_fn(columns.nrows(), run.len(), |j, k| match is_idle {
            true => columns[(j, k)],
            false => (columns[(j, k)] * tilt).re.into(),
        });
        let turned = columns * towards_axes(seen.as_ref());
        unitary.subcols_mut(run.start, run.len()).copy_from(turned);
    }
    unitary
}

fn require_symplectic(matrix: MatRef<f64>) -> Result<()> {
    let size = matrix.nrows();
    if size != matrix.ncols() || size % 2 == 1 {
        return invalid("Input matrix is not symplectic: it must be square and of even size.");
    }
    square_scale(matrix)?;
    let form = symplectic_form(matrix);
    let lengths: Vec<_> = matrix.col_iter().map(|column| column.norm_l2()).collect();
    for column in 0..size {
        for row in 0..column {
            let expected = if column == row + size / 2 { 1.0 } else { 0.0 };
            // Strong squeezing magnifies the rounding of the entries.
            let allowed = 1e-8 + 1e-5 * expected + 1e-14 * lengths[row] * lengths[column];
            let found = form[(row, column)];
            if !found.is_finite() || (found - expected).abs() > allowed {
                return invalid(format!(
                    "Input matrix is not symplectic: entry [{row}, {column}] of SᵀΩS is {found}, \
                     not {expected}."
                ));
            }
        }
    }
    Ok(())
}
