//! The count of a graph with real or complex weights.
//!
//! A double is a whole number times a power of two, so the exact methods apply too. They are the
//! only ones for nearly complete graphs and for complex Pfaffians, and the remedy where terms
//! cancel.

use super::choice::{Choice, Forecast, Method};
use super::cost::{Cost, run_in_turn};
use super::dense::Dense;
use super::exact::ExactPlan;
use super::frontier::{Program, Rounded, Shadowed};
use super::offers::{Offers, Structure};
use super::pfaffian::{Kasteleyn, rounded_cost, rounded_count};
use super::split::split;
use super::weighted::Weighted;
use crate::numeric::{Arithmetic, Real};
use crate::precision::{EXACT_BUDGET, Unbounded};
use crate::{Error, Exec, Float, Graph, Precision, Result, TARGET_ERROR};

/// With more vertices, signed terms cancel so much that a proven bound is of no use.
const MOST_BOUNDED: usize = 80;

/// How a graph with floating-point weights will be counted.
pub struct FloatPlan<F> {
    settled: Unbounded<F>,
    pieces: Vec<((Weighted<F>, Route), Cost)>,
}

enum Route {
    Dense(Dense),
    Structure(Structure),
    /// With the power of two that the weights were scaled by.
    Exact(ExactPlan, i64),
}

impl<F: Float> FloatPlan<F> {
    /// As [`ExactPlan::new`].
    #[inline(never)]
    pub fn new(graph: Graph, weights: Vec<F>, method: Option<Method>, exec: &Exec) -> Result<Self> {
        if !weights.iter().all(|weight| weight.is_finite()) {
            return Err(Error::Invalid("The edge weights must be finite.".into()));
        }
        let graph = Weighted::checked(graph, weights, |weight| *weight == F::from(0.0))?;
        let Some(mut pieces) = split(graph, exec)? else {
            return Ok(Self { settled: Unbounded::exact(F::from(0.0)), pieces: Vec::new() });
        };
        let forced = pieces.extract_if(.., |piece| piece.weights.len() == 1);
        let one = Unbounded::exact(F::from(1.0));
        let settled =
            forced.fold(one, |product, piece| product * Unbounded::exact(piece.weights[0]));
        let vertices: usize = pieces.iter().map(|piece| piece.graph.vertices()).sum();
        let plan = |piece: Weighted<F>| {
            let share = piece.graph.vertices() as f64 / vertices as f64;
            let (route, cost) = choose(&piece, method, share, exec)?;
            Ok(((piece, route), cost))
        };
        Ok(Self { settled, pieces: pieces.into_iter().map(plan).collect::<Result<_>>()? })
    }

    /// The method, the time and the memory, if nothing has to be repeated for precision.
    pub fn forecast(&self, exec: &Exec) -> Forecast {
        let method = |route: &Route| match route {
            Route::Dense(dense) => Some(dense.method()),
            Route::Structure(structure) => Some(structure.method()),
            Route::Exact(plan, _) => plan.forecast(exec).method,
        };
        Forecast::of(self.pieces.iter().map(|((_, route), cost)| (method(route), *cost)), exec)
    }

    /// The sum, over the perfect matchings, of the product of their weights.
    pub fn count(&self, precision: Precision, exec: &Exec) -> Result<Unbounded<F>> {
        self.count_within(f64::INFINITY, precision, exec)
    }

    /// The count, with just the digits that give its logarithm a relative error below
    /// [`TARGET_ERROR`], or that absolute error where the logarithm is between -1 and 1.
    pub fn count_for_logarithm(&self, exec: &Exec) -> Result<Unbounded<F>> {
        let vertices: usize =
            self.pieces.iter().map(|((piece, _), _)| piece.graph.vertices()).sum();
        let seconds: f64 = self.pieces.iter().map(|(_, cost)| cost.seconds).sum();
        let count = |size: f64| {
            let exec = exec.with_error_share(size.max(1.0) / self.pieces.len().max(1) as f64);
            let patience = exec.thread_seconds_for(EXACT_BUDGET) + 100.0 * seconds;
            self.count_within(patience, Precision::Auto, &exec)
        };
        let guess = 0.1 * vertices as f64;
        let first = count(guess)?;
        let size = first.ln_abs().abs();
        let is_done = first.relative_error() <= TARGET_ERROR * size.max(1.0) || size >= guess;
        if is_done { Ok(first) } else { count(size) }
    }

