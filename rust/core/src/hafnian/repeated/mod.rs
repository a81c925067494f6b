//! The hafnian of a matrix whose rows repeat, at a cost that falls with the repeats.

mod choice;
mod closing;
mod kernel;
mod level;
mod paired;
mod recurrence;
mod shape;
mod tree;

pub(super) use choice::Entries;
pub use choice::{Repeated, repeated_hafnian, repeated_hafnian_exact};
pub(crate) use choice::{
    loop_polynomial, repeated_of_integers, repeated_operations, repeated_sum, repeated_unbounded,
};
pub(super) use paired::Paired;
pub(super) use shape::Copies;
