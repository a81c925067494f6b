//! The sign sum in reverse, which gives the derivatives by all entries at once.
//!
//! An adjoint has the layout of a state. Its polynomials are stored highest coefficient first, so
//! that the adjoint of a truncated product is again a truncated product.

use pulp::Simd;
use smallvec::SmallVec;

use super::elimination::{Eliminator, OTHERS, slot};
use super::shape::Hafnian;
use super::sign_sum::CHECKED_DEPTH;
use super::sign_tree::Tree;
use crate::exec::{Aligned, Checkpoint, WithLanes, aligned, vectorized};
use crate::matrix::packed_positions;
use crate::numeric::{Arithmetic, Ring, Value, convolve, dot, multiply};
use crate::{Exec, Result};

pub(super) struct Derivatives<'a, A: Arithmetic> {
    pub shape: Hafnian,
    pub arithmetic: A,
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for Derivatives<'_, A> {
    /// The derivative by each packed entry, and the mean size of the hafnian's terms.
    type Output = Result<(Vec<Value<A>>, f64)>;

    #[inline(never)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let ring = Ring { arithmetic: self.arithmetic, simd };
        let tree = Tree::new(
            self.shape,
            Eliminator::<A, S>::closing_size(self.shape.loops),
            S::F64_LANES,
            10,
        );
        let chunks = self.exec.map_chunks(
            1 << tree.chunk_bits,
            || Workspace::new(ring, tree),
            |space, chunk, checkpoint| space.chunk(self.entries, chunk, checkpoint),
        )?;
        let (scalar, halvings) = (Ring::scalar(self.arithmetic), tree.steps as u32 - 1);
        let total = |entry: usize| scalar.total(chunks.iter().map(|chunk| chunk.0[entry]));
        let mean = |entry| self.arithmetic.halve(total(entry), halvings);
        let size = chunks.iter().map(|chunk| chunk.1).sum::<f64>() / f64::from(halvings).exp2();
        Ok(((0..self.entries.len()).map(mean).collect(), size))
    }
}

/// A state and its adjoint.
struct Buffers<T> {
    state: Aligned<T>,
    adjoint: Aligned<T>,
}

struct Workspace<A: Arithmetic, S: Simd> {
    walker: Walker<A, S>,
    /// The whole matrix, then the negative branch of each step.
    buffers: Vec<Buffers<A::Lanes<S>>>,
}

struct Walker<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    tree: Tree,
    eliminator: Eliminator<A, S>,
    /// The signs of the steps above the chunk's own tree.
    signs: Vec<S::f64s>,
    /// `g` before each step, which overwrites it. The eliminated rows stay where they are.
    old_g: Aligned<A::Lanes<S>>,
    /// Room for `g`, and for its products with the last row of six.
    closing: Aligned<A::Lanes<S>>,
    size: S::f64s,
}

impl<A: Arithmetic, S: Simd> Workspace<A, S> {
    fn new(ring: Ring<A, S>, tree: Tree) -> Self {
        let stride = tree.steps + 1;
        let buffers = (0..=tree.steps).map(|step| {
            let adjoint = aligned(ring.zero(), slot(tree.vertices - 2 * step, 0) * stride);
            let is_branch = step == 0 || step > tree.steps - tree.depth;
            Buffers {
                state: if is_branch { adjoint.clone() } else { aligned(ring.zero(), 0) },
                adjoint,
            }
        });
        let walker = Walker {
            ring,
            tree,
            eliminator: Eliminator::new(ring, stride, tree.shape.loops),
            signs: Vec::new(),
            old_g: aligned(ring.zero(), stride * stride),
            closing: aligned(ring.zero(), 6 * stride),
            size: ring.simd.splat_f64s(0.0),
        };
        Self { walker, buffers: buffers.collect() }
    }

