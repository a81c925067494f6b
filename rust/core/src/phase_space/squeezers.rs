//! Squeezers whose photons do not interfere with those of any other: each photon goes its own way.

use rand::{Rng, RngExt};
use rand_distr::{Binomial, StandardNormal};

use super::counts::{in_rows, poisson};
use crate::{Error, Exec, MatrixRef, Result};

/// What one photon takes, in multiply-adds.
const PHOTON_COST: f64 = 200.0;
/// With more photons for each mode, the modes draw their counts in turn.
const MANY_PHOTONS: usize = 8;

struct Source {
    mean_photons: f64,
    /// With a cutoff: the weights of no pair, of up to one pair, and so on.
    pairs: Option<Vec<f64>>,
    /// The chance that a photon ends in the first mode, in the first two, and so on.
    shares: Vec<f64>,
}

/// A row of photon numbers for each shot, and the share of the distribution that the cutoff removes.
///
/// A row of `shares` holds the chances that a squeezer's photon ends in each mode. What they lack to
/// 1 is lost. A squeezer emits fewer than `cutoff` photons.
pub fn squeezer_samples(
    shares: MatrixRef<f64>,
    mean_photons: &[f64],
    cutoff: Option<usize>,
    shots: usize,
    seed: u64,
    exec: &Exec,
) -> Result<(Vec<i64>, f64)> {
    let [count, modes] = shares.shape();
    let is_valid = |x: &f64| x.is_finite() && *x >= 0.0;
    if count != mean_photons.len() || !mean_photons.iter().chain(shares.entries()).all(is_valid) {
        return Err(Error::Invalid("Each squeezer needs a finite mean and finite shares.".into()));
    }
    let (mut sources, mut kept, mut photons) = (Vec::new(), 1.0, 0.0);
    for (row, &mean_photons) in shares.entries().chunks(modes.max(1)).zip(mean_photons) {
        let pairs = cutoff.map(|cutoff| pair_weights(mean_photons, cutoff, exec)).transpose()?;
        kept *= pairs.as_ref().map_or(1.0, |all| all[all.len() - 1] / (1.0 + mean_photons).sqrt());
        photons += mean_photons.min((MANY_PHOTONS * modes) as f64) + 1.0;
        sources.push(Source { mean_photons, pairs, shares: running_sums(row.iter().copied()) });
    }
    let operations = PHOTON_COST * photons + 10.0 * modes as f64;
    let counts = in_rows([shots, modes], operations, seed, exec, |rows, random| {
        for row in rows.chunks_exact_mut(modes) {
            for source in &sources {
                source.scatter(2 * source.emit(random)?, row, random);
            }
        }
        Ok(())
    })?;
    Ok((counts, 1.0 - kept))
}

fn running_sums(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, term: f64| {
        *sum += term;
        Some(*sum)
    };
    terms.scan(0.0, add).collect()
}

/// The running sums of the weights of the numbers of pairs, as far as they matter.
fn pair_weights(mean_photons: f64, cutoff: usize, exec: &Exec) -> Result<Vec<f64>> {
    // After this many pairs, less than e^-40 of the distribution is left.
    let length = cutoff.div_ceil(2).clamp(1, (40.0 * (1.0 + mean_photons)) as usize);
    exec.require_room_for(16.0 * length as f64)?;
    let (ratio, mut weight) = (mean_photons / (1.0 + mean_photons), 1.0);
    Ok(running_sums((0..length).map(|pairs| {
        let next = weight * ratio * (pairs as f64 + 0.5) / (pairs as f64 + 1.0);
        std::mem::replace(&mut weight, next)
    })))
}

impl Source {
    /// The number of pairs. Without a cutoff, it is Poisson's for a mean of a normal number squared.
    fn emit(&self, random: &mut impl Rng) -> Result<i64> {
        let Some(sums) = &self.pairs else {
            let normal: f64 = random.sample(StandardNormal);
            return poisson(self.mean_photons * normal * normal / 2.0, random);
        };
        let point = random.random::<f64>() * sums[sums.len() - 1];
        Ok(if point < sums[0] { 0 } else { sums.partition_point(|&sum| sum < point) as i64 })
    }

    fn scatter(&self, mut photons: i64, row: &mut [i64], random: &mut impl Rng) {
        if photons <= (MANY_PHOTONS * row.len()) as i64 {
            for _ in 0..photons {
                let point: f64 = random.random();
                if let Some(count) = row.get_mut(self.shares.partition_point(|&sum| sum <= point)) {
                    *count += 1;
                }
            }
            return;
        }
        let mut passed = 0.0;
        for (count, &sum) in row.iter_mut().zip(&self.shares) {
            let chance = if sum < 1.0 { (sum - passed) / (1.0 - passed) } else { 1.0 };
            let taken = Binomial::new(photons as u64, chance).map_or(0, |law| random.sample(law));
            (*count, photons, passed) = (*count + taken as i64, photons - taken as i64, sum);
        }
    }
}
