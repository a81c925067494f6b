//! A function of a symmetric matrix and a vector that obeys the heat equation, with its derivatives.
//!
//! Loop hafnians and the chances of a Gaussian state are of this kind: twice the derivative by the
//! matrix is the second derivative by the vector. So one symmetric matrix holds everything. Its
//! corner is the value, the rest of its row 0 the derivative by the vector, and the others twice
//! that by the matrix.

use super::{Gradient, Unbounded};
use crate::matrix::packed_positions;
use crate::numeric::Wide;
use crate::{Float, Symmetric};

/// A gradient below this share of the value is what the last bit of an input could cause.
pub(crate) const FLAT: f64 = f64::EPSILON;

pub(crate) struct Moments<T> {
    pub values: Symmetric<T>,
    /// Absolute errors.
    pub errors: Symmetric<f64>,
    /// It multiplies both.
    pub factor: Unbounded<f64>,
}

impl<T> Moments<T> {
    /// Those of an exact number.
    pub fn constant(value: T) -> Self {
        let (values, errors) =
            (Symmetric::from_packed(1, vec![value]), Symmetric::from_packed(1, vec![0.0]));
        Self { values, errors, factor: Unbounded::exact(1.0) }
    }
}

impl Moments<Wide<f64>> {
    pub fn jet(&self) -> Jet {
        let [of_value, of_others @ ..] = self.errors.packed() else {
            unreachable!("there is a row 0")
        };
        let worst =
            of_others.iter().fold(0.0, |most, &x| if x > most || x.is_nan() { x } else { most });
        Jet::new(self.values.map(|x| x.rounded()), [*of_value, worst], self.factor)
    }
}

/// The same in doubles near 1, with an error for the value and one for all derivatives.
pub(crate) struct Jet {
    values: Symmetric<f64>,
    errors: [f64; 2],
    factor: Unbounded<f64>,
}

impl Jet {
    pub fn new(values: Symmetric<f64>, errors: [f64; 2], factor: Unbounded<f64>) -> Self {
        let size = values.packed().iter().fold(errors[1], |most, x| x.abs().max(most));
        if !size.is_finite() || values.packed().iter().chain(&errors).any(|x| x.is_nan()) {
            return Self { values, errors: [f64::INFINITY; 2], factor };
        }
        let power = libm::ilogb(size.max(1e-300));
        let scale = libm::scalbn(1.0, -power);
        Self {
            values: values.map(|x| x * scale),
            errors: errors.map(|error| error * scale),
            factor: factor * Unbounded::new(1.0, power.into(), 0.0),
        }
    }

    fn largest(&self) -> f64 {
        self.values.packed()[1..].iter().fold(0.0, |most, x| x.abs().max(most))
    }

    /// Beside the largest derivative, or beside `floor` times the value if that is more.
    pub fn relative_error(&self, floor: f64) -> f64 {
        self.error_beside(floor * self.values.packed()[0].abs())
    }

    /// The same for any `least` size, which has the jet's own factor.
    pub fn error_beside(&self, least: f64) -> f64 {
        let (error, largest) = (self.errors[1], self.largest());
        let log2_bound = (largest + error).log2() + self.factor.ln_abs() / std::f64::consts::LN_2;
        // What cancels to less than any double is 0.
        if error == 0.0 && largest == 0.0 || error >= largest && log2_bound < -1080.0 {
            return 0.0;
        }
        Unbounded::new(largest.max(least), 0, error).relative_error() + self.factor.relative_error()
    }

    /// A size in the units of [`Self::error_beside`].
    pub fn in_own_units(&self, size: Unbounded<f64>) -> f64 {
        let ((a, above), (b, below)) = (size.parts(), self.factor.parts());
        libm::scalbn(a / b, (above - below).clamp(-5000, 5000) as i32)
    }

    /// Whether the value lacks the digits to be a factor of other derivatives.
    pub fn has_rough_value(&self) -> bool {
        self.errors[0] > 1e-12 * self.values.packed()[0].abs()
    }