    fn chunk(
        &mut self,
        entries: &[Value<A>],
        chunk: usize,
        checkpoint: &Checkpoint,
    ) -> Result<(Vec<Value<A>>, f64)> {
        let (walker, (whole, spare)) = (&mut self.walker, self.buffers.split_at_mut(1));
        let (ring, simd, tree) = (walker.ring, walker.ring.simd, walker.tree);
        walker.signs = tree.fixed_signs(ring, chunk).collect();
        walker.size = simd.splat_f64s(0.0);
        vectorized!(simd, tree.load(ring, &mut whole[0].state, entries));
        walker.visit(&mut whole[0], spare, 0, 1.0, checkpoint)?;
        let sign = walker.signs.iter().fold(simd.splat_f64s(1.0), |a, &b| simd.mul_f64s(a, b));
        let derivatives = vectorized!(simd, {
            let mut derivatives = Vec::with_capacity(entries.len());
            for (row, column) in packed_positions(tree.shape.size) {
                let lanes = tree.place(row, column).map_or(ring.zero(), |at| whole[0].adjoint[at]);
                derivatives.push(ring.sum_lanes(A::signed(simd, lanes, sign)));
            }
            derivatives
        });
        Ok((derivatives, simd.reduce_sum_f64s(walker.size)))
    }
}

impl<A: Arithmetic, S: Simd> Walker<A, S> {
    /// Fills in the adjoint of the state after `step` steps, whose terms count with `sign`.
    fn visit(
        &mut self,
        own: &mut Buffers<A::Lanes<S>>,
        spare: &mut [Buffers<A::Lanes<S>>],
        step: usize,
        sign: f64,
        checkpoint: &Checkpoint,
    ) -> Result<()> {
        let (simd, stride) = (self.ring.simd, self.tree.steps + 1);
        let (vertices, len) = (self.tree.vertices - 2 * step, step + 1);
        let Some((other, spare)) = spare.split_first_mut() else {
            let term = match self.tree.shape.loops {
                true => vectorized!(simd, self.close_loops(own, sign)),
                false => vectorized!(simd, self.close_six(own, sign)),
            };
            self.size = vectorized!(simd, simd.add_f64s(self.size, A::magnitude(simd, term)));
            return Ok(());
        };
        if spare.len() == CHECKED_DEPTH {
            checkpoint.check()?;
        }
        self.old_g[step * stride..][..len].copy_from_slice(&own.state[..len]);
        let fixed = self.signs.get(step).copied();
        vectorized!(simd, {
            if let Some(fixed) = fixed {
                self.eliminator.choose_sign(&mut own.state, vertices, len, fixed);
            }
            let negative = fixed.is_none().then_some(&mut other.state[..]);
            self.eliminator.eliminate(&mut own.state, negative, vertices, len);
        });
        if fixed.is_none() {
            self.visit(other, spare, step + 1, -sign, checkpoint)?;
        }
        self.visit(own, spare, step + 1, sign, checkpoint)?;
        vectorized!(simd, {
            self.step_back(own, &mut other.adjoint, step, fixed.is_none());
            if let Some(fixed) = fixed {
                self.eliminator.choose_sign(&mut own.adjoint, vertices, len, fixed);
            }
        });
        Ok(())
    }

    /// Returns the term, which is the last coefficient of `g (B_ab + v_a v_b)`.
    #[inline(always)]
    fn close_loops(
        &mut self,
        Buffers { state, adjoint }: &mut Buffers<A::Lanes<S>>,
        sign: f64,
    ) -> A::Lanes<S> {
        let (ring, len) = (self.ring, self.tree.steps + 1);
        let (cycle, sign) = (self.eliminator.load_cycle(state, 3, len), ring.simd.splat_f64s(sign));
        for u in 0..len {
            adjoint[u] = A::signed(ring.simd, cycle[u], sign);
            adjoint[slot(2, 1) * len + u] = A::signed(ring.simd, state[u], sign);
        }
        let (rest, signed_g) = adjoint.split_at_mut(slot(2, 1) * len);
        for (row, other) in [(2, 1), (1, 2)] {
            let products = [(&signed_g[..len], &state[slot(other, 0) * len..][..len])];
            multiply(ring, &products, &mut rest[slot(row, 0) * len..][..len]);
        }
        dot(ring, &state[..len], cycle)
    }

