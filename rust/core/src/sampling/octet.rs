//! Eight complex numbers side by side, each with the sum of the sizes of its terms.

use std::array::from_fn;

use num_complex::Complex64;

pub(super) const LANES: usize = 8;

/// Plain arrays, which the compiler spreads over the vectors of any instruction set.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Octet {
    re: [f64; LANES],
    im: [f64; LANES],
    sizes: [f64; LANES],
}

/// A number, and the sum of the sizes of its terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Tracked {
    pub value: Complex64,
    pub sizes: f64,
}

impl Tracked {
    #[inline(always)]
    pub fn new(value: Complex64) -> Self {
        Self { value, sizes: value.norm_sqr().sqrt() }
    }

    /// For a positive `factor`.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, sizes: self.sizes * factor }
    }
}

impl Octet {
    #[inline(always)]
    pub fn from_lanes(lane: impl Fn(usize) -> Tracked) -> Self {
        Self {
            re: from_fn(|k| lane(k).value.re),
            im: from_fn(|k| lane(k).value.im),
            sizes: from_fn(|k| lane(k).sizes),
        }
    }

    #[inline(always)]
    pub fn splat(x: Tracked) -> Self {
        Self { re: [x.value.re; LANES], im: [x.value.im; LANES], sizes: [x.sizes; LANES] }
    }

    #[inline(always)]
    pub fn lane(&self, k: usize) -> Tracked {
        Tracked { value: Complex64::new(self.re[k], self.im[k]), sizes: self.sizes[k] }
    }

    /// Exchanges the lanes whose numbers differ in `BIT`.
    #[inline(always)]
    pub fn flipped<const BIT: usize>(&self) -> Self {
        let mut flipped = *self;
        for k in 0..LANES {
            (flipped.re[k], flipped.im[k], flipped.sizes[k]) =
                (self.re[k ^ BIT], self.im[k ^ BIT], self.sizes[k ^ BIT]);
        }
        flipped
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = *self;
        for k in 0..LANES {
            product.re[k] = self.re[k] * other.re[k] - self.im[k] * other.im[k];
            product.im[k] = self.re[k] * other.im[k] + self.im[k] * other.re[k];
            product.sizes[k] = self.sizes[k] * other.sizes[k];
        }
        product
    }

    #[inline(always)]
    pub fn plus(mut self, other: Self) -> Self {
        for k in 0..LANES {
            self.re[k] += other.re[k];
            self.im[k] += other.im[k];
            self.sizes[k] += other.sizes[k];
        }
        self
    }
}
