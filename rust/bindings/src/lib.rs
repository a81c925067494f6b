//! `gbsfast._core`: converts arguments, releases the GIL, and turns errors into exceptions.

mod hafnian;
mod matchings;
mod matrix;
mod run;
mod symplectic;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::hafnian::hafnian;
    #[pymodule_export]
    use crate::matchings::{count_matchings, has_perfect_matching, plan_count, sample_matchings};
    #[pymodule_export]
    use crate::run::{simd_level, simd_levels, thread_count};
    #[pymodule_export]
    use crate::symplectic::{bloch_messiah, symplectic_eigenvalues, takagi, williamson};

    #[pymodule_export]
    const TARGET_ERROR: f64 = gbsfast::TARGET_ERROR;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
