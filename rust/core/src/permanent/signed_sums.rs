//! Glynn's formula: the average, over the signs of the rows, of the product of the signs and of
//! the signed column sums. Ryser's is the sum with 0 in place of -1 in the columns.
//!
//! The rows fall into three groups. The sums over the first two are tabulated, one across the SIMD
//! lanes, and those over the third are formed afresh for each block of terms. So a term takes one
//! addition and one multiplication a column, and unlike in a Gray code no sum drifts.
#![allow(clippy::needless_range_loop)] // Constant index ranges are what unrolls these loops.

use pulp::{Scalar, Simd};
use smallvec::SmallVec;

use super::column_pairs::ColumnPairs;
use super::groups::{Group, Row, fill_line};
use super::shape::{Formula, Permanent};
use super::unrolled;
use crate::exec::{Checkpoint, WithLanes, vectorized};
use crate::matrix::expand;
use crate::numeric::{Arithmetic, Ring, SignChoices, Value};
use crate::precision::{LargeSum, Sum, Terms};
use crate::{Exec, Result};

const MOST_TABLE_ROWS: usize = 256;
const MOST_CHUNKS: usize = 4096;
/// The products between two chances to stop. Only rows with many copies make a block longer.
const STRETCH: usize = 1 << 24;

/// A small table is not allocated.
type Table<T> = SmallVec<[T; 80]>;

type Work<'a, A> = dyn Fn(usize, &Checkpoint) -> Result<Terms<A, Scalar>> + Sync + 'a;

pub(super) struct SignedSums<'a, A: Arithmetic> {
    pub shape: Permanent<'a>,
    pub arithmetic: A,
    pub entries: &'a [Value<A>],
    pub exec: &'a Exec<'a>,
}

impl<A: Arithmetic> WithLanes for SignedSums<'_, A> {
    type Output = Result<Sum<A>>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<Sum<A>> {
        let (ring, shape) = (Ring { arithmetic: self.arithmetic, simd }, self.shape);
        // Wider arithmetics take so long that the tables do not show.
        let mut unrolled = None;
        if const { !A::EXACT && A::COST <= 4.0 }
            && shape.formula == Formula::Glynn
            && !shape.has_repeats()
        {
            unrolled = unrolled::terms(ring, shape.size, self.entries);
        }
        let (total, is_coherent) = match unrolled {
            Some(total) => (total, true),
            None => (self.by_tables(ring)?, shape.coherent),
        };
        let halvings = if shape.formula == Formula::Glynn { shape.size as u32 - 1 } else { 0 };
        let total = total.halved(ring.arithmetic, halvings);
        let spread = if is_coherent { total.sizes } else { 2.0 * total.squares.sqrt() };
        // Calibrated against exact results: see the families in tests/matrices/test_precision.py.
        let noise = shape.size as f64 * (spread + A::magnitude(Scalar, total.sum));
        Ok(Sum { value: total.sum, noise })
    }
}

