//! Doubles, then two, three and four limbs, then fixed point, as far as the estimate asks.

use super::amplification::Amplification;
use super::analytic::Analytic;
use super::forecast::{FORECAST_MODES, Forecast};
use super::problem::Problem;
use crate::numeric::{Arithmetic, Limbs, Real};
use crate::{Error, Exec, Precision, Result};

/// Fixed-point arithmetic runs while sets times bits stay below this: some ten seconds.
const FIXED_BUDGET: f64 = 3e8;
/// With this many bits, what is still lost in the error is below the range of a double.
pub(super) const MOST_BITS: usize = 1500;
/// An arithmetic is passed over if it is forecast to miss the target by this factor.
const FORECAST_MARGIN: f64 = 10.0;

/// What climbs the ladder: a torontonian, or its derivatives.
pub(super) trait Quantity: Sized {
    /// Its time, in torontonians.
    const COST: f64;

    fn in_floats<A: Analytic>(task: &Task, arithmetic: A) -> Result<Self>;
    fn in_fixed_point(task: &Task, bits: usize) -> Result<Self>;
    fn error(&self) -> f64;
    /// How many times the terms exceed it, if they exceed their sum `of_sum` times.
    fn cancellation(of_sum: f64, forecast: &Forecast) -> f64;
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub problem: &'a Problem,
    pub growth: Amplification,
    pub exec: &'a Exec<'a>,
}

pub(super) fn amplification(problem: &Problem, exec: &Exec) -> Result<Amplification> {
    Amplification::of(problem, exec).ok_or_else(|| {
        Error::NotPositive(
            "Matrix is not positive definite: the torontonian needs I - A to be.".into(),
        )
    })
}

impl Task<'_> {
    pub fn climb<Q: Quantity>(self, precision: Precision) -> Result<Q> {
        let mut ladder =
            Ladder::<Q> { task: self, best: None, is_settled: false, cancellation: 0.0 };
        if precision == Precision::Auto {
            if self.problem.modes() >= FORECAST_MODES && !self.problem.is_doubled {
                let forecast = Forecast::of(self.problem);
                // Each guess is too gloomy where the other holds: for bright light, and for weak.
                let of_sum =
                    (forecast.spread / forecast.size).min(self.growth.independent_cancellation);
                ladder.cancellation = Q::cancellation(of_sum, &forecast) / FORECAST_MARGIN;
            }
            ladder.try_in(Real)?;
            ladder.try_in(Limbs::<2>)?;
            ladder.try_in(Limbs::<3>)?;
            ladder.try_in(Limbs::<4>)?;
            ladder.try_in_fixed_point()?;
        }
        match ladder.best {
            Some(best) => Ok(best),
            // The forecast, which is only a guess, saw no use in any arithmetic that there is time for.
            None if precision == Precision::Auto && ladder.has_time_for(Limbs::<4>::COST) => {
                Q::in_floats(&self, Limbs::<4>)
            }
            None => Q::in_floats(&self, Real),
        }
    }

    /// The error of a term of size 1.
    pub fn unit_error<A: Analytic>(&self) -> f64 {
        let Amplification { relative, absolute, .. } = self.growth;
        Real.halve(if A::BITS == Real::BITS { relative } else { absolute }, A::BITS as u32)
    }

    /// The same in fixed point: a number, and the power of two that divides it.
    pub fn fixed_unit_error(&self, bits: usize) -> (f64, i64) {
        let Amplification { absolute, largest, .. } = self.growth;
        (absolute * largest.max(largest.recip()).powi(2), bits as i64 - 32)
    }

    /// The sums of the terms' sizes and of their squares, where every rounding is absolute.
    pub fn fixed_sizes(&self, sizes: f64) -> [f64; 2] {
        let all = sizes + self.sets();
        [all, all * all]
    }

    /// What the terms' errors add up to, in units. Those of alike modes do not average out.
    pub fn spread(&self, [sizes, squares]: [f64; 2]) -> f64 {
        if self.problem.has_alike_modes() { sizes } else { 2.0 * squares.sqrt().min(sizes) }
    }

    fn sets(&self) -> f64 {
        libm::scalbn(1.0, self.problem.modes() as i32)
    }
}

struct Ladder<'a, Q> {
    task: Task<'a>,
    best: Option<Q>,
    is_settled: bool,
    /// How many times the terms are thought to exceed the quantity, at least.
    cancellation: f64,
}

impl<Q: Quantity> Ladder<'_, Q> {
    fn has_time_for(&self, cost: f64) -> bool {
        let Task { problem, exec, .. } = self.task;
        exec.has_time_for(Q::COST * cost * exec.seconds_for(problem.operations()))
    }

    /// Returns its error.
    fn keep(&mut self, result: Q) -> f64 {
        let error = result.error();
        (self.best, self.is_settled) = (Some(result), error <= self.task.exec.target_error());
        error
    }

    #[inline(always)]
    fn try_in<A: Analytic>(&mut self, arithmetic: A) -> Result<()> {
        if self.is_settled {
            return Ok(());
        }
        let unit_error = self.task.unit_error::<A>();
        if unit_error * self.cancellation > self.task.exec.target_error()
            || !self.has_time_for(A::COST)
        {
            return Ok(());
        }
        let error = self.keep(Q::in_floats(&self.task, arithmetic)?);
        if error < 0.1 {
            self.cancellation = error / unit_error / 2.0;
        }
        Ok(())
    }

    fn try_in_fixed_point(&mut self) -> Result<()> {
        let Task { problem, growth, exec } = self.task;
        for bits in [256, 512, MOST_BITS] {
            if self.is_settled || growth.exponent > 1e5 {
                break;
            }
            let cost = problem.extras() * self.task.sets() * bits as f64;
            if cost > FIXED_BUDGET || !exec.has_time_for(5e-8 * Q::COST * cost) {
                break;
            }
            self.keep(Q::in_fixed_point(&self.task, bits)?);
        }
        Ok(())
    }
}
