//! Moments of photon numbers.

use super::expectation::Operator;
use super::light::Light;
use crate::hafnian::repeated_operations;
use crate::matrix::{expand, total_repeats};
use crate::precision::{EXACT_BUDGET, Unbounded};
use crate::{Approximate, Error, Exec, Float, Precision, Result};

/// What a hafnian takes beside its sum, in multiply-adds.
const OVERHEAD: f64 = 2e4;
/// A complex multiply-add, in real ones.
const COMPLEX_COST: f64 = 4.0;
/// The same in two runs of double-doubles, with some to spare.
const WIDE_COST: f64 = 200.0;

impl Light {
    /// The expectation of the product of each mode's photon number to its power, which is above 0.
    pub fn photon_moment(
        &self,
        powers: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Approximate<f64>> {
        self.require_counts(powers, 1)?;
        total_repeats(powers)?;
        let (parts, mut product) = (self.parts(), Unbounded::exact(1.0));
        let each = exec.with_error_share(0.9 / parts.len().max(1) as f64);
        for (index, modes) in parts.iter().enumerate() {
            let exec = &each.step(index, parts.len());
            let powers: Vec<_> = modes.iter().map(|&mode| powers[mode]).collect();
            let (size, loops) = (2 * powers.iter().sum::<usize>(), self.is_displaced());
            let (as_one, as_sum) =
                (repeated_operations(&vec![1; size], loops), sum_operations(&powers, loops));
            product = product
                * if size == 2 * modes.len() || as_one <= as_sum {
                    self.as_one_product(modes, &powers, precision, exec)?
                } else {
                    exec.require_time_for(exec.seconds_for(COMPLEX_COST * as_sum))?;
                    self.by_factorial_moments(modes, &powers, precision, exec)?
                };
        }
        Ok(product.narrowed())
    }

    /// Wick's theorem holds for operators in any order, if each contraction keeps that order.
    fn as_one_product(
        &self,
        modes: &[usize],
        powers: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<f64>> {
        let factors = expand(powers).into_iter().map(|place| modes[place]);
        let operators: Vec<_> = Operator::pairs(factors).collect();
        let all = self.contractions(&operators, |first| if first.creates { 1.0 } else { -1.0 });
        Ok(all.expectation(&vec![1; operators.len()], precision, exec)?.real_part())
    }

    /// A power of `n` is a sum of normally ordered products, with Stirling's numbers as weights. In
    /// a physical state no term is negative.
    fn by_factorial_moments(
        &self,
        modes: &[usize],
        powers: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<f64>> {
        let operators: Vec<_> = Operator::pairs(modes.iter().copied()).collect();
        let normal = self.contractions(&operators, |_| 1.0);
        let weights: Vec<_> = powers.iter().map(|&power| stirling(power)).collect();
        let count: f64 = powers.iter().map(|&power| power as f64).product();
        exec.require_room_for(64.0 * count)?;
        let orders = |mut index: usize| {
            let (mut counts, mut weight) = (Vec::new(), Unbounded::exact(1.0));
            for weights in &weights {
                let order = index % weights.len();
                (index, weight) = (index / weights.len(), weight * weights[order]);
                counts.extend([order + 1; 2]);
            }
            (counts, weight)
        };
        let each = exec.with_error_share(0.9);
        let is_settled = |term: &Unbounded<f64>| term.relative_error() <= each.target_error();
        let rough = each.map(count as usize, |index, exec| {
            let (counts, weight) = orders(index);
            Ok(normal.expectation(&counts, Precision::Double, exec)?.real_part() * weight)
        })?;
        // No arithmetic helps a sum whose known terms overflow.
        let known = total(&rough.iter().copied().filter(is_settled).collect::<Vec<_>>());
        if known.ln_abs() > f64::MAX.ln() {
            return Ok(known.with_more_error(f64::INFINITY));
        } else if precision == Precision::Double || is_settled(&total(&rough)) {
            return Ok(total(&rough));
        }
        let fine = each.map(count as usize, |index, exec| {
            if is_settled(&rough[index]) {
                return Ok(rough[index]);
            }
            // The terms share the time for exact arithmetic.
            let (counts, weight) = orders(index);
            let wide = WIDE_COST * repeated_operations(&counts, self.is_displaced());
            let seconds = exec.thread_seconds_for(wide + EXACT_BUDGET / count);
            match normal.expectation(&counts, precision, &exec.within_thread_seconds(seconds)) {
                Err(Error::TooLarge(_)) => Ok(rough[index]),
                term => Ok(term?.real_part() * weight),
            }
        })?;
        Ok(total(&fine))
    }
}

/// For all the factorial moments, whose cost goes with the product of their orders plus one.
fn sum_operations(powers: &[usize], loops: bool) -> f64 {
    let counts: Vec<_> = powers.iter().flat_map(|&power| [power; 2]).collect();
    let (mut terms, mut highest) = (1.0, repeated_operations(&counts, loops));
    for power in powers.iter().map(|&power| power as f64) {
        (terms, highest) = (terms * power, highest * power * (power + 3.0) / (2.0 * power + 2.0));
    }
    highest + OVERHEAD * terms
}

/// The ways to part `things` into one set, into two, and so on.
fn stirling(things: usize) -> Vec<Unbounded<f64>> {
    let mut ways = vec![Unbounded::exact(1.0)];
    for _ in 1..things {
        ways.push(Unbounded::exact(0.0));
        for sets in (1..ways.len()).rev() {
            ways[sets] = total(&[ways[sets] * Unbounded::exact(sets as f64 + 1.0), ways[sets - 1]]);
        }
    }
    ways
}

/// The sum, by halves.
fn total(terms: &[Unbounded<f64>]) -> Unbounded<f64> {
    let (left, right) = match terms {
        [] => return Unbounded::exact(0.0),
        [term] => return *term,
        _ => terms.split_at(terms.len() / 2),
    };
    let (a, b) = (total(left), total(right));
    if a.is_exactly_zero() || b.is_exactly_zero() {
        return if a.is_exactly_zero() { b } else { a };
    }
    let exponent = a.parts().1.max(b.parts().1);
    let [x, y] = [a, b].map(|term| {
        let (mantissa, own) = term.parts();
        mantissa.shifted((own - exponent).max(-5000) as i32)
    });
    let error = x.abs() * a.relative_error() + y.abs() * b.relative_error();
    Unbounded::new(x + y, exponent, error + f64::EPSILON / 2.0 * (x + y).abs())
}
