//! The gain as a smooth function of the settings.
//!
//! The further a result lies below the top of the surface, the less weight it gets. The fit is therefore
//! global at first and local at the end, and a few very bad scores do not distort it.

use harness::judge::ParameterRange;

use super::TrialBlock;
use super::basis::{Basis, KINDS};
use super::matrix::{Matrix, add_scaled, dot};
use super::regression::{Equations, Posterior, Precisions};

const MAX_RBFS: usize = 100;
/// The priors are fitted to about this many results at most. The weights are fitted to all results.
const MAX_SUBSET_SIZE: usize = 2500;
/// The number of fitting steps without a previous fit, and with one.
const FIRST_STEPS: usize = 10;
const LATER_STEPS: usize = 4;
/// The model's assumed error, as a fraction of the distance below the top.
const ROUGHNESS: f64 = 0.15;
/// The degrees of freedom of the Student's t distribution that models the noise.
const NOISE_DEGREES_OF_FREEDOM: f64 = 6.0;
/// In units of the initial spread. Even a function without noise needs some tolerance.
const MIN_NOISE: f64 = 1e-4;
/// The largest change of a sharpness's logarithm in one step, and the limits of a sharpness.
const SHARPNESS_STEP: f64 = 0.3;
const SHARPNESS_RANGE: [f64; 2] = [0.2, 60.0];

pub(super) struct Surface {
    basis: Basis,
    weights: Vec<f64>,
    precisions: Precisions,
    /// The typical difference between gains at the start of the search. The model uses this as its unit.
    unit: f64,
    /// The standard deviation of a result near the top.
    noise: f64,
}

/// The valid results of a block, in the model's units.
struct Sample<'a> {
    points: Vec<&'a [f64]>,
    gains: Vec<f64>,
    weight: f64,
}

/// How a result compares with the model.
#[derive(Clone, Copy)]
struct Deviation {
    below_top: f64,
    residual: f64,
}

impl Surface {
    /// `None` while no two results on one test differ.
    pub(super) fn fit(
        ranges: &[ParameterRange],
        blocks: &[TrialBlock],
        last: Option<Self>,
    ) -> Option<Self> {
        let mut samples =
            Vec::from_iter(blocks.iter().map(Sample::of).filter(|sample| sample.gains.len() > 1));
        let unit = last.as_ref().map(|last| last.unit).or_else(|| initial_spread(&samples))?;
        samples.iter_mut().flat_map(|sample| &mut sample.gains).for_each(|gain| *gain /= unit);
        let count: usize = samples.iter().map(|sample| sample.gains.len()).sum();
        let subset = Vec::from_iter(samples.iter().step_by(count.div_ceil(MAX_SUBSET_SIZE).max(1)));
        let points = Vec::from_iter(subset.iter().flat_map(|sample| sample.points.iter().copied()));

        let basis = Basis::new(ranges, &points, MAX_RBFS.min(count / 3), true);
        let mut surface =
            Self { basis, weights: Vec::new(), precisions: [1.0; KINDS], unit, noise: 0.5 };
        let mut deviations = last.as_ref().unwrap_or(&surface).deviations(&subset);
        let steps = if last.is_some() { LATER_STEPS } else { FIRST_STEPS };
        if let Some(Self { basis, precisions, noise, .. }) = last {
            // Limit the precisions, because new results may need a kind that the last fit suppressed.
            surface.precisions = precisions.map(|precision| precision.min(1e3 / noise.powi(2)));
            (surface.basis.sharpness, surface.noise) = (basis.sharpness, noise);
        }
        for step in 1..=steps {
            surface.fit_step(&subset, &mut deviations, step < steps)?;
        }
        if subset.len() < samples.len() {
            surface.fit_all_weights(&Vec::from_iter(&samples))?;
        }
        Some(surface)
    }

    pub(super) fn gain(&self, point: &[f64]) -> f64 {
        self.unit * self.basis.sum(&self.weights, point)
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
        deviations: &mut Vec<Deviation>,
        fits_sharpness: bool,
    ) -> Option<()> {
        let (kinds, result_weights) =
            (self.basis.kinds(), self.result_weights(samples, deviations));
        let (features, gains) = self.whitened(samples, &result_weights);
        let posterior = Equations::new(&features, &gains).solve(&kinds, &self.precisions)?;
        self.weights.clone_from(&posterior.weights);
        let determined = posterior.refine(&kinds, &mut self.precisions);
        *deviations = self.deviations(samples);

        // Scale the noise estimate towards the size of the residuals.
        let freedom = (deviations.len() as f64 - samples.len() as f64 - determined).max(1.0);
        let mut residuals = gains;
        add_scaled(&mut residuals, -1.0, &features.dots(&posterior.weights));
        self.noise = (self.noise * (dot(&residuals, &residuals) / freedom).sqrt().clamp(0.5, 2.0))
            .max(MIN_NOISE);
        if fits_sharpness {
            self.fit_sharpness(samples, &result_weights, &features, &residuals, &posterior);
        }
        Some(())
    }

