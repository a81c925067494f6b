//! Walks the tree of modes that are in or out of the set, down and back.
//!
//! A set without a mode keeps its slot, and one with it gets a copy. The last modes go one
//! at a time for many sets, whose roots then overlap.

use pulp::Simd;

use super::pair::{Accumulating, eliminate, restore};
use crate::Result;
use crate::exec::{Aligned, Checkpoint, vectorized};
use crate::matrix::packed_index;
use crate::torontonian::exponential::Exponential;
use crate::torontonian::problem::Problem;

/// The last modes, which go side by side.
const BROAD_MODES: usize = 4;
/// A subtree with this many modes is worth a check for cancellation.
const CHECKED_MODES: usize = 8;

pub(super) struct Walker<'a, F: Accumulating> {
    field: &'a F,
    /// Present if row 0 is a border: the exponential, and what undoes the border's scale.
    border: Option<(Exponential<F>, F::Number)>,
    rows_per_mode: usize,
    /// For each number of modes, where the copies with that many begin. Those with fewer come later.
    starts: Vec<usize>,
    /// The slots of the sets of the last modes. The first is that of the set without any.
    pub broad: Vec<usize>,
}

pub(super) struct Space<F: Accumulating> {
    pub slots: Aligned<F::Number>,
    pub rows: Aligned<F::Number>,
    pub broad: Vec<usize>,
    pub sizes: [<F::Simd as Simd>::f64s; 2],
}

/// Evaluates an expression in which a few `rows` are a constant, if that pays.
macro_rules! unrolled {
    ($field:ty, $rows:ident, $body:expr) => {
        unrolled!($field, $rows, $body, 2 3 4 5 6 7 8 9 10)
    };
    ($field:ty, $rows:ident, $body:expr, $($n:literal)*) => {
        match $rows {
            $($n if const { <$field>::IS_DOUBLES } => {
                let $rows = $n;
                $body
            })*
            _ => $body,
        }
    };
}

impl<'a, F: Accumulating> Walker<'a, F> {
    /// For a walk over the last `own` modes. It comes with the numbers in all its slots.
    pub fn new(
        field: &'a F,
        border: Option<(Exponential<F>, F::Number)>,
        problem: &Problem,
        own: usize,
    ) -> (Self, usize) {
        let (rows_per_mode, starts) = (problem.rows_per_mode(), vec![0; own + 1]);
        let mut walker = Self { field, border, rows_per_mode, starts, broad: vec![0] };
        let mut end = walker.length(problem.modes());
        for modes in (1..=own).rev() {
            let (length, copies) = (walker.length(modes), walker.broad.len());
            walker.starts[modes] = end;
            if modes <= BROAD_MODES {
                walker.broad.extend((0..copies).map(|copy| end + copy * length));
            }
            end += copies * length;
        }
        (walker, end)
    }

    #[inline(always)]
    pub fn rows(&self, modes: usize) -> usize {
        usize::from(self.border.is_some()) + modes * self.rows_per_mode
    }

    /// The numbers in the slot of this many modes.
    #[inline(always)]
    pub fn length(&self, modes: usize) -> usize {
        1 + packed_index(self.rows(modes), 0)
    }

    #[inline(never)]
    pub fn take(&self, slot: &mut [F::Number], modes: usize, is_in: Option<&F::Number>) {
        vectorized!(
            self.field.simd(),
            for pair in 0..self.rows_per_mode / 2 {
                eliminate(self.field, slot, self.rows(modes) - 2 * pair, is_in);
            }
        );
    }

    #[inline(never)]
    pub fn give_back(&self, slot: &mut [F::Number], modes: usize, spare: &mut [F::Number]) {
        vectorized!(
            self.field.simd(),
            for pair in (0..self.rows_per_mode / 2).rev() {
                restore(self.field, slot, self.rows(modes) - 2 * pair, spare);
            }
        );
    }

