//! Working space for vectors, which starts on a cache line.
//!
//! A `Vec` of them is aligned to 8 bytes only, so that every load and store would touch two lines.

use std::any::Any;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use aligned_vec::{AVec, ConstAlign};

/// A thread keeps a space of at most this many bytes for its next call.
const MOST_KEPT_BYTES: usize = 1 << 20;

pub(crate) type Aligned<T> = AVec<T, ConstAlign<64>>;

pub(crate) fn aligned<T: Clone>(value: T, len: usize) -> Aligned<T> {
    let mut all = Aligned::with_capacity(64, len);
    all.resize(len, value);
    all
}

thread_local! {
    static KEPT: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// Numbers that must be written before they are read. Clearing them would be a fifth of a short sum.
pub(crate) struct Space<T: 'static> {
    /// `None` only while it is dropped.
    all: Option<Box<Aligned<T>>>,
    len: usize,
}

impl<T: Clone> Space<T> {
    pub fn new(filler: T, len: usize) -> Self {
        let kept = KEPT.try_with(Cell::take).ok().flatten();
        let kept = kept.and_then(|all| all.downcast::<Aligned<T>>().ok());
        let all = kept.filter(|all| all.len() >= len);
        Self { all: all.or_else(|| Some(Box::new(aligned(filler, len)))), len }
    }
}

impl<T> Deref for Space<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.all.as_ref().map_or(&[], |all| &all[..self.len])
    }
}

impl<T> DerefMut for Space<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.all.as_mut().map_or(&mut [], |all| &mut all[..self.len])
    }
}

impl<T> Drop for Space<T> {
    fn drop(&mut self) {
        if let Some(all) = self.all.take().filter(|all| size_of_val(&all[..]) <= MOST_KEPT_BYTES) {
            // A thread that is ending has no next call.
            let _ = KEPT.try_with(|kept| kept.set(Some(all)));
        }
    }
}
