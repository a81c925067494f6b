//! The hafnians of all subsets of a shot's photons so far.
//!
//! A loop hafnian is the sum over these subsets, each times the loops of the other photons. From
//! one mode to the next only the loops change, so the table serves the whole shot, and grows with
//! it. The subsets of the first three photons lie side by side in an octet.

use num_complex::Complex64;

use super::conditional::Conditional;
use super::octet::{LANES, Octet, Tracked};

const LANE_PHOTONS: usize = LANES.ilog2() as usize;
/// The table doubles with each photon, and the sum over signs with every two. Beyond this, the
/// table gains less than its fresh memory costs a short call.
const MOST_OCTETS: usize = 1 << 9;
/// More photons cancel beyond double precision.
const MOST_PHOTONS: usize = 40;

#[derive(Default)]
pub(super) struct Minors {
    /// The modes that the table holds, and their photons.
    held: Vec<(usize, usize)>,
    /// The modes of the first photons.
    in_lanes: Vec<usize>,
    /// The modes of the others, and how many each has. An octet's index has a digit for each.
    digits: Vec<(usize, usize)>,
    /// Each hafnian, times the number of subsets that have it.
    table: Vec<Octet>,
    /// Polynomials in `z`, before and after the sum over one more digit.
    scratch: [Vec<Octet>; 2],
}

impl Minors {
    /// Writes the coefficients of `P`, unless the table would be too large.
    #[inline(always)]
    pub fn polynomial(&mut self, state: &Conditional, out: &mut Vec<Tracked>) -> Option<()> {
        out.clear();
        if state.is_apart() {
            out.push(Tracked::new(Complex64::ONE));
            return Some(());
        }
        self.catch_up(state)?;
        let loops = |row: usize| {
            let coupling = *state.kernel.get(row, state.mode);
            [Octet::splat(Tracked::new(state.gamma[row])), Octet::splat(Tracked::new(coupling))]
        };
        let [mut old, mut new] = self.scratch.each_mut();
        let (mut polynomials, mut len) = (self.table.len(), 1);
        for (depth, &(row, count)) in self.digits.iter().enumerate() {
            let terms = &if depth == 0 { &self.table } else { &*old }[..polynomials * len];
            polynomials /= count + 1;
            let (sums, loops) = (room(new, polynomials * (len + count)), loops(row));
            let groups = terms.chunks_exact(len * (count + 1));
            for (group, sum) in groups.zip(sums.chunks_exact_mut(len + count)) {
                sum_over_digit(group, len, &loops, sum);
            }
            (old, new, len) = (new, old, len + count);
        }
        let sum = room(old, len + self.in_lanes.len());
        if self.digits.is_empty() {
            sum[0] = self.table[0];
        }
        for (bit, &row) in self.in_lanes.iter().enumerate() {
            let (sum, loops) = (&mut sum[..=len + bit], loops(row));
            match bit {
                0 => sum_over_lanes::<1>(&loops, sum),
                1 => sum_over_lanes::<2>(&loops, sum),
                _ => sum_over_lanes::<4>(&loops, sum),
            }
        }
        out.extend(sum.iter().map(|octet| octet.lane(0)));
        Some(())
    }

    /// Makes the table that of the photons of `state`. It may be left from an earlier shot.
    #[inline(always)]
    fn catch_up(&mut self, state: &Conditional) -> Option<()> {
        if self.held == state.occupied {
            return Some(());
        } else if !is_affordable(state) {
            return None;
        } else if !state.occupied.starts_with(&self.held) {
            self.held.clear();
            self.in_lanes.clear();
            self.digits.clear();
        }
        for &(row, count) in &state.occupied[self.held.len()..] {
            self.held.push((row, count));
            let in_lanes = count.min(LANE_PHOTONS - self.in_lanes.len());
            if in_lanes > 0 {
                self.in_lanes.extend(std::iter::repeat_n(row, in_lanes));
                self.start_table(state);
            }
            if count > in_lanes {
                self.add_digit(state, row, count - in_lanes);
            }
        }
        Some(())
    }

    #[inline(always)]
    fn start_table(&mut self, state: &Conditional) {
        let mut lanes = [Tracked::default(); LANES];
        lanes[0] = Tracked::new(Complex64::ONE);
        for (j, &row) in self.in_lanes.iter().enumerate() {
            for (k, &column) in self.in_lanes[..j].iter().enumerate() {
                lanes[1 << j | 1 << k] = Tracked::new(*state.kernel.get(row, column));
            }
        }
        self.table.clear();
        self.table.push(Octet::from_lanes(|lane| lanes[lane]));
    }

