//! An array that threads fill piece by piece.

use std::sync::{Mutex, PoisonError};

use super::{Checkpoint, Exec};
use crate::Result;

impl Exec<'_> {
    /// Runs `work` on each piece of `length` items, with its number, and returns the results in order.
    pub(crate) fn fill_pieces<T: Send, R: Send>(
        &self,
        array: &mut [T],
        length: usize,
        work: impl Fn(usize, &mut [T], &Checkpoint) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        if array.len() <= length {
            self.report(0.0)?;
            return Ok(vec![self.in_one_chunk(|checkpoint| work(0, array, checkpoint))?]);
        }
        let pieces: Vec<_> = array.chunks_mut(length).map(Mutex::new).collect();
        let fill = |(): &mut (), index: usize, checkpoint: &Checkpoint| {
            let mut piece = pieces[index].lock().unwrap_or_else(PoisonError::into_inner);
            work(index, &mut piece, checkpoint)
        };
        self.map_chunks(pieces.len(), || (), fill)
    }
}
