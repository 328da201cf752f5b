//! The gain as a smooth function of the settings.
//!
//! Errors are measured on a scale that is linear near the top of the surface and logarithmic far below
//! it. So the fit is precise among good settings, and only has to keep ruinous settings low. A [`Terrain`]
//! says how far the linear part reaches.

use fastrand::Rng;

use super::basis::{Basis, Frame};
use super::block::TrialBlock;
use super::matrix::{Matrix, add_scaled, dot};
use super::regression::{Equations, Posterior, Precisions};
use crate::features::Context;

const MAX_RBFS: usize = 120;
const RESULTS_PER_RBF: usize = 3;
/// The priors are fitted to about this many results at most. The weights are fitted to all results.
const MAX_SUBSET_SIZE: usize = 2000;
/// The number of fitting steps without a previous fit, and with one.
const FIRST_STEPS: usize = 10;
const LATER_STEPS: usize = 4;
/// The top is this quantile of the predictions, because the highest ones may be artefacts of the model.
const TOP_QUANTILE: f64 = 0.9;
/// A spread is measured on this many results.
const SPREAD_WINDOW: usize = 200;
/// The degrees of freedom of the Student's t distribution that models the noise.
const NOISE_DEGREES_OF_FREEDOM: f64 = 12.0;
/// In units of the initial spread. Even a function without noise needs some tolerance.
const MIN_NOISE: f64 = 1e-4;
/// The largest change of a sharpness's logarithm in one step, and the limits of a sharpness.
const SHARPNESS_STEP: f64 = 0.3;
const SHARPNESS_RANGE: [f64; 2] = [0.2, 60.0];
/// A slope of the log likelihood that is well below this is mostly noise, and gives a short step.
const CLEAR_SLOPE: f64 = 6.0;
/// With attributes, the top on a test is the highest gain of this many points that were best elsewhere.
const TOP_PROBES: usize = 8;
const LEVEL_STEPS: usize = 4;

/// What a surface assumes about the gain far below its top.
#[derive(Clone, Copy)]
pub(super) struct Terrain {
    /// The model's error, as a fraction of the distance below the top.
    roughness: f64,
    /// Losses are compressed from this many times the typical loss on.
    knee: f64,
    /// How far the weights for sampling stray from the fitted weights, in standard errors.
    doubt: f64,
}

impl Terrain {
    /// Even bad settings tell where the top is.
    pub(super) const SMOOTH: Self = Self { roughness: 0.15, knee: 1e9, doubt: 0.0 };
    /// There are cliffs and plateaus, so only good settings tell where the top is.
    pub(super) const RUGGED: Self = Self { roughness: 0.45, knee: 2.0, doubt: 1.0 };
}

pub(super) struct Surface {
    terrain: Terrain,
    basis: Basis,
    posterior: Posterior,
    precisions: Precisions,
    /// The typical difference between gains at the start of the search. The model uses this as its unit.
    unit: f64,
    /// The standard deviation of a result near the top.
    noise: f64,
    /// The typical difference between the latest gains.
    scale: f64,
    /// The largest difference between two gains of a block.
    largest_loss: f64,
}

/// The valid results of a block, in the model's units.
struct Sample<'a> {
    block: &'a TrialBlock<'a>,
    inputs: Vec<Vec<f64>>,
    gains: Vec<f64>,
}

/// A result as the next linear regression should see it.
#[derive(Clone, Copy)]
struct Target {
    gain: f64,
    /// The inverse of its variance.
    weight: f64,
}