    /// Takes one gradient step on each sharpness, to increase the marginal likelihood.
    fn fit_sharpness(
        &mut self,
        samples: &[&Sample<'_>],
        result_weights: &[f64],
        features: &Matrix,
        residuals: &[f64],
        posterior: &Posterior,
    ) {
        let rbfs = self.basis.rbf_count();
        if rbfs == 0 {
            return;
        }
        let first = posterior.weights.len() - rbfs;
        let rows = posterior.covariance.columns().flat_map(|column| &column[first..]);
        let spread = Matrix::new(rbfs, rows.copied().collect()).times_matrix(features);
        let points = samples.iter().flat_map(|sample| &sample.points);
        let mut slopes = vec![0.0; self.basis.sharpness.len()];
        for (result, (point, spread)) in points.zip(spread.columns()).enumerate() {
            let scale = result_weights[result].sqrt();
            for (rbf, (weight, spread)) in posterior.weights[first..].iter().zip(spread).enumerate()
            {
                let pull = weight * residuals[result] - spread;
                self.basis.add_slopes(point, rbf, scale * pull, &mut slopes);
            }
        }
        for (sharpness, slope) in self.basis.sharpness.iter_mut().zip(slopes) {
            let step = SHARPNESS_STEP * (slope / 2.0).tanh();
            *sharpness = (*sharpness * step.exp()).clamp(SHARPNESS_RANGE[0], SHARPNESS_RANGE[1]);
        }
    }

    /// Fits the weights to any number of results, a few hundred blocks at a time.
    fn fit_all_weights(&mut self, samples: &[&Sample<'_>]) -> Option<()> {
        let result_weights = self.result_weights(samples, &self.deviations(samples));
        let mut rest = &result_weights[..];
        let equations = samples.chunks(256).map(|chunk| {
            let own =
                rest.split_off(..chunk.iter().map(|sample| sample.gains.len()).sum::<usize>());
            let (features, gains) = self.whitened(chunk, own.unwrap_or_default());
            Equations::new(&features, &gains)
        });
        let posterior =
            equations.reduce(Equations::join)?.solve(&self.basis.kinds(), &self.precisions)?;
        self.weights = posterior.weights;
        Some(())
    }

    fn deviations(&self, samples: &[&Sample<'_>]) -> Vec<Deviation> {
        let predict = |sample: &&Sample<'_>| {
            Vec::from_iter(sample.points.iter().map(|point| self.basis.sum(&self.weights, point)))
        };
        let predictions = Vec::from_iter(samples.iter().map(predict));
        let mut sorted = predictions.concat();
        // Use the 98th percentile, because the highest prediction may be an artefact of the model.
        let rank = sorted.len() * 49 / 50;
        let top = *sorted.select_nth_unstable_by(rank, f64::total_cmp).1;
        let mut deviations = Vec::with_capacity(sorted.len());
        for (sample, predicted) in samples.iter().zip(&predictions) {
            let errors = Vec::from_iter(
                sample.gains.iter().zip(predicted).map(|(gain, predicted)| gain - predicted),
            );
            let level = median(errors.clone());
            let deviation = |(error, predicted): (f64, &f64)| Deviation {
                below_top: (top - predicted).max(0.0),
                residual: error - level,
            };
            deviations.extend(errors.into_iter().zip(predicted).map(deviation));
        }
        deviations
    }

    /// The weight of each result in the fit: the inverse of its variance.
    fn result_weights(&self, samples: &[&Sample<'_>], deviations: &[Deviation]) -> Vec<f64> {
        let weights = samples.iter().flat_map(|sample| sample.gains.iter().map(|_| sample.weight));
        let result_weight = |(Deviation { below_top, residual }, weight): (&Deviation, f64)| {
            let variance = self.noise.powi(2) + (ROUGHNESS * below_top).powi(2);
            weight * (NOISE_DEGREES_OF_FREEDOM + 1.0)
                / (NOISE_DEGREES_OF_FREEDOM * variance + residual.powi(2))
        };
        deviations.iter().zip(weights).map(result_weight).collect()
    }

    /// The features and the gains, minus the weighted mean of their block, and divided by their noise.
    fn whitened(&self, samples: &[&Sample<'_>], result_weights: &[f64]) -> (Matrix, Vec<f64>) {
        let rows = self.basis.kinds().len();
        let (mut features, mut gains) =
            (Vec::with_capacity(rows * result_weights.len()), Vec::new());
        for sample in samples {
            let (result_weights, mut block) =
                (&result_weights[gains.len()..][..sample.gains.len()], Vec::new());
            for (point, &gain) in sample.points.iter().zip(&sample.gains) {
                self.basis.visit(point, |value| block.push(value));
                block.push(gain);
            }
            let (mut block, mut sums) = (Matrix::new(rows + 1, block), vec![0.0; rows + 1]);
            block
                .columns()
                .zip(result_weights)
                .for_each(|(column, &weight)| add_scaled(&mut sums, weight, column));
            let total: f64 = result_weights.iter().sum();
            for (column, weight) in block.columns_mut().zip(result_weights) {
                for (value, sum) in column.iter_mut().zip(&sums) {
                    *value = (*value - sum / total) * weight.sqrt();
                }
                features.extend(&column[..rows]);
                gains.push(column[rows]);
            }
        }
        (Matrix::new(rows, features), gains)
    }
}

impl<'a> Sample<'a> {
    fn of(block: &'a TrialBlock) -> Self {
        let valid = block.trials.iter().filter_map(|(point, gain)| Some((&point[..], (*gain)?)));
        let (points, gains) = valid.unzip();
        Self { points, gains, weight: block.weight }
    }
}

/// The mean distance of the first results from the median of their blocks.
fn initial_spread(samples: &[Sample<'_>]) -> Option<f64> {
    let distances = samples.iter().flat_map(|sample| {
        let middle = median(sample.gains.clone());
        sample.gains.iter().map(move |gain| (gain - middle).abs())
    });
    let first = Vec::from_iter(distances.skip_while(|&distance| distance == 0.0).take(200));
    Some(first.iter().sum::<f64>() / first.len() as f64).filter(|spread| spread.is_normal())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