    /// Returns the term, which is the last coefficient of `g` times the hafnian of six vertices. An
    /// entry's adjoint is `g` times the hafnian of the other four.
    #[inline(always)]
    fn close_six(
        &mut self,
        Buffers { state, adjoint }: &mut Buffers<A::Lanes<S>>,
        sign: f64,
    ) -> A::Lanes<S> {
        let (ring, len) = (self.ring, self.tree.steps + 1);
        let edge = |j: usize, k: usize| &state[slot(j.max(k), j.min(k)) * len..][..len];
        let (g, weighted) = self.closing.split_at_mut(len);
        for u in 0..len {
            g[u] = A::signed(ring.simd, state[u], ring.simd.splat_f64s(sign));
        }
        let minors = self.eliminator.load_minors(state, len);
        let minor = |k: usize| &minors[k * len..][..len];
        for k in 0..5 {
            multiply(ring, &[(g, minor(k))], &mut adjoint[slot(5, k) * len..][..len]);
            multiply(ring, &[(g, edge(5, k))], &mut weighted[k * len..][..len]);
        }
        for (j, others) in OTHERS.into_iter().enumerate() {
            for k in 0..j {
                let [p, q, r] = std::array::from_fn(|i| others[i + usize::from(i >= k)]);
                let through = |k: usize| &weighted[k * len..][..len];
                let products =
                    [(through(p), edge(q, r)), (through(q), edge(p, r)), (through(r), edge(p, q))];
                multiply(ring, &products, &mut adjoint[slot(j, k) * len..][..len]);
            }
        }
        multiply(ring, &[0, 1, 2, 3, 4].map(|k| (edge(5, k), minor(k))), &mut adjoint[..len]);
        for x in &mut adjoint[..len] {
            *x = A::signed(ring.simd, *x, ring.simd.splat_f64s(sign));
        }
        dot(ring, g, &adjoint[..len])
    }

    /// Turns the adjoints after a step into the one before it. `change` holds the negative branch's
    /// if there is one, and is left with the adjoint of what the step added.
    #[inline(always)]
    fn step_back(
        &mut self,
        Buffers { state, adjoint }: &mut Buffers<A::Lanes<S>>,
        change: &mut [A::Lanes<S>],
        step: usize,
        has_negative: bool,
    ) {
        let (ring, stride, len) = (self.ring, self.tree.steps + 1, step + 1);
        let (a, b) = (self.tree.vertices - 2 * step - 1, self.tree.vertices - 2 * step - 2);
        for (plus, minus) in adjoint.chunks_exact_mut(stride).zip(change.chunks_exact_mut(stride)) {
            let (plus, minus) = (&mut plus[..=len], &mut minus[..=len]);
            if has_negative {
                let mut difference = ring.sub(plus[0], minus[0]);
                for u in 0..len {
                    let (p, m) = (plus[u + 1], minus[u + 1]);
                    (plus[u], minus[u], difference) = (ring.add(p, m), difference, ring.sub(p, m));
                }
            } else {
                minus.copy_from_slice(plus);
                plus.copy_within(1.., 0);
            }
        }
        let cycle = self.eliminator.load_cycle(state, a + 1, len);
        let (g, rest) = adjoint.split_at_mut(stride);
        let (rest, cycle_adjoint) = rest.split_at_mut((slot(a, b) - 1) * stride);
        let old_g = &self.old_g[step * stride..][..len];
        convolve(
            ring,
            &[(&change[..len], cycle)],
            len,
            #[inline(always)]
            |u, x| g[u] = ring.add(g[u], x),
        );
        convolve(
            ring,
            &[(&change[..len], old_g)],
            len,
            #[inline(always)]
            |u, x| cycle_adjoint[u] = ring.reduce(x),
        );

        let mut products = SmallVec::<[_; 32]>::new();
        for (row, other) in [(a, b), (b, a)] {
            let edge = |k: usize| &state[slot(other, k) * stride..][..len];
            for j in 0..b {
                products.clear();
                for k in (0..b).filter(|&k| k != j) {
                    products.push((&change[slot(j.max(k), j.min(k)) * stride..][..len], edge(k)));
                }
                if j == 0 && self.tree.shape.loops {
                    products.push((&cycle_adjoint[..len], edge(0)));
                }
                let out = &mut rest[(slot(row, j) - 1) * stride..][..len];
                convolve(
                    ring,
                    &products,
                    len,
                    #[inline(always)]
                    |u, x| out[u] = ring.reduce(x),
                );
            }
        }
    }
}
