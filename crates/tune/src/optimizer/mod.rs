//! Finds good points from noisy results. It knows nothing of jobs. docs/tuning.md describes the method.
//!
//! The results so far are fitted with a [`Model`] of the gain and of the risk of failure. The next points
//! are sampled where the gain is high, at a temperature that falls as the search goes on. A [`Policy`]
//! gives a point for each test.

mod basis;
mod block;
mod matrix;
mod model;
mod policy;
mod policy_fit;
mod regression;
mod risk;
mod sampler;
mod surface;

pub(crate) use block::{Outcome, TrialBlock};
use fastrand::Rng;
pub(crate) use model::Model;
pub(crate) use policy::{Policy, Step};
use policy_fit::PolicyFit;
use sampler::Sampler;

use crate::space::{Point, Space};

/// This fraction of the search is sampled uniformly, so that no region is ruled out without a trial.
const UNIFORM_SHARE: f64 = 0.15;
/// With fewer valid results, the model is too unreliable to guide the sampling.
const MIN_RESULTS_TO_FIT: usize = 12;
/// Without noise, the temperature falls to this fraction of the initial spread of the gains.
const FINAL_COOLING: f64 = 1e-3;
/// One point in this many is sampled at [`EXPLORATION_HEAT`] times the temperature, to keep exploring.
const EXPLORATION_RATE: usize = 8;
const EXPLORATION_HEAT: f64 = 4.0;
/// How many of the latest points are starting points for climbing and sampling.
const MAX_KNOWN: usize = 2000;
/// The points of a round are sampled from this many plausible versions of the model.
const DRAWS: usize = 3;
const MAX_RIVALS: usize = 3;
/// A rival is worth its jobs if its expected improvement is this fraction of the noise.
const MIN_IMPROVEMENT: f64 = 0.005;

pub(crate) struct Optimizer<'a> {
    space: &'a Space<'a>,
    pub(crate) model: Model<'a>,
    /// The latest points that gave a result, as they would be on an average test.
    known: Vec<Point>,
    best: Option<Policy>,
}

impl<'a> Optimizer<'a> {
    /// `tests` are the indices of the tests that the search uses, in a random order.
    pub(crate) fn new(space: &'a Space<'a>, tests: &[usize]) -> Self {
        Self { space, model: Model::new(space, tests), known: Vec::new(), best: None }
    }

