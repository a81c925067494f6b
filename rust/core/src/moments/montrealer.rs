//! The montrealer and the loop montrealer.

use super::cycles::Input;
use crate::{Approximate, Exec, Float, MatrixRef, Precision, Result};

/// With `M = X A`, half the sum over the directed cycles that pass once through each mode, by its
/// row `k` or `n + k`. `zeta` adds half the sum over such paths, from `conj(ζ)` to `ζ`.
#[inline(never)]
pub fn montrealer<F: Float>(
    matrix: MatrixRef<F>,
    zeta: Option<&[F]>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    let size = matrix.require_modes("zeta", zeta)?;
    matrix.require_finite()?;
    let given = |row: usize| row / 2 + row % 2 * (size / 2);
    let positions = || (0..size).flat_map(|j| (0..size).map(move |k| (j, k)));
    let conjugate = |entry: F| F::from_parts([entry.parts()[0], -entry.parts()[1]]);
    let end = zeta.iter().flat_map(|zeta| (0..size).map(|row| zeta[given(row)]));
    let input = Input {
        matrix: positions().map(|(j, k)| *matrix.get(given(j ^ 1), given(k))).collect(),
        rests: vec![F::from(0.0); size],
        unit: F::from(0.0),
        ends: end.clone().map(conjugate).chain(end).collect(),
        is_reversible: positions().all(|(j, k)| matrix.get(j, k) == matrix.get(k, j)),
    };
    Ok(input.evaluate(&vec![1; size / 2], precision, exec)?.narrowed())
}
