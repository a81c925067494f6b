//! What a kernel may do with its numbers, at any SIMD width.

use pulp::{Scalar, Simd};

/// A number system whose elements are made of `f64`s, one element in each SIMD lane.
///
/// Sums may be left unreduced: [`Arithmetic::reduce`] must come between a sum and its use as a
/// factor, except that one factor may be the sum of two reduced elements. Every method is inlined
/// so that it is compiled for the caller's instruction set.
pub trait Arithmetic: Copy + Send + Sync {
    type Lanes<S: Simd>: Copy + Send + Sync + 'static;

    /// How many running sums fit in registers beside their factors: 2, 4 or 8.
    const TILE: usize;
    /// The cost of a multiply-add, where a real one costs 1.
    const COST: f64;
    /// Whether results are free of rounding error.
    const EXACT: bool;
    /// Whether [`Arithmetic::add_in_three`] pays in a long sum.
    const HAS_THREE_PRODUCTS: bool = false;

    /// Small whole numbers as elements.
    fn whole<S: Simd>(simd: S, x: S::f64s) -> Self::Lanes<S>;
    fn splat<S: Simd>(simd: S, x: Value<Self>) -> Self::Lanes<S>;
    fn gather<S: Simd>(simd: S, lane: impl Fn(usize) -> Value<Self>) -> Self::Lanes<S>;
    fn lane<S: Simd>(x: &Self::Lanes<S>, index: usize) -> Value<Self>;
    /// Multiplies each lane by its `sign`, which is 1 or -1.
    fn signed<S: Simd>(simd: S, x: Self::Lanes<S>, sign: S::f64s) -> Self::Lanes<S>;
    fn add<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    fn sub<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    /// `a * b`
    #[inline(always)]
    fn mul<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S> {
        Self::mul_add(simd, a, b, Self::whole(simd, simd.splat_f64s(0.0)))
    }
    /// `sum + a * b`
    fn mul_add<S: Simd>(
        simd: S,
        a: Self::Lanes<S>,
        b: Self::Lanes<S>,
        sum: Self::Lanes<S>,
    ) -> Self::Lanes<S>;
    /// `sum - a * b`
    fn mul_sub<S: Simd>(
        simd: S,
        a: Self::Lanes<S>,
        b: Self::Lanes<S>,
        sum: Self::Lanes<S>,
    ) -> Self::Lanes<S>;
    /// Adds `a * b` to a sum that starts from zeros. A complex one is held as three real sums.
    #[inline(always)]
    fn add_in_three<S: Simd>(
        simd: S,
        a: Self::Lanes<S>,
        b: Self::Lanes<S>,
        sum: &mut [Self::Lanes<S>; 2],
    ) {
        sum[0] = Self::mul_add(simd, a, b, sum[0]);
    }
    /// The value of such a sum.
    #[inline(always)]
    fn from_three<S: Simd>(_: S, sum: [Self::Lanes<S>; 2]) -> Self::Lanes<S> {
        sum[0]
    }
    /// `sum + a * times`, for small whole numbers `times`.
    #[inline(always)]
    fn mul_add_whole<S: Simd>(
        simd: S,
        a: Self::Lanes<S>,
        times: S::f64s,
        sum: Self::Lanes<S>,
    ) -> Self::Lanes<S> {
        Self::mul_add(simd, Self::whole(simd, times), a, sum)
    }
    /// The absolute value itself, which takes longer than [`Arithmetic::magnitude`].
    #[inline(always)]
    fn modulus(x: Value<Self>) -> f64 {
        Self::magnitude(Scalar, x)
    }
    /// The absolute value, to within a factor of √2.
    fn magnitude<S: Simd>(simd: S, x: Self::Lanes<S>) -> S::f64s;
    fn reduce<S: Simd>(self, simd: S, x: Self::Lanes<S>) -> Self::Lanes<S>;
    /// `1 / divisor`, for a small divisor.
    fn reciprocal(self, divisor: u32) -> Value<Self>;
    /// `x / 2^times`
    fn halve(self, x: Value<Self>, times: u32) -> Value<Self>;
    /// Visits the doubles that `x` is made of.
    fn for_each_double(x: &mut Value<Self>, visit: &mut impl FnMut(&mut f64));
}

