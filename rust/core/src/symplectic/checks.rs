//! What the decompositions ask of their input.

use faer::MatRef;

use crate::matrix::require_finite;
use crate::{Error, Float, Result};

pub fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(message.into()))
}

pub fn no_convergence(_: impl std::fmt::Debug) -> Error {
    Error::Invalid("The eigenvalue iteration did not converge for this matrix.".into())
}

/// Checks that `matrix` is square and finite. Returns an even power of two near its largest entry,
/// to divide by so that no scale overflows or underflows.
pub fn square_scale<F: Float>(matrix: MatRef<F>) -> Result<i32> {
    if matrix.nrows() != matrix.ncols() {
        return invalid("The input matrix is not square.");
    }
    let mut largest = 0.0_f64;
    for column in 0..matrix.ncols() {
        for (row, &entry) in matrix.col(column).iter().enumerate() {
            require_finite(entry, row, column)?;
            largest = largest.max(entry.largest_part());
        }
    }
    Ok(if largest == 0.0 { 0 } else { libm::ilogb(largest) & !1 })
}