    pub fn improve_value(&mut self, value: Unbounded<f64>) {
        let own = self.in_own_units(value);
        let error = own.abs() * value.relative_error();
        if error < self.errors[0] {
            self.values.set(0, 0, own);
            self.errors[0] = error;
        }
    }

    /// The product of functions of different rows, each with the numbers of its rows.
    pub fn product(size: usize, parts: &[(Vec<usize>, Self)]) -> Self {
        let rough = |jet: &Self| Rough(jet.values.packed()[0], jet.errors[0]);
        let mut after = vec![Rough(1.0, 0.0); parts.len() + 1];
        for (index, (_, jet)) in parts.iter().enumerate().rev() {
            after[index] = rough(jet).times(after[index + 1]);
        }
        let (mut values, mut worst) = (Symmetric::from_fn(size + 1, |_, _| 0.0), 0.0_f64);
        let mut put = |j: usize, k: usize, Rough(value, error): Rough| {
            values.set(j, k, value);
            worst = if error.is_nan() { f64::INFINITY } else { worst.max(error) };
        };
        let slopes = |(rows, jet): &(Vec<usize>, Self)| -> Vec<_> {
            let slope =
                |own: usize| (rows[own] + 1, Rough(*jet.values.get(own + 1, 0), jet.errors[1]));
            (0..rows.len()).map(slope).filter(|(_, slope)| slope.0 != 0.0).collect()
        };
        let (slopes, mut before): (Vec<_>, _) =
            (parts.iter().map(slopes).collect(), Rough(1.0, 0.0));
        for (index, (rows, jet)) in parts.iter().enumerate() {
            let others = before.times(after[index + 1]);
            let place = |own: usize| own.checked_sub(1).map_or(0, |own| rows[own] + 1);
            for ((j, k), &value) in
                packed_positions(rows.len() + 1).zip(jet.values.packed()).skip(1)
            {
                put(place(j), place(k), Rough(value, jet.errors[1]).times(others));
            }
            let mut between = before;
            for later in index + 1..parts.len() {
                let others = between.times(after[later + 1]);
                for &(j, a) in &slopes[index] {
                    slopes[later].iter().for_each(|&(k, b)| put(j, k, a.times(b).times(others)));
                }
                between = between.times(rough(&parts[later].1));
            }
            before = before.times(rough(jet));
        }
        values.set(0, 0, before.0);
        let factor = parts.iter().fold(Unbounded::exact(1.0), |all, (_, jet)| all * jet.factor);
        Self::new(values, [before.1, worst], factor)
    }

    /// The derivatives with their factor, and the `error` with what the range of doubles adds.
    pub fn narrowed(&self, error: f64) -> (Symmetric<f64>, f64) {
        let (mantissa, power) = self.factor.parts();
        let values =
            self.values.map(|x| libm::scalbn(x * mantissa, power.clamp(-5000, 5000) as i32));
        let size = Unbounded::exact(self.largest().max(FLAT * self.values.packed()[0].abs()));
        let lost = (size * self.factor).narrowed().relative_error - self.factor.relative_error();
        (values, if error == 0.0 { 0.0 } else { error + lost.max(0.0) })
    }

    /// The derivatives that `entry` picks or mixes from [`Self::narrowed`].
    pub fn gradient<F: Float>(
        &self,
        error: f64,
        count: usize,
        entry: impl Fn(&Symmetric<f64>, usize) -> F,
    ) -> Gradient<F> {
        let (values, relative_error) = self.narrowed(error);
        let own = Unbounded::new(F::from(self.values.packed()[0]), 0, self.errors[0]);
        let entries = (0..count).map(|index| entry(&values, index)).collect();
        Gradient { entries, relative_error, value: (own * self.factor.widened()).narrowed() }
    }
}

/// A number with its absolute error.
#[derive(Clone, Copy)]
struct Rough(f64, f64);

impl Rough {
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * (other.0.abs() + other.1) + other.1 * self.0.abs())
    }
}
