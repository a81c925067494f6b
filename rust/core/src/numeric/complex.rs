//! Complex numbers over any other arithmetic, with real and imaginary parts in separate vectors.

use num_complex::Complex;
use pulp::Simd;

use super::{Arithmetic, Value};

#[derive(Clone, Copy)]
pub struct ComplexOver<A>(pub A);

type Pair<A, S> = Complex<<A as Arithmetic>::Lanes<S>>;

impl<A: Arithmetic> Arithmetic for ComplexOver<A> {
    type Lanes<S: Simd> = Pair<A, S>;

    const TILE: usize = if A::TILE == 8 { 4 } else { 2 };
    const COST: f64 = 4.0 * A::COST;
    const EXACT: bool = A::EXACT;
    // Elsewhere the further additions cost as much as they save, or the sums would overflow.
    const HAS_THREE_PRODUCTS: bool = A::COST == 1.0;

    #[inline(always)]
    fn whole<S: Simd>(simd: S, x: S::f64s) -> Pair<A, S> {
        Complex::new(A::whole(simd, x), A::whole(simd, simd.splat_f64s(0.0)))
    }

    #[inline(always)]
    fn splat<S: Simd>(simd: S, x: Value<Self>) -> Pair<A, S> {
        Complex::new(A::splat(simd, x.re), A::splat(simd, x.im))
    }

    #[inline(always)]
    fn gather<S: Simd>(simd: S, lane: impl Fn(usize) -> Value<Self>) -> Pair<A, S> {
        Complex::new(A::gather(simd, |i| lane(i).re), A::gather(simd, |i| lane(i).im))
    }

    #[inline(always)]
    fn lane<S: Simd>(x: &Pair<A, S>, index: usize) -> Value<Self> {
        Complex::new(A::lane::<S>(&x.re, index), A::lane::<S>(&x.im, index))
    }

    #[inline(always)]
    fn signed<S: Simd>(simd: S, x: Pair<A, S>, sign: S::f64s) -> Pair<A, S> {
        Complex::new(A::signed(simd, x.re, sign), A::signed(simd, x.im, sign))
    }

    #[inline(always)]
    fn add<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>) -> Pair<A, S> {
        Complex::new(A::add(simd, a.re, b.re), A::add(simd, a.im, b.im))
    }

    #[inline(always)]
    fn sub<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>) -> Pair<A, S> {
        Complex::new(A::sub(simd, a.re, b.re), A::sub(simd, a.im, b.im))
    }

    #[inline(always)]
    fn mul<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>) -> Pair<A, S> {
        Complex::new(
            A::mul_sub(simd, a.im, b.im, A::mul(simd, a.re, b.re)),
            A::mul_add(simd, a.im, b.re, A::mul(simd, a.re, b.im)),
        )
    }

    #[inline(always)]
    fn mul_add<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>, sum: Pair<A, S>) -> Pair<A, S> {
        Complex::new(
            A::mul_sub(simd, a.im, b.im, A::mul_add(simd, a.re, b.re, sum.re)),
            A::mul_add(simd, a.im, b.re, A::mul_add(simd, a.re, b.im, sum.im)),
        )
    }

    #[inline(always)]
    fn mul_sub<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>, sum: Pair<A, S>) -> Pair<A, S> {
        Self::mul_add(simd, Self::signed(simd, a, simd.splat_f64s(-1.0)), b, sum)
    }

    /// The sums of the factors' parts are shared by many products.
    #[inline(always)]
    fn add_in_three<S: Simd>(simd: S, a: Pair<A, S>, b: Pair<A, S>, sum: &mut [Pair<A, S>; 2]) {
        let (both_a, both_b) = (A::add(simd, a.re, a.im), A::add(simd, b.re, b.im));
        sum[0].re = A::mul_add(simd, a.re, b.re, sum[0].re);
        sum[0].im = A::mul_add(simd, a.im, b.im, sum[0].im);
        sum[1].re = A::mul_add(simd, both_a, both_b, sum[1].re);
    }

    #[inline(always)]
    fn from_three<S: Simd>(simd: S, [plain, mixed]: [Pair<A, S>; 2]) -> Pair<A, S> {
        let both = A::add(simd, plain.re, plain.im);
        Complex::new(A::sub(simd, plain.re, plain.im), A::sub(simd, mixed.re, both))
    }

    #[inline(always)]
    fn mul_add_whole<S: Simd>(
        simd: S,
        a: Pair<A, S>,
        times: S::f64s,
        sum: Pair<A, S>,
    ) -> Pair<A, S> {
        Complex::new(
            A::mul_add_whole(simd, a.re, times, sum.re),
            A::mul_add_whole(simd, a.im, times, sum.im),
        )
    }

    #[inline(always)]
    fn modulus(x: Value<Self>) -> f64 {
        let (real, imaginary) = (A::modulus(x.re), A::modulus(x.im));
        match real + imaginary {
            1e-150..1e150 => (real * real + imaginary * imaginary).sqrt(),
            // The squares would be out of range.
            bound => bound,
        }
    }

    #[inline(always)]
    fn magnitude<S: Simd>(simd: S, x: Pair<A, S>) -> S::f64s {
        simd.add_f64s(A::magnitude(simd, x.re), A::magnitude(simd, x.im))
    }

    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, x: Pair<A, S>) -> Pair<A, S> {
        Complex::new(self.0.reduce(simd, x.re), self.0.reduce(simd, x.im))
    }

    fn reciprocal(self, divisor: u32) -> Value<Self> {
        Complex::new(self.0.reciprocal(divisor), A::whole(pulp::Scalar, 0.0))
    }

    #[inline(always)]
    fn halve(self, x: Value<Self>, times: u32) -> Value<Self> {
        Complex::new(self.0.halve(x.re, times), self.0.halve(x.im, times))
    }

    fn for_each_double(x: &mut Value<Self>, visit: &mut impl FnMut(&mut f64)) {
        A::for_each_double(&mut x.re, visit);
        A::for_each_double(&mut x.im, visit);
    }
}