    /// Fits the model to all the results so far, which must be ordered oldest first.
    pub(crate) fn learn(&mut self, blocks: &[TrialBlock<'_>], random: &mut Rng) {
        let slopes = self.best.take().map(|best| best.slopes).unwrap_or_default();
        self.model.fit(blocks, slopes.clone());
        let centred = blocks.iter().rev().flat_map(|block| {
            let (space, slopes) = (self.space, &slopes);
            let context = &space.features.contexts[block.test];
            let points = block.scored().map(|(point, _)| point.to_vec());
            points.map(move |point| policy::shifted(point, slopes, context, -1.0, space))
        });
        self.known = centred.take(MAX_KNOWN).collect();
        let context = self.average_context();
        let base = self.sampler().climb(|point| self.model.merit_at(point, &context), random);
        let fit = PolicyFit { model: &self.model, space: self.space, known: &self.known };
        self.best = base.map(|base| fit.improve(Policy { base, slopes, steps: Vec::new() }));
    }

    /// The best policy that has a low risk of failure, if any job has given a result.
    pub(crate) fn best(&self) -> Option<&Policy> {
        self.best.as_ref()
    }

    /// The best policy that gives every test the same point.
    pub(crate) fn best_constants(&self) -> Option<Policy> {
        let best = self.best.as_ref()?;
        if best.terms() == 0 {
            return Some(best.clone());
        }
        let fit = PolicyFit { model: &self.model, space: self.space, known: &self.known };
        Some(fit.constants(best))
    }

    /// The tops of other regions that may yet turn out to be higher than the best policy.
    pub(crate) fn rivals(&self, random: &mut Rng) -> Vec<Policy> {
        let Some(best) = self.best.as_ref().filter(|best| best.steps.is_empty()) else {
            return Vec::new();
        };
        let (context, sampler) = (self.average_context(), self.sampler());
        let merit = |point: &[f64]| self.model.merit_at(point, &context);
        let has_same_choices = |one: &[f64], other: &[f64]| {
            let choices =
                (0..one.len()).filter(|&it| self.space.ranges[it].choice_count().is_some());
            choices.into_iter().all(|it| one[it] == other[it])
        };
        let mut starts = sampler.best_known(MAX_KNOWN, &merit, random);
        let (mut tops, mut rivals) = (vec![best.base.clone()], Vec::new());
        while tops.len() <= 2 * MAX_RIVALS {
            starts.retain(|(point, _)| !has_same_choices(point, &tops[tops.len() - 1]));
            let Some((start, _)) = starts.first() else { break };
            let within = |point: &[f64]| match has_same_choices(point, start) {
                true => merit(point),
                false => f64::NEG_INFINITY,
            };
            let top = sampler.climb_from(vec![(start.clone(), merit(start)); 4], within, random);
            let top = top.unwrap_or_else(|| start.clone());
            let chance = self.model.expected_improvement(&top, &best.base, &context);
            rivals.extend(
                (chance > MIN_IMPROVEMENT * self.model.noise()).then(|| (chance, top.clone())),
            );
            tops.push(top);
        }
        rivals.sort_by(|one, other| other.0.total_cmp(&one.0));
        rivals
            .into_iter()
            .take(MAX_RIVALS)
            .map(|(_, base)| Policy { base, ..best.clone() })
            .collect()
    }

    /// Allowed points that cover the ranges evenly.
    pub(crate) fn spread(&self, count: usize, random: &mut Rng) -> Vec<Point> {
        let points = self.sampler().spread(count, random);
        points.iter().filter_map(|point| self.space.restricted(point)).collect()
    }

    /// For each test and count in `blocks`, that many points to try. `progress` runs from 0 to 1.
    pub(crate) fn propose(
        &self,
        blocks: &[(usize, usize)],
        progress: f64,
        random: &mut Rng,
    ) -> Vec<Vec<Point>> {
        let count = blocks.iter().map(|(_, count)| count).sum::<usize>();
        let (sampler, average) = (self.sampler(), self.average_context());
        let is_uniform = progress < UNIFORM_SHARE || self.known.len() < MIN_RESULTS_TO_FIT;
        let temperature = self.temperature(progress);
        let mut points = Vec::new();
        if is_uniform {
            points.extend(sampler.spread(count, random));
        } else {
            let hot = count / EXPLORATION_RATE;
            let parts = (0..DRAWS).map(|part| ((count - hot + part) / DRAWS, 1.0));
            for (count, heat) in parts.chain([(hot, EXPLORATION_HEAT)]) {
                let weights = self.model.plausible_weights(random);
                let density = |it: &[f64]| {
                    self.model.density(it, &average, heat * temperature, Some(&weights))
                };
                points.extend(sampler.draw(count, density, random));
            }
            random.shuffle(&mut points);
        }
        let mut points = points.into_iter();
        let block = |&(test, count): &(usize, usize)| {
            let mut block = Vec::from_iter(points.by_ref().take(count));
            let context = &self.space.features.contexts[test];
            if let Some(best) = self.best.as_ref().filter(|_| !is_uniform && !context.is_empty()) {
                let moved = |point| policy::shifted(point, &best.slopes, context, 1.0, self.space);
                let density = |it: &[f64]| self.model.density(it, context, temperature, None);
                block = sampler.adapt(block.into_iter().map(moved).collect(), density, random);
            }
            block.iter().filter_map(|point| self.space.restricted(point)).collect()
        };
        blocks.iter().map(block).collect()
    }

    /// The most informative points are worse than the optimum by about the smallest difference that the
    /// noise lets us detect. This sets a floor for the temperature, which falls as results accumulate.
    fn temperature(&self, progress: f64) -> f64 {
        let floor = self.model.noise() * (100.0 / self.model.results as f64).powf(0.4);
        let cooled = FINAL_COOLING.powf((progress - UNIFORM_SHARE) / (1.0 - UNIFORM_SHARE));
        floor.max(self.model.initial_spread() * cooled * 0.5)
    }

    fn average_context(&self) -> Vec<f64> {
        vec![0.0; self.space.features.list.len()]
    }

    fn sampler(&self) -> Sampler<'_> {
        Sampler { space: self.space, known: &self.known }
    }
}
