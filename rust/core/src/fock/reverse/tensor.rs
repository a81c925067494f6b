//! The way of a tensor and its weights to the moments of their sum.

use num_complex::Complex64;

use super::{entries, shifts};
use crate::fock::form::Source;
use crate::fock::ladder::fill;
use crate::fock::layout::Layout;
use crate::fock::request::{Array, Request};
use crate::fock::steps::{Kind, least_operations};
use crate::{Error, Exec, Result, Symmetric};

/// A box that takes fewer multiply-adds is not worth a look at other ways.
const BRIEF: f64 = 1e7;

pub(crate) struct TensorMoments {
    /// The index that each row after row 0 stands for. The moments of all others are 0.
    pub indices: Vec<usize>,
    pub values: Symmetric<Complex64>,
    /// That of the entries' derivatives, as a share of the largest one.
    pub relative_error: f64,
}

/// For `Σ weights[k] G[k]`, with the first entry held fixed.
pub(crate) fn tensor_moments(
    source: &dyn Source,
    request: Request,
    weights: &[Complex64],
    exec: &Exec,
) -> Result<TensorMoments> {
    let layout = Layout::new(request.axes)?;
    require_one_each(weights.len(), &layout)?;
    let (indices, in_box) = (layout.indices.clone(), least_operations(Kind::Tensor, &layout));
    if in_box > BRIEF && entries::operations(&layout) < in_box {
        let form = source.wide(&indices, exec)?;
        let (values, relative_error) =
            entries::moments(&form, &layout, weights, request.precision, exec)?;
        return Ok(TensorMoments { indices, values, relative_error });
    }
    let layout = layout.with_neighbours(true);
    exec.require_room_for(16.0 * layout.result_size as f64)?;
    // Zeros of a plain type cost nothing until they are touched.
    let mut tensor = vec![0.0_f64; 2 * layout.result_size];
    let tensor: &mut [Complex64] = bytemuck::cast_slice_mut(&mut tensor);
    let request = Request { has_neighbours: true, ..request };
    let accuracy = fill(source, Kind::Tensor, request, Array::Complex(tensor), &exec.step(0, 2))?;
    let values = shifts::moments(&layout, tensor, weights, &exec.step(1, 2))?;
    let longest = layout.lengths.iter().copied().max().unwrap_or(1) as f64;
    Ok(TensorMoments { indices, values, relative_error: accuracy.relative_error * longest.sqrt() })
}

pub(super) fn require_one_each(weights: usize, layout: &Layout) -> Result<()> {
    match layout.result_size {
        size if size == weights => Ok(()),
        size => Err(Error::Invalid(format!("There are {size} entries, but {weights} weights."))),
    }
}
