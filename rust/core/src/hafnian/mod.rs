//! The hafnian and the loop hafnian of a dense matrix.

mod adjoint;
mod dense;
mod elimination;
mod even;
mod expansion;
mod gradient;
mod kernel;
mod quadratures;
mod repeated;
mod reverse;
mod shape;
mod sign_sum;
mod sign_tree;
mod stack;
mod steps;
mod subsets;

pub use dense::{hafnian, hafnian_exact, hafnian_of_integers};
pub(crate) use dense::{hafnian_gaussian, hafnian_unbounded};
pub use gradient::{hafnian_gradient, hafnian_gradient_exact};
pub(crate) use quadratures::Quadratures;
pub use repeated::{Repeated, repeated_hafnian, repeated_hafnian_exact};
pub(crate) use repeated::{
    loop_polynomial, repeated_of_integers, repeated_operations, repeated_sum, repeated_unbounded,
};
pub use reverse::repeated_hafnian_gradient;
pub(crate) use reverse::{Measured, Pairing, Uncertain};
pub use shape::Diagonal;
pub(crate) use shape::Hafnian;
pub use stack::{hafnians, hafnians_of_integers};
