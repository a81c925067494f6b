//! The way of a matrix with repeats to the cheapest reverse pass.

use pulp::Scalar;

use super::recurrence::Tape;
use super::tree;
use crate::hafnian::adjoint::Derivatives;
use crate::hafnian::repeated::{Copies, Entries, Paired, Repeated};
use crate::hafnian::shape::Hafnian;
use crate::matrix::{MOST_EXPANDED, expand, packed_index, packed_positions};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{
    Adjoint, Balance, Gradient, Minors, Reversible, Scaled, differentiate, in_doubles,
};
use crate::{Exec, Float, Precision, Result, Symmetric};

/// The recurrence is the quickest way up to the first number of cells, and too large past the second.
const CELLS: [f64; 2] = [16_384.0, 2e6];
/// One product of the recurrence, and the dense reverse pass, beside a vectorised multiply-add and
/// the dense hafnian.
const TERM_COST: f64 = 30.0;
const DENSE_COST: f64 = 3.0;
/// The dense reverse pass needs enough signs to fill its lanes, and sums that fit a double.
const DENSE_SIZES: std::ops::RangeInclusive<usize> = 14..=58;

/// The derivatives by the packed entries of the matrix, each of which stands for itself and its
/// mirror image, and then by each row's loop.
#[doc(hidden)]
pub fn repeated_hafnian_gradient<F: Float>(
    input: Repeated<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    input.require_finite()?;
    let (size, mut entries) = (input.counts.len(), Entries::new());
    let mut all = Gradient::zeros(packed_index(size, 0) + size);
    let copies = input.occurring(&mut entries, &F::from(0.0), &F::from(1.0))?;
    let Some(copies) = copies.filter(|copies| copies.size() > 0) else { return Ok(all) };
    let rows: Vec<_> = (0..size).filter(|&row| input.counts[row] > 0).collect();
    let found = of_occurring(&Reverse::new(&copies, rows.len()), &entries, precision, exec)?;
    for (j, k) in packed_positions(rows.len()) {
        all.entries[packed_index(rows[j], rows[k])] = found.entries[packed_index(j, k)];
        all.entries[packed_index(size, rows[j])] = found.entries[copies.loop_index(j)];
    }
    Ok(Gradient { entries: all.entries, ..found })
}

fn of_occurring<F: Float>(
    kernel: &Reverse,
    entries: &[F],
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    let mut input = Scaled::unscaled(entries);
    if matches!(kernel.way, Way::Recurrence(_)) {
        exec.require_time_for(exec.seconds_for(kernel.operations()))?;
        let first = in_doubles(kernel, &input, exec)?;
        if first.is_settled(exec) {
            return Ok(first);
        }
    }
    if kernel.copies.size() > 2 * MOST_EXPANDED {
        input.hidden_noise = f64::INFINITY;
    } else if let Some(balance) = kernel.balance(|index| entries[index].largest_part(), exec)? {
        input = balance.scale(entries, kernel.shifts(&balance).collect());
    } else {
        return Ok(Gradient::zeros(entries.len()));
    }
    differentiate(kernel, &input, precision, exec)
}

enum Way<'a> {
    Recurrence(Tape),
    Dense(Hafnian),
    Paired(Paired<'a>),
}

pub(super) struct Reverse<'a> {
    copies: &'a Copies,
    /// The rows that are not there just to make the size even.
    rows: usize,
    way: Way<'a>,
}

impl<'a> Reverse<'a> {
    pub fn new(copies: &'a Copies, rows: usize) -> Self {
        let way = match Self::cheapest(copies).1 {
            Some(way) => way,
            None => Way::Recurrence(Tape::new(copies)),
        };
        Self { copies, rows, way }
    }

    /// The multiply-adds, and the way unless that is the recurrence.
    fn cheapest(copies: &'a Copies) -> (f64, Option<Way<'a>>) {
        let cells = Tape::cells(copies);
        let recurrence = TERM_COST * cells * copies.counts.len() as f64 / 4.0;
        if cells <= CELLS[0] {
            return (recurrence.min(TERM_COST * cells), None);
        }
        let (dense, paired) = (copies.written_out(), Paired::new(copies));
        let (by_signs, by_pairs) = (DENSE_COST * dense.operations(), tree::operations(&paired));
        // The signs of many copies cancel so much that they need wider numbers.
        let widening = if paired.pairs.iter().any(|&(_, copies)| copies > 12) { 10.0 } else { 1.0 };
        if DENSE_SIZES.contains(&dense.size) && by_signs <= by_pairs {
            (by_signs, Some(Way::Dense(dense)))
        } else if cells <= CELLS[1] && recurrence <= widening * by_pairs {
            (recurrence, None)
        } else {
            (by_pairs, Some(Way::Paired(paired)))
        }
    }

    pub fn least_operations(copies: &'a Copies) -> f64 {
        Self::cheapest(copies).0
    }

    /// `size` gives the absolute value of each entry.
    pub fn balance(&self, size: impl Fn(usize) -> f64, exec: &Exec) -> Result<Option<Balance>> {
        let (copies, minors) = (self.copies, Minors::Among(self.rows, self.copies.loops > 0));
        let (edge, own_loop) = (|j, k| size(packed_index(j, k)), |j| size(copies.loop_index(j)));
        Balance::for_minors(&copies.counts, minors, edge, own_loop, exec)
    }

