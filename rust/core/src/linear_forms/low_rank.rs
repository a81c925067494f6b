//! The hafnian of `G Gᵀ`: the mean of `∏ (G x)` over independent standard normal numbers `x`.

use pulp::Scalar;

use super::product::{self, MOST_VARIABLES, product, weighted_sum};
use crate::hafnian::Hafnian;
use crate::matrix::{packed_positions, total_repeats};
use crate::multisets::Multisets;
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{
    Kernel, Polynomial, Scaled, Sum, Unbounded, evaluate_probed, log2_factorial,
};
use crate::{Approximate, Exec, Float, MatrixRef, Precision, Result};

struct LowRank {
    size: usize,
    rank: usize,
    way: Way,
}

enum Way {
    Monomials(Multisets),
    Dense(Hafnian),
}

/// The hafnian of `G Gᵀ`, in a time that grows as the rows of `G` to the power of its columns.
#[inline(never)]
pub fn low_rank_hafnian<F: Float>(
    factor: MatrixRef<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    factor.require_finite()?;
    let ([size, rank], entries) = (factor.shape(), factor.entries());
    let is_zero = |row: &[F]| row.iter().all(|&entry| entry == F::from(0.0));
    if size == 0 || size % 2 == 1 || rank == 0 || entries.chunks(rank).any(is_zero) {
        return Ok(Approximate { value: f64::from(size == 0).into(), relative_error: 0.0 });
    } else if rank == 1 {
        let pairings = (1..size).step_by(2).map(|ways| F::from(ways as f64));
        let factors = entries.iter().copied().chain(pairings).map(Unbounded::exact);
        let one = Unbounded::exact(F::from(1.0));
        return Ok(factors.fold(one, |product, factor| product * factor).narrowed());
    }
    total_repeats(&[size])?;
    let monomials = (rank <= MOST_VARIABLES).then(|| Multisets::new(vec![size; rank], size));
    let way = match (monomials, Hafnian::new(size, false)) {
        (Some(all), Err(_)) => Way::Monomials(all),
        (Some(all), Ok(dense))
            if product::operations(&all) < dense.operations()
                && exec.has_room_for(32.0 * product::numbers(&all)) =>
        {
            Way::Monomials(all)
        }
        (_, dense) => Way::Dense(dense?),
    };
    let input = with_unit_rows(entries, rank);
    Ok(evaluate_probed(&LowRank { size, rank, way }, input, precision, exec)?.narrowed())
}

/// Keeps the product of the first rows' lengths near 1, however many they are.
fn with_unit_rows<F: Float>(entries: &[F], rank: usize) -> Scaled<'_, F> {
    let (mut shifts, mut result_shift, mut excess) = (Vec::new(), 0, 0.0);
    for row in entries.chunks(rank) {
        let top = libm::ilogb(row.iter().map(|entry| entry.largest_part()).fold(0.0, f64::max));
        let square: f64 = row.iter().map(|entry| entry.shifted(-top).to_complex().norm_sqr()).sum();
        excess += f64::from(top) + square.log2() / 2.0;
        let shift = -excess.ceil() as i32;
        (excess, result_shift) = (excess + f64::from(shift), result_shift + shift);
        shifts.extend(std::iter::repeat_n(shift, rank));
    }
    Scaled { entries, shifts, result_shift, hidden_noise: 0.0 }
}

/// The moments of a standard normal number, of which the odd ones vanish.
fn normal_moments<A: Arithmetic>(ring: Ring<A, Scalar>, most: usize) -> Vec<Option<Value<A>>> {
    let mut moments = vec![Some(ring.one()), None];
    for order in 2..=most {
        moments.push(moments[order - 2].map(|lower| ring.times(lower, order - 1)));
    }
    moments
}

impl Polynomial for LowRank {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        let (ring, row) = (Ring::scalar(arithmetic), |j: usize| &entries[j * self.rank..]);
        match &self.way {
            Way::Monomials(all) => {
                let mut coefficients = product(ring, all, entries, exec)?;
                weighted_sum(ring, all, &mut coefficients, &normal_moments(ring, self.size), exec)
            }
            Way::Dense(hafnian) => {
                let entry = |(j, k): (usize, usize)| {
                    let pairs = row(j).iter().zip(row(k)).take(if j == k { 0 } else { self.rank });
                    ring.total(pairs.map(|(&a, &b)| ring.mul(a, b)))
                };
                let matrix: Vec<_> = packed_positions(self.size).map(entry).collect();
                hafnian.sum(arithmetic, &matrix, exec)
            }
        }
    }

    fn operations(&self) -> f64 {
        match &self.way {
            Way::Monomials(all) => product::operations(all),
            Way::Dense(hafnian) => hafnian.operations(),
        }
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        (vec![1; self.size * self.rank], self.size as i32)
    }

    fn log2_terms(&self) -> f64 {
        (log2_factorial(self.size) + self.size as f64 * (self.rank as f64).log2()) / 2.0
    }

    fn numbers(&self) -> f64 {
        match &self.way {
            Way::Monomials(all) => product::numbers(all),
            Way::Dense(_) => 0.0,
        }
    }
}
