//! The hafnian and the loop hafnian of a dense matrix.

mod assignment;
mod balance;
mod elimination;
mod kernel;
mod sign_sum;
mod subsets;

use num_bigint::BigInt;

use crate::matchings::has_perfect_matching;
use crate::precision::{Scaled, evaluate_floats, evaluate_integers};
use crate::{Approximate, Exec, Float, Precision, Result, Symmetric};
use kernel::Hafnian;

/// What the diagonal of the matrix means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Diagonal {
    /// Nothing: the plain hafnian.
    Ignored,
    /// The weight of a vertex that stays unmatched: the loop hafnian.
    Loops,
}

/// The sum, over all perfect matchings of the indices, of the product of the matched entries.
pub fn hafnian<F: Float>(
    matrix: &Symmetric<F>,
    diagonal: Diagonal,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    matrix.require_finite()?;
    let Some((kernel, matrix)) = prepare(matrix, diagonal, F::from(0.0), F::from(1.0))? else {
        return Ok(Approximate { value: F::from(0.0), relative_error: 0.0 });
    };
    let input = match kernel.needs_balance(&matrix) {
        true => balance::balance(&matrix),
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
    match prepare(matrix, diagonal, BigInt::ZERO, BigInt::from(1))? {
        Some((kernel, matrix)) => evaluate_integers(&kernel, matrix.packed(), exec),
        None => Ok(BigInt::ZERO),
    }
}

/// The matrix as the kernel wants it: of even size, and with zeros on an ignored diagonal.
/// `None` if its zeros alone make the hafnian vanish.
fn prepare<T: Clone + PartialEq>(
    matrix: &Symmetric<T>,
    diagonal: Diagonal,
    zero: T,
    one: T,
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
    // Vertices with loops can stay unmatched, which is as good as being matched to each other.
    let present = |row, column| *even.get(row, column) != zero;
    let joined = |a, b| a != b && (present(a, b) || present(a, a) && present(b, b));
    let vertices = 0..even.size();
    if !vertices.clone().step_by(2).all(|vertex| joined(vertex, vertex + 1)) {
        let neighbours = |a| vertices.clone().filter(|&b| joined(a, b)).collect();
        if !has_perfect_matching(&vertices.clone().map(neighbours).collect::<Vec<_>>()) {
            return Ok(None);
        }
    }
    Ok(Some((Hafnian::new(even.size(), loops)?, even)))
}