    /// The power of two for each entry.
    pub fn shifts(&self, balance: &Balance) -> impl Iterator<Item = i32> {
        let powers = &balance.powers;
        packed_positions(powers.len())
            .map(|(j, k)| powers[j] + powers[k])
            .chain(powers.iter().copied())
    }

    /// How often each entry occurs, and then a 1 for the hafnian itself. It is 0 for those of the
    /// row that makes the size even.
    fn occurrences(&self) -> impl Iterator<Item = f64> {
        let count = |row: usize| if row < self.rows { self.copies.counts[row] as f64 } else { 0.0 };
        let edge = move |(j, k)| match j == k {
            true => count(j) * (count(j) - 1.0) / 2.0,
            false => count(j) * count(k),
        };
        let size = self.copies.counts.len();
        let loops = (0..size).map(move |row| count(row) * self.copies.loops as f64);
        packed_positions(size).map(edge).chain(loops).chain([1.0])
    }

    fn by_signs<A: Arithmetic>(
        &self,
        shape: Hafnian,
        (arithmetic, entries): (A, &[Value<A>]),
        exec: &Exec,
    ) -> Result<(Vec<Value<A>>, f64)> {
        let (ring, rows) = (Ring::scalar(arithmetic), expand(&self.copies.counts));
        let index = |(j, k): (usize, usize)| match j == k {
            true => self.copies.loop_index(rows[j]),
            false => packed_index(rows[j], rows[k]),
        };
        let all: Vec<_> = packed_positions(shape.size).map(|place| entries[index(place)]).collect();
        let (derivatives, sizes) =
            exec.simd().dispatch(Derivatives { shape, arithmetic, entries: &all, exec })?;
        let (mut values, mut hafnian) = (vec![ring.zero(); entries.len()], ring.zero());
        for (place, (derivative, entry)) in
            packed_positions(shape.size).zip(derivatives.into_iter().zip(all))
        {
            values[index(place)] = ring.add(values[index(place)], derivative);
            // The expansion along the first row.
            if place.1 == 0 {
                hafnian = ring.reduce(ring.mul_add(entry, derivative, hafnian));
            }
        }
        values.push(hafnian);
        Ok((values, sizes))
    }

    fn by_pairs<A: Arithmetic>(
        &self,
        shape: &Paired,
        (arithmetic, entries): (A, &[Value<A>]),
        exec: &Exec,
    ) -> Result<(Vec<Value<A>>, f64)> {
        let ring = Ring::scalar(arithmetic);
        let rows: Vec<_> = shape.pairs.iter().rev().flat_map(|&(rows, _)| rows).collect();
        let index = |j: usize, k: usize| match (j, k) {
            (0, _) => entries.len(),
            (_, 0) => self.copies.loop_index(rows[j - 1]),
            _ => packed_index(rows[j - 1], rows[k - 1]),
        };
        let entry = |j, k| entries.get(index(j, k)).copied().unwrap_or(ring.zero());
        let root = Symmetric::from_fn(rows.len() + 1, entry);
        let (moments, noise) = tree::moments(shape, true, (arithmetic, &root), exec)?;
        let mut values = vec![ring.zero(); entries.len() + 1];
        for ((j, k), &moment) in packed_positions(root.size()).zip(moments.packed()) {
            let share = arithmetic.halve(moment, (j == k && j > 0).into());
            values[index(j, k)] = ring.add(values[index(j, k)], share);
        }
        Ok((values, noise))
    }
}

impl Reversible for Reverse<'_> {
    #[inline(never)]
    fn reverse<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        hidden_noise: f64,
        exec: &Exec,
    ) -> Result<Adjoint<A>> {
        let ring = Ring::scalar(arithmetic);
        let by_minor = |(values, noise): (Vec<Value<A>>, f64)| {
            let minors = values.iter().zip(self.occurrences()).filter(|&(_, count)| count > 0.0);
            let largest =
                minors.fold(0.0_f64, |most, (&x, count)| most.max(A::magnitude(Scalar, x) / count));
            // Calibrated against wider arithmetic: see tests/gradients/test_gradient_errors.py.
            let each = 2.0 * noise + hidden_noise + self.copies.size() as f64 * largest + 1e-250;
            Adjoint { values, noise: self.occurrences().map(|count| count * each).collect() }
        };
        let mut adjoint = match &self.way {
            Way::Recurrence(tape) => exec.simd().scalar(
                #[inline(always)]
                || tape.reverse(ring, entries),
            ),
            // Only real residues have this kernel for another purpose.
            Way::Dense(shape) if const { !A::EXACT || A::COST < 4.0 } => {
                by_minor(self.by_signs(*shape, (arithmetic, entries), exec)?)
            }
            Way::Dense(_) => {
                by_minor(self.by_pairs(&Paired::new(self.copies), (arithmetic, entries), exec)?)
            }
            Way::Paired(shape) => by_minor(self.by_pairs(shape, (arithmetic, entries), exec)?),
        };
        for (index, _) in self.occurrences().enumerate().filter(|&(_, count)| count == 0.0) {
            (adjoint.values[index], adjoint.noise[index]) = (ring.zero(), 0.0);
        }
        Ok(adjoint)
    }

    fn operations(&self) -> f64 {
        match &self.way {
            Way::Recurrence(tape) => TERM_COST * tape.len() as f64,
            Way::Dense(shape) => DENSE_COST * shape.operations(),
            Way::Paired(shape) => tree::operations(shape),
        }
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        self.copies.degrees()
    }

    fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        self.copies.log2_bound(log2_entries)
    }
}
