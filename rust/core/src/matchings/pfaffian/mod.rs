//! Kasteleyn's theorem: with suitable signs on its edges, a planar graph's count is a Pfaffian.
//! On a surface with handles it is a sum of several.
//!
//! In floating point a Pfaffian can lose every digit even where all weights are positive. So it is
//! found modulo primes, or several times over with different rounding errors.

mod adjoint;
mod block;
mod elimination;
mod exact;
mod field;
mod fronts;
mod homology;
mod plan;
mod rounded;
mod terms;

pub(super) use exact::{count_exactly, exact_cost, exact_shares};
pub(super) use plan::Kasteleyn;
pub(super) use rounded::{rounded_cost, rounded_count, rounded_shares};
