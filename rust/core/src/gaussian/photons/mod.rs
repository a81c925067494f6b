//! The chance of a pattern of photon numbers.

mod balanced;
mod choice;
mod mixed;
mod polynomials;
mod pure;
mod series;
mod sparse;

pub(super) use balanced::{entry, rounded};
pub(super) use choice::chance;
