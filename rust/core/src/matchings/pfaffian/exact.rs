//! The sum of the Pfaffians for whole weights, modulo one prime in each SIMD lane.

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use pulp::{Scalar, Simd};

use super::adjoint::parts_by_edge;
use super::elimination::{Skew, factorise};
use super::field::Field;
use super::plan::Kasteleyn;
use super::rounded::rounded_count;
use super::terms::Term;
use crate::exec::{Checkpoint, WithLanes, vectorized};
use crate::matchings::cost::Cost;
use crate::matchings::weighted::{Weighted, Whole};
use crate::numeric::{
    Arithmetic, Gaussian, PRIME_BITS, PrimeLanes, big_log2, big_to_float, from_lanes, lanes_of,
};
use crate::precision::{Modulus, moduli_for, value_of};
use crate::precision::{bits_within, log2_sum};
use crate::{Exec, Result};

/// Few passes are split further, by terms, to have about this many chunks for the threads.
const CHUNKS: usize = 16;
/// From this length on, a pass in floats is a small part of the work.
const LONG_BITS: f64 = 3000.0;
const AGREEMENT: f64 = 1e-5;

/// Of a count, or of the `shares` of the edges too.
pub(in crate::matchings) fn exact_cost(
    plan: &Kasteleyn,
    piece: &Weighted<Whole>,
    shares: bool,
    exec: &Exec,
) -> Cost {
    let (lanes, parts) = (exec.simd().lanes() as f64, if piece.is_complex() { 2.0 } else { 1.0 });
    let bits = bits(plan, piece);
    let primes = parts * bits / f64::from(PRIME_BITS);
    let words = piece.weights.iter().filter_map(Whole::unless_one).map(|w| w.re.bits() / 64 + 3);
    let pass = plan.pass_seconds(&piece.graph) + lanes * 1e-8 * words.sum::<u64>() as f64;
    let passes = (primes / lanes).ceil();
    let chunks = passes * plan.terms.count() as f64;
    Cost {
        seconds: passes * pass * if shares { 6.0 } else { 1.0 } + primes * (2e-5 + 3e-10 * bits),
        threaded: chunks > 1.0,
        bytes: plan.vectors(&piece.graph, shares) * 8.0 * lanes * chunks.min(exec.threads() as f64),
    }
}

/// A Pfaffian's square is a determinant, which is at most the product of the rows' lengths.
fn bits(plan: &Kasteleyn, Weighted { graph, weights }: &Weighted<Whole>) -> f64 {
    let squares = |vertex| graph.arcs(vertex).map(|(_, edge)| 2.0 * weights[edge].log2());
    let each: f64 = (0..graph.vertices()).map(|vertex| log2_sum(squares(vertex)) / 4.0).sum();
    bits_within(each + f64::from(plan.terms.bits()))
}

pub(in crate::matchings) fn count_exactly(
    plan: &Kasteleyn,
    piece: &Weighted<Whole>,
    exec: &Exec,
) -> Result<Gaussian> {
    let bound = bits(plan, piece);
    // Floats tell the count's length, which may be half of the bound. With too few primes the
    // result would be a random number of 64 more bits, and could not agree with them.
    if bound > LONG_BITS
        && let Some(length) =
            rounded_log2(plan, piece, exec)?.filter(|length| length + 64.0 < bound)
    {
        let count = count_within(length + 64.0, plan, piece, exec)?;
        if (big_log2(&count.re) - length).abs() < AGREEMENT {
            return Ok(count);
        }
    }
    count_within(bound, plan, piece, exec)
}

fn rounded_log2(plan: &Kasteleyn, piece: &Weighted<Whole>, exec: &Exec) -> Result<Option<f64>> {
    let float = |weight: &Whole| weight.get().re.to_f64().filter(|weight| weight.is_finite());
    let Some(weights) = piece.weights.iter().map(float).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    if piece.is_complex() {
        return Ok(None);
    }
    let exec = &exec.part(0.0, 0.0).with_error_share(0.1 * AGREEMENT / exec.target_error());
    let count = rounded_count(plan, &piece.graph, &weights, exec)?;
    Ok((count.relative_error() <= exec.target_error()).then(|| count.ln_abs() / LN_2))
}

fn count_within(
    bits: f64,
    plan: &Kasteleyn,
    piece: &Weighted<Whole>,
    exec: &Exec,
) -> Result<Gaussian> {
    let moduli = &moduli_for(bits, piece.is_complex(), exec)?;
    let sums = Mutex::new(vec![0.0; moduli.len()]);
    let take = &|index: usize, residues: &[f64]| {
        let sum = &mut sums.lock().unwrap_or_else(PoisonError::into_inner)[index];
        *sum = moduli[index].field.reduce(Scalar, *sum + residues[0]);
    };
    exec.simd().dispatch(Passes { plan, piece, moduli, is_by_edge: false, take, exec })?;
    let sums = sums.into_inner().unwrap_or_else(PoisonError::into_inner);
    let halve = |(sum, modulus): (f64, &Modulus)| modulus.field.halve(sum, plan.terms.halvings());
    let residues: Vec<_> = sums.into_iter().zip(moduli).map(halve).collect();
    value_of(moduli, &residues, piece.is_complex(), exec)
}

