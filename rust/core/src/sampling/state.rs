//! A Gaussian state as a pure one with a random displacement.

use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef, Side};
use num_complex::Complex64;

use crate::symplectic::{Williamson, williamson};
use crate::{Error, Matrix, Result, Symmetric, Tolerance};

/// Leaving out this excess of a symplectic eigenvalue moves under 1e-11 of the distribution.
const NEGLIGIBLE_EXCESS: f64 = 1e-11;

/// A Gaussian state, as amplitudes `α` that are linear in independent standard normal numbers.
#[derive(Debug, Clone)]
pub struct Sampler {
    /// The modes in the order in which they are detected, which the other fields follow.
    pub(super) order: Vec<usize>,
    /// The pure state's `B`.
    pub(super) kernel: Symmetric<Complex64>,
    /// The same, with whole rows.
    pub(super) kernel_rows: Matrix<Complex64>,
    /// Its displacement is `mean` plus each row of `thermal` times a normal number.
    pub(super) mean: Vec<Complex64>,
    pub(super) thermal: Matrix<Complex64>,
    /// A heterodyne outcome adds these rows times others.
    pub(super) heterodyne: Matrix<Complex64>,
    /// Whether a mode's chance to be empty is too small to be drawn.
    pub(super) is_never_dark: Vec<bool>,
}

impl Sampler {
    /// For a state in `xxpp` order, where the vacuum's covariance is the identity.
    ///
    /// A covariance that misses the uncertainty principle gains the least white noise that mends it.
    pub fn new(covariance: MatRef<f64>, mean: &[f64]) -> Result<Self> {
        let (size, modes) = (mean.len(), mean.len() / 2);
        if covariance.shape() != (size, size) || !mean.iter().all(|x| x.is_finite()) {
            return Err(Error::Invalid("The mean needs a finite entry for each row.".into()));
        }
        let normal_form = physical_normal_form(covariance)?;
        let (symplectic, thermal) = (normal_form.symplectic.as_ref(), thermal_root(&normal_form)?);
        let husimi = symplectic * symplectic.transpose() + Mat::<f64>::identity(size, size);
        let husimi = husimi.llt(Side::Lower).map_err(|_| too_squeezed())?;

        // The last mode's photons enter no hafnian, so the brightest modes go last.
        let square = |row: usize| covariance[(row, row)] + mean[row] * mean[row];
        let brightness = |&mode: &usize| (1e9 * (square(mode) + square(modes + mode))).round();
        let mut order: Vec<_> = (0..modes).collect();
        order.sort_by(|a, b| brightness(a).total_cmp(&brightness(b)));
        let amplitude = |j: usize, quadrature: &dyn Fn(usize) -> f64| {
            Complex64::new(quadrature(order[j]), quadrature(modes + order[j])) / 2.0
        };
        let amplitudes = |factor: MatRef<f64>| {
            Matrix::from_fn([factor.ncols(), modes], |k, j| amplitude(j, &|row| factor[(row, k)]))
        };
        let unordered = pure_kernel(symplectic);
        let kernel = Symmetric::from_fn(modes, |j, k| {
            (unordered[(order[j], order[k])] + unordered[(order[k], order[j])]) / 2.0
        });
        kernel.require_finite()?;
        let kernel_rows = Matrix::from_fn([modes, modes], |j, k| *kernel.get(j, k));
        let (thermal, heterodyne) = (amplitudes(thermal.as_ref()), amplitudes(husimi.L()));
        let is_never_dark =
            order.iter().map(|&mode| is_never_dark(covariance, mean, mode)).collect();
        let mean = (0..modes).map(|j| amplitude(j, &|row| mean[row])).collect();
        Ok(Self { order, kernel, kernel_rows, mean, thermal, heterodyne, is_never_dark })
    }
}

