//! Bayesian linear regression, with a prior for each kind of shape that the evidence chooses.

use nalgebra::{DMatrix, DVector};

use super::basis::KINDS;

/// Keeps the equations solvable, and a kind that seems useless able to come back.
const PRECISION_RANGE: [f64; 2] = [1e-4, 1e9];

/// How strongly the weights of each kind of shape are drawn to 0.
pub(super) type Precisions = [f64; KINDS];

/// The normal equations of some results, each already divided by its noise.
pub(super) struct Equations {
    gram: DMatrix<f64>,
    moments: DVector<f64>,
}

/// What the results say of the weights.
pub(super) struct Posterior {
    pub(super) weights: DVector<f64>,
    pub(super) covariance: DMatrix<f64>,
}

impl Equations {
    /// `shapes` has a column for each of `targets`.
    pub(super) fn new(shapes: &DMatrix<f64>, targets: &DVector<f64>) -> Self {
        Self { gram: shapes * shapes.transpose(), moments: shapes * targets }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self { gram: self.gram + other.gram, moments: self.moments + other.moments }
    }

    /// A shape without a kind has next to no prior.
    pub(super) fn solve(mut self, kinds: &[usize], precisions: &Precisions) -> Option<Posterior> {
        for shape in 0..self.moments.len() {
            let precision = kinds.get(shape).map_or(PRECISION_RANGE[0], |&kind| precisions[kind]);
            // Rounding must not make an exact fit look impossible.
            self.gram[(shape, shape)] = self.gram[(shape, shape)] * (1.0 + 1e-11) + precision;
        }
        let factor = self.gram.cholesky()?;
        Some(Posterior { weights: factor.solve(&self.moments), covariance: factor.inverse() })
    }
}

impl Posterior {
    /// Moves `precisions` towards those that make the results likeliest, by MacKay's rule. Gives the
    /// number of weights that the results determine.
    pub(super) fn refine(&self, kinds: &[usize], precisions: &mut Precisions) -> f64 {
        let (mut determined, mut squares) = ([0.0; KINDS], [0.0; KINDS]);
        for (shape, &kind) in kinds.iter().enumerate() {
            determined[kind] += (1.0 - precisions[kind] * self.covariance[(shape, shape)]).max(0.0);
            squares[kind] += self.weights[shape].powi(2);
        }
        for kind in (0..KINDS).filter(|&kind| squares[kind] > 0.0) {
            precisions[kind] =
                (determined[kind] / squares[kind]).clamp(PRECISION_RANGE[0], PRECISION_RANGE[1]);
        }
        determined.iter().sum()
    }
}