    /// Each further photon of the mode `row` is paired with one of those before it.
    #[inline(always)]
    fn add_digit(&mut self, state: &Conditional, row: usize, count: usize) {
        let size = self.table.len();
        self.table.reserve(size * count);
        for before in 0..count {
            let ways = (count - before) as f64 / (before + 1) as f64;
            let edge = |column: usize| Tracked::new(state.kernel.get(row, column) * ways);
            let in_lanes = |bit: usize| {
                let edge = edge(self.in_lanes[bit]);
                Octet::from_lanes(|lane| edge.scaled((lane >> bit & 1) as f64))
            };
            let edges = [in_lanes(0), in_lanes(1), in_lanes(2)];
            for index in before * size..(before + 1) * size {
                let old = &self.table[index];
                let sum = old.flipped::<1>().times(&edges[0]);
                let sum = sum.plus(old.flipped::<2>().times(&edges[1]));
                let sum = sum.plus(old.flipped::<4>().times(&edges[2]));
                self.table.push(sum);
            }
            let (older, new) = self.table.split_at_mut((before + 1) * size);
            let (older, old) = older.split_at(before * size);
            if before > 0 {
                let edge = Octet::splat(edge(row).scaled((count - before + 1) as f64));
                add_multiple(new, &older[older.len() - size..], &edge);
            }
            let mut stride = 1;
            for &(column, photons) in &self.digits {
                let (edge, period) = (edge(column), stride * (photons + 1));
                for taken in 0..photons {
                    let edge = Octet::splat(edge.scaled((photons - taken) as f64));
                    for (new, old) in new.chunks_exact_mut(period).zip(old.chunks_exact(period)) {
                        let old = &old[taken * stride..][..stride];
                        add_multiple(&mut new[(taken + 1) * stride..], old, &edge);
                    }
                }
                stride = period;
            }
        }
        self.digits.push((row, count));
    }
}

fn is_affordable(state: &Conditional) -> bool {
    let (mut octets, mut free_lanes) = (1_usize, LANE_PHOTONS);
    for &(_, count) in state.occupied {
        octets = octets.saturating_mul(count.saturating_sub(free_lanes) + 1);
        free_lanes = free_lanes.saturating_sub(count);
    }
    octets <= MOST_OCTETS && state.photons_so_far() <= MOST_PHOTONS
}

#[inline(always)]
fn room(buffer: &mut Vec<Octet>, len: usize) -> &mut [Octet] {
    if buffer.len() < len {
        buffer.resize(len, Octet::default());
    }
    &mut buffer[..len]
}

#[inline(always)]
fn add_multiple(sums: &mut [Octet], terms: &[Octet], factor: &Octet) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.plus(term.times(factor));
    }
}

/// Horner's rule in the loop `constant + slope z`, on polynomials of `len` coefficients.
#[inline(always)]
fn sum_over_digit(group: &[Octet], len: usize, [constant, slope]: &[Octet; 2], sum: &mut [Octet]) {
    let mut carry = Octet::default();
    for ((sum, first), second) in sum.iter_mut().zip(&group[..len]).zip(&group[len..]) {
        *sum = first.times(constant).plus(*second).plus(carry);
        carry = first.times(slope);
    }
    sum[len] = carry;
    for top in len + 1..sum.len() {
        let (terms, mut carry) = (&group[(top - len + 1) * len..][..len], Octet::default());
        for (degree, sum) in sum[..top].iter_mut().enumerate() {
            let old = *sum;
            *sum = old.times(constant).plus(carry);
            carry = old.times(slope);
            if let Some(term) = terms.get(degree) {
                *sum = sum.plus(*term);
            }
        }
        sum[top] = carry;
    }
}

/// The same for a photon in the lanes. The sum is left in the lanes without `BIT`.
#[inline(always)]
fn sum_over_lanes<const BIT: usize>([constant, slope]: &[Octet; 2], sum: &mut [Octet]) {
    let (top, mut carry) = (sum.len() - 1, Octet::default());
    for sum in &mut sum[..top] {
        let old = *sum;
        *sum = old.times(constant).plus(old.flipped::<BIT>()).plus(carry);
        carry = old.times(slope);
    }
    sum[top] = carry;
}
