//! The moments as inner products, since each derivative of a tensor is a shift of it.
//!
//! With `X_a[k] = √(k_a + 1) W[k + e_a]` and `Y_b[k] = √k_b G[k - e_b]`, moment `(a, b)` is the sum of
//! `X_a Y_b`. An index that is fixed cannot shift the weights, so the tensor comes with the entries
//! that lack one or two of its photons.

use num_complex::Complex64;
use pulp::Simd;

use crate::exec::{Aligned, Checkpoint, WithLanes, aligned, vectorized};
use crate::fock::layout::Layout;
use crate::matrix::packed_positions;
use crate::{Exec, Result, Symmetric};

/// The entries whose shifts stay in the nearest cache together, and those of a chunk.
const BLOCK: usize = 128;
const CHUNK: usize = 256 * BLOCK;

pub(super) fn moments(
    layout: &Layout,
    tensor: &[Complex64],
    weights: &[Complex64],
    exec: &Exec,
) -> Result<Symmetric<Complex64>> {
    let (kept, size) = (layout.kept, layout.lengths.len() + 1);
    // The factors are `W`, each `X`, each `Y`, and then the tensor at each of its neighbours.
    let neighbour = |lowered: [usize; 2]| {
        let mut counts: Vec<_> = layout.lengths[kept..].iter().map(|length| length - 1).collect();
        let mut root = 1.0;
        for row in lowered.into_iter().filter(|&row| row > kept) {
            root *= (counts[row - kept - 1] as f64).sqrt();
            counts[row - kept - 1] = counts[row - kept - 1].saturating_sub(1);
        }
        let place = layout.neighbours.binary_search(&counts).unwrap_or(0);
        (2 * kept + 1 + place, root)
    };
    let product = |(j, k): (usize, usize)| match j {
        _ if j > 0 && j <= kept => (k, (kept + j, 1.0)),
        _ => (if k <= kept { k } else { 0 }, neighbour([j, k])),
    };
    let products: Vec<_> = packed_positions(size).map(product).collect();
    let longest = layout.lengths[..kept].iter().copied().max().unwrap_or(0);
    let roots = &(0..longest).map(|count| (count as f64).sqrt()).collect::<Vec<_>>();
    let sums =
        exec.simd().dispatch(Job { layout, tensor, weights, products: &products, roots, exec })?;
    let scaled = sums.into_iter().zip(&products).map(|(sum, &(_, (_, root)))| sum * root);
    Ok(Symmetric::from_packed(size, scaled.collect()))
}

#[derive(Clone, Copy)]
struct Job<'a> {
    layout: &'a Layout,
    tensor: &'a [Complex64],
    weights: &'a [Complex64],
    products: &'a [(usize, (usize, f64))],
    roots: &'a [f64],
    exec: &'a Exec<'a>,
}

impl WithLanes for Job<'_> {
    type Output = Result<Vec<Complex64>>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (count, factors) =
            (self.weights.len(), 2 * self.layout.kept + 1 + self.layout.neighbours.len());
        let room = || aligned([Complex64::ZERO; BLOCK], factors);
        let chunk = |factors: &mut Aligned<[Complex64; BLOCK]>, chunk: usize, _: &Checkpoint| {
            let mut sums = vec![Complex64::ZERO; self.products.len()];
            vectorized!(
                simd,
                for start in (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).step_by(BLOCK) {
                    self.load(start..count.min(start + BLOCK), factors);
                    for (sum, &(left, (right, _))) in sums.iter_mut().zip(self.products) {
                        *sum += inner_product(simd, &factors[left], &factors[right]);
                    }
                }
            );
            Ok(sums)
        };
        let exec = self.exec.sized_for(4.0 * count as f64 * self.products.len() as f64);
        let chunks = exec.map_chunks(count.div_ceil(CHUNK), room, chunk)?;
        Ok((0..self.products.len())
            .map(|place| chunks.iter().map(|sums| sums[place]).sum())
            .collect())
    }
}

impl Job<'_> {
    #[inline(always)]
    fn load(self, positions: std::ops::Range<usize>, factors: &mut [[Complex64; BLOCK]]) {
        let (kept, each, size) = (self.layout.kept, self.layout.neighbours.len(), positions.len());
        if size < BLOCK {
            factors.as_flattened_mut().fill(Complex64::ZERO);
        }
        let (of_weights, of_tensor) = factors.split_at_mut(kept + 1);
        of_weights[0][..size].copy_from_slice(&self.weights[positions.clone()]);
        for (place, factor) in of_tensor[kept..].iter_mut().enumerate() {
            scale(&mut factor[..size], &self.tensor[positions.start * each + place..], each, 1.0);
        }
        let mut stride = 1;
        for (axis, &length) in self.layout.lengths[..kept].iter().enumerate().rev() {
            let (mut done, mut count) = (0, positions.start / stride % length);
            let mut run = stride - positions.start % stride;
            while done < size {
                let (at, end) = (positions.start + done, size.min(done + run));
                let (x, y) =
                    (&mut of_weights[axis + 1][done..end], &mut of_tensor[axis][done..end]);
                match count + 1 < length {
                    true => scale(x, &self.weights[at + stride..], 1, self.roots[count + 1]),
                    false => x.fill(Complex64::ZERO),
                }
                match count > 0 {
                    // The tensor's own entry is the last of its neighbours.
                    true => scale(
                        y,
                        &self.tensor[(at - stride + 1) * each - 1..],
                        each,
                        self.roots[count],
                    ),
                    false => y.fill(Complex64::ZERO),
                }
                (done, run, count) = (end, stride, if count + 1 < length { count + 1 } else { 0 });
            }
            stride *= length;
        }
    }
}

#[inline(always)]
fn scale(to: &mut [Complex64], from: &[Complex64], step: usize, factor: f64) {
    match (to, step) {
        ([to], _) => *to = from[0] * factor,
        (to, 1) => to.iter_mut().zip(from).for_each(|(to, from)| *to = from * factor),
        (to, _) => {
            to.iter_mut().enumerate().for_each(|(place, to)| *to = from[place * step] * factor)
        }
    }
}

#[inline(always)]
fn inner_product<S: Simd>(simd: S, a: &[Complex64; BLOCK], b: &[Complex64; BLOCK]) -> Complex64 {
    let (a, b) = (S::as_simd_c64s(a).0.as_chunks::<4>().0, S::as_simd_c64s(b).0.as_chunks::<4>().0);
    // Four sums hide each other's latency.
    let mut sums = [simd.splat_c64s(Complex64::ZERO); 4];
    for (a, b) in a.iter().zip(b) {
        for (sum, (&a, &b)) in sums.iter_mut().zip(a.iter().zip(b)) {
            *sum = simd.mul_add_e_c64s(a, b, *sum);
        }
    }
    let [p, q, r, s] = sums;
    simd.reduce_sum_c64s(simd.add_c64s(simd.add_c64s(p, q), simd.add_c64s(r, s)))
}
