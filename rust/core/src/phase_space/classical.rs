//! Classical light: a coherent state with a normally distributed amplitude.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::counts::{in_rows, poisson};
use crate::{Error, Exec, MatrixRef, Result};

/// What one random number takes, in multiply-adds.
const DRAW_COST: f64 = 60.0;

/// A row of photon numbers, or of clicks, for each shot.
///
/// The amplitudes' real parts, and then their imaginary parts, are `mean` plus `spread` times
/// standard normal numbers.
pub fn classical_samples(
    spread: MatrixRef<f64>,
    mean: &[f64],
    threshold: bool,
    shots: usize,
    seed: u64,
    exec: &Exec,
) -> Result<Vec<i64>> {
    let ([size, sources], modes) = (spread.shape(), mean.len() / 2);
    if size != 2 * modes || size != mean.len() || !mean.iter().all(|x| x.is_finite()) {
        return Err(Error::Invalid("The mean needs two finite entries for each mode.".into()));
    }
    spread.require_finite()?;
    let spread = MatRef::from_row_major_slice(spread.entries(), size, sources);
    let operations = (size * sources) as f64 + DRAW_COST * (sources + size) as f64;
    in_rows([shots, modes], operations, seed, exec, |rows, random| {
        let shots = rows.len() / modes;
        let normals = Mat::<f64>::from_fn(sources, shots, |_, _| random.sample(StandardNormal));
        let mut parts = Mat::from_fn(size, shots, |row, _| mean[row]);
        matmul(&mut parts, Accum::Add, spread, &normals, 1.0, Par::Seq);
        for (shot, row) in rows.chunks_exact_mut(modes).enumerate() {
            let (real, imaginary) = parts.col_as_slice(shot).split_at(modes);
            for (count, (x, p)) in row.iter_mut().zip(real.iter().zip(imaginary)) {
                *count = match threshold {
                    true => (random.sample::<f64, _>(Exp1) < x * x + p * p).into(),
                    false => poisson(x * x + p * p, random)?,
                };
            }
        }
        Ok(())
    })
}
