//! Bayesian linear regression, with a prior for each kind of shape that the evidence chooses.

use super::basis::KINDS;
use super::matrix::{Matrix, add_scaled};

/// Keeps the equations solvable, and a kind that seems useless able to come back.
const PRECISION_RANGE: [f64; 2] = [1e-4, 1e9];

/// How strongly the weights of each kind of shape are drawn to 0.
pub(super) type Precisions = [f64; KINDS];

/// The normal equations of some results, each already divided by its noise.
pub(super) struct Equations {
    gram: Matrix,
    moments: Vec<f64>,
}

/// What the results say of the weights.
pub(super) struct Posterior {
    pub(super) weights: Vec<f64>,
    pub(super) covariance: Matrix,
}

impl Equations {
    /// `shapes` has a column for each of `targets`.
    pub(super) fn new(shapes: &Matrix, targets: &[f64]) -> Self {
        let gram = shapes.times_transpose(shapes);
        let mut moments = vec![0.0; gram.columns().len()];
        shapes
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

    /// A shape without a kind has next to no prior.
    pub(super) fn solve(mut self, kinds: &[usize], precisions: &Precisions) -> Option<Posterior> {
        for (shape, column) in self.gram.columns_mut().enumerate() {
            let precision = kinds.get(shape).map_or(PRECISION_RANGE[0], |&kind| precisions[kind]);
            // Rounding must not make an exact fit look impossible.
            column[shape] = column[shape] * (1.0 + 1e-11) + precision;
        }
        let factor = self.gram.cholesky()?;
        Some(Posterior { weights: factor.solve(self.moments), covariance: factor.inverse() })
    }
}

impl Posterior {
    /// Moves `precisions` towards those that make the results likeliest, by MacKay's rule. Gives the
    /// number of weights that the results determine.
    pub(super) fn refine(&self, kinds: &[usize], precisions: &mut Precisions) -> f64 {
        let (mut determined, mut squares) = ([0.0; KINDS], [0.0; KINDS]);
        for (shape, (&kind, column)) in kinds.iter().zip(self.covariance.columns()).enumerate() {
            determined[kind] += (1.0 - precisions[kind] * column[shape]).max(0.0);
            squares[kind] += self.weights[shape].powi(2);
        }
        for kind in (0..KINDS).filter(|&kind| squares[kind] > 0.0) {
            precisions[kind] =
                (determined[kind] / squares[kind]).clamp(PRECISION_RANGE[0], PRECISION_RANGE[1]);
        }
        determined.iter().sum()
    }
}
