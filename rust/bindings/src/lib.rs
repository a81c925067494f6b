//! `gbsfast._core`: converts arguments, releases the GIL, and turns errors into exceptions.
//!
//! A matrix function takes an array as its caller gave it. If it needs converting, or is so large
//! that it needs checked options, the function returns `NotImplemented` before it reads an entry.

mod array;
mod cells;
mod environment;
mod errors;
mod floats;
mod fock;
mod gates;
mod gradients;
mod hafnian;
mod linear_forms;
mod matchings;
mod moments;
mod outcome;
mod permanent;
mod phase_space;
mod repeated;
mod run;
mod sampling;
mod state;
mod symmetric;
mod symplectic;
mod torontonian;
mod vector;

#[pyo3::pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::cells::Cells;
    #[pymodule_export]
    use crate::environment::{require_memory, simd_level, simd_levels, thread_count};
    #[pymodule_export]
    use crate::fock::{
        brief_hermite_derivatives, fock_amplitudes, fock_density_matrix, fock_derivatives,
        fock_polynomials, fock_probabilities, fock_unitary,
    };
    #[pymodule_export]
    use crate::gates::{
        brief_gate_gradients, brief_gate_matrix, gate_gradients, gate_matrix, loss_matrix,
    };
    #[pymodule_export]
    use crate::gradients::{
        array_gradient, hafnian_gradients, pattern_gradients, permanent_gradients,
        torontonian_gradients,
    };
    #[pymodule_export]
    use crate::hafnian::{hafnian, hafnian_gradient};
    #[pymodule_export]
    use crate::linear_forms::{bristolian, low_rank_hafnian};
    #[pymodule_export]
    use crate::matchings::{
        Count, Forecast, LogCount, Matchings, Shares, count_matchings, edge_shares,
        has_perfect_matching, log_matchings, plan_count, sample_matchings,
    };
    #[pymodule_export]
    use crate::moments::{joint_cumulant, montrealer, ordered_expectation, photon_moment};
    #[pymodule_export]
    use crate::outcome::Outcome;
    #[pymodule_export]
    use crate::permanent::{permanent, repeated_permanent};
    #[pymodule_export]
    use crate::phase_space::{classical_samples, grouped_clicks, squeezer_samples};
    #[pymodule_export]
    use crate::repeated::repeated_hafnian;
    #[pymodule_export]
    use crate::sampling::{Shots, attempt_shot, sample_state, successful_shots};
    #[pymodule_export]
    use crate::state::{State, click_probabilities, pattern_probability, photon_probabilities};
    #[pymodule_export]
    use crate::symplectic::{
        BlochMessiah, Takagi, Williamson, bloch_messiah, symplectic_eigenvalues, takagi, williamson,
    };
    #[pymodule_export]
    use crate::torontonian::torontonian;

    #[pymodule_export]
    const ARRAY_TARGET_ERROR: f64 = gbsfast::fock::TARGET_ERROR;
    #[pymodule_export]
    const LARGE: usize = crate::array::LARGE;
    #[pymodule_export]
    const TARGET_ERROR: f64 = gbsfast::TARGET_ERROR;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        crate::environment::find_mirror(module.py());
        Ok(())
    }
}
