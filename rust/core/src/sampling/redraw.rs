//! Draws a shot until it is within the limits and within reach.

use std::sync::OnceLock;

use rand_chacha::ChaCha8Rng;

use super::chain::{Chain, Reading};
use super::{Detector, Limits};
use crate::random::stream;
use crate::{Error, Exec, Result};

/// The draws of one shot after which its limits count as impossible to meet.
const MOST_DRAWS: usize = 20_000;
/// The draws after which a shot asks whether they are, so that not every shot has to find out.
const DRAWS_BEFORE_DOUBT: usize = 32;
/// When one shot is out of reach this often, so is the state.
const MOST_FAILURES: usize = 16;

/// Patterns, and all that sets them apart from samples of the state.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// One after the other.
    pub patterns: Vec<usize>,
    /// The draws that passed a limit, and were replaced.
    pub redrawn: usize,
    /// The draws that could not be computed, and were replaced.
    pub out_of_reach: usize,
    /// The patterns for which each mode's distribution was cut off at the limit.
    pub forced: usize,
}

impl Batch {
    pub(super) fn followed_by(mut self, next: Self) -> Self {
        self.patterns.extend(next.patterns);
        self.redrawn += next.redrawn;
        self.out_of_reach += next.out_of_reach;
        self.forced += next.forced;
        self
    }
}

/// What becomes of a shot that is out of reach, or cannot meet the limits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setbacks {
    Fail,
    Tally,
}

pub(super) struct Drawing {
    reading: Reading,
    limits: Limits,
    setbacks: Setbacks,
    seed: u64,
    are_limits_hopeless: OnceLock<bool>,
}

impl Drawing {
    pub fn new(detector: Detector, limits: Limits, setbacks: Setbacks, seed: u64) -> Self {
        let reading = match detector {
            Detector::Counting => Reading::Count { most: limits.each.min(limits.total) },
            Detector::Threshold => Reading::Click,
        };
        Self { reading, limits, setbacks, seed, are_limits_hopeless: OnceLock::new() }
    }

    pub fn add_shot(
        &self,
        shot: usize,
        chain: &mut Chain,
        batch: &mut Batch,
        exec: &Exec,
    ) -> Result<()> {
        let random = &mut stream(self.seed, shot);
        if self.add_first_within(self.reading, DRAWS_BEFORE_DOUBT, random, chain, batch, exec)? {
            return Ok(());
        }
        let can_force = self.setbacks == Setbacks::Tally
            && matches!(self.reading, Reading::Count { .. })
            && self.limits.each <= self.limits.total;
        if !(can_force && self.are_limits_hopeless(chain, exec)?)
            && self.add_first_within(self.reading, MOST_DRAWS, random, chain, batch, exec)?
        {
            return Ok(());
        }
        let forced = Reading::CutCount { most: self.limits.each };
        if can_force && self.add_first_within(forced, MOST_DRAWS, random, chain, batch, exec)? {
            batch.forced += 1;
            return Ok(());
        }
        Err(Error::Invalid(
            "Hardly any shot stays within cutoff and max_photons: raise them.".into(),
        ))
    }

    /// Whether one of this many draws is within the limits.
    fn add_first_within(
        &self,
        reading: Reading,
        draws: usize,
        random: &mut ChaCha8Rng,
        chain: &mut Chain,
        batch: &mut Batch,
        exec: &Exec,
    ) -> Result<bool> {
        let mut failures = 0;
        for _ in 0..draws {
            match self.draw(reading, random, chain, exec) {
                Ok(Some(pattern)) => {
                    batch.patterns.extend(pattern);
                    return Ok(true);
                }
                Ok(None) => batch.redrawn += 1,
                Err(Error::TooLarge(_))
                    if self.setbacks == Setbacks::Tally && failures < MOST_FAILURES =>
                {
                    failures += 1;
                    batch.out_of_reach += 1;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }

    fn draw<'a>(
        &self,
        reading: Reading,
        random: &mut ChaCha8Rng,
        chain: &'a mut Chain,
        exec: &Exec,
    ) -> Result<Option<&'a [usize]>> {
        let mut total = 0_usize;
        let is_within = &mut |_, count| {
            total = total.saturating_add(count);
            count <= self.limits.each && total <= self.limits.total
        };
        chain.shot(reading, random, is_within, exec)
    }

    /// The trial has a stream of its own, so every thread that runs it finds the same. None waits
    /// for another, since it could not hear a cancellation meanwhile.
    fn are_limits_hopeless(&self, chain: &mut Chain, exec: &Exec) -> Result<bool> {
        let (random, mut unrefused) = (&mut stream(self.seed, usize::MAX), 0);
        for _ in 0..MOST_DRAWS {
            if unrefused == 3 || self.are_limits_hopeless.get().is_some() {
                break;
            }
            match self.draw(self.reading, random, chain, exec) {
                Ok(None) => {}
                Ok(Some(_)) | Err(Error::TooLarge(_)) => unrefused += 1,
                Err(error) => return Err(error),
            }
        }
        Ok(*self.are_limits_hopeless.get_or_init(|| unrefused < 3))
    }
}
