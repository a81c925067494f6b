//! The derivatives of a problem's torontonian, with their errors.

use pulp::Simd;

use super::sums::{self, Totals};
use crate::exec::WithLanes;
use crate::numeric::{Ring, Wide};
use crate::precision::{FLAT, Moments, Unbounded};
use crate::torontonian::analytic::Analytic;
use crate::torontonian::fixed::Fixed;
use crate::torontonian::forecast::Forecast;
use crate::torontonian::ladder::{Quantity, Task, amplification};
use crate::torontonian::lanes::Lanes;
use crate::torontonian::problem::Problem;
use crate::{Exec, Precision, Result, Symmetric};

/// The moments by the problem's excess and border. With a border, its exponent must be -1/2.
pub(crate) fn moments(
    problem: &Problem,
    precision: Precision,
    exec: &Exec,
) -> Result<Moments<Wide<f64>>> {
    problem.require_within_reach(exec)?;
    exec.require_time_for(exec.seconds_for(Moments::COST * problem.operations()))?;
    Task { problem, growth: amplification(problem, exec)?, exec }.climb(precision)
}

impl Quantity for Moments<Wide<f64>> {
    const COST: f64 = 3.5;

    fn in_floats<A: Analytic>(task: &Task, arithmetic: A) -> Result<Self> {
        struct Job<'a, A>(&'a Task<'a>, A);
        impl<A: Analytic> WithLanes for Job<'_, A> {
            type Output = Result<Totals>;

            fn run<S: Simd>(self, simd: S) -> Result<Totals> {
                let Task { problem, growth, exec } = *self.0;
                let field = Lanes::new(Ring { arithmetic: self.1, simd }, growth.largest);
                sums::moments(&field, problem, growth, exec)
            }
        }
        let totals = task.exec.simd().dispatch(Job(task, arithmetic))?;
        Ok(judge(task, totals, (task.unit_error::<A>(), 0)))
    }

    fn in_fixed_point(task: &Task, bits: usize) -> Result<Self> {
        let mut totals = sums::moments(&Fixed::new(bits), task.problem, task.growth, task.exec)?;
        totals.sizes = task.fixed_sizes(totals.sizes[0]);
        Ok(judge(task, totals, task.fixed_unit_error(bits)))
    }

    /// Beside the largest derivative.
    fn error(&self) -> f64 {
        self.jet().relative_error(FLAT)
    }

    /// The largest derivative is without the weakest mode's share of the sum.
    fn cancellation(of_sum: f64, forecast: &Forecast) -> f64 {
        let cancellation = of_sum * forecast.weakest.min(1.0);
        if cancellation.is_finite() { cancellation } else { 0.0 }
    }
}

/// A term of size 1 has the error `unit_error * 2^-bits`.
fn judge(task: &Task, totals: Totals, (unit_error, bits): (f64, i64)) -> Moments<Wide<f64>> {
    let (Totals { moments, shift, sizes }, growth) = (totals, task.growth);
    let spread = task.spread(sizes);
    // Each derivative of a term is the term times an entry of `H⁻¹`, or of `u uᵀ`.
    let rows = task.problem.excess.size() as f64;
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
