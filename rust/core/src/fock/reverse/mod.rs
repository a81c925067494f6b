//! The moments of a weighted sum over the entries of a tensor.

mod chances;
mod entries;
mod shifts;
mod sweep;
mod tensor;

pub(crate) use chances::Chances;
pub(crate) use tensor::tensor_moments;
