//! Multiplies out linear forms, in a time that is polynomial while their variables are few.

use pulp::Scalar;

use crate::multisets::{Cursor, Multisets};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{Sum, Terms};
use crate::{Exec, Result};

/// Modular sums need a limit.
pub(super) const MOST_VARIABLES: usize = 200;
/// One variable's step from a monomial to the next layer, in vectorised multiply-adds.
const STEP_COST: f64 = 15.0;

/// The time of [`product`].
pub(super) fn operations(monomials: &Multisets) -> f64 {
    STEP_COST * monomials.count() * (monomials.limits().len() + 2) as f64
}

/// The memory of [`product`], in numbers. A growing layer may be copied.
pub(super) fn numbers(monomials: &Multisets) -> f64 {
    3.0 * monomials.widest()
}

/// The coefficients of the product of the `forms`, which come one after the other.
#[inline(never)]
pub(super) fn product<A: Arithmetic>(
    ring: Ring<A, Scalar>,
    monomials: &Multisets,
    forms: &[Value<A>],
    exec: &Exec,
) -> Result<Vec<Value<A>>> {
    let (mut before, mut layer) = (vec![ring.one()], Vec::new());
    for (done, form) in forms.chunks(monomials.limits().len()).enumerate() {
        layer.resize(monomials.size(done + 1), ring.zero());
        let multiply = |mut cursor: Cursor, piece: &mut [Value<A>]| {
            exec.simd().scalar(
                #[inline(always)]
                || {
                    for coefficient in piece {
                        let mut sum = ring.zero();
                        cursor.for_each_less(
                            #[inline(always)]
                            |variable, rank| sum = ring.mul_add(form[variable], before[rank], sum),
                        );
                        *coefficient = ring.reduce(sum);
                        cursor.advance();
                    }
                },
            );
        };
        monomials.fill((done + 1, 1), &mut layer, exec, multiply)?;
        std::mem::swap(&mut before, &mut layer);
    }
    Ok(before)
}

/// The sum over the last layer's `values`, each times the `weights` of its exponents. An exponent
/// without a weight leaves its monomial out.
pub(super) fn weighted_sum<A: Arithmetic>(
    ring: Ring<A, Scalar>,
    monomials: &Multisets,
    values: &mut [Value<A>],
    weights: &[Option<Value<A>>],
    exec: &Exec,
) -> Result<Sum<A>> {
    let add = |mut cursor: Cursor, piece: &mut [Value<A>]| {
        let mut terms = Terms::none(ring);
        for &mut value in piece {
            if cursor.counts.iter().all(|&exponent| weights[exponent].is_some()) {
                let factors = cursor.counts.iter().filter_map(|&exponent| weights[exponent]);
                terms.add(ring, factors.fold(value, |term, factor| ring.mul(term, factor)));
            }
            cursor.advance();
        }
        terms
    };
    let parts = monomials.fill((monomials.most(), 1), values, &exec.part(1.0, 0.0), add)?;
    let Terms { sum, sizes, .. } = Terms::pairwise(ring, &parts);
    Ok(Sum { value: sum, noise: (monomials.most() as f64).sqrt() * sizes })
}
