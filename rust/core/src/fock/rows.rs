//! Sums of multiples of whole rows, in SIMD lanes.

use num_complex::{Complex, Complex64};
use pulp::Simd;

use super::tier::{Double, Entry, Number, Tier};
use crate::SimdLevel;
use crate::exec::{WithLanes, vectorized};
use crate::numeric::{Arithmetic, ComplexOver, DoubleDouble, Wide};

/// A way to store the entries of a tensor.
pub(super) trait Stored: Copy + Send + Sync {
    type Tier: Tier<Number: Copy>;
    type Weight: Copy + Sync;

    fn from_entry(entry: Entry<Self::Tier>) -> Self;
    fn to_entry(self) -> Entry<Self::Tier>;
    fn weight(x: Number<Self::Tier>) -> Self::Weight;
    /// Writes the sum of the terms. An entry's bits do not depend on its place in the row.
    fn combine<S: Simd>(simd: S, row: &mut [Self], terms: &[Term<Self>]);
}

/// `factor * weights[t] * source[t]`, or the same without weights if they are empty.
pub(super) struct Term<'a, E: Stored> {
    pub factor: Entry<E::Tier>,
    pub weights: &'a [E::Weight],
    pub source: &'a [E],
}

pub(super) fn combine<E: Stored>(simd: SimdLevel, row: &mut [E], terms: &[Term<E>]) {
    struct Job<'a, 'b, E: Stored>(&'a mut [E], &'a [Term<'b, E>]);
    impl<E: Stored> WithLanes for Job<'_, '_, E> {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            vectorized!(simd, E::combine(simd, self.0, self.1));
        }
    }
    simd.dispatch(Job(row, terms));
}

impl Stored for f64 {
    type Tier = Double;
    type Weight = f64;

    fn from_entry(entry: Complex64) -> f64 {
        entry.re
    }

    fn to_entry(self) -> Complex64 {
        self.into()
    }

    fn weight(x: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn combine<S: Simd>(simd: S, row: &mut [f64], terms: &[Term<f64>]) {
        const VECTORS: usize = 8;
        if row.len() < VECTORS * S::F64_LANES {
            return in_blocks(
                row,
                S::F64_LANES,
                #[inline(always)]
                |start, block| real_block::<S, 1>(simd, start, block, terms),
            );
        }
        in_blocks(
            row,
            VECTORS * S::F64_LANES,
            #[inline(always)]
            |start, block| real_block::<S, VECTORS>(simd, start, block, terms),
        );
    }
}

impl Stored for Complex64 {
    type Tier = Double;
    /// Twice the same number, for the two parts.
    type Weight = Complex64;

    fn from_entry(entry: Self) -> Self {
        entry
    }

    fn to_entry(self) -> Self {
        self
    }

    fn weight(x: f64) -> Self {
        Self::new(x, x)
    }

    #[inline(always)]
    fn combine<S: Simd>(simd: S, row: &mut [Self], terms: &[Term<Self>]) {
        const VECTORS: usize = 4;
        if S::F64_LANES == 1 {
            return one_by_one(row, terms);
        } else if row.len() < VECTORS * S::C64_LANES {
            return in_blocks(
                row,
                S::C64_LANES,
                #[inline(always)]
                |start, block| complex_block::<S, 1>(simd, start, block, terms),
            );
        }
        in_blocks(
            row,
            VECTORS * S::C64_LANES,
            #[inline(always)]
            |start, block| complex_block::<S, VECTORS>(simd, start, block, terms),
        );
    }
}

impl Stored for Complex<Wide<f64>> {
    type Tier = DoubleDouble;
    type Weight = Wide<f64>;

    fn from_entry(entry: Self) -> Self {
        entry
    }

    fn to_entry(self) -> Self {
        self
    }

    fn weight(x: Wide<f64>) -> Wide<f64> {
        x
    }

    #[inline(always)]
    fn combine<S: Simd>(simd: S, row: &mut [Self], terms: &[Term<Self>]) {
        type Pairs = ComplexOver<DoubleDouble>;
        in_blocks(
            row,
            S::F64_LANES,
            #[inline(always)]
            |start, block| {
                let (length, mut sum) = (block.len(), Pairs::whole(simd, simd.splat_f64s(0.0)));
                for term in terms {
                    let source = &term.source[start..][..length];
                    let mut x = Pairs::gather(simd, |lane| source[lane.min(length - 1)]);
                    if !term.weights.is_empty() {
                        let weights = &term.weights[start..][..length];
                        let w = DoubleDouble::gather(simd, |lane| weights[lane.min(length - 1)]);
                        x.re = <DoubleDouble as Arithmetic>::mul(simd, x.re, w);
                        x.im = <DoubleDouble as Arithmetic>::mul(simd, x.im, w);
                    }
                    sum = Pairs::mul_add(simd, Pairs::splat(simd, term.factor), x, sum);
                }
                let sum = ComplexOver(DoubleDouble).reduce(simd, sum);
                for (lane, entry) in block.iter_mut().enumerate() {
                    *entry = Pairs::lane::<S>(&sum, lane);
                }
            },
        );
    }
}

/// The last block overlaps the one before it. Only a row below one block gives a shorter one.
#[inline(always)]
fn in_blocks<E>(row: &mut [E], size: usize, mut work: impl FnMut(usize, &mut [E])) {
    let Some(last) = row.len().checked_sub(size) else { return work(0, row) };
    for index in 0..row.len().div_ceil(size) {
        let start = last.min(index * size);
        work(start, &mut row[start..][..size]);
    }
}

#[inline(always)]
pub(super) fn load<S: Simd, const N: usize>(simd: S, doubles: &[f64]) -> [S::f64s; N] {
    let mut vectors = [simd.splat_f64s(0.0); N];
    match doubles.len() == N * S::F64_LANES {
        true => bytemuck::cast_slice_mut(&mut vectors).copy_from_slice(doubles),
        false => vectors[0] = simd.partial_load_f64s(doubles),
    }
    vectors
}

#[inline(always)]
fn store<S: Simd, const N: usize>(simd: S, doubles: &mut [f64], vectors: [S::f64s; N]) {
    match doubles.len() == N * S::F64_LANES {
        true => doubles.copy_from_slice(bytemuck::cast_slice(&vectors)),
        false => simd.partial_store_f64s(doubles, vectors[0]),
    }
}

#[inline(always)]
fn weighted<S: Simd, E: Stored<Weight = E> + bytemuck::Pod, const N: usize>(
    simd: S,
    term: &Term<E>,
    (start, length): (usize, usize),
) -> [S::f64s; N] {
    let mut x = load::<S, N>(simd, bytemuck::cast_slice(&term.source[start..][..length]));
    if !term.weights.is_empty() {
        let weights = load::<S, N>(simd, bytemuck::cast_slice(&term.weights[start..][..length]));
        for (x, weight) in x.iter_mut().zip(weights) {
            *x = simd.mul_f64s(*x, weight);
        }
    }
    x
}

#[inline(always)]
fn accumulate<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f64s; N],
    factor: f64,
    x: [S::f64s; N],
) {
    let factor = simd.splat_f64s(factor);
    for (sum, x) in sums.iter_mut().zip(x) {
        *sum = simd.mul_add_e_f64s(factor, x, *sum);
    }
}

