//! A nearly pure state's moments, from a hafnian `h` with one row for each photon.
//!
//! To first order in the `C` that joins `a` to `a†`, the chance goes with
//! `|h|² + Σ C_jk ∂_j h conj(∂_k h)`. So even at `C = 0`, the derivative in a direction that makes the
//! state mixed needs only the moments of `h`. Those of the second term take one more vertex, whose
//! edges are `Σ_k C_jk conj(∂_k h)`.

use num_complex::{Complex, Complex64};

use super::lift::{Entry, in_quadratures};
use crate::fock::Tier;
use crate::gaussian::block::Block;
use crate::gaussian::photons::{entry, rounded};
use crate::hafnian::{Measured, Repeated, Uncertain};
use crate::numeric::{DoubleDouble, Reals, Wide};
use crate::precision::{Moments, Unbounded};
use crate::{Exec, Result, Symmetric};

/// A state whose `C` is above this share of its other entries is not treated as nearly pure.
const MOST_IMPURITY: f64 = 1e-3;
/// A first order below this share of the target is left out. It counts beside the minors, which can
/// be far above the derivatives.
const NEGLIGIBLE: f64 = 1e-6;

pub(super) struct NearlyPure<'a> {
    block: &'a Block<Wide<f64>>,
    counts: &'a [usize],
    matrix: Symmetric<Entry>,
    /// Zeros if the state is not displaced.
    loops: Vec<Entry>,
    /// `C`, row by row.
    impurity: Vec<Complex64>,
}

impl<'a> NearlyPure<'a> {
    pub fn new(block: &'a Block<Wide<f64>>, counts: &'a [usize]) -> Option<Self> {
        let (size, root) = (counts.len(), DoubleDouble.inverse_root(&2.0.into()));
        let part = |row: usize| {
            block.loops.as_ref().map_or(0.0.into(), |all| DoubleDouble.mul(&all[row], &root))
        };
        let loops: Vec<_> = (0..size).map(|j| Complex::new(part(2 * j), part(2 * j + 1))).collect();
        let matrix = Symmetric::from_fn(size, |j, k| entry(block, j, k, false));
        let impurity: Vec<_> = (0..size * size)
            .map(|place| rounded(entry(block, place / size, place % size, true)))
            .collect();
        let edges = matrix.packed().iter().map(|&z| rounded(z).norm());
        let largest = edges.chain(loops.iter().map(|&z| rounded(z).norm_sqr())).fold(0.0, f64::max);
        let is_near = impurity.iter().all(|z| z.norm() <= MOST_IMPURITY * largest);
        is_near.then_some(Self { block, counts, matrix, loops, impurity })
    }

    /// Without loops, a hafnian of even size has no minor that lacks a single row.
    pub fn has_loops(&self) -> bool {
        self.block.loops.is_some() || self.counts.iter().sum::<usize>() % 2 == 1
    }

    fn pass(&self, input: Repeated<Entry>, is_wide: bool, exec: &Exec) -> Result<Measured<Entry>> {
        Uncertain { input, errors: [self.block.errors.entry, self.block.errors.loops] }
            .moments(is_wide, exec)
    }

