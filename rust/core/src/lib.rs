//! Hafnians and perfect-matching counts: vectorised, threaded, and either exact or returned with
//! an estimate of their error.
//!
//! ```
//! use gbsfast::hafnian::{Diagonal, hafnian};
//! use gbsfast::{Exec, Precision, Symmetric};
//!
//! let complete_graph = Symmetric::from_fn(6, |_, _| 1.0);
//! let result = hafnian(&complete_graph, Diagonal::Ignored, Precision::Auto, &Exec::default())?;
//! assert_eq!(result.value, 15.0);
//! # Ok::<(), gbsfast::Error>(())
//! ```
//!
//! Items that this documentation hides serve the Python binding, and may change in any release.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod error;
mod exec;
pub mod fock;
pub mod gaussian;
mod graph;
pub mod hafnian;
#[doc(hidden)]
pub mod linear_forms;
pub mod matchings;
mod matrix;
#[doc(hidden)]
pub mod moments;
mod multisets;
mod numeric;
pub mod permanent;
#[doc(hidden)]
pub mod phase_space;
mod precision;
pub mod probabilities;
mod random;
pub mod sampling;
pub mod symplectic;
pub mod torontonian;

pub use error::{Error, Result};
pub use exec::{Exec, Ledger, Monitor, SimdLevel, Unfinished};
pub use graph::Graph;
pub use matrix::{Matrix, MatrixRef, Symmetric, Tolerance};
pub use numeric::{Float, Integer};
pub use precision::{Approximate, Gradient, Precision, TARGET_ERROR, Unbounded};
