//! The ladder of arithmetics for a reverse pass, whose error counts beside its largest entry.

use super::{
    DOUBLE_DOUBLE_EPSILON, EXACT_BUDGET, Precision, Scaled, Unbounded, bits_within, moduli_for,
    value_of,
};
use crate::numeric::{
    Arithmetic, DoubleDouble, Modular, PRIME_BITS, Real, Value, Wide, gaussian_log2,
};
use crate::{Approximate, Exec, Float, Result};

/// A derivative is a minor times the number of its copies, which has at most so many bits.
const COPY_BITS: f64 = 27.0;

/// Derivatives, in the order that the function which returns them states.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub struct Gradient<F> {
    /// One for each number of the input.
    pub entries: Vec<F>,
    /// An estimate of the largest error, as a share of the largest entry.
    pub relative_error: f64,
    /// The function itself, which may have fewer digits than its own kernel gives, or none.
    pub value: Approximate<F>,
}

/// What a reverse pass returns.
pub(crate) struct Adjoint<A: Arithmetic> {
    /// The derivative by each entry, and then the polynomial itself.
    pub values: Vec<Value<A>>,
    /// Their estimated absolute errors, in units of the arithmetic's rounding error.
    pub noise: Vec<f64>,
}

/// A [`Kernel`](super::Kernel) in reverse. Exact arithmetic is so rare here that it gets no SIMD,
/// which saves much compile time.
pub(crate) trait Reversible {
    /// `hidden_noise` is that of [`Scaled`].
    fn reverse<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        hidden_noise: f64,
        exec: &Exec,
    ) -> Result<Adjoint<A>>;

    fn operations(&self) -> f64;
    fn degrees(&self) -> (Vec<i32>, i32);
    fn log2_bound(&self, log2_entries: &[f64]) -> f64;
}

impl<F: Float> Gradient<F> {
    pub(crate) fn zeros(count: usize) -> Self {
        let value = Approximate { value: F::from(0.0), relative_error: f64::INFINITY };
        Self { entries: vec![F::from(0.0); count], relative_error: 0.0, value }
    }

    /// From each entry's mantissa, the absolute error of that, and its power of two.
    fn from_parts(parts: &[(F, f64, i64)]) -> Self {
        let size = |&(mantissa, error, power): &(F, f64, i64)| {
            let size = mantissa.largest_part().max(error);
            (size > 0.0).then(|| i64::from(libm::ilogb(size.min(f64::MAX))) + power)
        };
        let Some(top) = parts.iter().filter_map(size).max() else {
            return Self::zeros(parts.len());
        };
        let shift = |power: i64| power.clamp(-5000, 5000) as i32;
        let (mut largest, mut worst) = (0.0_f64, 0.0_f64);
        for &(mantissa, error, power) in parts {
            let error = if mantissa.is_finite() && !error.is_nan() { error } else { f64::INFINITY };
            largest = largest.max(mantissa.largest_part().shifted(shift(power - top)));
            worst = worst.max(error.shifted(shift(power - top)));
        }
        let entry = |&(mantissa, _, power): &(F, f64, i64)| mantissa.shifted(shift(power));
        Self {
            entries: parts.iter().map(entry).collect(),
            relative_error: Unbounded::new(largest, top, worst).narrowed().relative_error,
            ..Self::zeros(0)
        }
    }

    pub(crate) fn is_settled(&self, exec: &Exec) -> bool {
        self.relative_error <= exec.target_error()
    }
}

/// The derivatives of `kernel` by the entries of `input`.
pub(crate) fn differentiate<F: Float>(
    kernel: &impl Reversible,
    input: &Scaled<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    let seconds = |cost: f64| exec.seconds_for(kernel.operations() * cost);
    let is_open = |best: &Gradient<F>| precision == Precision::Auto && !best.is_settled(exec);
    exec.require_time_for(seconds(<F::Over<Real>>::COST))?;
    let mut best = in_doubles(kernel, input, exec)?;
    if is_open(&best) && exec.has_time_for(seconds(<F::Over<DoubleDouble>>::COST)) {
        let arithmetic = (DoubleDouble, DOUBLE_DOUBLE_EPSILON);
        best = pass(kernel, input, arithmetic, Wide::from, Wide::rounded, exec)?;
    }
    if is_open(&best) {
        best = exactly(kernel, input.entries, exec)?.unwrap_or(best);
    }
    Ok(best)
}

