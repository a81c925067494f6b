//! Runs a kernel in the narrowest arithmetic that gives an accurate result.

mod assignment;
mod balance;
mod bound;
mod exact;
mod first_pass;
mod kernel;
mod ladder;
mod large_sum;
mod minors;
mod moduli;
mod moments;
mod probed;
mod reverse;
mod target;
mod terms;
mod unbounded;

pub(crate) use balance::Balance;
pub(crate) use bound::{RowBound, bits_within, log2_sum};
pub(crate) use exact::evaluate_gaussians;
pub(crate) use first_pass::{
    Scales, Unscaled, first_pass, first_pass_exact, is_exact_in_doubles, judge_unscaled, narrowed,
};
pub(crate) use kernel::{Kernel, Sum};
pub(crate) use ladder::{DOUBLE_DOUBLE_EPSILON, EXACT_BUDGET, Scaled, evaluate_floats};
pub(crate) use large_sum::LargeSum;
pub(crate) use minors::Minors;
pub(crate) use moduli::{Modulus, moduli_for, require_result_bits, value_of};
pub(crate) use moments::{FLAT, Jet, Moments};
pub(crate) use probed::{Polynomial, evaluate_probed, log2_factorial};
pub use reverse::Gradient;
pub(crate) use reverse::{Adjoint, Reversible, differentiate, in_doubles};
pub use target::{Approximate, Precision, TARGET_ERROR};
pub(crate) use terms::{Terms, has_ties};
pub use unbounded::Unbounded;
