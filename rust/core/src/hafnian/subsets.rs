//! Small hafnians, by expanding along the lowest vertex and remembering each subset.
//!
//! Only Fibonacci(n + 1) subsets occur, and every term belongs to the result.

use std::collections::HashMap;
use std::sync::OnceLock;

use pulp::{Scalar, Simd};

use super::kernel::Hafnian;
use crate::matrix::packed_index;
use crate::numeric::{Arithmetic, Real, Ring, Value};
use crate::precision::Sum;

/// The sign sum is faster above this size.
pub const MAX_SIZE: usize = 14;

/// The expansion for one shape. Subset 0 is empty, and each other one is a sum over its terms of
/// an entry times an earlier subset.
#[derive(Default)]
pub(super) struct Plan {
    terms: Vec<(u16, u16)>,
    term_counts: Vec<u8>,
}

impl Plan {
    pub fn of(shape: Hafnian) -> &'static Self {
        static PLANS: [OnceLock<Plan>; MAX_SIZE + 2] = [const { OnceLock::new() }; MAX_SIZE + 2];
        PLANS[shape.size + usize::from(shape.loops)].get_or_init(|| {
            let mut plan = Self::default();
            plan.visit((1 << shape.size) - 1, shape, &mut HashMap::from([(0, 0)]));
            plan
        })
    }

    fn visit(&mut self, subset: u32, shape: Hafnian, seen: &mut HashMap<u32, u16>) -> u16 {
        if let Some(&index) = seen.get(&subset) {
            return index;
        }
        let lowest = subset.trailing_zeros() as usize;
        let terms: Vec<_> = (lowest + usize::from(!shape.loops)..shape.size)
            .filter(|partner| subset >> partner & 1 == 1)
            .map(|partner| {
                let rest = subset & !(1 << lowest | 1 << partner);
                (packed_index(lowest, partner) as u16, self.visit(rest, shape, seen))
            })
            .collect();
        self.term_counts.push(terms.len() as u8);
        self.terms.extend(terms);
        seen.insert(subset, self.term_counts.len() as u16);
        self.term_counts.len() as u16
    }

    /// `values` is working space.
    #[inline(always)]
    pub fn evaluate<A: Arithmetic, S: Simd>(
        &self,
        ring: Ring<A, S>,
        entries: &[A::Lanes<S>],
        values: &mut Vec<A::Lanes<S>>,
    ) -> A::Lanes<S> {
        values.resize(self.term_counts.len() + 1, ring.one());
        let (mut terms, values) = (self.terms.as_slice(), &mut values[..]);
        for (index, &count) in self.term_counts.iter().enumerate() {
            let (own, mut sum);
            ((own, terms), sum) = (terms.split_at(count.into()), ring.zero());
            for &(entry, rest) in own {
                sum = ring.mul_add(entries[usize::from(entry)], values[usize::from(rest)], sum);
            }
            values[index + 1] = ring.reduce(sum);
        }
        values[self.term_counts.len()]
    }
}

pub(super) fn sum<A: Arithmetic>(shape: Hafnian, arithmetic: A, entries: &[Value<A>]) -> Sum<A> {
    let plan = Plan::of(shape);
    let mut noise = 0.0;
    if !A::EXACT {
        let sizes: Vec<_> = entries.iter().map(|&entry| A::magnitude(Scalar, entry)).collect();
        noise =
            (shape.size / 2) as f64 * plan.evaluate(Ring::scalar(Real), &sizes, &mut Vec::new());
    }
    Sum { value: plan.evaluate(Ring::scalar(arithmetic), entries, &mut Vec::new()), noise }
}
