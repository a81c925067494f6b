//! The way of one matrix to its permanent.

use num_bigint::BigInt;

use super::shape::{Formula, Permanent, Repeats, terms};
use crate::matrix::{Counts, MOST_EXPANDED};
use crate::numeric::Gaussian;
use crate::precision::{
    Balance, Scaled, Unbounded, evaluate_floats, evaluate_gaussians, first_pass, first_pass_exact,
    has_ties,
};
use crate::{
    Approximate, Error, Exec, Float, Graph, Integer, Matrix, MatrixRef, Precision, Result,
    Symmetric,
};

/// The sum, over all ways to take one entry from each row and column, of their product.
pub fn permanent<F: Float>(
    matrix: &Matrix<F>,
    repeats: &Repeats,
    formula: Formula,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    permanent_of_floats(matrix.borrowed(), Some(repeats), formula, precision, exec)
}

/// [`permanent`] of a borrowed matrix.
#[doc(hidden)]
#[inline(always)]
pub fn permanent_of_floats<F: Float>(
    matrix: MatrixRef<F>,
    repeats: Option<&Repeats>,
    formula: Formula,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    Ok(permanent_unbounded(matrix, repeats, formula, precision, exec)?.narrowed())
}

#[inline(always)]
pub(crate) fn permanent_unbounded<F: Float>(
    matrix: MatrixRef<F>,
    repeats: Option<&Repeats>,
    formula: Formula,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    // The same steps for every size. Where it is a constant, the loops of the estimate unroll too.
    macro_rules! for_sizes {
        ($($n:literal)*) => {
            match (matrix.shape(), repeats, formula) {
                $(([$n, $n], None, Formula::Glynn) => of_size::<F, $n>(matrix, precision, exec),)*
                _ => of_any_shape(matrix, repeats, formula, precision, exec),
            }
        };
    }
    for_sizes!(2 3 4 5 6 7 8)
}

#[inline(never)]
fn of_size<F: Float, const N: usize>(
    matrix: MatrixRef<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let (rows, formula) = (&[1; N], Formula::Glynn);
    let kernel = Permanent { rows, columns: rows, size: N, formula, coherent: true };
    of_floats(kernel, &matrix.entries()[..N * N], matrix, precision, exec)
}

#[inline(never)]
fn of_any_shape<F: Float>(
    matrix: MatrixRef<F>,
    repeats: Option<&Repeats>,
    formula: Formula,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    // The first pass notices what is not finite, but only among the entries that occur.
    if repeats.is_some() {
        matrix.require_finite()?;
    }
    with_occurring(matrix, repeats, formula, |kernel, entries| {
        of_floats(kernel, entries, matrix, precision, exec)
    })
}

#[inline(always)]
fn of_floats<F: Float>(
    kernel: Permanent,
    entries: &[F],
    matrix: MatrixRef<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    if kernel.is_small()
        && let Some(result) = first_pass(&kernel, entries, precision, exec)?
    {
        return Ok(result);
    }
    matrix.require_finite()?;
    with_care(kernel, entries, precision, exec)
}

#[inline(never)]
fn with_care<F: Float>(
    mut kernel: Permanent,
    entries: &[F],
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    if !is_matchable(&kernel, entries, &F::from(0.0), exec)? {
        return Ok(Unbounded::exact(F::from(0.0)));
    }
    kernel.coherent = kernel.has_repeats() || has_column_with_ties(&kernel, entries);
    evaluate_floats(&kernel, &balanced(&kernel, entries), precision, exec)
}

/// The exact permanent of a matrix of integers.
pub fn permanent_exact(
    matrix: &Matrix<BigInt>,
    repeats: &Repeats,
    formula: Formula,
    exec: &Exec,
) -> Result<BigInt> {
    permanent_of_integers(matrix.borrowed(), Some(repeats), formula, exec)
}

/// [`permanent_exact`] of a borrowed matrix.
#[doc(hidden)]
pub fn permanent_of_integers(
    matrix: MatrixRef<impl Integer>,
    repeats: Option<&Repeats>,
    formula: Formula,
    exec: &Exec,
) -> Result<BigInt> {
    with_occurring(matrix, repeats, formula, |kernel, entries| {
        if kernel.is_small()
            && let Some(result) = first_pass_exact(&kernel, entries, exec)?
        {
            return Ok(result);
        }
        let whole = entries.iter().map(|entry| Gaussian::from(entry.clone().into()));
        Ok(exactly(&kernel, whole.collect(), exec)?.re)
    })
}

