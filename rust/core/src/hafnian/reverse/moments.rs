//! The moments of a loop hafnian whose entries were themselves computed, as those of a state are.

use num_complex::Complex;

use super::choice::Reverse;
use super::tree;
use crate::hafnian::repeated::{Copies, Entries, Paired, Repeated};
use crate::matrix::{Counts, MOST_EXPANDED, packed_index, packed_positions};
use crate::numeric::{Arithmetic, ComplexOver, DoubleDouble, Real, Wide};
use crate::precision::{Balance, DOUBLE_DOUBLE_EPSILON, Minors, Moments, Reversible, Unbounded};
use crate::{Error, Exec, Result, Symmetric};

type Entry = Complex<Wide<f64>>;

/// No entry counts as smaller than this, so that the scales stay in range.
const FLOOR: f64 = 1e-280;

/// A matrix with repeats, which are all positive, and the absolute errors of its entries and loops.
#[derive(Clone, Copy)]
pub(crate) struct Uncertain<'a, T> {
    pub input: Repeated<'a, T>,
    pub errors: [f64; 2],
}

/// What the rows are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pairing {
    /// Those of a complex hafnian.
    Amplitudes,
    /// The `x` and the `p` of each mode, with one count for both.
    Quadratures,
}

impl Pairing {
    /// The multiply-adds of a pass in doubles.
    pub fn operations(self, counts: &[usize], has_loops: bool) -> f64 {
        let size = counts.iter().fold(0, |sum, &count| count.saturating_add(sum));
        let mut copies = Copies { counts: counts.into(), loops: has_loops.into() };
        match self {
            _ if size == 0 => 0.0,
            _ if size > MOST_EXPANDED => f64::INFINITY,
            Self::Quadratures => tree::operations(&by_modes(&copies)),
            Self::Amplitudes => {
                copies.counts.extend((size % 2 == 1).then_some(1));
                ComplexOver::<Real>::COST * Reverse::least_operations(&copies)
            }
        }
    }
}

fn by_modes(copies: &Copies) -> Paired<'_> {
    let pair = |(mode, &count): (usize, &usize)| ([2 * mode, 2 * mode + 1], count);
    let mut pairs: Vec<_> = copies.counts.iter().enumerate().map(pair).collect();
    pairs.sort_by_key(|&(_, count)| count);
    Paired { copies, pairs, rest: Vec::new() }
}

fn lost_balance() -> Error {
    Error::Invalid("The matrix has an entry that is not finite.".into())
}

/// Moments, with what a row's scale and the size of a minor tell of the errors of their input.
pub(crate) struct Measured<T> {
    pub moments: Moments<T>,
    /// For row 0 and each row: moment `(j, k)` is at most about `reach[j] * reach[k]`.
    pub reach: Vec<f64>,
}

impl<T> Uncertain<'_, T> {
    /// From the moments of the balanced matrix, the errors of their rounding, and their sizes.
    fn measured<U>(
        &self,
        (balance, rows): (&Balance, &[usize]),
        moments: &Symmetric<(U, f64, f64)>,
        scaled: impl Fn(&U, f64) -> U,
    ) -> Measured<U> {
        let scale =
            |j: usize| if j == 0 { 1.0 } else { libm::scalbn(1.0, balance.powers[rows[j - 1]]) };
        let count = |j: usize| if j == 0 { 1.0 } else { self.input.counts[rows[j - 1]] as f64 };
        let size: f64 = (1..moments.size()).map(count).sum();
        let minor = |(j, k)| moments.get(j, k).2 / (count(j) * count(k));
        let minor =
            packed_positions(moments.size()).map(minor).fold(balance.hidden_noise / size, f64::max);
        let widest = (1..moments.size()).map(scale).fold(0.0, f64::max);
        let uncertainty = size * widest * (self.errors[0] * widest + self.errors[1]);
        let reach: Vec<_> =
            (0..moments.size()).map(|j| minor.sqrt() * count(j) * scale(j)).collect();
        let error =
            |j, k| moments.get(j, k).1 * scale(j) * scale(k) + uncertainty * reach[j] * reach[k];
        let moments = Moments {
            values: Symmetric::from_fn(moments.size(), |j, k| {
                scaled(&moments.get(j, k).0, scale(j) * scale(k))
            }),
            errors: Symmetric::from_fn(moments.size(), error),
            factor: Unbounded::new(1.0, (-balance.result_shift).into(), 0.0),
        };
        Measured { moments, reach }
    }
}

