//! For every set of modes, the chance that they are all empty.
//!
//! With `H = V / hbar + I / 2`, it is `exp(-μ H⁻¹ μ / (2 hbar)) / √det H` on the set's rows. The sets
//! form a tree, in which taking a mode is a Schur complement.

use super::light::Light;
use crate::exec::Checkpoint;
use crate::matrix::{packed_index, packed_positions};
use crate::numeric::Reals;
use crate::{Error, Exec, Result};

/// Beyond this exponent, a chance is far below the range of a double, and is taken for 0.
const MOST_EXPONENT: f64 = 1500.0;
/// An exponent is halved until it is below 2 to minus this power.
const SMALL_BITS: i32 = 6;
/// A thread takes a tree of this many modes at a time.
const CHUNK_MODES: usize = 8;

pub(super) struct Vacua<R: Reals> {
    /// By the bits of a set.
    pub chances: Vec<R::Number>,
    /// Their relative error, in units of the arithmetic's.
    pub noise: f64,
}

struct Tree<R: Reals> {
    reals: R,
    /// The exponential's Taylor coefficients, from the highest.
    series: Vec<R::Number>,
}

/// A packed matrix whose row 0 is the mean, with a corner that collects the exponent.
struct Node<N> {
    matrix: Vec<N>,
    inverse_root: N,
    least_pivot: f64,
}

impl<R: Reals<Number: Send + Sync> + Send + Sync> Vacua<R> {
    pub fn new(reals: R, bits: u64, light: &Light, exec: &Exec) -> Result<Self> {
        let (number, modes) = (|x: f64| reals.number(x.into()), light.modes());
        let hbar = number(light.hbar);
        let (scale, root) = (reals.inverse(&hbar), reals.inverse_root(&hbar));
        let entry = |(j, k): (usize, usize)| match (j.max(k), j.min(k)) {
            (0, _) => number(0.0),
            (j, 0) => reals.mul(&number(light.mean[j - 1]), &root),
            (j, k) => {
                let entry = reals.mul(&number(*light.covariance.get(j - 1, k - 1)), &scale);
                reals.add(&entry, &number(if j == k { 0.5 } else { 0.0 }))
            }
        };
        let matrix: Vec<_> = packed_positions(2 * modes + 1).map(entry).collect();
        let tree = Tree::new(reals, if light.is_displaced() { bits } else { 0 });

        let own = modes.min(CHUNK_MODES);
        let of_chunk = |(): &mut (), chunk: usize, checkpoint: &Checkpoint| {
            let mut node =
                Node { matrix: matrix.clone(), inverse_root: number(1.0), least_pivot: 0.5 };
            for mode in (own..modes).rev().filter(|mode| chunk >> (mode - own) & 1 == 1) {
                checkpoint.check()?;
                node = tree.take(&node, mode)?;
            }
            let mut chances = vec![tree.chance(&node)];
            Ok((tree.visit(&node, own, &mut chances)?, chances))
        };
        let chunks = exec.map_chunks(1 << (modes - own), || (), of_chunk)?;

        let least = chunks.iter().map(|chunk| chunk.0).fold(0.5, f64::min);
        let rows =
            (0..2 * modes).map(|row| light.covariance.get(row, row).abs() / light.hbar + 0.5);
        let form = light.mean.iter().map(|x| x * x).sum::<f64>() / light.hbar / least;
        let of_pivots = 4.0 * modes as f64 * rows.sum::<f64>() / least;
        let noise = of_pivots + (of_pivots + 1000.0) * form.min(2.0 * MOST_EXPONENT);
        Ok(Self { chances: chunks.into_iter().flat_map(|chunk| chunk.1).collect(), noise })
    }
}

impl<R: Reals> Tree<R> {
    fn new(reals: R, bits: u64) -> Self {
        let (mut series, mut reached) = (vec![reals.number(1.0.into())], 0.0);
        while reached < bits as f64 {
            let order = series.len() as f64;
            let inverse = reals.inverse(&reals.number(order.into()));
            series.insert(0, reals.mul(&series[0], &inverse));
            reached += f64::from(SMALL_BITS) + order.log2();
        }
        Self { reals, series }
    }

    /// Appends the chances of the sets that add some of the first `modes` to the node's, and returns
    /// the least pivot.
    fn visit(&self, node: &Node<R::Number>, modes: usize, all: &mut Vec<R::Number>) -> Result<f64> {
        let mut least = node.least_pivot;
        for mode in 0..modes {
            let next = self.take(node, mode)?;
            all.push(self.chance(&next));
            least = least.min(self.visit(&next, mode, all)?);
        }
        Ok(least)
    }

    /// Eliminates `mode`, and drops the modes after it.
    fn take(&self, node: &Node<R::Number>, mode: usize) -> Result<Node<R::Number>> {
        let (reals, mut least_pivot) = (self.reals, node.least_pivot);
        let mut matrix = node.matrix[..packed_index(2 * mode + 3, 0)].to_vec();
        let mut determinant = reals.number(1.0.into());
        for last in [2 * mode + 2, 2 * mode + 1] {
            let (rest, row) = matrix.split_at_mut(packed_index(last, 0));
            let pivot = reals.to_wide(&row[last]).high;
            if pivot.is_nan() || pivot <= 0.0 {
                return Err(Error::NotPositive(
                    "The covariance matrix is not that of a state: it is not positive definite."
                        .into(),
                ));
            }
            least_pivot = least_pivot.min(pivot);
            determinant = reals.mul(&determinant, &row[last]);
            let inverse = reals.inverse(&row[last]);
            for j in 0..last {
                let factor = reals.mul(&row[j], &inverse);
                for (entry, other) in rest[packed_index(j, 0)..][..=j].iter_mut().zip(&*row) {
                    *entry = reals.less_product(entry, &factor, other);
                }
            }
        }
        let inverse_root = reals.mul(&node.inverse_root, &reals.inverse_root(&determinant));
        Ok(Node { matrix, inverse_root, least_pivot })
    }

    fn chance(&self, node: &Node<R::Number>) -> R::Number {
        let (reals, corner) = (self.reals, &node.matrix[0]);
        let exponent = -reals.to_wide(corner).high / 2.0;
        if self.series.len() == 1 {
            return node.inverse_root.clone();
        } else if exponent > MOST_EXPONENT {
            return reals.number(0.0.into());
        }
        let halvings =
            if exponent > 0.0 { (libm::ilogb(exponent) + 1 + SMALL_BITS).max(0) } else { 0 };
        let small = reals.mul(corner, &reals.number(libm::scalbn(-0.5, -halvings).into()));
        let step = |sum: R::Number, term| reals.less_product(term, &sum, &small);
        let start = self.series.iter().fold(reals.number(0.0.into()), step);
        reals.mul(&(0..halvings).fold(start, |x, _| reals.mul(&x, &x)), &node.inverse_root)
    }
}
