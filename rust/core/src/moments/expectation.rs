//! The expectation of a product of ladder operators, which by Wick's theorem is a loop hafnian.

use num_complex::Complex64;

use super::light::{Light, power};
use crate::hafnian::{Repeated, repeated_operations, repeated_sum};
use crate::matchings::structured_repeated_unbounded;
use crate::matrix::{packed_index, packed_positions, total_repeats};
use crate::numeric::{Arithmetic, DoubleDouble, Reals, Ring, Value, Wide};
use crate::precision::{Polynomial, Scaled, Sum, Unbounded, evaluate_probed, log2_factorial};
use crate::{Approximate, Error, Exec, Float, Precision, Result, Symmetric};

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub mode: usize,
    pub creates: bool,
}

/// The means and the contractions of some operators, each multiplied by `√(2 hbar)`.
pub(super) struct Contractions {
    matrix: Symmetric<Complex64>,
    /// What rounding took from the matrix.
    rests: Symmetric<Complex64>,
    loops: Option<Vec<Complex64>>,
    hbar: f64,
}

impl Light {
    /// The `s`-ordered product in which each mode's creation operator occurs `counts[2 mode]` times,
    /// and its annihilation operator `counts[2 mode + 1]` times.
    pub fn expectation(
        &self,
        counts: &[usize],
        s: f64,
        precision: Precision,
        exec: &Exec,
    ) -> Result<Approximate<Complex64>> {
        self.require_counts(counts, 2)?;
        if !(s * self.hbar).is_finite() {
            return Err(Error::Invalid(format!("s must be finite, not {s}.")));
        }
        let operators: Vec<_> = Operator::pairs(0..self.modes()).collect();
        let value = self.contractions(&operators, |_| s).expectation(counts, precision, exec)?;
        let is_hermitian = counts.chunks(2).all(|pair| pair[0] == pair[1]);
        Ok(if is_hermitian { value.real_part().widened() } else { value }.narrowed())
    }

    /// Two operators that do not commute take the `ordering` of the one that is listed first.
    pub(super) fn contractions(
        &self,
        operators: &[Operator],
        ordering: impl Fn(Operator) -> f64,
    ) -> Contractions {
        let sign = |operator: Operator| if operator.creates { -1.0 } else { 1.0 };
        let exact = Symmetric::from_fn(operators.len(), |j, k| {
            let (a, b) = (operators[j.min(k)], operators[j.max(k)]);
            let entry = |j: usize, k: usize| *self.covariance.get(2 * a.mode + j, 2 * b.mode + k);
            let mut real = Wide::sum(entry(0, 0), -sign(a) * sign(b) * entry(1, 1));
            if a.mode == b.mode && a.creates != b.creates {
                real = DoubleDouble.less_product(&real, &ordering(a).into(), &self.hbar.into());
            }
            [real, Wide::sum(sign(b) * entry(0, 1), sign(a) * entry(1, 0))]
        });
        let mean = |&a: &Operator| {
            Complex64::new(self.mean[2 * a.mode], sign(a) * self.mean[2 * a.mode + 1])
        };
        Contractions {
            matrix: exact.map(|[real, imaginary]| Complex64::new(real.high, imaginary.high)),
            rests: exact.map(|[real, imaginary]| Complex64::new(real.low, imaginary.low)),
            loops: self.is_displaced().then(|| operators.iter().map(mean).collect()),
            hbar: self.hbar,
        }
    }
}

impl Operator {
    /// The creation and then the annihilation operator of each mode.
    pub fn pairs(modes: impl Iterator<Item = usize>) -> impl Iterator<Item = Self> {
        modes.flat_map(|mode| [true, false].map(|creates| Self { mode, creates }))
    }
}

impl Contractions {
    /// For the product in which each operator occurs so often.
    pub fn expectation(
        &self,
        counts: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<Complex64>> {
        let (size, scale) = (total_repeats(counts)?, 0.5 / self.hbar);
        let hafnian = self.hafnian(counts, precision, &exec.with_error_share(0.9))?;
        Ok(hafnian * power(scale, size / 2) * power(scale.sqrt(), size % 2))
    }

    fn hafnian(
        &self,
        counts: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<Complex64>> {
        let input = Repeated { matrix: &self.matrix, counts, loops: self.loops.as_deref() };
        if self.rests.packed().iter().all(|&rest| rest == Complex64::ZERO) {
            return structured_repeated_unbounded(input, precision, exec);
        }
        // Rounding the entries is one more of the roundings that a pass in doubles allows for.
        let rough = structured_repeated_unbounded(input, Precision::Double, exec)?;
        let rough = rough.with_more_error(rough.relative_error());
        if rough.relative_error() <= exec.target_error() || precision == Precision::Double {
            return Ok(rough);
        }
        let loops = self.loops.as_deref().unwrap_or_default();
        let entries = [self.matrix.packed(), self.rests.packed(), loops].concat();
        let kernel = Unrounded { counts, has_loops: self.loops.is_some() };
        match evaluate_probed(&kernel, self.scaled(&entries, counts), precision, exec) {
            Ok(fine) if fine.relative_error() < rough.relative_error() => Ok(fine),
            Ok(_) | Err(Error::TooLarge(_)) => Ok(rough),
            Err(error) => Err(error),
        }
    }

    /// Brings each operator's largest entry near 1.
    fn scaled<'a>(&self, entries: &'a [Complex64], counts: &[usize]) -> Scaled<'a, Complex64> {
        let size = counts.len();
        let shift = |row: usize| {
            let own = self.loops.as_ref().map_or(0.0, |loops| loops[row].largest_part());
            let edges = (0..size).map(|k| self.matrix.get(row, k).largest_part().sqrt());
            Some(edges.fold(own, f64::max)).filter(|&x| x > 0.0).map_or(0, |x| -libm::ilogb(x) - 1)
        };
        let powers: Vec<_> = (0..size).map(shift).collect();
        let edges = packed_positions(size).map(|(j, k)| powers[j] + powers[k]);
        Scaled {
            entries,
            shifts: edges.clone().chain(edges).chain(powers.iter().copied()).collect(),
            result_shift: powers.iter().zip(counts).map(|(power, &n)| power * n as i32).sum(),
            hidden_noise: 0.0,
        }
    }
}

/// The hafnian of the sum of two packed matrices, which the loops follow.
struct Unrounded<'a> {
    counts: &'a [usize],
    has_loops: bool,
}

impl Polynomial for Unrounded<'_> {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        let (ring, size) = (Ring::scalar(arithmetic), self.counts.len());
        let (matrix, others) = entries.split_at(packed_index(size, 0));
        let sums = matrix.iter().zip(others).map(|(&entry, &rest)| ring.add(entry, rest));
        let loops = self.has_loops.then(|| &others[matrix.len()..]);
        let matrix = &Symmetric::from_packed(size, sums.collect());
        repeated_sum(arithmetic, Repeated { matrix, counts: self.counts, loops }, exec)
    }

    fn operations(&self) -> f64 {
        repeated_operations(self.counts, self.has_loops)
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        let size = self.counts.len();
        let mut degrees = vec![2; 2 * packed_index(size, 0)];
        degrees.extend(std::iter::repeat_n(1, if self.has_loops { size } else { 0 }));
        (degrees, self.counts.iter().sum::<usize>() as i32)
    }

    /// There are fewer than `2^n √n!` matchings with loops, and an edge is a sum of two entries.
    fn log2_terms(&self) -> f64 {
        let size: usize = self.counts.iter().sum();
        log2_factorial(size) / 2.0 + 1.5 * size as f64
    }

    fn numbers(&self) -> f64 {
        0.0
    }
}