    /// A Pfaffian that floats cannot settle is found exactly, if that takes at most `patience`.
    fn count_within(
        &self,
        patience: f64,
        precision: Precision,
        exec: &Exec,
    ) -> Result<Unbounded<F>> {
        self.forecast(exec).require_affordable(exec)?;
        let factors = run_in_turn(&self.pieces, exec, |(piece, route), exec| {
            let (rounded, patience) = match route {
                Route::Dense(dense) => return dense.count(piece, precision, exec),
                Route::Exact(plan, exponent) => return exactly(plan, *exponent, exec),
                Route::Structure(Structure::Program(program)) => {
                    (by_program(program, piece, exec)?, exec.thread_seconds_for(EXACT_BUDGET))
                }
                Route::Structure(Structure::Pfaffians(plan)) => {
                    (by_pfaffians(plan, piece, exec)?, patience)
                }
            };
            match precision == Precision::Auto && rounded.relative_error() > exec.target_error() {
                true => Ok(recount(piece, patience, &exec.part(1.0, 0.0))?.unwrap_or(rounded)),
                false => Ok(rounded),
            }
        })?;
        Ok(factors.into_iter().fold(self.settled, |product, factor| product * factor))
    }
}

fn is_real<F: Float>(piece: &Weighted<F>) -> bool {
    piece.weights.iter().all(|weight| weight.parts()[1] == 0.0)
}

fn needs_shadow<F: Float>(piece: &Weighted<F>) -> bool {
    let is_positive = is_real(piece) && piece.weights.iter().all(|weight| weight.parts()[0] > 0.0);
    piece.graph.vertices() > MOST_BOUNDED && !is_positive
}

fn by_pfaffians<F: Float>(
    plan: &Kasteleyn,
    piece: &Weighted<F>,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let weights: Vec<_> = piece.weights.iter().map(|weight| weight.parts()[0]).collect();
    Ok(rounded_count(plan, &piece.graph, &weights, exec)?.widened())
}

/// With a bound on the error or with an estimate of it, and with the other if that will not do.
fn by_program<F: Float>(
    program: &Program,
    piece: &Weighted<F>,
    exec: &Exec,
) -> Result<Unbounded<F>> {
    let mut ways = [Rounded::count, Shadowed::count];
    ways.rotate_left(needs_shadow(piece).into());
    let first = ways[0](program, &piece.weights, exec)?;
    let has_room = || exec.has_room_for(program.cost(Shadowed::<F>::PRICE).bytes);
    if first.relative_error() <= exec.target_error() || !has_room() {
        return Ok(first);
    }
    let second = ways[1](program, &piece.weights, &exec.part(1.0, 0.0))?;
    Ok(if second.relative_error() < first.relative_error() { second } else { first })
}

fn exactly<F: Float>(plan: &ExactPlan, exponent: i64, exec: &Exec) -> Result<Unbounded<F>> {
    Ok(Unbounded::from_gaussian(&plan.count_gaussian(exec)?, exponent))
}

/// The exact count, if it is affordable.
fn recount<F: Float>(
    piece: &Weighted<F>,
    seconds: f64,
    exec: &Exec,
) -> Result<Option<Unbounded<F>>> {
    let (whole, exponent) = piece.to_whole();
    let plan = ExactPlan::of(whole, None, true, exec)?;
    let is_affordable =
        plan.cost().seconds <= seconds && plan.forecast(exec).require_affordable(exec).is_ok();
    is_affordable.then(|| exactly(&plan, exponent, exec)).transpose()
}

fn choose<F: Float>(
    piece: &Weighted<F>,
    method: Option<Method>,
    share: f64,
    exec: &Exec,
) -> Result<(Route, Cost)> {
    let (graph, mut choice) = (&piece.graph, Choice::new(method, exec));
    let (vertices, edges) = (graph.vertices() as f64, graph.edges().len() as f64);
    Dense::offer(graph, (1.0, <F::Over<Real>>::COST), &mut choice, Route::Dense, exec);
    let price = if needs_shadow(piece) { Shadowed::<F>::PRICE } else { Rounded::<F>::PRICE };
    let has_pfaffians = std::cell::Cell::new(false);
    let cost = &|structure: &Structure| match structure {
        Structure::Pfaffians(plan) => {
            has_pfaffians.set(true);
            is_real(piece).then(|| rounded_cost(plan, graph, false, exec))
        }
        Structure::Program(program) => Some(program.cost(price)),
    };
    let kinds = &|| piece.float_kinds();
    let offers = Offers { graph, share, kinds, price, cost, route: Route::Structure, exec };
    let is_planar = offers.planar(&mut choice)?;
    offers.others(is_planar, &mut choice)?;
    // Only the exact plan folds vertices away, and that may be all that a graph needs.
    let exact_seconds = 1e-5 * edges + 1e-8 * vertices * vertices;
    let is_settled = has_pfaffians.get() && is_real(piece);
    let mut methods = [Method::Pfaffian, Method::Surface, Method::Complement].into_iter();
    if !is_settled && methods.any(|method| choice.wants(method, exact_seconds)) {
        let (whole, exponent) = piece.to_whole();
        let plan = ExactPlan::of(whole, method, edges > vertices * vertices / 8.0, exec)?;
        let cost = plan.cost();
        choice.offer(Some((plan, cost)), |plan| Route::Exact(plan, exponent));
    }
    choice.finish()
}
