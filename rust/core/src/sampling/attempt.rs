//! A single shot that is not drawn again.

use super::chain::{Chain, Reading};
use super::{Detector, Limits, Sampler};
use crate::random::stream;
use crate::{Exec, Result};

impl Sampler {
    /// One pattern, or `None` as soon as it is known to pass a limit.
    #[doc(hidden)]
    pub fn attempt(
        &self,
        detector: Detector,
        Limits { each, total: mut left }: Limits,
        seed: u64,
        exec: &Exec,
    ) -> Result<Option<Vec<usize>>> {
        let reading = match detector {
            Detector::Counting => Reading::Count { most: each.min(left) },
            Detector::Threshold => Reading::Click,
        };
        let fits = &mut |_, count: usize| {
            let fits = count <= each.min(left);
            left = left.saturating_sub(count);
            fits
        };
        exec.until_deadline(|exec| {
            let mut chain = Chain::new(self);
            Ok(chain.shot(reading, &mut stream(seed, 0), fits, exec)?.map(<[usize]>::to_vec))
        })
    }
}