#[inline(always)]
fn real_block<S: Simd, const N: usize>(
    simd: S,
    start: usize,
    block: &mut [f64],
    terms: &[Term<f64>],
) {
    let mut sums = [simd.splat_f64s(0.0); N];
    for term in terms {
        accumulate(simd, &mut sums, term.factor.re, weighted(simd, term, (start, block.len())));
    }
    store(simd, block, sums);
}

/// The parts stay interleaved: the factors' imaginary parts have a sum of their own, which is
/// multiplied by `i` at the end.
#[inline(always)]
fn complex_block<S: Simd, const N: usize>(
    simd: S,
    start: usize,
    block: &mut [Complex64],
    terms: &[Term<Complex64>],
) {
    let [mut real, mut imaginary] = [[simd.splat_f64s(0.0); N]; 2];
    for term in terms {
        let x = weighted(simd, term, (start, block.len()));
        accumulate(simd, &mut real, term.factor.re, x);
        accumulate(simd, &mut imaginary, term.factor.im, x);
    }
    for (sum, other) in real.iter_mut().zip(imaginary) {
        let turned = simd.swap_re_im_c64s(simd.conj_c64s(bytemuck::cast(other)));
        *sum = simd.add_f64s(*sum, bytemuck::cast(turned));
    }
    store(simd, bytemuck::cast_slice_mut(block), real);
}

fn one_by_one(row: &mut [Complex64], terms: &[Term<Complex64>]) {
    row.fill(Complex64::ZERO);
    for Term { factor, weights, source } in terms {
        for (place, (sum, x)) in row.iter_mut().zip(*source).enumerate() {
            *sum += factor * weights.get(place).map_or(*x, |weight| x * weight.re);
        }
    }
}
