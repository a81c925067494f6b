//! The distribution of the total number of clicks, by sampling the positive P function (Drummond
//! and others, 2022).
//!
//! A sample gives each mode two amplitudes `α` and `β`, and the weight `exp(-α β)` to be dark. The
//! weights of the totals are the coefficients of the product of `dark + (1 - dark) z`.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use num_complex::Complex64;
use rand_mt::Mt;

use crate::{Error, Exec, MatrixRef, Result};

/// The samples whose polynomials are multiplied side by side.
const LANES: usize = 8;
/// The multiply-adds that a thread takes at a time, and the pieces between two rounds of drawing.
const PIECE_OPERATIONS: f64 = 4e6;
const ROUND_PIECES: usize = 32;

/// Thermal or squeezed light in each input of a linear network.
pub struct Inputs<'a> {
    /// `⟨a†a⟩` of each.
    pub photons: &'a [f64],
    /// `⟨aa⟩` of each.
    pub coherences: &'a [f64],
    /// A row for each detector, and a column for each input.
    pub transfer: MatrixRef<'a, Complex64>,
}

/// `⟨a†a⟩` and `⟨aa⟩` of a squeezed vacuum.
pub fn squeezed_input(squeezing: f64) -> (f64, f64) {
    (squeezing.sinh().powi(2), (2.0 * squeezing).sinh() / 2.0)
}

/// The mean over the groups of their estimates for each total, and the standard deviation among them.
///
/// The normal numbers are those of NumPy's `RandomState(seed)`.
pub fn grouped_clicks(
    inputs: &Inputs,
    [groups, group_size]: [usize; 2],
    seed: u32,
    exec: &Exec,
) -> Result<[Vec<f64>; 2]> {
    let [modes, sources] = inputs.transfer.shape();
    let (width, samples) = (modes + 1, groups.saturating_mul(group_size));
    let operations = (8 * modes * (sources + modes) + 500 * (modes + sources + 1)) as f64;
    exec.require_time_for(exec.seconds_for(operations * groups as f64 * group_size as f64))?;
    exec.require_room_for(64.0 * (modes * sources) as f64)?;
    let mixing = inputs.mixing()?;
    let piece = ((PIECE_OPERATIONS / operations) as usize).next_multiple_of(LANES).max(2 * LANES);

    let (mut twister, mut tally) = (Mt::new(seed), Tally::new(width, group_size));
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for start in (0..samples).step_by(ROUND_PIECES * piece) {
        let count = (samples - start).min(ROUND_PIECES * piece);
        points.clear();
        points.extend((0..count * sources).map(|_| point_in_disc(&mut twister)));
        weights.resize(count * width, 0.0);
        let exec = exec.part(start as f64 / samples as f64, count as f64 / samples as f64);
        exec.fill_pieces(&mut weights, piece * width, |index, rows, _| {
            let amplitudes =
                amplitudes(&mixing, &points[index * piece * sources..], rows.len() / width);
            exec.simd().scalar(
                #[inline(always)]
                || click_weights(&amplitudes, rows),
            );
            Ok(())
        })?;
        weights.chunks_exact(width).for_each(|row| tally.add(row));
    }
    let deviation = |square: &f64| (square / groups.max(1) as f64).sqrt();
    Ok([tally.means, tally.squares.iter().map(deviation).collect()])
}

impl Inputs<'_> {
    /// From a sample's normal numbers to the real and imaginary parts of each mode's `α` and `β`.
    fn mixing(&self) -> Result<Mat<f64>> {
        let [modes, sources] = self.transfer.shape();
        if self.photons.len() != sources || self.coherences.len() != sources {
            return Err(Error::Invalid("There must be an input for each column.".into()));
        } else if !self.photons.iter().chain(self.coherences).all(|x| x.is_finite()) {
            return Err(Error::Invalid("The inputs must not contain NaNs or infinities.".into()));
        }
        self.transfer.require_finite()?;
        let mut mixing = Mat::zeros(4 * modes, 2 * sources);
        for (source, (photons, coherence)) in self.photons.iter().zip(self.coherences).enumerate() {
            let root = |sum: f64| Complex64::from(sum / 2.0).sqrt();
            let (x, p) = (root(photons + coherence), Complex64::I * root(photons - coherence));
            for (column, [a, b]) in [(source, [x, x]), (sources + source, [p, -p])] {
                for (mode, parts) in mixing.col_as_slice_mut(column).chunks_exact_mut(4).enumerate()
                {
                    let entry = self.transfer.get(mode, source);
                    let (alpha, beta) = (entry * a, entry.conj() * b);
                    parts.copy_from_slice(&[alpha.re, alpha.im, beta.re, beta.im]);
                }
            }
        }
        Ok(mixing)
    }
}

