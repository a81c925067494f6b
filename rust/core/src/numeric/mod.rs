//! The number types that the kernels are generic over.

mod arithmetic;
mod big;
mod complex;
mod convolution;
mod double_double;
mod float;
mod length;
mod limbs;
mod modular;
mod prime_lanes;
mod real;
mod reals;
mod remainders;
mod series;
mod sign_choices;
mod strips;

pub(crate) use arithmetic::{Arithmetic, Ring, Value, from_lanes, lanes_of};
pub(crate) use big::{Big, Bits};
pub(crate) use complex::ComplexOver;
pub(crate) use convolution::convolve;
pub(crate) use double_double::{DoubleDouble, Wide};
pub use float::{Float, Integer};
pub(crate) use float::{Gaussian, big_log2, big_to_float, dyadic, gaussian_log2, log2_least};
pub(crate) use length::{Length, Product, WithLength, with_length};
pub(crate) use limbs::Limbs;
pub(crate) use modular::{Modular, PRIME_BITS, primes};
pub(crate) use prime_lanes::PrimeLanes;
pub(crate) use real::Real;
pub(crate) use reals::Reals;
pub(crate) use remainders::Remainders;
pub(crate) use series::{dot, multiply};
pub(crate) use sign_choices::SignChoices;
