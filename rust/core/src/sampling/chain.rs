//! One shot on its way through the modes.

use num_complex::Complex64;
use pulp::Simd;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::conditional::{Conditional, joined_to};
use super::dim::Workspace;
use super::outcome::{click, count, cut_count};
use super::state::Sampler;
use crate::exec::{WithLanes, vectorized};
use crate::{Exec, Matrix, Result};

/// Up to this many, a step takes microseconds.
const FEW_PHOTONS: usize = 12;

/// What is drawn for each mode.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    Click,
    /// Of a count above `most`, only that fact is right.
    Count {
        most: usize,
    },
    /// A count from the mode's distribution up to `most`, as if there were no more of it.
    CutCount {
        most: usize,
    },
}

/// Draws shots one after the other, in the same memory. No shot depends on those before it.
pub(super) struct Chain<'a> {
    sampler: &'a Sampler,
    /// `γ` before any variable is fixed is `α - B conj(α)`. These are `α`.
    displacement: Vec<Complex64>,
    /// Each mode's heterodyne outcome, less `α`.
    noise: Vec<Complex64>,
    /// `γ`, with the variables as they are fixed now.
    gamma: Vec<Complex64>,
    /// The modes that have photons, and how many.
    occupied: Vec<(usize, usize)>,
    photons: usize,
    pattern: Vec<usize>,
    workspace: Workspace,
}

struct Shot<'a, 'b> {
    chain: &'a mut Chain<'b>,
    reading: Reading,
    random: &'a mut ChaCha8Rng,
    go_on: &'a mut dyn FnMut(usize, usize) -> bool,
    exec: &'a Exec<'a>,
}

impl WithLanes for Shot<'_, '_> {
    type Output = Result<bool>;

    fn run<S: Simd>(self, simd: S) -> Result<bool> {
        let Self { chain, reading, random, go_on, exec } = self;
        vectorized!(simd, {
            let sampler = chain.sampler;
            chain.start(random);
            for (place, &mode) in sampler.order.iter().enumerate() {
                chain.pattern[mode] = match reading {
                    // The mode keeps its heterodyne outcome, and so adds no photon to later hafnians.
                    Reading::Click if sampler.is_never_dark[place] => 1,
                    _ => chain.detect(place, reading, random, exec)?,
                };
                if !go_on(mode, chain.pattern[mode]) {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}

impl<'a> Chain<'a> {
    pub fn new(sampler: &'a Sampler) -> Self {
        let zeros = vec![Complex64::ZERO; sampler.order.len()];
        Self {
            sampler,
            pattern: vec![0; zeros.len()],
            occupied: Vec::with_capacity(zeros.len()),
            displacement: zeros.clone(),
            noise: zeros.clone(),
            gamma: zeros,
            photons: 0,
            workspace: Workspace::default(),
        }
    }

    /// One pattern, unless `go_on` turns down the outcome of some mode.
    pub fn shot(
        &mut self,
        reading: Reading,
        random: &mut ChaCha8Rng,
        go_on: &mut dyn FnMut(usize, usize) -> bool,
        exec: &Exec,
    ) -> Result<Option<&[usize]>> {
        exec.report(0.0)?;
        let is_whole = exec.simd().dispatch(Shot { chain: self, reading, random, go_on, exec })?;
        Ok(is_whole.then_some(&self.pattern))
    }

    /// Draws the displacement, and a heterodyne outcome for each mode.
    #[inline(always)]
    fn start(&mut self, random: &mut ChaCha8Rng) {
        self.occupied.clear();
        self.photons = 0;
        self.displacement.copy_from_slice(&self.sampler.mean);
        add_noise(&mut self.displacement, &self.sampler.thermal, random);
        self.noise.fill(Complex64::ZERO);
        add_noise(&mut self.noise, &self.sampler.heterodyne, random);
        self.gamma.copy_from_slice(&self.displacement);
        for mode in 0..self.noise.len() {
            self.shift_variable(mode, self.noise[mode].conj());
        }
    }

    #[inline(always)]
    fn shift_variable(&mut self, mode: usize, step: Complex64) {
        let row = &self.sampler.kernel_rows.entries()[mode * self.gamma.len()..];
        for (gamma, entry) in self.gamma.iter_mut().zip(row) {
            *gamma += entry * step;
        }
    }

    /// Replaces the heterodyne outcome of `mode` by the detector's.
    #[inline(always)]
    fn detect(
        &mut self,
        mode: usize,
        reading: Reading,
        random: &mut ChaCha8Rng,
        exec: &Exec,
    ) -> Result<usize> {
        let kernel = &self.sampler.kernel;
        let heterodyne = (self.displacement[mode] + self.noise[mode]).conj();
        self.shift_variable(mode, -heterodyne);
        let is_crowded = self.photons > FEW_PHOTONS;
        if is_crowded || mode % 16 == 15 {
            exec.report(0.0)?;
        }
        let joined = is_crowded.then(|| joined_to(mode, &self.occupied, kernel));
        let state = Conditional {
            kernel,
            occupied: joined.as_deref().unwrap_or(&self.occupied),
            mode,
            gamma: &self.gamma,
            squeezing: *kernel.get(mode, mode),
            pull: self.gamma[mode],
        };
        let workspace = &mut self.workspace;
        let count = match reading {
            Reading::Click => match click(&state, workspace, random, exec)? {
                Some(rest) => {
                    self.shift_variable(mode, rest);
                    1
                }
                None => 0,
            },
            Reading::Count { most } => count(&state, heterodyne, most, workspace, random, exec)?,
            Reading::CutCount { most } => cut_count(&state, most, random, exec)?,
        };
        self.occupied.extend((count > 0).then_some((mode, count)));
        self.photons += count;
        Ok(count)
    }
}

/// Adds each row of `factor` times a standard normal number.
#[inline(always)]
fn add_noise(sums: &mut [Complex64], factor: &Matrix<Complex64>, random: &mut ChaCha8Rng) {
    for row in factor.entries().chunks_exact(sums.len().max(1)) {
        let normal: f64 = random.sample(StandardNormal);
        for (sum, entry) in sums.iter_mut().zip(row) {
            *sum += entry * normal;
        }
    }
}
