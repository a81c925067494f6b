//! The number types that the kernels are generic over.

mod arithmetic;
mod complex;
mod convolution;
mod double_double;
mod float;
mod modular;
mod real;
mod remainders;

pub(crate) use arithmetic::{Arithmetic, Ring, Value};
pub(crate) use complex::ComplexOver;
pub(crate) use convolution::{Product, convolve};
pub(crate) use double_double::{DoubleDouble, Wide};
pub use float::Float;
pub(crate) use float::{big_log2, big_to_float, dyadic};
pub(crate) use modular::{Modular, PRIME_BITS, primes};
pub(crate) use real::Real;
pub(crate) use remainders::Remainders;
