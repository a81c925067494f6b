//! An integer rebuilt from its residues by the Chinese remainder theorem.

use num_bigint::BigInt;
use pulp::Scalar;

use super::{Arithmetic, Modular};

/// The integer nearest zero that has all the residues seen so far.
#[derive(Clone)]
pub struct Remainders {
    value: BigInt,
    modulus: BigInt,
}

impl Default for Remainders {
    fn default() -> Self {
        Self { value: BigInt::ZERO, modulus: 1.into() }
    }
}

impl Remainders {
    /// Takes in the residue modulo one more prime (Garner's step).
    pub fn push(&mut self, prime: u32, residue: f64) {
        let field = Modular::new(prime);
        let gap = field.reduce(Scalar, residue - field.residue(&self.value));
        let digit = field.reduce(Scalar, gap * field.inverse(field.residue(&self.modulus)));
        self.value += &self.modulus * digit as i32;
        self.modulus *= prime;
    }

    /// The integer, provided that it is smaller than a quarter of the product of the primes.
    pub fn into_value(self) -> BigInt {
        self.value
    }
}
