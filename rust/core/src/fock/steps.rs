//! The ways to compute a tensor: what each costs, and how it is run.

use num_complex::{Complex, Complex64};

use super::coefficients::{Coefficients, Pass, Role};
use super::form::Form;
use super::layout::Layout;
use super::line::line;
use super::pace::Pace;
use super::ranged::Ranged;
use super::request::Array;
use super::rows::Stored;
use super::sink::Sink;
use super::tier::{Double, Tier};
use super::{diagonal, entries, pivot, weighted};
use crate::numeric::{Big, Bits, DoubleDouble, Wide};
use crate::{Exec, Result};

/// A smaller result is done before a sleeping core has taken up its probe.
const SIDE_BY_SIDE_BYTES: usize = 1 << 23;

/// What a form stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Tensor,
    /// The chances of a state, from a real form with two rows for each index.
    Diagonal,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// In doubles and double-doubles.
    Pivot,
    Weighted,
    Diagonal,
    /// In doubles and double-doubles, with a range of its own.
    Entries,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    Double,
    Wide,
    Ranged,
    Big(u64),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Step(pub Method, pub Width);

/// What the cheapest pass through the box takes, in multiply-adds.
pub(crate) fn least_operations(kind: Kind, layout: &Layout) -> f64 {
    Step::fastest(kind).operations(layout)
}

impl Step {
    pub fn fastest(kind: Kind) -> Self {
        Self(if kind == Kind::Tensor { Method::Pivot } else { Method::Diagonal }, Width::Double)
    }

    /// For a probe and a true pass, in vectorised multiply-adds.
    pub fn operations(self, layout: &Layout) -> f64 {
        let axes = layout.lengths.len() as f64;
        let product = match self.1 {
            Width::Double => 1.5,
            Width::Wide => 20.0,
            Width::Ranged => 50.0,
            Width::Big(bits) => 1000.0 * (1.0 + (bits as f64 / 1000.0).powf(1.7)),
        };
        let each = match self.0 {
            Method::Entries => {
                return 2.0
                    * entries::operations(layout, if self.1 == Width::Double { 1.0 } else { 8.0 });
            }
            Method::Diagonal => product * (12.0 * axes * axes + 24.0 * axes),
            _ if axes < 2.0 => product * 40.0,
            Method::Pivot => product * (axes + 4.0),
            Method::Weighted => product * (2.0 * axes * (axes + 3.0) + 6.0),
        };
        2.0 * each * layout.volume()
    }

    /// The memory beside the result.
    pub fn bytes(self, layout: &Layout) -> f64 {
        let number = match self.1 {
            Width::Double => 8.0,
            Width::Wide => 16.0,
            Width::Ranged => 24.0,
            Width::Big(bits) => 72.0 + bits as f64 / 4.0,
        };
        let slab = layout.volume() / layout.lengths.first().map_or(1.0, |&length| length as f64);
        let tables: f64 = layout.lengths.iter().skip(1).map(|&length| 4.0 * length as f64).sum();
        let held = match self {
            Self(Method::Entries, _) => return 200.0 * layout.result_size as f64,
            Self(Method::Pivot, Width::Double) if !layout.has_fixed_axes() => 0.0,
            Self(Method::Diagonal, _) => diagonal::NUMBERS_HELD,
            // Three slabs, and what the result takes from one.
            Self(Method::Pivot, Width::Double) => 8.0,
            _ => 6.0,
        };
        number * (held * slab + tables)
    }

    /// Whether its numbers have the range of a double.
    pub fn is_bounded(self) -> bool {
        self.0 != Method::Entries && matches!(self.1, Width::Double | Width::Wide)
    }
}

/// One pass that is about to be run.
pub(super) struct Run<'a, 'b, 'c> {
    pub method: Method,
    pub pass: Pass,
    pub layout: &'a Layout,
    pub sink: &'a mut Sink<'b, 'c>,
    pub exec: &'a Exec<'a>,
}

