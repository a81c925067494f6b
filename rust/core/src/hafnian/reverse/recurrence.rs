//! Few rows or few copies: the expansion along one copy at a time, kept as a list of products.
//!
//! Every term belongs to the result, so the same passes over absolute values bound the errors.

use pulp::Scalar;

use crate::hafnian::repeated::Copies;
use crate::matrix::{Counts, packed_index};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::Adjoint;

/// `ways` times an entry times the minor `from` is a term of the minor `to`.
struct Term {
    to: u32,
    from: u32,
    entry: u32,
    ways: u32,
}

/// Minor 0 is the empty one, and minor 1 the whole. The terms of larger minors come first.
pub(super) struct Tape {
    terms: Vec<Term>,
    minors: usize,
    factors: usize,
}

impl Tape {
    /// The number of ways to keep some of each row's copies.
    pub fn cells(copies: &Copies) -> f64 {
        copies.counts.iter().map(|&count| count as f64 + 1.0).product()
    }

    /// For at least one row.
    pub fn new(copies: &Copies) -> Self {
        let mut strides = Counts::new();
        let cells = copies.counts.iter().fold(1, |stride, count| {
            strides.push(stride);
            stride * (count + 1)
        });
        // Each cell's minor, where 0 also stands for one that is not reached.
        let (mut minor_at, mut minors, mut terms) = (vec![0_u32; cells], 2, Vec::new());
        minor_at[cells - 1] = 1;
        let mut left = strides.clone();
        for cell in (1..cells).rev() {
            let to = minor_at[cell];
            if to == 0 {
                continue;
            }
            let pivot = strides.partition_point(|&stride| stride <= cell) - 1;
            let rest = cell - strides[pivot];
            (0..=pivot).rev().fold(rest as u32, |cell, row| {
                left[row] = (cell / strides[row] as u32) as usize;
                cell % strides[row] as u32
            });
            let partners = (0..=pivot).filter(|&row| left[row] > 0);
            let edges =
                partners.map(|row| (rest - strides[row], packed_index(pivot, row), left[row]));
            let own_loop = (copies.loops > 0).then(|| (rest, copies.loop_index(pivot), 1));
            for (source, entry, ways) in edges.chain(own_loop) {
                if source > 0 && minor_at[source] == 0 {
                    (minor_at[source], minors) = (minors, minors + 1);
                }
                terms.push(Term {
                    to,
                    from: minor_at[source],
                    entry: entry as u32,
                    ways: ways as u32,
                });
            }
        }
        Self { terms, minors: minors as usize, factors: copies.size() }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    #[inline(always)]
    pub fn reverse<A: Arithmetic>(
        &self,
        ring: Ring<A, Scalar>,
        entries: &[Value<A>],
    ) -> Adjoint<A> {
        let sizes: Vec<_> = entries.iter().map(|&entry| A::modulus(entry)).collect();
        let [mut below, mut above, mut slopes] =
            [self.minors, self.minors, entries.len()].map(|count| vec![(ring.zero(), 0.0); count]);
        (below[0], above[1]) = ((ring.one(), 1.0), (ring.one(), 1.0));
        for term in self.terms.iter().rev() {
            let (entry, from) = (term.entry as usize, term.times(ring, below[term.from as usize]));
            add_product(ring, &mut below[term.to as usize], (entries[entry], sizes[entry]), from);
        }
        for term in &self.terms {
            let (entry, to) = (term.entry as usize, term.times(ring, above[term.to as usize]));
            add_product(ring, &mut above[term.from as usize], (entries[entry], sizes[entry]), to);
            add_product(ring, &mut slopes[entry], below[term.from as usize], to);
        }
        // What underflowed may since have been multiplied by large numbers.
        let largest = below.iter().chain(&above).fold(1.0_f64, |most, minor| most.max(minor.1));
        let lost = 1e-260 * largest * sizes.iter().fold(1.0, |most: f64, &size| most.max(size));
        slopes.push(below[1]);
        let (values, noise) =
            slopes.into_iter().map(|(x, bound)| (x, self.factors as f64 * bound + lost)).unzip();
        Adjoint { values, noise }
    }
}

/// A number, and what it would be if none of its terms cancelled.
type Bounded<A> = (Value<A>, f64);

impl Term {
    #[inline(always)]
    fn times<A: Arithmetic>(&self, ring: Ring<A, Scalar>, (x, bound): Bounded<A>) -> Bounded<A> {
        match self.ways {
            1 => (x, bound),
            ways => (ring.times(x, ways as usize), bound * f64::from(ways)),
        }
    }
}

#[inline(always)]
fn add_product<A: Arithmetic>(
    ring: Ring<A, Scalar>,
    sum: &mut Bounded<A>,
    a: Bounded<A>,
    b: Bounded<A>,
) {
    *sum = (ring.reduce(ring.mul_add(a.0, b.0, sum.0)), sum.1 + a.1 * b.1);
}
