//! A reverse pass for each entry. With many heralds, that is far less work than the whole box.

use num_complex::Complex64;

use crate::fock::form::Form;
use crate::fock::layout::Layout;
use crate::hafnian::{Pairing, Repeated, Uncertain};
use crate::matrix::packed_positions;
use crate::numeric::{Arithmetic, DoubleDouble, Reals, Wide};
use crate::precision::Unbounded;
use crate::{Exec, Precision, Result, Symmetric};

/// What balancing takes, in multiply-adds for each entry of the written-out matrix.
const BALANCE_COST: f64 = 300.0;

pub(super) fn operations(layout: &Layout) -> f64 {
    let counts: Vec<_> = layout.lengths.iter().map(|length| length - 1).collect();
    let (entries, size) =
        (layout.result_size as f64, counts.iter().map(|&n| n as f64).sum::<f64>());
    // The largest entry takes several times the mean.
    let hafnian = Pairing::Amplitudes.operations(&counts, true);
    hafnian * (entries / 4.0).max(1.0) + BALANCE_COST * entries * size * size
}

/// The moments, and their error as a share of the largest derivative of an entry.
pub(super) fn moments(
    form: &Form<Wide<f64>>,
    layout: &Layout,
    weights: &[Complex64],
    precision: Precision,
    exec: &Exec,
) -> Result<(Symmetric<Complex64>, f64)> {
    let seconds = exec.seconds_for(operations(layout));
    exec.require_time_for(seconds)?;
    let pass = |is_wide: bool| {
        let mut sum = Symmetric::from_fn(layout.lengths.len() + 1, |_, _| Complex64::ZERO);
        let (mut largest, mut worst) = (0.0_f64, 0.0_f64);
        let work = |position: usize, exec: &Exec| match weights[position] {
            Complex64::ZERO => Ok(Vec::new()),
            _ => of_entry(form, &layout.counts_at(position), is_wide, exec),
        };
        for (moments, weight) in exec.map(layout.result_size, work)?.into_iter().zip(weights) {
            for ([j, k], value, error) in moments {
                sum.set(j, k, sum.get(j, k) + weight * value);
                (largest, worst) = (largest.max(value.norm()), worst.max(error));
            }
        }
        let error =
            if worst == 0.0 { 0.0 } else { Unbounded::new(largest, 0, worst).relative_error() };
        Ok((sum, error))
    };
    let first: (_, f64) = pass(false)?;
    let can_widen = precision == Precision::Auto && exec.has_time_for(DoubleDouble::COST * seconds);
    if first.1 > exec.target_error() && can_widen { pass(true) } else { Ok(first) }
}

/// Each moment with its place and its error.
fn of_entry(
    form: &Form<Wide<f64>>,
    counts: &[usize],
    is_wide: bool,
    exec: &Exec,
) -> Result<Vec<([usize; 2], Complex64, f64)>> {
    let rows: Vec<_> = (0..counts.len()).filter(|&row| counts[row] > 0).collect();
    let counts: Vec<_> = rows.iter().map(|&row| counts[row]).collect();
    let loops: Vec<_> = rows.iter().map(|&row| form.loops[row]).collect();
    let has_loops = counts.iter().sum::<usize>() % 2 == 1
        || loops.iter().any(|z| z.re.high != 0.0 || z.im.high != 0.0);
    let input = Repeated {
        matrix: &form.matrix.principal(&rows),
        counts: &counts,
        loops: has_loops.then_some(&loops[..]),
    };
    let errors = form.slack.map(|slack| slack * DoubleDouble.epsilon());
    let moments = Uncertain { input, errors }.moments(is_wide, exec)?.moments;
    let roots = counts.iter().flat_map(|&count| 2..=count).map(|k| (k as f64).sqrt().recip());
    let factor = roots.fold(moments.factor, |all, root| all * Unbounded::new(root, 0, 0.0));
    let (factor, place) = (form.first * factor.widened(), |own: usize| {
        own.checked_sub(1).map_or(0, |own| rows[own] + 1)
    });
    let moment = |(j, k)| {
        let (z, error) = (moments.values.get(j, k), Complex64::from(*moments.errors.get(j, k)));
        let [value, error] = [Complex64::new(z.re.rounded(), z.im.rounded()), error]
            .map(|x| (factor * Unbounded::exact(x)).narrowed().value);
        ([place(j), place(k)], value, error.norm() + value.norm() * factor.relative_error())
    };
    Ok(packed_positions(rows.len() + 1).map(moment).collect())
}
