//! The permanent, also of a matrix whose rows and columns repeat.

mod adjoint;
mod column_pairs;
mod dense;
mod gradient;
mod groups;
mod kernel;
mod shape;
mod signed_sums;
mod unrolled;

pub use dense::{permanent, permanent_exact, permanent_of_floats, permanent_of_integers};
pub(crate) use dense::{permanent_gaussian, permanent_unbounded};
pub use gradient::permanent_gradient;
pub(crate) use shape::Permanent;
pub use shape::{Formula, Repeats};
