//! The torontonian and the loop torontonian.

mod amplification;
mod analytic;
mod basis;
mod closing;
mod exponential;
mod field;
mod fixed;
mod forecast;
mod ladder;
mod lanes;
mod matrix;
mod problem;
mod reverse;
mod schur;
mod tree;
mod value;

pub(crate) use forecast::Forecast;
pub use matrix::{torontonian, torontonian_of_floats};
pub(crate) use problem::Problem;
pub(crate) use reverse::moments;
pub use reverse::torontonian_gradient;
pub(crate) use value::evaluate;
