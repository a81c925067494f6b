//! The lowest rung of the ladder: a small kernel on its entries as they are.
//!
//! Balancing a matrix, looking for a perfect matching and bounding an exact result each take longer
//! than a small sum itself. So the sum comes first, with an estimate that needs none of them. If
//! that does not settle it, the matrix is prepared and climbs the ladder like a large one.

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::{DOUBLE_DOUBLE_EPSILON, Kernel, Precision, Scaled, Unbounded};
use crate::numeric::{Arithmetic, DoubleDouble, Real, Value, Wide};
use crate::{Exec, Float, Integer, Result};

/// Up to this, sums and products of whole numbers are exact in doubles, and in double-doubles.
const EXACT_IN_DOUBLES: f64 = (1_u64 << 52) as f64;
const EXACT_IN_DOUBLE_DOUBLES: f64 = (1_u128 << 90) as f64;
/// With more multiply-adds, primes are quicker than double-doubles.
const MOST_WIDE_OPERATIONS: f64 = 3e4;
/// Whatever underflows is below 2 to this power, with much to spare.
const UNDERFLOW_BITS: i32 = -960;

/// A kernel without divisions, whose error can be estimated however its entries are scaled.
pub(crate) trait Unscaled: Kernel {
    /// The most entries in one product.
    fn factors(&self) -> usize;

    #[inline(always)]
    fn scales<F: Float>(&self, entries: &[F]) -> Scales {
        // Two sums hide each other's latency.
        let [a, b] = entries.iter().fold([0.0; 2], |[a, b], &entry| [b, a + size(entry)]);
        Scales { total: a + b, hidden_noise: 0.0 }
    }

    /// For whole entries, a proven bound on every number that enters the sum with this `noise`.
    fn largest_number(&self, _entries: &[f64], noise: f64) -> f64 {
        noise
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// A bound on the sum of the entries' sizes. It is not finite if one of them is not.
    pub total: f64,
    /// The noise that [`Kernel::sum`] cannot see. It is 0 if no balance could lessen the error.
    pub hidden_noise: f64,
}

/// The value of `kernel`, if it meets the target. Entries that are not finite give `None`.
#[inline(always)]
pub(crate) fn first_pass<F: Float>(
    kernel: &impl Unscaled,
    entries: &[F],
    precision: Precision,
    exec: &Exec,
) -> Result<Option<Unbounded<F>>> {
    let scales = kernel.scales(entries);
    require_time(kernel, exec)?;
    let sum = kernel.sum(F::over(Real), F::as_elements(entries), exec)?;
    let value = narrowed::<F, Real>(sum.value, |x| x);
    let error = f64::EPSILON * (sum.noise + scales.hidden_noise);
    let result = judge_unscaled(kernel, entries, scales, value, error);
    if result.relative_error() <= exec.target_error() {
        return Ok(Some(result));
    }
    let wider_helps = scales.hidden_noise == 0.0 && result.relative_error().is_finite();
    if wider_helps && precision == Precision::Auto {
        wider_pass(kernel, entries, scales, exec)
    } else {
        Ok(None)
    }
}

#[inline(never)]
fn wider_pass<F: Float>(
    kernel: &impl Unscaled,
    entries: &[F],
    scales: Scales,
    exec: &Exec,
) -> Result<Option<Unbounded<F>>> {
    let wide = Scaled::unscaled(entries).elements::<DoubleDouble>(Wide::from);
    let sum = kernel.sum(F::over(DoubleDouble), &wide, exec)?;
    let value = narrowed::<F, DoubleDouble>(sum.value, Wide::rounded);
    let result = judge_unscaled(kernel, entries, scales, value, DOUBLE_DOUBLE_EPSILON * sum.noise);
    Ok((result.relative_error() <= exec.target_error()).then_some(result))
}

/// Adds what underflow may have cost to the `error` that rounding left.
#[inline(always)]
pub(crate) fn judge_unscaled<F: Float>(
    kernel: &impl Unscaled,
    entries: &[F],
    Scales { total, .. }: Scales,
    value: F,
    error: f64,
) -> Unbounded<F> {
    let factors = kernel.factors().max(1) as i32;
    if error == 0.0 && total.is_finite() {
        let least = libm::scalbn(1.0, UNDERFLOW_BITS / factors);
        if entries.iter().all(|&entry| size(entry) == 0.0 || size(entry) > least) {
            return Unbounded::exact(value);
        }
    }
    // What underflowed may then have been multiplied by large entries, each with its copies.
    let growth = 2.0 * f64::from(factors) * total;
    let growth_bits = ((growth.to_bits() >> 52 & 0x7ff) as i32 - 1022).max(0) * factors;
    let lost = match UNDERFLOW_BITS + growth_bits + 1023 {
        biased @ ..0x7ff if total.is_finite() => f64::from_bits((biased as u64) << 52),
        _ => f64::INFINITY,
    };
    Unbounded::new(value, 0, error + lost)
}

#[inline(always)]
fn size(entry: impl Float) -> f64 {
    entry.to_complex().l1_norm()
}

/// The exact value of `kernel`, if no number on the way is too long for floating point.
pub(crate) fn first_pass_exact(
    kernel: &impl Unscaled,
    entries: &[impl Integer],
    exec: &Exec,
) -> Result<Option<BigInt>> {
    require_time(kernel, exec)?;
    let mut doubles = SmallVec::<[f64; 128]>::new();
    doubles.extend(entries.iter().map(|entry| entry.to_f64().unwrap_or(f64::INFINITY)));
    if !doubles.iter().all(|entry| is_exact_in_doubles(entry.abs())) {
        return Ok(None);
    }
    let sum = kernel.sum(Real, &doubles, exec)?;
    let largest = kernel.largest_number(&doubles, sum.noise);
    if is_exact_in_doubles(largest) {
        return Ok(Some((sum.value as i64).into()));
    }
    if largest < EXACT_IN_DOUBLE_DOUBLES && kernel.operations() <= MOST_WIDE_OPERATIONS {
        let wide: Vec<_> = doubles.iter().copied().map(Wide::from).collect();
        let Wide { high, low } = kernel.sum(DoubleDouble, &wide, exec)?.value;
        return Ok(Some((high as i128 + low as i128).into()));
    }
    Ok(None)
}

#[inline]
pub(crate) fn is_exact_in_doubles(largest: f64) -> bool {
    largest < EXACT_IN_DOUBLES
}

#[inline(always)]
pub(crate) fn narrowed<F: Float, A: Arithmetic>(
    value: Value<F::Over<A>>,
    narrow: impl Fn(Value<A>) -> f64,
) -> F {
    let [real, imaginary] = F::split::<A>(value);
    F::from_parts([real.map_or(0.0, &narrow), imaginary.map_or(0.0, &narrow)])
}

#[inline(always)]
fn require_time(kernel: &impl Kernel, exec: &Exec) -> Result<()> {
    // The forecast itself would show, and every kernel here takes far less than a second.
    match exec.has_time_for(1.0) {
        true => Ok(()),
        false => exec.require_time_for(exec.seconds_for(kernel.operations())),
    }
}
