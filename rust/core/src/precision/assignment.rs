//! A first scaling for matrices whose entries span many orders of magnitude.

use crate::{Float, Symmetric};

/// Dearer than any assignment that avoids the zero entries.
const ABSENT: i64 = 1 << 24;

/// A power of two for each vertex under which no entry is much above 1, and the entries of some
/// cycle cover are all near 1: the dual solution of the assignment problem on their logarithms.
pub(super) fn vertex_potentials<F: Float>(matrix: &Symmetric<F>) -> Vec<i32> {
    let size = matrix.size();
    let costs =
        Symmetric::from_fn(size, |row, column| match matrix.get(row, column).largest_part() {
            0.0 => ABSENT,
            // A loop scales with its one vertex, so its square stands in for an entry.
            entry => -i64::from(libm::ilogb(entry)) * if row == column { 2 } else { 1 },
        });

    // The Hungarian method. Column `size` is where each new row enters.
    let (mut rows, mut columns) = (vec![0; size], vec![0; size + 1]);
    let mut owner = vec![None; size + 1];
    for new_row in 0..size {
        let (mut slack, mut previous) = (vec![i64::MAX; size], vec![size; size]);
        let mut visited = vec![false; size + 1];
        let mut column = size;
        owner[size] = Some(new_row);
        while let Some(row) = owner[column] {
            visited[column] = true;
            let mut nearest = (i64::MAX, 0);
            for other in (0..size).filter(|&other| !visited[other]) {
                let reduced = costs.get(row, other) - rows[row] - columns[other];
                if reduced < slack[other] {
                    (slack[other], previous[other]) = (reduced, column);
                }
                nearest = nearest.min((slack[other], other));
            }
            for other in 0..=size {
                match owner[other].filter(|_| visited[other]) {
                    Some(row) => {
                        rows[row] += nearest.0;
                        columns[other] -= nearest.0;
                    }
                    None => slack[other] -= nearest.0,
                }
            }
            column = nearest.1;
        }
        while column != size {
            owner[column] = owner[previous[column]];
            column = previous[column];
        }
    }
    rows.iter().zip(&columns).map(|(row, column)| (row + column).div_euclid(2) as i32).collect()
}
