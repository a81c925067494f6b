//! Decompositions of Gaussian optics, in `xxpp` order.
//!
//! Graph states have massively repeated spectra. So nothing here pairs up vectors from two
//! factorisations: each routine takes one Hermitian eigenbasis or one set of singular vectors, any
//! choice of which is valid. Only then are the vectors of equal values turned towards the axes.

mod bloch_messiah;
mod checks;
mod gauge;
mod takagi;
mod uncertainty;
mod unitary;
mod williamson;

pub use bloch_messiah::{BlochMessiah, bloch_messiah};
pub use faer::{Mat, MatRef};
pub use takagi::{Takagi, takagi};
pub use uncertainty::obeys_uncertainty;
pub use williamson::{Williamson, symplectic_eigenvalues, williamson};
