//! The hafnian as an average over the signs of all pair eliminations.
//!
//! The first sign is fixed, the next ones differ between SIMD lanes, the next ones between chunks,
//! and each chunk walks the tree of the rest. Chunks depend on the size and the lanes alone.

use std::marker::PhantomData;

use pulp::{Scalar, Simd};

use super::elimination::Eliminator;
use super::shape::Hafnian;
use super::sign_tree::Tree;
use super::steps::{Closing, Form, Step, Steps};
use crate::exec::{Checkpoint, Space, WithLanes, vectorized};
use crate::matrix::packed_positions;
use crate::numeric::{Arithmetic, Ring, Value, with_length};
use crate::precision::{LargeSum, Sum, Terms, has_ties};
use crate::{Exec, Result};

/// A subtree this deep is worth a check for cancellation.
pub(super) const CHECKED_DEPTH: usize = 5;
/// Smaller sums are precise enough even if all their rounding errors point one way.
const AVERAGING_SIZE: usize = 32;

pub(super) struct SignSum<'a, A: Arithmetic, F> {
    pub form: PhantomData<F>,
    pub shape: Hafnian,
    pub arithmetic: A,
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

impl<A: Arithmetic, F: Form + Sync> WithLanes for SignSum<'_, A, F> {
    type Output = Result<Sum<A>>;

    fn run<S: Simd>(self, simd: S) -> Result<Sum<A>> {
        let ring = Ring { arithmetic: self.arithmetic, simd };
        let closing_size = Eliminator::<A, S>::closing_size(self.shape.loops);
        let tree @ Tree { steps, chunk_bits, .. } =
            Tree::new(self.shape, closing_size, S::F64_LANES, 16);

        let sum = LargeSum {
            arithmetic: self.arithmetic,
            shape: &[&[self.shape.size, self.shape.loops.into()], F::TAG],
            entries: self.entries,
            chunks: 1 << chunk_bits,
            operations: self.shape.operations(),
        };
        let errors_average = !A::EXACT && self.shape.size >= AVERAGING_SIZE && !self.has_ties();
        // These sums beat the forecast, and a thread can start late by more than a short one takes.
        let exec = self.exec.sized_for(A::COST * self.shape.operations() / 10.0);
        let total = sum.run(
            &exec,
            || Walker::<A, S, F::Steps<A, S>>::new(ring, tree),
            |(walker, space), chunk, checkpoint| {
                let mut terms = walker.sum_chunk(space, self.entries, chunk, checkpoint)?;
                if errors_average {
                    // Within a lane of a chunk, that is. Chunks share the errors above them.
                    let independent = (terms.squares * S::F64_LANES as f64).sqrt();
                    let without_underflow = terms.sizes / f64::from(1 << tree.depth).sqrt();
                    terms.sizes = terms.sizes.min(independent.max(without_underflow));
                }
                Ok(terms)
            },
        )?;
        let Terms { sum: value, sizes, .. } = total.halved(self.arithmetic, steps as u32 - 1);
        // Calibrated against exact results: see the families in tests/matrices/test_precision.py.
        let noise = 3.0 * sizes + steps as f64 * A::magnitude(Scalar, value);
        Ok(Sum { value, noise })
    }
}

impl<A: Arithmetic, F: Form + Sync> SignSum<'_, A, F> {
    #[inline(never)]
    pub fn evaluate(self) -> Result<Sum<A>> {
        self.exec.simd().dispatch(self)
    }

    /// Equal entries make equal terms, whose rounding errors do not average out.
    fn has_ties(&self) -> bool {
        let entries = packed_positions(self.shape.size).zip(self.entries);
        let edges = entries.filter(|((row, column), _)| row != column);
        has_ties(edges.map(|(_, &entry)| A::magnitude(Scalar, entry)))
    }
}

struct Walker<A: Arithmetic, S: Simd, E> {
    ring: Ring<A, S>,
    tree: Tree,
    eliminator: E,
}

