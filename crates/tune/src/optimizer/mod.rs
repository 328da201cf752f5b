//! Chooses settings from noisy results. It knows nothing of jobs. docs/tuning.md describes the method.
//!
//! A *point* is a setting in which each value is given as its position in its range. The results so far
//! are fitted with a smooth [`Surface`] of the gain and, if any job failed, a [`Risk`] model. The next
//! points are sampled where the surface is high, at a temperature that falls as the budget is spent.

mod basis;
mod matrix;
mod regression;
mod risk;
mod sampler;
mod surface;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use harness::judge::ParameterRange;
use risk::Risk;
use sampler::Sampler;
use surface::Surface;

/// This fraction of the budget is sampled uniformly, so that no region is ruled out without a trial.
const UNIFORM_SHARE: f64 = 0.2;
/// With fewer valid results, the surface is too unreliable to guide the sampling.
const MIN_RESULTS_TO_FIT: usize = 12;
/// Without noise, the temperature falls to this fraction of the initial spread of the gains.
const FINAL_COOLING: f64 = 1e-3;
/// One point in this many is sampled at [`EXPLORATION_HEAT`] times the temperature, to keep exploring.
const EXPLORATION_RATE: usize = 8;
const EXPLORATION_HEAT: f64 = 4.0;
/// When the winner is chosen, moving across an entire range must gain this many standard errors of the
/// mean. A parameter that has no effect then keeps its value, and does not drift to an edge.
const INERTIA: f64 = 8.0;
/// The winner's probability of failure may exceed that of the safest settings by this much.
const TOLERATED_RISK: f64 = 0.01;

pub(super) type Point = Vec<f64>;

/// Settings that ran on one test with one seed. Only the differences within a block count, so it does
/// not matter whether the test gives high or low scores.
#[derive(Clone, Debug)]
pub(super) struct TrialBlock {
    /// Each point with its gain (higher is better), or with `None` if its job failed.
    pub(super) trials: Vec<(Point, Option<f64>)>,
    /// How much the test counts; 1 on average.
    pub(super) weight: f64,
}

/// The models fitted to the results so far.
pub(super) struct Optimizer<'space> {
    ranges: &'space [ParameterRange],
    surface: Option<Surface>,
    risk: Option<Risk>,
    /// The points that gave a result, oldest first.
    seen: Vec<Point>,
}

impl<'space> Optimizer<'space> {
    pub(super) fn new(ranges: &'space [ParameterRange]) -> Self {
        Self { ranges, surface: None, risk: None, seen: Vec::new() }
    }

    /// Fits the models to all the results so far, which must be ordered oldest first.
    pub(super) fn learn(&mut self, blocks: &[TrialBlock]) {
        let valid = blocks.iter().flat_map(|block| &block.trials).filter(|trial| trial.1.is_some());
        self.seen = valid.map(|(point, _)| point.clone()).collect();
        self.surface = Surface::fit(self.ranges, blocks, self.surface.take());
        self.risk = Risk::fit(self.ranges, blocks);
    }

    /// The next points to try. `progress` is the fraction of the budget that has been spent.
    pub(super) fn propose(&self, count: usize, progress: f64, random: &mut Rng) -> Vec<Point> {
        let sampler = Sampler { ranges: self.ranges, known: &self.seen };
        if progress < UNIFORM_SHARE {
            return sampler.spread(count, random);
        }
        let surface = self.surface.as_ref().filter(|_| self.seen.len() >= MIN_RESULTS_TO_FIT);
        let temperature = surface.map_or(1.0, |surface| self.temperature(surface, progress));
        let draw = |count: usize, heat: f64, random: &mut Rng| {
            let gain = |point: &[f64]| surface.map_or(0.0, |surface| surface.gain(point));
            let density = |point: &[f64]| {
                gain(point) / (heat * temperature) + 2.0 * (1.0 - self.risk(point)).ln()
            };
            sampler.draw(count, density, random)
        };
        let mut points = draw(count - count / EXPLORATION_RATE, 1.0, random);
        points.extend(draw(count / EXPLORATION_RATE, EXPLORATION_HEAT, random));
        random.shuffle(&mut points);
        points
    }

    /// The most informative points are worse than the optimum by about the smallest difference that the
    /// noise lets us detect. This sets a floor for the temperature, which falls as results accumulate.
    fn temperature(&self, surface: &Surface, progress: f64) -> f64 {
        let floor = surface.noise() * (100.0 / self.seen.len() as f64).powf(0.4);
        let cooled = FINAL_COOLING.powf((progress - UNIFORM_SHARE) / (1.0 - UNIFORM_SHARE));
        floor.max(surface.initial_spread() * cooled / 2.0)
    }

    /// The best point that has a low risk of failure, if any job has given a result. A parameter that
    /// has no effect stays near its value in `anchor`.
    pub(super) fn best(&self, anchor: &[Option<f64>], random: &mut Rng) -> Option<Point> {
        let Some(surface) = &self.surface else { return self.safest_seen() };
        let inertia = INERTIA * surface.noise() / (self.seen.len() as f64).sqrt();
        let distance =
            |((range, position), anchor): ((&ParameterRange, &f64), &Option<f64>)| match range
                .choice_count()
            {
                Some(_) => {
                    anchor.map_or(0.0, |anchor| if anchor == *position { 0.0 } else { 0.25 })
                }
                None => (position - anchor.unwrap_or(0.5)).powi(2),
            };
        let mut risks = Vec::from_iter(self.seen.iter().map(|point| self.risk(point)));
        risks.sort_by(f64::total_cmp);
        let max_risk = 1.5 * risks[risks.len() / 4] + TOLERATED_RISK;
        let merit = |point: &[f64]| match self.risk(point) {
            risk if risk > max_risk => f64::NEG_INFINITY,
            _ => {
                surface.gain(point)
                    - inertia * self.ranges.iter().zip(point).zip(anchor).map(distance).sum::<f64>()
            }
        };
        Sampler { ranges: self.ranges, known: &self.seen }.climb(merit, random)
    }

    fn safest_seen(&self) -> Option<Point> {
        self.seen.iter().min_by(|one, other| self.risk(one).total_cmp(&self.risk(other))).cloned()
    }

    /// The expected gain if the job does not fail, up to an additive constant.
    pub(super) fn gain(&self, point: &[f64]) -> f64 {
        self.surface.as_ref().map_or(0.0, |surface| surface.gain(point))
    }

    /// The probability that a job fails.
    pub(super) fn risk(&self, point: &[f64]) -> f64 {
        self.risk.as_ref().map_or(0.0, |risk| risk.probability(point))
    }
}
