//! The gain as a smooth function of the settings.
//!
//! A result counts for less the further it lies below the top, since there the model may be rough.
//! So the same fit is global at first and local at the end, and a few terrible scores do not bend it.

use harness::judge::ParameterRange;

use super::TrialBlock;
use super::basis::{Basis, KINDS};
use super::matrix::{Matrix, add_scaled, dot};
use super::regression::{Equations, Posterior, Precisions};

const MOST_BUMPS: usize = 100;
/// The priors are learnt from at most this many results. The weights come from all.
const MOST_STUDIED: usize = 2500;
/// Steps of learning from nothing, and from the last fit.
const FIRST_STEPS: usize = 10;
const LATER_STEPS: usize = 4;
/// The model's error, as a part of the distance below the top.
const ROUGHNESS: f64 = 0.15;
/// The degrees of freedom of the noise, as Student's t.
const NOISE_TAILS: f64 = 6.0;
/// In units of the first spread. An exact function still needs some slack.
const LEAST_NOISE: f64 = 1e-4;
/// The factor by which a sharpness moves in one step, as a logarithm, and the range that it keeps to.
const SHARPNESS_STEP: f64 = 0.3;
const SHARPNESS_RANGE: [f64; 2] = [0.2, 60.0];

pub(super) struct Surface {
    basis: Basis,
    weights: Vec<f64>,
    precisions: Precisions,
    /// The usual difference between gains at the start of the search. The model is in these units.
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

/// How a result stands to a model.
#[derive(Clone, Copy)]
struct Standing {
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
        let unit = last.as_ref().map(|last| last.unit).or_else(|| first_spread(&samples))?;
        samples.iter_mut().flat_map(|sample| &mut sample.gains).for_each(|gain| *gain /= unit);
        let count: usize = samples.iter().map(|sample| sample.gains.len()).sum();
        let studied = Vec::from_iter(samples.iter().step_by(count.div_ceil(MOST_STUDIED).max(1)));
        let points =
            Vec::from_iter(studied.iter().flat_map(|sample| sample.points.iter().copied()));

        let basis = Basis::new(ranges, &points, MOST_BUMPS.min(count / 3), true);
        let mut surface =
            Self { basis, weights: Vec::new(), precisions: [1.0; KINDS], unit, noise: 0.5 };
        let mut standings = last.as_ref().unwrap_or(&surface).standings(&studied);
        let steps = if last.is_some() { LATER_STEPS } else { FIRST_STEPS };
        if let Some(Self { basis, precisions, noise, .. }) = last {
            // New results may show what earlier ones could not.
            surface.precisions = precisions.map(|precision| precision.min(1e3 / noise.powi(2)));
            (surface.basis.sharpness, surface.noise) = (basis.sharpness, noise);
        }
        for step in 1..=steps {
            surface.study(&studied, &mut standings, step < steps)?;
        }
        if studied.len() < samples.len() {
            surface.weigh_all(&Vec::from_iter(&samples))?;
        }
        Some(surface)
    }

    pub(super) fn gain(&self, point: &[f64]) -> f64 {
        self.unit * self.basis.sum(&self.weights, point)
    }

    pub(super) fn noise(&self) -> f64 {
        self.unit * self.noise
    }

    pub(super) fn first_spread(&self) -> f64 {
        self.unit
    }