impl<A: Arithmetic, S: Simd, E: Steps<A, S>> Walker<A, S, E> {
    /// With room for the whole matrix, and then for one state at each level of a chunk's tree.
    fn new(ring: Ring<A, S>, tree: Tree) -> (Self, Space<A::Lanes<S>>) {
        let eliminator = E::new(ring, tree.steps + 1, tree.shape.loops);
        let walker = Self { ring, tree, eliminator };
        let levels = std::iter::once(0).chain(tree.steps - tree.depth + 1..=tree.steps);
        let space = Space::new(ring.zero(), levels.map(|steps| walker.state_size(steps)).sum());
        (walker, space)
    }

    fn state_size(&self, steps: usize) -> usize {
        E::polynomials(self.tree.vertices - 2 * steps) * (self.tree.steps + 1)
    }

    fn sum_chunk(
        &mut self,
        space: &mut [A::Lanes<S>],
        entries: &[Value<A>],
        chunk: usize,
        checkpoint: &Checkpoint,
    ) -> Result<Terms<A, Scalar>> {
        let (ring, simd, tree) = (self.ring, self.ring.simd, self.tree);
        let (state, spare) = space.split_at_mut(self.state_size(0));
        vectorized!(simd, E::load(ring, tree, state, entries));
        for (step, sign) in tree.fixed_signs(ring, chunk).enumerate() {
            let vertices = tree.vertices - 2 * step;
            vectorized!(simd, self.eliminator.choose_sign(state, vertices, step + 1, sign));
            self.eliminate(state, None, step);
        }
        let terms = self.sum_subtree(state, spare, tree.depth, checkpoint)?;
        let signs = tree.fixed_signs(ring, chunk);
        let sum = signs.fold(terms.sum, |sum, sign| A::signed(simd, sum, sign));
        Ok(Terms { sum, ..terms }.across_lanes(ring))
    }

    fn eliminate(
        &mut self,
        state: &mut [A::Lanes<S>],
        negative: Option<&mut [A::Lanes<S>]>,
        step: usize,
    ) {
        let (simd, eliminator) = (self.ring.simd, &mut self.eliminator);
        let vertices = self.tree.vertices - 2 * step;
        with_length::<A, S, _>(
            step + 1,
            Step::<A, S, E> { simd, eliminator, state, negative, vertices },
        );
    }

    /// Sums over the last `depth` signs. The positive branch reuses `state`.
    /// `squares` covers every partial sum too, since each elimination rounds for all below it.
    fn sum_subtree(
        &mut self,
        state: &mut [A::Lanes<S>],
        spare: &mut [A::Lanes<S>],
        depth: usize,
        checkpoint: &Checkpoint,
    ) -> Result<Terms<A, S>> {
        let (ring, simd, step) = (self.ring, self.ring.simd, self.tree.steps - depth);
        if depth == 0 {
            let closing = Closing::<A, S, E> { simd, eliminator: &mut self.eliminator, state };
            return Ok(with_length::<A, S, _>(step + 1, closing));
        }
        if depth == CHECKED_DEPTH {
            checkpoint.check()?;
        }
        let (negative, spare) = spare.split_at_mut(self.state_size(step + 1));
        self.eliminate(state, Some(negative), step);
        let minus = self.sum_subtree(negative, spare, depth - 1, checkpoint)?;
        let plus = self.sum_subtree(state, spare, depth - 1, checkpoint)?;
        Ok(vectorized!(simd, {
            let sum = ring.sub(plus.sum, minus.sum);
            let (size, below) =
                (A::magnitude(simd, sum), simd.add_f64s(plus.squares, minus.squares));
            let sizes = simd.add_f64s(plus.sizes, minus.sizes);
            Terms { sum, sizes, squares: simd.mul_add_e_f64s(size, size, below) }
        }))
    }
}