impl Uncertain<'_, Entry> {
    /// There must be loops if the size is odd.
    pub fn moments(&self, is_wide: bool, exec: &Exec) -> Result<Measured<Entry>> {
        let whole = |x: f64| Complex::new(Wide::from(x), Wide::from(0.0));
        if self.input.counts.is_empty() {
            return Ok(Measured { moments: Moments::constant(whole(1.0)), reach: vec![1.0] });
        }
        let (rows, mut entries) = (self.input.counts.len(), Entries::new());
        let copies = self
            .input
            .occurring(&mut entries, &whole(0.0), &whole(1.0))?
            .ok_or_else(lost_balance)?;
        let (kernel, all) = (Reverse::new(&copies, rows), copies.counts.len());
        let norm = |z: &Entry| z.re.high.abs() + z.im.high.abs();
        let size = |index: usize| match index.checked_sub(packed_index(all, 0)) {
            Some(row) if copies.loops > 0 && row < rows => {
                0.8 * norm(&entries[index]) + self.errors[1] + FLOOR.sqrt()
            }
            None if index < packed_index(rows, 0) => {
                0.8 * norm(&entries[index]) + self.errors[0] + FLOOR
            }
            _ => norm(&entries[index]),
        };
        let balance = kernel.balance(size, exec)?.ok_or_else(lost_balance)?;
        let scaled = |z: &Entry, by: f64| Complex::new(z.re.scaled(by), z.im.scaled(by));
        let balanced = entries.iter().zip(kernel.shifts(&balance));
        let balanced = balanced.map(|(z, shift)| scaled(z, libm::scalbn(1.0, shift)));
        let (values, noise, epsilon) = if is_wide {
            let entries: Vec<_> = balanced.collect();
            let found =
                kernel.reverse(ComplexOver(DoubleDouble), &entries, balance.hidden_noise, exec)?;
            (found.values, found.noise, DOUBLE_DOUBLE_EPSILON)
        } else {
            let entries: Vec<_> = balanced.map(|z| Complex::new(z.re.high, z.im.high)).collect();
            let found = kernel.reverse(ComplexOver(Real), &entries, balance.hidden_noise, exec)?;
            let values = found.values.into_iter().map(|z| Complex::new(z.re.into(), z.im.into()));
            (values.collect(), found.noise, f64::EPSILON)
        };
        let moments = Symmetric::from_fn(rows + 1, |j, k| {
            let (index, times) = match (j, k) {
                (0, _) => (entries.len(), 1.0),
                (_, 0) => (copies.loop_index(j - 1), 1.0),
                _ => (packed_index(j - 1, k - 1), if j == k { 2.0 } else { 1.0 }),
            };
            (
                scaled(&values[index], times),
                epsilon * times * noise[index],
                times * norm(&values[index]),
            )
        });
        Ok(self.measured((&balance, &(0..rows).collect::<Counts>()), &moments, scaled))
    }
}

impl Uncertain<'_, Wide<f64>> {
    /// For [`Pairing::Quadratures`], with at least one mode.
    pub fn by_quadratures(&self, is_wide: bool, exec: &Exec) -> Result<Moments<Wide<f64>>> {
        let Repeated { matrix, counts, loops } = self.input;
        let edge = |j: usize, k: usize| {
            let squares = (0..4).map(|place| matrix.get(2 * j + place / 2, 2 * k + place % 2).high);
            squares.fold(0.0, f64::hypot) / 2.0 + self.errors[0] + FLOOR
        };
        let own_loop = |j: usize| {
            loops.map_or(0.0, |all| {
                0.7 * all[2 * j].high.hypot(all[2 * j + 1].high) + self.errors[1]
            })
        };
        let doubled: Counts = counts.iter().map(|count| 2 * count).collect();
        let minors = Minors::Among(counts.len(), loops.is_some());
        let balance = Balance::for_minors(&doubled, minors, edge, own_loop, exec)?
            .ok_or_else(lost_balance)?;

        let copies = Copies { counts: counts.into(), loops: loops.is_some().into() };
        let shape = &by_modes(&copies);
        let order: Vec<_> = shape.pairs.iter().rev().flat_map(|&(rows, _)| rows).collect();
        let scale = |row: usize| libm::scalbn(1.0, balance.powers[row / 2]);
        let root = Symmetric::from_fn(order.len() + 1, |j, k| match (j, k, loops) {
            (0, _, _) | (_, 0, None) => 0.0.into(),
            (_, 0, Some(loops)) => loops[order[j - 1]].scaled(scale(order[j - 1])),
            _ => matrix
                .get(order[j - 1], order[k - 1])
                .scaled(scale(order[j - 1]) * scale(order[k - 1])),
        });
        let ((found, noise), epsilon) = if is_wide {
            (tree::moments(shape, false, (DoubleDouble, &root), exec)?, DOUBLE_DOUBLE_EPSILON)
        } else {
            let (found, noise) = tree::moments(shape, false, (Real, &root.map(|x| x.high)), exec)?;
            ((found.map(|&x| x.into()), noise), f64::EPSILON)
        };

        let mut place = vec![0; order.len() + 1];
        order.iter().enumerate().for_each(|(own, &row)| place[row + 1] = own + 1);
        let count = |j: usize| if j == 0 { 1.0 } else { counts[(j - 1) / 2] as f64 };
        let moment = |j: usize, k: usize| match j > 0 && k == 0 && loops.is_none() {
            true => Wide::from(0.0),
            false => *found.get(place[j], place[k]),
        };
        let minor = |(j, k)| moment(j, k).high.abs() / (count(j) * count(k));
        let largest = packed_positions(place.len()).map(minor).fold(0.0, f64::max);
        let each =
            2.0 * noise + balance.hidden_noise + 2.0 * copies.size() as f64 * largest + 1e-250;
        let moments = Symmetric::from_fn(place.len(), |j, k| {
            (moment(j, k), epsilon * each * count(j) * count(k), moment(j, k).high.abs())
        });
        let modes: Vec<_> = (0..order.len()).map(|row| row / 2).collect();
        Ok(self.measured((&balance, &modes), &moments, |x, by| x.scaled(by)).moments)
    }
}