impl Surface {
    /// `None` while no two results on one test differ.
    pub(super) fn fit(
        terrain: Terrain,
        frame: Frame,
        contexts: &[Context],
        blocks: &[TrialBlock<'_>],
        last: Option<Self>,
    ) -> Option<Self> {
        let blocks = Vec::from_iter(blocks.iter().filter(|block| block.scored().count() > 1));
        let unit = last.as_ref().map(|last| last.unit).or_else(|| spread(blocks.iter()))?;
        let scale = spread(blocks.iter().rev())? / unit;
        let sample = |block, frame: &Frame| Sample::of(block, frame, contexts, unit);
        let samples = Vec::from_iter(blocks.iter().map(|block| sample(block, &frame)));
        let count: usize = samples.iter().map(|sample| sample.gains.len()).sum();
        let subset = Vec::from_iter(samples.iter().step_by(count.div_ceil(MAX_SUBSET_SIZE).max(1)));
        let points =
            Vec::from_iter(subset.iter().flat_map(|it| it.inputs.iter().map(Vec::as_slice)));

        let basis = Basis::new(frame, &points, MAX_RBFS.min(count / RESULTS_PER_RBF), true);
        let losses = samples.iter().flat_map(|it| {
            it.gains.iter().flat_map(|one| it.gains.iter().map(move |other| one - other))
        });
        let largest_loss = losses.fold(0.0, f64::max);
        let (posterior, precisions) = (Posterior::flat(basis.kinds.len()), Precisions::default());
        let mut surface =
            Self { terrain, basis, posterior, precisions, unit, noise: 0.5, scale, largest_loss };
        let (steps, mut targets) = match last {
            None => (FIRST_STEPS, surface.targets(&subset)),
            Some(mut last) => {
                last.scale = scale;
                let earlier =
                    Vec::from_iter(subset.iter().map(|it| sample(it.block, &last.basis.frame)));
                let targets = last.targets(&Vec::from_iter(&earlier));
                // Limit the precisions, because new results may need a kind that the last fit suppressed.
                surface.precisions = last.precisions.at_most(1e3 / last.noise.powi(2));
                (surface.basis.sharpness, surface.noise) = (last.basis.sharpness, last.noise);
                (LATER_STEPS, targets)
            }
        };
        for step in 1..=steps {
            surface.fit_step(&subset, &targets, step < steps)?;
            if step < steps {
                targets = surface.targets(&subset);
            }
        }
        if subset.len() < samples.len() {
            surface.fit_all_weights(&Vec::from_iter(&samples))?;
        }
        Some(surface)
    }

    pub(super) fn gain(&self, point: &[f64], context: &[f64]) -> f64 {
        self.gain_with(&self.posterior.weights, point, context)
    }

    pub(super) fn gain_with(&self, weights: &[f64], point: &[f64], context: &[f64]) -> f64 {
        self.unit * self.basis.sum(weights, &self.basis.frame.inputs(point, context))
    }

    /// Weights that are drawn from the posterior, so that sampling also visits what is uncertain.
    pub(super) fn plausible_weights(&self, random: &mut Rng) -> Vec<f64> {
        self.posterior.draw(self.terrain.doubt, random)
    }

    /// How many pairs of results of `block` the surface puts in the wrong order.
    pub(super) fn misfit(&self, block: &TrialBlock<'_>, context: &[f64]) -> f64 {
        let results = Vec::from_iter(block.scored().map(|it| (self.gain(it.0, context), it.1)));
        let pairs = results.iter().flat_map(|one| results.iter().map(move |other| (one, other)));
        pairs.filter(|(one, other)| one.0 < other.0 && one.1 > other.1).count() as f64
    }

    /// The standard error of a sum of gains. Each term is a point, a context and a factor.
    pub(super) fn standard_error<'a>(
        &self,
        terms: impl Iterator<Item = (&'a [f64], &'a [f64], f64)>,
    ) -> f64 {
        let (mut sum, mut values) = (vec![0.0; self.basis.kinds.len()], Vec::new());
        for (point, context, factor) in terms {
            values.clear();
            self.basis.evaluate(&self.basis.frame.inputs(point, context), &mut values);
            add_scaled(&mut sum, factor, &values);
        }
        self.unit * dot(&sum, &self.posterior.covariance.dots(&sum)).max(0.0).sqrt()
    }

    /// What the test and the seed of `block` add to every gain, and the inverse of its variance. `top` is
    /// the highest gain on that test.
    pub(super) fn level(
        &self,
        block: &TrialBlock<'_>,
        context: &[f64],
        top: f64,
    ) -> Option<(f64, f64)> {
        let results = block
            .scored()
            .map(|(point, gain)| (self.gain(point, context) / self.unit, gain / self.unit));
        let (predicted, gains): (Vec<_>, Vec<_>) = results.unzip();
        let (level, targets) =
            (!gains.is_empty()).then(|| self.block_targets(&predicted, &gains, top / self.unit))?;
        Some((
            self.unit * level,
            targets.iter().map(|it| it.weight).sum::<f64>() / self.unit.powi(2),
        ))
    }

    /// The real size of a `loss` against the top, which the surface has compressed. Undoing that magnifies
    /// errors, so it stops at the largest loss that was seen.
    pub(super) fn real_loss(&self, loss: f64) -> f64 {
        let knee = self.terrain.knee * self.scale * self.unit;
        (knee * (loss / knee).sinh()).min(self.largest_loss * self.unit).max(loss)
    }

    pub(super) fn noise(&self) -> f64 {
        self.unit * self.noise
    }

    pub(super) fn initial_spread(&self) -> f64 {
        self.unit
    }