    /// Fits the weights, and then the priors and the noise to those.
    fn study(
        &mut self,
        samples: &[&Sample<'_>],
        standings: &mut Vec<Standing>,
        may_reshape: bool,
    ) -> Option<()> {
        let (kinds, trust) = (self.basis.kinds(), self.trust(samples, standings));
        let (shapes, gains) = self.whitened(samples, &trust);
        let posterior = Equations::new(&shapes, &gains).solve(&kinds, &self.precisions)?;
        self.weights.clone_from(&posterior.weights);
        let determined = posterior.refine(&kinds, &mut self.precisions);
        *standings = self.standings(samples);

        // The noise moves until the residuals are as large as it says.
        let freedom = (standings.len() as f64 - samples.len() as f64 - determined).max(1.0);
        let mut residuals = gains;
        add_scaled(&mut residuals, -1.0, &shapes.dots(&posterior.weights));
        self.noise = (self.noise * (dot(&residuals, &residuals) / freedom).sqrt().clamp(0.5, 2.0))
            .max(LEAST_NOISE);
        if may_reshape {
            self.reshape(samples, &trust, &shapes, &residuals, &posterior);
        }
        Some(())
    }

    /// Moves each sharpness a step in the direction that makes the results likelier.
    fn reshape(
        &mut self,
        samples: &[&Sample<'_>],
        trust: &[f64],
        shapes: &Matrix,
        residuals: &[f64],
        posterior: &Posterior,
    ) {
        let bumps = self.basis.bump_count();
        if bumps == 0 {
            return;
        }
        let first = posterior.weights.len() - bumps;
        let rows = posterior.covariance.columns().flat_map(|column| &column[first..]);
        let spread = Matrix::new(bumps, rows.copied().collect()).times_matrix(shapes);
        let points = samples.iter().flat_map(|sample| &sample.points);
        let mut slopes = vec![0.0; self.basis.sharpness.len()];
        for (result, (point, spread)) in points.zip(spread.columns()).enumerate() {
            let scale = trust[result].sqrt();
            for (bump, (weight, spread)) in
                posterior.weights[first..].iter().zip(spread).enumerate()
            {
                let pull = weight * residuals[result] - spread;
                self.basis.add_slopes(point, bump, scale * pull, &mut slopes);
            }
        }
        for (sharpness, slope) in self.basis.sharpness.iter_mut().zip(slopes) {
            let step = SHARPNESS_STEP * (slope / 2.0).tanh();
            *sharpness = (*sharpness * step.exp()).clamp(SHARPNESS_RANGE[0], SHARPNESS_RANGE[1]);
        }
    }

    /// Fits the weights to any number of results, a few hundred blocks at a time.
    fn weigh_all(&mut self, samples: &[&Sample<'_>]) -> Option<()> {
        let trust = self.trust(samples, &self.standings(samples));
        let mut rest = &trust[..];
        let equations = samples.chunks(256).map(|chunk| {
            let own =
                rest.split_off(..chunk.iter().map(|sample| sample.gains.len()).sum::<usize>());
            let (shapes, gains) = self.whitened(chunk, own.unwrap_or_default());
            Equations::new(&shapes, &gains)
        });
        let posterior =
            equations.reduce(Equations::join)?.solve(&self.basis.kinds(), &self.precisions)?;
        self.weights = posterior.weights;
        Some(())
    }

    fn standings(&self, samples: &[&Sample<'_>]) -> Vec<Standing> {
        let predict = |sample: &&Sample<'_>| {
            Vec::from_iter(sample.points.iter().map(|point| self.basis.sum(&self.weights, point)))
        };
        let predictions = Vec::from_iter(samples.iter().map(predict));
        let mut sorted = predictions.concat();
        // The very highest may be a flaw of the model.
        let rank = sorted.len() * 49 / 50;
        let top = *sorted.select_nth_unstable_by(rank, f64::total_cmp).1;
        let mut standings = Vec::with_capacity(sorted.len());
        for (sample, predicted) in samples.iter().zip(&predictions) {
            let errors = Vec::from_iter(
                sample.gains.iter().zip(predicted).map(|(gain, predicted)| gain - predicted),
            );
            let level = median(errors.clone());
            let standing = |(error, predicted): (f64, &f64)| Standing {
                below_top: (top - predicted).max(0.0),
                residual: error - level,
            };
            standings.extend(errors.into_iter().zip(predicted).map(standing));
        }
        standings
    }

    /// One over the variance of each result.
    fn trust(&self, samples: &[&Sample<'_>], standings: &[Standing]) -> Vec<f64> {
        let weights = samples.iter().flat_map(|sample| sample.gains.iter().map(|_| sample.weight));
        let trust = |(Standing { below_top, residual }, weight): (&Standing, f64)| {
            let variance = self.noise.powi(2) + (ROUGHNESS * below_top).powi(2);
            weight * (NOISE_TAILS + 1.0) / (NOISE_TAILS * variance + residual.powi(2))
        };
        standings.iter().zip(weights).map(trust).collect()
    }

    /// The shapes and the gains, less the level of their block, and divided by their noise.
    fn whitened(&self, samples: &[&Sample<'_>], trust: &[f64]) -> (Matrix, Vec<f64>) {
        let rows = self.basis.kinds().len();
        let (mut shapes, mut gains) = (Vec::with_capacity(rows * trust.len()), Vec::new());
        for sample in samples {
            let (trust, mut block) = (&trust[gains.len()..][..sample.gains.len()], Vec::new());
            for (point, &gain) in sample.points.iter().zip(&sample.gains) {
                self.basis.visit(point, |value| block.push(value));
                block.push(gain);
            }
            let (mut block, mut sums) = (Matrix::new(rows + 1, block), vec![0.0; rows + 1]);
            block
                .columns()
                .zip(trust)
                .for_each(|(column, &trust)| add_scaled(&mut sums, trust, column));
            let total: f64 = trust.iter().sum();
            for (column, trust) in block.columns_mut().zip(trust) {
                for (value, sum) in column.iter_mut().zip(&sums) {
                    *value = (*value - sum / total) * trust.sqrt();
                }
                shapes.extend(&column[..rows]);
                gains.push(column[rows]);
            }
        }
        (Matrix::new(rows, shapes), gains)
    }
}

impl<'a> Sample<'a> {
    fn of(block: &'a TrialBlock) -> Self {
        let valid = block.trials.iter().filter_map(|(point, gain)| Some((&point[..], (*gain)?)));
        let (points, gains) = valid.unzip();
        Self { points, gains, weight: block.weight }
    }
}

/// The mean distance of the first results from the middle of their blocks.
fn first_spread(samples: &[Sample<'_>]) -> Option<f64> {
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