    pub fn moments(&self, is_wide: bool, exec: &Exec) -> Result<Moments<Wide<f64>>> {
        let (size, reals, loops) =
            (self.counts.len(), DoubleDouble, self.has_loops().then_some(&self.loops[..]));
        let Measured { moments: h, reach } = self.pass(
            Repeated { matrix: &self.matrix, counts: self.counts, loops },
            is_wide,
            exec,
        )?;
        // Each order in `C` is smaller by this factor, relative to the minors.
        let strength = |entry: &dyn Fn(usize) -> f64| {
            let scaled = |place: usize| {
                entry(place)
                    * (reach[place / size + 1] / reach[0])
                    * (reach[place % size + 1] / reach[0])
            };
            let photons: usize = self.counts.iter().sum();
            3.0 * (photons as f64).sqrt() * (0..size * size).map(scaled).fold(0.0, f64::hypot)
        };
        let (own, unknown) = (
            strength(&|place| self.impurity[place].norm()),
            strength(&|_| self.block.errors.entry),
        );
        let has_first_order =
            own > NEGLIGIBLE * exec.target_error() && own < MOST_IMPURITY || is_wide && own > 0.0;
        let first = if has_first_order { Some(self.first_order(&h, exec)?) } else { None };
        let left_out =
            unknown + if has_first_order { own * (own + 1e3 * f64::EPSILON) } else { own };

        // Row 0, then the rows of `a`, and then those of `a†`.
        let both = |[a, b]: [usize; 2], [c, d]: [usize; 2]| {
            let (x, y) = (h.values.get(a, b), h.values.get(c, d));
            let (of_x, of_y) = (h.errors.get(a, b), h.errors.get(c, d));
            let error = of_x * (rounded(*y).norm() + of_y) + of_y * rounded(*x).norm();
            let value = reals.mul_add(x, &reals.conjugate(y), &reals.zero());
            (value, error + left_out * (reach[a] * reach[b]) * (reach[c] * reach[d]))
        };
        let kets = |j: usize, k: usize| {
            let (value, error) = both([j, k], [0, 0]);
            let more = first.as_ref().and_then(|first| first.kets.as_ref());
            more.map_or((value, error), |more| {
                (reals.total(&value, &reals.complex(more.get(j, k).0)), error + more.get(j, k).1)
            })
        };
        let all = Symmetric::from_fn(2 * size + 1, |j, k| {
            if j <= size {
                return kets(j, k);
            } else if (1..=size).contains(&k) {
                let (value, error) = both([k, 0], [j - size, 0]);
                let more = first
                    .as_ref()
                    .map_or(Complex64::ZERO, |first| first.crossed[(k - 1) * size + j - size - 1]);
                return (reals.total(&value, &reals.complex(more)), error);
            }
            let (value, error) = kets(j - size, k.saturating_sub(size));
            (reals.conjugate(&value), error)
        });
        let moments = Moments {
            values: all.map(|x| x.0),
            errors: all.map(|x| x.1),
            factor: h.factor * h.factor,
        };
        let rows: Vec<_> = (0..2 * size).map(|row| (row % size, row >= size)).collect();
        Ok(in_quadratures(&moments, &rows, size))
    }

    /// It is a small correction, so doubles are enough.
    fn first_order(&self, h: &Moments<Entry>, exec: &Exec) -> Result<FirstOrder> {
        let (size, moment) = (self.counts.len(), |j: usize, k: usize| rounded(*h.values.get(j, k)));
        let through = |j: usize, row: usize| -> Complex64 {
            (0..size).map(|k| self.impurity[j * size + k] * moment(k + 1, row).conj()).sum()
        };
        let rows: Vec<Vec<_>> =
            (0..=size).map(|row| (0..size).map(|j| through(j, row)).collect()).collect();
        let crossed = |place: usize| {
            (0..size).map(|j| moment(place / size + 1, j + 1) * rows[place % size + 1][j]).sum()
        };
        let crossed = (0..size * size).map(crossed).collect();
        let length = rows[0].iter().fold(0.0, |most, z| z.norm().max(most));
        if !length.is_normal() {
            return Ok(FirstOrder { kets: None, crossed });
        }
        let zero = DoubleDouble.zero();
        let matrix = &Symmetric::from_fn(size + 1, |j, k| match (j < size, rows[0].get(k)) {
            (true, _) => *self.matrix.get(j, k),
            (false, edge) => edge.map_or(zero, |edge| DoubleDouble.complex(edge / length)),
        });
        let (counts, loops) = (&[self.counts, &[1]].concat(), [&self.loops[..], &[zero]].concat());
        let more =
            self.pass(Repeated { matrix, counts, loops: Some(&loops) }, false, exec)?.moments;
        let ((above, power), (below, own)) =
            ((more.factor * Unbounded::exact(length)).parts(), h.factor.parts());
        let scale = libm::scalbn(above / below, (power - own) as i32);
        let kets = Symmetric::from_fn(size + 1, |j, k| {
            (rounded(*more.values.get(j, k)) * scale, more.errors.get(j, k) * scale)
        });
        Ok(FirstOrder { kets: Some(kets), crossed })
    }
}

struct FirstOrder {
    /// For row 0 and the rows of `a`, each with its error.
    kets: Option<Symmetric<(Complex64, f64)>>,
    /// Between each row of `a` and each of `a†`.
    crossed: Vec<Complex64>,
}
