//! A function's value with its first and second derivatives, and the small linear algebra on them.
//!
//! Calibration solves some 100,000 systems of three or four unknowns. Doing that on plain slices is several
//! times faster than a general matrix type, and picks no kernel by processor, so the bits never vary.

/// A value, its gradient and its Hessian (row by row).
#[derive(Debug, Clone)]
pub struct Jet {
    pub value: f64,
    pub gradient: Vec<f64>,
    pub hessian: Vec<f64>,
}

impl Jet {
    pub fn zero(size: usize) -> Self {
        Self {
            value: 0.0,
            gradient: vec![0.0; size],
            hessian: vec![0.0; size * size],
        }
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite()
            && self
                .hessian
                .iter()
                .chain(&self.gradient)
                .all(|v| v.is_finite())
    }

    /// Adds `factor · a bᵀ` to the Hessian's block that starts at index `at`.
    pub fn add_outer(&mut self, at: usize, factor: f64, a: &[f64], b: &[f64]) {
        let size = self.gradient.len();
        for (i, a) in a.iter().enumerate() {
            for (entry, b) in self.hessian[(at + i) * size + at..].iter_mut().zip(b) {
                *entry += factor * a * b;
            }
        }
    }

    /// Adds `factor · a` to the gradient from index `at`.
    pub fn add_gradient(&mut self, at: usize, factor: f64, a: &[f64]) {
        self.gradient[at..]
            .iter_mut()
            .zip(a)
            .for_each(|(entry, a)| *entry += factor * a);
    }

    /// Adds `factor` times the derivatives of `other`, a function of the parameters from index `at`.
    pub fn add_derivatives(&mut self, at: usize, factor: f64, other: &Self) {
        let (size, width) = (self.gradient.len(), other.gradient.len());
        self.add_gradient(at, factor, &other.gradient);
        for (i, row) in other.hessian.chunks(width.max(1)).enumerate() {
            self.hessian[(at + i) * size + at..]
                .iter_mut()
                .zip(row)
                .for_each(|(entry, h)| *entry += factor * h);
        }
    }
}

/// The factor L of a positive definite matrix L Lᵀ.
#[derive(Debug, Clone)]
pub struct Cholesky {
    size: usize,
    lower: Vec<f64>,
}

impl Cholesky {
    /// `None` unless each pivot keeps more than the share `margin` of its diagonal entry.
    pub fn new(mut lower: Vec<f64>, size: usize, margin: f64) -> Option<Self> {
        for i in 0..size {
            for j in 0..=i {
                let entry = lower[i * size + j];
                let rest = entry
                    - (0..j)
                        .map(|k| lower[i * size + k] * lower[j * size + k])
                        .sum::<f64>();
                lower[i * size + j] = if j < i {
                    rest / lower[j * size + j]
                } else if rest > margin * entry && rest > 0.0 {
                    rest.sqrt()
                } else {
                    return None;
                };
            }
        }
        Some(Self { size, lower })
    }

    pub fn solve(&self, mut x: Vec<f64>) -> Vec<f64> {
        let (n, l) = (self.size, &self.lower);
        for i in 0..n {
            x[i] = (x[i] - (0..i).map(|k| l[i * n + k] * x[k]).sum::<f64>()) / l[i * n + i];
        }
        for i in (0..n).rev() {
            x[i] = (x[i] - (i + 1..n).map(|k| l[k * n + i] * x[k]).sum::<f64>()) / l[i * n + i];
        }
        x
    }
}