impl<A: Arithmetic> SignedSums<'_, A> {
    #[inline(never)]
    fn by_tables<S: Simd>(self, ring: Ring<A, S>) -> Result<Terms<A, Scalar>> {
        let (simd, scalar) = (ring.simd, Ring::scalar(self.arithmetic));
        let Permanent { rows: counts, columns, size, formula, .. } = self.shape;
        let width = size + 1;
        let written_out = (columns.len() < size).then(|| self.columns_written_out());
        let mut rows = SmallVec::new();
        self.list_rows(written_out.as_deref().unwrap_or(self.entries), &mut rows);

        let mut outer =
            Group { rows: &rows, combinations: rows.iter().map(|row| row.choices.len()).product() };
        let sum = |layout: &[usize], chunks, work: &Work<A>| {
            let (arithmetic, entries, operations) =
                (self.arithmetic, self.entries, self.shape.operations());
            let shape = &[counts, columns, &[formula as usize], layout];
            let sum = LargeSum { arithmetic, shape, entries, chunks, operations };
            sum.run(self.exec, || (), |(), chunk, checkpoint| work(chunk, checkpoint))
        };
        // A real product in doubles costs no more than the addition that would replace it.
        if const { A::COST > 1.0 && S::F64_LANES > 1 }
            && let Some(pairs) = ColumnPairs::new(ring, outer, size)
        {
            return sum(&[2], pairs.chunks(), &|chunk, checkpoint| {
                pairs.sum_chunk(chunk, checkpoint)
            });
        }
        let table_rows = (2 * outer.combinations.isqrt()).min(MOST_TABLE_ROWS);
        let groups = (outer.split_off(table_rows), outer.split_off(table_rows));
        let vectors = groups.0.combinations.div_ceil(S::F64_LANES);
        let padded = groups.1.combinations.next_multiple_of(A::TILE);
        let line_bytes = vectors * size_of::<A::Lanes<S>>() + padded * size_of::<Value<A>>();
        self.exec.require_room_for(line_bytes as f64 * size as f64)?;
        let (mut inner, mut middle) = (Table::new(), Table::new());
        vectorized!(simd, {
            inner.resize(vectors * width, ring.zero());
            middle.resize(padded * width, scalar.zero());
            groups.0.tabulate(ring, &mut inner, width);
            groups.1.tabulate(scalar, &mut middle, width);
        });

        let (inner, middle, blocks) = (&inner[..], &middle[..], outer.combinations);
        let stretch = STRETCH.div_ceil(inner.len()).next_multiple_of(A::TILE) * width;
        let per_chunk = blocks.div_ceil(MOST_CHUNKS);
        sum(&[], blocks.div_ceil(per_chunk), &|chunk, checkpoint| {
            let (mut total, mut space) = (Terms::none(ring), Table::new());
            space.resize(width + A::TILE * size, scalar.zero());
            let (base, sums) = space.split_at_mut(width);
            for block in chunk * per_chunk..blocks.min((chunk + 1) * per_chunk) {
                vectorized!(simd, fill_line(scalar, outer.rows, block..blocks, base));
                for middle in middle.chunks(stretch) {
                    checkpoint.check()?;
                    vectorized!(simd, {
                        let terms = match A::TILE {
                            8 => sum_block::<_, _, 8>(ring, base, middle, inner, sums),
                            4 => sum_block::<_, _, 4>(ring, base, middle, inner, sums),
                            _ => sum_block::<_, _, 2>(ring, base, middle, inner, sums),
                        };
                        total.add_scaled(ring, terms, A::splat(simd, base[0]));
                    });
                }
            }
            Ok(vectorized!(simd, total.across_lanes(ring)))
        })
    }

    fn columns_written_out(&self) -> Vec<Value<A>> {
        let (columns, rows) =
            (expand(self.shape.columns), self.entries.chunks(self.shape.columns.len()));
        let mut all = Vec::with_capacity(rows.len() * columns.len());
        rows.for_each(|row| all.extend(columns.iter().map(|&column| row[column])));
        all
    }

    /// Flipping every sign changes no term, so one copy of one row keeps the sign +1.
    #[inline(always)]
    fn list_rows<'a>(&self, entries: &'a [Value<A>], rows: &mut SmallVec<[Row<'a, A>; 16]>) {
        let (counts, size) = (self.shape.rows, self.shape.size);
        let fixed = (0..counts.len()).min_by_key(|&row| counts[row]);
        rows.extend(counts.iter().enumerate().map(|(row, &count)| Row {
            entries: &entries[row * size..][..size],
            choices: match self.shape.formula {
                Formula::Glynn => SignChoices::new(self.arithmetic, count, Some(row) == fixed),
                Formula::Ryser => SignChoices::excluding(self.arithmetic, count),
            },
        }));
    }
}

/// Every term with this `base`, but for its weight. `CHAINS` products run side by side.
#[inline(always)]
fn sum_block<A: Arithmetic, S: Simd, const CHAINS: usize>(
    ring: Ring<A, S>,
    base: &[Value<A>],
    middle: &[Value<A>],
    inner: &[A::Lanes<S>],
    sums: &mut [Value<A>],
) -> Terms<A, S> {
    let (scalar, width) = (Ring::scalar(ring.arithmetic), base.len());
    let (sums, mut block) = (sums.as_chunks_mut::<CHAINS>().0, Terms::none(ring));
    for lines in middle.chunks_exact(CHAINS * width) {
        for (chain, line) in lines.chunks_exact(width).enumerate() {
            for (sum, (&a, &b)) in sums.iter_mut().zip(base[1..].iter().zip(&line[1..])) {
                sum[chain] = scalar.add(a, b);
            }
        }
        let mut totals = [Terms::none(ring); CHAINS];
        for line in inner.chunks_exact(width) {
            let mut products = [line[0]; CHAINS];
            for (sum, &part) in sums.iter().zip(&line[1..]) {
                for chain in 0..CHAINS {
                    let column = A::add(ring.simd, part, A::splat(ring.simd, sum[chain]));
                    products[chain] = ring.mul(products[chain], column);
                }
            }
            for chain in 0..CHAINS {
                totals[chain].add(ring, products[chain]);
            }
        }
        for chain in 0..CHAINS {
            block.add_scaled(ring, totals[chain], A::splat(ring.simd, lines[chain * width]));
        }
    }
    block
}
