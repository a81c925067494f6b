//! The usual gates, by recurrences in real numbers that are stable and so need no check.

mod displacement;
mod gate;
mod loss;
mod squeezing;
mod tables;
mod two_modes;

pub use gate::Gate;
pub use loss::fill_loss_matrix;
