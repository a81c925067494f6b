//! The complex matrix whose loop hafnian gives a pattern's chance, scaled so that its rows have
//! about unit length. That also says what an absolute error of its entries is worth.

use num_complex::{Complex, Complex64};

use crate::gaussian::block::Block;
use crate::hafnian::{Repeated, repeated_operations, repeated_sum};
use crate::matrix::expand;
use crate::numeric::{Arithmetic, ComplexOver, DoubleDouble, Real, Reals, Value, Wide};
use crate::precision::{Balance, DOUBLE_DOUBLE_EPSILON, Sum};
use crate::{Exec, Result, Symmetric};

pub(super) type Entry = Complex<Wide<f64>>;

/// A pure state's chance goes with the square of the hafnian of its `a` rows alone.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    Half,
    /// `a` and then `a†`, for each mode.
    All,
}

pub(super) struct Balanced {
    pub counts: Vec<usize>,
    pub matrix: Symmetric<Entry>,
    pub loops: Option<Vec<Entry>>,
    /// The power of two that each mode's rows were scaled by.
    pub powers: Vec<i32>,
    /// They multiply the hafnian by 2 to this power.
    pub shift: i64,
    /// The size of the hafnian if its terms had random signs.
    pub typical: f64,
    /// What its minors may reach, even where the hafnian and all its terms are tiny.
    pub minors: f64,
    /// The errors of the entries, as a share of a row's length.
    pub uncertainty: f64,
    /// An odd photon must be a stray one or come from the mean. Where both are rare, the hafnian
    /// is this many times smaller than its minors.
    inner_cancellation: f64,
}

/// One hafnian of a [`Balanced`] matrix, with absolute errors.
#[derive(Clone, Copy, Default)]
pub(super) struct Pass {
    pub value: Complex64,
    /// What wider arithmetic would remove.
    pub rounding: f64,
    /// What a better formed matrix would remove.
    pub formation: f64,
    /// The size of a minor, on the safe side.
    pub reach: f64,
}

impl Pass {
    pub fn error(self) -> f64 {
        self.rounding + self.formation
    }
}

/// The entry between the `a` of mode `j` and the `a`, or with `crossed` the `a†`, of mode `k`.
pub(in crate::gaussian) fn entry(
    block: &Block<Wide<f64>>,
    j: usize,
    k: usize,
    crossed: bool,
) -> Entry {
    let sign = if crossed { -1.0 } else { 1.0 };
    let part = |a: usize, b: usize, factor: f64| {
        block.matrix.get(2 * j + a, 2 * k + b).scaled(factor / 2.0)
    };
    Complex::new(
        DoubleDouble.add(&part(0, 0, 1.0), &part(1, 1, -sign)),
        DoubleDouble.add(&part(1, 0, 1.0), &part(0, 1, sign)),
    )
}

pub(in crate::gaussian) fn rounded(entry: Entry) -> Complex64 {
    Complex64::new(entry.re.rounded(), entry.im.rounded())
}

fn times(entry: Entry, factor: f64, is_conjugate: bool) -> Entry {
    Complex::new(
        entry.re.scaled(factor),
        entry.im.scaled(if is_conjugate { -factor } else { factor }),
    )
}

