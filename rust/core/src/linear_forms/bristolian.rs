//! The Bristolian: the chance that photons in single modes make some detectors click.

use num_complex::{Complex, Complex64};
use pulp::Scalar;

use super::covering::Covering;
use super::product::{self, MOST_VARIABLES, product, weighted_sum};
use crate::matrix::total_repeats;
use crate::multisets::Multisets;
use crate::numeric::{Arithmetic, ComplexOver, Ring, Value};
use crate::permanent::{Formula, permanent_unbounded};
use crate::precision::{Polynomial, Scaled, Sum, Unbounded, evaluate_probed, log2_factorial};
use crate::{Approximate, Error, Exec, MatrixRef, Precision, Result};

/// The sum, over the sets `Y` of the `m` rows of `A`, of `(-1)^(m - |Y|) perm(A_Y† A_Y + E)`.
pub fn bristolian(
    matrix: MatrixRef<Complex64>,
    losses: Option<MatrixRef<Complex64>>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<Complex64>> {
    let [clicks, photons] = matrix.shape();
    if let Some(shape) = losses.map(MatrixRef::shape).filter(|&shape| shape != [photons; 2]) {
        return Err(Error::Invalid(format!(
            "E needs a row and a column for each of the {photons} columns of A, but its shape is \
             ({}, {}).",
            shape[0], shape[1]
        )));
    }
    matrix.require_finite()?;
    losses.map_or(Ok(()), MatrixRef::require_finite)?;
    let losses = losses.filter(|all| all.entries().iter().any(|&entry| entry != Complex64::ZERO));
    let permanent =
        |matrix, exec| permanent_unbounded(matrix, None, Formula::Glynn, precision, exec);
    // Each click takes a photon, and without loss each photon makes a detector click.
    Ok(match (clicks, losses) {
        _ if clicks > photons => Unbounded::exact(Complex64::ZERO),
        _ if photons == 0 => Unbounded::exact(Complex64::ONE),
        (0, None) => Unbounded::exact(Complex64::ZERO),
        (0, Some(losses)) => permanent(losses, exec)?,
        _ if clicks == photons => {
            let amplitude = permanent(matrix, &exec.with_error_share(0.45))?;
            (amplitude * amplitude.conjugate()).real_part().widened()
        }
        _ => with_spare_photons(matrix, losses, precision, exec)?,
    }
    .narrowed())
}

fn with_spare_photons(
    matrix: MatrixRef<Complex64>,
    losses: Option<MatrixRef<Complex64>>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<Complex64>> {
    let [clicks, photons] = matrix.shape();
    let (covering, none) = (Covering { clicks, photons }, Complex64::ZERO);
    let columns = || (0..photons).flat_map(|j| (0..clicks).map(move |k| *matrix.get(k, j)));
    if losses.is_none() && clicks <= MOST_VARIABLES {
        total_repeats(&[photons])?;
        let patterns = Patterns(Multisets::new(vec![photons - clicks + 1; clicks], photons));
        if patterns.operations() < 3.0 * covering.operations()
            && (exec.has_room_for(8.0 * patterns.numbers()) || !covering.is_within_reach())
        {
            let entries: Vec<_> = columns().flat_map(|entry| [entry.re, entry.im]).collect();
            let sum = evaluate_probed(&patterns, Scaled::unscaled(&entries), precision, exec)?;
            return Ok(sum.widened());
        }
    }
    if !covering.is_within_reach() {
        return Err(Error::TooLarge(format!(
            "A Bristolian of {clicks} clicks and {photons} photons is out of reach: the time \
             doubles with each of them."
        )));
    }
    let mut entries: Vec<_> = columns().collect();
    for photon in 0..photons {
        entries.extend((0..clicks).map(|click| matrix.get(click, photon).conj()));
        entries.extend((0..photons).map(|k| losses.map_or(none, |all| *all.get(photon, k))));
    }
    let sum = evaluate_probed(&covering, Scaled::unscaled(&entries), precision, exec)?;
    let is_real = losses.is_none_or(|all| {
        (0..photons).all(|j| (0..=j).all(|k| *all.get(j, k) == all.get(k, j).conj()))
    });
    Ok(if is_real { sum.real_part().widened() } else { sum })
}

/// Without loss, the sum of the chances of all patterns that leave no detector dark. Its entries are
/// the real and imaginary parts of each column of `A`.
struct Patterns(Multisets);

impl Polynomial for Patterns {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        let ring: Ring<A, Scalar> = Ring::scalar(arithmetic);
        let forms: Vec<_> =
            entries.chunks(2).map(|parts| Complex::new(parts[0], parts[1])).collect();
        let amplitudes = product(Ring::scalar(ComplexOver(arithmetic)), &self.0, &forms, exec)?;
        let square = |x: Complex<Value<A>>| ring.add(ring.mul(x.re, x.re), ring.mul(x.im, x.im));
        let mut squares: Vec<_> = amplitudes.into_iter().map(square).collect();
        let mut factorials = vec![None, Some(ring.one())];
        for count in 2..=self.0.most() {
            factorials.push(factorials[count - 1].map(|lower| ring.times(lower, count)));
        }
        weighted_sum(ring, &self.0, &mut squares, &factorials, exec)
    }

    fn operations(&self) -> f64 {
        2.0 * product::operations(&self.0)
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        (vec![1; 2 * self.0.most() * self.0.limits().len()], 2 * self.0.most() as i32)
    }

    fn log2_terms(&self) -> f64 {
        let (clicks, photons) = (self.0.limits().len() as f64, self.0.most());
        log2_factorial(photons) + photons as f64 * (4.0 * clicks).log2()
    }

    fn numbers(&self) -> f64 {
        2.0 * product::numbers(&self.0)
    }
}
