//! Joint cumulants of clicks.
//!
//! They are, up to a sign, those of the events that the modes are empty. A moment of those is the
//! sum, over the block that holds the first event, of that block's cumulant times the others'
//! moment. Solving this for each set takes `3^k` steps, where the sum over partitions takes `k!`.

use super::light::Light;
use super::vacua::Vacua;
use crate::exec::Checkpoint;
use crate::matrix::{expand, total_repeats};
use crate::numeric::{Bits, DoubleDouble, Reals};
use crate::precision::{EXACT_BUDGET, Unbounded};
use crate::random::scramble;
use crate::{Approximate, Error, Exec, Result};

/// With this many bits, what is still lost in the error is below the range of a double.
const MOST_BITS: u64 = 1400;
const WIDE_BITS: u64 = 102;
/// Below this, a double-double loses digits.
const LEAST_CHANCE: f64 = 1e-250;
/// Alike modes have equal errors, which add up to more than random ones.
const PROBE_MARGIN: f64 = 1e4;
/// The steps that a thread takes at a time.
const CHUNK_STEPS: usize = 1 << 15;
/// No memory would hold the sets of more.
const MOST_EVENTS: usize = 40;

struct Events<'a> {
    light: &'a Light,
    /// The mode of each.
    modes: Vec<usize>,
}

impl Light {
    /// The joint cumulant in which each mode's click occurs `counts[mode] > 0` times.
    pub fn click_cumulant(&self, counts: &[usize], exec: &Exec) -> Result<Approximate<f64>> {
        self.require_counts(counts, 1)?;
        let total = total_repeats(counts)?;
        if self.parts().len() != 1 {
            return Ok(Approximate { value: 0.0, relative_error: 0.0 });
        } else if total > MOST_EVENTS {
            return Err(Error::TooLarge(format!(
                "A cumulant of {total} clicks is out of reach: the time triples with each."
            )));
        }
        let events = Events { light: self, modes: expand(counts) };
        exec.require_time_for(exec.seconds_for(events.operations(WIDE_BITS)))?;
        exec.require_room_for(events.bytes(WIDE_BITS))?;
        let mut best = events.cumulant(DoubleDouble, WIDE_BITS, exec)?;
        for bits in [240, 500, MOST_BITS] {
            let operations = events.operations(bits);
            if best.relative_error() <= exec.target_error()
                || operations > EXACT_BUDGET
                || !exec.has_time_for(exec.seconds_for(operations))
            {
                break;
            }
            best = events.cumulant(Bits(bits), bits, exec)?;
        }
        Ok(best.narrowed())
    }
}

impl Events<'_> {
    /// In vectorised multiply-adds.
    fn operations(&self, bits: u64) -> f64 {
        let cost = if bits == WIDE_BITS { 50.0 } else { 1000.0 + 2.0 * bits as f64 };
        let sets = (self.light.modes() as f64).exp2();
        cost * (3_f64.powi(self.modes.len() as i32 - 1) + 100.0 * sets)
    }

    fn bytes(&self, bits: u64) -> f64 {
        (self.modes.len() as f64).exp2() * (32.0 + bits as f64 / 2.0)
    }

    fn cumulant<R: Reals<Number: Send + Sync> + Send + Sync>(
        &self,
        reals: R,
        bits: u64,
        exec: &Exec,
    ) -> Result<Unbounded<f64>> {
        let events = self.modes.len();
        let share = 1.0 / (1.0 + 1.5_f64.powi(events as i32) / 300.0);
        let Vacua { chances, noise } = Vacua::new(reals, bits, self.light, &exec.part(0.0, share))?;
        let of_set = |set: usize| {
            let held = self.modes.iter().enumerate().filter(|(event, _)| set >> event & 1 == 1);
            chances[held.fold(0, |modes, (_, mode)| modes | 1 << mode)].clone()
        };
        let moments: Vec<_> = (0..1 << events).map(of_set).collect();
        let sizes: Vec<_> = moments.iter().map(|x| reals.to_wide(x).high + LEAST_CHANCE).collect();

        let exec = exec.part(share, 1.0 - share);
        let bound = connected(&sizes, |sum, a, b| sum + a * b, &exec.part(0.0, 0.1))?;
        let of_moments = |moments: &[R::Number]| {
            connected(
                moments,
                #[inline(always)]
                |sum, a, b| reals.less_product(sum, a, b),
                &exec.part(0.1, 0.9),
            )
        };
        let empty = of_moments(&moments)?;
        let signed = if events % 2 == 1 { reals.negated(&empty) } else { empty.clone() };
        let value = reals.add(&signed, &reals.number(f64::from(events == 1).into()));
        let value = reals.to_wide(&value).rounded();

        let noise = 4.0 * events as f64 * noise;
        let (mut error, allowed) =
            (libm::scalbn(noise * bound, -(bits as i32)), exec.target_error() * value.abs());
        // The bound grows as the factorial. A run on moments that are shaken by their error does not.
        let shake = libm::scalbn(noise, -(bits as i32));
        if error > allowed && shake > 0.0 && PROBE_MARGIN * shake * sizes[sizes.len() - 1] < allowed
        {
            let shaken = |(set, moment): (usize, &R::Number)| {
                let share = scramble(set as u64) as i64 as f64 / i64::MAX as f64;
                reals.less_product(moment, moment, &reals.number((share * shake).into()))
            };
            let other = of_moments(&moments.iter().enumerate().map(shaken).collect::<Vec<_>>())?;
            let gap = reals.to_wide(&reals.add(&empty, &reals.negated(&other))).high.abs();
            error = error.min(PROBE_MARGIN * gap + LEAST_CHANCE);
        }
        Ok(match value == 0.0 && error == 0.0 {
            true => Unbounded::exact(0.0),
            false => Unbounded::new(value, 0, error),
        })
    }
}

/// The cumulant of all events, from the `moments` of their sets. `less` is `sum - a * b`.
fn connected<T: Clone + Send + Sync>(
    moments: &[T],
    less: impl Fn(&T, &T, &T) -> T + Sync,
    exec: &Exec,
) -> Result<T> {
    // The last event is in every set that has a cumulant.
    let (without, with) = moments.split_at(moments.len() / 2);
    let (mut cumulants, others) = (with.to_vec(), with.len().ilog2());
    let mut done = 0.0;
    for size in 1..=others {
        let sets: Vec<_> = (0..with.len()).filter(|set| set.count_ones() == size).collect();
        let chunks: Vec<_> = sets.chunks((CHUNK_STEPS >> size).max(1)).collect();
        let share = (sets.len() << size) as f64 / 3_f64.powi(others as i32);
        let of_chunk = |(): &mut (), chunk: usize, _: &Checkpoint| {
            Ok(exec.simd().scalar(
                #[inline(always)]
                || {
                    let mut results = Vec::with_capacity(chunks[chunk].len());
                    for &set in chunks[chunk] {
                        let (mut sum, mut block) = (with[set].clone(), set);
                        while block > 0 {
                            block = (block - 1) & set;
                            sum = less(&sum, &cumulants[block], &without[set ^ block]);
                        }
                        results.push(sum);
                    }
                    results
                },
            ))
        };
        let results = exec.part(done, share).map_chunks(chunks.len(), || (), of_chunk)?;
        for (&set, cumulant) in sets.iter().zip(results.into_iter().flatten()) {
            cumulants[set] = cumulant;
        }
        done += share;
    }
    Ok(cumulants.swap_remove(with.len() - 1))
}
