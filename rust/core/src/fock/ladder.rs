//! From the fastest way on, until one has the digits.

use super::coefficients::{COARSE_BITS, PROBE_DROP, Pass, Role};
use super::form::{Form, Source};
use super::layout::Layout;
use super::request::{Accuracy, Array, Request, Scale};
use super::sink::Sink;
use super::steps::{Kind, Method, Run, Step, Width};
use super::tier::{Double, Tier};
use crate::numeric::{Bits, Wide, log2_least};
use crate::precision::EXACT_BUDGET;
use crate::{Error, Exec, Precision, Result};

/// Below this power of two, a probe's entries come near the end of the doubles' range.
const LOG2_FAINT: f64 = -800.0;
/// What is below this power of two rounds to 0.
const LOG2_NOTHING: f64 = -1080.0;
/// A box that takes fewer multiply-adds is not worth a look at other ways.
const BRIEF: f64 = 1e7;
/// An estimate above this says only that there may be no correct digit.
const LOST: f64 = 1e-2;
/// The passes can agree by chance, so an error is taken to be this many times their gap.
const MARGIN: f64 = 16.0;
/// With coefficients up to this, one order of a tensor is too near the next to cancel alone.
const MODERATE: f64 = 32.0;
const LEAST_BITS: u64 = 192;

pub(crate) fn fill(
    source: &dyn Source,
    kind: Kind,
    request: Request,
    mut array: Array,
    exec: &Exec,
) -> Result<Accuracy> {
    let layout = &Layout::new(request.axes)?.with_neighbours(request.has_neighbours);
    if array.len() != layout.result_size {
        let (room, size) = (array.len(), layout.result_size);
        return Err(Error::Invalid(format!("The result has {size} entries, and not {room}.")));
    }
    let wide = source.wide(&layout.indices, exec)?;
    if wide.first.is_exactly_zero() {
        array.doubles().fill(0.0);
        return Ok(Accuracy { relative_error: 0.0, log2_largest: f64::NEG_INFINITY });
    }
    let ladder = Ladder { source, kind, request, layout, wide, exec };
    let mut step = ladder.first_step();
    exec.require_time_for(exec.seconds_for(step.operations(layout)))?;
    ladder.require_room_for(step)?;
    loop {
        let trial = ladder.attempt(step, &mut array)?;
        match ladder.after(step, &trial) {
            Some(next) if ladder.affords(step, next, &trial) => step = next,
            _ => return Ok(ladder.finish(trial, &mut array)),
        }
    }
}

struct Ladder<'a> {
    source: &'a dyn Source,
    kind: Kind,
    request: Request<'a>,
    layout: &'a Layout,
    wide: Form<Wide<f64>>,
    exec: &'a Exec<'a>,
}

/// What a probe and a true pass have shown. The logarithms are those of the lifted entries.
struct Trial {
    lift: i64,
    log2_largest: f64,
    log2_error: f64,
    /// The relative error of the first entry, which every other one shares.
    common_error: f64,
    /// Whether both passes agree on an entry beyond the range of doubles.
    overflows: bool,
}

impl Trial {
    fn relative_error(&self) -> f64 {
        match (self.log2_error - self.log2_largest).exp2() {
            _ if self.log2_error == f64::NEG_INFINITY => 0.0,
            error if error.is_nan() => f64::INFINITY,
            error => error,
        }
    }

    /// Whether the entries cancel to less than any double.
    fn is_nothing(&self) -> bool {
        let log2_bound = self.log2_largest.max(self.log2_error) - self.lift as f64;
        self.relative_error() > LOST && log2_bound < LOG2_NOTHING
    }
}

