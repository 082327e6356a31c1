//! Solving with an information matrix, and refusing one that is nearly singular.

use nalgebra::DMatrix;

/// The factor L of a positive definite matrix L Lᵀ.
#[derive(Debug, Clone)]
pub struct Cholesky {
    lower: DMatrix<f64>,
}

impl Cholesky {
    /// `None` unless each pivot keeps more than the share `margin` of its diagonal entry.
    ///
    /// That share is the part of a parameter's information that the earlier parameters do not
    /// explain, so the test does not depend on their units.
    pub fn new(mut lower: DMatrix<f64>, margin: f64) -> Option<Self> {
        for i in 0..lower.nrows() {
            for j in 0..=i {
                let entry = lower[(i, j)];
                let explained: f64 = (0..j).map(|k| lower[(i, k)] * lower[(j, k)]).sum();
                let rest = entry - explained;

                lower[(i, j)] = if j < i {
                    rest / lower[(j, j)]
                } else if rest > margin * entry && rest > 0.0 {
                    rest.sqrt()
                } else {
                    return None;
                };
            }
        }

        Some(Self { lower })
    }

    /// The x for which the matrix times x is `vector`.
    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let lower = &self.lower;
        let size = lower.nrows();

        for i in 0..size {
            let known: f64 = (0..i).map(|k| lower[(i, k)] * vector[k]).sum();
            vector[i] = (vector[i] - known) / lower[(i, i)];
        }
        for i in (0..size).rev() {
            let known: f64 = (i + 1..size).map(|k| lower[(k, i)] * vector[k]).sum();
            vector[i] = (vector[i] - known) / lower[(i, i)];
        }

        vector
    }
}
