//! The derivatives of a pattern's chance, from those of the state's independent parts.

use super::{clicks, photons};
use crate::gaussian;
use crate::gaussian::block::rows_of;
use crate::gaussian::part::Part;
use crate::gaussian::state::State;
use crate::precision::{FLAT, Gradient, Jet, Unbounded};
use crate::{Exec, Precision, Result, Symmetric};

/// Each gradient holds the symmetric derivatives by the covariance, row by row, and then those by the
/// mean. Its error is beside the largest of them at `hbar = 1`.
#[doc(hidden)]
impl State {
    /// For [`State::photon_probability`].
    pub fn photon_gradient(
        &self,
        pattern: &[usize],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        self.of_parts(pattern, exec, |part, modes, is_factor, exec| {
            let counts: Vec<_> = modes.iter().map(|&mode| pattern[part.modes[mode]]).collect();
            let mut jet = photons::jet(part, modes, &counts, precision, exec)?;
            if is_factor && jet.has_rough_value() {
                jet.improve_value(gaussian::photons::chance(
                    part, modes, &counts, precision, exec,
                )?);
            }
            Ok(jet)
        })
    }

    /// For [`State::click_probability`].
    pub fn click_gradient(
        &self,
        clicks: &[bool],
        precision: Precision,
        exec: &Exec,
    ) -> Result<Gradient<f64>> {
        let pattern: Vec<_> = clicks.iter().map(|&click| click.into()).collect();
        self.of_parts(&pattern, exec, |part, modes, is_factor, exec| {
            let mut jet = match modes {
                [] => photons::jet(part, &[], &[], precision, exec)?,
                _ => clicks::jet(part, modes, precision, exec)?,
            };
            if is_factor && jet.has_rough_value() {
                jet.improve_value(gaussian::clicks::chance(part, modes, precision, exec)?);
            }
            Ok(jet)
        })
    }

    /// `jet` is given the positions of a part's modes that see light, and whether there are other parts.
    fn of_parts(
        &self,
        pattern: &[usize],
        exec: &Exec,
        jet: impl Fn(&Part, &[usize], bool, &Exec) -> Result<Jet>,
    ) -> Result<Gradient<f64>> {
        self.require_one_each(pattern.len(), "A pattern")?;
        exec.require_room_for(400.0 * (self.modes() as f64).powi(2))?;
        let count = self.parts.iter().filter(|part| !part.is_vacuum()).count().max(1);
        let (each, mut jets) = (exec.with_error_share(0.9 / count as f64), Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            let lit: Vec<_> =
                (0..part.modes.len()).filter(|&own| pattern[part.modes[own]] > 0).collect();
            let jet = match part.is_vacuum() {
                true => of_vacuum(pattern[part.modes[0]]),
                false => {
                    jet(part, &lit, self.parts.len() > 1, &each.step(index, self.parts.len()))?
                }
            };
            jets.push((rows_of(&part.modes), jet));
        }
        let jet = Jet::product(2 * self.modes(), &jets);
        Ok(self.gradient(&jet, jet.relative_error(FLAT)))
    }

    /// From the jet by `H` and `μ / √hbar`.
    pub(super) fn gradient(&self, jet: &Jet, error: f64) -> Gradient<f64> {
        let (size, row) = (2 * self.modes(), |xxpp: usize| 1 + self.row(xxpp));
        jet.gradient(error, size * size + size, |moments, place| match place / size {
            j if j < size => moments.get(row(j), row(place % size)) / (2.0 * self.hbar),
            _ => moments.get(row(place % size), 0) / self.hbar.sqrt(),
        })
    }
}

/// To first order, noise moves a little of the chance from no photon to one.
fn of_vacuum(photons: usize) -> Jet {
    let slope = [-1.0, 1.0].get(photons).copied().unwrap_or(0.0);
    let moment = |j: usize, k: usize| {
        if j == 0 { f64::from(photons == 0) } else { f64::from(j == k) * slope }
    };
    Jet::new(Symmetric::from_fn(3, moment), [0.0; 2], Unbounded::exact(1.0))
}
