//! What the samplers of this folder share.

use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, Poisson};

use crate::random::stream;
use crate::{Error, Exec, Result};

/// Above this mean, a count might not fit in 63 bits.
const MOST_PHOTONS: f64 = 1e18;
/// The time of the shots that share a stream of random numbers, in multiply-adds.
const PIECE_OPERATIONS: f64 = 2e6;

/// A row of counts for each shot. `fill` is given some rows of zeros, each worth `operations`.
pub(super) fn in_rows(
    [shots, modes]: [usize; 2],
    operations: f64,
    seed: u64,
    exec: &Exec,
    fill: impl Fn(&mut [i64], &mut ChaCha8Rng) -> Result<()> + Sync,
) -> Result<Vec<i64>> {
    exec.require_room_for(8.0 * shots as f64 * modes as f64)?;
    exec.require_time_for(exec.seconds_for(shots as f64 * operations))?;
    let mut counts = vec![0; shots * modes];
    if !counts.is_empty() {
        let length = modes * ((PIECE_OPERATIONS / operations) as usize).max(16);
        exec.fill_pieces(&mut counts, length, |index, rows, _| {
            fill(rows, &mut stream(seed, index))
        })?;
    }
    Ok(counts)
}

/// The photons of a coherent state with this mean.
#[inline]
pub(super) fn poisson(mean: f64, random: &mut impl Rng) -> Result<i64> {
    if mean < 12.0 {
        let (mut count, mut time) = (0, random.sample::<f64, _>(Exp1));
        while time < mean {
            (count, time) = (count + 1, time + random.sample::<f64, _>(Exp1));
        }
        return Ok(count);
    }
    let law = Poisson::new(mean).ok().filter(|_| mean <= MOST_PHOTONS).ok_or_else(|| {
        Error::Invalid("The light is too bright: its photon numbers do not fit in 64 bits.".into())
    })?;
    Ok(random.sample::<f64, _>(law) as i64)
}
