//! How a computation runs: instruction set, threads, limits, progress and cancellation.

mod batch;
mod cgroups;
mod chunks;
mod deadline;
mod ledger;
mod memory;
mod pieces;
mod simd;
mod space;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use chunks::Checkpoint;
pub use ledger::{Ledger, Unfinished};
pub use simd::SimdLevel;
pub(crate) use simd::{WithLanes, call_vectorized, vectorized};
pub(crate) use space::{Aligned, Space, aligned};

use crate::{Error, Result, TARGET_ERROR};

/// Hears the share of the work that is done, and may break off the computation.
///
/// It is called on the calling thread alone, and possibly every few microseconds.
pub type Monitor<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

/// The settings of one computation. The thread count never changes a result.
#[derive(Clone, Copy)]
pub struct Exec<'a> {
    threads: Option<NonZeroUsize>,
    /// Within a batch: the threads that have run out of items, and can be borrowed.
    idle: Option<&'a AtomicUsize>,
    simd: SimdLevel,
    max_seconds: f64,
    max_bytes: Option<f64>,
    monitor: Option<Monitor<'a>>,
    ledger: Option<&'a Ledger>,
    /// Below `TARGET_ERROR` for a value whose error will grow on the way to the result.
    target_error: f64,
    /// The part of the whole job that this computation is: its start and its length.
    span: (f64, f64),
}

impl Default for Exec<'_> {
    /// Every core, the widest instruction set, at most a day, and the memory that is available.
    #[inline]
    fn default() -> Self {
        let simd = SimdLevel::best();
        Self {
            threads: None,
            idle: None,
            simd,
            max_seconds: 86_400.0,
            max_bytes: None,
            monitor: None,
            ledger: None,
            target_error: TARGET_ERROR,
            span: (0.0, 1.0),
        }
    }
}

impl<'a> Exec<'a> {
    /// Uses at most this many threads.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), idle: None, ..self }
    }

    /// Uses this instruction set.
    pub fn with_simd(self, simd: SimdLevel) -> Self {
        Self { simd, ..self }
    }

    /// Refuses work that is expected to take longer than this.
    pub fn with_max_seconds(self, max_seconds: f64) -> Self {
        Self { max_seconds, ..self }
    }

    /// Refuses work that is expected to need more memory than this.
    pub fn with_max_bytes(self, max_bytes: f64) -> Self {
        Self { max_bytes: Some(max_bytes), ..self }
    }

    /// Reports to `monitor`.
    pub fn with_monitor(self, monitor: Monitor<'a>) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// Splits large sums into shards, and takes those that are known from `ledger`.
    pub fn with_ledger(self, ledger: &'a Ledger) -> Self {
        Self { ledger: Some(ledger), ..self }
    }

    /// Is content with this relative error.
    #[doc(hidden)]
    pub fn with_target_error(self, target_error: f64) -> Self {
        Self { target_error, ..self }
    }

    /// The settings for a value that may have only this share of the result's error.
    pub(crate) fn with_error_share(&self, share: f64) -> Self {
        Self { target_error: share * self.target_error, ..*self }
    }

    /// The settings for work that is only worth this much of one thread's time.
    pub(crate) fn within_thread_seconds(&self, seconds: f64) -> Self {
        self.with_max_seconds(self.max_seconds.min(seconds / self.threads() as f64))
    }

    pub(crate) fn target_error(&self) -> f64 {
        self.target_error
    }

    pub(crate) fn ledger(&self) -> Option<&'a Ledger> {
        self.ledger
    }

    /// The number of threads that large jobs use: never more than there are cores.
    pub fn threads(&self) -> usize {
        // Asking the system reads files, which would show in a short job.
        static CORES: AtomicUsize = AtomicUsize::new(0);
        if CORES.load(Ordering::Relaxed) == 0 {
            let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
            CORES.store(cores, Ordering::Relaxed);
        }
        CORES.load(Ordering::Relaxed).min(self.threads.map_or(usize::MAX, NonZeroUsize::get))
    }

    /// The instruction set in use.
    pub fn simd(&self) -> SimdLevel {
        self.simd
    }

    /// One thread, if this many real multiply-adds are too few to pay for starting another.
    pub(crate) fn sized_for(&self, operations: f64) -> Self {
        match self.thread_seconds_for(operations) < 1e-4 {
            true => self.with_threads(NonZeroUsize::MIN),
            false => *self,
        }
    }

    /// The settings for step `index` of `count` equal steps.
    pub(crate) fn step(&self, index: usize, count: usize) -> Self {
        self.part(index as f64 / count as f64, 1.0 / count as f64)
    }

    /// The settings for the part of this computation that begins at the share `start`.
    pub(crate) fn part(&self, start: f64, length: f64) -> Self {
        Self { span: (self.span.0 + start * self.span.1, length * self.span.1), ..*self }
    }

    /// Tells the monitor how far this computation is. Only the calling thread may do so.
    pub(crate) fn report(&self, done: f64) -> Result<()> {
        match self.monitor.map(|monitor| monitor(self.span.0 + done * self.span.1)) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// The time that this many real multiply-adds take in a vectorised, threaded kernel.
    pub(crate) fn seconds_for(&self, operations: f64) -> f64 {
        self.thread_seconds_for(operations) / self.threads() as f64
    }

    /// The same on one thread.
    pub(crate) fn thread_seconds_for(&self, operations: f64) -> f64 {
        const VECTOR_OPERATIONS_PER_SECOND: f64 = 1.5e9;
        operations / (VECTOR_OPERATIONS_PER_SECOND * self.simd.lanes() as f64)
    }

    #[inline]
    pub(crate) fn has_room_for(&self, bytes: f64) -> bool {
        // Asking the system would show in a short job.
        let is_little = self.max_bytes.is_none() && bytes < 5e7;
        is_little || bytes <= self.max_bytes.unwrap_or_else(memory::available_bytes)
    }

    /// Fails with [`Error::TooLarge`] unless this many more bytes of memory can be had.
    pub fn require_room_for(&self, bytes: f64) -> Result<()> {
        if self.has_room_for(bytes) {
            return Ok(());
        }
        let limit = match self.max_bytes {
            Some(limit) => format!("the limit (max_bytes) is {}", memory::amount(limit)),
            None => format!("{} is available", memory::amount(memory::available_bytes())),
        };
        Err(Error::TooLarge(format!(
            "This would need {} of memory, and {limit}.",
            memory::amount(bytes)
        )))
    }

    pub(crate) fn has_time_for(&self, seconds: f64) -> bool {
        seconds <= self.max_seconds
    }

    pub(crate) fn require_time_for(&self, seconds: f64) -> Result<()> {
        if self.has_time_for(seconds) {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "This would take {}, and the limit (max_seconds) is {}.",
            duration(seconds),
            duration(self.max_seconds)
        )))
    }
}

fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] =
        [(31_557_600.0, "years"), (86_400.0, "days"), (3_600.0, "hours"), (60.0, "minutes")];
    let (length, name) =
        UNITS.into_iter().find(|&(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "seconds"));
    match seconds / length {
        count if count >= 1e100 => "over 1e100 years".into(),
        count if (2.0..1e6).contains(&count) => format!("{count:.0} {name}"),
        count if (0.01..2.0).contains(&count) => format!("{count:.2} {name}"),
        count => format!("{count:.0e} {name}"),
    }
}
