//! A Gaussian state, checked and factorised once, and then asked many times.
//!
//! ```
//! use gbsfast::gaussian::State;
//! use gbsfast::{Exec, Matrix, Precision};
//!
//! let thermal = Matrix::from_fn([2, 2], |j, k| if j == k { 3.0 } else { 0.0 });
//! let state = State::new(&thermal, None, 2.0, None)?;
//! let chance = state.photon_probability(&[1], Precision::Auto, &Exec::default())?;
//! assert!((chance.value - 0.25).abs() < 1e-15);
//! # Ok::<(), gbsfast::Error>(())
//! ```

mod arrays;
mod block;
mod checks;
mod clicks;
mod factor;
mod forms;
mod gradients;
mod part;
mod photons;
mod state;
mod sweep;

pub use state::State;
