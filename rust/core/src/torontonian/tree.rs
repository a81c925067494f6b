//! Walks the tree of modes that are in or out of the set, with the Schur complement of those that
//! are in. A set then costs the same few operations however many modes there are.
//!
//! The first choices differ between SIMD lanes, and the next between chunks.

use pulp::Simd;

use super::amplification::Amplification;
use super::closing;
use super::exponential::Exponential;
use super::field::{Chunks, Field, Partial, Total};
use super::problem::Problem;
use super::schur;
use crate::exec::{Checkpoint, Space, vectorized};
use crate::matrix::packed_index;
use crate::{Exec, Result};

/// Each chunk repeats the eliminations above it, so it keeps many modes for itself.
const CHUNK_MODES: usize = 15;
/// A subtree with this many modes is worth a check for cancellation.
const CHECKED_MODES: usize = 8;
const MOST_CHUNK_BITS: usize = 14;

struct Walker<'a, F: Field> {
    field: &'a F,
    zero: F::Number,
    /// Present if row 0 is a border, whose corner collects the exponent.
    exponential: Option<Exponential<F>>,
    rows_per_mode: usize,
}

pub(super) fn sum<F: Field>(
    field: &F,
    problem: &Problem,
    bounds: Amplification,
    exec: &Exec,
) -> Result<Total> {
    // The border is scaled down until its corner is no larger than the other entries.
    let form = bounds.exponent / problem.exponent.abs() / bounds.largest;
    let shift = if form > 1.0 { libm::ilogb(form) / 2 + 1 } else { 0 };
    let (modes, scale) = (problem.modes(), libm::scalbn(-problem.exponent, 2 * shift));
    let exponential =
        problem.border.is_some().then(|| Exponential::new(field, scale, bounds.exponent));
    let walker = Walker {
        field,
        zero: field.number(0.0.into()),
        exponential,
        rows_per_mode: problem.rows_per_mode(),
    };
    let root = vectorized!(field.simd(), problem.load(field, libm::scalbn(1.0, -shift)));

    let lane_bits = F::Simd::F64_LANES.ilog2() as usize;
    let free = modes - lane_bits;
    let chunk_bits =
        free.saturating_sub(CHUNK_MODES).max(free.saturating_sub(11).min(3)).min(MOST_CHUNK_BITS);
    let own = modes - lane_bits - chunk_bits;
    // The chunk's state, room for one more or for those of all its levels, and for a row.
    let length = root.len()
        + root.len().max((0..own).map(|left| walker.length(left)).sum())
        + walker.working_length(own)
        + walker.rows(modes);
    let space = || Space::new(walker.zero.clone(), length);
    let shape = &[modes, walker.rows(modes), scale.to_bits() as usize];
    let chunks = Chunks {
        count: 1 << chunk_bits,
        shape,
        root: &root,
        operations: problem.operations(),
        exec,
    };
    field.sum_chunks(chunks, space, |space, chunk, checkpoint| {
        let ((state, spare), mut weight) =
            (space.split_at_mut(root.len()), field.number(1.0.into()));
        state.clone_from_slice(&root);
        let set = |lane: usize| chunk << lane_bits | lane;
        for (bit, left) in (own + 1..=modes).rev().enumerate() {
            let is_in = field.wholes(|lane| (set(lane) >> bit & 1) as f64);
            weight = walker.take_mode(state, spare, left, &weight, Some(&is_in));
        }
        let partial = walker.visit(state, spare, own, &weight, checkpoint)?;
        let is_odd = |lane| (set(lane).count_ones() as usize + modes - own) % 2 == 1;
        let signs = field.wholes(|lane| if is_odd(lane) { -1.0 } else { 1.0 });
        Ok(Partial::<F> {
            sum: vectorized!(field.simd(), field.mul(&partial.sum, &signs)),
            ..partial
        })
    })
}

