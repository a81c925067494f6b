//! Truncated power series of any length.

use pulp::Simd;

use super::{Arithmetic, Product, Ring, convolve};
use crate::exec::vectorized;

/// The products that may be summed before a reduction, in any arithmetic.
const UNREDUCED: usize = 200;

/// The reduced sum of `a[i] * b[n - 1 - i]`.
#[inline(always)]
pub fn dot<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    a: &[A::Lanes<S>],
    b: &[A::Lanes<S>],
) -> A::Lanes<S> {
    let mut total = ring.zero();
    for (a, b) in a.chunks(UNREDUCED).zip(b.rchunks(UNREDUCED)) {
        // Two sums hide each other's latency.
        let mut sums = [total, ring.zero()];
        for (&a, &b) in a.iter().zip(b.iter().rev()) {
            sums = [sums[1], ring.mul_add(a, b, sums[0])];
        }
        total = ring.add(sums[0], sums[1]);
    }
    total
}

/// Fills `out` with the reduced sum of `products`.
#[inline(never)]
pub fn multiply<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    out: &mut [A::Lanes<S>],
) {
    vectorized!(ring.simd, {
        if products.len() * out.len() <= UNREDUCED {
            return convolve(
                ring,
                products,
                out.len(),
                #[inline(always)]
                |u, x| out[u] = ring.reduce(x),
            );
        }
        for (u, out) in out.iter_mut().enumerate() {
            *out = ring.zero();
            for (a, b) in products {
                *out = ring.add(*out, dot(ring, &a[..=u], &b[..=u]));
            }
        }
    })
}
