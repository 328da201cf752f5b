//! The few operations on dense matrices that the regressions need.
//!
//! A library for linear algebra would add a tenth to the time of a first build.

use std::slice::{ChunksExact, ChunksExactMut};

/// Stored column by column. It has at least one row.
#[derive(Clone)]
pub(super) struct Matrix {
    rows: usize,
    values: Vec<f64>,
}

impl Matrix {
    pub(super) fn new(rows: usize, values: Vec<f64>) -> Self {
        assert!(rows > 0 && values.len().is_multiple_of(rows));
        Self { rows, values }
    }

    pub(super) fn columns(&self) -> ChunksExact<'_, f64> {
        self.values.chunks_exact(self.rows)
    }

    pub(super) fn columns_mut(&mut self) -> ChunksExactMut<'_, f64> {
        self.values.chunks_exact_mut(self.rows)
    }

    /// The dot product of each column with `vector`.
    pub(super) fn dots(&self, vector: &[f64]) -> Vec<f64> {
        self.columns().map(|column| dot(column, vector)).collect()
    }

    /// `self` times the transpose of `other`.
    pub(super) fn times_transpose(&self, other: &Self) -> Self {
        assert_eq!(self.columns().len(), other.columns().len());
        self.times(&other.values, other.rows, [other.rows, 1])
    }

    pub(super) fn times_matrix(&self, other: &Self) -> Self {
        assert_eq!(self.columns().len(), other.rows);
        self.times(&other.values, other.columns().len(), [1, other.rows])
    }

    /// `self` times `right`, a matrix of `width` columns whose row and column strides are `strides`.
    fn times(&self, right: &[f64], width: usize, strides: [usize; 2]) -> Self {
        let (rows, inner) = (self.rows, self.columns().len());
        let (mut values, [down, across]) = (vec![0.0; rows * width], strides.map(|it| it as isize));
        let (left, product, step) = (self.values.as_ptr(), values.as_mut_ptr(), rows as isize);
        // SAFETY: `left` has `rows` by `inner` values and `product` has `rows` by `width`. Both callers
        // assert that `right` has `inner` by `width` values, and give the strides of a dense matrix.
        unsafe {
            let right = right.as_ptr();
            matrixmultiply::dgemm(
                rows, inner, width, 1.0, left, 1, step, right, down, across, 0.0, product, 1, step,
            );
        }
        Self { rows, values }
    }

    /// The lower triangle of the Cholesky factor. `None` unless the matrix is positive definite.
    pub(super) fn cholesky(mut self) -> Option<Cholesky> {
        for index in 0..self.rows {
            let (earlier, rest) = self.values.split_at_mut(index * self.rows);
            let column = &mut rest[index..self.rows];
            for other in earlier.chunks_exact(self.rows) {
                add_scaled(column, -other[index], &other[index..]);
            }
            let root = Some(column[0]).filter(|&pivot| pivot > 0.0)?.sqrt();
            column.iter_mut().for_each(|value| *value /= root);
        }
        Some(Cholesky(self))
    }
}

/// The Cholesky factor of a symmetric matrix, for solving linear systems.
pub(super) struct Cholesky(Matrix);

impl Cholesky {
    /// Solves `A x = vector` for `x`, where `A` is the factorised matrix.
    pub(super) fn solve(&self, vector: Vec<f64>) -> Vec<f64> {
        self.substitute_back(self.substitute_forward(vector, 0))
    }

    /// Multiplies `vector`, which is 0 before the index `first`, by the inverse of the factor.
    fn substitute_forward(&self, mut vector: Vec<f64>, first: usize) -> Vec<f64> {
        for (index, column) in self.0.columns().enumerate().skip(first) {
            vector[index] /= column[index];
            let factor = -vector[index];
            add_scaled(&mut vector[index + 1..], factor, &column[index + 1..]);
        }
        vector
    }

    /// Multiplies `vector` by the inverse of the factor's transpose.
    pub(super) fn substitute_back(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (index, column) in self.0.columns().enumerate().rev() {
            vector[index] =
                (vector[index] - dot(&column[index + 1..], &vector[index + 1..])) / column[index];
        }
        vector
    }

    pub(super) fn inverse(&self) -> Matrix {
        let size = self.0.rows;
        let unit = |one: usize| Vec::from_iter((0..size).map(|index| f64::from(index == one)));
        let root = Vec::from_iter((0..size).map(|one| self.substitute_forward(unit(one), one)));
        let transposed = (0..size).flat_map(|row| root.iter().map(move |column| column[row]));
        let transposed = Matrix::new(size, transposed.collect());
        transposed.times_transpose(&transposed)
    }
}

/// Eight partial sums let the compiler use vector instructions.
pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((one, one_rest), (other, other_rest)) = (one.as_chunks::<8>(), other.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (one, other) in one.iter().zip(other) {
        (0..8).for_each(|lane| sums[lane] += one[lane] * other[lane]);
    }
    sums.into_iter().chain(one_rest.iter().zip(other_rest).map(|(one, other)| one * other)).sum()
}

pub(super) fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity() {
        let mut random = fastrand::Rng::with_seed(1);
        let wide = Matrix::new(11, Vec::from_iter((0..11 * 30).map(|_| random.f64())));
        let gram = wide.times_transpose(&wide);
        assert!(
            (gram.values[1] - wide.columns().map(|it| it[0] * it[1]).sum::<f64>()).abs() < 1e-9
        );
        let product = gram.times_matrix(&gram.clone().cholesky().unwrap().inverse());
        for (index, value) in product.values.into_iter().enumerate() {
            assert!((value - f64::from(index % 12 == 0)).abs() < 1e-9, "{index}: {value}");
        }
        assert!(Matrix::new(2, vec![1.0, 2.0, 2.0, 1.0]).cholesky().is_none());
    }
}
