//! Williamson's normal form of a covariance matrix.
//!
//! With `V = L Lᵀ`, the antisymmetric matrix `Lᵀ Ω L` has the eigenvalues `±iν`.

use faer::{Mat, MatRef, Side};
use num_complex::Complex64;

use super::checks::{invalid, no_convergence, square_scale};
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
pub fn williamson(covariance: MatRef<f64>, tolerance: Tolerance) -> Result<Williamson> {
    let (factor, scale) = cholesky(covariance, tolerance)?;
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
    let values = values.iter().map(|value| value.shifted(scale)).collect();
    Ok(Williamson { values, symplectic: factor * scaled })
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
