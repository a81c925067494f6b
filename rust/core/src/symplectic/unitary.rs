//! Unitary matrices from real vectors `(x, y)`, read as `x + iy`.

use faer::{Mat, MatRef};
use num_complex::Complex64;

/// The unitary matrix that follows the complex forms of `vectors`, the earlier ones most closely.
///
/// Vectors of well separated values are already orthonormal as complex vectors. Those at the
/// centre of a `±` spectrum need not even be independent, and any completion serves for them.
pub fn orthonormalise(vectors: MatRef<f64>) -> Mat<Complex64> {
    let size = vectors.ncols();
    let entry = |row, column| Complex64::new(vectors[(row, column)], vectors[(size + row, column)]);
    let factors = Mat::from_fn(size, size, entry).qr();
    let mut unitary = factors.compute_Q();
    for (column, &pivot) in factors.R().diagonal().column_vector().iter().enumerate() {
        let phase = Complex64::cis(pivot.arg());
        unitary.col_mut(column).iter_mut().for_each(|entry| *entry *= phase);
    }
    unitary
}

/// The orthogonal symplectic matrix of an interferometer.
pub fn real_form(unitary: MatRef<Complex64>) -> Mat<f64> {
    let size = unitary.nrows();
    Mat::from_fn(2 * size, 2 * size, |row, column| {
        let entry = unitary[(row % size, column % size)];
        match (row < size, column < size) {
            (true, false) => -entry.im,
            (false, true) => entry.im,
            _ => entry.re,
        }
    })
}
