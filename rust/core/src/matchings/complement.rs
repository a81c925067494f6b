//! Nearly complete graphs, through the matching polynomial of what they lack.
//!
//! Write the graph as a host, complete or complete bipartite with one weight on every edge, plus
//! a sparse difference. A matching takes some edges from the difference and the rest from the
//! host, where they are counted in closed form.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::cost::Cost;
use super::frontier::{self, Effort, Program};
use super::weighted::{Weighted, Whole};
use crate::numeric::Gaussian;
use crate::precision::{bits_within, log2_sum};
use crate::{Exec, Result};

/// A dense part of the difference is complemented in turn, to this depth.
const MOST_LEVELS: usize = 8;

/// Coefficient `k` is the weighted number of matchings with `k` edges.
type Polynomial = Vec<Gaussian>;

pub(super) struct Complement {
    host: Host,
    parts: Vec<Part>,
}

struct Host {
    vertices: usize,
    /// The size of one side, if it is bipartite.
    side: Option<usize>,
    weight: Gaussian,
}

/// A component of the difference.
enum Part {
    Dense(Complement),
    /// Every vertex has a loop, and every edge a factor `2^digit_bits` for the variable.
    Sparse {
        graph: Weighted<Whole>,
        program: Program,
        digit_bits: usize,
    },
}

/// `None` if the connected graph is too far from complete. With `insist`, any density will do.
pub(super) fn plan(
    piece: &Weighted<Whole>,
    insist: bool,
    effort: Effort,
    exec: &Exec,
) -> Result<Option<(Complement, Cost)>> {
    Complement::new(piece, insist, 0, effort, exec)
}

impl Complement {
    fn new(
        piece: &Weighted<Whole>,
        insist: bool,
        level: usize,
        effort: Effort,
        exec: &Exec,
    ) -> Result<Option<(Self, Cost)>> {
        let (vertices, sides) = (piece.graph.vertices(), piece.graph.sides());
        let side = sides.as_ref().map(|sides| sides.iter().filter(|&&side| side).count());
        let weight = majority(&piece.weights);
        let host = Host { vertices, side, weight: weight.get().clone() };
        let shared = piece.weights.iter().filter(|&other| other == weight).count();
        let is_dense = 2 * shared > host.edges(0) || insist && vertices <= 1000;
        if !is_dense || piece.graph.has_loops() || level == MOST_LEVELS {
            return Ok(None);
        }
        let words = vertices as f64 * ((vertices as f64).log2() + weight.log2()) / 128.0;
        let seconds = vertices as f64 * (3e-7 + 1e-9 * words);
        let (mut parts, mut covered, mut cost) = (
            Vec::new(),
            2,
            Cost { seconds, threaded: false, bytes: 8.0 * words * vertices as f64 },
        );
        let components = difference(piece, sides.as_deref(), weight, exec)?.components();
        for component in components.into_iter().filter(|component| !component.weights.is_empty()) {
            let share = component.graph.vertices() as f64 / vertices as f64;
            let products = share * (covered * vertices / 4) as f64;
            let factor_words = words * covered as f64 / vertices as f64;
            covered += component.graph.vertices();
            cost.seconds += products * (1e-7 + 1e-9 * factor_words * (1.0 + share * words));
            let Some((part, part_cost)) = Part::new(component, level, effort.share(share), exec)?
            else {
                return Ok(None);
            };
            parts.push(part);
            cost = cost + part_cost;
        }
        Ok(Some((Self { host, parts }, cost)))
    }

    /// The number of perfect matchings, by Horner's rule.
    pub fn count(&self, exec: &Exec) -> Result<Gaussian> {
        let (pairs, mut difference) = (self.host.vertices / 2, self.difference(exec)?.into_iter());
        let mut count = difference.next().unwrap_or_default();
        for left in (1..=pairs).rev() {
            let partners = BigInt::from(self.host.edges(pairs - left) / left);
            count = count * &self.host.weight * partners + difference.next().unwrap_or_default();
        }
        Ok(count)
    }

    fn polynomial(&self, exec: &Exec) -> Result<Polynomial> {
        let mut sum = vec![Gaussian::zero(); self.host.vertices / 2 + 1];
        for (first, mut term) in self.difference(exec)?.into_iter().enumerate() {
            exec.report(1.0)?;
            for (added, coefficient) in sum[first..].iter_mut().enumerate() {
                *coefficient = &*coefficient + &term;
                let edges = BigInt::from(self.host.edges(first + added));
                term = term * &self.host.weight * edges / BigInt::from(added + 1);
            }
        }
        Ok(sum)
    }

