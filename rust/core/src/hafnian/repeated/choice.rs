//! The way of a matrix with repeats to the cheapest algorithm for its hafnian.

use num_bigint::BigInt;
use pulp::Scalar;
use smallvec::SmallVec;

use super::paired::Paired;
use super::recurrence::Recurrence;
use super::shape::Copies;
use super::tree::series_terms;
use crate::hafnian::dense::{hafnian_of_integers, hafnian_unbounded, is_matchable};
use crate::hafnian::shape::{Diagonal, Hafnian};
use crate::matrix::{Counts, packed_positions, require_finite, total_repeats};
use crate::numeric::{Arithmetic, Gaussian, Ring, Value};
use crate::precision::{
    Balance, Kernel, Scaled, Sum, Terms, Unbounded, evaluate_floats, evaluate_gaussians,
    first_pass, first_pass_exact,
};
use crate::{Approximate, Error, Exec, Float, Integer, Precision, Result, Symmetric};

/// A symmetric matrix with each row and column written out several times.
#[derive(Debug, Clone, Copy)]
pub struct Repeated<'a, T> {
    /// Its diagonal joins two copies of a row.
    pub matrix: &'a Symmetric<T>,
    /// How often each row occurs.
    pub counts: &'a [usize],
    /// For a loop hafnian, the weight of a copy that stays unmatched.
    pub loops: Option<&'a [T]>,
}

/// The hafnian, or the loop hafnian, of the written-out matrix.
pub fn repeated_hafnian<F: Float>(
    input: Repeated<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Approximate<F>> {
    input.require_finite()?;
    Ok(repeated_unbounded(input, precision, exec)?.narrowed())
}

/// For entries that are known to be finite.
pub(crate) fn repeated_unbounded<F: Float>(
    input: Repeated<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let (zero, mut entries) = (F::from(0.0), Entries::new());
    let Some(copies) = input.occurring(&mut entries, &zero, &F::from(1.0))? else {
        return Ok(Unbounded::exact(zero));
    };
    if let Some(kernel) = Recurrence::new(&copies)
        && let Some(result) = first_pass(&kernel, &entries, precision, exec)?
    {
        return Ok(result);
    }
    let kernel = match choose(&copies, &entries, &zero, exec)? {
        Way::Zero => return Ok(Unbounded::exact(zero)),
        Way::Expanded(matrix, diagonal) => {
            return hafnian_unbounded(&matrix, diagonal, precision, exec);
        }
        Way::Paired(kernel) => kernel,
    };
    let scaled = match copies.expanded(&entries) {
        Some(expanded) => {
            let balance = Balance::of(&expanded).shared(copies.counts.iter().copied());
            let powers = &balance.powers;
            let edges = packed_positions(powers.len()).map(|(j, k)| powers[j] + powers[k]);
            balance.scale(&entries, edges.chain(powers.iter().copied()).collect())
        }
        None => Scaled { hidden_noise: f64::INFINITY, ..Scaled::unscaled(&entries) },
    };
    evaluate_floats(&kernel, &scaled, precision, exec)
}

/// [`repeated_hafnian`] for integers.
pub fn repeated_hafnian_exact(input: Repeated<BigInt>, exec: &Exec) -> Result<BigInt> {
    repeated_of_integers(input, exec)
}

/// [`repeated_hafnian_exact`] for integers of either type.
pub(crate) fn repeated_of_integers<I: Integer>(input: Repeated<I>, exec: &Exec) -> Result<BigInt> {
    let (zero, mut entries) = (I::from(0), Entries::new());
    let Some(copies) = input.occurring(&mut entries, &zero, &I::from(1))? else {
        return Ok(BigInt::ZERO);
    };
    if let Some(kernel) = Recurrence::new(&copies)
        && let Some(result) = first_pass_exact(&kernel, &entries, exec)?
    {
        return Ok(result);
    }
    match choose(&copies, &entries, &zero, exec)? {
        Way::Zero => Ok(BigInt::ZERO),
        Way::Expanded(matrix, diagonal) => hafnian_of_integers(&matrix, diagonal, exec),
        Way::Paired(kernel) => {
            let whole = entries.into_iter().map(|entry| Gaussian::from(entry.into()));
            Ok(evaluate_gaussians(&kernel, whole.collect(), exec)?.re)
        }
    }
}

/// The loop hafnian as a polynomial in `z`, where `entries` holds the packed matrix, the loops'
/// constant parts, and their factors of `z`. The counts must be positive.
pub(crate) fn loop_polynomial<A: Arithmetic>(
    arithmetic: A,
    counts: &[usize],
    entries: &[Value<A>],
    exec: &Exec,
) -> Result<Vec<Terms<A, Scalar>>> {
    let term = |&sum: &Value<A>| {
        let sizes = A::magnitude(Scalar, sum);
        Terms { sum, sizes, squares: sizes * sizes }
    };
    match total_repeats(counts)? {
        0 => return Ok(vec![term(&Ring::scalar(arithmetic).one())]),
        1 => return Ok(entries[1..].iter().map(term).collect()),
        _ => {}
    }
    let copies = Copies { counts: counts.into(), loops: 2 };
    let shape = Paired::for_polynomial(&copies);
    if shape.total_pairs() > 15 {
        exec.require_time_for(exec.seconds_for(A::COST * shape.operations()))?;
    }
    series_terms(&shape, arithmetic, entries, exec)
}

/// One pass in one arithmetic, over entries that the caller has balanced.
pub(crate) fn repeated_sum<A: Arithmetic>(
    arithmetic: A,
    input: Repeated<Value<A>>,
    exec: &Exec,
) -> Result<Sum<A>> {
    let (ring, mut entries) = (Ring::scalar(arithmetic), Entries::new());
    let Some(copies) = input.occurring(&mut entries, &ring.zero(), &ring.one())? else {
        return Ok(Sum { value: ring.zero(), noise: 0.0 });
    };
    if let Some(kernel) = Recurrence::new(&copies) {
        return kernel.sum(arithmetic, &entries, exec);
    }
    let (dense, paired) = (copies.written_out(), Paired::new(&copies));
    match (dense.by_subsets() || dense.operations() <= paired.operations())
        .then(|| copies.expanded(&entries))
        .flatten()
    {
        Some(matrix) => {
            Hafnian::new(dense.size, dense.loops)?.sum(arithmetic, matrix.packed(), exec)
        }
        None => paired.sum(arithmetic, &entries, exec),
    }
}

/// About how many multiply-adds the hafnian with these counts takes.
pub(crate) fn repeated_operations(counts: &[usize], loops: bool) -> f64 {
    let mut counts: Counts = counts.iter().copied().filter(|&count| count > 0).collect();
    let Ok(size) = total_repeats(&counts) else { return f64::INFINITY };
    counts.extend((size % 2 == 1).then_some(1));
    let copies = Copies { counts, loops: loops.into() };
    match Recurrence::new(&copies) {
        Some(kernel) => kernel.operations(),
        None => copies.written_out().operations().min(Paired::new(&copies).operations()),
    }
}

pub(in crate::hafnian) type Entries<T> = SmallVec<[T; 36]>;

impl<F: Float> Repeated<'_, F> {
    pub(crate) fn require_finite(self) -> Result<()> {
        self.matrix.require_finite()?;
        let mut loops = self.loops.unwrap_or_default().iter().enumerate();
        loops.try_for_each(|(row, &weight)| require_finite(weight, row, row))
    }
}

