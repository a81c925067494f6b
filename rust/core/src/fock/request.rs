//! What a caller asks for, and what it is told.

use num_complex::Complex64;

use crate::Precision;

/// The error, as a share of the largest entry, that [`Precision::Auto`] aims to stay below.
pub const TARGET_ERROR: f64 = 1e-12;

/// The values that one index takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// Those from 0 to just below this one.
    Cutoff(usize),
    /// This one alone, as for a heralded mode. The result has no axis for it.
    Fixed(usize),
}

/// What multiplies the loop hafnians.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// The first entry.
    Hafnians,
    /// The first entry over `√k!`.
    Fock,
    /// The same, and a power of two that brings the largest entry near 1. It is for a caller who
    /// normalises the result, which may be too small for doubles before that.
    Relative,
}

/// Which entries are wanted, and how.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub(crate) axes: &'a [Axis],
    pub(crate) scale: Scale,
    pub(crate) precision: Precision,
    pub(crate) target_error: f64,
    /// Whether each entry comes with those that lack one or two photons of the fixed indices.
    pub(crate) has_neighbours: bool,
}

impl<'a> Request<'a> {
    /// There is one axis for each index.
    pub fn new(axes: &'a [Axis], scale: Scale, precision: Precision) -> Self {
        Self { axes, scale, precision, target_error: TARGET_ERROR, has_neighbours: false }
    }

    /// Is content with this error, if it is above [`TARGET_ERROR`].
    pub fn with_target_error(self, error: f64) -> Self {
        Self { target_error: error.max(TARGET_ERROR), ..self }
    }
}

/// The room for a result, in row-major order. What it holds beforehand plays no part.
#[derive(Debug)]
pub enum Array<'a> {
    /// For a result that is real.
    Real(&'a mut [f64]),
    /// For any result.
    Complex(&'a mut [Complex64]),
}

impl Array<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Real(entries) => entries.len(),
            Self::Complex(entries) => entries.len(),
        }
    }

    pub(crate) fn doubles(&mut self) -> &mut [f64] {
        match self {
            Self::Real(entries) => entries,
            Self::Complex(entries) => bytemuck::cast_slice_mut(entries),
        }
    }
}

/// How good an array is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// An estimate of the largest error, as a share of the largest entry.
    pub relative_error: f64,
    /// The binary logarithm of the largest entry, to within 1, even beyond the range of doubles.
    pub log2_largest: f64,
}
