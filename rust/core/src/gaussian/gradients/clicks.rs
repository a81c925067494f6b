//! The derivatives of a click pattern's chance.

use super::lift::lift;
use crate::gaussian::clicks::conditioned;
use crate::gaussian::part::{Part, Tier};
use crate::gaussian::sweep::not_positive;
use crate::precision::{EXACT_BUDGET, FLAT, Jet, Unbounded};
use crate::torontonian::{Forecast, moments};
use crate::{Exec, Precision, Result, Symmetric};

/// The shares of the error that the sum may have. The later ones are for derivatives that cancel on
/// their way to the whole state.
const SHARES: [f64; 3] = [0.2, 1e-6, 1e-20];

/// `clicked` are positions in the part, and there is at least one.
pub(super) fn jet(
    part: &Part,
    clicked: &[usize],
    precision: Precision,
    exec: &Exec,
) -> Result<Jet> {
    let (mut best, all): (_, Vec<_>) = (None, (0..part.modes.len()).collect());
    let mut tiers =
        part.tiers(200.0 * libm::scalbn(1.0, clicked.len().min(1000) as i32)).peekable();
    while let Some(tier) = tiers.next() {
        let is_affordable = |tier: &Tier| {
            let operations = part.operations(*tier, all.len());
            precision == Precision::Auto
                && operations <= EXACT_BUDGET
                && exec.has_time_for(exec.thread_seconds_for(operations))
        };
        let Some(given) = conditioned(part, tier, clicked, exec)? else { continue };
        let (forecast, is_last) =
            (Forecast::of(&given.problem), !tiers.peek().is_some_and(is_affordable));
        let of_input = given.relative_error(&forecast);
        if given.silence.relative_error() + of_input > exec.target_error() / 10.0 && !is_last {
            continue;
        }
        let Some(whole) = &part.block(tier, &all, exec)? else { continue };
        for share in SHARES {
            let mut sums = moments(&given.problem, precision, &exec.with_error_share(share))?;
            let is_helpless = precision == Precision::Double
                || sums.jet().relative_error(FLAT) > share * exec.target_error();
            // An error of the input counts beside the size of the derivatives before any interference,
            // and no second derivative of a chance is far above 1.
            let largest =
                sums.values.packed().iter().fold(0.0, |most: f64, x| most.max(x.high.abs()));
            let (unit, power) = sums.factor.parts();
            let in_units = |size: f64| libm::scalbn(size / unit, -power as i32);
            let typical = largest.max(in_units(forecast.size / forecast.weakest));
            let at_most =
                in_units(2.0 * clicked.len() as f64 * (given.errors[0] + given.errors[1]));
            let (more, of_value) = (
                (of_input * typical).min(at_most),
                (of_input * in_units(forecast.size)).min(at_most),
            );
            sums.errors = Symmetric::from_fn(sums.errors.size(), |j, k| {
                sums.errors.get(j, k) + if j == 0 { of_value } else { more }
            });
            sums.factor = sums.factor
                * given.silence
                * Unbounded::exact(if clicked.len() % 2 == 1 { -1.0 } else { 1.0 });
            let jet = lift(whole, clicked, sums, Some(&given.problem), exec);
            if jet.relative_error(FLAT) <= exec.target_error() {
                return Ok(jet);
            }
            best = Some(jet);
            if is_helpless || tier == Tier::Double && !is_last {
                break;
            }
        }
        if is_last {
            break;
        }
    }
    best.ok_or_else(not_positive)
}