    /// Gives each of the `sets` a copy with the last of `modes` in it.
    #[inline(never)]
    fn branch(&self, slots: &mut [F::Number], sets: &[usize], modes: usize) {
        let (rows, (old, new)) = (self.rows(modes), slots.split_at_mut(self.starts[modes]));
        vectorized!(
            self.field.simd(),
            unrolled!(F, rows, {
                let length = 1 + packed_index(rows, 0);
                for (copy, &set) in sets.iter().enumerate() {
                    let slot = &mut new[copy * length..][..length];
                    for (to, from) in slot.iter_mut().zip(&old[set..][..length]) {
                        to.clone_from(from);
                    }
                    match F::IS_DOUBLES && self.rows_per_mode == 2 {
                        true => eliminate(self.field, slot, rows, None),
                        false => self.take(slot, modes, None),
                    }
                }
            })
        );
    }

    /// Gives each of the `sets` the moments of its copy, less its own.
    #[inline(never)]
    fn join(&self, slots: &mut [F::Number], sets: &[usize], modes: usize, spare: &mut [F::Number]) {
        let (rows, (old, new)) = (self.rows(modes), slots.split_at_mut(self.starts[modes]));
        vectorized!(
            self.field.simd(),
            unrolled!(F, rows, {
                let length = 1 + packed_index(rows, 0);
                for (copy, &set) in sets.iter().enumerate() {
                    let (slot, own) =
                        (&mut new[copy * length..][..length], &mut old[set..][..length]);
                    if F::IS_DOUBLES && self.rows_per_mode == 2 {
                        restore(self.field, slot, rows, spare);
                        self.merge(slot, own, 1 + packed_index(rows - 2, 0));
                    } else {
                        self.give_back(slot, modes, spare);
                        self.merge(slot, own, self.length(modes - 1));
                    }
                }
            })
        );
    }

    #[inline(always)]
    fn merge(&self, with: &[F::Number], without: &mut [F::Number], shared: usize) {
        for (to, from) in without[..shared].iter_mut().zip(with) {
            *to = self.field.sub(from, to);
        }
        for (to, from) in without[shared..].iter_mut().zip(&with[shared..]) {
            to.clone_from(from);
        }
    }

    /// Turns the state in a slot into its moments, summed over the `modes` that are left.
    pub fn visit(
        &self,
        space: &mut Space<F>,
        slot: usize,
        modes: usize,
        checkpoint: &Checkpoint,
    ) -> Result<()> {
        if modes > BROAD_MODES {
            if modes == CHECKED_MODES {
                checkpoint.check()?;
            }
            self.branch(&mut space.slots, &[slot], modes);
            self.visit(space, self.starts[modes], modes - 1, checkpoint)?;
            self.visit(space, slot, modes - 1, checkpoint)?;
            self.join(&mut space.slots, &[slot], modes, &mut space.rows);
            return Ok(());
        }
        space.broad[0] = slot;
        let sets = |left: usize| &space.broad[..1 << (modes - left)];
        (1..=modes).rev().for_each(|left| self.branch(&mut space.slots, sets(left), left));
        vectorized!(
            self.field.simd(),
            for &set in &space.broad {
                self.close(&mut space.slots[set..], &mut space.sizes);
            }
        );
        (1..=modes).for_each(|left| self.join(&mut space.slots, sets(left), left, &mut space.rows));
        Ok(())
    }

    /// Turns a weight into its term.
    #[inline(always)]
    fn close(&self, slot: &mut [F::Number], [sizes, squares]: &mut [<F::Simd as Simd>::f64s; 2]) {
        let (field, simd) = (self.field, self.field.simd());
        if self.rows_per_mode > 2 {
            slot[0] = field.mul(&slot[0], &field.inverse_root(&slot[0]));
        }
        // A small exponential has an absolute error, so the size is taken before it.
        let size = field.magnitude(&slot[0]);
        if let Some((exponential, square)) = &self.border {
            slot[0] = field.mul(&slot[0], &exponential.of(field, &slot[1]));
            slot[1] = field.mul(&slot[0], square);
        }
        (*sizes, *squares) =
            (simd.add_f64s(*sizes, size), simd.mul_add_e_f64s(size, size, *squares));
    }
}
