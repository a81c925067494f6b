//! Doubles, then two, three and four limbs, then fixed point, until the largest derivative has its
//! digits.

use pulp::Simd;

use super::sums::{self, Totals};
use crate::exec::WithLanes;
use crate::numeric::{Arithmetic, Limbs, Real, Ring, Wide};
use crate::precision::{FLAT, Moments, Unbounded};
use crate::torontonian::amplification::Amplification;
use crate::torontonian::analytic::Analytic;
use crate::torontonian::fixed::Fixed;
use crate::torontonian::forecast::{FORECAST_MODES, Forecast};
use crate::torontonian::ladder::amplification;
use crate::torontonian::lanes::Lanes;
use crate::torontonian::problem::Problem;
use crate::{Exec, Precision, Result, Symmetric};

/// The time of the way down and back, in torontonians.
const COST: f64 = 3.5;
/// Fixed-point arithmetic runs while sets times bits stay below this.
const FIXED_BUDGET: f64 = 3e8;
/// With the last of these, what is still lost in the error is below the range of a double.
const FIXED_BITS: [usize; 3] = [256, 512, 1500];
/// An arithmetic is passed over if it is forecast to miss the target by this factor.
const FORECAST_MARGIN: f64 = 10.0;

/// The moments by the problem's excess and border. With a border, its exponent must be -1/2.
pub(crate) fn moments(
    problem: &Problem,
    precision: Precision,
    exec: &Exec,
) -> Result<Moments<Wide<f64>>> {
    problem.require_within_reach(exec)?;
    exec.require_time_for(exec.seconds_for(COST * problem.operations()))?;
    let growth = amplification(problem, exec)?;
    let mut ladder =
        Ladder { problem, growth, exec, best: None, error: f64::INFINITY, cancellation: 0.0 };
    if precision == Precision::Auto {
        if problem.modes() >= FORECAST_MODES && !problem.is_doubled {
            let Forecast { size, spread, weakest } = Forecast::of(problem);
            // The largest derivative is without the weakest mode's share of the sum.
            let cancellation =
                (spread / size).min(growth.independent_cancellation) * weakest.min(1.0);
            ladder.cancellation =
                if cancellation.is_finite() { cancellation / FORECAST_MARGIN } else { 0.0 };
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
    best: Option<Moments<Wide<f64>>>,
    /// That of the best, beside its largest derivative.
    error: f64,
    /// How many times the terms are thought to exceed that derivative, at least.
    cancellation: f64,
}

impl Ladder<'_> {
    fn has_time_for(&self, cost: f64) -> bool {
        self.exec.has_time_for(COST * cost * self.exec.seconds_for(self.problem.operations()))
    }

    /// The error of a term of size 1.
    fn unit_error<A: Analytic>(&self) -> f64 {
        let Amplification { relative, absolute, .. } = self.growth;
        Real.halve(if A::BITS == Real::BITS { relative } else { absolute }, A::BITS as u32)
    }

    fn keep(&mut self, moments: Moments<Wide<f64>>) {
        self.error = moments.jet().relative_error(FLAT);
        self.best = Some(moments);
    }

    fn try_in<A: Analytic>(&mut self, arithmetic: A) -> Result<()> {
        let (target, unit_error) = (self.exec.target_error(), self.unit_error::<A>());
        if self.error > target
            && unit_error * self.cancellation <= target
            && self.has_time_for(A::COST)
        {
            self.keep(self.run(arithmetic)?);
            if self.error < 0.1 {
                self.cancellation = self.error / unit_error / 2.0;
            }
        }
        Ok(())
    }

    fn run<A: Analytic>(&self, arithmetic: A) -> Result<Moments<Wide<f64>>> {
        struct Job<'a, A>(&'a Ladder<'a>, A);
        impl<A: Analytic> WithLanes for Job<'_, A> {
            type Output = Result<Totals>;

            fn run<S: Simd>(self, simd: S) -> Result<Totals> {
                let Ladder { problem, growth, exec, .. } = *self.0;
                let field = Lanes::new(Ring { arithmetic: self.1, simd }, growth.largest);
                sums::moments(&field, problem, growth, exec)
            }
        }
        Ok(self.judge(self.exec.simd().dispatch(Job(self, arithmetic))?, self.unit_error::<A>(), 0))
    }

    /// A term of size 1 has the error `unit_error * 2^-bits`.
    fn judge(&self, totals: Totals, unit_error: f64, bits: i64) -> Moments<Wide<f64>> {
        let (Totals { moments, shift, sizes: [sizes, squares] }, growth) = (totals, self.growth);
        let spread = match self.problem.has_alike_modes() {
            true => sizes,
            false => 2.0 * squares.sqrt().min(sizes),
        };
        // Each derivative of a term is the term times an entry of `H⁻¹`, or of `u uᵀ`.
        let rows = self.problem.excess.size() as f64;
        let inverse = growth.absolute / growth.largest / (1.0 + growth.exponent) / rows.sqrt();
        let slope = inverse * (1.0 + 2.0 * growth.exponent / rows.sqrt());
        let error = |j: usize, k: usize| {
            let terms = spread * if j == 0 { 1.0 } else { slope };
            let of_terms = libm::scalbn(unit_error * terms, -(bits + shift) as i32);
            let shared = libm::scalbn(unit_error, -bits as i32) + f64::EPSILON.powi(2);
            of_terms + shared * moments.get(j, k).high.abs()
        };
        let errors = Symmetric::from_fn(moments.size(), error);
        Moments { values: moments, errors, factor: Unbounded::new(1.0, shift, 0.0) }
    }

    fn try_in_fixed_point(&mut self) -> Result<()> {
        let Self { problem, growth, exec, .. } = *self;
        let sets = libm::scalbn(1.0, problem.modes() as i32);
        for bits in FIXED_BITS {
            let cost = problem.extras() * sets * bits as f64;
            if self.error <= exec.target_error()
                || cost > FIXED_BUDGET
                || growth.exponent > 1e5
                || !exec.has_time_for(5e-8 * COST * cost)
            {
                break;
            }
            let mut totals = sums::moments(&Fixed::new(bits), problem, growth, exec)?;
            // Here every rounding is absolute.
            totals.sizes = [totals.sizes[0] + sets, (totals.sizes[0] + sets).powi(2)];
            let unit_error = growth.absolute * growth.largest.max(growth.largest.recip()).powi(2);
            self.keep(self.judge(totals, unit_error, bits as i64 - 32));
        }
        Ok(())
    }
}
