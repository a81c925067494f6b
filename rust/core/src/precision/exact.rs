//! Exact results, from runs modulo several primes.

use num_complex::Complex64;

use super::{Kernel, bits_within};
use crate::numeric::{
    Arithmetic, Gaussian, Modular, PRIME_BITS, Remainders, gaussian_log2, primes,
};
use crate::{Error, Exec, Float, Result};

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
        let sizes: Vec<_> = entries.iter().map(gaussian_log2).collect();
        let bits = bits_within(kernel.log2_bound(&sizes));
        Self { kernel, entries, bits }
    }

    /// The cost in real multiply-adds.
    pub fn operations<F: Float>(&self) -> f64 {
        let runs = (self.bits / f64::from(PRIME_BITS)).ceil();
        runs * self.kernel.operations() * <F::Over<Modular>>::COST
    }

    pub fn run<F: Float>(&self, exec: &Exec) -> Result<Gaussian> {
        require_result_bits(self.bits)?;
        exec.require_time_for(exec.seconds_for(self.operations::<F>()))?;
        let runs = (self.bits / f64::from(PRIME_BITS)).ceil() as usize;
        let mut parts = [Remainders::default(), Remainders::default()];
        let mut covered = 0.0;
        for (run, prime) in primes().enumerate() {
            let (field, exec) = (Modular::new(prime), exec.step(run.min(runs - 1), runs));
            exec.report(0.0)?;
            let residue = |entry: &Gaussian| {
                F::join::<Modular>(|part| field.residue([&entry.re, &entry.im][part]))
            };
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
        let [real, imaginary] = parts.map(Remainders::into_value);
        Ok(Gaussian::new(real, imaginary))
    }
}

pub(crate) fn require_result_bits(bits: f64) -> Result<()> {
    if bits <= MAX_RESULT_BITS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "The exact result could have {bits:.0} bits, and the limit is {MAX_RESULT_BITS}."
    )))
}

/// The exact value of `kernel` on whole numbers.
pub(crate) fn evaluate_gaussians(
    kernel: &impl Kernel,
    entries: Vec<Gaussian>,
    exec: &Exec,
) -> Result<Gaussian> {
    match entries.iter().all(|entry| entry.im.bits() == 0) {
        true => Exact::new(kernel, entries).run::<f64>(exec),
        false => Exact::new(kernel, entries).run::<Complex64>(exec),
    }
}