/// Raising a symplectic eigenvalue to 1 would stretch a bright quadrature by the relative error of
/// the squeezed one. White noise changes the state only by as much as its entries are off.
fn physical_normal_form(covariance: MatRef<f64>) -> Result<Williamson> {
    let size = covariance.nrows();
    if size == 0 {
        return Ok(Williamson { values: Vec::new(), symplectic: Mat::new() });
    }
    let largest = covariance.norm_max();
    let tolerance = Tolerance { relative: 1e-5, absolute: 1e-8 };
    let plain = williamson(covariance, tolerance);
    if plain.as_ref().is_ok_and(|form| form.values[size / 2 - 1] > 1.0 - 1e-9)
        || !covariance.is_all_finite()
    {
        return plain;
    }
    let uncertainty = Mat::from_fn(size, size, |j, k| {
        let form = f64::from(k == j + size / 2) - f64::from(j == k + size / 2);
        Complex64::new(covariance[(j, k)], form)
    });
    let values = uncertainty.self_adjoint_eigenvalues(Side::Lower).map_err(|_| too_squeezed())?;
    if plain.is_err() && -values[0] > 1e-2 * largest {
        return plain;
    }
    let noise = (-values[0]).max(0.0) + 8.0 * f64::EPSILON * values[size - 1];
    let mended = Mat::from_fn(size, size, |j, k| covariance[(j, k)] + f64::from(j == k) * noise);
    williamson(mended.as_ref(), tolerance)
}

/// A root of what the covariance has beyond the pure state's, without a column if there is nothing.
fn thermal_root(Williamson { values, symplectic }: &Williamson) -> Result<Mat<f64>> {
    let size = symplectic.nrows();
    if values.iter().all(|value| value - 1.0 < NEGLIGIBLE_EXCESS) {
        return Ok(Mat::zeros(size, 0));
    }
    let scaled = |factor: MatRef<f64>, scale: &dyn Fn(usize) -> f64| {
        Mat::from_fn(size, size, |j, k| factor[(j, k)] * scale(k)) * factor.transpose()
    };
    // Equal thermal modes may come in any basis. The symmetric root does not depend on it.
    let rest = scaled(symplectic.as_ref(), &|k| (values[k % (size / 2)] - 1.0).max(0.0));
    let eigen = rest.self_adjoint_eigen(Side::Lower).map_err(|_| too_squeezed())?;
    Ok(scaled(eigen.U(), &|k| eigen.S()[k].max(0.0).sqrt()))
}

/// `B`, from the map `a → α a + β a†`. The covariance would lose twice the digits of `1 - |B|`.
fn pure_kernel(symplectic: MatRef<f64>) -> Mat<Complex64> {
    let modes = symplectic.nrows() / 2;
    let (xx, xp, px, pp) = symplectic.split_at(modes, modes);
    let alpha_adjoint = Mat::from_fn(modes, modes, |k, j| {
        Complex64::new(xx[(j, k)] + pp[(j, k)], xp[(j, k)] - px[(j, k)])
    });
    let beta_transposed = Mat::from_fn(modes, modes, |k, j| {
        Complex64::new(xx[(j, k)] - pp[(j, k)], xp[(j, k)] + px[(j, k)])
    });
    if modes == 0 { beta_transposed } else { alpha_adjoint.partial_piv_lu().solve(beta_transposed) }
}

/// Whether the displacement alone puts the chance of no photon below 1e-20.
fn is_never_dark(covariance: MatRef<f64>, mean: &[f64], mode: usize) -> bool {
    let (x, p) = (mode, mode + mean.len() / 2);
    let (xx, xp, pp) = (covariance[(x, x)] + 1.0, covariance[(x, p)], covariance[(p, p)] + 1.0);
    let (along, across) = (mean[x], mean[p] - xp / xx * mean[x]);
    along * along / xx + across * across / (pp - xp * xp / xx).max(1.0) > 93.0
}

fn too_squeezed() -> Error {
    Error::Invalid("The state is too strongly squeezed for double precision.".into())
}
