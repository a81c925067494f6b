//! The sum over all sets. The first modes' choices differ between lanes, and the next between chunks.

use pulp::Simd;

use super::pair::Accumulating;
use super::tree::{Space, Walker};
use crate::exec::{Checkpoint, aligned, vectorized};
use crate::matrix::packed_index;
use crate::numeric::Wide;
use crate::torontonian::amplification::Amplification;
use crate::torontonian::exponential::Exponential;
use crate::torontonian::problem::Problem;
use crate::{Exec, Result, Symmetric};

/// The moments over `2^shift`, with the sums of the terms' sizes and of their squares.
pub(super) struct Totals {
    pub moments: Symmetric<Wide<f64>>,
    pub shift: i64,
    pub sizes: [f64; 2],
}

/// The exponent of a problem with a border must be -1/2.
pub(super) fn moments<F: Accumulating>(
    field: &F,
    problem: &Problem,
    bounds: Amplification,
    exec: &Exec,
) -> Result<Totals> {
    // The border is scaled down until its corner is no larger than the other entries.
    let form = 2.0 * bounds.exponent / bounds.largest;
    let shift = if form > 1.0 { libm::ilogb(form) / 2 + 1 } else { 0 };
    let (simd, modes, square) = (field.simd(), problem.modes(), libm::scalbn(1.0, 2 * shift));
    let border = problem.border.is_some().then(|| {
        (Exponential::new(field, square / 2.0, bounds.exponent), field.number(square.into()))
    });
    let lane_bits = (F::Simd::F64_LANES.ilog2() as usize).min(modes);
    let chunk_bits = ((modes - lane_bits).saturating_sub(8) / 2).min(8);
    let own = modes - lane_bits - chunk_bits;
    let (walker, length) = Walker::new(field, border, problem, own);
    let (zero, whole) = (field.number(0.0.into()), walker.length(modes));
    exec.require_room_for((size_of::<F::Number>() * (whole << chunk_bits)) as f64)?;
    let root = vectorized!(simd, problem.load(field, libm::scalbn(1.0, -shift)));

    let space = || Space::<F> {
        slots: aligned(zero.clone(), length),
        rows: aligned(zero.clone(), 2 * walker.rows(modes)),
        broad: walker.broad.clone(),
        sizes: [simd.splat_f64s(0.0); 2],
    };
    let chunk = |space: &mut Space<F>, chunk: usize, checkpoint: &Checkpoint| {
        let set = |lane: usize| chunk << lane_bits | (lane % (1 << lane_bits));
        (space.slots[0], space.sizes) = (field.number(1.0.into()), [simd.splat_f64s(0.0); 2]);
        space.slots[1..whole].clone_from_slice(&root);
        for (bit, left) in (own + 1..=modes).rev().enumerate() {
            let is_in = field.wholes(|lane| (set(lane) >> bit & 1) as f64);
            walker.take(&mut space.slots, left, Some(&is_in));
        }
        walker.visit(space, 0, own, checkpoint)?;
        (own + 1..=modes)
            .for_each(|left| walker.give_back(&mut space.slots, left, &mut space.rows));
        let is_odd = |lane| (set(lane).count_ones() as usize + modes - own) % 2 == 1;
        let signs = field.wholes(|lane| {
            f64::from(lane >> lane_bits == 0) * if is_odd(lane) { -1.0 } else { 1.0 }
        });
        let moments: Vec<_> = space.slots[..whole].iter().map(|x| field.mul(x, &signs)).collect();
        Ok((moments, space.sizes.map(|sizes| simd.reduce_sum_f64s(sizes))))
    };
    let chunks = exec.sized_for(problem.operations()).map_chunks(1 << chunk_bits, space, chunk)?;

    let (mut sums, mut sizes) = (vec![zero; whole], [0.0; 2]);
    for (moments, own) in &chunks {
        vectorized!(
            simd,
            for (sum, moment) in sums.iter_mut().zip(moments) {
                *sum = field.add(sum, moment);
            }
        );
        sizes = [sizes[0] + own[0], sizes[1] + own[1]];
    }
    let totals: Vec<_> = sums.iter().map(|sum| in_two_doubles(field, sum)).collect();
    let top = totals.iter().map(|total| total.1).max().unwrap_or(0);
    let entry = |place: usize, more: i32| {
        totals[place].0.scaled(libm::scalbn(1.0, (totals[place].1 - top) as i32 + more))
    };
    let moments =
        Symmetric::from_fn(problem.excess.size() + 1, |j, k| match (j, k, &problem.border) {
            (0, ..) => entry(0, 0),
            (_, 0, None) => 0.0.into(),
            (_, _, None) => entry(1 + packed_index(j - 1, k - 1), -i32::from(problem.is_doubled)),
            _ => entry(1 + packed_index(j, k), if k == 0 { -shift } else { 0 }),
        });
    Ok(Totals { moments, shift: top, sizes })
}

/// The sum over the lanes, and a power of two.
fn in_two_doubles<F: Accumulating>(field: &F, x: &F::Number) -> (Wide<f64>, i64) {
    let (high, shift) = field.total(x);
    if F::IS_DOUBLES || shift.abs() > 900 {
        return (high.into(), shift);
    }
    let share = libm::scalbn(high, shift as i32) / F::Simd::F64_LANES as f64;
    let (low, own) =
        vectorized!(field.simd(), field.total(&field.sub(x, &field.number(share.into()))));
    (Wide::sum(high, libm::scalbn(low, (own - shift) as i32)), shift)
}
