//! A mode's state on a circle, when other modes hold too many photons for a loop hafnian.
//!
//! A mode with `n` photons asks for the coefficient of `z^n`, which is a mean over the circle of
//! radius `√n`. It takes only some `10 √n` points, and hardly cancels for an `n` that the state
//! itself has drawn. The coefficient for the modes with few photons comes from a recurrence.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::conditional::{Conditional, TOLERATED_ERROR};
use crate::{Exec, Result};

const MOST_PHOTONS_BY_RECURRENCE: usize = 10;
const MOST_CELLS: f64 = 1e6;
/// The logarithm of the factor by which a term must fall short of the largest to be left out.
const NEGLIGIBLE: f64 = 40.0;

/// Enough that the powers which the mean cannot tell from `z^photons` weigh 1e-20 as much.
fn points_for(photons: usize) -> usize {
    (9.6 * (photons as f64).sqrt()) as usize + 16
}

/// Roughly the time for one point of [`values_on_circle`], on any machine.
pub(super) fn point_nanoseconds(state: &Conditional) -> f64 {
    let (mut points, mut cells, mut dim_modes) = (1.0, 1.0, 0.0);
    for &(_, photons) in state.occupied {
        if photons > MOST_PHOTONS_BY_RECURRENCE {
            points *= points_for(photons) as f64;
        } else {
            (cells, dim_modes) = (cells * (photons as f64 + 1.0), dim_modes + 1.0);
        }
    }
    if cells > MOST_CELLS { f64::INFINITY } else { points * (10.0 + 3.0 * cells * dim_modes) }
}

/// `length` evenly spaced points, and the state's values there, with a common factor.
pub(super) fn values_on_circle(
    state: &Conditional,
    radius: f64,
    length: usize,
    exec: &Exec,
) -> Result<(Vec<Complex64>, Vec<Complex64>)> {
    let (bright, dim): (Vec<_>, Vec<_>) =
        state.occupied.iter().partition(|&&(_, photons)| photons > MOST_PHOTONS_BY_RECURRENCE);
    let mut axes = vec![Axis::new(state.squeezing, radius, length, 0)];
    axes.extend(bright.iter().map(|&(row, photons): &(usize, usize)| {
        Axis::new(
            *state.kernel.get(row, row),
            (photons as f64).sqrt(),
            points_for(photons),
            photons,
        )
    }));
    let others = bright.iter().chain(&dim).map(|&(row, _)| row);
    let rows: Vec<_> = std::iter::once(state.mode).chain(others).collect();
    let row_of_kernel = |&row: &usize| rows.iter().map(|&k| *state.kernel.get(row, k)).collect();
    let mut torus = Torus { kernel: rows.iter().map(row_of_kernel).collect(), axes, exec };
    let pulls: Vec<_> = rows.iter().map(|&row| state.gamma[row]).collect();
    let (first_dim, mut recurrence) = (torus.axes.len(), Recurrence::new(&dim, state));

    let mut top = f64::NEG_INFINITY;
    torus.walk(&pulls, top, &mut |point| {
        top = point.exponent.re;
        Ok(top)
    })?;
    let strongest = |row: usize| torus.strongest_pull(row, pulls[row]);
    // The recurrence's polynomial may raise a term by this much.
    let boosts =
        dim.iter().zip(first_dim..).map(|(&(_, n), row)| n as f64 * (2.0 + strongest(row)).ln());
    let floor = top - NEGLIGIBLE - boosts.sum::<f64>();
    let exponents: f64 =
        (0..first_dim).map(|row| strongest(row) * torus.axes[row].points[0].re).sum();

    let (mut values, mut noise) = (vec![Complex64::ZERO; length], 0.0);
    let mut loops = vec![Complex64::ZERO; dim.len()];
    torus.walk(&pulls, floor, &mut |point| {
        if recurrence.cells.len() > 256 {
            exec.report(0.0)?;
        }
        for (own, row) in loops.iter_mut().zip(first_dim..) {
            *own = point.pulls[row] + torus.kernel[first_dim - 1][row] * point.last;
        }
        let ((coefficient, sizes), factor) =
            (recurrence.last(&loops), (point.exponent - top).exp());
        values[point.first] += factor * coefficient;
        noise += factor.norm_sqr() * (4.0 * sizes + exponents * coefficient.l1_norm()).powi(2);
        Ok(floor)
    })?;
    let total: f64 = values.iter().map(Complex64::norm_sqr).sum();
    match f64::EPSILON * (noise / total).sqrt() < TOLERATED_ERROR && total.is_normal() {
        true => Ok((torus.axes.swap_remove(0).points, values)),
        false => Err(state.out_of_reach()),
    }
}

/// The circle of one variable.
struct Axis {
    points: Vec<Complex64>,
    /// `B z² / 2`, less the phase of `z^photons`.
    exponents: Vec<Complex64>,
}