impl Run<'_, '_, '_> {
    pub fn of_wide(self, width: Width, form: &Form<Wide<f64>>) -> Result<()> {
        let is_pivot = self.method == Method::Pivot && self.layout.lengths.len() > 1;
        let pace = &mut Pace::new(self.exec, self.layout.volume());
        match width {
            Width::Double if is_pivot => self.fast(form, pace),
            Width::Double => {
                let all = self.coefficients(Double, form);
                self.any(&all, pace)
            }
            Width::Wide => {
                let all = &self.coefficients(DoubleDouble, form);
                if is_pivot { self.wide_slabs(all, pace) } else { self.any(all, pace) }
            }
            _ => {
                let all = self.coefficients(Ranged, form);
                self.any(&all, pace)
            }
        }
    }

    pub fn of_big(self, bits: Bits, form: &Form<Big>) -> Result<()> {
        let pace = &mut Pace::new(self.exec, self.layout.volume());
        let all = Coefficients::new(bits, (bits, form), Big::clone, self.pass);
        self.any(&all, pace)
    }

    fn coefficients<T: Tier>(&self, tier: T, form: &Form<Wide<f64>>) -> Coefficients<T> {
        Coefficients::new(tier, (DoubleDouble, form), |&x| tier.number(x), self.pass)
    }

    fn fast(self, form: &Form<Wide<f64>>, pace: &mut Pace) -> Result<()> {
        let (all, layout, follows) =
            (&self.coefficients(Double, form), self.layout, !self.pass.is_first);
        self.sink.tally = match (&mut self.sink.array, layout.has_fixed_axes()) {
            (_, true) if all.are_real() => return self.picked::<f64>(all, pace),
            (_, true) => return self.picked::<Complex64>(all, pace),
            (Array::Real(array), _) => pivot::in_place(all, layout, array, follows, pace)?,
            (Array::Complex(array), _) => pivot::in_place(all, layout, array, follows, pace)?,
        };
        Ok(())
    }

    /// Runs the fast pass and its probe at once, and tells whether that was worth it and possible.
    pub fn side_by_side(mut self, form: &Form<Wide<f64>>) -> Result<bool> {
        let (layout, length) = (self.layout, self.layout.lengths.first().copied().unwrap_or(1));
        let bytes = size_of_val(self.sink.array.doubles());
        // The probe's three slabs must be small beside the result.
        let is_suited = layout.lengths.len() > 1 && !layout.has_fixed_axes() && length >= 8;
        let is_worth_it = bytes > SIDE_BY_SIDE_BYTES && bytes / length < pivot::THREADED_BYTES;
        if !is_suited || !is_worth_it || self.exec.threads() < 2 {
            return Ok(false);
        }
        let [probe, all] = [Role::Probe, Role::True].map(|role| {
            self.pass.role = role;
            self.coefficients(Double, form)
        });
        let pace = &mut Pace::new(self.exec, layout.volume());
        let tally = match self.sink.array {
            Array::Real(array) => pivot::beside_probe([&probe, &all], layout, array, pace)?,
            Array::Complex(array) => pivot::beside_probe([&probe, &all], layout, array, pace)?,
        };
        self.sink.tally = tally.unwrap_or_default();
        Ok(tally.is_some())
    }

    fn picked<E: Stored<Tier = Double>>(
        self,
        all: &Coefficients<Double>,
        pace: &mut Pace,
    ) -> Result<()> {
        let (picks, simd, mut fresh) = (&self.layout.picks(), self.exec.simd(), Vec::new());
        pivot::by_slabs(all, self.layout, pace, &mut |start, slab: &[E]| {
            self.sink.take_doubles(simd, (start, slab), picks, &mut fresh);
            Ok(())
        })
    }

    fn wide_slabs(self, all: &Coefficients<DoubleDouble>, pace: &mut Pace) -> Result<()> {
        let picks = &self.layout.picks();
        pivot::by_slabs(all, self.layout, pace, &mut |start, slab: &[Complex<Wide<f64>>]| {
            self.sink.take(all.tier, (start, slab.len()), picks, |place| slab[place]);
            Ok(())
        })
    }

    fn any<T: Tier>(self, all: &Coefficients<T>, pace: &mut Pace) -> Result<()> {
        let (layout, sink, tier) = (self.layout, self.sink, all.tier);
        match (self.method, &layout.lengths[..]) {
            (_, []) => {
                sink.put(tier, 0, &all.first(tier));
                Ok(())
            }
            (Method::Entries, _) => entries::one_by_one(all, layout, sink, self.exec),
            (Method::Diagonal, _) => diagonal::by_slabs(all, layout, sink, pace),
            (_, &[length]) => {
                let skipped = length - layout.result_size;
                line(all, (0, length), pace, &mut |count, entry| {
                    if let Some(position) = count.checked_sub(skipped) {
                        sink.put(tier, position, entry);
                    }
                })
            }
            _ => weighted::by_slabs(all, layout, sink, pace),
        }
    }
}
