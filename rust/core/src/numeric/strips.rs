//! Sums of truncated products of real doubles, for processors with 16 vector registers.
//!
//! These wait for their loads. So a strip of one factor stays in registers beside the running sums,
//! and each coefficient of the other is loaded once for the whole strip.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use std::sync::atomic::{Ordering, compiler_fence};

use pulp::Simd;

use super::length::{Length, Product, may_come_first};
use super::{Arithmetic, Ring};

const WIDTH: usize = 10;
const STRIP: usize = 4;

/// Runs the body for each `$index` below `$end`, highest first. The compiler would keep the loop.
macro_rules! unrolled {
    ($index:ident below $end:expr, $body:block) => {
        unrolled!($index, $end, $body, 13 12 11 10 9 8 7 6 5 4 3 2 1 0)
    };
    ($index:ident, $end:expr, $body:block, $($n:literal)*) => {
        $(if const { $n < $end } {
            let $index: usize = $n;
            $body
        })*
    };
}

pub(super) const fn is_suited<A: Arithmetic, S: Simd>() -> bool {
    A::COST == 1.0 && S::F64_LANES > 1 && S::REGISTER_COUNT < 32
}

/// As [`convolve`](super::convolve).
#[inline(always)]
pub(super) fn convolve<A: Arithmetic, S: Simd, L: Length>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    len: L,
    mut emit: impl FnMut(usize, A::Lanes<S>),
) {
    let (len, head) = (len.get(), (len.get() - 1) % WIDTH + 1);
    macro_rules! for_heads {
        ($($n:literal)*) => {
            match head {
                $($n => if const { may_come_first::<L>($n, WIDTH) } {
                    tile::<A, S, $n>(ring, products, 0, &mut emit);
                },)*
                _ => unreachable!("a tile holds at most 10 sums"),
            }
        };
    }
    for_heads!(1 2 3 4 5 6 7 8 9 10);
    let mut start = head;
    while start < len {
        tile::<A, S, WIDTH>(ring, products, start, &mut emit);
        start += WIDTH;
    }
}

#[inline(always)]
fn tile<A: Arithmetic, S: Simd, const N: usize>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    start: usize,
    emit: &mut impl FnMut(usize, A::Lanes<S>),
) {
    let mut sums = [ring.zero(); N];
    for (a, b) in products {
        let ((mut rows, corner), b) = (a[..start + N].split_at(start), &b[..start + N]);
        add_corner::<A, S, N, 0>(ring, &mut sums, corner, b);
        add_corner::<A, S, N, STRIP>(ring, &mut sums, corner, b);
        add_corner::<A, S, N, { 2 * STRIP }>(ring, &mut sums, corner, b);
        let mut window = &b[1..];
        while let Some((rest, strip)) = rows.split_last_chunk::<STRIP>() {
            add_strip(ring, &mut sums, strip, window);
            (rows, window) = (rest, &window[STRIP..]);
        }
        if let Some((rest, strip)) = rows.split_last_chunk::<2>() {
            add_strip(ring, &mut sums, strip, window);
            (rows, window) = (rest, &window[2..]);
        }
        if let Some(strip) = rows.last_chunk::<1>() {
            add_strip(ring, &mut sums, strip, window);
        }
    }
    for k in 0..N {
        emit(start + k, sums[k]);
    }
}

/// A strip of the triangle in which row `j` of `corner` meets `b[0]` in sum `j`.
#[inline(always)]
fn add_corner<A: Arithmetic, S: Simd, const N: usize, const FIRST: usize>(
    ring: Ring<A, S>,
    sums: &mut [A::Lanes<S>; N],
    corner: &[A::Lanes<S>],
    b: &[A::Lanes<S>],
) {
    forget_loads();
    unrolled!(v below N.saturating_sub(FIRST), {
        for row in FIRST..FIRST + STRIP {
            if row + v < N {
                sums[row + v] = ring.mul_add(corner[row], b[v], sums[row + v]);
            }
        }
    });
}

/// The last of the `rows` meets the start of the window in the first sum.
#[inline(always)]
fn add_strip<A: Arithmetic, S: Simd, const N: usize, const ROWS: usize>(
    ring: Ring<A, S>,
    sums: &mut [A::Lanes<S>; N],
    rows: &[A::Lanes<S>; ROWS],
    window: &[A::Lanes<S>],
) {
    forget_loads();
    let window = &window[..N + ROWS - 1];
    unrolled!(v below N + ROWS - 1, {
        for back in 0..ROWS {
            if back <= v && v - back < N {
                sums[v - back] = ring.mul_add(rows[ROWS - 1 - back], window[v], sums[v - back]);
            }
        }
    });
}

/// Otherwise the compiler keeps what the last strip loaded, and runs out of registers.
#[inline(always)]
pub(super) fn forget_loads() {
    compiler_fence(Ordering::SeqCst);
}
