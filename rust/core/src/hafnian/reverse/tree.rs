//! The tree of the pairs' signs, down and back. Its first levels are spread over lanes and chunks.

use pulp::{Scalar, Simd};

use super::closing;
use super::many::Many;
use super::step::Step;
use crate::exec::{Aligned, Checkpoint, WithLanes, aligned, vectorized};
use crate::hafnian::repeated::Paired;
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Ring, SignChoices, Value, dot};
use crate::{Error, Exec, Result, Symmetric};

/// The time of the way down and back, beside that of the way down alone.
const COST: f64 = 3.0;

pub(super) fn operations(shape: &Paired) -> f64 {
    COST * shape.operations()
}

/// The moments of `root`, whose row 0 holds the loops and whose last rows are the first pair. With
/// them comes the noise of one minor.
#[inline(never)]
pub(super) fn moments<A: Arithmetic>(
    shape: &Paired,
    is_crossed: bool,
    (arithmetic, root): (A, &Symmetric<Value<A>>),
    exec: &Exec,
) -> Result<(Symmetric<Value<A>>, f64)> {
    if shape.operations() > 1e20 {
        return Err(Error::TooLarge("A hafnian with this many photons is out of reach.".into()));
    }
    let job = Job { shape, is_crossed, arithmetic, root, exec };
    if const { A::EXACT } { job.run(Scalar) } else { exec.simd().dispatch(job) }
}

struct Job<'a, A: Arithmetic> {
    shape: &'a Paired<'a>,
    is_crossed: bool,
    arithmetic: A,
    root: &'a Symmetric<Value<A>>,
    exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for Job<'_, A> {
    type Output = Result<(Symmetric<Value<A>>, f64)>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { shape, is_crossed, arithmetic, root, exec } = self;
        let (ring, pairs, loops) =
            (Ring { arithmetic, simd }, shape.total_pairs(), shape.copies.loops);
        let levels = shape.levels().map(|level| {
            let (copies, rows, len) = (level.copies, level.rows + 1 - loops, level.len);
            let step = Step { ring, copies, rows, len, first: 1 - loops, is_crossed };
            (step, SignChoices::new(arithmetic, copies, len == 1))
        });
        let (levels, spread): (Vec<_>, _) = (levels.collect(), shape.spread_levels(S::F64_LANES));
        let reciprocals: Vec<_> =
            (1..=pairs as u32).map(|u| arithmetic.reciprocal(2 * u)).collect();
        let is_plain = levels.len() == pairs && spread < pairs;
        let combinations: usize = levels[..spread].iter().map(|(_, signs)| signs.len()).product();
        let tree = Tree { ring, levels, spread, is_plain, reciprocals };
        let mut state: Vec<_> = root.packed().iter().map(|&x| A::splat(simd, x)).collect();
        state[0] = if is_plain { ring.one() } else { ring.zero() };

        let rooms = || tree.levels.iter().map(|&(step, _)| Room::new(step)).collect::<Vec<_>>();
        let chunk = |rooms: &mut Vec<Room<A::Lanes<S>>>, chunk: usize, checkpoint: &Checkpoint| {
            let (first, mut moments) = (chunk * S::F64_LANES, state.clone());
            let weight = ring.wholes(|lane| f64::from(first + lane < combinations));
            let combinations = std::array::from_fn(|lane| first + lane);
            let mut walk = Walk { combinations, sizes: simd.splat_f64s(0.0), checkpoint };
            tree.visit(rooms, (&state, weight), &mut moments, &mut walk)?;
            let totals: Vec<_> = moments.into_iter().map(|x| ring.sum_lanes(x)).collect();
            Ok((totals, simd.reduce_sum_f64s(walk.sizes)))
        };
        let chunks = exec.sized_for(A::COST * operations(shape)).map_chunks(
            combinations.div_ceil(S::F64_LANES),
            rooms,
            chunk,
        )?;
        let (scalar, halvings) = (Ring::scalar(arithmetic), pairs as u32 - 1);
        let moments = Symmetric::from_fn(root.size(), |j, k| {
            let parts = chunks.iter().map(|chunk| chunk.0[packed_index(j, k)]);
            arithmetic.halve(scalar.total(parts), halvings)
        });
        let sizes = libm::scalbn(chunks.iter().map(|chunk| chunk.1).sum(), -(halvings as i32));
        // Dividing by a pair's determinant, whose roots may coincide, lets errors grow along the series.
        let most_copies = shape.pairs.last().map_or(0.0, |&(_, copies)| copies as f64);
        Ok((moments, sizes * (pairs as f64).sqrt() * (most_copies * most_copies / 16.0).max(1.0)))
    }
}

/// What a level keeps while those below it are visited.
struct Room<T> {
    next: Aligned<T>,
    /// The moments of `next`, for two choices.
    below: [Aligned<T>; 2],
    /// For a single copy: the factor of `t` in `next`, and later the sums of `t` times its moments.
    change: Aligned<T>,
    many: Option<Many<T>>,
}

impl<T: Copy> Room<T> {
    fn new<A: Arithmetic<Lanes<S> = T>, S: Simd>(step: Step<A, S>) -> Self {
        let room = |len: usize| aligned(step.ring.zero(), step.series() * len);
        let (next, single) = (step.len + step.copies, usize::from(step.copies == 1));
        Self {
            next: room(next),
            below: [room(next), room(single * next)],
            change: room(single * step.len),
            many: (step.copies > 1).then(|| Many::new(step)),
        }
    }
}

