//! The torontonian's tree in reverse, which gives the derivatives by all entries at once.

mod matrix;
mod moments;
mod pair;
mod sums;
mod tree;

pub use matrix::torontonian_gradient;
pub(crate) use moments::moments;
