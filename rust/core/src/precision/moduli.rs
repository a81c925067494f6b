//! Enough primes to determine a whole number, real or complex.
//!
//! Modulo a prime of the form 4k + 1, two residues square to -1. Putting each of them for `i`
//! gives `re ± i im`, so a complex number takes two runs of real arithmetic.

use num_traits::Zero;
use pulp::Scalar;

use crate::numeric::{Arithmetic, Gaussian, Modular, PRIME_BITS, Remainders, primes};
use crate::{Error, Exec, Result};

/// The primes multiply to a little more than 2^this.
pub(super) const MAX_RESULT_BITS: f64 = 6e6;

#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    pub field: Modular,
    /// What stands for `i`.
    root: f64,
}

impl Modulus {
    pub fn residue(self, value: &Gaussian) -> f64 {
        let imaginary = if value.im.is_zero() { 0.0 } else { self.field.residue(&value.im) };
        self.field.reduce(Scalar, self.field.residue(&value.re) + self.root * imaginary)
    }
}

/// For a number of this many `bits`. Each prime comes twice if it is complex.
pub(crate) fn moduli_for(bits: f64, is_complex: bool, exec: &Exec) -> Result<Vec<Modulus>> {
    let runs = 1 + usize::from(is_complex);
    require_result_bits(bits * runs as f64)?;
    let mut unused = primes().filter(|prime| !is_complex || prime % 4 == 1);
    let (mut moduli, mut covered_bits) = (Vec::new(), 0.0);
    while covered_bits < bits {
        exec.report(0.0)?;
        let exhausted = || Error::TooLarge(format!("No {PRIME_BITS}-bit primes are left."));
        let field = Modular::new(unused.next().ok_or_else(exhausted)?);
        let root = if is_complex { field.root_of_minus_one() } else { 0.0 };
        moduli.extend([root, -root][..runs].iter().map(|&root| Modulus { field, root }));
        covered_bits += f64::from(field.prime()).log2();
    }
    Ok(moduli)
}

pub(crate) fn value_of(
    moduli: &[Modulus],
    residues: &[f64],
    is_complex: bool,
    exec: &Exec,
) -> Result<Gaussian> {
    let (runs, [mut real, mut imaginary]) =
        (1 + usize::from(is_complex), <[Remainders; 2]>::default());
    for (moduli, residues) in moduli.chunks(runs).zip(residues.chunks(runs)) {
        exec.report(1.0)?;
        let Modulus { field, root } = moduli[0];
        if let [plus, minus] = *residues {
            real.push(field.prime(), field.halve(plus + minus, 1));
            imaginary
                .push(field.prime(), field.halve(field.reduce(Scalar, (minus - plus) * root), 1));
        } else {
            real.push(field.prime(), residues[0]);
        }
    }
    Ok(Gaussian::new(real.into_value(), imaginary.into_value()))
}

pub(crate) fn require_result_bits(bits: f64) -> Result<()> {
    if bits <= MAX_RESULT_BITS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "The exact result could have {bits:.0} bits, and the limit is {MAX_RESULT_BITS}."
    )))
}
