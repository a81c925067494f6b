//! Double precision, then double-double, then exact arithmetic, as far as the estimate asks.

use num_bigint::BigInt;

use super::exact::Exact;
use super::{Kernel, Precision, Unbounded};
use crate::numeric::{Arithmetic, DoubleDouble, Gaussian, Real, Value, Wide, dyadic};
use crate::{Exec, Float, Result};

/// The exact rung is taken up to this many multiply-adds, some ten seconds on a laptop. Counting
/// operations, not time, keeps the result the same on any number of threads.
pub(crate) const EXACT_BUDGET: f64 = 3e11;

pub(crate) const DOUBLE_DOUBLE_EPSILON: f64 = 8.0 * f64::EPSILON * f64::EPSILON;

/// A kernel's input, with powers of two that bring its terms near 1.
pub(crate) struct Scaled<'a, F> {
    pub entries: &'a [F],
    /// The kernel sees `entries[i] * 2^shifts[i]`. No shifts at all means no scaling.
    pub shifts: Vec<i32>,
    /// The shifts multiply the result by 2 to this power.
    pub result_shift: i32,
    /// The noise that cancellation inside a term can cause without the kernel seeing it.
    pub hidden_noise: f64,
}

impl<'a, F: Float> Scaled<'a, F> {
    pub fn unscaled(entries: &'a [F]) -> Self {
        Self { entries, shifts: Vec::new(), result_shift: 0, hidden_noise: 0.0 }
    }

    fn shift(&self, index: usize) -> i32 {
        self.shifts.get(index).copied().unwrap_or(0)
    }

    /// The scaled entries in a floating-point arithmetic.
    pub fn elements<A: Arithmetic>(
        &self,
        widen: impl Fn(f64) -> Value<A>,
    ) -> Vec<Value<F::Over<A>>> {
        let element = |(index, entry): (usize, &F)| {
            let parts = entry.shifted(self.shift(index)).parts();
            F::join::<A>(|part| widen(parts[part]))
        };
        self.entries.iter().enumerate().map(element).collect()
    }

    /// One run in a floating-point arithmetic whose rounding error is `epsilon`.
    fn run<A: Arithmetic>(
        &self,
        kernel: &impl Kernel,
        (arithmetic, epsilon): (A, f64),
        widen: impl Fn(f64) -> Value<A>,
        narrow: impl Fn(Value<A>) -> f64,
        exec: &Exec,
    ) -> Result<Unbounded<F>> {
        let sum = kernel.sum(F::over(arithmetic), &self.elements::<A>(widen), exec)?;
        let value = F::from_parts(F::split::<A>(sum.value).map(|part| part.map_or(0.0, &narrow)));
        // Terms that underflow are lost whatever the arithmetic.
        let error = epsilon * (sum.noise + self.hidden_noise) + 1e-290;
        Ok(Unbounded::new(value, (-self.result_shift).into(), error))
    }

    /// The scaled entries as whole numbers: each counts `2^unit` to the power of its degree.
    /// Also returns the unit.
    pub(super) fn to_whole(&self, degrees: &[i32]) -> (Vec<Gaussian>, i64) {
        let parts = |index: usize| {
            let shifted = |(odd, exponent)| (odd, exponent + self.shift(index));
            self.entries[index].parts().map(|part| dyadic(part).map(shifted))
        };
        let indices = 0..self.entries.len();
        let lowest = |i| parts(i).into_iter().flatten().map(|(_, exponent)| exponent).min();
        let units = indices.clone().filter_map(|i| Some(lowest(i)?.div_euclid(degrees[i])));
        let unit = units.min().unwrap_or(0);
        let whole = |i: usize| {
            let place = |(odd, exponent)| BigInt::from(odd) << (exponent - unit * degrees[i]);
            let [real, imaginary] = parts(i).map(|part| part.map_or(BigInt::ZERO, place));
            Gaussian::new(real, imaginary)
        };
        (indices.map(whole).collect(), unit.into())
    }
}

/// The value of `kernel` on floating-point entries.
#[inline(never)]
pub(crate) fn evaluate_floats<F: Float>(
    kernel: &impl Kernel,
    input: &Scaled<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let seconds = |cost: f64| exec.seconds_for(kernel.operations() * cost);
    let unsettled = |best: &Unbounded<F>| {
        precision == Precision::Auto && best.relative_error() > exec.target_error()
    };

    exec.require_time_for(seconds(<F::Over<Real>>::COST))?;
    let mut best = input.run(kernel, (Real, f64::EPSILON), |x| x, |x| x, exec)?;
    if unsettled(&best) && exec.has_time_for(seconds(<F::Over<DoubleDouble>>::COST)) {
        best = input.run(
            kernel,
            (DoubleDouble, DOUBLE_DOUBLE_EPSILON),
            Wide::from,
            Wide::rounded,
            exec,
        )?;
    }
    if unsettled(&best) {
        let (degrees, total_degree) = kernel.degrees();
        let (entries, unit) = input.to_whole(&degrees);
        let exponent = unit * i64::from(total_degree) - i64::from(input.result_shift);
        let exact = Exact::new(kernel, entries);
        let operations = exact.operations();
        if operations <= EXACT_BUDGET && exec.has_time_for(exec.seconds_for(operations)) {
            return Ok(Unbounded::from_gaussian(&exact.run(exec)?, exponent));
        }
    }
    Ok(best)
}