impl Balanced {
    pub fn new(block: &Block<Wide<f64>>, photons: &[usize], rows: Rows) -> Self {
        let each = if rows == Rows::All { 2 } else { 1 };
        let counts: Vec<_> =
            photons.iter().flat_map(|&count| std::iter::repeat_n(count, each)).collect();
        let matrix = Symmetric::from_fn(counts.len(), |j, k| {
            times(entry(block, j / each, k / each, j % each != k % each), 1.0, j % each == 1)
        });
        let root = DoubleDouble.inverse_root(&2.0.into());
        let loops: Option<Vec<_>> = block.loops.as_ref().map(|loops| {
            let part = |row: usize| DoubleDouble.mul(&loops[row], &root);
            let own = |j: usize| {
                times(Complex::new(part(j / each * 2), part(j / each * 2 + 1)), 1.0, j % each == 1)
            };
            (0..counts.len()).map(own).collect()
        });

        // An entry counts as no smaller than its error. An odd size gains a vertex: with a loop,
        // or else joined to all, so that the hafnian is a sum of minors.
        let (copies, errors) = (expand(&counts), block.errors);
        let size = |entry: Entry, error: f64| rounded(entry).l1_norm() * 0.8 + error + 1e-300;
        let sizes = Symmetric::from_fn(copies.len().next_multiple_of(2), |j, k| {
            match (copies.get(j), &loops) {
                (Some(&row), Some(loops)) if j == k => size(loops[row], errors.loops),
                (Some(&row), _) if j != k => size(*matrix.get(row, copies[k]), errors.entry),
                (None, _) => f64::from((j == k) == loops.is_some()),
                _ => 0.0,
            }
        });
        let padding = (copies.len() % 2 == 1).then_some(1);
        let balance =
            Balance::of(&sizes).shared(photons.iter().map(|count| each * count).chain(padding));
        let powers = balance.powers[..photons.len()].to_vec();
        let scale = |row: usize| libm::scalbn(1.0, powers[row / each]);
        let typical = balance.hidden_noise / sizes.size() as f64;
        // The copies of a row give equal terms, whose signs are not random.
        let coherence: f64 =
            counts.iter().flat_map(|&count| 2..=count).map(|k| (k as f64).sqrt()).product();
        let largest = (0..counts.len()).map(scale).fold(0.0, f64::max);
        let total: usize = photons.iter().sum();
        let unpaired = |(mode, &count): (usize, &usize)| {
            let stray = size(entry(block, mode, mode, true), errors.entry);
            let coherent = loops.as_ref().map_or(0.0, |own| rounded(own[each * mode]).norm_sqr());
            count as f64 * (stray + coherent) * scale(each * mode).powi(2)
        };
        let inner_cancellation = match rows == Rows::All && total % 2 == 1 {
            true => total as f64 / photons.iter().enumerate().map(unpaired).sum::<f64>(),
            false => 0.0,
        };
        Self {
            inner_cancellation,
            matrix: Symmetric::from_fn(counts.len(), |j, k| match j == k && counts[j] == 1 {
                // A row that occurs once never meets its diagonal.
                true => Complex::new(0.0.into(), 0.0.into()),
                false => times(times(*matrix.get(j, k), scale(j), false), scale(k), false),
            }),
            loops: loops.map(|loops| {
                loops.iter().enumerate().map(|(j, &x)| times(x, scale(j), false)).collect()
            }),
            shift: powers
                .iter()
                .zip(photons)
                .map(|(&power, &count)| i64::from(power) * (each * count) as i64)
                .sum(),
            typical,
            minors: typical * coherence,
            uncertainty: largest
                * (errors.entry * largest * (copies.len() as f64).sqrt() + errors.loops),
            counts,
            powers,
        }
    }

    pub fn size(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn operations(counts: &[usize], has_loops: bool) -> f64 {
        ComplexOver::<Real>::COST * repeated_operations(counts, has_loops)
    }

    /// The hafnian with these counts, in doubles or double-doubles.
    pub fn pass(&self, counts: &[usize], is_wide: bool, exec: &Exec) -> Result<Pass> {
        Ok(match is_wide {
            false => {
                let sum = self.sum(Real, counts, Wide::rounded, exec)?;
                self.judged(sum.value, sum.noise, false)
            }
            true => {
                let sum = self.sum(DoubleDouble, counts, |x| x, exec)?;
                self.judged(rounded(sum.value), sum.noise, true)
            }
        })
    }

    fn sum<A: Arithmetic>(
        &self,
        real: A,
        counts: &[usize],
        element: impl Fn(Wide<f64>) -> Value<A>,
        exec: &Exec,
    ) -> Result<Sum<ComplexOver<A>>> {
        let convert = |entry: &Entry| Complex::new(element(entry.re), element(entry.im));
        let loops: Option<Vec<_>> =
            self.loops.as_ref().map(|loops| loops.iter().map(convert).collect());
        repeated_sum(
            ComplexOver(real),
            Repeated { matrix: &self.matrix.map(convert), counts, loops: loops.as_deref() },
            exec,
        )
    }

    /// A kernel's `noise` also bounds what small changes of the entries do.
    pub fn judged(&self, value: Complex64, noise: f64, is_wide: bool) -> Pass {
        let size = self.size() as f64;
        let (noise, epsilon) = (
            noise + size * self.typical.max(self.inner_cancellation * value.norm()),
            if is_wide { DOUBLE_DOUBLE_EPSILON } else { f64::EPSILON },
        );
        // The noise of a large sum over signs is mostly that of its own cancellation.
        let inflation = if size > 14.0 { size * size } else { 1.0 };
        Pass {
            value,
            rounding: 1.5 * epsilon * noise + f64::EPSILON * value.norm() + 1e-290,
            formation: self.uncertainty * (noise + size * self.minors),
            reach: (noise / size / inflation).max(self.minors).max(value.norm()),
        }
    }
}