impl Ladder<'_> {
    /// The power of two that brings the first entry into the range of a bounded pass.
    fn lift(&self) -> i64 {
        (LOG2_FAINT - self.wide.first.ln_abs() / std::f64::consts::LN_2).max(0.0).ceil() as i64
    }

    fn first_in_box(&self) -> Step {
        // An entry of 1 must stay in range too.
        match Step::fastest(self.kind) {
            Step(method, _) if self.lift() > 950 => Step(steady(method), Width::Ranged),
            step => step,
        }
    }

    fn first_step(&self) -> Step {
        match self.prefers_entries() {
            true => Step(Method::Entries, Width::Double),
            false => self.first_in_box(),
        }
    }

    /// Hafnians often need double-doubles, so that is what the box is compared with.
    fn prefers_entries(&self) -> bool {
        let in_box = self.first_in_box();
        let operations = in_box.operations(self.layout);
        if self.kind == Kind::Diagonal || operations < BRIEF {
            return false;
        }
        let rival = Step(Method::Entries, Width::Wide).operations(self.layout);
        rival < operations || rival.is_finite() && self.require_room_for(in_box).is_err()
    }

    fn require_room_for(&self, step: Step) -> Result<()> {
        if step.0 != Method::Entries && self.layout.volume() > 1e18 {
            return Err(Error::TooLarge(
                "This many photons in this many modes are out of reach.".into(),
            ));
        }
        // The system may not count the result yet, since nothing has been written to it.
        let (bytes, result) = (step.bytes(self.layout), 16.0 * self.layout.result_size as f64);
        self.exec.require_room_for(if bytes < 5e7 { bytes } else { bytes + result })
    }

    fn attempt(&self, step: Step, array: &mut Array) -> Result<Trial> {
        if step.is_bounded() {
            return self.trial(step, self.lift(), array);
        }
        // The passes meet in doubles, so faint entries must be raised before they can be compared.
        let trial = self.trial(step, 0, array)?;
        match trial.log2_largest.is_finite() && trial.log2_largest < LOG2_FAINT {
            true => self.trial(step, -trial.log2_largest as i64, array),
            false => Ok(trial),
        }
    }

    /// Whether the result may hang on the last bits of a few coefficients.
    fn wants_coarse_probe(&self) -> bool {
        let mut all = self.wide.matrix.packed().iter().chain(&self.wide.loops);
        self.layout.has_fixed_axes() || all.any(|z| z.re.high.abs() + z.im.high.abs() > MODERATE)
    }

    fn trial(&self, step: Step, lift: i64, array: &mut Array) -> Result<Trial> {
        let (Step(method, width), layout) = (step, self.layout);
        let big = match width {
            Width::Big(bits) => {
                Some((Bits(bits), self.source.big(Bits(bits), &layout.indices, self.exec)?))
            }
            _ => None,
        };
        // A hafnian's own estimate covers what the last bits of its entries do.
        let is_coarse =
            width == Width::Double && method != Method::Entries && self.wants_coarse_probe();
        let roles = &[Role::CoarseProbe, Role::Probe, Role::True][usize::from(!is_coarse)..];
        let pass =
            |role| Pass { role, is_first: role == roles[0], lift, scale: self.request.scale };
        let (sink, exec) = (&mut Sink::new(array), self.exec);
        let is_done = step == Step::fastest(Kind::Tensor)
            && !is_coarse
            && Run { method, pass: pass(Role::True), layout, sink, exec }
                .side_by_side(&self.wide)?;
        let (mut log2_probe, mut coarse_gap) = (f64::NEG_INFINITY, 0.0);
        for (index, &role) in roles.iter().enumerate().filter(|_| !is_done) {
            if role == Role::True {
                log2_probe = sink.log2_largest() + PROBE_DROP as f64;
                coarse_gap = if is_coarse {
                    Double.shifted(&sink.tally.gap, PROBE_DROP - COARSE_BITS)
                } else {
                    0.0
                };
            }
            sink.reset();
            let run = Run {
                method,
                pass: pass(role),
                layout,
                sink,
                exec: &exec.step(index, roles.len()),
            };
            match &big {
                Some((bits, form)) => run.of_big(*bits, form)?,
                None => run.of_wide(width, &self.wide)?,
            }
        }
        let (log2_largest, gap) = (sink.log2_largest(), sink.tally.gap.max(coarse_gap));
        // Where the true pass has nothing but zeros, a probe's entries may be too small for a gap.
        let is_blank = log2_largest == f64::NEG_INFINITY && gap == 0.0;
        let log2_gap = if is_blank { log2_probe } else { gap.log2() };
        Ok(Trial {
            lift,
            log2_largest,
            log2_error: (log2_gap + MARGIN.log2()).max(sink.log2_noise),
            common_error: big.map_or(self.wide.first, |(_, form)| form.first).relative_error(),
            overflows: log2_largest >= 1024.0 && (log2_largest - log2_probe).abs() < 1e-6,
        })
    }

    /// The next way, unless this one has settled it.
    fn after(&self, step: Step, trial: &Trial) -> Option<Step> {
        let (Step(method, width), error) = (step, trial.relative_error());
        let is_faint = step.is_bounded() && trial.log2_largest < LOG2_FAINT - 1.0;
        // Longer numbers do nothing more for the first entry.
        let shared = if matches!(width, Width::Big(_)) { 0.0 } else { trial.common_error };
        if !is_faint
            && (error + shared <= self.request.target_error
                || trial.overflows
                || trial.is_nothing())
        {
            return None;
        }
        let can_steady = method == Method::Pivot && self.layout.lengths.len() > 1;
        Some(match width {
            Width::Double if method == Method::Entries => Step(method, Width::Wide),
            _ if method == Method::Entries => self.first_in_box(),
            _ if is_faint => Step(steady(method), Width::Ranged),
            Width::Double if can_steady && error > LOST => Step(Method::Weighted, width),
            Width::Double | Width::Wide if error.is_infinite() => {
                Step(steady(method), Width::Ranged)
            }
            Width::Double => Step(method, Width::Wide),
            Width::Wide | Width::Ranged => Step(steady(method), Width::Big(LEAST_BITS)),
            Width::Big(bits) => Step(method, Width::Big(2 * bits)),
        })
    }

    /// Any time within the limit goes into a first digit, but only so much into more of them.
    fn affords(&self, step: Step, next: Step, trial: &Trial) -> bool {
        let budget = if trial.relative_error() > LOST { 100.0 } else { 1.0 } * EXACT_BUDGET;
        let operations = next.operations(self.layout);
        // Range is not a matter of precision.
        (self.request.precision == Precision::Auto || next.1 == Width::Ranged)
            && operations <= budget.max(50.0 * step.operations(self.layout))
            && self.exec.has_time_for(self.exec.thread_seconds_for(operations))
            && self.require_room_for(next).is_ok()
    }

    fn finish(&self, trial: Trial, array: &mut Array) -> Accuracy {
        let log2_largest = trial.log2_largest - trial.lift as f64;
        if trial.is_nothing() || log2_largest == f64::NEG_INFINITY && trial.relative_error() == 0.0
        {
            array.doubles().fill(0.0);
            return Accuracy { relative_error: 0.0, log2_largest: f64::NEG_INFINITY };
        }
        let shift = match self.request.scale {
            Scale::Relative if trial.log2_largest.is_finite() => -trial.log2_largest as i64,
            _ => -trial.lift,
        };
        let (factor, doubles) = (Double.shifted(&1.0, shift), array.doubles().iter_mut());
        match shift {
            0 => {}
            -1000..1000 => doubles.for_each(|x| *x *= factor),
            _ => doubles.for_each(|x| *x = Double.shifted(x, shift)),
        }
        let underflow = (log2_least() - trial.log2_largest - shift as f64).exp2();
        Accuracy {
            relative_error: trial.relative_error() + trial.common_error + underflow,
            log2_largest,
        }
    }
}

/// The method for the arithmetics that have no vectors.
fn steady(method: Method) -> Method {
    if method == Method::Pivot { Method::Weighted } else { method }
}