/// One chunk's way through the tree.
struct Walk<'a, S: Simd> {
    /// Each lane's combination, without the digits of the levels that are done.
    combinations: [usize; 8],
    sizes: S::f64s,
    checkpoint: &'a Checkpoint<'a>,
}

struct Tree<A: Arithmetic, S: Simd> {
    ring: Ring<A, S>,
    levels: Vec<(Step<A, S>, SignChoices<A>)>,
    /// The number of levels that differ between lanes.
    spread: usize,
    /// Whether no pair repeats, so that a state can hold `G` itself and not `2 x G' / G`.
    is_plain: bool,
    /// `1 / 2 u`, from `u = 1`.
    reciprocals: Vec<Value<A>>,
}

impl<A: Arithmetic, S: Simd> Tree<A, S> {
    /// Writes the moments of a state, summed over the levels that `rooms` are left for.
    fn visit(
        &self,
        rooms: &mut [Room<A::Lanes<S>>],
        (state, weight): (&[A::Lanes<S>], A::Lanes<S>),
        moments: &mut [A::Lanes<S>],
        walk: &mut Walk<S>,
    ) -> Result<()> {
        let (ring, simd, depth) = (self.ring, self.ring.simd, self.levels.len() - rooms.len());
        let Some((room, rooms)) = rooms.split_first_mut() else {
            vectorized!(simd, self.exponential(state, weight, moments, walk));
            return Ok(());
        };
        let (&(step, ref signs), is_spread) = (&self.levels[depth], depth < self.spread);
        let Room { next, below, change, many } = room;
        if self.is_plain
            && !is_spread
            && !step.is_crossed
            && step.first == 1
            && rooms.len() + 1 == closing::MODES
        {
            vectorized!(simd, {
                step.close_modes(
                    (state, weight),
                    A::splat(simd, self.reciprocals[0]),
                    moments,
                    [next, &mut below[0]],
                );
                // The three modes' minors have their own terms, which may cancel here.
                for (j, k) in [(0, 0), (1, 1), (3, 2), (6, 1)] {
                    self.measure([step.entry(moments, j, k)[step.len - 1], ring.zero()], walk);
                }
            });
            return Ok(());
        }
        let is_closed = vectorized!(simd, {
            let half = self.is_plain.then_some(A::splat(simd, self.reciprocals[0]));
            match many {
                Some(many) => step.prepare_many(state, many, moments),
                None => step.prepare_single(state, half, change, next),
            }
            let is_last = self.is_plain && rooms.is_empty();
            if is_last {
                // The two signs' terms are `G ± t change`, of which only one order each is left.
                let twice = ring.add(weight, weight);
                for u in 0..step.len {
                    (moments[u], change[u]) =
                        (ring.mul(twice, change[u]), ring.mul(twice, state[u]));
                }
                self.measure([moments[step.len - 1], change[step.len - 1]], walk);
            }
            is_last
        });
        let choices = if is_closed {
            0
        } else if is_spread {
            1
        } else {
            signs.len()
        };
        for choice in 0..choices {
            if rooms.len() == 4 || step.len + step.copies > 24 && step.copies > 1 {
                walk.checkpoint.check()?;
            }
            let (weight, net) = vectorized!(simd, {
                let (own, net) = match is_spread {
                    true => signs.in_lanes(simd, &mut walk.combinations),
                    false => signs.in_all_lanes(simd, choice),
                };
                match many {
                    Some(many) => step.descend_many(state, net, many, next),
                    None => step.descend_single([state, change], net, next),
                }
                (ring.mul(weight, own), net)
            });
            self.visit(
                rooms,
                (next, weight),
                &mut below[if many.is_some() { 0 } else { choice }],
                walk,
            )?;
            vectorized!(
                simd,
                match many {
                    Some(many) => step.gather_many((&below[0], net), many, moments),
                    None if choice + 1 == choices => {
                        let opposite = (choice == 1).then_some(&below[1][..]);
                        step.gather_single((&below[0], net), opposite, moments, change);
                    }
                    None => {}
                }
            );
        }
        vectorized!(
            simd,
            match many {
                Some(many) => step.ascend_many(state, many, moments),
                None => step.ascend_single([state, change], moments),
            }
        );
        Ok(())
    }

    /// Writes `G` times its `weight`, from its differential equation.
    #[inline(always)]
    fn exponential(
        &self,
        slope: &[A::Lanes<S>],
        weight: A::Lanes<S>,
        series: &mut [A::Lanes<S>],
        walk: &mut Walk<S>,
    ) {
        let (ring, top) = (self.ring, self.reciprocals.len());
        series[0] = weight;
        for (u, &reciprocal) in (1..).zip(&self.reciprocals) {
            let sum = dot(ring, &slope[1..=u], &series[..u]);
            series[u] = ring.mul(sum, A::splat(ring.simd, reciprocal));
        }
        self.measure([series[top], series[top - 1]], walk);
    }

    /// A term of the moments is about as large as the last two coefficients of `G`.
    #[inline(always)]
    fn measure(&self, [a, b]: [A::Lanes<S>; 2], walk: &mut Walk<S>) {
        let simd = self.ring.simd;
        let size = simd.add_f64s(A::magnitude(simd, a), A::magnitude(simd, b));
        walk.sizes = simd.add_f64s(walk.sizes, size);
    }
}
