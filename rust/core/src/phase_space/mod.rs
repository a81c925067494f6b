//! Samples and click statistics of light that needs no hafnian.

mod classical;
mod counts;
mod grouped;
mod squeezers;

pub use classical::classical_samples;
pub use grouped::{Inputs, grouped_clicks, squeezed_input};
pub use squeezers::squeezer_samples;
