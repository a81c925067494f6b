//! Floating-point results with an exponent of their own.

use std::f64::consts::LN_2;
use std::ops::Mul;

use super::Approximate;
use crate::Float;
use crate::numeric::{Gaussian, Wide, big_to_float, log2_least};

/// `mantissa * 2^exponent`: a result that may be outside the range of a double.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unbounded<F> {
    mantissa: F,
    exponent: i64,
    relative_error: f64,
}

impl<F: Float> Unbounded<F> {
    /// `error` is absolute, and in the units of `mantissa`.
    #[inline(always)]
    pub(crate) fn new(mantissa: F, exponent: i64, error: f64) -> Self {
        let relative_error = error / (mantissa.largest_part() - error).max(0.0);
        match relative_error.is_nan() || !mantissa.is_finite() {
            true => Self { mantissa, exponent, relative_error: f64::INFINITY },
            false => Self { mantissa, exponent, relative_error: relative_error.max(f64::EPSILON) },
        }
        .normalised()
    }

    pub(crate) fn exact(value: F) -> Self {
        Self { mantissa: value, exponent: 0, relative_error: 0.0 }.normalised()
    }

    pub(crate) fn from_gaussian(whole: &Gaussian, exponent: i64) -> Self {
        match whole.re.bits().max(whole.im.bits()) as i64 {
            0 => Self::exact(F::from(0.0)),
            bits => {
                let parts = [&whole.re, &whole.im].map(|part| big_to_float(part, -bits));
                Self::new(F::from_parts(parts), exponent + bits, 0.0)
            }
        }
    }

    pub(crate) fn from_ln(logarithm: f64) -> Self {
        let exponent = (logarithm / LN_2).round();
        let mantissa = (logarithm - exponent * LN_2).exp();
        Self::new(mantissa.into(), exponent as i64, f64::EPSILON * logarithm.abs() * mantissa)
    }

    /// `exp(x)`, whose error does not grow with `x`.
    pub(crate) fn exp(x: Wide<f64>) -> Self {
        const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
        let exponent = (x.high / LN_2).round();
        let rest = exponent.mul_add(-LN_2, x.high) + exponent.mul_add(-LN_2_REST, x.low);
        let mantissa = if exponent.abs() < 1e15 { rest.exp() } else { 1.0 };
        let error = if x.high == 0.0 { 0.0 } else { 2.0 * f64::EPSILON * mantissa };
        Self::new(mantissa.into(), exponent.clamp(-1e15, 1e15) as i64, error)
    }

    /// An exact 0 with any error has no correct digit.
    pub(crate) fn with_more_error(self, relative_error: f64) -> Self {
        let sum = self.relative_error + relative_error;
        Self { relative_error: if sum.is_nan() { f64::INFINITY } else { sum }, ..self }
    }

    pub(crate) fn conjugate(self) -> Self {
        let [real, imaginary] = self.mantissa.parts();
        Self { mantissa: F::from_parts([real, -imaginary]), ..self }
    }

    /// The mantissa and the power of two.
    pub(crate) fn parts(self) -> (F, i64) {
        (self.mantissa, self.exponent)
    }

    /// For a number that is real but for rounding.
    pub(crate) fn real_part(self) -> Unbounded<f64> {
        let Self { mantissa, exponent, relative_error } = self;
        Unbounded { mantissa: mantissa.parts()[0], exponent, relative_error }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        let size = self.mantissa.largest_part();
        if size == 0.0 || (1e-100..1e100).contains(&size) || !size.is_finite() {
            return self;
        }
        let shift = libm::ilogb(size);
        let exponent = self.exponent + i64::from(shift);
        Self { mantissa: self.mantissa.shifted(-shift), exponent, ..self }
    }

    /// An estimate of the relative error.
    pub fn relative_error(&self) -> f64 {
        self.relative_error
    }

    /// The natural logarithm of the absolute value.
    pub fn ln_abs(&self) -> f64 {
        self.mantissa.abs().ln() + self.exponent as f64 * LN_2
    }

    /// Whether it is real and above 0.
    pub fn is_positive(&self) -> bool {
        matches!(self.mantissa.parts(), [real, 0.0] if real > 0.0)
    }

    /// The nearest double, with the error that its range adds.
    #[inline]
    pub fn narrowed(&self) -> Approximate<F> {
        if self.exponent == 0 && self.mantissa.to_complex().l1_norm().is_normal() {
            return Approximate { value: self.mantissa, relative_error: self.relative_error };
        }
        let value = self.mantissa.shifted(self.exponent.clamp(-5000, 5000) as i32);
        let lost = match value.largest_part() {
            _ if !value.is_finite() => f64::INFINITY,
            size if size >= 1e-290 || self.is_exactly_zero() => 0.0,
            size => (log2_least() - size.log2()).exp2(),
        };
        Approximate { value, relative_error: self.relative_error + lost }
    }

    pub(crate) fn is_exactly_zero(&self) -> bool {
        self.mantissa == F::from(0.0) && self.relative_error == 0.0
    }
}

impl Unbounded<f64> {
    pub(crate) fn widened<F: Float>(self) -> Unbounded<F> {
        let Self { mantissa, exponent, relative_error } = self;
        Unbounded { mantissa: mantissa.into(), exponent, relative_error }
    }

    pub(crate) fn square_root(self) -> Self {
        let mantissa = self.mantissa.shifted((self.exponent & 1) as i32).sqrt();
        let relative_error = (self.relative_error + f64::EPSILON) / 2.0;
        Self { mantissa, exponent: self.exponent >> 1, relative_error }
    }
}

impl<F: Float> Mul for Unbounded<F> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_exactly_zero() || other.is_exactly_zero() {
            return Self::exact(F::from(0.0));
        }
        Self {
            mantissa: self.mantissa * other.mantissa,
            exponent: self.exponent.saturating_add(other.exponent),
            relative_error: self.relative_error + other.relative_error + f64::EPSILON / 2.0,
        }
        .normalised()
    }
}
