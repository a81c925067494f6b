//! Sums of truncated polynomial products: the inner loop of the hafnian.
//!
//! Coefficients are produced a tile at a time, so that the running sums stay in registers. The
//! one tile that may be short comes first, where there is least to sum.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use std::marker::PhantomData;

use pulp::Simd;

use super::length::{Length, Product, may_come_first};
use super::{Arithmetic, Ring, strips};

/// Hands each of the first `len` coefficients of the sum of `products` to `emit`, unreduced.
#[inline(always)]
pub fn convolve<A: Arithmetic, S: Simd, L: Length>(
    ring: Ring<A, S>,
    products: &[Product<A::Lanes<S>>],
    len: L,
    mut emit: impl FnMut(usize, A::Lanes<S>),
) {
    if const { strips::is_suited::<A, S>() } {
        return strips::convolve(ring, products, len, emit);
    }
    let (tiles, len, width) =
        (Tiles::<A, S, L>(ring, PhantomData), len.get(), Tiles::<A, S, L>::WIDTH);
    let head = (len - 1) % width + 1;
    macro_rules! for_widths {
        ($($n:literal)*) => {
            match head {
                $($n => if const { may_come_first::<L>($n, Tiles::<A, S, L>::WIDTH) } {
                    tiles.first::<$n>(products, &mut emit);
                },)*
                _ => unreachable!("a tile holds at most 8 sums"),
            }
            let mut start = head;
            while start < len {
                $(if const { Tiles::<A, S, L>::WIDTH == $n } {
                    tiles.later::<$n>(products, start, &mut emit);
                })*
                start += width;
            }
        };
    }
    for_widths!(1 2 3 4 5 6 7 8);
}

struct Tiles<A, S, L>(Ring<A, S>, PhantomData<L>);

/// Its second half is only used by [`Arithmetic::add_in_three`].
type Running<A, S> = [<A as Arithmetic>::Lanes<S>; 2];

impl<A: Arithmetic, S: Simd, L: Length> Tiles<A, S, L> {
    /// Where all is unrolled, the compiler would keep the factors' sums and run out of registers.
    const IN_THREE: bool = A::HAS_THREE_PRODUCTS && L::KNOWN.is_none();
    const HAS_ROOM: bool = S::REGISTER_COUNT >= 32;
    /// The number of running sums that fit in registers.
    const WIDTH: usize = match (Self::IN_THREE, Self::HAS_ROOM) {
        (true, true) => 4,
        (true, false) => 3,
        (false, true) if L::KNOWN.is_some() => 8,
        (false, _) => A::TILE,
    };

    #[inline(always)]
    fn first<const WIDTH: usize>(
        &self,
        products: &[Product<A::Lanes<S>>],
        emit: &mut impl FnMut(usize, A::Lanes<S>),
    ) {
        let mut sums = [[self.0.zero(); 2]; WIDTH];
        for (a, b) in products {
            self.add_triangle(&mut sums, a, b);
        }
        for k in 0..WIDTH {
            emit(k, self.total(sums[k]));
        }
    }

    #[inline(always)]
    fn later<const WIDTH: usize>(
        &self,
        products: &[Product<A::Lanes<S>>],
        start: usize,
        emit: &mut impl FnMut(usize, A::Lanes<S>),
    ) {
        let mut sums = [[self.0.zero(); 2]; WIDTH];
        for (a, b) in products {
            let (a, b) = (&a[..start + WIDTH], &b[..start + WIDTH]);
            self.add_triangle(&mut sums, &a[start..], b);
            if const { Self::IN_THREE && !Self::HAS_ROOM } {
                self.add_rows(&mut sums, &a[..start], &b[1..]);
                continue;
            }
            // Two rows at a time share all their loads of `b` but one.
            let mut u = start;
            while u >= 2 {
                u -= 2;
                let (rows, window) = (&a[u..][..2], &b[start - u - 1..][..WIDTH + 1]);
                for k in 0..WIDTH {
                    self.add(&mut sums[k], rows[1], window[k]);
                    self.add(&mut sums[k], rows[0], window[k + 1]);
                }
            }
            while u > 0 {
                u -= 1;
                let window = &b[start - u..][..WIDTH];
                for k in 0..WIDTH {
                    self.add(&mut sums[k], a[u], window[k]);
                }
            }
        }
        for k in 0..WIDTH {
            emit(start + k, self.total(sums[k]));
        }
    }

    /// One row at a time, from the last, which meets the start of the window in the first sum.
    #[inline(always)]
    fn add_rows<const WIDTH: usize>(
        &self,
        sums: &mut [Running<A, S>; WIDTH],
        rows: &[A::Lanes<S>],
        mut window: &[A::Lanes<S>],
    ) {
        let (rest, strips) = rows.as_rchunks::<3>();
        for strip in strips.iter().rev() {
            let own = &window[..WIDTH + 2];
            for back in 0..3 {
                strips::forget_loads();
                for k in 0..WIDTH {
                    self.add(&mut sums[k], strip[2 - back], own[k + back]);
                }
            }
            window = &window[3..];
        }
        for (&row, own) in rest.iter().rev().zip(window.windows(WIDTH)) {
            strips::forget_loads();
            for k in 0..WIDTH {
                self.add(&mut sums[k], row, own[k]);
            }
        }
    }

    #[inline(always)]
    fn add_triangle<const WIDTH: usize>(
        &self,
        sums: &mut [Running<A, S>; WIDTH],
        a: &[A::Lanes<S>],
        b: &[A::Lanes<S>],
    ) {
        let (a, b) = (&a[..WIDTH], &b[..WIDTH]);
        for u in 0..WIDTH {
            if const { Self::IN_THREE && !Self::HAS_ROOM } {
                strips::forget_loads();
            }
            for k in 0..WIDTH {
                if k >= u {
                    self.add(&mut sums[k], a[u], b[k - u]);
                }
            }
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Running<A, S>, a: A::Lanes<S>, b: A::Lanes<S>) {
        match const { Self::IN_THREE } {
            true => A::add_in_three(self.0.simd, a, b, sum),
            false => sum[0] = self.0.mul_add(a, b, sum[0]),
        }
    }

    #[inline(always)]
    fn total(&self, sum: Running<A, S>) -> A::Lanes<S> {
        if const { Self::IN_THREE } { A::from_three(self.0.simd, sum) } else { sum[0] }
    }
}
