//! The ladder for a recurrence, whose error is measured by a second run on shaken entries.
//!
//! The same recurrence over absolute values would bound the error, but that bound grows too large
//! by a factor with every step.

use pulp::Scalar;

use super::{DOUBLE_DOUBLE_EPSILON, Kernel, Precision, Scaled, Sum, Unbounded, evaluate_floats};
use crate::numeric::{Arithmetic, Modular, Ring, Value, primes};
use crate::random::scramble;
use crate::{Exec, Float, Result};

/// An entry is shaken by up to 2 to this power of its last bit.
const SHAKE_BITS: u32 = 8;
/// The shaking makes the runs differ by some hundred times their error. This adds to that margin.
const MARGIN: f64 = 8.0;
/// In units of any arithmetic's rounding error, whatever underflows is below 2 to this power.
const UNDERFLOW_BITS: f64 = -900.0;

/// A polynomial with integer coefficients in a list of entries.
pub(crate) trait Polynomial {
    /// The noise is that of cancellation which belongs to the method, and not to the polynomial.
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>>;

    /// As [`Kernel::operations`].
    fn operations(&self) -> f64;

    /// As [`Kernel::degrees`].
    fn degrees(&self) -> (Vec<i32>, i32);

    /// `log2` of a bound on the sum of the coefficients' sizes.
    fn log2_terms(&self) -> f64;

    /// The memory that a run takes, in numbers.
    fn numbers(&self) -> f64;
}

struct Probed<'a, P>(&'a P);

impl<P: Polynomial> Kernel for Probed<'_, P> {
    fn sum<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        exec: &Exec,
    ) -> Result<Sum<A>> {
        exec.require_room_for(self.0.numbers() * size_of::<Value<A>>() as f64)?;
        if A::EXACT {
            return self.0.sum(arithmetic, entries, exec);
        }
        let (ring, mut doubles) = (Ring::scalar(arithmetic), 0);
        A::for_each_double(&mut arithmetic.reciprocal(3), &mut |&mut x| {
            doubles += u32::from(x != 0.0);
        });
        let shake = |(index, &entry): (usize, &Value<A>)| {
            let share = ring.wholes(|_| (scramble(index as u64) as i64 >> 43) as f64);
            let change = arithmetic.halve(ring.mul(entry, share), 20 + 52 * doubles - SHAKE_BITS);
            ring.add(entry, change)
        };
        let shaken: Vec<_> = entries.iter().enumerate().map(shake).collect();
        let Sum { value, noise } = self.0.sum(arithmetic, entries, &exec.step(0, 2))?;
        let other = self.0.sum(arithmetic, &shaken, &exec.step(1, 2))?.value;
        let epsilon = if doubles == 1 { f64::EPSILON } else { DOUBLE_DOUBLE_EPSILON };
        let gap = A::magnitude(Scalar, ring.sub(value, other));
        Ok(Sum { value, noise: noise + MARGIN * gap / epsilon })
    }

    fn operations(&self) -> f64 {
        2.0 * self.0.operations()
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        self.0.degrees()
    }

    fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        let (degrees, total) = self.0.degrees();
        let each = log2_entries.iter().zip(degrees).map(|(log, degree)| log / f64::from(degree));
        self.0.log2_terms() + f64::from(total) * each.fold(0.0, f64::max)
    }
}

/// The value of `polynomial` on finite entries.
pub(crate) fn evaluate_probed<F: Float>(
    polynomial: &impl Polynomial,
    mut input: Scaled<F>,
    precision: Precision,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let kernel = Probed(polynomial);
    // What underflows in both runs may then have been multiplied by large entries.
    let size = |(index, entry): (usize, &F)| {
        let bits = (entry.largest_part().to_bits() >> 52) as i32 - 1022;
        f64::from(bits + input.shifts.get(index).unwrap_or(&0))
    };
    let sizes: Vec<_> = input.entries.iter().enumerate().map(size).collect();
    input.hidden_noise += (kernel.log2_bound(&sizes) + UNDERFLOW_BITS).exp2();

    let rough = evaluate_floats(&kernel, &input, Precision::Double, exec)?;
    if rough.relative_error() >= 1.0 && has_no_term::<F>(polynomial, input.entries, exec)? {
        return Ok(Unbounded::exact(F::from(0.0)));
    } else if rough.relative_error() <= exec.target_error() || precision == Precision::Double {
        return Ok(rough);
    }
    match evaluate_floats(&kernel, &input, precision, exec) {
        // Wider numbers take more memory.
        Err(crate::Error::TooLarge(_)) => Ok(rough),
        result => result,
    }
}

/// Whether the zeros among the entries make it 0, whatever the others are. Any other polynomial
/// vanishes at a random point with the chance of its degree over the prime.
fn has_no_term<F: Float>(polynomial: &impl Polynomial, entries: &[F], exec: &Exec) -> Result<bool> {
    if !entries.contains(&F::from(0.0)) {
        return Ok(false);
    }
    for prime in primes().take(3) {
        let residue = |(index, &entry): (usize, &F)| {
            let random = (scramble(index as u64 ^ u64::from(prime) << 32) as i64 >> 42) as f64;
            if entry == F::from(0.0) { 0.0 } else { random }
        };
        let residues: Vec<_> = entries.iter().enumerate().map(residue).collect();
        if polynomial.sum(Modular::new(prime), &residues, exec)?.value != 0.0 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `log2 n!`
pub(crate) fn log2_factorial(n: usize) -> f64 {
    libm::lgamma(n as f64 + 1.0) / std::f64::consts::LN_2
}