impl Axis {
    fn new(squeezing: Complex64, radius: f64, length: usize, photons: usize) -> Self {
        let angle = |steps: u64| TAU * (steps % length as u64) as f64 / length as f64;
        let points: Vec<_> =
            (0..length as u64).map(|step| Complex64::from_polar(radius, angle(step))).collect();
        let exponent = |(z, step): (&Complex64, u64)| {
            squeezing * z * z / 2.0 - Complex64::I * angle(step * photons as u64)
        };
        Self { exponents: points.iter().zip(0..).map(exponent).collect(), points }
    }
}

struct Torus<'a> {
    axes: Vec<Axis>,
    /// The rows of the axes, and then those of the recurrence.
    kernel: Vec<Vec<Complex64>>,
    exec: &'a Exec<'a>,
}

#[derive(Clone, Copy)]
struct Point<'a> {
    /// Its place on the first axis, and its value on the last.
    first: usize,
    last: Complex64,
    exponent: Complex64,
    /// Each row's `γ`, with the variables before the last in place.
    pulls: &'a [Complex64],
}

impl Torus<'_> {
    fn strongest_pull(&self, row: usize, own: Complex64) -> f64 {
        let pulls = self.axes.iter().zip(&self.kernel[row]);
        own.norm() + pulls.map(|(axis, entry)| entry.norm() * axis.points[0].re).sum::<f64>()
    }

    /// Visits the points whose exponent is above `floor`. Each visit returns the next floor.
    fn walk(
        &self,
        pulls: &[Complex64],
        mut floor: f64,
        visit: &mut impl FnMut(Point) -> Result<f64>,
    ) -> Result<()> {
        let start = Point { first: 0, last: Complex64::ZERO, exponent: Complex64::ZERO, pulls };
        self.descend(0, start, &mut floor, visit)
    }

    fn descend(
        &self,
        depth: usize,
        from: Point,
        floor: &mut f64,
        visit: &mut impl FnMut(Point) -> Result<f64>,
    ) -> Result<()> {
        let (axis, pull, mut pulls) = (&self.axes[depth], from.pulls[depth], Vec::new());
        let is_last = depth + 1 == self.axes.len();
        for (place, (&last, own)) in axis.points.iter().zip(&axis.exponents).enumerate() {
            let exponent = from.exponent + own + pull * last;
            let first = if depth == 0 { place } else { from.first };
            if !is_last {
                if place % 16 == 0 {
                    self.exec.report(0.0)?;
                }
                pulls.clear();
                pulls.extend(from.pulls.iter().zip(&self.kernel[depth]).map(|(a, b)| a + b * last));
                self.descend(
                    depth + 1,
                    Point { first, last, exponent, pulls: &pulls },
                    floor,
                    visit,
                )?;
            } else if exponent.re > *floor {
                *floor = visit(Point { first, last, exponent, ..from })?;
            }
        }
        Ok(())
    }
}

/// The coefficients of `exp(z B z / 2 + γ z)`, up to the photons of each mode.
struct Recurrence {
    counts: Vec<usize>,
    strides: Vec<usize>,
    kernel: Vec<Complex64>,
    /// Each coefficient, and the sum of the sizes of its terms.
    cells: Vec<(Complex64, f64)>,
    powers: Vec<usize>,
}

impl Recurrence {
    fn new(modes: &[(usize, usize)], state: &Conditional) -> Self {
        let counts: Vec<_> = modes.iter().map(|&(_, photons)| photons).collect();
        let stride = |mode: usize| counts[..mode].iter().map(|count| count + 1).product();
        let row =
            |&(j, _): &(usize, usize)| modes.iter().map(move |&(k, _)| *state.kernel.get(j, k));
        Self {
            strides: (0..modes.len()).map(stride).collect(),
            kernel: modes.iter().flat_map(row).collect(),
            cells: vec![(Complex64::ONE, 1.0); stride(modes.len())],
            powers: vec![0; modes.len()],
            counts,
        }
    }

    /// From `n_j c_n = γ_j c_(n-j) + Σ B_jk c_(n-j-k)`.
    fn last(&mut self, loops: &[Complex64]) -> (Complex64, f64) {
        let Self { counts, strides, kernel, cells, powers } = self;
        powers.iter_mut().for_each(|power| *power = 0);
        for cell in 1..cells.len() {
            let mut j = 0;
            while powers[j] == counts[j] {
                (powers[j], j) = (0, j + 1);
            }
            let lower = cell - strides[j];
            let (mut sum, mut sizes) =
                (loops[j] * cells[lower].0, loops[j].l1_norm() * cells[lower].1);
            for k in (j..counts.len()).filter(|&k| powers[k] > 0) {
                let (entry, (value, size)) =
                    (kernel[j * counts.len() + k], cells[lower - strides[k]]);
                (sum, sizes) = (sum + entry * value, sizes + entry.l1_norm() * size);
            }
            powers[j] += 1;
            let share = 1.0 / powers[j] as f64;
            cells[cell] = (sum * share, sizes * share);
        }
        cells[cells.len() - 1]
    }
}
