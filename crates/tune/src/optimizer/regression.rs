//! Bayesian linear regression. The prior for each kind of basis function maximises the evidence.

use super::basis::KINDS;
use super::matrix::{Matrix, add_scaled};

/// The lower limit keeps the equations solvable. The upper limit lets a suppressed kind recover.
const PRECISION_RANGE: [f64; 2] = [1e-4, 1e9];

/// The prior precision for each kind of basis function: how strongly its weights are shrunk to 0.
pub(super) type Precisions = [f64; KINDS];

/// The normal equations of some results, each already divided by its noise.
pub(super) struct Equations {
    gram: Matrix,
    moments: Vec<f64>,
}

/// The posterior distribution of the weights.
pub(super) struct Posterior {
    pub(super) weights: Vec<f64>,
    pub(super) covariance: Matrix,
}

impl Equations {
    /// `features` has a column of basis function values for each of `targets`.
    pub(super) fn new(features: &Matrix, targets: &[f64]) -> Self {
        let gram = features.times_transpose(features);
        let mut moments = vec![0.0; gram.columns().len()];
        features
            .columns()
            .zip(targets)
            .for_each(|(column, &target)| add_scaled(&mut moments, target, column));
        Self { gram, moments }
    }

    pub(super) fn join(mut self, other: Self) -> Self {
        self.gram
            .columns_mut()
            .zip(other.gram.columns())
            .for_each(|(sum, more)| add_scaled(sum, 1.0, more));
        add_scaled(&mut self.moments, 1.0, &other.moments);
        self
    }

    /// A feature beyond the end of `kinds`, such as a constant, gets an almost flat prior.
    pub(super) fn solve(mut self, kinds: &[usize], precisions: &Precisions) -> Option<Posterior> {
        for (feature, column) in self.gram.columns_mut().enumerate() {
            let precision = kinds.get(feature).map_or(PRECISION_RANGE[0], |&kind| precisions[kind]);
            // The small factor keeps the matrix positive definite despite rounding.
            column[feature] = column[feature] * (1.0 + 1e-11) + precision;
        }
        let factor = self.gram.cholesky()?;
        Some(Posterior { weights: factor.solve(self.moments), covariance: factor.inverse() })
    }
}

impl Posterior {
    /// Moves `precisions` towards the maximum of the marginal likelihood, by MacKay's update. Returns
    /// the effective number of parameters.
    pub(super) fn refine(&self, kinds: &[usize], precisions: &mut Precisions) -> f64 {
        let (mut determined, mut squares) = ([0.0; KINDS], [0.0; KINDS]);
        for (feature, (&kind, column)) in kinds.iter().zip(self.covariance.columns()).enumerate() {
            determined[kind] += (1.0 - precisions[kind] * column[feature]).max(0.0);
            squares[kind] += self.weights[feature].powi(2);
        }
        for kind in (0..KINDS).filter(|&kind| squares[kind] > 0.0) {
            precisions[kind] =
                (determined[kind] / squares[kind]).clamp(PRECISION_RANGE[0], PRECISION_RANGE[1]);
        }
        determined.iter().sum()
    }
}
