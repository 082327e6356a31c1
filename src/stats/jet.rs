//! A function's value with its first and second derivatives.
//!
//! Terms are added entry by entry, not as matrix products. A product may pick its kernel by
//! processor, and the last bits would then differ between machines.

use nalgebra::DMatrix;

/// A value, its gradient and its Hessian.
#[derive(Debug, Clone)]
pub struct Jet {
    pub value: f64,
    pub gradient: Vec<f64>,
    pub hessian: DMatrix<f64>,
}

impl Jet {
    /// The zero function of `size` parameters.
    pub fn zero(size: usize) -> Self {
        Self {
            value: 0.0,
            gradient: vec![0.0; size],
            hessian: DMatrix::from_vec(size, size, vec![0.0; size * size]),
        }
    }

    pub fn is_finite(&self) -> bool {
        let all_finite = |entries: &[f64]| entries.iter().all(|entry| entry.is_finite());
        self.value.is_finite() && all_finite(&self.gradient) && all_finite(self.hessian.as_slice())
    }

    /// Adds `factor · left rightᵀ` to the Hessian's block that starts at index `at`.
    pub fn add_outer(&mut self, at: usize, factor: f64, left: &[f64], right: &[f64]) {
        for (i, left) in left.iter().enumerate() {
            for (j, right) in right.iter().enumerate() {
                self.hessian[(at + i, at + j)] += factor * left * right;
            }
        }
    }

    /// Adds `factor · slopes` to the gradient from index `at`.
    pub fn add_gradient(&mut self, at: usize, factor: f64, slopes: &[f64]) {
        for (entry, slope) in self.gradient[at..].iter_mut().zip(slopes) {
            *entry += factor * slope;
        }
    }

    /// Adds `factor` times the derivatives of `other`, a function of the parameters from `at` on.
    pub fn add_derivatives(&mut self, at: usize, factor: f64, other: &Self) {
        self.add_gradient(at, factor, &other.gradient);

        let width = other.gradient.len();
        for j in 0..width {
            for i in 0..width {
                self.hessian[(at + i, at + j)] += factor * other.hessian[(i, j)];
            }
        }
    }

    /// The chain rule: adds the derivatives of f(`inner`), where f has this slope and curvature.
    pub fn add_composed(&mut self, at: usize, slope: f64, curvature: f64, inner: &Self) {
        self.add_derivatives(at, slope, inner);
        self.add_outer(at, curvature, &inner.gradient, &inner.gradient);
    }

    /// Subtracts the gradient's outer product with itself from the Hessian. That is the last term
    /// of (ln f)″ = f″/f − (f′/f)².
    pub fn subtract_squared_gradient(&mut self) {
        let gradient = self.gradient.clone();
        self.add_outer(0, -1.0, &gradient, &gradient);
    }
}
