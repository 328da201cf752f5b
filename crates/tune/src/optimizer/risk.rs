//! The chance that a setting fails, by logistic regression.

use harness::judge::ParameterRange;

use super::TrialBlock;
use super::basis::{Basis, KINDS};
use super::matrix::Matrix;
use super::regression::Equations;

const MOST_BUMPS: usize = 30;
const MOST_STUDIED: usize = 2500;
/// Newton's steps. Where failures have a clean border, each makes it sharper.
const STEPS: usize = 16;
/// No chance is taken for certain, as a logit.
const SUREST: f64 = 20.0;

pub(super) struct Risk {
    basis: Basis,
    /// The last is the constant.
    weights: Vec<f64>,
}

impl Risk {
    /// `None` while no job has failed, or all have.
    pub(super) fn fit(ranges: &[ParameterRange], blocks: &[TrialBlock]) -> Option<Self> {
        let all = Vec::from_iter(blocks.iter().flat_map(|block| &block.trials));
        let trials = Vec::from_iter(all.iter().step_by(all.len().div_ceil(MOST_STUDIED).max(1)));
        let failures = Vec::from_iter(trials.iter().map(|trial| f64::from(trial.1.is_none())));
        if failures.iter().all(|&failure| failure == failures[0]) {
            return None;
        }
        let points = Vec::from_iter(trials.iter().map(|trial| &trial.0[..]));
        let basis = Basis::new(ranges, &points, MOST_BUMPS, false);
        let (kinds, mut values) = (basis.kinds(), Vec::new());
        for point in &points {
            basis.visit(point, |value| values.push(value));
            values.push(1.0);
        }
        let shapes = Matrix::new(kinds.len() + 1, values);
        let (mut weights, mut precisions) = (vec![0.0; kinds.len() + 1], [1.0; KINDS]);
        for _ in 0..STEPS {
            let (mut scaled, mut targets) = (shapes.clone(), shapes.dots(&weights));
            for ((column, logit), failure) in scaled.columns_mut().zip(&mut targets).zip(&failures)
            {
                let chance = logistic(*logit);
                let scale = (chance * (1.0 - chance)).sqrt();
                column.iter_mut().for_each(|value| *value *= scale);
                *logit = *logit * scale + (failure - chance) / scale;
            }
            let posterior = Equations::new(&scaled, &targets).solve(&kinds, &precisions)?;
            posterior.refine(&kinds, &mut precisions);
            weights = posterior.weights;
        }
        Some(Self { basis, weights })
    }

    pub(super) fn chance(&self, point: &[f64]) -> f64 {
        logistic(self.basis.sum(&self.weights, point) + self.weights[self.weights.len() - 1])
    }
}

fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + (-logit.clamp(-SUREST, SUREST)).exp())
}