pub(crate) fn permanent_gaussian(matrix: &Matrix<Gaussian>, exec: &Exec) -> Result<Gaussian> {
    with_occurring(matrix.borrowed(), None, Formula::Glynn, |kernel, entries| {
        exactly(&kernel, entries.to_vec(), exec)
    })
}

fn exactly(kernel: &Permanent, entries: Vec<Gaussian>, exec: &Exec) -> Result<Gaussian> {
    match is_matchable(kernel, &entries, &Gaussian::default(), exec)? {
        true => evaluate_gaussians(kernel, entries, exec),
        false => Ok(Gaussian::default()),
    }
}

/// Gives `work` the rows and columns that occur, with the side that is cheaper to sum over as the
/// rows.
fn with_occurring<T: Clone, R>(
    matrix: MatrixRef<T>,
    repeats: Option<&Repeats>,
    formula: Formula,
    work: impl FnOnce(Permanent, &[T]) -> Result<R>,
) -> Result<R> {
    let Some(repeats) = repeats else {
        let [height, width] = matrix.shape();
        let once = Counts::from_elem(1, height.max(width));
        return work(Permanent::new(&once[..height], &once[..width], formula)?, matrix.entries());
    };
    if [repeats.rows.len(), repeats.columns.len()] != matrix.shape() {
        return Err(Error::Invalid("There must be one repeat for each row and column.".into()));
    }
    let occurring = |counts: &[usize]| -> (Counts, Counts) {
        counts.iter().copied().enumerate().filter(|&(_, count)| count > 0).unzip()
    };
    let mut sides = [occurring(&repeats.rows), occurring(&repeats.columns)];
    let transposed = terms(&sides[1].1) < terms(&sides[0].1);
    if transposed {
        sides.swap(0, 1);
    }
    let [(rows, row_counts), (columns, column_counts)] = sides;
    let mut entries = Vec::with_capacity(rows.len() * columns.len());
    for &j in &rows {
        let entry = |&k: &usize| if transposed { matrix.get(k, j) } else { matrix.get(j, k) };
        entries.extend(columns.iter().map(entry).cloned());
    }
    work(Permanent::new(&row_counts, &column_counts, formula)?, &entries)
}

/// False if the zeros alone are seen to make the permanent vanish.
fn is_matchable<T: PartialEq>(
    kernel: &Permanent,
    entries: &[T],
    zero: &T,
    exec: &Exec,
) -> Result<bool> {
    if !entries.contains(zero) || kernel.size > MOST_EXPANDED {
        return Ok(true);
    }
    let (entry, width) = (kernel.bipartite_entry(), kernel.columns.len());
    let joined = |a, b| entry(a, b).is_some_and(|(j, k)| entries[j * width + k] != *zero);
    Graph::from_fn(2 * kernel.size, joined).has_perfect_matching(exec)
}

/// Scales the matrix as the bipartite graph that it stands for.
fn balanced<'a, F: Float>(kernel: &Permanent, entries: &'a [F]) -> Scaled<'a, F> {
    let size = kernel.size;
    if size == 0 || size > MOST_EXPANDED {
        let hidden_noise = if size == 0 { 0.0 } else { f64::INFINITY };
        return Scaled { hidden_noise, ..Scaled::unscaled(entries) };
    }
    let (entry, width) = (kernel.bipartite_entry(), kernel.columns.len());
    let graph = Symmetric::from_fn(2 * size, |a, b| {
        entry(a, b).map_or(F::from(0.0), |(j, k)| entries[j * width + k])
    });
    let balance = Balance::of(&graph).shared(kernel.rows.iter().chain(kernel.columns).copied());
    let (rows, columns) = balance.powers.split_at(kernel.rows.len());
    let shifts = rows.iter().flat_map(|row| columns.iter().map(move |column| row + column));
    balance.scale(entries, shifts.collect())
}

fn has_column_with_ties<F: Float>(kernel: &Permanent, entries: &[F]) -> bool {
    let width = kernel.columns.len();
    let sizes = |column: usize| entries[column..].iter().step_by(width).map(|x| x.largest_part());
    (0..width).map(sizes).any(has_ties)
}
