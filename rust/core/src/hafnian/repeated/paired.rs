//! Repeated rows in pairs, and what the sum over their signs costs.

use super::closing;
use super::level::Level;
use super::shape::Copies;

const MOST_CHUNKS: f64 = 1e5;

pub(in crate::hafnian) struct Paired<'a> {
    pub copies: &'a Copies,
    /// The copies in pairs: two rows, and how many such pairs there are. Unless the sum is a
    /// polynomial, the most come last.
    pub pairs: Vec<([usize; 2], usize)>,
    /// The rows of the copies that are in no pair, and are left to the closing formula.
    pub rest: Vec<usize>,
}

impl<'a> Paired<'a> {
    pub fn new(copies: &'a Copies) -> Self {
        Self::without(copies, Vec::new())
    }

    /// A polynomial's closing formula is so long that it pays to have fewer terms: it takes the
    /// rarest two copies, or three of an odd number. There must be as many.
    pub fn for_polynomial(copies: &'a Copies) -> Self {
        let mut rows: Vec<_> = (0..copies.counts.len()).collect();
        rows.sort_by_key(|&row| copies.counts[row]);
        let rarest = rows.iter().flat_map(|&row| std::iter::repeat_n(row, copies.counts[row]));
        let mut shape = Self::without(copies, rarest.take(2 + copies.size() % 2).collect());
        // A pair that repeats costs more, and may do better where the tree is narrow.
        let operations = shape.operations();
        shape.pairs.reverse();
        if shape.operations() >= operations {
            shape.pairs.reverse();
        }
        shape
    }

    /// Pairs the commonest row with the next one, or with itself if it is far ahead.
    fn without(copies: &'a Copies, rest: Vec<usize>) -> Self {
        let (mut left, mut pairs): (Vec<_>, _) =
            (copies.counts.iter().copied().zip(0..).collect(), Vec::new());
        rest.iter().for_each(|&row| left[row].0 -= 1);
        loop {
            left.retain(|&(count, _)| count > 0);
            left.sort_unstable_by(|a, b| b.cmp(a));
            let Some(&(most, row)) = left.first() else { break };
            let (partner, times) = match left.get(1) {
                Some(&(second, _)) if 2 * second >= most - 1 => (1, second),
                _ => (0, most / 2),
            };
            pairs.push(([row, left[partner].1], times));
            left[0].0 -= times;
            left[partner].0 -= times;
        }
        pairs.sort_by_key(|&(_, times)| times);
        Self { copies, pairs, rest }
    }

    pub fn total_pairs(&self) -> usize {
        self.pairs.iter().map(|&(_, times)| times).sum()
    }

    pub fn levels(&self) -> impl Iterator<Item = Level> {
        let loops = self.copies.loops;
        let rows = loops + self.rest.len() + 2 * self.pairs.len();
        let last_repeated = self.pairs.iter().rposition(|&(_, copies)| copies > 1).unwrap_or(0);
        let start = Level { copies: 0, rows, len: 1, diagonals: rows };
        self.pairs.iter().enumerate().scan(start, move |level, (depth, &(_, copies))| {
            let (rows, len) = (level.rows - 2, level.len + level.copies);
            let diagonals = if depth < last_repeated { rows } else { loops };
            *level = Level { copies, rows, len, diagonals };
            Some(*level)
        })
    }

    /// The combinations of signs in the first `spread` levels, and the multiply-adds below each.
    fn branches(&self, spread: usize) -> (f64, f64) {
        let (mut combinations, mut nodes, mut operations) = (1.0, 1.0, 0.0);
        for (depth, level) in self.levels().enumerate() {
            let (prepare, eliminate) = level.operations();
            let choices = level.copies as f64 + f64::from(depth > 0);
            operations += nodes * prepare;
            *if depth < spread { &mut combinations } else { &mut nodes } *= choices;
            operations += nodes * eliminate;
        }
        (
            combinations,
            operations + nodes * closing::operations(self.rest.len(), self.total_pairs() + 1),
        )
    }

    /// How many levels differ between lanes and chunks. More fill the lanes and share out better,
    /// but each chunk repeats them.
    pub fn spread_levels(&self, lanes: usize) -> usize {
        // A long job should not wait for its last chunk, however many threads there are.
        let waiting = (self.operations() / 2e6).sqrt().floor().min(256.0);
        let time = |spread: usize| match self.branches(spread) {
            (combinations, _) if combinations > MOST_CHUNKS => f64::INFINITY,
            (combinations, each) => ((combinations / lanes as f64).ceil() + waiting) * each,
        };
        (1..=self.pairs.len()).min_by_key(|&spread| time(spread).to_bits()).unwrap_or(0)
    }

    pub fn operations(&self) -> f64 {
        // The tree never has less than a vector.
        let full = |spread| Some(self.branches(spread)).filter(|&(branches, _)| branches >= 8.0);
        let (branches, each) =
            (1..self.pairs.len()).find_map(full).unwrap_or_else(|| self.branches(self.pairs.len()));
        branches.max(8.0) * each
    }
}
