//! The way of one matrix to its permanent's derivatives.

use pulp::Scalar;

use super::adjoint::Reverse;
use super::shape::{Formula, Permanent, Repeats, terms};
use crate::exec::WithLanes;
use crate::matrix::{MOST_EXPANDED, expand};
use crate::numeric::{Arithmetic, Ring, Value};
use crate::precision::{
    Adjoint, Balance, Gradient, Kernel, Minors, Reversible, Scaled, differentiate, has_ties,
};
use crate::{Error, Exec, Float, MatrixRef, Precision, Result};

/// The time of the reverse pass, in permanents.
const COST: f64 = 4.0;

/// The derivative by each entry, row by row.
#[doc(hidden)]
#[inline(never)]
pub fn permanent_gradient<F: Float>(
    matrix: MatrixRef<F>,
    repeats: &Repeats,
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    matrix.require_finite()?;
    let [height, width] = matrix.shape();
    if [repeats.rows.len(), repeats.columns.len()] != [height, width] {
        return Err(Error::Invalid("There must be one repeat for each row and column.".into()));
    }
    let mut all = Gradient::zeros(height * width);
    if Permanent::new(&repeats.rows, &repeats.columns, Formula::Glynn)?.size == 0 {
        return Ok(all);
    }
    // For each side, the offsets and the counts of the lines that occur. The cheaper one gets the signs.
    let occurring = |counts: &[usize], stride: usize| -> (Vec<_>, Vec<_>) {
        let lines = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        lines.map(|(line, &count)| (line * stride, count)).unzip()
    };
    let mut sides = [occurring(&repeats.rows, width), occurring(&repeats.columns, 1)];
    sides.sort_by(|a, b| terms(&a.1).total_cmp(&terms(&b.1)));
    let [(rows, row_counts), (columns, column_counts)] = &sides;
    let places = rows.iter().flat_map(|row| columns.iter().map(move |column| row + column));
    let entries: Vec<_> = places.clone().map(|place| matrix.entries()[place]).collect();
    let kernel = Permanent::new(row_counts, column_counts, Formula::Glynn)?;
    let found = of_occurring(kernel, &entries, precision, exec)?;
    places.zip(&found.entries).for_each(|(place, &derivative)| all.entries[place] = derivative);
    Ok(Gradient { entries: all.entries, ..found })
}

fn of_occurring<F: Float>(
    mut kernel: Permanent,
    entries: &[F],
    precision: Precision,
    exec: &Exec,
) -> Result<Gradient<F>> {
    let (height, width) = (kernel.rows.len(), kernel.columns.len());
    let sizes = |column: usize| entries[column..].iter().step_by(width).map(|x| x.largest_part());
    kernel.coherent = kernel.has_repeats() || (0..width).map(sizes).any(has_ties);
    if kernel.size > MOST_EXPANDED {
        let input = Scaled { hidden_noise: f64::INFINITY, ..Scaled::unscaled(entries) };
        return differentiate(&kernel, &input, precision, exec);
    }
    let edge = |a: usize, b: usize| match a.checked_sub(height) {
        Some(column) if b < height => entries[b * width + column].largest_part(),
        _ => 0.0,
    };
    let counts = [kernel.rows, kernel.columns].concat();
    let Some(balance) = Balance::for_minors(&counts, Minors::Across(height), edge, |_| 0.0, exec)?
    else {
        return Ok(Gradient::zeros(entries.len()));
    };
    let (rows, columns) = balance.powers.split_at(height);
    let shifts = rows.iter().flat_map(|row| columns.iter().map(move |column| row + column));
    differentiate(&kernel, &balance.scale(entries, shifts.collect()), precision, exec)
}

impl Reversible for Permanent<'_> {
    #[inline(never)]
    fn reverse<A: Arithmetic>(
        &self,
        arithmetic: A,
        entries: &[Value<A>],
        hidden_noise: f64,
        exec: &Exec,
    ) -> Result<Adjoint<A>> {
        if terms(self.rows) > 1e18 {
            return Err(Error::TooLarge(format!(
                "A permanent of size {} is out of reach: the time doubles with every row.",
                self.size
            )));
        }
        // The derivatives by the weakest column have the largest terms, so those are measured.
        let (ring, width, mut columns) =
            (Ring::scalar(arithmetic), self.columns.len(), expand(self.columns));
        let strength = |column: usize| -> f64 {
            entries[column..].iter().step_by(width).map(|&x| A::magnitude(Scalar, x)).sum()
        };
        let weakest = (0..self.size).min_by_key(|&copy| strength(columns[copy]).to_bits());
        columns.swap(weakest.unwrap_or(0), self.size - 1);
        let places = (0..self.rows.len())
            .flat_map(|row| columns.iter().map(move |column| row * width + column));
        let written_out: Vec<_> = places.clone().map(|place| entries[place]).collect();
        let job = Reverse { arithmetic, counts: self.rows, entries: &written_out, exec };
        let (derivatives, terms) =
            if const { A::EXACT } { job.run(Scalar) } else { exec.simd().dispatch(job) }?;

        let mut values = vec![ring.zero(); entries.len()];
        places.zip(derivatives).for_each(|(place, x)| values[place] = ring.add(values[place], x));
        let copies = |place: usize| (self.rows[place / width] * self.columns[place % width]) as f64;
        let minor = |place: usize| A::magnitude(Scalar, values[place]) / copies(place);
        let largest = (0..entries.len()).map(minor).fold(0.0, f64::max);
        let spread = if self.coherent { terms.sizes } else { 2.0 * terms.squares.sqrt() };
        // Calibrated against wider arithmetic: see tests/gradients/test_gradient_errors.py.
        let each = self.size as f64 * (2.0 * spread + largest) + hidden_noise + 1e-250;
        let mut noise: Vec<_> = (0..entries.len()).map(|place| each * copies(place)).collect();
        // The expansion along the first row gives the permanent once for each of its copies.
        let expansion = ring.total((0..width).map(|k| ring.mul(entries[k], values[k])));
        values.push(ring.mul(expansion, arithmetic.reciprocal(self.rows[0] as u32)));
        let errors = (0..width).map(|k| A::magnitude(Scalar, entries[k]) * noise[k]);
        noise.push(errors.fold(0.0, f64::hypot) / self.rows[0] as f64);
        Ok(Adjoint { values, noise })
    }

    fn operations(&self) -> f64 {
        COST * Permanent::operations(self)
    }

    fn degrees(&self) -> (Vec<i32>, i32) {
        Kernel::degrees(self)
    }

    fn log2_bound(&self, log2_entries: &[f64]) -> f64 {
        Kernel::log2_bound(self, log2_entries)
    }
}
