//! Williamson's normal form of a covariance matrix.
//!
//! With `V = L Lᵀ`, the antisymmetric matrix `Lᵀ Ω L` has the eigenvalues `±iν`.

use std::ops::Range;

use faer::{Mat, MatRef, Side};
use num_complex::Complex64;

use super::checks::{invalid, no_convergence, square_scale};
use super::gauge::{falling_order, is_diagonal, runs, towards_axes};
use super::unitary::real_form;
use crate::{Float, Result, Symmetric, Tolerance};

/// `V = S diag(values, values) Sᵀ`
#[derive(Debug, Clone)]
pub struct Williamson {
    /// The symplectic eigenvalues, largest first.
    pub values: Vec<f64>,
    /// `S`
    pub symplectic: Mat<f64>,
}

/// The symplectic eigenvalues of a positive definite matrix, largest first.
pub fn symplectic_eigenvalues(covariance: MatRef<f64>, tolerance: Tolerance) -> Result<Vec<f64>> {
    let (factor, scale) = cholesky(covariance, tolerance)?;
    let doubled = symplectic_form(factor.as_ref()).singular_values().map_err(no_convergence)?;
    Ok(doubled.iter().step_by(2).map(|value| value.shifted(scale)).collect())
}

/// Decomposes a positive definite matrix.
///
/// The factor of the vacuum or of a thermal state is the identity, with its modes sorted.
pub fn williamson(covariance: MatRef<f64>, tolerance: Tolerance) -> Result<Williamson> {
    let (factor, scale) = cholesky(covariance, tolerance)?;
    if is_diagonal(factor.nrows(), |j, k| factor[(k, j)] == 0.0) {
        return Ok(of_diagonal(covariance));
    }
    let (size, form) = (factor.nrows(), symplectic_form(factor.as_ref()));
    let modes = size / 2;
    let hermitian = Mat::from_fn(size, size, |j, k| Complex64::new(0.0, form[(j, k)]));
    let eigen = hermitian.self_adjoint_eigen(Side::Lower).map_err(no_convergence)?;
    let (signed, vectors) = (eigen.S(), eigen.U());
    let values: Vec<_> = (modes..size).rev().map(|index| signed[index].re).collect();
    if values.last().is_some_and(|&smallest| smallest <= 1e-15 * values[0]) {
        return invalid("Input matrix is not positive definite, to double precision.");
    }
    // An eigenvector of ν is orthogonal to the conjugates of all of them, which belong to -ν. So
    // their real and imaginary parts are orthogonal, and a QR step removes what rounding leaves.
    let parts = Mat::from_fn(size, size, |row, column| {
        let entry = vectors[(row, size - 1 - column / 2)];
        if column % 2 == 0 { entry.im } else { entry.re }
    });
    let factors = parts.qr();
    let orthogonal = factors.compute_Q();
    let weights: Vec<_> =
        (0..size).map(|k| factors.R()[(k, k)].signum() / values[k / 2].sqrt()).collect();
    let scaled = Mat::from_fn(size, size, |row, column| {
        let source = 2 * (column % modes) + column / modes;
        orthogonal[(row, source)] * weights[source]
    });
    let mut symplectic = factor * scaled;
    for run in runs(&values) {
        turn_towards_identity(&mut symplectic, run);
    }
    Ok(Williamson { values: values.iter().map(|value| value.shifted(scale)).collect(), symplectic })
}

/// Free of the eigensolver's rounding, so that the identity is exact.
fn of_diagonal(covariance: MatRef<f64>) -> Williamson {
    let modes = covariance.nrows() / 2;
    let variances = |mode: usize| [mode, modes + mode].map(|row| covariance[(row, row)]);
    let geometric_mean = |[x, p]: [f64; 2]| if x == p { x } else { x.sqrt() * p.sqrt() };
    let values: Vec<_> = (0..modes).map(|mode| geometric_mean(variances(mode))).collect();
    let (order, mut symplectic) = (falling_order(&values), Mat::zeros(2 * modes, 2 * modes));
    for (column, &mode) in order.iter().enumerate() {
        for (half, variance) in [0, modes].into_iter().zip(variances(mode)) {
            symplectic[(half + mode, half + column)] = (variance / values[mode]).sqrt();
        }
    }
    Williamson { values: order.iter().map(|&mode| values[mode]).collect(), symplectic }
}

/// Normal modes of one eigenvalue may pass through any interferometer. This one straightens the
/// part of the factor that takes annihilators to annihilators.
fn turn_towards_identity(symplectic: &mut Mat<f64>, run: Range<usize>) {
    let (modes, width) = (symplectic.nrows() / 2, run.len());
    let source = |k: usize| run.start + k % width + k / width * modes;
    let columns = Mat::from_fn(2 * modes, 2 * width, |j, k| symplectic[(j, source(k))]);
    let passive = Mat::from_fn(modes, width, |j, k| {
        let (p, q) = (modes + j, width + k);
        Complex64::new(columns[(j, k)] + columns[(p, q)], columns[(p, k)] - columns[(j, q)])
    });
    let turned = columns * real_form(towards_axes(passive.as_ref()).as_ref());
    for (k, column) in turned.col_iter().enumerate() {
        symplectic.col_mut(source(k)).copy_from(column);
    }
}

/// The lower Cholesky factor of the matrix over a power of two, and that power.
fn cholesky(matrix: MatRef<f64>, tolerance: Tolerance) -> Result<(Mat<f64>, i32)> {
    let (size, scale) = (matrix.nrows(), square_scale(matrix)?);
    // At a large scale, rounding alone passes any absolute tolerance.
    let tolerance = Tolerance { absolute: tolerance.absolute + 1e-13.shifted(scale), ..tolerance };
    let symmetric = Symmetric::from_floats(size, |j, k| matrix[(j, k)], tolerance)
        .or_else(|cause| invalid(format!("The input matrix is not symmetric. {cause}")))?;
    if size % 2 == 1 {
        return invalid("The input matrix must have an even number of rows/columns.");
    }
    match Mat::from_fn(size, size, |j, k| symmetric.get(j, k).shifted(-scale)).llt(Side::Lower) {
        Ok(factors) => Ok((factors.L().to_owned(), scale)),
        Err(_) => invalid("Input matrix is not positive definite."),
    }
}

/// `Mᵀ Ω M`
pub(super) fn symplectic_form(matrix: MatRef<f64>) -> Mat<f64> {
    let (positions, momenta) = matrix.split_at_row(matrix.nrows() / 2);
    let half = positions.transpose() * momenta;
    &half - half.transpose()
}
