//! The ways to take a few copies each of some kinds, in layers by their total.
//!
//! A recurrence that adds one copy at a time keeps two layers, each as an array without gaps.

use smallvec::SmallVec;

use crate::{Exec, Result};

/// The multisets that one thread takes at a time.
const PIECE: usize = 2048;

pub(crate) struct Multisets {
    /// The most copies of each kind.
    limits: Vec<usize>,
    /// For the first few kinds, the number of their multisets of each total.
    ways: Vec<usize>,
    layers: usize,
}

/// One multiset, on its way through a layer.
pub(crate) struct Cursor<'a> {
    all: &'a Multisets,
    pub counts: SmallVec<[usize; 32]>,
    total: usize,
    /// Its place in the layer.
    pub rank: usize,
}

impl Multisets {
    /// Up to the total `most`.
    pub fn new(limits: Vec<usize>, most: usize) -> Self {
        let layers = most + 1;
        let mut ways = vec![0; (limits.len() + 1) * layers];
        ways[0] = 1;
        for (kind, &limit) in limits.iter().enumerate() {
            let (before, after) = ways[kind * layers..].split_at_mut(layers);
            let mut window = 0_u128;
            for total in 0..layers {
                window += before[total] as u128;
                window -= total.checked_sub(limit + 1).map_or(0, |gone| before[gone] as u128);
                after[total] = usize::try_from(window).unwrap_or(usize::MAX);
            }
        }
        Self { limits, ways, layers }
    }

    pub fn limits(&self) -> &[usize] {
        &self.limits
    }

    /// The largest total.
    pub fn most(&self) -> usize {
        self.layers - 1
    }

    #[inline(always)]
    fn ways(&self, kinds: usize, total: usize) -> usize {
        self.ways[kinds * self.layers + total]
    }

    /// The number of multisets in a layer.
    pub fn size(&self, total: usize) -> usize {
        self.ways(self.limits.len(), total)
    }

    /// The number in all layers. It may be too small where it is above 2^64.
    pub fn count(&self) -> f64 {
        (0..self.layers).map(|total| self.size(total) as f64).sum()
    }

    /// The number in the largest layer.
    pub fn widest(&self) -> f64 {
        (0..self.layers).map(|total| self.size(total)).max().unwrap_or(0) as f64
    }

    /// Has `work` fill pieces of a layer, with `width` items for each multiset from its cursor on.
    /// `exec` is that of all layers.
    pub fn fill<T: Send, R: Send>(
        &self,
        (total, width): (usize, usize),
        layer: &mut [T],
        exec: &Exec,
        work: impl Fn(Cursor, &mut [T]) -> R + Sync,
    ) -> Result<Vec<R>> {
        let size = self.size(total) as f64;
        let exec = match self.size(total) > PIECE {
            true => {
                let done: f64 = (0..total).map(|total| self.size(total) as f64).sum();
                exec.part(done / self.count(), size / self.count())
            }
            false => exec.step(total, self.layers),
        };
        let exec = exec.sized_for(size * (20 * width * self.limits.len()) as f64);
        exec.fill_pieces(layer, PIECE * width, |index, piece, _| {
            Ok(work(self.cursor(total, index * PIECE), piece))
        })
    }

    /// Within a layer, the last kind counts most.
    pub fn cursor(&self, total: usize, rank: usize) -> Cursor<'_> {
        let (mut counts, mut left, mut skip) =
            (SmallVec::from_elem(0, self.limits.len()), total, rank);
        for kind in (0..self.limits.len()).rev() {
            while left > 0 && skip >= self.ways(kind, left) {
                skip -= self.ways(kind, left);
                (counts[kind], left) = (counts[kind] + 1, left - 1);
            }
        }
        Cursor { all: self, counts, total, rank }
    }
}

impl Cursor<'_> {
    /// Goes to the next multiset of the layer, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) {
        let (counts, limits, mut freed) = (&mut self.counts[..], &self.all.limits[..], 0);
        self.rank += 1;
        for kind in 0..counts.len() {
            if freed > 0 && counts[kind] < limits[kind] {
                (counts[kind], freed) = (counts[kind] + 1, freed - 1);
                for (count, &limit) in counts[..kind].iter_mut().zip(limits) {
                    *count = freed.min(limit);
                    freed -= *count;
                }
                return;
            }
            freed += counts[kind];
        }
    }

    /// Visits each kind that it holds, from the last, with its rank when it has one less of those.
    #[inline(always)]
    pub fn for_each_less(&self, mut visit: impl FnMut(usize, usize)) {
        let (mut rank, mut left) = (self.rank, self.total);
        for (kind, &count) in self.counts.iter().enumerate().rev() {
            if count > 0 {
                rank = rank.wrapping_sub(self.all.ways(kind, left));
                visit(kind, rank);
                left -= count;
                rank = rank.wrapping_add(self.all.ways(kind, left));
            }
        }
    }
}