impl<T: Clone> Repeated<'_, T> {
    /// The rows that occur, whose `entries` are written. `None` if an odd size leaves no term.
    #[inline(always)]
    pub(in crate::hafnian) fn occurring(
        self,
        entries: &mut Entries<T>,
        zero: &T,
        one: &T,
    ) -> Result<Option<Copies>> {
        let Self { matrix, counts, loops } = self;
        if counts.len() != matrix.size() || loops.is_some_and(|loops| loops.len() != counts.len()) {
            return Err(Error::Invalid(
                "There must be one repeat and one loop for each row.".into(),
            ));
        }
        let is_odd = total_repeats(counts)? % 2 == 1;
        if is_odd && loops.is_none() {
            return Ok(None);
        }
        let rows: Counts = (0..counts.len()).filter(|&row| counts[row] > 0).collect();
        let mut copies = Copies {
            counts: rows.iter().map(|&row| counts[row]).collect(),
            loops: loops.is_some().into(),
        };
        for (place, &row) in rows.iter().enumerate() {
            entries.extend(rows[..place].iter().map(|&column| matrix.get(row, column).clone()));
            // A row that occurs once never meets its diagonal, which may be of any size.
            entries.push(if counts[row] > 1 { matrix.get(row, row) } else { zero }.clone());
        }
        // An odd size gains a vertex with nothing but a loop.
        if is_odd {
            copies.counts.push(1);
            entries.extend(std::iter::repeat_n(zero.clone(), rows.len() + 1));
        }
        entries.extend(rows.iter().map(|&row| loops.map_or(zero, |loops| &loops[row]).clone()));
        entries.extend(is_odd.then(|| one.clone()));
        Ok(Some(copies))
    }
}

enum Way<'a, T> {
    Zero,
    Expanded(Symmetric<T>, Diagonal),
    Paired(Paired<'a>),
}

fn choose<'a, T: Clone + PartialEq>(
    copies: &'a Copies,
    entries: &[T],
    zero: &T,
    exec: &Exec,
) -> Result<Way<'a, T>> {
    let dense = copies.written_out();
    let diagonal = if dense.loops { Diagonal::Loops } else { Diagonal::Ignored };
    if dense.by_subsets()
        && let Some(matrix) = copies.expanded(entries)
    {
        return Ok(Way::Expanded(matrix, diagonal));
    }
    let kernel = Paired::new(copies);
    let is_cheaper = dense.operations() <= kernel.operations();
    if (is_cheaper || entries.contains(zero))
        && let Some(matrix) = copies.expanded(entries)
    {
        if is_cheaper {
            return Ok(Way::Expanded(matrix, diagonal));
        } else if !is_matchable(&matrix, zero, exec)? {
            return Ok(Way::Zero);
        }
    }
    Ok(Way::Paired(kernel))
}
