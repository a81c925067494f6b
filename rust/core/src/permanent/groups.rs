//! Groups of rows, and their signed column sums.
//!
//! A line holds the weight of a choice of signs, and then its sum in each column.

use pulp::Simd;

use crate::numeric::{Arithmetic, Ring, SignChoices, Value};

/// A row with its columns written out, and the ways to give signs to its copies.
pub(super) struct Row<'a, A: Arithmetic> {
    pub entries: &'a [Value<A>],
    pub choices: SignChoices<A>,
}

/// Some rows, and the number of ways to give signs to all of them.
#[derive(Clone, Copy)]
pub(super) struct Group<'a, A: Arithmetic> {
    pub rows: &'a [Row<'a, A>],
    pub combinations: usize,
}

impl<A: Arithmetic> Group<'_, A> {
    /// Takes off the first row, and as many more as stay within `most` combinations.
    #[inline(always)]
    pub fn split_off(&mut self, most: usize) -> Self {
        let (mut count, mut combinations) = (0, 1);
        while let Some(row) = self.rows.get(count)
            && (count == 0 || combinations * row.choices.len() <= most)
        {
            (count, combinations) = (count + 1, combinations * row.choices.len());
        }
        let rows;
        (rows, self.rows) = self.rows.split_at(count);
        self.combinations = self.rows.iter().map(|row| row.choices.len()).product();
        Self { rows, combinations }
    }

    /// Writes a line for each vector of combinations into a table of zeros.
    #[inline(always)]
    pub fn tabulate<S: Simd>(&self, ring: Ring<A, S>, table: &mut [A::Lanes<S>], width: usize) {
        let (mut in_lanes, mut combinations) = (0, 1_usize);
        while !combinations.is_multiple_of(S::F64_LANES) && in_lanes < self.rows.len() {
            combinations *= self.rows[in_lanes].choices.len();
            in_lanes += 1;
        }
        let mut filled = 0;
        for first in (0..combinations).step_by(S::F64_LANES) {
            let line = &mut table[filled..][..width];
            fill_line(ring, &self.rows[..in_lanes], first..combinations, line);
            filled += width;
        }
        // The lanes are full, so each further row multiplies the lines. Its first choice comes
        // last, since that one overwrites them.
        for Row { entries, choices } in &self.rows[in_lanes..] {
            for choice in (0..choices.len()).rev() {
                let (weight, net) = choices.in_all_lanes(ring.simd, choice);
                let mut start = 0;
                while start < filled {
                    let to = start + choice * filled;
                    table[to] = ring.mul(table[start], weight);
                    for (column, &entry) in entries.iter().enumerate() {
                        let (entry, old) = (A::splat(ring.simd, entry), table[start + 1 + column]);
                        table[to + 1 + column] =
                            ring.reduce(A::mul_add_whole(ring.simd, entry, net, old));
                    }
                    start += width;
                }
            }
            filled *= choices.len();
        }
    }
}

/// For the first of the `combinations`, one in each lane: the weight, and then the column sums.
/// The weight is 0 in the lanes past their end.
#[inline(always)]
pub(super) fn fill_line<A: Arithmetic, S: Simd>(
    ring: Ring<A, S>,
    rows: &[Row<A>],
    combinations: std::ops::Range<usize>,
    line: &mut [A::Lanes<S>],
) {
    let mut numbers = std::array::from_fn(|lane| combinations.start + lane);
    line.fill(ring.zero());
    line[0] = ring.wholes(|lane| f64::from(numbers[lane] < combinations.end));
    for Row { entries, choices } in rows {
        let (weight, net) = choices.in_lanes(ring.simd, &mut numbers);
        line[0] = ring.mul(line[0], weight);
        for (sum, &entry) in line[1..].iter_mut().zip(*entries) {
            *sum = ring.reduce(A::mul_add_whole(ring.simd, A::splat(ring.simd, entry), net, *sum));
        }
    }
}
