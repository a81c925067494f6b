//! The torontonian of a problem, with its error.

use pulp::{Scalar, Simd};

use super::amplification::Amplification;
use super::analytic::Analytic;
use super::field::Total;
use super::fixed::Fixed;
use super::forecast::Forecast;
use super::ladder::{MOST_BITS, Quantity, Task, amplification};
use super::lanes::Lanes;
use super::problem::Problem;
use super::tree::sum;
use crate::exec::WithLanes;
use crate::numeric::Ring;
use crate::precision::Unbounded;
use crate::{Exec, Precision, Result};

pub(crate) fn evaluate(
    problem: &Problem,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<f64>> {
    let Some(parts) = problem.parts() else {
        if problem.modes() > 24 {
            // A hopeless size should not wait for the factorisation.
            problem.require_within_reach(exec)?;
        }
        return of_connected(problem, amplification(problem, exec)?, precision, exec);
    };
    if problem.has_vacuum_mode() {
        return parts
            .iter()
            .try_for_each(|part| amplification(part, exec).map(drop))
            .map(|()| Unbounded::exact(0.0));
    }
    exec.require_time_for(exec.seconds_for(parts.iter().map(Problem::operations).sum()))?;
    let (each, mut product) =
        (exec.with_error_share(0.9 / parts.len() as f64), Unbounded::exact(1.0));
    for (index, part) in parts.iter().enumerate() {
        product = product * evaluate(part, precision, &each.step(index, parts.len()))?;
    }
    Ok(product)
}

fn of_connected(
    problem: &Problem,
    growth: Amplification,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<f64>> {
    if problem.has_vacuum_mode() {
        return Ok(Unbounded::exact(0.0));
    }
    problem.require_within_reach(exec)?;
    Task { problem, growth, exec }.climb(precision)
}

impl Quantity for Unbounded<f64> {
    const COST: f64 = 1.0;

    fn in_floats<A: Analytic>(task: &Task, arithmetic: A) -> Result<Self> {
        struct Job<'a, A>(&'a Task<'a>, A);
        impl<A: Analytic> WithLanes for Job<'_, A> {
            type Output = Result<Total>;

            fn run<S: Simd>(self, simd: S) -> Result<Total> {
                let Task { problem, growth, exec } = *self.0;
                let field = Lanes::new(Ring { arithmetic: self.1, simd }, growth.largest);
                sum(&field, problem, growth, exec)
            }
        }
        let job = Job(task, arithmetic);
        let total = if task.problem.modes() < 3 {
            job.run(Scalar)
        } else {
            task.exec.simd().dispatch(job)
        }?;
        Ok(judge(task, total, (task.unit_error::<A>(), 0)))
    }

    fn in_fixed_point(task: &Task, bits: usize) -> Result<Self> {
        let mut total = sum(&Fixed::new(bits), task.problem, task.growth, task.exec)?;
        [total.sizes, total.squares] = task.fixed_sizes(total.sizes);
        let is_lost = bits == MOST_BITS && total.shift < 100 - bits as i64 && total.sizes < 1e30;
        Ok(if is_lost { Self::exact(0.0) } else { judge(task, total, task.fixed_unit_error(bits)) })
    }

    fn error(&self) -> f64 {
        self.relative_error()
    }

    fn cancellation(of_sum: f64, _: &Forecast) -> f64 {
        2.0 * of_sum
    }
}

/// A term of size 1 has the error `unit_error * 2^-bits`.
fn judge(task: &Task, total: Total, (unit_error, bits): (f64, i64)) -> Unbounded<f64> {
    let Total { sum, shift, sizes, squares } = total;
    let spread = task.spread([sizes, squares]);
    // Where the terms do not cancel, the errors that they share add up.
    let shared = libm::scalbn(sum.abs(), shift as i32);
    let error = libm::scalbn(unit_error * (spread + shared), -(bits + shift) as i32);
    Unbounded::new(sum, shift, error)
}
