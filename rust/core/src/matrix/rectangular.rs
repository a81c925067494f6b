//! Matrices of any shape.

use super::require_finite;
use crate::{Error, Float, Result};

/// A matrix, stored row by row.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix<T> {
    shape: [usize; 2],
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    /// Builds a matrix with this many rows and columns.
    pub fn from_fn(shape: [usize; 2], mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let positions =
            (0..shape[0]).flat_map(|row| (0..shape[1]).map(move |column| (row, column)));
        let mut entries = Vec::with_capacity(shape[0] * shape[1]);
        positions.for_each(|(row, column)| entries.push(entry(row, column)));
        Self { shape, entries }
    }

    /// Takes the entries row by row, or gives `None` if they are not that many.
    #[doc(hidden)]
    pub fn from_entries(shape: [usize; 2], entries: Vec<T>) -> Option<Self> {
        (shape[0].checked_mul(shape[1]) == Some(entries.len())).then_some(Self { shape, entries })
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// The entry at `row` and `column`.
    pub fn get(&self, row: usize, column: usize) -> &T {
        &self.entries[row * self.shape[1] + column]
    }

    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    pub(crate) fn borrowed(&self) -> MatrixRef<'_, T> {
        MatrixRef { shape: self.shape, entries: &self.entries }
    }
}

/// A matrix whose entries, row by row, belong to someone else.
#[doc(hidden)]
#[derive(Debug)]
pub struct MatrixRef<'a, T> {
    shape: [usize; 2],
    entries: &'a [T],
}

impl<T> Clone for MatrixRef<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for MatrixRef<'_, T> {}

impl<'a, T> MatrixRef<'a, T> {
    /// The matrix at `index`, where `stack` holds matrices of this shape one after the other.
    pub fn in_stack(stack: &'a [T], shape: [usize; 2], index: usize) -> Self {
        let length = shape[0] * shape[1];
        Self { shape, entries: &stack[index * length..][..length] }
    }

    /// The numbers of rows and of columns.
    pub fn shape(self) -> [usize; 2] {
        self.shape
    }

    /// The entry at `row` and `column`.
    pub fn get(self, row: usize, column: usize) -> &'a T {
        &self.entries[row * self.shape[1] + column]
    }

    /// All entries, row by row.
    pub fn entries(self) -> &'a [T] {
        self.entries
    }
}

impl<F: Float> MatrixRef<'_, F> {
    /// Checks that it has two rows and two columns a mode, and that the vector called `name` fits.
    /// Returns the number of rows.
    #[inline]
    pub(crate) fn require_modes(self, name: &str, vector: Option<&[impl Float]>) -> Result<usize> {
        let [size, columns] = self.shape;
        Err(Error::Invalid(if size != columns {
            "Input matrix must be square.".into()
        } else if size % 2 == 1 {
            "The matrix dimension must be even.".into()
        } else if vector.is_some_and(|vector| vector.len() != size) {
            format!("{name} must be a vector matching the dimension of A.")
        } else if !vector.unwrap_or_default().iter().all(|entry| entry.is_finite()) {
            format!("{name} must not contain NaNs or infinities.")
        } else {
            return Ok(size);
        }))
    }

    pub(crate) fn require_finite(self) -> Result<()> {
        match self.entries.iter().position(|entry| !entry.is_finite()) {
            Some(at) => require_finite(self.entries[at], at / self.shape[1], at % self.shape[1]),
            None => Ok(()),
        }
    }
}
