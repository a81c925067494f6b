//! Moments and cumulants of the photons and the clicks of a Gaussian state, and the montrealer.

mod click_cumulant;
mod cycles;
mod expectation;
mod light;
mod montrealer;
mod photon_cumulant;
mod photon_moment;
mod vacua;
mod walks;

pub use light::Light;
pub use montrealer::montrealer;