/// The first half of Marsaglia's polar method, which has to run in order.
fn point_in_disc(twister: &mut Mt) -> [f64; 2] {
    loop {
        let [x, y] = [(); 2].map(|()| {
            let bits =
                u64::from(twister.next_u32() >> 5) << 26 | u64::from(twister.next_u32() >> 6);
            bits as i64 as f64 * f64::EPSILON - 1.0
        });
        if x * x + y * y < 1.0 && [x, y] != [0.0; 2] {
            return [y, x];
        }
    }
}

/// A column for each of the first `samples`.
fn amplitudes(mixing: &Mat<f64>, points: &[[f64; 2]], samples: usize) -> Mat<f64> {
    let (mut normals, mut points) = (Mat::zeros(mixing.ncols(), samples), points.iter());
    for sample in 0..samples {
        for (pair, [x, y]) in normals.col_as_slice_mut(sample).chunks_exact_mut(2).zip(&mut points)
        {
            let square = x * x + y * y;
            let factor = (-2.0 * square.ln() / square).sqrt();
            pair.copy_from_slice(&[factor * x, factor * y]);
        }
    }
    let mut amplitudes = Mat::zeros(mixing.nrows(), samples);
    matmul(&mut amplitudes, Accum::Replace, mixing, &normals, 1.0, Par::Seq);
    amplitudes
}

/// Writes a row for each sample.
#[inline(always)]
fn click_weights(amplitudes: &Mat<f64>, rows: &mut [f64]) {
    let modes = amplitudes.nrows() / 4;
    let mut product = vec![[[0.0; LANES]; 2]; modes + 1];
    for (block, rows) in rows.chunks_mut(LANES * (modes + 1)).enumerate() {
        product.fill([[0.0; LANES]; 2]);
        product[0][0] = [1.0; LANES];
        for mode in 0..modes {
            let [mut dark, mut lit, mut turn] = [[0.0; LANES]; 3];
            for lane in 0..rows.len() / (modes + 1) {
                let parts = &amplitudes.col_as_slice(block * LANES + lane)[4 * mode..][..4];
                let photons =
                    Complex64::new(parts[0], parts[1]) * Complex64::new(parts[2], parts[3]);
                [dark[lane], lit[lane], turn[lane]] = outcomes(photons);
            }
            let mut lower = [[0.0; LANES]; 2];
            for coefficient in &mut product[..mode + 2] {
                let [real, imaginary] = *coefficient;
                for k in 0..LANES {
                    coefficient[0][k] = dark[k] * real[k] + lit[k] * lower[0][k]
                        - turn[k] * (imaginary[k] - lower[1][k]);
                    coefficient[1][k] = dark[k] * imaginary[k]
                        + lit[k] * lower[1][k]
                        + turn[k] * (real[k] - lower[0][k]);
                }
                lower = [real, imaginary];
            }
        }
        for (lane, row) in rows.chunks_exact_mut(modes + 1).enumerate() {
            row.iter_mut().zip(&product).for_each(|(weight, [real, _])| *weight = real[lane]);
        }
    }
}

/// The real parts of `exp(-photons)` and of 1 less that, and the imaginary part of the first.
#[inline(always)]
fn outcomes(photons: Complex64) -> [f64; 3] {
    let (size, (sine, cosine)) = ((-photons.re).exp(), (photons.im / 2.0).sin_cos());
    // Weak light must not be subtracted from 1.
    let rest = if photons.re.abs() < 1e-3 { -(-photons.re).exp_m1() } else { 1.0 - size };
    let turned = 2.0 * size * sine * sine;
    [size - turned, rest + turned, -2.0 * size * sine * cosine]
}

/// Welford's running mean and sum of squared deviations, over the means of groups.
struct Tally {
    sums: Vec<f64>,
    means: Vec<f64>,
    squares: Vec<f64>,
    samples: usize,
    group_size: usize,
}

impl Tally {
    fn new(width: usize, group_size: usize) -> Self {
        let [sums, means, squares] = [(); 3].map(|()| vec![0.0; width]);
        Self { sums, means, squares, samples: 0, group_size }
    }

    fn add(&mut self, row: &[f64]) {
        self.sums.iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight);
        self.samples += 1;
        if self.samples.is_multiple_of(self.group_size) {
            let groups = (self.samples / self.group_size) as f64;
            for ((sum, mean), square) in
                self.sums.iter_mut().zip(&mut self.means).zip(&mut self.squares)
            {
                let estimate = std::mem::take(sum) / self.group_size as f64;
                let gap = estimate - *mean;
                *mean += gap / groups;
                *square += gap * (estimate - *mean);
            }
        }
    }
}