/// For positive weights. A number divided by the product of the primes is a sum of fractions, one
/// for each prime, less a whole number. So its leading digits need no long arithmetic.
pub(in crate::matchings) fn exact_shares(
    plan: &Kasteleyn,
    piece: &Weighted<Whole>,
    exec: &Exec,
) -> Result<Vec<f64>> {
    let count = count_exactly(plan, piece, &exec.part(0.0, 0.2))?.re;
    let moduli = &moduli_for(bits_within(big_log2(&count)), false, exec)?;
    let product: BigInt = moduli.iter().map(|modulus| modulus.field.prime()).product();
    let sums = Mutex::new(vec![0_u128; piece.weights.len()]);
    let take = &|index: usize, residues: &[f64]| {
        let (field, prime) = (moduli[index].field, moduli[index].field.prime());
        let inverse = field.inverse(field.residue(&(&product / prime)));
        let (factor, unit) =
            (field.halve(inverse, plan.terms.halvings()), u128::MAX / u128::from(prime));
        for (sum, residue) in
            sums.lock().unwrap_or_else(PoisonError::into_inner).iter_mut().zip(residues)
        {
            let numerator = field.reduce(Scalar, residue * factor) as i64;
            *sum = sum.wrapping_add(unit.wrapping_mul(numerator as u128));
        }
    };
    let exec = &exec.part(0.2, 0.8);
    exec.simd().dispatch(Passes { plan, piece, moduli, is_by_edge: true, take, exec })?;
    let shift = -(count.bits() as i64);
    let scale = big_to_float(&product, shift - 128) / big_to_float(&count, shift);
    let sums = sums.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(sums.into_iter().map(|sum| sum as i128 as f64 * scale).collect())
}

struct Passes<'a> {
    plan: &'a Kasteleyn,
    piece: &'a Weighted<Whole>,
    moduli: &'a [Modulus],
    /// Whether a term gives a residue for each edge, in place of one for the whole.
    is_by_edge: bool,
    /// Is given each term's residues, with the position of their modulus, in any order.
    take: &'a (dyn Fn(usize, &[f64]) + Sync),
    exec: &'a Exec<'a>,
}

impl WithLanes for Passes<'_> {
    type Output = Result<()>;

    fn run<S: Simd>(self, simd: S) -> Result<()> {
        let passes = self.moduli.len().div_ceil(S::F64_LANES);
        let groups = self.plan.groups(CHUNKS.div_ceil(passes));
        let chunk = |(): &mut (), chunk: usize, checkpoint: &Checkpoint| {
            let first = chunk / groups.len() * S::F64_LANES;
            let indices = first..self.moduli.len().min(first + S::F64_LANES);
            self.pass(simd, indices, groups[chunk % groups.len()].clone(), checkpoint)
        };
        self.exec.map_chunks(passes * groups.len(), || (), chunk).map(drop)
    }
}

impl Passes<'_> {
    /// Lanes beyond the moduli at `indices` repeat the last.
    fn pass<S: Simd>(
        &self,
        simd: S,
        indices: Range<usize>,
        terms: Range<usize>,
        checkpoint: &Checkpoint,
    ) -> Result<()> {
        let modulus = |lane: usize| self.moduli[(indices.start + lane).min(indices.end - 1)];
        let field = &PrimeLanes::new(simd, |lane| modulus(lane).field);
        let all = &self.piece.weights[..];
        let distinct = if all.iter().all(|weight| *weight == all[0]) { &all[..1] } else { all };
        let residues = |weight: &Whole| match weight.unless_one() {
            Some(weight) => from_lanes(simd, |lane| modulus(lane).residue(weight)),
            None => from_lanes(simd, |_| 1.0),
        };
        let weights: Vec<_> = distinct.iter().map(residues).collect();
        for index in terms {
            let term = self.plan.terms.get(index, &self.piece.graph);
            let (product, values) =
                vectorized!(simd, self.evaluate(field, &weights, &term, checkpoint))?;
            for (lane, position) in indices.clone().enumerate() {
                if lanes_of::<S>(&product)[lane] == 0.0 {
                    // This prime happens to divide a pivot. Alone, it picks pivots that suit it.
                    self.pass(simd, position..position + 1, index..index + 1, checkpoint)?;
                } else {
                    let residues: Vec<_> = values.iter().map(|x| lanes_of::<S>(x)[lane]).collect();
                    (self.take)(position, &residues);
                }
            }
        }
        Ok(())
    }

    /// The product of the pivots, and the term's residues.
    #[inline(always)]
    fn evaluate<S: Simd>(
        &self,
        field: &PrimeLanes<S>,
        weights: &[S::f64s],
        term: &Term,
        checkpoint: &Checkpoint,
    ) -> Result<(S::f64s, Vec<S::f64s>)> {
        let (graph, fronts) = (&self.piece.graph, &self.plan.fronts);
        let matrix = Skew { graph, fronts, weights, factors: &term.factors };
        let factors = factorise(field, &matrix, self.is_by_edge, checkpoint)?;
        let mut product = field.whole(1.0);
        for &pivot in &factors.pivots {
            product = field.times(product, pivot);
        }
        let cofactor = field.signed(product, term.sign * factors.sign(graph));
        let total = if factors.is_singular(graph) { field.whole(0.0) } else { cofactor };
        Ok(match self.is_by_edge {
            true => {
                (product, parts_by_edge(field, &matrix, factors, [total, cofactor], checkpoint)?)
            }
            false => (product, vec![total]),
        })
    }
}