    fn difference(&self, exec: &Exec) -> Result<Polynomial> {
        let mut product = vec![Gaussian::one()];
        for (index, part) in self.parts.iter().enumerate() {
            let exec = &exec.step(index, self.parts.len());
            let factor = part.polynomial(exec)?;
            let mut next = vec![Gaussian::zero(); product.len() + factor.len() - 1];
            for (shift, a) in factor.iter().enumerate() {
                exec.report(1.0)?;
                next[shift..].iter_mut().zip(&product).for_each(|(sum, b)| *sum = &*sum + a * b);
            }
            product = next;
        }
        Ok(product)
    }
}

impl Host {
    /// The edges that are left beside a matching of `taken` edges.
    fn edges(&self, taken: usize) -> usize {
        let left = self.vertices.saturating_sub(2 * taken);
        match self.side {
            Some(side) => side.saturating_sub(taken) * (self.vertices - side).saturating_sub(taken),
            None => left * left.saturating_sub(1) / 2,
        }
    }
}

impl Part {
    fn new(
        component: Weighted<Whole>,
        level: usize,
        effort: Effort,
        exec: &Exec,
    ) -> Result<Option<(Self, Cost)>> {
        let Weighted { graph, weights } = &component;
        if graph.vertices() > 8
            && let Some((dense, cost)) =
                Complement::new(&component, false, level + 1, effort, exec)?
        {
            return Ok(Some((Self::Dense(dense), cost)));
        }
        let ways = |vertex| {
            let earlier = graph.arcs(vertex).filter(move |&(other, _)| other < vertex);
            log2_sum(earlier.map(|(_, edge)| weights[edge].log2()).chain([0.0]))
        };
        let digit_bits = bits_within((0..graph.vertices()).map(ways).sum()).ceil() as usize;
        let shifted =
            |x: &Gaussian| Whole::new(Gaussian::new(&x.re << digit_bits, &x.im << digit_bits));
        if weights.len() > frontier::MAX_WIDTH * graph.vertices() {
            return Ok(None);
        }
        let edges = component.edges().map(|(ends, weight)| (ends, shifted(weight.get())));
        let loops = (0..graph.vertices()).map(|vertex| ([vertex; 2], Whole::ONE));
        let graph = Weighted::new(graph.vertices(), edges.chain(loops));
        let planned = frontier::plan(&graph.graph, frontier::exact_price(&graph), effort, exec)?;
        Ok(planned.map(|(program, cost)| (Self::Sparse { graph, program, digit_bits }, cost)))
    }

    fn polynomial(&self, exec: &Exec) -> Result<Polynomial> {
        match self {
            Self::Dense(complement) => complement.polynomial(exec),
            Self::Sparse { graph, program, digit_bits } => {
                let packed = frontier::count_exactly(program, graph, exec)?;
                let length = graph.graph.vertices() / 2 + 1;
                let [real, imaginary] =
                    [packed.re, packed.im].map(|x| signed_digits(x, *digit_bits));
                Ok(real.zip(imaginary).take(length).map(|(re, im)| Gaussian::new(re, im)).collect())
            }
        }
    }
}

fn signed_digits(mut packed: BigInt, bits: usize) -> impl Iterator<Item = BigInt> {
    let half = BigInt::one() << (bits - 1);
    std::iter::repeat_with(move || {
        let rest: BigInt = (&packed + &half) >> bits;
        std::mem::replace(&mut packed, rest) - (&packed << bits)
    })
}

/// The weight of more than half of the edges, if there is one (Boyer and Moore's vote).
fn majority(weights: &[Whole]) -> &Whole {
    let vote = |(leader, lead), weight| match lead {
        0 => (weight, 1),
        _ => (leader, if leader == weight { lead + 1 } else { lead - 1 }),
    };
    weights.iter().fold((&weights[0], 0_usize), vote).0
}

fn difference(
    piece: &Weighted<Whole>,
    sides: Option<&[bool]>,
    common: &Whole,
    exec: &Exec,
) -> Result<Weighted<Whole>> {
    let (absent, mut edges) = (Whole::new(-common.get()), Vec::new());
    for a in 0..piece.graph.vertices() {
        exec.report(0.0)?;
        let mut row = vec![None; a];
        let earlier = piece.graph.arcs(a).filter(|&(b, _)| b < a);
        earlier.for_each(|(b, edge)| row[b] = Some(&piece.weights[edge]));
        for b in (0..a).filter(|&b| row[b] != Some(common) && sides.is_none_or(|s| s[a] != s[b])) {
            edges.push(([a, b], row[b].map_or(absent.clone(), |weight| weight + &absent)));
        }
    }
    Ok(Weighted::new(piece.graph.vertices(), edges))
}
