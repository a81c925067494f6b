//! A dense block of a skew-symmetric matrix, from which pairs of vertices are eliminated.
//!
//! For a bipartite graph, the rows are one side and the columns the other. Otherwise both are all
//! vertices, and only the entries below the diagonal count.

use pulp::Simd;

use super::field::{Element, Field};
use crate::exec::Aligned;
use crate::numeric::Arithmetic;

/// Updates are put off until there are this many, and then made while an entry is in a register.
const DEPTH: usize = 32;
/// One more, so that the lines of a panel do not all fall into the same sets of the cache.
const PANEL_STRIDE: usize = DEPTH + 1;
/// Blocks are padded to whole tiles. What the padding holds is never read.
const TILE_ROWS: usize = 4;
const TILE_COLUMNS: usize = 3;
/// The columns whose panel stays in the first cache.
const STRIP: usize = 6 * TILE_COLUMNS;

pub(super) const ROWS: usize = 0;
pub(super) const COLUMNS: usize = 1;

pub(super) struct Block<E> {
    /// The vertices of the rows and of the columns.
    pub vertices: [Vec<usize>; 2],
    is_skew: bool,
    entries: Vec<E>,
    stride: usize,
}

/// The updates that are put off: each entry is less the product of its row's and column's lines.
pub(super) struct Panels<E> {
    lines: [Aligned<E>; 2],
    depth: usize,
}

impl<E: Copy> Panels<E> {
    pub fn new() -> Self {
        Self { lines: [Aligned::new(0), Aligned::new(0)], depth: 0 }
    }

    pub fn make_room_for(&mut self, block: &Block<E>, zero: E) {
        for (lines, vertices) in self.lines.iter_mut().zip(&block.vertices) {
            lines.resize(lines.len().max((vertices.len() + TILE_ROWS) * PANEL_STRIDE), zero);
        }
    }

    pub fn is_full(&self) -> bool {
        self.depth == DEPTH
    }

    #[inline(always)]
    fn line(&self, side: usize, place: usize) -> &[E] {
        &self.lines[side][place * PANEL_STRIDE..][..self.depth]
    }

    /// Puts off the subtraction of `column` times `row`.
    #[inline(always)]
    pub fn push(&mut self, column: &[E], row: &[E]) {
        for (lines, values) in self.lines.iter_mut().zip([column, row]) {
            for (line, &value) in lines.as_chunks_mut::<PANEL_STRIDE>().0.iter_mut().zip(values) {
                line[self.depth] = value;
            }
        }
        self.depth += 1;
    }
}

impl<E: Copy> Block<E> {
    #[inline(always)]
    pub fn zeros(vertices: [Vec<usize>; 2], is_skew: bool, zero: E) -> Self {
        let stride = vertices[COLUMNS].len().next_multiple_of(TILE_COLUMNS);
        let entries = vec![zero; vertices[ROWS].len().next_multiple_of(TILE_ROWS) * stride];
        Self { vertices, is_skew, entries, stride }
    }

