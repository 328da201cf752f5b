//! Choosing settings from noisy results. It knows nothing of jobs; docs/tuning.md has the method.
//!
//! A *point* is a setting as the place of each value in its range. All results so far give a smooth
//! [`Surface`] of the gain and, if any job failed, a [`Risk`]. The next points are drawn where the
//! surface is high, more narrowly as the budget goes.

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

/// This part of the budget is spread over all the ranges, so that no valley is ruled out unseen.
const UNIFORM_SHARE: f64 = 0.2;
/// Fewer valid results than this say nothing of the shape.
const FEWEST_TO_FIT: usize = 12;
/// Where there is no noise, the temperature falls to this part of the first spread of the gains.
const FINAL_COOLING: f64 = 1e-3;
/// One point in this many is drawn [`SCOUT_HEAT`] times hotter, to keep an eye on the surroundings.
const SCOUT_RATE: usize = 8;
const SCOUT_HEAT: f64 = 4.0;
/// In the answer, crossing a whole range must gain this many standard errors of the mean. A
/// parameter that makes no difference then stays where it was, and does not drift to an edge.
const INERTIA: f64 = 8.0;
/// The answer may fail this much more often than the safest good settings.
const TOLERATED_RISK: f64 = 0.01;

pub(super) type Point = Vec<f64>;

/// Settings that ran on one test with one seed. Only their differences count, so the test's own
/// level does not matter.
#[derive(Clone, Debug)]
pub(super) struct TrialBlock {
    /// The gain of each, where more is better, or `None` if its job failed.
    pub(super) trials: Vec<(Point, Option<f64>)>,
    /// How much the test counts; 1 on average.
    pub(super) weight: f64,
}

/// What the results so far say about all the settings.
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

    /// Takes in all the results so far, oldest first.
    pub(super) fn learn(&mut self, blocks: &[TrialBlock]) {
        let valid = blocks.iter().flat_map(|block| &block.trials).filter(|trial| trial.1.is_some());
        self.seen = valid.map(|(point, _)| point.clone()).collect();
        self.surface = Surface::fit(self.ranges, blocks, self.surface.take());
        self.risk = Risk::fit(self.ranges, blocks);
    }

    /// The next points to try, when the part `progress` of the budget is spent.
    pub(super) fn propose(&self, count: usize, progress: f64, random: &mut Rng) -> Vec<Point> {
        let sampler = Sampler { ranges: self.ranges, known: &self.seen };
        if progress < UNIFORM_SHARE {
            return sampler.spread(count, random);
        }
        let surface = self.surface.as_ref().filter(|_| self.seen.len() >= FEWEST_TO_FIT);
        let temperature = surface.map_or(1.0, |surface| self.temperature(surface, progress));
        let draw = |count: usize, heat: f64, random: &mut Rng| {
            let gain = |point: &[f64]| surface.map_or(0.0, |surface| surface.gain(point));
            let density = |point: &[f64]| {
                gain(point) / (heat * temperature) + 2.0 * (1.0 - self.risk(point)).ln()
            };
            sampler.draw(count, density, random)
        };
        let mut points = draw(count - count / SCOUT_RATE, 1.0, random);
        points.extend(draw(count / SCOUT_RATE, SCOUT_HEAT, random));
        random.shuffle(&mut points);
        points
    }

    /// Points that are about as much worse than the best as the noise can just show tell most of
    /// where the best is. More results show less, so that floor sinks.
    fn temperature(&self, surface: &Surface, progress: f64) -> f64 {
        let floor = surface.noise() * (100.0 / self.seen.len() as f64).powf(0.4);
        let cooled = FINAL_COOLING.powf((progress - UNIFORM_SHARE) / (1.0 - UNIFORM_SHARE));
        floor.max(surface.first_spread() * cooled / 2.0)
    }

    /// The best point that is not on the brink of failing, if any job has given a result. Where it
    /// makes no difference, it stays near `anchor`.
    pub(super) fn best(&self, anchor: &[Option<f64>], random: &mut Rng) -> Option<Point> {
        let Some(surface) = &self.surface else { return self.safest_seen() };
        let inertia = INERTIA * surface.noise() / (self.seen.len() as f64).sqrt();
        let distance =
            |((range, place), anchor): ((&ParameterRange, &f64), &Option<f64>)| match range
                .choice_count()
            {
                Some(_) => anchor.map_or(0.0, |anchor| if anchor == *place { 0.0 } else { 0.25 }),
                None => (place - anchor.unwrap_or(0.5)).powi(2),
            };
        let mut risks = Vec::from_iter(self.seen.iter().map(|point| self.risk(point)));
        risks.sort_by(f64::total_cmp);
        let most_risk = 1.5 * risks[risks.len() / 4] + TOLERATED_RISK;
        let merit = |point: &[f64]| match self.risk(point) {
            risk if risk > most_risk => f64::NEG_INFINITY,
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

    /// The expected gain where the job does not fail, up to a constant.
    pub(super) fn gain(&self, point: &[f64]) -> f64 {
        self.surface.as_ref().map_or(0.0, |surface| surface.gain(point))
    }

    /// The chance that a job fails.
    pub(super) fn risk(&self, point: &[f64]) -> f64 {
        self.risk.as_ref().map_or(0.0, |risk| risk.chance(point))
    }
}
