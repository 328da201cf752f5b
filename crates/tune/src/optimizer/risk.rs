//! The probability that a setting fails, by logistic regression.

use super::basis::{Basis, Frame, Kind};
use super::block::TrialBlock;
use super::matrix::Matrix;
use super::regression::{Equations, Precisions};
use crate::features::Context;

const MAX_RBFS: usize = 30;
const MAX_SUBSET_SIZE: usize = 1500;
/// The number of Newton steps. If failures have a clear boundary, each step makes it sharper.
const STEPS: usize = 16;
/// Logits are clamped to this size, so that no probability is exactly 0 or 1.
const MAX_LOGIT: f64 = 20.0;

pub(super) struct Risk {
    basis: Basis,
    /// The last weight is the intercept.
    weights: Vec<f64>,
}

impl Risk {
    /// `None` if no job has failed, or if all have failed.
    pub(super) fn fit(
        frame: Frame,
        contexts: &[Context],
        blocks: &[TrialBlock<'_>],
    ) -> Option<Self> {
        let all = Vec::from_iter(blocks.iter().flat_map(|block| {
            block.outcomes.iter().filter_map(|it| Some((it.point?, it.gain, block.test)))
        }));
        let trials = Vec::from_iter(all.iter().step_by(all.len().div_ceil(MAX_SUBSET_SIZE).max(1)));
        let failures = Vec::from_iter(trials.iter().map(|trial| f64::from(trial.1.is_none())));
        if failures.iter().all(|&failure| failure == failures[0]) {
            return None;
        }
        let points = Vec::from_iter(trials.iter().map(|it| frame.inputs(it.0, &contexts[it.2])));
        let basis =
            Basis::new(frame, &Vec::from_iter(points.iter().map(Vec::as_slice)), MAX_RBFS, false);
        let (kinds, mut values) = ([&basis.kinds[..], &[Kind::Constant]].concat(), Vec::new());
        for point in &points {
            basis.evaluate(point, &mut values);
            values.push(1.0);
        }
        let features = Matrix::new(kinds.len(), values);
        let (mut weights, mut precisions) = (vec![0.0; kinds.len()], Precisions::default());
        for _ in 0..STEPS {
            let (mut scaled, mut targets) = (features.clone(), features.dots(&weights));
            for ((column, logit), failure) in scaled.columns_mut().zip(&mut targets).zip(&failures)
            {
                let probability = logistic(*logit);
                let scale = (probability * (1.0 - probability)).sqrt();
                column.iter_mut().for_each(|value| *value *= scale);
                *logit = *logit * scale + (failure - probability) / scale;
            }
            let posterior = Equations::new(&scaled, &targets).solve(&kinds, &precisions)?;
            posterior.refine(&kinds, &mut precisions);
            weights = posterior.weights;
        }
        Some(Self { basis, weights })
    }

    pub(super) fn probability(&self, point: &[f64], context: &[f64]) -> f64 {
        let inputs = self.basis.frame.inputs(point, context);
        logistic(self.basis.sum(&self.weights, &inputs) + self.weights[self.weights.len() - 1])
    }
}

fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + (-logit.clamp(-MAX_LOGIT, MAX_LOGIT)).exp())
}
