//! Independent chunks of work, spread over threads.
//!
//! Threads live for one call only: a standing pool would hang in a child after `fork`.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Exec;
use crate::{Error, Result};

/// Waking a thread takes about this long, so a shorter wait is spent awake.
const WAKING_TIME: Duration = Duration::from_micros(100);

/// What each thread does: it takes chunks until none is left.
type Drain<'a> = &'a (dyn Fn(&Checkpoint) -> Result<()> + Sync);

struct Queue {
    count: usize,
    taken: AtomicUsize,
    finished: AtomicUsize,
    stopped: AtomicBool,
    idle: AtomicUsize,
}

impl Queue {
    #[inline]
    fn new(count: usize, idle: usize) -> Self {
        Self {
            count,
            taken: 0.into(),
            finished: 0.into(),
            stopped: false.into(),
            idle: idle.into(),
        }
    }
}

/// Lets a long chunk find out that it should stop.
pub(crate) struct Checkpoint<'a> {
    queue: &'a Queue,
    /// Present on the calling thread, which alone talks to the monitor.
    exec: Option<&'a Exec<'a>>,
}

impl Checkpoint<'_> {
    /// The number of threads that found no chunk left.
    pub(super) fn idle(&self) -> &AtomicUsize {
        &self.queue.idle
    }

    pub fn check(&self) -> Result<()> {
        let Queue { count, finished, stopped, .. } = self.queue;
        let done = finished.load(Relaxed) as f64 / *count as f64;
        if self.exec.is_some_and(|exec| exec.report(done).is_err()) {
            stopped.store(true, Relaxed);
        }
        if stopped.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Hands chunks to `work` until none is left, and stops the other threads if one fails.
    fn take_chunks(&self, work: &mut dyn FnMut(usize) -> Result<()>) -> Result<()> {
        let queue = self.queue;
        loop {
            let index = queue.taken.fetch_add(1, Relaxed);
            if index >= queue.count {
                queue.idle.fetch_add(1, Relaxed);
                return Ok(());
            }
            self.check()?;
            work(index).inspect_err(|_| queue.stopped.store(true, Relaxed))?;
            queue.finished.fetch_add(1, Relaxed);
        }
    }
}

impl Exec<'_> {
    /// Runs `work` as the only chunk, on this thread.
    #[inline(always)]
    pub(crate) fn in_one_chunk<T>(&self, work: impl FnOnce(&Checkpoint) -> T) -> T {
        work(&Checkpoint { queue: &Queue::new(1, 0), exec: Some(self) })
    }

    /// Runs `work` on chunks `0..count`, and returns the results in that order. Each thread makes
    /// its `scratch` once.
    pub(crate) fn map_chunks<W, T: Send>(
        &self,
        count: usize,
        scratch: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, usize, &Checkpoint) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let results = Slots::new(count);
        self.share_out(count, &|checkpoint| {
            let mut space = None;
            checkpoint.take_chunks(&mut |index| {
                results.put(index, work(space.get_or_insert_with(&scratch), index, checkpoint)?);
                Ok(())
            })
        })?;
        Ok(results.into_values())
    }

    /// Not generic, since a copy of the threading for each kernel would add much to the build.
    fn share_out(&self, count: usize, drain: Drain) -> Result<()> {
        let borrowed = self.idle.filter(|_| count > 1).map_or(0, |idle| idle.swap(0, Relaxed));
        let threads = self.threads() + borrowed;
        let queue = &Queue::new(count, threads.saturating_sub(count));
        let own = Checkpoint { queue, exec: Some(self) };
        let outcome = match threads.min(count) {
            0 | 1 => drain(&own),
            threads => on_threads(threads, &own, drain),
        };
        if let Some(idle) = self.idle.filter(|_| borrowed > 0) {
            idle.fetch_add(borrowed, Relaxed);
        }
        outcome
    }
}

/// A place for each chunk's result.
struct Slots<T>(Mutex<Vec<Option<T>>>);

impl<T> Slots<T> {
    fn new(count: usize) -> Self {
        Self(Mutex::new(std::iter::repeat_with(|| None).take(count).collect()))
    }

    fn put(&self, index: usize, value: T) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(value);
    }

    fn into_values(self) -> Vec<T> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten().collect()
    }
}

/// Runs `drain` here and on further threads, and keeps the monitor informed while it waits.
fn on_threads(threads: usize, own: &Checkpoint, drain: Drain) -> Result<()> {
    let queue = own.queue;
    let outcomes = std::thread::scope(|scope| {
        let (sender, receiver) = channel();
        let start_helper = |_| {
            let sender = sender.clone();
            let helper = move || sender.send(drain(&Checkpoint { queue, exec: None })).is_ok();
            // If the system refuses a thread, the others take its share.
            std::thread::Builder::new().spawn_scoped(scope, helper).ok()
        };
        let helpers: Vec<_> = (1..threads).filter_map(start_helper).collect();
        drop(sender);
        let (mut outcomes, finished) = (vec![drain(own)], Instant::now());
        while finished.elapsed() < WAKING_TIME && !helpers.iter().all(|one| one.is_finished()) {
            std::thread::yield_now();
        }
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(outcome) => outcomes.push(outcome),
                Err(RecvTimeoutError::Timeout) => outcomes.extend(own.check().err().map(Err)),
                Err(RecvTimeoutError::Disconnected) => return outcomes,
            }
        }
    });
    // A failure cancels the other threads: report the failure itself.
    let failures = outcomes.into_iter().filter_map(Result::err);
    failures.min_by_key(|failure| matches!(failure, Error::Cancelled)).map_or(Ok(()), Err)
}
