//! Whole arrays of loop hafnians: the Fock amplitudes of Gaussian states and gates.
//!
//! The tensor of a symmetric `A` and a vector `b` is `G[k] = G[0] lhaf(A, b; repeats k) / √k!`.
//! For any index `i` with `k_i > 0`, the *pivot*,
//!
//! ```text
//! √k_i G[k] = b_i G[k - e_i] + Σ_j A_ij √(k_j - δ_ij) G[k - e_i - e_j]
//! ```
//!
//! That recurrence can lose every digit. So each pass runs twice, first with its coefficients moved
//! by a rounding error, and the gap between the two decides whether a steadier pass must follow.
//!
//! ```
//! use gbsfast::fock::{Array, Axis, Polynomials, Request, Scale};
//! use gbsfast::{Exec, Precision, Symmetric};
//!
//! let (matrix, loops) = (Symmetric::from_fn(1, |_, _| 1.0.into()), [1.0.into()]);
//! let polynomials = Polynomials::new(&matrix, &loops, 1.0.into())?;
//! let request = Request::new(&[Axis::Cutoff(6)], Scale::Hafnians, Precision::Auto);
//! let mut involutions = [0.0; 6];
//! polynomials.fill(request, Array::Real(&mut involutions), &Exec::default())?;
//! assert_eq!(involutions, [1.0, 1.0, 2.0, 4.0, 10.0, 26.0]);
//! # Ok::<(), gbsfast::Error>(())
//! ```

mod coefficients;
mod derivatives;
mod diagonal;
mod entries;
mod form;
mod gates;
mod ladder;
mod layout;
mod line;
mod pace;
mod pivot;
mod polynomials;
mod ranged;
mod request;
mod reverse;
mod rows;
mod sink;
mod steps;
mod tally;
mod tier;
mod unitary;
mod weighted;

pub use derivatives::derivatives;
pub(crate) use form::{Form, Source, displacement};
pub use gates::{Gate, fill_loss_matrix};
pub(crate) use ladder::fill;
pub(crate) use layout::Layout;
pub use polynomials::Polynomials;
pub use request::{Accuracy, Array, Axis, Request, Scale, TARGET_ERROR};
pub(crate) use reverse::{Chances, tensor_moments};
pub(crate) use steps::{Kind, least_operations};
pub(crate) use tier::Tier;
pub use unitary::Unitary;
