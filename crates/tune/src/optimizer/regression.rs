//! Bayesian linear regression. The prior for each kind of basis function maximises the evidence.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::basis::Kind;
use super::matrix::{Cholesky, Matrix, add_scaled};

/// The lower limit keeps the equations solvable. The upper limit lets a suppressed kind recover.
const PRECISION_RANGE: [f64; 2] = [1e-4, 1e9];

/// The prior precision for each kind of basis function: how strongly its weights are shrunk to 0.
#[derive(Default)]
pub(super) struct Precisions(BTreeMap<Kind, f64>);

/// The normal equations of some results, each already divided by its noise.
pub(super) struct Equations {
    gram: Matrix,
    moments: Vec<f64>,
}

/// The posterior distribution of the weights.
pub(super) struct Posterior {
    pub(super) weights: Vec<f64>,
    pub(super) covariance: Matrix,
    /// The factor of the inverse of `covariance`.
    factor: Option<Cholesky>,
}

impl Precisions {
    pub(super) fn at_most(mut self, limit: f64) -> Self {
        self.0.values_mut().for_each(|precision| *precision = precision.min(limit));
        self
    }

    fn of(&self, kind: Kind) -> f64 {
        if kind == Kind::Constant { PRECISION_RANGE[0] } else { *self.0.get(&kind).unwrap_or(&1.0) }
    }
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

    pub(super) fn solve(mut self, kinds: &[Kind], precisions: &Precisions) -> Option<Posterior> {
        for (feature, column) in self.gram.columns_mut().enumerate() {
            // The small factor keeps the matrix positive definite despite rounding.
            column[feature] = column[feature] * (1.0 + 1e-11) + precisions.of(kinds[feature]);
        }
        let factor = self.gram.cholesky()?;
        Some(Posterior {
            weights: factor.solve(self.moments),
            covariance: factor.inverse(),
            factor: Some(factor),
        })
    }
}

impl Posterior {
    /// A model that is 0 everywhere.
    pub(super) fn flat(size: usize) -> Self {
        Self { weights: vec![0.0; size], covariance: Matrix::new(size, Vec::new()), factor: None }
    }

    /// Moves `precisions` towards the maximum of the marginal likelihood, by MacKay's update. Returns
    /// the effective number of parameters.
    pub(super) fn refine(&self, kinds: &[Kind], precisions: &mut Precisions) -> f64 {
        let mut sums: BTreeMap<Kind, [f64; 2]> = BTreeMap::new();
        for (feature, (&kind, column)) in kinds.iter().zip(self.covariance.columns()).enumerate() {
            let [determined, squares] = sums.entry(kind).or_default();
            *determined += (1.0 - precisions.of(kind) * column[feature]).max(0.0);
            *squares += self.weights[feature].powi(2);
        }
        for (&kind, [determined, squares]) in sums.iter().filter(|(_, sums)| sums[1] > 0.0) {
            precisions
                .0
                .insert(kind, (determined / squares).clamp(PRECISION_RANGE[0], PRECISION_RANGE[1]));
        }
        sums.values().map(|[determined, _]| determined).sum()
    }

    /// Random weights from this distribution, with its deviations multiplied by `spread`.
    pub(super) fn draw(&self, spread: f64, random: &mut Rng) -> Vec<f64> {
        // Each weight mixes many of these, so they need not be normal themselves.
        let signs = self.weights.iter().map(|_| if random.bool() { spread } else { -spread });
        let mut weights = self.weights.clone();
        if let Some(factor) = &self.factor {
            add_scaled(&mut weights, 1.0, &factor.substitute_back(signs.collect()));
        }
        weights
    }
}
