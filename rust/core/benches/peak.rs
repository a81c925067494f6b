//! The kernels' share of this processor's peak, on one thread: `cargo bench`.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::time::Instant;

use gbsfast::hafnian::{Diagonal, hafnian};
use gbsfast::permanent::{Formula, Repeats, permanent};
use gbsfast::torontonian::torontonian;
use gbsfast::{Exec, Matrix, Precision, Result, SimdLevel, Symmetric};
use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROUNDS: usize = 9;
const DOUBLE: Precision = Precision::Double;

/// Independent multiply-adds on registers. It returns how many it did, over all lanes.
struct Chains;

impl WithSimd for Chains {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let (factor, mut sums) = black_box((simd.splat_f64s(0.5), [simd.splat_f64s(0.0); 12]));
        for _ in 0..2_000_000 {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(factor, factor, *sum);
            }
        }
        black_box(sums);
        24e6 * S::F64_LANES as f64
    }
}

fn arch(level: SimdLevel) -> Arch {
    #[cfg(target_arch = "x86_64")]
    if let ("avx2", Some(simd)) = (level.name(), pulp::x86::V3::try_new()) {
        return Arch::V3(simd);
    }
    Arch::new()
}

/// The multiply-adds of the real sign sum, without those that chunks repeat.
fn hafnian_operations(size: usize) -> f64 {
    let (steps, product) = (size / 2 - 3, |len: usize| (len * (len + 1) / 2) as f64);
    let elimination = |step: usize| {
        let left = size - 2 * step - 2;
        (left * (left - 1) + 1) as f64 * product(step + 1) * (step.saturating_sub(1) as f64).exp2()
    };
    let closing = 20.0 * product(steps + 1) + (steps + 1) as f64;
    (0..steps).map(elimination).sum::<f64>() + closing * (steps as f64 - 1.0).exp2()
}

/// The multiplications of all Schur complements, and of each set's root and weight.
fn torontonian_operations(modes: i32) -> f64 {
    let complement = |left: i32| f64::from(4 * left * left + 10 * left + 4) / 2_f64.powi(left + 1);
    2_f64.powi(modes) * (14.0 + (1..modes).map(complement).sum::<f64>())
}

/// Times the peak and the job in turns, and prints the best of each.
fn row<T>(name: &str, operations: f64, exec: &Exec, job: impl Fn() -> Result<T>) -> Result<()> {
    let (mut peak, mut rate) = (0.0_f64, 0.0_f64);
    for _ in 0..ROUNDS {
        let start = Instant::now();
        peak = peak.max(arch(exec.simd()).dispatch(Chains) / start.elapsed().as_secs_f64());
        let start = Instant::now();
        black_box(job()?);
        rate = rate.max(operations / start.elapsed().as_secs_f64());
    }
    let (simd, share) = (exec.simd().name(), 100.0 * rate / peak);
    println!("| {name} | {simd} | {operations:.2e} | {peak:.2e} | {share:.0}% |");
    Ok(())
}

fn main() -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut draw =
        || Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
    let entries: Vec<_> = (0..48 * 48).map(|_| draw()).collect();
    let entry = |j: usize, k: usize| entries[48 * j + k];
    println!("| kernel | SIMD | multiply-adds | peak a second | share |\n|---|---|---|---|---|");
    for level in SimdLevel::available().into_iter().filter(|level| level.lanes() > 1) {
        let exec = &Exec::default().with_simd(level).with_threads(NonZeroUsize::MIN);
        for size in [32, 38] {
            let (complex, operations) = (Symmetric::from_fn(size, entry), hafnian_operations(size));
            let real = Symmetric::from_fn(size, |j, k| entry(j, k).re);
            let job = || hafnian(&real, Diagonal::Ignored, DOUBLE, exec);
            row(&format!("hafnian, real, n = {size}"), operations, exec, job)?;
            let job = || hafnian(&complex, Diagonal::Ignored, DOUBLE, exec);
            row(&format!("hafnian, complex, n = {size}"), 3.0 * operations, exec, job)?;
        }
        let matrix = Matrix::from_fn([24, 24], entry);
        let job = || permanent(&matrix, &Repeats::once(24), Formula::Glynn, DOUBLE, exec);
        row("permanent, complex, n = 24", 4.0 * 12.0 * 2_f64.powi(23), exec, job)?;
        let weak = |j: usize, k: usize| Complex64::from(entry(j.max(k), j.min(k)).re / 20.0);
        let matrix = Matrix::from_fn([46, 46], weak);
        let job = || torontonian(&matrix, None, DOUBLE, exec);
        row("torontonian, 23 modes", torontonian_operations(23), exec, job)?;
    }
    Ok(())
}
