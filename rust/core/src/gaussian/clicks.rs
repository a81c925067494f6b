//! The chance of a click pattern: an alternating sum of the chances that sets of modes are empty.
//!
//! The silent modes are in every set, so the sum is over the state given that they are empty.

use super::block::Block;
use super::part::{Part, Tier};
use super::sweep::Bordered;
use crate::numeric::{Bits, DoubleDouble, Reals, Wide};
use crate::precision::{EXACT_BUDGET, Unbounded};
use crate::torontonian::{Forecast, Problem, evaluate};
use crate::{Exec, Precision, Result, Symmetric};

pub(super) struct Conditioned {
    pub problem: Problem,
    /// The chance that the other modes are empty.
    pub silence: Unbounded<f64>,
    /// The absolute error of an entry of the problem, and of its border.
    pub errors: [f64; 2],
}

/// `clicked` are positions in the part.
pub(super) fn chance(
    part: &Part,
    clicked: &[usize],
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<f64>> {
    let (mut best, sets) = (None, libm::scalbn(1.0, clicked.len().min(1000) as i32));
    let mut tiers = part.tiers(60.0 * sets).peekable();
    while let Some(tier) = tiers.next() {
        let is_affordable = |tier: &Tier| {
            let operations = part.operations(*tier, 0);
            precision == Precision::Auto
                && operations <= EXACT_BUDGET
                && exec.has_time_for(exec.thread_seconds_for(operations))
        };
        let Some(given) = conditioned(part, tier, clicked, exec)? else { continue };
        let (forecast, is_last) =
            (Forecast::of(&given.problem), !tiers.peek().is_some_and(is_affordable));
        let of_input = given.relative_error(&forecast);
        if given.silence.relative_error() + of_input > exec.target_error() / 4.0 && !is_last {
            continue;
        }
        let sum = evaluate(&given.problem, precision, &exec.with_error_share(0.5))?;
        let sign = Unbounded::exact(if clicked.len() % 2 == 1 { -1.0 } else { 1.0 });
        // Where interference suppresses the sum, the same error is a larger share of it.
        let of_input = if of_input == 0.0 {
            0.0
        } else {
            of_input * (forecast.size.ln() - sum.ln_abs()).exp().max(1.0)
        };
        let of_input = if sum.is_exactly_zero() && given.errors != [0.0; 2] {
            f64::INFINITY
        } else {
            of_input
        };
        best = Some((sum * sign * given.silence).with_more_error(of_input));
        if is_last
            || of_input <= exec.target_error() / 4.0
            || sum.relative_error() > exec.target_error()
        {
            break;
        }
    }
    best.ok_or_else(super::sweep::not_positive)
}

impl Conditioned {
    /// What the errors of its input do to the sum: a mode's own chance of a click is the scale.
    pub fn relative_error(&self, forecast: &Forecast) -> f64 {
        let (size, [entry, border]) = (self.problem.excess.size(), self.errors);
        let largest =
            self.problem.border.iter().flatten().fold(0.0, |most, x| x.high.abs().max(most));
        // A bright mode's terms are too small to matter.
        let error = entry * (1.0 + largest.min(5.0).powi(2)) + border * (border + largest.min(5.0));
        if error == 0.0 || size == 0 { 0.0 } else { 2.0 * size as f64 * error / forecast.weakest }
    }
}

pub(super) fn conditioned(
    part: &Part,
    tier: Tier,
    clicked: &[usize],
    exec: &Exec,
) -> Result<Option<Conditioned>> {
    Ok(match tier {
        Tier::Big(bits) => Some(by_elimination(Bits(bits), part, clicked, exec)?),
        // With few silent modes that is quicker than any factorisation, and loses fewer digits.
        _ if part.modes.len() - clicked.len() <= 4 => {
            Some(by_elimination(DoubleDouble, part, clicked, exec)?)
        }
        _ => part.block(tier, clicked, exec)?.and_then(|block| from_block(&block, exec).ok()),
    })
}

fn by_elimination<R: Reals>(
    reals: R,
    part: &Part,
    clicked: &[usize],
    exec: &Exec,
) -> Result<Conditioned> {
    let mut matrix = part.bordered(reals, clicked);
    matrix.eliminate_from(2 * clicked.len(), exec)?;
    let (form, error) = (reals.to_wide(&matrix.form()), reals.epsilon() * part.growth());
    let silence = matrix.inverse_root * Unbounded::exp(form.scaled(-0.5));
    let mean =
        part.mean.iter().flatten().fold(0.0, |most, x| x.high.abs().max(most)) / part.hbar.sqrt();
    let border =
        part.mean.as_ref().map(|_| matrix.border().iter().map(|x| reals.to_wide(x)).collect());
    let growth = if clicked.len() < part.modes.len() { part.growth() } else { 1.0 };
    Ok(Conditioned {
        problem: problem(matrix.plus_diagonal(-1.0).map(|x| reals.to_wide(x)), border),
        silence: silence.with_more_error(error * (part.excess.size() as f64 + form.high.abs())),
        errors: [error * growth, error * growth * mean],
    })
}

/// The Schur complement is the inverse of `I - B`.
fn from_block(block: &Block<Wide<f64>>, exec: &Exec) -> Result<Conditioned> {
    let (reals, size) = (DoubleDouble, block.matrix.size());
    let border = |row: usize| block.loops.as_ref().map_or(0.0.into(), |loops| loops[row]);
    let entry = |j: usize, k: usize| {
        reals.add(&block.matrix.get(j, k).scaled(-1.0), &f64::from(j == k).into())
    };
    let mut matrix = Bordered::new(reals, size, border, entry);
    matrix.invert(exec)?;
    let (excess, border) = (matrix.plus_diagonal(1.0).map(|x| x.scaled(-1.0)), matrix.border());

    let length = |row: usize| {
        (0..size).map(|k| (excess.get(row, k).high + f64::from(row == k)).powi(2)).sum::<f64>()
    };
    let (largest, trace) =
        (0..size).map(length).fold((0.0_f64, 0.0), |(most, sum), x| (most.max(x), sum + x.sqrt()));
    let mean = border.iter().map(|x| x.high * x.high).sum::<f64>().sqrt();
    let entry_error = block.errors.entry + 4.0 * reals.epsilon();
    let pull = entry_error * mean + block.errors.loops;
    let form = reals.add(&matrix.form(), &block.form.scaled(-1.0));
    let silence = block.inverse_root * matrix.inverse_root * Unbounded::exp(form.scaled(0.5));
    Ok(Conditioned {
        problem: problem(excess, block.loops.is_some().then_some(border)),
        silence: silence
            .with_more_error(block.errors.vacuum + entry_error * trace + 2.0 * pull * mean),
        errors: [entry_error * largest, pull * largest.sqrt()],
    })
}

fn problem(excess: Symmetric<Wide<f64>>, border: Option<Vec<Wide<f64>>>) -> Problem {
    Problem { excess, border, exponent: -0.5, is_doubled: false }
}
