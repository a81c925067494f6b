//! Doubles, then two, three and four limbs, then fixed point, as far as the estimate asks.

use pulp::{Scalar, Simd};

use super::amplification::Amplification;
use super::analytic::Analytic;
use super::field::Total;
use super::fixed::Fixed;
use super::forecast::{FORECAST_MODES, Forecast};
use super::lanes::Lanes;
use super::problem::Problem;
use super::tree::sum;
use crate::exec::WithLanes;
use crate::numeric::{Arithmetic, Limbs, Real, Ring};
use crate::precision::Unbounded;
use crate::{Error, Exec, Precision, Result};

/// Fixed-point arithmetic runs while sets times bits stay below this: some ten seconds.
const FIXED_BUDGET: f64 = 3e8;
/// With this many bits, what is still lost in the error is below the range of a double.
const MOST_BITS: usize = 1500;
/// An arithmetic is passed over if it is forecast to miss the target by this factor.
const FORECAST_MARGIN: f64 = 10.0;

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
        return climb(problem, amplification(problem, exec)?, precision, exec);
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

pub(super) fn amplification(problem: &Problem, exec: &Exec) -> Result<Amplification> {
    Amplification::of(problem, exec).ok_or_else(|| {
        Error::NotPositive(
            "Matrix is not positive definite: the torontonian needs I - A to be.".into(),
        )
    })
}

fn climb(
    problem: &Problem,
    growth: Amplification,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<f64>> {
    if problem.has_vacuum_mode() {
        return Ok(Unbounded::exact(0.0));
    }
    problem.require_within_reach(exec)?;
    let mut ladder = Ladder {
        problem,
        growth,
        exec,
        is_coherent: problem.has_alike_modes(),
        best: None,
        cancellation: 0.0,
    };
    if precision == Precision::Auto {
        if problem.modes() >= FORECAST_MODES && !problem.is_doubled {
            let Forecast { size, spread, .. } = Forecast::of(problem);
            // Each guess is too gloomy where the other holds: for bright light, and for weak.
            let cancellation = (spread / size).min(growth.independent_cancellation);
            ladder.cancellation = 2.0 * cancellation / FORECAST_MARGIN;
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
            ladder.run(Limbs::<4>)
        }
        None => ladder.run(Real),
    }
}

struct Ladder<'a> {
    problem: &'a Problem,
    growth: Amplification,
    exec: &'a Exec<'a>,
    is_coherent: bool,
    best: Option<Unbounded<f64>>,
    /// How many times the terms are thought to exceed their sum, at least.
    cancellation: f64,
}

impl Ladder<'_> {
    fn is_settled(&self) -> bool {
        self.best.is_some_and(|best| best.relative_error() <= self.exec.target_error())
    }

    fn has_time_for(&self, cost: f64) -> bool {
        self.exec.has_time_for(cost * self.exec.seconds_for(self.problem.operations()))
    }

    /// The error of a term of size 1.
    fn unit_error<A: Analytic>(&self) -> f64 {
        let growth =
            if A::BITS == Real::BITS { self.growth.relative } else { self.growth.absolute };
        Real.halve(growth, A::BITS as u32)
    }

    #[inline(always)]
    fn try_in<A: Analytic>(&mut self, arithmetic: A) -> Result<()> {
        if self.is_settled()
            || self.unit_error::<A>() * self.cancellation > self.exec.target_error()
            || !self.has_time_for(A::COST)
        {
            return Ok(());
        }
        let result = self.run(arithmetic)?;
        if result.relative_error() < 0.1 {
            self.cancellation = result.relative_error() / self.unit_error::<A>() / 2.0;
        }
        self.best = Some(result);
        Ok(())
    }

    fn run<A: Analytic>(&self, arithmetic: A) -> Result<Unbounded<f64>> {
        struct Job<'a, A>(&'a Ladder<'a>, A);
        impl<A: Analytic> WithLanes for Job<'_, A> {
            type Output = Result<Total>;

            fn run<S: Simd>(self, simd: S) -> Result<Total> {
                let Ladder { problem, growth, exec, .. } = *self.0;
                sum(
                    &Lanes::new(Ring { arithmetic: self.1, simd }, growth.largest),
                    problem,
                    growth,
                    exec,
                )
            }
        }
        let job = Job(self, arithmetic);
        let total = if self.problem.modes() < 3 {
            job.run(Scalar)
        } else {
            self.exec.simd().dispatch(job)
        }?;
        Ok(self.judge(total, self.unit_error::<A>(), 0))
    }

    /// A term of size 1 has the error `unit_error * 2^-bits`.
    fn judge(
        &self,
        Total { sum, shift, sizes, squares }: Total,
        unit_error: f64,
        bits: i64,
    ) -> Unbounded<f64> {
        let spread = if self.is_coherent { sizes } else { (2.0 * squares.sqrt()).min(2.0 * sizes) };
        // Where the terms do not cancel, the errors that they share add up.
        let shared = libm::scalbn(sum.abs(), shift as i32);
        Unbounded::new(
            sum,
            shift,
            libm::scalbn(unit_error * (spread + shared), -(bits + shift) as i32),
        )
    }

    fn try_in_fixed_point(&mut self) -> Result<()> {
        if self.is_settled() {
            return Ok(());
        }
        let Self { problem, growth, exec, .. } = *self;
        let sets = libm::scalbn(1.0, problem.modes() as i32);
        for bits in [256, 512, MOST_BITS] {
            let cost = problem.extras() * sets * bits as f64;
            if self.is_settled()
                || cost > FIXED_BUDGET
                || growth.exponent > 1e5
                || !exec.has_time_for(5e-8 * cost)
            {
                break;
            }
            let mut total = sum(&Fixed::new(bits), problem, growth, exec)?;
            // Here every rounding is absolute.
            (total.sizes, total.squares) = (total.sizes + sets, (total.sizes + sets).powi(2));
            let is_lost =
                bits == MOST_BITS && total.shift < 100 - bits as i64 && total.sizes < 1e30;
            let unit_error = growth.absolute * growth.largest.max(growth.largest.recip()).powi(2);
            self.best = Some(if is_lost {
                Unbounded::exact(0.0)
            } else {
                self.judge(total, unit_error, bits as i64 - 32)
            });
        }
        Ok(())
    }
}
