//! Many hafnians of one size. Small ones run side by side, a matrix in each SIMD lane.

use pulp::Simd;

use super::kernel::Hafnian;
use super::subsets::{self, Plan};
use super::{Diagonal, hafnian};
use crate::exec::{WithLanes, vectorized};
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Real, Ring, lanes_of};
use crate::{Approximate, Exec, Float, Precision, Result, Symmetric, TARGET_ERROR};

/// The matrices that one thread takes at a time: a multiple of every SIMD width.
const GROUP: usize = 64;

/// The hafnians of `count` matrices, where `matrix(index)` gives each. All have one size.
pub fn hafnians<F: Float>(
    count: usize,
    matrix: impl Fn(usize) -> Result<Symmetric<F>> + Sync,
    diagonal: Diagonal,
    precision: Precision,
    exec: &Exec,
) -> Result<Vec<Approximate<F>>> {
    let size = if count == 0 { 0 } else { matrix(0)?.size() };
    if size > subsets::MAX_SIZE || size % 2 == 1 {
        return exec.map(count, |index, exec| hafnian(&matrix(index)?, diagonal, precision, exec));
    }
    let shape = Hafnian { size, loops: diagonal == Diagonal::Loops };
    let groups = exec.map(count.div_ceil(GROUP), |group, exec| {
        let indices = group * GROUP..count.min((group + 1) * GROUP);
        let matrices = indices.map(&matrix).collect::<Result<Vec<_>>>()?;
        let quick = exec.simd().dispatch(SideBySide { shape, matrices: &matrices });
        let settle = |(matrix, quick): (&Symmetric<F>, Option<Approximate<F>>)| {
            quick.map_or_else(|| hafnian(matrix, diagonal, precision, exec), Ok)
        };
        matrices.iter().zip(quick).map(settle).collect::<Result<Vec<_>>>()
    })?;
    Ok(groups.concat())
}

struct SideBySide<'a, F> {
    shape: Hafnian,
    matrices: &'a [Symmetric<F>],
}

impl<F: Float> WithLanes for SideBySide<'_, F> {
    /// `None` for a matrix that needs more care.
    type Output = Vec<Option<Approximate<F>>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { shape, matrices } = self;
        let is_plain =
            |matrix: &Symmetric<F>| matrix.size() == shape.size && !shape.needs_balance(matrix);
        let (plan, mut results) = (Plan::of(shape), Vec::with_capacity(matrices.len()));
        let (mut entries, mut sizes) = (Vec::new(), Vec::new());
        let (mut values, mut bounds) = (Vec::new(), Vec::new());
        for matrices in matrices.chunks(S::F64_LANES) {
            let entry = |lane: usize, index: usize| {
                let entry = matrices.get(lane).and_then(|matrix| matrix.packed().get(index));
                F::join::<Real>(|part| entry.map_or(0.0, |entry| entry.parts()[part]))
            };
            let (value, bound) = vectorized!(simd, {
                entries.clear();
                sizes.clear();
                for index in 0..packed_index(shape.size, 0) {
                    entries.push(<F::Over<Real>>::gather(simd, |lane| entry(lane, index)));
                    sizes.push(<F::Over<Real>>::magnitude(simd, entries[index]));
                }
                let value =
                    plan.evaluate(Ring { arithmetic: F::over(Real), simd }, &entries, &mut values);
                (value, plan.evaluate(Ring { arithmetic: Real, simd }, &sizes, &mut bounds))
            });
            results.extend(matrices.iter().zip(lanes_of::<S>(&bound)).enumerate().map(
                |(lane, (matrix, &bound))| {
                    let parts = F::split::<Real>(<F::Over<Real>>::lane::<S>(&value, lane));
                    let value = F::from_parts(parts.map(Option::unwrap_or_default));
                    let error = f64::EPSILON * (shape.size / 2) as f64 * bound;
                    let relative_error =
                        if bound == 0.0 { 0.0 } else { error / value.largest_part() };
                    (relative_error < TARGET_ERROR && is_plain(matrix))
                        .then_some(Approximate { value, relative_error })
                },
            ));
        }
        results
    }
}