    /// Fits the weights, and then fits the priors and the noise to the weights.
    fn fit_step(
        &mut self,
        samples: &[&Sample<'_>],
        targets: &[Target],
        fits_sharpness: bool,
    ) -> Option<()> {
        let (features, gains) = self.whitened(samples, targets);
        self.posterior =
            Equations::new(&features, &gains).solve(&self.basis.kinds, &self.precisions)?;
        let determined = self.posterior.refine(&self.basis.kinds, &mut self.precisions);

        // Scale the noise estimate towards the size of the residuals.
        let freedom = (targets.len() as f64 - samples.len() as f64 - determined).max(1.0);
        let mut residuals = gains;
        add_scaled(&mut residuals, -1.0, &features.dots(&self.posterior.weights));
        let ratio = dot(&residuals, &residuals) / freedom;
        self.noise = (self.noise * ratio.sqrt().clamp(0.5, 2.0)).max(MIN_NOISE);
        if fits_sharpness && self.basis.rbf_count() > 0 {
            self.fit_sharpness(samples, targets, &features, &residuals);
        }
        Some(())
    }

    /// Takes one gradient step on each sharpness, to increase the marginal likelihood.
    fn fit_sharpness(
        &mut self,
        samples: &[&Sample<'_>],
        targets: &[Target],
        features: &Matrix,
        residuals: &[f64],
    ) {
        let (Posterior { weights, covariance, .. }, rbfs) =
            (&self.posterior, self.basis.rbf_count());
        let first = weights.len() - rbfs;
        let rows = covariance.columns().flat_map(|column| &column[first..]);
        let mut pulls = Matrix::new(rbfs, rows.copied().collect()).times_matrix(features);
        let points = samples.iter().flat_map(|sample| &sample.inputs);
        let mut slopes = vec![0.0; self.basis.sharpness.len()];
        for (result, (inputs, pulls)) in points.zip(pulls.columns_mut()).enumerate() {
            let scale = targets[result].weight.sqrt();
            for (pull, weight) in pulls.iter_mut().zip(&weights[first..]) {
                *pull = scale * (weight * residuals[result] - *pull);
            }
            self.basis.add_slopes(inputs, pulls, &mut slopes);
        }
        for (sharpness, slope) in self.basis.sharpness.iter_mut().zip(slopes) {
            let step = SHARPNESS_STEP * (slope / CLEAR_SLOPE).tanh();
            *sharpness = (*sharpness * step.exp()).clamp(SHARPNESS_RANGE[0], SHARPNESS_RANGE[1]);
        }
    }

    /// Fits the weights to any number of results, a few hundred blocks at a time.
    fn fit_all_weights(&mut self, samples: &[&Sample<'_>]) -> Option<()> {
        let targets = self.targets(samples);
        let mut rest = &targets[..];
        let equations = samples.chunks(256).map(|chunk| {
            let own =
                rest.split_off(..chunk.iter().map(|sample| sample.gains.len()).sum::<usize>());
            let (features, gains) = self.whitened(chunk, own.unwrap_or_default());
            Equations::new(&features, &gains)
        });
        self.posterior =
            equations.reduce(Equations::join)?.solve(&self.basis.kinds, &self.precisions)?;
        Some(())
    }

    fn targets(&self, samples: &[&Sample<'_>]) -> Vec<Target> {
        let predict = |inputs: &[f64]| self.basis.sum(&self.posterior.weights, inputs);
        let predictions =
            samples.iter().map(|it| Vec::from_iter(it.inputs.iter().map(|it| predict(it))));
        let predictions = Vec::from_iter(predictions);
        let tops = if self.basis.frame.has_attributes() {
            let stride = (samples.len() / 2 / TOP_PROBES).max(1);
            let probes = samples.iter().zip(&predictions).rev().step_by(stride).take(TOP_PROBES);
            let probes = Vec::from_iter(probes.filter_map(|(sample, predicted)| {
                Some(sample.inputs.iter().zip(predicted).max_by(|a, b| a.1.total_cmp(b.1))?.0)
            }));
            let top = |(sample, predicted): (&&Sample<'_>, &Vec<f64>)| {
                let moved = probes
                    .iter()
                    .map(|it| predict(&self.basis.frame.on_test_of(it, &sample.inputs[0])));
                moved.chain(predicted.iter().copied()).fold(f64::MIN, f64::max)
            };
            samples.iter().zip(&predictions).map(top).collect()
        } else {
            let mut sorted = predictions.concat();
            let rank = (sorted.len() as f64 * TOP_QUANTILE) as usize;
            vec![*sorted.select_nth_unstable_by(rank, f64::total_cmp).1; samples.len()]
        };
        let mut targets = Vec::new();
        for ((sample, predicted), top) in samples.iter().zip(&predictions).zip(tops) {
            let own = self.block_targets(predicted, &sample.gains, top).1.into_iter();
            targets.extend(own.map(|it| Target { weight: it.weight * sample.block.weight, ..it }));
        }
        targets
    }

    /// The level of a block, and its results after one Gauss-Newton step on the warped scale.
    fn block_targets(&self, predicted: &[f64], gains: &[f64], top: f64) -> (f64, Vec<Target>) {
        let (first_knee, knee) =
            (self.terrain.knee * self.scale, self.scale / self.terrain.roughness);
        let warped =
            |loss: f64, knee: f64| if loss < 0.0 { loss } else { knee * (loss / knee).asinh() };
        let slope_at = |loss: f64| 1.0 / (loss.max(0.0) / knee).hypot(1.0);
        let target = |predicted: f64, gain: f64| {
            let (expected, actual) = (top - predicted, warped(top - gain, first_knee));
            let error = warped(expected, knee) - warped(actual, knee);
            let (slope, step) = match expected - actual {
                // A result that is much better than expected may be the only sign of a narrow peak.
                step if step > 1e-6 * self.noise => (error / step, step),
                _ => (slope_at(expected), error / slope_at(expected)),
            };
            let freedom = NOISE_DEGREES_OF_FREEDOM;
            let variance =
                (freedom * self.noise.powi(2) + (slope * step).powi(2)) / (freedom + 1.0);
            Target { gain: predicted + step, weight: slope * slope / variance }
        };
        // The results near the top say most about the level.
        let best = gains.iter().copied().fold(f64::MIN, f64::max);
        let mut errors = Vec::from_iter(gains.iter().zip(predicted).map(|(gain, it)| {
            (gain - it, slope_at(top - it).powi(2) / (1.0 + ((best - gain) / first_knee).powi(2)))
        }));
        let mut level = weighted_median(&mut errors);
        let mut targets = Vec::new();
        for _ in 0..LEVEL_STEPS {
            targets =
                predicted.iter().zip(gains).map(|(&it, gain)| target(it, gain - level)).collect();
            let pull: f64 =
                targets.iter().zip(predicted).map(|(it, own)| it.weight * (it.gain - own)).sum();
            level += pull / targets.iter().map(|it| it.weight).sum::<f64>();
        }
        (level, targets)
    }

    /// The features and the gains, minus the weighted mean of their block, and divided by their noise.
    fn whitened(&self, samples: &[&Sample<'_>], targets: &[Target]) -> (Matrix, Vec<f64>) {
        let rows = self.basis.kinds.len();
        let (mut features, mut gains) = (Vec::with_capacity(rows * targets.len()), Vec::new());
        for sample in samples {
            let (targets, first) = (&targets[gains.len()..][..sample.gains.len()], features.len());
            sample.inputs.iter().for_each(|inputs| self.basis.evaluate(inputs, &mut features));
            let total: f64 = targets.iter().map(|target| target.weight).sum();
            let (mut means, mut mean_gain) = (vec![0.0; rows], 0.0);
            for (column, target) in features[first..].chunks_exact(rows).zip(targets) {
                add_scaled(&mut means, target.weight / total, column);
                mean_gain += target.weight / total * target.gain;
            }
            for (column, target) in features[first..].chunks_exact_mut(rows).zip(targets) {
                let scale = target.weight.sqrt();
                column
                    .iter_mut()
                    .zip(&means)
                    .for_each(|(value, mean)| *value = (*value - mean) * scale);
                gains.push((target.gain - mean_gain) * scale);
            }
        }
        (Matrix::new(rows, features), gains)
    }
}

impl<'a> Sample<'a> {
    fn of(block: &'a TrialBlock<'a>, frame: &Frame, contexts: &[Context], unit: f64) -> Self {
        let results =
            block.scored().map(|(it, gain)| (frame.inputs(it, &contexts[block.test]), gain / unit));
        let (inputs, gains) = results.unzip();
        Self { block, inputs, gains }
    }
}

/// The typical distance of the first results from the best of their blocks. A median ignores how bad the
/// ruinous settings are.
fn spread<'a>(blocks: impl Iterator<Item = &'a &'a TrialBlock<'a>>) -> Option<f64> {
    let distances = blocks.flat_map(|block| {
        let best = block.scored().map(|(_, gain)| gain).fold(f64::MIN, f64::max);
        block.scored().map(move |(_, gain)| (best - gain, 1.0))
    });
    let mut first = Vec::from_iter(distances.filter(|it| it.0.is_normal()).take(SPREAD_WINDOW));
    (!first.is_empty()).then(|| weighted_median(&mut first))
}

/// Each of `values` comes with its weight.
fn weighted_median(values: &mut [(f64, f64)]) -> f64 {
    values.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut rest = values.iter().map(|(_, weight)| weight).sum::<f64>() / 2.0;
    let is_past_half = |(_, weight): &&(f64, f64)| {
        rest -= weight;
        rest <= 0.0
    };
    values.iter().find(is_past_half).unwrap_or(&values[0]).0
}