    /// Each vertex once.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.vertices[..2 - usize::from(self.is_skew)].iter().flatten().copied()
    }

    pub fn size(&self) -> usize {
        self.vertices[ROWS].len() + if self.is_skew { 0 } else { self.vertices[COLUMNS].len() }
    }

    #[inline(always)]
    pub fn add<S: Simd, F>(&mut self, field: &F, [row, column]: [usize; 2], value: E)
    where
        F: Field<S, Parts: Arithmetic<Lanes<S> = E>>,
    {
        let (place, value) = match self.is_skew && row < column {
            true => (column * self.stride + row, field.signed(value, -1.0)),
            false => (row * self.stride + column, value),
        };
        self.entries[place] = field.add(self.entries[place], value);
    }

    /// Adds a block whose vertices are at `places` here.
    #[inline(always)]
    pub fn absorb<S: Simd, F>(&mut self, field: &F, block: &Self, places: &[usize])
    where
        F: Field<S, Parts: Arithmetic<Lanes<S> = E>>,
    {
        let columns: Vec<_> = block.vertices[COLUMNS].iter().map(|&v| places[v]).collect();
        for (row, &vertex) in block.vertices[ROWS].iter().enumerate() {
            let (source, target) = (&block.entries[row * block.stride..], places[vertex]);
            if self.is_skew {
                for (&entry, &column) in source.iter().zip(&columns[..row]) {
                    self.add(field, [target, column], field.reduce(entry));
                }
            } else {
                let line = &mut self.entries[target * self.stride..];
                for (&entry, &column) in source.iter().zip(&columns) {
                    line[column] = field.add(line[column], field.reduce(entry));
                }
            }
        }
    }

    /// Writes a row or a column as it is after all updates, with `floor` added.
    #[inline(always)]
    pub fn read<S: Simd, F>(
        &self,
        field: &F,
        panels: &Panels<E>,
        (side, place): (usize, usize),
        floor: E,
        line: &mut Vec<E>,
    ) where
        F: Field<S, Parts: Arithmetic<Lanes<S> = E>>,
    {
        let (length, own) = (self.vertices[1 - side].len(), panels.line(side, place));
        let [start, step] = if side == ROWS { [self.stride, 1] } else { [1, self.stride] };
        line.clear();
        for other in 0..length {
            let entry = match self.is_skew && (other > place) == (side == ROWS) {
                true => field.signed(self.entries[other * start + place * step], -1.0),
                false => self.entries[place * start + other * step],
            };
            line.push(if F::IS_EXACT { entry } else { field.add(entry, floor) });
        }
        line.resize(length.next_multiple_of(TILE_ROWS), floor);
        let others = panels.lines[1 - side].as_chunks::<{ TILE_ROWS * PANEL_STRIDE }>().0;
        for (tile, others) in line.as_chunks_mut::<TILE_ROWS>().0.iter_mut().zip(others) {
            let mut sums = *tile;
            for (depth, &factor) in own.iter().enumerate().take(DEPTH) {
                for (index, sum) in sums.iter_mut().enumerate() {
                    *sum = field.less(*sum, factor, others[index * PANEL_STRIDE + depth]);
                }
            }
            for (entry, sum) in tile.iter_mut().zip(sums) {
                *entry = field.reduce(sum);
            }
        }
        line.truncate(length);
        if self.is_skew {
            line[place] = field.whole(0.0);
        }
    }

    /// Takes out a row or a column, or both if the block is skew. The last moves into the gap.
    #[inline(always)]
    pub fn remove<S: Simd, F>(&mut self, field: &F, panels: &mut Panels<E>, side: usize, gap: usize)
    where
        F: Field<S, Parts: Arithmetic<Lanes<S> = E>>,
    {
        let (last, stride) = (self.vertices[side].len() - 1, self.stride);
        for side in if self.is_skew { 0..2 } else { side..side + 1 } {
            self.vertices[side].swap_remove(gap);
            if gap < last {
                let start = last * PANEL_STRIDE;
                panels.lines[side].copy_within(start..start + panels.depth, gap * PANEL_STRIDE);
            }
        }
        if gap == last {
        } else if self.is_skew {
            self.entries.copy_within(last * stride..last * stride + gap, gap * stride);
            for row in gap + 1..last {
                self.entries[row * stride + gap] =
                    field.signed(self.entries[last * stride + row], -1.0);
            }
        } else if side == ROWS {
            self.entries.copy_within(last * stride..(last + 1) * stride, gap * stride);
        } else {
            for line in self.entries.chunks_exact_mut(stride).take(self.vertices[ROWS].len()) {
                line[gap] = line[last];
            }
        }
    }

    /// Makes the updates that were put off.
    #[inline(always)]
    pub fn update<S: Simd, F>(&mut self, field: &F, panels: &mut Panels<E>)
    where
        F: Field<S, Parts: Arithmetic<Lanes<S> = E>>,
    {
        let [rows, columns] = [ROWS, COLUMNS].map(|side| self.vertices[side].len());
        for strip in (0..if panels.depth > 0 { columns } else { 0 }).step_by(STRIP) {
            let top = if self.is_skew { strip / TILE_ROWS * TILE_ROWS } else { 0 };
            for row in (top..rows).step_by(TILE_ROWS) {
                let end = if self.is_skew { columns.min(row + TILE_ROWS - 1) } else { columns };
                for column in (strip..end.min(strip + STRIP)).step_by(TILE_COLUMNS) {
                    let left = &panels.lines[ROWS][row * PANEL_STRIDE..];
                    let right = &panels.lines[COLUMNS][column * PANEL_STRIDE..];
                    let entries = &mut self.entries[row * self.stride + column..];
                    update_tile::<S, F>(field, entries, self.stride, [left, right], panels.depth);
                }
            }
        }
        panels.depth = 0;
    }
}

#[inline(always)]
fn update_tile<S: Simd, F: Field<S>>(
    field: &F,
    entries: &mut [Element<F, S>],
    stride: usize,
    [left, right]: [&[Element<F, S>]; 2],
    depth: usize,
) {
    let (left, right) = (&left[..TILE_ROWS * PANEL_STRIDE], &right[..TILE_COLUMNS * PANEL_STRIDE]);
    let mut sums = [[entries[0]; TILE_COLUMNS]; TILE_ROWS];
    for (row, sums) in sums.iter_mut().enumerate() {
        sums.copy_from_slice(&entries[row * stride..][..TILE_COLUMNS]);
    }
    for depth in 0..depth.min(DEPTH) {
        for (row, sums) in sums.iter_mut().enumerate() {
            let factor = left[row * PANEL_STRIDE + depth];
            for (column, sum) in sums.iter_mut().enumerate() {
                *sum = field.less(*sum, factor, right[column * PANEL_STRIDE + depth]);
            }
        }
    }
    for (row, sums) in sums.into_iter().enumerate() {
        for (entry, sum) in entries[row * stride..][..TILE_COLUMNS].iter_mut().zip(sums) {
            *entry = if F::IS_EXACT && depth < DEPTH { sum } else { field.reduce(sum) };
        }
    }
}
