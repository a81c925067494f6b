//! A Hermitian matrix as a real symmetric one, in the smallest form that it allows.

use num_complex::{Complex, Complex64};

use super::problem::Problem;
use crate::matrix::packed_index;
use crate::numeric::{DoubleDouble, Ring, Wide};
use crate::{Float, MatrixRef, Symmetric};

/// Within this, a matrix is taken to have a Gaussian state's symmetry. The result changes with
/// the square of what is dropped.
const SYMMETRY_TOLERANCE: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Real,
    /// From `a` and `a†` to `x` and `p`, for a matrix that comes from a Gaussian state.
    Quadratures,
    /// Real and imaginary parts, which squares every determinant.
    Doubled,
}

#[inline(always)]
pub(super) fn in_real_numbers<F: Float>(
    matrix: MatrixRef<F>,
    gamma: Option<&[Complex64]>,
) -> Problem {
    let (basis, modes) = (Basis::simplest(matrix, gamma), matrix.shape()[0] / 2);
    let both = |a, b| hermitian_part(matrix, a, b);
    let old_row = |row: usize| row / 2 + row % 2 * modes;
    let real = match basis {
        Basis::Real => {
            Symmetric::from_fn(2 * modes, |j, k| both(old_row(j), old_row(k)).re.scaled(-0.5))
        }
        Basis::Quadratures => in_quadratures(matrix),
        Basis::Doubled => Symmetric::from_fn(4 * modes, |j, k| {
            let entry = both(old_row(j / 2), old_row(k / 2));
            match (j % 2, k % 2) {
                (0, 1) => entry.im.scaled(0.5),
                (1, 0) => entry.im.scaled(-0.5),
                _ => entry.re.scaled(-0.5),
            }
        }),
    };
    let project = |gamma: &[Complex64], row: usize| match (basis, row % 2) {
        (Basis::Real, _) => gamma[old_row(row)].re.into(),
        (Basis::Quadratures, 0) => Wide::sum(gamma[row / 2].re, gamma[modes + row / 2].re),
        (Basis::Quadratures, _) => Wide::sum(-gamma[row / 2].im, gamma[modes + row / 2].im),
        (Basis::Doubled, 0) => gamma[old_row(row / 2)].re.into(),
        (Basis::Doubled, _) => (-gamma[old_row(row / 2)].im).into(),
    };
    // The vectors of `x` and `p` have the length √2.
    let exponent = if basis == Basis::Quadratures { 0.25 } else { 0.5 };
    Problem {
        border: gamma.map(|gamma| (0..real.size()).map(|row| project(gamma, row)).collect()),
        excess: real,
        exponent,
        is_doubled: basis == Basis::Doubled,
    }
}

/// Twice over, without rounding.
#[inline(always)]
fn hermitian_part<F: Float>(matrix: MatrixRef<F>, a: usize, b: usize) -> Complex<Wide<f64>> {
    let (x, y) = (matrix.get(a, b).to_complex(), matrix.get(b, a).to_complex());
    Complex::new(Wide::sum(x.re, y.re), Wide::sum(x.im, -y.im))
}

#[inline(always)]
fn in_quadratures<F: Float>(matrix: MatrixRef<F>) -> Symmetric<Wide<f64>> {
    let (ring, modes) = (Ring::scalar(DoubleDouble), matrix.shape()[0] / 2);
    let mut entries = vec![ring.zero(); packed_index(2 * modes, 0)];
    for j in 0..modes {
        for k in 0..=j {
            let (aa, ab) = (hermitian_part(matrix, j, k), hermitian_part(matrix, j, modes + k));
            let (ba, bb) = (
                hermitian_part(matrix, modes + j, k),
                hermitian_part(matrix, modes + j, modes + k),
            );
            let (same, cross) = (ring.add(aa.re, bb.re), ring.add(ab.re, ba.re));
            let (turn, shear) = (ring.sub(aa.im, bb.im), ring.sub(ab.im, ba.im));
            let [x, p] = [2 * j, 2 * j + 1].map(|row| packed_index(row, 2 * k));
            entries[x] = ring.add(same, cross).scaled(-0.25);
            if k < j {
                entries[x + 1] = ring.sub(shear, turn).scaled(-0.25);
            }
            entries[p] = ring.add(shear, turn).scaled(-0.25);
            entries[p + 1] = ring.sub(same, cross).scaled(-0.25);
        }
    }
    Symmetric::from_packed(2 * modes, entries)
}

impl Basis {
    #[inline(always)]
    pub(super) fn simplest<F: Float>(matrix: MatrixRef<F>, gamma: Option<&[Complex64]>) -> Self {
        let (size, gamma) = (matrix.shape()[0], gamma.unwrap_or_default());
        let entries = matrix.entries();
        if entries.iter().all(|entry| entry.parts()[1] == 0.0) && gamma.iter().all(|x| x.im == 0.0)
        {
            return Self::Real;
        }
        let (half, mut of_matrix, mut of_gamma) = (size / 2, Mirror::default(), Mirror::default());
        for row in 0..half {
            let (upper, lower) =
                (&entries[row * size..][..size], &entries[(half + row) * size..][..size]);
            of_matrix.compare(&upper[..half], &lower[half..]);
            of_matrix.compare(&upper[half..], &lower[..half]);
        }
        let (first, second) = gamma.split_at(gamma.len() / 2);
        of_gamma.compare(first, second);
        if of_matrix.holds() && of_gamma.holds() { Self::Quadratures } else { Self::Doubled }
    }
}

/// How far some numbers are from the conjugates of others.
#[derive(Default)]
struct Mirror {
    largest: f64,
    gap: f64,
}

impl Mirror {
    #[inline(always)]
    fn compare<F: Float>(&mut self, some: &[F], others: &[F]) {
        // Unlike `f64::max`, this is one instruction.
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        for (a, b) in some.iter().zip(others) {
            self.largest = larger(a.to_complex().l1_norm(), self.largest);
            self.gap = larger((a.to_complex() - b.to_complex().conj()).l1_norm(), self.gap);
        }
    }

    fn holds(&self) -> bool {
        self.gap <= SYMMETRY_TOLERANCE * self.largest
    }
}
