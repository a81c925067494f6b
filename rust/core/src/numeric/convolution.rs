//! Sums of truncated polynomial products: the inner loop of the hafnian.
//!
//! Coefficients are produced a tile at a time, so that the running sums stay in registers. The
//! one tile that may be short comes first, where there is least to sum.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use pulp::Simd;

use super::{Arithmetic, Ring};

/// Two polynomials, lowest coefficient first.
pub type Product<'a, T> = (&'a [T], &'a [T]);

/// Hands each of the first `len` coefficients of the sum of `products` to `emit`, unreduced.
#[inline(always)]
pub fn convolve<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    len: usize,
    mut emit: impl FnMut(usize, A::Lanes<S>),
) {
    let head = (len - 1) % A::TILE + 1;
    match head {
        1 => first_tile::<_, _, 1>(ring, products, &mut emit),
        2 => first_tile::<_, _, 2>(ring, products, &mut emit),
        3 if A::TILE > 2 => first_tile::<_, _, 3>(ring, products, &mut emit),
        4 if A::TILE > 2 => first_tile::<_, _, 4>(ring, products, &mut emit),
        5 if A::TILE > 4 => first_tile::<_, _, 5>(ring, products, &mut emit),
        6 if A::TILE > 4 => first_tile::<_, _, 6>(ring, products, &mut emit),
        7 if A::TILE > 4 => first_tile::<_, _, 7>(ring, products, &mut emit),
        8 if A::TILE > 4 => first_tile::<_, _, 8>(ring, products, &mut emit),
        _ => unreachable!("a tile holds at most 8 sums"),
    }
    let mut start = head;
    while start < len {
        if A::TILE == 8 {
            later_tile::<_, _, 8>(ring, products, start, &mut emit);
        } else if A::TILE == 4 {
            later_tile::<_, _, 4>(ring, products, start, &mut emit);
        } else {
            later_tile::<_, _, 2>(ring, products, start, &mut emit);
        }
        start += A::TILE;
    }
}

#[inline(always)]
fn first_tile<A: Arithmetic, S: Simd, const WIDTH: usize>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    emit: &mut impl FnMut(usize, A::Lanes<S>),
) {
    let mut sums = [ring.zero(); WIDTH];
    for (a, b) in products {
        add_triangle(ring, &mut sums, a, b);
    }
    for k in 0..WIDTH {
        emit(k, sums[k]);
    }
}

#[inline(always)]
fn later_tile<A: Arithmetic, S: Simd, const WIDTH: usize>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    start: usize,
    emit: &mut impl FnMut(usize, A::Lanes<S>),
) {
    let mut sums = [ring.zero(); WIDTH];
    for (a, b) in products {
        let (a, b) = (&a[..start + WIDTH], &b[..start + WIDTH]);
        add_triangle(ring, &mut sums, &a[start..], b);
        // Two rows at a time share all their loads of `b` but one.
        let mut u = start;
        while u >= 2 {
            u -= 2;
            let (rows, window) = (&a[u..][..2], &b[start - u - 1..][..WIDTH + 1]);
            for k in 0..WIDTH {
                sums[k] = ring.mul_add(rows[1], window[k], sums[k]);
                sums[k] = ring.mul_add(rows[0], window[k + 1], sums[k]);
            }
        }
        if u == 1 {
            for k in 0..WIDTH {
                sums[k] = ring.mul_add(a[0], b[start + k], sums[k]);
            }
        }
    }
    for k in 0..WIDTH {
        emit(start + k, sums[k]);
    }
}

#[inline(always)]
fn add_triangle<A: Arithmetic, S: Simd, const WIDTH: usize>(
    ring: Ring<A, S>,
    sums: &mut [A::Lanes<S>; WIDTH],
    a: &[A::Lanes<S>],
    b: &[A::Lanes<S>],
) {
    let (a, b) = (&a[..WIDTH], &b[..WIDTH]);
    for u in 0..WIDTH {
        for k in 0..WIDTH {
            if k >= u {
                sums[k] = ring.mul_add(a[u], b[k - u], sums[k]);
            }
        }
    }
}
