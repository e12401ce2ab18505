//! Symmetric, positive definite systems of equations.

use nalgebra_sparse::factorization::CscCholesky;
use nalgebra_sparse::na::DMatrix;
use nalgebra_sparse::{CooMatrix, CscMatrix};

pub(super) struct System(CscCholesky<f64>);

impl System {
    /// Sums entries given as row, column and value. Unknowns are eliminated in the order of their
    /// numbers. `None` if the matrix is not positive definite.
    pub fn new(size: usize, entries: impl Iterator<Item = (usize, usize, f64)>) -> Option<Self> {
        let mut matrix = CooMatrix::new(size, size);
        entries.for_each(|(row, column, value)| matrix.push(row, column, value));
        CscCholesky::factor(&CscMatrix::from(&matrix)).ok().map(Self)
    }

    pub fn solve(&self, right: Vec<f64>) -> Vec<f64> {
        let mut column = DMatrix::from_vec(right.len(), 1, right);
        self.0.solve_mut(&mut column);
        column.data.into()
    }

    /// The same for each of `N` components.
    pub fn solve_each<const N: usize>(&self, mut right: Vec<[f32; N]>) -> Vec<[f32; N]> {
        for component in 0..N {
            let solved = self.solve(right.iter().map(|value| value[component].into()).collect());
            right.iter_mut().zip(solved).for_each(|(value, found)| value[component] = found as f32);
        }
        right
    }
}
