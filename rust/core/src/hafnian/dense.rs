//! The way of one matrix to its hafnian.

use num_bigint::BigInt;

use super::even;
use super::shape::{Diagonal, Hafnian};
use crate::numeric::Gaussian;
use crate::precision::{
    Balance, Scaled, Unbounded, evaluate_floats, evaluate_gaussians, first_pass, first_pass_exact,
};
use crate::{Approximate, Exec, Float, Graph, Integer, Precision, Result, Symmetric};

/// The sum, over all perfect matchings of the indices, of the product of the matched entries.
pub fn hafnian<F: Float>(
    matrix: &Symmetric<F>,
    diagonal: Diagonal,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    Ok(hafnian_unbounded(matrix, diagonal, precision, exec)?.narrowed())
}

pub(crate) fn hafnian_unbounded<F: Float>(
    matrix: &Symmetric<F>,
    diagonal: Diagonal,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    if even::is_worth_trying(matrix.size(), exec)
        && let Some(result) = even::hafnian(matrix, diagonal == Diagonal::Loops, exec)?
    {
        return Ok(result);
    }
    if let Some(kernel) = small(matrix.size(), diagonal)
        && let Some(result) = first_pass(&kernel, matrix.packed(), precision, exec)?
    {
        return Ok(result);
    }
    matrix.require_finite()?;
    let Some((kernel, matrix)) = prepare(matrix, diagonal, F::from(0.0), F::from(1.0), exec)?
    else {
        return Ok(Unbounded::exact(F::from(0.0)));
    };
    let input = match kernel.needs_balance(&matrix) {
        true => Balance::of(&matrix).scale_packed(matrix.packed()),
        false => Scaled::unscaled(matrix.packed()),
    };
    evaluate_floats(&kernel, &input, precision, exec)
}

/// The exact hafnian of a matrix of integers.
pub fn hafnian_exact(
    matrix: &Symmetric<BigInt>,
    diagonal: Diagonal,
    exec: &Exec,
) -> Result<BigInt> {
    hafnian_of_integers(matrix, diagonal, exec)
}

/// [`hafnian_exact`] for integers of either type.
#[doc(hidden)]
pub fn hafnian_of_integers(
    matrix: &Symmetric<impl Integer>,
    diagonal: Diagonal,
    exec: &Exec,
) -> Result<BigInt> {
    if let Some(kernel) = small(matrix.size(), diagonal)
        && let Some(result) = first_pass_exact(&kernel, matrix.packed(), exec)?
    {
        return Ok(result);
    }
    let whole = matrix.map(|entry| Gaussian::from(entry.clone().into()));
    Ok(hafnian_gaussian(&whole, diagonal, exec)?.re)
}

pub(crate) fn hafnian_gaussian(
    matrix: &Symmetric<Gaussian>,
    diagonal: Diagonal,
    exec: &Exec,
) -> Result<Gaussian> {
    match prepare(matrix, diagonal, Gaussian::default(), BigInt::from(1).into(), exec)? {
        Some((kernel, matrix)) => evaluate_gaussians(&kernel, matrix.into_packed(), exec),
        None => Ok(Gaussian::default()),
    }
}

/// The kernel for a matrix that can go without preparation.
#[inline]
pub(super) fn small(size: usize, diagonal: Diagonal) -> Option<Hafnian> {
    let kernel = Hafnian { size, loops: diagonal == Diagonal::Loops };
    (kernel.by_subsets() && (kernel.loops || size.is_multiple_of(2))).then_some(kernel)
}

/// The matrix as the kernel wants it: of even size, and with zeros on an ignored diagonal.
/// `None` if its zeros alone make the hafnian vanish.
pub(super) fn prepare<T: Clone + PartialEq>(
    matrix: &Symmetric<T>,
    diagonal: Diagonal,
    zero: T,
    one: T,
    exec: &Exec,
) -> Result<Option<(Hafnian, Symmetric<T>)>> {
    let (size, loops) = (matrix.size(), diagonal == Diagonal::Loops);
    if size % 2 == 1 && !loops {
        return Ok(None);
    }
    let even = Symmetric::from_fn(size + size % 2, |row, column| match row == column {
        true if !loops => zero.clone(),
        true if row == size => one.clone(),
        false if row == size => zero.clone(),
        _ => matrix.get(row, column).clone(),
    });
    if !is_matchable(&even, &zero, exec)? {
        return Ok(None);
    }
    Ok(Some((Hafnian::new(even.size(), loops)?, even)))
}

/// Whether the loop hafnian of a matrix of even size has a term without a zero.
pub(super) fn is_matchable<T: PartialEq>(
    matrix: &Symmetric<T>,
    zero: &T,
    exec: &Exec,
) -> Result<bool> {
    // Vertices with loops can stay unmatched, which is as good as being matched to each other.
    let present = |row, column| matrix.get(row, column) != zero;
    let joined = |a, b| a != b && (present(a, b) || present(a, a) && present(b, b));
    let is_paired = (0..matrix.size()).step_by(2).all(|vertex| joined(vertex, vertex + 1));
    Ok(is_paired || Graph::from_fn(matrix.size(), joined).has_perfect_matching(exec)?)
}
