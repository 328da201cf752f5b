//! What the results say about any point: its gain, its risk of failure, and its merit as the answer.

use std::collections::HashMap;

use fastrand::Rng;

use super::basis::Frame;
use super::block::TrialBlock;
use super::policy::{Policy, Slope};
use super::risk::Risk;
use super::surface::{Surface, Terrain};
use crate::space::{Point, Space};

/// With attributes, a policy is rated on this many tests, and a threshold is placed among this many.
const PANEL_SIZE: usize = 24;
const MAX_TESTS: usize = 150;
/// Moving across an entire range must gain this many standard errors of the mean. A parameter that has no
/// effect then keeps its value, and does not drift to an edge.
const INERTIA: f64 = 2.0;
/// Each use of an attribute must gain this many standard errors of the mean.
const TERM_COST: f64 = 1.5;
/// The answer's probability of failure may exceed that of the safest settings by this much.
const TOLERATED_RISK: f64 = 0.01;
/// For choosing the terrain, each round has this fraction of the weight of the round after it.
const TERRAIN_MEMORY: f64 = 0.8;
/// Points are near if no position differs by more than this.
const NEAR: f64 = 0.12;

pub(crate) struct Model<'a> {
    space: &'a Space<'a>,
    /// The surface that has predicted new results best, and the one for the other terrain.
    surface: Option<Surface>,
    other_surface: Option<Surface>,
    terrains: [Terrain; 2],
    /// How many more pairs of new results the other surface has put in the wrong order lately.
    advantage: f64,
    fitted_blocks: usize,
    risk: Option<Risk>,
    /// Some of the searched tests, each with its weight. The first of them are the *panel*.
    tests: Vec<(usize, f64)>,
    /// The position of each current value that lies in its range.
    anchor: Vec<Option<f64>>,
    max_risk: f64,
    /// The number of results that are not failures.
    pub(super) results: usize,
}

impl<'a> Model<'a> {
    pub(super) fn new(space: &'a Space<'a>, tests: &[usize]) -> Self {
        let current = space.solver.current.as_ref();
        let anchor =
            space.ranges.iter().enumerate().map(|(index, it)| it.position(&current?[index]));
        let has_formulas = current.is_some_and(|it| harness::formula::is_among(it));
        let count = if space.features.list.is_empty() && !has_formulas { 1 } else { MAX_TESTS };
        let tests = tests.iter().take(count).map(|&test| (test, 1.0)).collect();
        Self {
            space,
            surface: None,
            other_surface: None,
            terrains: [Terrain::RUGGED, Terrain::SMOOTH],
            advantage: 0.0,
            fitted_blocks: 0,
            risk: None,
            tests,
            anchor: anchor.collect(),
            max_risk: 1.0,
            results: 0,
        }
    }

