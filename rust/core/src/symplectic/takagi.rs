//! The Autonne-Takagi decomposition.

use faer::{Mat, MatRef, Side};
use num_complex::Complex64;

use super::checks::{no_convergence, square_scale};
use super::gauge::{falling_order, is_diagonal};
use super::unitary::orthonormalise;
use crate::{Float, Result};

/// `A = U diag(values) Uᵀ`
#[derive(Debug, Clone)]
pub struct Takagi {
    /// The singular values, largest first.
    pub values: Vec<f64>,
    /// `U`
    pub unitary: Mat<Complex64>,
}

/// Decomposes the real or complex symmetric matrix that has this upper triangle.
pub fn takagi<F: Float>(matrix: MatRef<F>) -> Result<Takagi> {
    let (size, scale) = (matrix.nrows(), square_scale(matrix)?);
    let parts = |j: usize, k: usize| matrix[(j.min(k), j.max(k))].shifted(-scale).parts();
    if is_diagonal(size, |j, k| matrix[(j, k)].parts() == [0.0; 2]) {
        return Ok(of_diagonal((0..size).map(|j| matrix[(j, j)].parts()).collect()));
    }
    let is_real = (0..size).all(|j| (j..size).all(|k| matrix[(j, k)].parts()[1] == 0.0));
    let mut result = match is_real {
        true => of_real(Mat::from_fn(size, size, |j, k| if j < k { 0.0 } else { parts(j, k)[0] }))?,
        false => of_complex(size, parts)?,
    };
    result.values.iter_mut().for_each(|value| *value = value.shifted(scale));
    Ok(result)
}

/// The principal roots of the phases, in the order of the values.
fn of_diagonal(entries: Vec<[f64; 2]>) -> Takagi {
    let sizes: Vec<_> = entries.iter().map(|&[re, im]| re.hypot(im)).collect();
    let (order, size) = (falling_order(&sizes), sizes.len());
    let mut unitary = Mat::zeros(size, size);
    for (column, &row) in order.iter().enumerate() {
        unitary[(row, column)] = match entries[row] {
            [re, 0.0] if re < 0.0 => Complex64::I,
            [_, 0.0] => Complex64::ONE,
            [re, im] => Complex64::cis(im.atan2(re) / 2.0),
        };
    }
    Takagi { values: order.iter().map(|&row| sizes[row]).collect(), unitary }
}

fn of_real(lower: Mat<f64>) -> Result<Takagi> {
    let size = lower.nrows();
    let eigen = lower.self_adjoint_eigen(Side::Lower).map_err(no_convergence)?;
    let (values, vectors) = (eigen.S(), eigen.U());
    let order = falling_order(&(0..size).map(|index| values[index].abs()).collect::<Vec<_>>());
    let phase = |index: usize| if values[index] < 0.0 { Complex64::I } else { Complex64::ONE };
    Ok(Takagi {
        values: order.iter().map(|&index| values[index].abs()).collect(),
        unitary: Mat::from_fn(size, size, |j, k| phase(order[k]) * vectors[(j, order[k])]),
    })
}

/// `A ū = σ u` for `u = x + iy` says that `(x, y)` is an eigenvector of `[[Re, Im], [Im, -Re]]`.
fn of_complex(size: usize, parts: impl Fn(usize, usize) -> [f64; 2]) -> Result<Takagi> {
    let doubled = Mat::from_fn(2 * size, 2 * size, |j, k| match (j < size, k < size) {
        (true, true) => parts(j, k)[0],
        (false, false) => -parts(j - size, k - size)[0],
        (false, true) => parts(j - size, k)[1],
        (true, false) => 0.0,
    });
    let eigen = doubled.self_adjoint_eigen(Side::Lower).map_err(no_convergence)?;
    let (values, vectors) = (eigen.S(), eigen.U());
    Ok(Takagi {
        values: (size..2 * size).rev().map(|index| values[index].max(0.0)).collect(),
        unitary: orthonormalise(vectors.subcols(size, size).reverse_cols()),
    })
}
