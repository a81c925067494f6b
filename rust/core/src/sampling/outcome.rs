//! The outcome of one mode, by the method that suits its state.

use num_complex::Complex64;
use rand::{Rng, RngExt};

use super::amplitudes::{amplitudes, table_nanoseconds};
use super::circle::{Circle, torus_nanoseconds};
use super::conditional::Conditional;
use super::dim::{Dim, Workspace};
use super::first_click::{radius_of_rest, rest_of_pulse};
use super::pulse::Pulse;
use crate::{Error, Exec, Result};

/// The breadths of a distribution from which its table may not be the quickest way.
const BRIGHT_CLICK: f64 = 100.0;
const BRIGHT_COUNT: f64 = 2000.0;
/// The photons so far from which the same holds.
const MANY_PHOTONS: usize = 24;
/// In nanoseconds. A step that needs a longer sum over a torus is out of reach.
const LONGEST_TORUS: f64 = 3e10;

/// After a click, the value that the mode's variable is fixed at.
#[inline(always)]
pub(super) fn click(
    state: &Conditional,
    workspace: &mut Workspace,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<Option<Complex64>> {
    let Some(mut dim) = Dim::new(state, workspace) else {
        return click_of_any_mode(state, random, exec);
    };
    let count = count_of_dim_mode(&mut dim, state, usize::MAX, random, exec)?;
    if count == 0 {
        return Ok(None);
    }
    let radius = radius_of_rest(count, random);
    Ok(Some(match dim.rest_of_pulse(radius, random) {
        Some(rest) => rest,
        None => rest_of_pulse(&amplitudes(state, usize::MAX, exec)?, radius, random),
    }))
}

#[inline(never)]
fn click_of_any_mode(
    state: &Conditional,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<Option<Complex64>> {
    if state.breadth() > BRIGHT_CLICK
        && let Some(pulse) = Pulse::new(state, exec)?
    {
        return Ok(pulse.click(random));
    }
    let amplitudes = amplitudes(state, usize::MAX, exec)?;
    let count = index_at(&amplitudes, random.random());
    Ok((count > 0).then(|| rest_of_pulse(&amplitudes, radius_of_rest(count, random), random)))
}

/// The choice of method must not look at `heterodyne`, or the count would be biased.
#[inline(always)]
pub(super) fn count(
    state: &Conditional,
    heterodyne: Complex64,
    most: usize,
    workspace: &mut Workspace,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<usize> {
    match Dim::new(state, workspace) {
        Some(mut dim) => count_of_dim_mode(&mut dim, state, most, random, exec),
        None => count_of_any_mode(state, heterodyne, most, random, exec),
    }
}

#[inline(always)]
fn count_of_dim_mode(
    dim: &mut Dim,
    state: &Conditional,
    most: usize,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<usize> {
    let quantile = random.random();
    match dim.count(quantile, most) {
        Some(count) => Ok(count),
        // A new quantile would take from the tail.
        None => Ok(index_at(&amplitudes(state, usize::MAX, exec)?, quantile)),
    }
}

#[inline(never)]
fn count_of_any_mode(
    state: &Conditional,
    heterodyne: Complex64,
    most: usize,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<usize> {
    let is_bright = state.breadth() > BRIGHT_COUNT || state.photons_so_far() > MANY_PHOTONS;
    // The radius alone shows that a count is far past its limit.
    let is_mostly_refused = 2.0 * (most as f64) < state.intensity();
    if !is_bright || !is_mostly_refused && torus_nanoseconds(state) >= table_nanoseconds(state) {
        match amplitudes(state, usize::MAX, exec) {
            Err(Error::TooLarge(_)) if torus_nanoseconds(state) <= LONGEST_TORUS => {}
            table => return Ok(index_at(&table?, random.random())),
        }
    }
    let circle = Circle::through(heterodyne);
    if circle.fewest > most {
        return Ok(circle.fewest);
    } else if torus_nanoseconds(state) > LONGEST_TORUS {
        return Err(state.out_of_reach());
    }
    Ok(circle.fewest + index_at(&circle.amplitudes(state, exec)?, random.random()))
}

/// A count from the mode's distribution up to `most`, as if there were no more of it.
pub(super) fn cut_count(
    state: &Conditional,
    most: usize,
    random: &mut impl Rng,
    exec: &Exec,
) -> Result<usize> {
    Ok(index_at(&amplitudes(state, most, exec)?, random.random()))
}

fn index_at(amplitudes: &[Complex64], quantile: f64) -> usize {
    let mut left = quantile * amplitudes.iter().map(Complex64::norm_sqr).sum::<f64>();
    let is_reached = |amplitude: &Complex64| {
        left -= amplitude.norm_sqr();
        left < 0.0
    };
    amplitudes.iter().position(is_reached).unwrap_or(amplitudes.len() - 1)
}