impl<F: Field> Walker<'_, F> {
    fn rows(&self, modes: usize) -> usize {
        usize::from(self.exponential.is_some()) + modes * self.rows_per_mode
    }

    /// The numbers in the state of this many modes.
    fn length(&self, modes: usize) -> usize {
        packed_index(self.rows(modes), 0)
    }

    /// What a walk over `modes` needs beside its states: four rows go in two steps.
    fn working_length(&self, modes: usize) -> usize {
        if self.rows_per_mode == 2 { 0 } else { 2 * self.length(modes) }
    }

    /// Takes the last of `modes` into the set, in the lanes where `is_in` is 1, and returns the
    /// new weight.
    #[inline(never)]
    fn take_mode(
        &self,
        state: &mut [F::Number],
        spare: &mut [F::Number],
        modes: usize,
        weight: &F::Number,
        is_in: Option<&F::Number>,
    ) -> F::Number {
        let (field, mut weight) = (self.field, weight.clone());
        vectorized!(field.simd(), {
            for rows in (self.rows(modes - 1) + 1..=self.rows(modes)).rev().step_by(2) {
                let mut root = self.eliminate(state, spare, rows, is_in);
                if let Some(is_in) = is_in {
                    let is_out = field.sub(&field.number(1.0.into()), is_in);
                    root = field.add(&field.mul(&root, is_in), &is_out);
                }
                let next = &spare[..packed_index(rows - 2, 0)];
                state[..next.len()].clone_from_slice(next);
                weight = field.mul(&weight, &root);
            }
        });
        weight
    }

    /// Writes the Schur complement of the last two of `rows`, and returns the inverse root of their
    /// determinant.
    #[inline(always)]
    fn eliminate(
        &self,
        from: &[F::Number],
        to: &mut [F::Number],
        rows: usize,
        is_in: Option<&F::Number>,
    ) -> F::Number {
        let field = self.field;
        let [inverse, root] = schur::pivot(field, from, rows);
        if rows > 2 {
            let room = to.split_at_mut(packed_index(rows - 2, 0));
            schur::complement(field, (from, rows), room, &inverse, is_in);
        }
        root
    }

    /// Sums over the `modes` that are left.
    fn visit(
        &self,
        state: &[F::Number],
        spare: &mut [F::Number],
        modes: usize,
        weight: &F::Number,
        checkpoint: &Checkpoint,
    ) -> Result<Partial<F>> {
        let (field, simd) = (self.field, self.field.simd());
        if const { F::Simd::F64_LANES > 1 } && modes == closing::MODES && self.is_plain() {
            return vectorized!(simd, Ok(closing::sum(field, state, weight)));
        }
        vectorized!(simd, {
            match (modes, self.rows_per_mode) {
                (0, 2) => return Ok(self.term(state, weight.clone())),
                (0, _) => {
                    return Ok(self.term(state, field.mul(weight, &field.inverse_root(weight))));
                }
                (CHECKED_MODES, _) => checkpoint.check()?,
                _ => {}
            }
            let taken = match (self.rows_per_mode, self.rows(modes)) {
                // In doubles the loops of these two levels would take as long as their arithmetic.
                (2, 10) if const { F::IS_DOUBLES } => {
                    field.mul(weight, &self.eliminate(state, spare, 10, None))
                }
                (2, 12) if const { F::IS_DOUBLES } => {
                    field.mul(weight, &self.eliminate(state, spare, 12, None))
                }
                (2, rows) => field.mul(weight, &self.eliminate(state, spare, rows, None)),
                _ => {
                    let (next, spare) = spare.split_at_mut(self.length(modes));
                    next.clone_from_slice(&state[..next.len()]);
                    self.take_mode(next, spare, modes, weight, None)
                }
            };
            let (next, below) = spare.split_at_mut(self.length(modes - 1));
            let with = self.visit(next, below, modes - 1, &taken, checkpoint)?;
            let without = self.visit(state, spare, modes - 1, weight, checkpoint)?;
            Ok(with.less(field, &without))
        })
    }

    fn is_plain(&self) -> bool {
        self.rows_per_mode == 2 && self.exponential.is_none()
    }

    #[inline(always)]
    fn term(&self, state: &[F::Number], weight: F::Number) -> Partial<F> {
        let (field, simd) = (self.field, self.field.simd());
        let mut sizes = field.magnitude(&weight);
        let mut sum = weight;
        if let Some(exponential) = &self.exponential {
            sum = field.mul(&sum, &exponential.of(field, &state[0]));
            // A small exponential has an absolute error.
            sizes = simd.max_f64s(sizes, field.magnitude(&sum));
        }
        Partial { sum, sizes, squares: simd.mul_f64s(sizes, sizes) }
    }
}
