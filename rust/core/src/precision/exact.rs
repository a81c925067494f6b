//! Exact results, from runs modulo several primes.

use num_traits::Zero;

use super::moduli::{MAX_RESULT_BITS, moduli_for, require_result_bits, value_of};
use super::{Kernel, bits_within};
use crate::numeric::{Arithmetic, Gaussian, Modular, PRIME_BITS, gaussian_log2};
use crate::{Exec, Result};

/// A plan for an exact result.
pub(super) struct Exact<'a, K> {
    kernel: &'a K,
    entries: Vec<Gaussian>,
    bits: f64,
    is_complex: bool,
}

impl<'a, K: Kernel> Exact<'a, K> {
    pub fn new(kernel: &'a K, entries: Vec<Gaussian>) -> Self {
        let sizes: Vec<_> = entries.iter().map(gaussian_log2).collect();
        let bits = bits_within(kernel.log2_bound(&sizes));
        let is_complex = entries.iter().any(|entry| !entry.im.is_zero());
        Self { kernel, entries, bits, is_complex }
    }

    fn all_bits(&self) -> f64 {
        if self.is_complex { 2.0 * self.bits } else { self.bits }
    }

    /// The cost in real multiply-adds, which is infinite if the primes do not suffice.
    pub fn operations(&self) -> f64 {
        match self.all_bits() {
            bits if bits > MAX_RESULT_BITS => f64::INFINITY,
            bits => {
                (bits / f64::from(PRIME_BITS)).ceil() * self.kernel.operations() * Modular::COST
            }
        }
    }

    #[inline(never)]
    pub fn run(&self, exec: &Exec) -> Result<Gaussian> {
        require_result_bits(self.all_bits())?;
        exec.require_time_for(exec.seconds_for(self.operations()))?;
        let moduli = moduli_for(self.bits, self.is_complex, exec)?;
        let mut residues = Vec::with_capacity(moduli.len());
        for (run, modulus) in moduli.iter().enumerate() {
            let exec = exec.step(run, moduli.len());
            exec.report(0.0)?;
            let entries: Vec<_> = self.entries.iter().map(|entry| modulus.residue(entry)).collect();
            residues.push(self.kernel.sum(modulus.field, &entries, &exec)?.value);
        }
        value_of(&moduli, &residues, self.is_complex, exec)
    }
}

/// The exact value of `kernel` on whole numbers.
pub(crate) fn evaluate_gaussians(
    kernel: &impl Kernel,
    entries: Vec<Gaussian>,
    exec: &Exec,
) -> Result<Gaussian> {
    Exact::new(kernel, entries).run(exec)
}
