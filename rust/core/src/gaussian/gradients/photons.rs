//! The ways to the derivatives of a pattern's chance, from the cheapest on, until one has the digits.

use super::lift::lift;
use super::pure::NearlyPure;
use crate::fock::{Axis, Chances};
use crate::gaussian::block::Block;
use crate::gaussian::forms::{Forms, Row};
use crate::gaussian::part::{Part, Tier};
use crate::gaussian::sweep::not_positive;
use crate::hafnian::{Pairing, Repeated, Uncertain};
use crate::numeric::{Arithmetic, DoubleDouble, Wide};
use crate::precision::{EXACT_BUDGET, FLAT, Jet, Moments, Unbounded};
use crate::{Error, Exec, Precision, Result};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// In doubles, or with `true` in double-doubles.
    NearlyPure(bool),
    Mixed(bool),
    /// On this rung.
    Sweep(usize),
}

/// `modes` are the positions in the part that have photons, and `counts` how many.
pub(super) fn jet(
    part: &Part,
    modes: &[usize],
    counts: &[usize],
    precision: Precision,
    exec: &Exec,
) -> Result<Jet> {
    let (all, has_loops): (Vec<_>, _) = ((0..part.modes.len()).collect(), part.mean.is_some());
    let rows = &|own: usize| [Row::X, Row::P].map(|row| (part.modes[modes[own]], row)).to_vec();
    let forms =
        Forms { parts: std::slice::from_ref(part), rows, is_pure: false, has_prefactor: true };
    let axes: Vec<_> = counts.iter().map(|&count| Axis::Fixed(count)).collect();
    let sweep = Chances::new(&forms, &axes, &[1.0])?;
    let (pure, mixed) = (
        Pairing::Amplitudes.operations(counts, has_loops),
        Pairing::Quadratures.operations(counts, has_loops),
    );
    let mut ways = vec![(pure, Way::NearlyPure(false)), (mixed, Way::Mixed(false))];
    ways.extend(
        [(pure, Way::NearlyPure(true)), (mixed, Way::Mixed(true))]
            .map(|(cost, way)| (DoubleDouble::COST * cost, way)),
    );
    ways.extend((0..Chances::RUNGS).map(|rung| (sweep.operations(rung), Way::Sweep(rung))));
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut best, mut spent, mut least_refused) = (None::<(f64, Jet)>, 0.0_f64, f64::INFINITY);
    for tier in
        part.tiers(pure.max(mixed.min(1e9))).take_while(|tier| !matches!(tier, Tier::Big(_)))
    {
        let seconds = exec.thread_seconds_for(part.operations(tier, 0));
        if best.is_some() && (precision == Precision::Double || !exec.has_time_for(seconds)) {
            break;
        }
        exec.require_time_for(seconds)?;
        let Some(whole) = &part.block(tier, &all, exec)? else { continue };
        let block = &whole.of_modes(modes);
        let nearly_pure = NearlyPure::new(block, counts).filter(|_| !modes.is_empty());
        // The hafnians on a block in doubles get one try each. A sweep forms its own block.
        let applies = |way: Way| match way {
            Way::NearlyPure(is_wide) => nearly_pure.is_some() && (tier == Tier::Wide || !is_wide),
            Way::Mixed(is_wide) => tier == Tier::Wide || !is_wide && nearly_pure.is_none(),
            Way::Sweep(_) => tier == Tier::Wide && !modes.is_empty(),
        };
        for &(operations, way) in ways.iter().filter(|&&(_, way)| applies(way)) {
            let is_double =
                matches!(way, Way::NearlyPure(false) | Way::Mixed(false) | Way::Sweep(0));
            // Any time within the limit goes into a first digit, but only so much into more of them.
            let budget = match best.as_ref().map(|best| best.0) {
                Some(error) if precision == Precision::Double && (!is_double || error < 1e-3) => {
                    0.0
                }
                Some(error) if error < 1e-3 => EXACT_BUDGET.max(50.0 * spent),
                Some(_) => (10.0 * EXACT_BUDGET).max(50.0 * spent),
                None => 1e20,
            };
            // Asking the system for its memory takes longer than a small pattern, so it waits.
            if matches!(way, Way::Sweep(rung) if !exec.has_room_for(sweep.bytes(rung))) {
                continue;
            }
            if operations > budget || !exec.has_time_for(exec.seconds_for(operations)) {
                least_refused = least_refused.min(operations);
                continue;
            }
            spent = spent.max(operations);
            let jet = match (way, &nearly_pure) {
                (Way::Sweep(rung), _) => {
                    let order: Vec<_> = sweep.indices().iter().map(|&own| modes[own]).collect();
                    lift(whole, &order, sweep.moments(rung, exec)?.0, None, exec)
                }
                (Way::NearlyPure(is_wide), Some(state)) => lift(
                    whole,
                    modes,
                    as_chance(state.moments(is_wide, exec)?, block, counts),
                    None,
                    exec,
                ),
                (Way::Mixed(is_wide) | Way::NearlyPure(is_wide), _) => lift(
                    whole,
                    modes,
                    as_chance(as_mixed(block, counts, is_wide, exec)?, block, counts),
                    None,
                    exec,
                ),
            };
            let error = jet.relative_error(FLAT);
            if error <= exec.target_error() {
                return Ok(jet);
            } else if best.as_ref().is_none_or(|best| error <= best.0) {
                best = Some((error, jet));
            }
        }
    }
    if let Some((_, jet)) = best {
        return Ok(jet);
    } else if least_refused.is_finite() {
        exec.require_time_for(exec.seconds_for(least_refused))?;
    }
    Err(match modes {
        [] => not_positive(),
        _ => Error::TooLarge(
            "A pattern with this many photons in this many modes is out of reach.".into(),
        ),
    })
}

fn as_mixed(
    block: &Block<Wide<f64>>,
    counts: &[usize],
    is_wide: bool,
    exec: &Exec,
) -> Result<Moments<Wide<f64>>> {
    if counts.is_empty() {
        return Ok(Moments::constant(1.0.into()));
    }
    let input = Repeated { matrix: &block.matrix, counts, loops: block.loops.as_deref() };
    Uncertain { input, errors: [block.errors.entry, block.errors.loops] }
        .by_quadratures(is_wide, exec)
}

/// From those of the hafnian.
fn as_chance(
    moments: Moments<Wide<f64>>,
    block: &Block<Wide<f64>>,
    counts: &[usize],
) -> Moments<Wide<f64>> {
    let inverses = counts
        .iter()
        .flat_map(|&count| 2..=count)
        .map(|k| Unbounded::new((k as f64).recip(), 0, 0.0));
    let factor =
        inverses.fold(moments.factor * block.vacuum(DoubleDouble), |all, inverse| all * inverse);
    Moments { factor, ..moments }
}
