//! Exact results, from runs modulo several primes.

use num_bigint::BigInt;

use super::Kernel;
use crate::numeric::{Arithmetic, Modular, PRIME_BITS, Remainders, big_log2, primes};
use crate::{Error, Exec, Float, Result};

/// The real and imaginary parts of a whole number.
pub(super) type Gaussian = [BigInt; 2];

/// The primes multiply to a little more than 2^this.
const MAX_RESULT_BITS: f64 = 6e6;

/// A plan for an exact result.
pub(super) struct Exact<'a, K> {
    kernel: &'a K,
    entries: Vec<Gaussian>,
    bits: f64,
}

impl<'a, K: Kernel> Exact<'a, K> {
    pub fn new(kernel: &'a K, entries: Vec<Gaussian>) -> Self {
        let sizes: Vec<_> = entries.iter().map(log2_size).collect();
        // Two bits make room for the sign, and a little more for rounding in the bound.
        let bits = kernel.log2_bound(&sizes).max(0.0) * (1.0 + 1e-9) + 2.01;
        Self { kernel, entries, bits }
    }

    /// The cost in real multiply-adds.
    pub fn operations<F: Float>(&self) -> f64 {
        let runs = (self.bits / f64::from(PRIME_BITS)).ceil();
        runs * self.kernel.operations() * <F::Over<Modular>>::COST
    }

    pub fn run<F: Float>(&self, exec: &Exec) -> Result<Gaussian> {
        if self.bits > MAX_RESULT_BITS {
            return Err(Error::TooLarge(format!(
                "The exact result could have {:.0} bits, and the limit is {MAX_RESULT_BITS}.",
                self.bits
            )));
        }
        exec.require_time_for(exec.seconds_for(self.operations::<F>()))?;
        let runs = (self.bits / f64::from(PRIME_BITS)).ceil() as usize;
        let mut parts = [Remainders::default(), Remainders::default()];
        let mut covered = 0.0;
        for (run, prime) in primes().enumerate() {
            let (field, exec) = (Modular::new(prime), exec.step(run.min(runs - 1), runs));
            exec.report(0.0)?;
            let residue = |entry: &Gaussian| F::join::<Modular>(|part| field.residue(&entry[part]));
            let residues: Vec<_> = self.entries.iter().map(residue).collect();
            let sum = self.kernel.sum(F::over(field), &residues, &exec)?;
            for (part, residue) in parts.iter_mut().zip(F::split::<Modular>(sum.value)) {
                residue.inspect(|&residue| part.push(prime, residue));
            }
            covered += f64::from(prime).log2();
            if covered >= self.bits {
                break;
            }
        }
        Ok(parts.map(Remainders::into_value))
    }
}

fn log2_size([real, imaginary]: &Gaussian) -> f64 {
    match imaginary.bits() {
        0 => big_log2(real),
        _ => big_log2(real).max(big_log2(imaginary)) + 0.5,
    }
}

/// The exact value of `kernel` on integers.
pub(crate) fn evaluate_integers(
    kernel: &impl Kernel,
    entries: &[BigInt],
    exec: &Exec,
) -> Result<BigInt> {
    let entries = entries.iter().map(|entry| [entry.clone(), BigInt::ZERO]).collect();
    let [real, _] = Exact::new(kernel, entries).run::<f64>(exec)?;
    Ok(real)
}