    /// The model looks at each number relative to `slopes`, so that it has less of their effect to learn.
    pub(super) fn fit(&mut self, blocks: &[TrialBlock<'_>], slopes: Vec<Slope>) {
        let contexts = &self.space.features.contexts;
        self.choose_terrain(blocks.get(self.fitted_blocks..).unwrap_or_default());
        self.fitted_blocks = blocks.len();
        let surfaces = [&mut self.surface, &mut self.other_surface];
        for (surface, terrain) in surfaces.into_iter().zip(self.terrains) {
            let frame = Frame::new(self.space, slopes.clone());
            *surface = Surface::fit(terrain, frame, contexts, blocks, surface.take());
        }
        self.risk = Risk::fit(Frame::new(self.space, Vec::new()), contexts, blocks);
        let scored = blocks.iter().flat_map(|block| block.scored().map(|it| (it.0, block.test)));
        let mut risks =
            Vec::from_iter(scored.map(|(point, test)| self.risk(point, &contexts[test])));
        risks.sort_by(f64::total_cmp);
        self.results = risks.len();
        self.max_risk = 1.5 * risks.get(risks.len() / 4).unwrap_or(&1.0) + TOLERATED_RISK;
        let weights: HashMap<usize, f64> = blocks.iter().map(|it| (it.test, it.weight)).collect();
        self.tests
            .iter_mut()
            .for_each(|(test, weight)| *weight = *weights.get(test).unwrap_or(&1.0));
    }

    fn choose_terrain(&mut self, unseen: &[TrialBlock<'_>]) {
        let Some((ours, other)) = self.surface.as_ref().zip(self.other_surface.as_ref()) else {
            return;
        };
        self.advantage *= TERRAIN_MEMORY;
        for block in unseen {
            let context = &self.space.features.contexts[block.test];
            self.advantage += other.misfit(block, context) - ours.misfit(block, context);
        }
        if self.advantage < 0.0 {
            std::mem::swap(&mut self.surface, &mut self.other_surface);
            self.terrains.reverse();
            self.advantage = -self.advantage;
        }
    }

    /// The indices of the tests on which policies are rated.
    pub(crate) fn panel(&self) -> impl Iterator<Item = usize> {
        self.tests.iter().take(PANEL_SIZE).map(|(test, _)| *test)
    }

    pub(super) fn contexts(&self) -> impl Iterator<Item = &[f64]> {
        self.all_contexts().take(PANEL_SIZE).map(|(context, _)| context)
    }

    /// More contexts than the panel has, each with its weight.
    pub(super) fn all_contexts(&self) -> impl Iterator<Item = (&[f64], f64)> {
        self.tests.iter().map(|&(test, weight)| (&self.space.features.contexts[test][..], weight))
    }

    /// The point of `policy` on each test of the panel. `None` if it is forbidden on any test.
    pub(crate) fn points(&self, policy: &Policy) -> Option<Vec<Point>> {
        let point = |context: &[f64]| self.space.restricted(&policy.point(context, self.space));
        if policy.terms() > 0 && !self.space.solver.forbidden.is_empty() {
            self.space.features.extremes().try_for_each(|context| point(context).map(drop))?;
        }
        self.contexts().map(point).collect()
    }

    /// Whether `policy` switches each parameter on for some test.
    pub(crate) fn used_by(&self, policy: &Policy) -> Option<Vec<bool>> {
        let points = self.points(policy)?;
        Some(
            (0..policy.base.len())
                .map(|it| points.iter().any(|point| !point[it].is_nan()))
                .collect(),
        )
    }

    /// Each of `points` with its test's context and its share of the panel's weight.
    fn on_panel<'own>(
        &'own self,
        points: &'own [Point],
    ) -> impl Iterator<Item = (&'own [f64], &'own [f64], f64)> {
        let total: f64 = self.tests[..points.len()].iter().map(|(_, weight)| weight).sum();
        let tests = points.iter().zip(self.all_contexts());
        tests.map(move |(point, (context, weight))| (&point[..], context, weight / total))
    }

    /// The expected gain of `points` on the panel if no job fails, up to an additive constant.
    pub(crate) fn mean_gain(&self, points: &[Point]) -> f64 {
        self.on_panel(points).map(|(point, context, share)| share * self.gain(point, context)).sum()
    }

    /// How much better `points` are than `best`, without the compression of large losses.
    pub(crate) fn real_gain(&self, points: &[Point], best: &[Point]) -> f64 {
        let gains = self.on_panel(points).zip(best).map(|((point, context, share), best)| {
            let loss = self.gain(best, context) - self.gain(point, context);
            -share * self.surface.as_ref().map_or(loss, |surface| surface.real_loss(loss))
        });
        // The sum could be -0, which would print with its sign.
        gains.sum::<f64>() + 0.0
    }

    pub(crate) fn mean_risk(&self, points: &[Point]) -> f64 {
        self.on_panel(points).map(|(point, context, _)| self.risk(point, context)).sum::<f64>()
            / points.len() as f64
    }

    /// The standard error of the difference in [`Self::mean_gain`].
    pub(super) fn uncertainty(&self, one: &[Point], other: &[Point]) -> f64 {
        let other = self.on_panel(other).map(|(point, context, share)| (point, context, -share));
        self.surface.as_ref().map_or(0.0, |it| it.standard_error(self.on_panel(one).chain(other)))
    }

    /// The expected value of the gain of `rival` over `best`, where a loss counts as 0.
    pub(super) fn expected_improvement(&self, rival: &[f64], best: &[f64], context: &[f64]) -> f64 {
        let [Some(rival), Some(best)] = [rival, best].map(|it| self.space.restricted(it)) else {
            return 0.0;
        };
        let Some(surface) = &self.surface else { return 0.0 };
        let error = surface
            .standard_error([(&rival[..], context, 1.0), (&best[..], context, -1.0)].into_iter());
        let behind =
            self.unpenalised_merit(&best, context) - self.unpenalised_merit(&rival, context);
        // This is the formula for a logistic distribution, which needs no error function.
        let scale = (0.6 * error).max(f64::MIN_POSITIVE);
        scale * (-behind.max(0.0) / scale).exp().ln_1p()
    }

    /// How good `points` are as the answer, if their formulas have this many `terms`.
    pub(crate) fn merit(&self, points: &[Point], terms: usize) -> f64 {
        let merits = self
            .on_panel(points)
            .map(|(point, context, share)| share * self.unpenalised_merit(point, context));
        merits.sum::<f64>()
            - self.risk_penalty(self.mean_risk(points))
            - terms as f64 * self.term_cost()
    }

    /// [`Self::merit`] on one test, for a point that is not yet restricted.
    pub(super) fn merit_at(&self, point: &[f64], context: &[f64]) -> f64 {
        let Some(point) = self.space.restricted(point) else { return f64::NEG_INFINITY };
        self.unpenalised_merit(&point, context) - self.risk_penalty(self.risk(&point, context))
    }

    fn unpenalised_merit(&self, point: &[f64], context: &[f64]) -> f64 {
        let distance = |(parameter, anchor): (usize, &Option<f64>)| {
            let middle = self.space.ranges[parameter].interval().map(|_| 0.5);
            anchor
                .or(middle)
                .map_or(0.0, |it| self.space.distance(parameter, point[parameter], it).powi(2))
        };
        let distance: f64 = self.anchor.iter().enumerate().map(distance).sum();
        self.gain(point, context) - INERTIA * self.resolution() * distance
    }

    /// Far more than any gain, but finite, so that a climb can leave a risky region.
    pub(super) fn risk_penalty(&self, risk: f64) -> f64 {
        1e3 * self.initial_spread() * (risk - self.max_risk).max(0.0)
    }

    pub(super) fn term_cost(&self) -> f64 {
        TERM_COST * self.resolution()
    }

    /// The standard error of the mean of all the results.
    fn resolution(&self) -> f64 {
        self.noise() / (self.results.max(1) as f64).sqrt()
    }

    /// The logarithm of the density for sampling, at a point that is not yet restricted. `weights`
    /// replace the fitted weights.
    pub(super) fn density(
        &self,
        point: &[f64],
        context: &[f64],
        temperature: f64,
        weights: Option<&[f64]>,
    ) -> f64 {
        let Some(point) = self.space.restricted(point) else { return f64::NEG_INFINITY };
        let gain = match self.surface.as_ref().zip(weights) {
            Some((surface, weights)) => surface.gain_with(weights, &point, context),
            None => self.gain(&point, context),
        };
        gain / temperature + 2.0 * (1.0 - self.risk(&point, context)).ln()
    }

    pub(super) fn plausible_weights(&self, random: &mut Rng) -> Vec<f64> {
        self.surface.as_ref().map(|it| it.plausible_weights(random)).unwrap_or_default()
    }

    /// The gain that `policy` would have had in `block`, and the inverse of its variance.
    pub(crate) fn expected_in(
        &self,
        block: &TrialBlock<'_>,
        policy: &Policy,
    ) -> Option<(f64, f64)> {
        let context = &self.space.features.contexts[block.test];
        let top = self.gain(&self.space.restricted(&policy.point(context, self.space))?, context);
        let Some(surface) = &self.surface else {
            return Some((block.scored().next()?.1, 1.0 / self.noise().powi(2)));
        };
        surface.level(block, context, top).map(|(level, precision)| (level + top, precision))
    }

    pub(crate) fn are_near(&self, one: &[Point], other: &[Point]) -> bool {
        let distance = |parameter: usize| {
            let distances = one
                .iter()
                .zip(other)
                .map(|it| self.space.distance(parameter, it.0[parameter], it.1[parameter]));
            distances.sum::<f64>() / one.len() as f64
        };
        (0..self.anchor.len()).all(|parameter| distance(parameter) <= NEAR)
    }

    /// `point` with one parameter moved. Parameters that this switches on get their current values.
    pub(crate) fn moved(&self, point: &[f64], parameter: usize, position: f64) -> Option<Point> {
        let filled = |(index, &own): (usize, &f64)| match index == parameter {
            true => position,
            false if own.is_nan() => {
                self.anchor[index].unwrap_or(self.space.ranges[index].at_share(0.5))
            }
            false => own,
        };
        self.space.restricted(&Vec::from_iter(point.iter().enumerate().map(filled)))
    }

    /// The standard deviation of a result near the top.
    pub(crate) fn noise(&self) -> f64 {
        self.surface.as_ref().map_or(1e-9, Surface::noise)
    }

    pub(super) fn initial_spread(&self) -> f64 {
        self.surface.as_ref().map_or(1.0, Surface::initial_spread)
    }

    fn gain(&self, point: &[f64], context: &[f64]) -> f64 {
        self.surface.as_ref().map_or(0.0, |surface| surface.gain(point, context))
    }

    fn risk(&self, point: &[f64], context: &[f64]) -> f64 {
        self.risk.as_ref().map_or(0.0, |risk| risk.probability(point, context))
    }
}
