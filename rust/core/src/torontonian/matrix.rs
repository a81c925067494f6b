//! The way of one matrix to its torontonian.

use num_complex::Complex64;

use super::basis::in_real_numbers;
use super::value::evaluate;
use crate::{Approximate, Error, Exec, Float, Matrix, MatrixRef, Precision, Result};

/// Rounding leaves a computed matrix this far from Hermitian, at most.
const HERMITIAN_TOLERANCE: f64 = 1e-7;

/// The sum, over the sets `S` of modes, of `(-1)^(n - |S|) / sqrt(det(I - O_S))`, where mode `k`
/// of `n` has rows `k` and `n + k`. With `gamma`, each term is multiplied by
/// `exp(γ_S (I - O_S)⁻¹ conj(γ_S) / 2)`. `I - O` must be Hermitian and positive definite.
pub fn torontonian(
    matrix: &Matrix<Complex64>,
    gamma: Option<&[Complex64]>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<f64>> {
    torontonian_of_floats(matrix.borrowed(), gamma, precision, exec)
}

/// [`torontonian`] of a borrowed matrix, which may be real.
#[doc(hidden)]
pub fn torontonian_of_floats<F: Float>(
    matrix: MatrixRef<F>,
    gamma: Option<&[Complex64]>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<f64>> {
    validate(matrix, gamma)?;
    let problem = exec.simd().scalar(
        #[inline(always)]
        || in_real_numbers(matrix, gamma),
    );
    Ok(evaluate(&problem, precision, exec)?.narrowed())
}

pub(super) fn validate<F: Float>(matrix: MatrixRef<F>, gamma: Option<&[Complex64]>) -> Result<()> {
    let size = matrix.require_modes("gamma", gamma)?;
    for j in 0..size {
        for k in 0..=j {
            let gap = matrix.get(j, k).to_complex() - matrix.get(k, j).to_complex().conj();
            // An entry that is not finite fails this quick test too.
            if gap.l1_norm() <= HERMITIAN_TOLERANCE {
                continue;
            }
            if !gap.is_finite() {
                matrix.require_finite()?;
            }
            if gap.norm() > HERMITIAN_TOLERANCE * (1.0 + matrix.get(j, k).abs()) {
                return Err(Error::Invalid(format!(
                    "Input matrix must be Hermitian: entries [{j}, {k}] and [{k}, {j}] are not conjugate."
                )));
            }
        }
    }
    Ok(())
}
