//! What loss does to a photon number.

/// Fills the rows of a square matrix of zeros: row `n` is the chance that `k` of `n` photons pass.
///
/// Pascal's rule adds positive terms only, so no digit cancels and no power overflows.
#[doc(hidden)]
pub fn fill_loss_matrix(transmission: f64, cutoff: usize, matrix: &mut [f64]) {
    let mut rows = matrix.chunks_exact_mut(cutoff.max(1));
    let Some(mut above) = rows.next() else { return };
    above[0] = 1.0;
    for (photons, row) in rows.enumerate() {
        let mut passed = 0.0;
        for (entry, &chance) in row.iter_mut().zip(&*above).take(photons + 2) {
            let sum = passed + (1.0 - transmission) * chance;
            // The smallest subnormal number times a share above a half would never reach 0.
            *entry = if sum < f64::MIN_POSITIVE { 0.0 } else { sum };
            passed = transmission * chance;
        }
        above = row;
    }
}
