//! What the sum over signs needs of a way to eliminate pairs.

use pulp::Simd;

use super::elimination::{Eliminator, slot};
use super::sign_tree::Tree;
use crate::exec::vectorized;
use crate::numeric::{Arithmetic, Length, Ring, Value, WithLength};
use crate::precision::Terms;

pub(super) trait Form {
    type Steps<A: Arithmetic, S: Simd>: Steps<A, S>;

    /// Tells its stored shards from those of another form.
    const TAG: &'static [usize];
}

/// The methods are those of [`Eliminator`].
pub(super) trait Steps<A: Arithmetic, S: Simd> {
    fn new(ring: Ring<A, S>, stride: usize, loops: bool) -> Self;
    /// The polynomials in a state.
    fn polynomials(vertices: usize) -> usize;
    fn load(ring: Ring<A, S>, tree: Tree, state: &mut [A::Lanes<S>], entries: &[Value<A>]);
    fn eliminate(
        &mut self,
        state: &mut [A::Lanes<S>],
        negative: Option<&mut [A::Lanes<S>]>,
        vertices: usize,
        len: impl Length,
    );
    /// Gives the next elimination this sign.
    fn choose_sign(
        &mut self,
        state: &mut [A::Lanes<S>],
        vertices: usize,
        len: usize,
        sign: S::f64s,
    );
    fn close(&mut self, state: &[A::Lanes<S>], len: impl Length) -> A::Lanes<S>;
}

/// A call of [`Steps::eliminate`].
pub(super) struct Step<'a, A: Arithmetic, S: Simd, E> {
    pub simd: S,
    pub eliminator: &'a mut E,
    pub state: &'a mut [A::Lanes<S>],
    pub negative: Option<&'a mut [A::Lanes<S>]>,
    pub vertices: usize,
}

impl<A: Arithmetic, S: Simd, E: Steps<A, S>> WithLength for Step<'_, A, S, E> {
    type Output = ();

    #[inline(always)]
    fn run(self, len: impl Length) {
        let Self { simd, eliminator, state, negative, vertices } = self;
        vectorized!(simd, eliminator.eliminate(state, negative, vertices, len));
    }
}

/// A call of [`Steps::close`].
pub(super) struct Closing<'a, A: Arithmetic, S: Simd, E> {
    pub simd: S,
    pub eliminator: &'a mut E,
    pub state: &'a [A::Lanes<S>],
}

impl<A: Arithmetic, S: Simd, E: Steps<A, S>> WithLength for Closing<'_, A, S, E> {
    type Output = Terms<A, S>;

    #[inline(always)]
    fn run(self, len: impl Length) -> Terms<A, S> {
        let Self { simd, eliminator, state } = self;
        vectorized!(simd, {
            let sum = eliminator.close(state, len);
            let sizes = A::magnitude(simd, sum);
            Terms { sum, sizes, squares: simd.mul_f64s(sizes, sizes) }
        })
    }
}

/// Any symmetric matrix.
pub(super) struct Pairs;

impl Form for Pairs {
    type Steps<A: Arithmetic, S: Simd> = Eliminator<A, S>;

    const TAG: &'static [usize] = &[];
}

impl<A: Arithmetic, S: Simd> Steps<A, S> for Eliminator<A, S> {
    fn new(ring: Ring<A, S>, stride: usize, loops: bool) -> Self {
        Self::new(ring, stride, loops)
    }

    fn polynomials(vertices: usize) -> usize {
        slot(vertices, 0)
    }

    #[inline(always)]
    fn load(ring: Ring<A, S>, tree: Tree, state: &mut [A::Lanes<S>], entries: &[Value<A>]) {
        tree.load(ring, state, entries);
    }

    #[inline(always)]
    fn eliminate(
        &mut self,
        state: &mut [A::Lanes<S>],
        negative: Option<&mut [A::Lanes<S>]>,
        vertices: usize,
        len: impl Length,
    ) {
        Self::eliminate(self, state, negative, vertices, len);
    }

    #[inline(always)]
    fn choose_sign(
        &mut self,
        state: &mut [A::Lanes<S>],
        vertices: usize,
        len: usize,
        sign: S::f64s,
    ) {
        Self::choose_sign(self, state, vertices, len, sign);
    }

    #[inline(always)]
    fn close(&mut self, state: &[A::Lanes<S>], len: impl Length) -> A::Lanes<S> {
        Self::close(self, state, len)
    }
}