/// A single element.
pub type Value<A> = <A as Arithmetic>::Lanes<Scalar>;

/// An arithmetic at one SIMD width.
#[derive(Clone, Copy)]
pub struct Ring<A, S> {
    pub arithmetic: A,
    pub simd: S,
}

impl<A: Arithmetic> Ring<A, Scalar> {
    pub fn scalar(arithmetic: A) -> Self {
        Self { arithmetic, simd: Scalar }
    }

    /// The reduced sum of `values`, added in order.
    pub fn total(self, values: impl IntoIterator<Item = Value<A>>) -> Value<A> {
        values.into_iter().fold(self.zero(), |sum, value| self.add(sum, value))
    }
}

impl<A: Arithmetic, S: Simd> Ring<A, S> {
    #[inline(always)]
    pub fn zero(self) -> A::Lanes<S> {
        A::whole(self.simd, self.simd.splat_f64s(0.0))
    }

    #[inline(always)]
    pub fn one(self) -> A::Lanes<S> {
        A::whole(self.simd, self.simd.splat_f64s(1.0))
    }

    #[inline(always)]
    pub fn reduce(self, x: A::Lanes<S>) -> A::Lanes<S> {
        self.arithmetic.reduce(self.simd, x)
    }

    /// The reduced sum.
    #[inline(always)]
    pub fn add(self, a: A::Lanes<S>, b: A::Lanes<S>) -> A::Lanes<S> {
        self.reduce(A::add(self.simd, a, b))
    }

    /// The reduced difference.
    #[inline(always)]
    pub fn sub(self, a: A::Lanes<S>, b: A::Lanes<S>) -> A::Lanes<S> {
        self.reduce(A::sub(self.simd, a, b))
    }

    /// `sum + a * b`, unreduced.
    #[inline(always)]
    pub fn mul_add(self, a: A::Lanes<S>, b: A::Lanes<S>, sum: A::Lanes<S>) -> A::Lanes<S> {
        A::mul_add(self.simd, a, b, sum)
    }

    /// The reduced product.
    #[inline(always)]
    pub fn mul(self, a: A::Lanes<S>, b: A::Lanes<S>) -> A::Lanes<S> {
        self.reduce(A::mul(self.simd, a, b))
    }

    /// The reduced product with a small whole number.
    #[inline(always)]
    pub fn times(self, a: A::Lanes<S>, number: usize) -> A::Lanes<S> {
        let number = self.simd.splat_f64s(f64::from(number as u32));
        self.reduce(A::mul_add_whole(self.simd, a, number, self.zero()))
    }

    /// `sum + a * times`, reduced, for small whole numbers `times`.
    #[inline(always)]
    pub fn plus_times(self, sum: A::Lanes<S>, a: A::Lanes<S>, times: S::f64s) -> A::Lanes<S> {
        self.reduce(A::mul_add_whole(self.simd, a, times, sum))
    }

    /// A small whole number in each lane.
    #[inline(always)]
    pub fn wholes(self, lane: impl Fn(usize) -> f64) -> A::Lanes<S> {
        A::whole(self.simd, from_lanes(self.simd, lane))
    }

    /// The same small whole number in every lane.
    #[inline(always)]
    pub fn count(self, number: usize) -> A::Lanes<S> {
        A::whole(self.simd, self.simd.splat_f64s(f64::from(number as u32)))
    }

    /// The sum over the lanes.
    #[inline(always)]
    pub fn sum_lanes(self, x: A::Lanes<S>) -> Value<A> {
        Ring::scalar(self.arithmetic).total((0..S::F64_LANES).map(|lane| A::lane::<S>(&x, lane)))
    }

    /// -1 in the lanes whose index has `bit` set, and 1 in the others.
    #[inline(always)]
    pub fn lane_signs(self, bit: usize) -> S::f64s {
        from_lanes(self.simd, |lane| if lane >> bit & 1 == 1 { -1.0 } else { 1.0 })
    }
}

#[inline(always)]
pub fn from_lanes<S: Simd>(simd: S, lane: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (index, value) in bytemuck::cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *value = lane(index);
    }
    vector[0]
}

#[inline(always)]
pub fn lanes_of<S: Simd>(vector: &S::f64s) -> &[f64] {
    bytemuck::cast_slice(std::slice::from_ref(vector))
}
