//! Exact samples of a Gaussian state, by the chain rule.
//!
//! A mixed state is a pure one with a random displacement. A pure state is the function
//! `exp(z B z / 2 + γ z)`, and a heterodyne outcome fixes one of its variables. So a shot first
//! draws heterodyne outcomes for all modes, and then replaces them, one mode at a time, by the
//! detector's outcome given all the others (Bulmer and others, 2022).

mod amplitudes;
mod attempt;
mod chain;
mod circle;
mod conditional;
mod dim;
mod first_click;
mod minors;
mod octet;
mod outcome;
mod pulse;
mod redraw;
mod state;
mod torus;

use std::sync::{Mutex, PoisonError};

use crate::random::stream;
use crate::{Error, Exec, Result};
use chain::{Chain, Reading};
#[doc(hidden)]
pub use redraw::Batch;
use redraw::{Drawing, Setbacks};
pub use state::Sampler;

/// What a detector tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detector {
    /// The number of photons.
    Counting,
    /// 1 for any photons.
    Threshold,
}

/// A shot past these is drawn again.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The most that one detector may show.
    pub each: usize,
    /// The most that all may show together.
    pub total: usize,
}

impl Sampler {
    /// The patterns of `shots` shots, one after the other, and how many were drawn again.
    ///
    /// It fails with [`Error::TooLarge`] once it has used up the time that `exec` allows.
    pub fn sample(
        &self,
        shots: usize,
        detector: Detector,
        limits: Limits,
        seed: u64,
        exec: &Exec,
    ) -> Result<(Vec<usize>, usize)> {
        let drawing = Drawing::new(detector, limits, Setbacks::Fail, seed);
        self.draw(shots, &drawing, exec).map(|batch| (batch.patterns, batch.redrawn))
    }

    /// As [`Self::sample`], but a shot that is out of reach is drawn again, and a limit on each
    /// detector that hardly any shot meets is forced. The caller must pass on what was done.
    #[doc(hidden)]
    pub fn sample_leniently(
        &self,
        shots: usize,
        detector: Detector,
        limits: Limits,
        seed: u64,
        exec: &Exec,
    ) -> Result<Batch> {
        self.draw(shots, &Drawing::new(detector, limits, Setbacks::Tally, seed), exec)
    }

    fn draw(&self, shots: usize, drawing: &Drawing, exec: &Exec) -> Result<Batch> {
        exec.require_room_for(24.0 * shots as f64 * self.mean.len() as f64)?;
        let groups = self.in_groups(shots, exec, |group, chain, exec| {
            let mut batch = Batch::default();
            for shot in group {
                drawing.add_shot(shot, chain, &mut batch, exec)?;
            }
            Ok(batch)
        })?;
        Ok(groups.into_iter().fold(Batch::default(), Batch::followed_by))
    }

    /// The shots that have at most one photon in each mode, and `quotas[class]` photons in the
    /// modes of each class. A shot is abandoned as soon as it cannot be one of them.
    pub fn successes(
        &self,
        shots: usize,
        classes: &[usize],
        quotas: &[usize],
        seed: u64,
        exec: &Exec,
    ) -> Result<Vec<usize>> {
        if classes.len() != self.mean.len() || classes.iter().any(|&class| class >= quotas.len()) {
            return Err(Error::Invalid("Each mode needs a class, and each class a quota.".into()));
        }
        // How many modes of each class must show no photon, and how many one.
        let mut wanted: Vec<_> =
            quotas.iter().map(|&quota| [-(quota as i64), quota as i64]).collect();
        classes.iter().for_each(|&class| wanted[class][0] += 1);
        let groups = self.in_groups(shots, exec, |group, chain, exec| {
            let (mut successes, mut left) = (Vec::new(), Vec::new());
            for shot in group {
                left.clone_from(&wanted);
                let can_succeed = &mut |mode: usize, count: usize| {
                    left[classes[mode]]
                        .get_mut(count)
                        .is_some_and(|left| std::mem::replace(left, *left - 1) > 0)
                };
                let pattern = chain.shot(
                    Reading::Count { most: 1 },
                    &mut stream(seed, shot),
                    can_succeed,
                    exec,
                )?;
                successes.extend(pattern.map(|_| shot));
            }
            Ok(successes)
        })?;
        Ok(groups.concat())
    }

    /// Each shot has its own stream of random numbers, so the grouping changes nothing.
    fn in_groups<T: Send>(
        &self,
        shots: usize,
        exec: &Exec,
        work: impl Fn(std::ops::Range<usize>, &mut Chain, &Exec) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // Even a shot without photons takes this long.
        let least_seconds = 1e-7 + 5e-10 * self.mean.len().pow(2) as f64;
        exec.require_time_for(shots as f64 * least_seconds / exec.threads() as f64)?;
        // Which steps are refused must not depend on the threads. Few shots share many threads.
        let thread_seconds = exec.max_seconds() * if shots < 16 { 16.0 } else { 1.0 };
        let length = shots.div_ceil(1024).max((shots / 64).clamp(1, 8));
        // A chain's memory is worth keeping for the next group.
        let spare = Mutex::new(Vec::new());
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        exec.until_deadline(|exec| {
            exec.map(shots.div_ceil(length), |group, exec| {
                let exec = exec.with_max_seconds(thread_seconds / exec.threads() as f64);
                let group = group * length..shots.min((group + 1) * length);
                let mut chain = spare().pop().unwrap_or_else(|| Chain::new(self));
                let result = work(group, &mut chain, &exec.part(0.0, 0.0));
                spare().push(chain);
                result
            })
        })
    }
}
