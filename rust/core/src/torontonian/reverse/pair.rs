//! The last two rows of a state: their elimination, and their rows of the moments.
//!
//! A set's term `f` has the moments `N = f ((1, -u) (1, -u)ᵀ - H⁻¹)`, where `u = H⁻¹ w`. As in the
//! inverse of any factorised matrix, the row of a pivot `h` with the multipliers `l` follows from
//! the rows that were left after it: it is `-l N`, and ends in `l N lᵀ - f / h`.
//!
//! A slot holds the weight and the packed state on the way down, and `f` and `N` on the way back.

use pulp::Simd;

use crate::matrix::packed_index;
use crate::torontonian::analytic::Analytic;
use crate::torontonian::field::Field;
use crate::torontonian::fixed::Fixed;
use crate::torontonian::lanes::Lanes;
use crate::torontonian::schur::pivot;

pub(super) trait Accumulating: Field {
    /// `start - a * b`, which is only fit to be the `start` of another product.
    fn less_loosely(
        &self,
        start: &Self::Number,
        a: &Self::Number,
        b: &Self::Number,
    ) -> Self::Number;
    /// What [`Self::less_loosely`] gave, fit for any use.
    fn reduced(&self, x: Self::Number) -> Self::Number;
    fn negated(&self, x: &Self::Number) -> Self::Number;
}

impl<A: Analytic, S: Simd> Accumulating for Lanes<A, S> {
    #[inline(always)]
    fn less_loosely(
        &self,
        start: &Self::Number,
        a: &Self::Number,
        b: &Self::Number,
    ) -> Self::Number {
        A::mul_sub(self.simd(), *a, *b, *start)
    }

    #[inline(always)]
    fn reduced(&self, x: Self::Number) -> Self::Number {
        if Self::IS_DOUBLES { x } else { self.add(&x, &self.number(0.0.into())) }
    }

    #[inline(always)]
    fn negated(&self, x: &Self::Number) -> Self::Number {
        A::signed(self.simd(), *x, self.simd().splat_f64s(-1.0))
    }
}

impl Accumulating for Fixed {
    fn less_loosely(
        &self,
        start: &Self::Number,
        a: &Self::Number,
        b: &Self::Number,
    ) -> Self::Number {
        self.less_product(start, a, b)
    }

    fn reduced(&self, x: Self::Number) -> Self::Number {
        x
    }

    fn negated(&self, x: &Self::Number) -> Self::Number {
        -x
    }
}

/// The weight, the rows that are left, and the two last rows.
#[inline(always)]
fn parts<T>(slot: &mut [T], rows: usize) -> (&mut T, &mut [T], &mut [T], &mut [T]) {
    let (weight, state) = slot[..=packed_index(rows, 0)].split_at_mut(1);
    let (rest, pair) = state.split_at_mut(packed_index(rows - 2, 0));
    let (row_b, row_a) = pair.split_at_mut(rows - 1);
    (&mut weight[0], rest, row_b, row_a)
}

/// Leaves the Schur complement, and in the two rows their multipliers and inverse pivots. Where
/// `is_in` is 0 they are just left out.
#[inline(always)]
pub(super) fn eliminate<F: Field>(
    field: &F,
    slot: &mut [F::Number],
    rows: usize,
    is_in: Option<&F::Number>,
) {
    let (a, b, [mut inverse, mut root]) = (rows - 1, rows - 2, pivot(field, &slot[1..], rows));
    let (weight, rest, row_b, row_a) = parts(slot, rows);
    if let Some(is_in) = is_in {
        let is_out = field.sub(&field.number(1.0.into()), is_in);
        (inverse, root) =
            (field.mul(&inverse, is_in), field.add(&field.mul(&root, is_in), &is_out));
    }
    *weight = field.mul(weight, &root);
    let over_b = field.mul(&row_a[a], &inverse);
    if b == 0 {
        // Nothing is left, so the whole inverse can take their place, but for one sign.
        (row_a[1], row_a[0]) = (field.mul(&row_b[0], &inverse), field.mul(&row_a[0], &inverse));
        row_b[0] = over_b;
        return;
    }
    let root = field.inverse_root(&row_a[a]);
    let mut over_a = field.mul(&root, &root);
    if let Some(is_in) = is_in {
        over_a = field.mul(&over_a, is_in);
    }
    let slope = field.mul(&row_a[b], &over_a);
    for j in 0..b {
        row_b[j] = field.less_product(&row_b[j], &slope, &row_a[j]);
    }
    for j in (0..b).rev() {
        let (via_a, via_b) = (field.mul(&over_a, &row_a[j]), field.mul(&over_b, &row_b[j]));
        for (entry, (a_k, b_k)) in
            rest[packed_index(j, 0)..][..=j].iter_mut().zip(row_a.iter().zip(&*row_b))
        {
            *entry = field.less_products(entry, [&via_a, a_k, &via_b, b_k]);
        }
        (row_a[j], row_b[j]) = (via_a, via_b);
    }
    (row_a[a], row_a[b], row_b[b]) = (over_a, slope, over_b);
}

/// Replaces what [`eliminate`] left in the two rows by their moments. `spare` is room for two rows.
#[inline(always)]
pub(super) fn restore<F: Accumulating>(
    field: &F,
    slot: &mut [F::Number],
    rows: usize,
    spare: &mut [F::Number],
) {
    let (a, b, zero) = (rows - 1, rows - 2, &field.number(0.0.into()));
    let (term, rest, row_b, row_a) = parts(slot, rows);
    if b == 0 {
        let negative = field.negated(term);
        (row_a[1], row_b[0]) = (field.mul(&row_a[1], &negative), field.mul(&row_b[0], &negative));
        row_a[0] = field.mul(&row_a[0], term);
        return;
    }
    let (new_b, new_a) = spare[..2 * b].split_at_mut(b);
    let (slope, last) = (&row_a[b], b - 1);
    let (mut bb, mut ab, mut aa) =
        (field.mul(&row_b[b], term), zero.clone(), field.mul(&row_a[a], term));
    (bb, aa) = (field.negated(&bb), field.negated(&aa));
    for j in 0..b {
        let (mut of_b, mut of_a) = (zero.clone(), zero.clone());
        for k in 0..last {
            let moment = &rest[packed_index(j, k)];
            of_b = field.less_loosely(&of_b, &row_b[k], moment);
            of_a = field.less_loosely(&of_a, &row_a[k], moment);
        }
        let moment = &rest[packed_index(j, last)];
        of_b = field.less_product(&of_b, &row_b[last], moment);
        of_a = field.less_product(&field.less_loosely(&of_a, &row_a[last], moment), slope, &of_b);
        bb = field.less_loosely(&bb, &row_b[j], &of_b);
        ab = field.less_loosely(&ab, &row_a[j], &of_b);
        aa = field.less_loosely(&aa, &row_a[j], &of_a);
        (new_b[j], new_a[j]) = (of_b, of_a);
    }
    bb = field.reduced(bb);
    ab = field.less_product(&ab, slope, &bb);
    aa = field.less_product(&aa, slope, &ab);
    (row_b[b], row_a[b], row_a[a]) = (bb, ab, aa);
    for j in 0..b {
        (row_b[j], row_a[j]) = (new_b[j].clone(), new_a[j].clone());
    }
}
