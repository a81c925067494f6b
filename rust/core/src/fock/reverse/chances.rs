//! The moments of a weighted sum of a state's chances, with their errors from a probe.

use super::sweep::{LANES, Sweep};
use super::tensor::require_one_each;
use crate::fock::coefficients::{COARSE_BITS, Coefficients, Pass, Role};
use crate::fock::form::{Form, Source};
use crate::fock::layout::Layout;
use crate::fock::ranged::Ranged;
use crate::fock::request::{Axis, Scale};
use crate::fock::tier::{Double, Tier};
use crate::numeric::{Big, Bits, DoubleDouble, Reals, Wide};
use crate::precision::{Moments, Unbounded};
use crate::{Exec, Result, Symmetric};

const LEAST_BITS: u64 = 192;
/// A probe's errors can cancel by chance, so an error is taken to be this many times its gap.
const MARGIN: f64 = 4.0;
/// Doubles below 2 to this power may have lost terms to underflow.
const LOG2_FAINT: f64 = -800.0;

/// A rung is doubles, then double-doubles with a range of their own, then ever longer numbers.
pub(crate) struct Chances<'a> {
    source: &'a dyn Source,
    layout: Layout,
    weights: &'a [f64],
}

impl<'a> Chances<'a> {
    pub const RUNGS: usize = 7;

    /// The source has a row for the `x` and the `p` of each index.
    pub fn new(source: &'a dyn Source, axes: &[Axis], weights: &'a [f64]) -> Result<Self> {
        let layout = Layout::new(axes)?;
        require_one_each(weights.len(), &layout)?;
        Ok(Self { source, layout, weights })
    }

    /// The index that each two rows after row 0 stand for. The moments of all others are 0.
    pub fn indices(&self) -> &[usize] {
        &self.layout.indices
    }

    fn bits(rung: usize) -> u64 {
        LEAST_BITS << rung.saturating_sub(2)
    }

    /// For a probe and a true pass, in vectorised multiply-adds.
    pub fn operations(&self, rung: usize) -> f64 {
        let rows = 2.0 * self.layout.lengths.len() as f64;
        let product = match rung {
            0 => 2.0,
            1 => 50.0,
            _ => 1000.0 * (1.0 + (Self::bits(rung) as f64 / 1000.0).powf(1.7)),
        };
        2.0 * product * self.layout.volume() * (rows + 3.0) * rows * (rows + 4.0)
    }

    pub fn bytes(&self, rung: usize) -> f64 {
        let number = [8.0, 24.0].get(rung).copied().unwrap_or(72.0 + Self::bits(rung) as f64 / 4.0);
        let slab = self.layout.volume() / self.layout.lengths.first().map_or(1.0, |&n| n as f64);
        number * 4.0 * slab * (2 * self.layout.lengths.len() + LANES) as f64
    }

    /// The moments, and the sum of the weighted chances' sizes.
    pub fn moments(
        &self,
        rung: usize,
        exec: &Exec,
    ) -> Result<(Moments<Wide<f64>>, Unbounded<f64>)> {
        exec.require_room_for(self.bytes(rung))?;
        if rung > 1 {
            let bits = Bits(Self::bits(rung));
            return self.trial(
                bits,
                (bits, &self.source.big(bits, self.indices(), exec)?),
                Big::clone,
                exec,
            );
        }
        let form = (DoubleDouble, &self.source.wide(self.indices(), exec)?);
        match rung {
            0 => self.trial(Double, form, |x| x.rounded(), exec),
            _ => self.trial(Ranged, form, |&x| Ranged.number(x), exec),
        }
    }

    fn trial<T: Tier, O: Tier>(
        &self,
        tier: T,
        form: (O, &Form<O::Number>),
        convert: impl Fn(&O::Number) -> T::Number,
        exec: &Exec,
    ) -> Result<(Moments<Wide<f64>>, Unbounded<f64>)> {
        let is_double = size_of::<T::Number>() == size_of::<f64>();
        let run = |role: Role, step: usize| {
            let pass = Pass { role, is_first: true, lift: 0, scale: Scale::Fock };
            let (all, exec) = (&Coefficients::new(tier, form, &convert, pass), &exec.step(step, 2));
            let job = Sweep { all, layout: &self.layout, weights: self.weights, exec };
            match const { size_of::<T::Number>() == size_of::<f64>() } {
                true => exec.simd().dispatch(job),
                false => exec.simd().scalar(
                    #[inline(always)]
                    || job.sums::<1>(),
                ),
            }
        };
        let (probe, _) = run(if is_double { Role::CoarseProbe } else { Role::Probe }, 0)?;
        let (sums, size) = run(Role::True, 1)?;
        let gaps = Symmetric::from_fn(sums.size(), |j, k| {
            tier.add(sums.get(j, k), &tier.negated(probe.get(j, k)))
        });
        let all = sums.packed().iter().chain(gaps.packed()).chain([&size]);
        let log2_top = all.map(|x| tier.log2(x)).fold(f64::NEG_INFINITY, f64::max);
        let top = if log2_top.is_finite() { log2_top as i64 } else { 0 };
        let values = sums.map(|x| tier.to_wide(&tier.shifted(x, -top)));
        let (drop, rounding) = match is_double {
            true => (COARSE_BITS, f64::EPSILON * (4.0 + self.layout.volume().sqrt() / 4.0)),
            false => (0, 4.0 * f64::EPSILON.powi(2)),
        };
        let errors =
            Symmetric::from_fn(sums.size(), |j, k| match is_double && log2_top < LOG2_FAINT {
                true => f64::INFINITY,
                false => {
                    let gap = tier.to_double(&tier.shifted(gaps.get(j, k), -top - drop));
                    MARGIN * gap.abs() + rounding * values.get(j, k).high.abs()
                }
            });
        let factor = form.1.first.real_part() * Unbounded::new(1.0, top, 0.0);
        let size = factor * Unbounded::exact(tier.to_double(&tier.shifted(&size, -top)));
        Ok((Moments { values, errors, factor }, size))
    }
}
