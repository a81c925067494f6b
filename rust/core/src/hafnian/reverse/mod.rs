//! The derivatives of a hafnian with repeats, with an error that is small beside the largest one.

mod choice;
mod closing;
mod many;
mod moments;
mod recurrence;
mod single;
mod step;
mod tree;

pub use choice::repeated_hafnian_gradient;
pub(crate) use moments::{Measured, Pairing, Uncertain};