/// The lowest rung alone.
pub(crate) fn in_doubles<F: Float>(
    kernel: &impl Reversible,
    input: &Scaled<F>,
    exec: &Exec,
) -> Result<Gradient<F>> {
    pass(kernel, input, (Real, f64::EPSILON), |x| x, |x| x, exec)
}

fn pass<F: Float, A: Arithmetic>(
    kernel: &impl Reversible,
    input: &Scaled<F>,
    (arithmetic, epsilon): (A, f64),
    widen: impl Fn(f64) -> Value<A>,
    narrow: impl Fn(Value<A>) -> f64,
    exec: &Exec,
) -> Result<Gradient<F>> {
    let entries = input.elements::<A>(widen);
    let Adjoint { values, noise } =
        kernel.reverse(F::over(arithmetic), &entries, input.hidden_noise, exec)?;
    let part = |index: usize| {
        let parts = F::split::<A>(values[index]).map(|part| part.map_or(0.0, &narrow));
        let shift = input.shifts.get(index).copied().unwrap_or(0) - input.result_shift;
        (F::from_parts(parts), epsilon * noise[index], shift.into())
    };
    let (value, error, power) = part(entries.len());
    let derivatives: Vec<_> = (0..entries.len()).map(part).collect();
    let value = Unbounded::new(value, power, error).narrowed();
    Ok(Gradient { value, ..Gradient::from_parts(&derivatives) })
}

/// `None` if that would take too long.
fn exactly<F: Float>(
    kernel: &impl Reversible,
    entries: &[F],
    exec: &Exec,
) -> Result<Option<Gradient<F>>> {
    let (degrees, total_degree) = kernel.degrees();
    let (wholes, unit) = Scaled::unscaled(entries).to_whole(&degrees);
    // Where every entry is at least 1, no minor is above the whole.
    let sizes: Vec<_> = wholes.iter().map(|entry| gaussian_log2(entry).max(0.0)).collect();
    let bits = bits_within(kernel.log2_bound(&sizes) + COPY_BITS);
    let is_complex = entries.iter().any(|entry| entry.parts()[1] != 0.0);
    let runs = (bits / f64::from(PRIME_BITS - 1)).ceil() * if is_complex { 2.0 } else { 1.0 };
    // The remainders grow with each run.
    let each = kernel.operations() * Modular::COST + 200.0 * runs * entries.len() as f64;
    let operations = runs * each * exec.simd().lanes() as f64;
    if runs * each > EXACT_BUDGET / 8.0 || !exec.has_time_for(exec.seconds_for(operations)) {
        return Ok(None);
    }
    let moduli = moduli_for(bits, is_complex, exec)?;
    let mut results = vec![Vec::with_capacity(moduli.len()); entries.len()];
    for (run, modulus) in moduli.iter().enumerate() {
        let exec = &exec.step(run, moduli.len());
        exec.report(0.0)?;
        let residues: Vec<_> = wholes.iter().map(|whole| modulus.residue(whole)).collect();
        let adjoint = kernel.reverse(modulus.field, &residues, 0.0, exec)?;
        results.iter_mut().zip(adjoint.values).for_each(|(result, value)| result.push(value));
    }
    let part = |(residues, degree): (&Vec<f64>, i32)| {
        let whole = value_of(&moduli, residues, is_complex, exec)?;
        let exponent = unit * i64::from(total_degree - degree);
        let (mantissa, power) = Unbounded::from_gaussian(&whole, exponent).parts();
        Ok((mantissa, 0.0, power))
    };
    let parts = results.iter().zip(degrees).map(part).collect::<Result<Vec<_>>>()?;
    Ok(Some(Gradient::from_parts(&parts)))
}
