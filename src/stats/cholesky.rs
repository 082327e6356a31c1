//! Solving with an information matrix, and refusing one that is nearly singular.
//!
//! nalgebra factorises and solves in place, and picks no kernel by processor for either. So neither
//! allocates, and the bits are the same on every machine.

use nalgebra::{DMatrix, DVector, Dyn, linalg};

/// The factor L of a positive definite matrix L Lᵀ.
#[derive(Debug, Clone)]
pub struct Cholesky(linalg::Cholesky<f64, Dyn>);

impl Cholesky {
    /// `None` unless each pivot keeps more than the share `margin` of its diagonal entry.
    ///
    /// That share is the part of a parameter's information that the earlier parameters do not
    /// explain, so the test does not depend on their units.
    pub fn new(matrix: DMatrix<f64>, margin: f64) -> Option<Self> {
        let factor = matrix.cholesky()?;

        // The factor has overwritten the matrix, but a row's squares add up to its diagonal entry.
        let lower = factor.l_dirty();
        let square = |i: usize, j: usize| lower[(i, j)] * lower[(i, j)];
        let keeps_margin = |i| square(i, i) > margin * (0..=i).map(|j| square(i, j)).sum::<f64>();

        (0..lower.nrows()).all(keeps_margin).then_some(Self(factor))
    }

    /// The x for which the matrix times x is `vector`.
    pub fn solve(&self, vector: Vec<f64>) -> Vec<f64> {
        let mut vector = DVector::from_vec(vector);
        self.0.solve_mut(&mut vector);
        vector.data.into()
    }
}
