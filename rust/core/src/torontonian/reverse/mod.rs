//! The torontonian's tree in reverse, which gives the derivatives by all entries at once.

mod ladder;
mod matrix;
mod pair;
mod sums;
mod tree;

pub(crate) use ladder::moments;
pub use matrix::torontonian_gradient;
