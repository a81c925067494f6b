//! Real and complex doubles behind one trait, and their exact forms.

use std::fmt::{Debug, Display};
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

use super::{Arithmetic, ComplexOver, Real, Value};

/// A complex number with whole parts.
pub type Gaussian = Complex<BigInt>;

/// `i64` or `BigInt`.
#[doc(hidden)]
pub trait Integer:
    Clone + Display + PartialEq + Send + Sync + ToPrimitive + From<i64> + Into<BigInt>
{
}

impl Integer for i64 {}
impl Integer for BigInt {}

/// `f64` or `Complex64`.
pub trait Float:
    Copy
    + Debug
    + Display
    + PartialEq
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + From<f64>
{
    /// The arithmetic `A`, made complex if this type is.
    #[doc(hidden)]
    type Over<A: Arithmetic>: Arithmetic;

    #[doc(hidden)]
    fn over<A: Arithmetic>(arithmetic: A) -> Self::Over<A>;
    /// Builds an element from its real part, `part(0)`, and any imaginary part, `part(1)`.
    #[doc(hidden)]
    fn join<A: Arithmetic>(part: impl Fn(usize) -> Value<A>) -> Value<Self::Over<A>>;
    /// The real part and any imaginary part.
    #[doc(hidden)]
    fn split<A: Arithmetic>(x: Value<Self::Over<A>>) -> [Option<Value<A>>; 2];
    /// The numbers as elements of the plain arithmetic, which they are already.
    #[doc(hidden)]
    fn as_elements(numbers: &[Self]) -> &[Value<Self::Over<Real>>];

    /// The real and imaginary parts.
    fn parts(self) -> [f64; 2];
    /// The inverse of [`Float::parts`].
    fn from_parts(parts: [f64; 2]) -> Self;
    /// The absolute value.
    fn abs(self) -> f64;

    /// Whether no part is infinite or NaN.
    fn is_finite(self) -> bool {
        self.parts().iter().all(|&part| f64::is_finite(part))
    }

    /// The larger absolute value of the two parts.
    fn largest_part(self) -> f64 {
        let [real, imaginary] = self.parts();
        real.abs().max(imaginary.abs())
    }

    /// The same number as a complex one.
    #[doc(hidden)]
    fn to_complex(self) -> Complex64 {
        let [real, imaginary] = self.parts();
        Complex64::new(real, imaginary)
    }

    /// `self * 2^exponent`
    fn shifted(self, exponent: i32) -> Self {
        match exponent {
            0 => self,
            _ => Self::from_parts(self.parts().map(|part| libm::scalbn(part, exponent))),
        }
    }
}

impl Float for f64 {
    type Over<A: Arithmetic> = A;

    fn over<A: Arithmetic>(arithmetic: A) -> A {
        arithmetic
    }

    fn join<A: Arithmetic>(part: impl Fn(usize) -> Value<A>) -> Value<A> {
        part(0)
    }

    fn split<A: Arithmetic>(x: Value<A>) -> [Option<Value<A>>; 2] {
        [Some(x), None]
    }

    fn as_elements(numbers: &[f64]) -> &[f64] {
        numbers
    }

    fn parts(self) -> [f64; 2] {
        [self, 0.0]
    }

    fn from_parts([real, _]: [f64; 2]) -> Self {
        real
    }

    fn abs(self) -> f64 {
        f64::abs(self)
    }
}

impl Float for Complex64 {
    type Over<A: Arithmetic> = ComplexOver<A>;

    fn over<A: Arithmetic>(arithmetic: A) -> ComplexOver<A> {
        ComplexOver(arithmetic)
    }

    fn join<A: Arithmetic>(part: impl Fn(usize) -> Value<A>) -> Complex<Value<A>> {
        Complex::new(part(0), part(1))
    }

    fn split<A: Arithmetic>(x: Complex<Value<A>>) -> [Option<Value<A>>; 2] {
        [Some(x.re), Some(x.im)]
    }

    fn as_elements(numbers: &[Self]) -> &[Self] {
        numbers
    }

    fn parts(self) -> [f64; 2] {
        [self.re, self.im]
    }

    fn from_parts([real, imaginary]: [f64; 2]) -> Self {
        Self::new(real, imaginary)
    }

    fn abs(self) -> f64 {
        self.norm()
    }
}

/// The logarithm of the least size that does not round to 0. A caller such as JAX may have the
/// processor drop all numbers below the normal range.
pub fn log2_least() -> f64 {
    if std::hint::black_box(f64::MIN_POSITIVE) / 2.0 == 0.0 { -1022.0 } else { -1074.0 }
}

/// A finite, non-zero `x` as an odd integer and a power of two.
pub fn dyadic(x: f64) -> Option<(i64, i32)> {
    let (mantissa, exponent, sign) = FloatCore::integer_decode(x);
    (mantissa != 0).then(|| {
        let zeros = mantissa.trailing_zeros();
        (i64::from(sign) * (mantissa >> zeros) as i64, i32::from(exponent) + zeros as i32)
    })
}

/// `x * 2^exponent`, also where `x` alone would overflow.
pub fn big_to_float(x: &BigInt, exponent: i64) -> f64 {
    let excess = x.bits().saturating_sub(128);
    let exponent = (exponent + excess as i64).clamp(i32::MIN.into(), i32::MAX.into());
    libm::scalbn((x >> excess).to_f64().unwrap_or_default(), exponent as i32)
}

/// `log2 |x|`, or up to a half more.
pub fn gaussian_log2(x: &Gaussian) -> f64 {
    match x.im.bits() {
        0 => big_log2(&x.re),
        _ => big_log2(&x.re).max(big_log2(&x.im)) + 0.5,
    }
}

/// `log2 |x|`
pub fn big_log2(x: &BigInt) -> f64 {
    match x.to_i64() {
        Some(small) => (small as f64).abs().log2(),
        None => big_to_float(x, -(x.bits() as i64)).abs().log2() + x.bits() as f64,
    }
}
