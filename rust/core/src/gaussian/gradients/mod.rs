//! The derivatives of chances and Fock arrays by the covariance and the mean.
//!
//! A kernel gives the [moments](crate::precision::Moments) by the `B` and `v` of the modes that see
//! light, and [`lift`] turns them into those by the whole state. No step decomposes the state or
//! divides by a chance, so nothing is singular at the vacuum, at a pure state or at a chance of 0.

mod arrays;
mod clicks;
mod lift;
mod patterns;
mod photons;
mod pure;
