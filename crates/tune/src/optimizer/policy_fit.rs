//! Finds the simplest policy that the model rates about as high as any.

use fastrand::Rng;

use super::model::Model;
use super::policy::{Policy, Slope, Step};
use super::sampler::Sampler;
use crate::space::{Point, Space};

/// A term must gain this many standard errors. The gain is the square of an estimated effect, so that
/// effect is then about three standard errors from 0.
const SIGNIFICANCE: f64 = 1.5;
/// The search along each coordinate starts with this step, and halves it after each of `SWEEPS` sweeps.
const FIRST_STEP: f64 = 0.08;
const SWEEPS: i32 = 5;
const MAX_MOVES: usize = 8;
/// The search for constants visits each parameter this often, and tries this many of its values.
const CONSTANT_SWEEPS: usize = 2;
const CONSTANT_TRIES: usize = 12;
/// The thresholds of a choice at most, and the least share of the tests on each side of a threshold.
const MAX_STEPS: usize = 2;
const MIN_SHARE: f64 = 0.08;

pub(super) struct PolicyFit<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) space: &'a Space<'a>,
    pub(super) known: &'a [Point],
}

impl PolicyFit<'_> {
    /// Adds every possible slope to `policy`, which has no steps, and keeps only the slopes that matter.
    /// Then it does the same for steps.
    pub(super) fn improve(&self, mut policy: Policy) -> Policy {
        let (features, ranges) = (&self.space.features, self.space.ranges);
        if features.list.is_empty() {
            return policy;
        }
        for parameter in (0..ranges.len()).filter(|&it| ranges[it].choice_count().is_some()) {
            policy = self.with_steps(policy, parameter);
        }
        for (parameter, interval) in
            ranges.iter().enumerate().filter_map(|it| Some((it.0, it.1.interval()?)))
        {
            for modelled in features.modelled() {
                let scales = [Some(modelled), features.other_scale(modelled)];
                let is_known =
                    |it: &Slope| it.parameter == parameter && scales.contains(&Some(it.feature));
                // A logarithmic range gets a power law if the attribute allows it.
                let is_power =
                    |it: &usize| interval.is_logarithmic && features.list[*it].is_logarithmic;
                let feature = scales.into_iter().flatten().find(is_power).unwrap_or(modelled);
                if !policy.slopes.iter().any(is_known) {
                    policy.slopes.push(Slope { parameter, feature, slope: 0.0 });
                }
            }
        }
        policy.slopes.sort_by_key(|slope| (slope.parameter, slope.feature));
        let mut policy = self.pruned(self.polished(policy, 0));
        for index in 0..policy.slopes.len() {
            let Slope { parameter, feature, .. } = policy.slopes[index];
            let is_linear = ranges[parameter].interval().is_some_and(|it| !it.is_logarithmic);
            if let Some(other) = features.other_scale(feature).filter(|_| is_linear) {
                let mut rescaled = policy.clone();
                rescaled.slopes[index].feature = other;
                let rescaled = self.polished_along(rescaled, 1, &|it| it == parameter);
                policy = self.better(policy, rescaled);
            }
        }
        policy
    }

    /// The best policy without slopes and steps. Each value is one that `best` gives on some test, because
    /// the model has seen little else. On most tests a constant is far from the top, so its losses count
    /// at their real size.
    pub(super) fn constants(&self, best: &Policy) -> Policy {
        let constant = |base: Point| Policy { base, slopes: Vec::new(), steps: Vec::new() };
        let tops = self.model.points(best).unwrap_or_default();
        let rated = |base: Point| {
            let points = self.model.points(&constant(base.clone()));
            let merit = points.map(|it| {
                self.model.real_gain(&it, &tops)
                    - self.model.risk_penalty(self.model.mean_risk(&it))
            });
            (merit.unwrap_or(f64::NEG_INFINITY), base)
        };
        let higher =
            |one: (f64, Point), other: (f64, Point)| if other.0 > one.0 { other } else { one };
        let on_tests =
            Vec::from_iter(self.model.contexts().map(|context| best.point(context, self.space)));
        let mut top = on_tests.iter().cloned().map(rated).fold(rated(best.base.clone()), higher);
        for parameter in (0..CONSTANT_SWEEPS).flat_map(|_| 0..best.base.len()) {
            let mut positions = Vec::from_iter(on_tests.iter().map(|point| point[parameter]));
            positions.sort_by(f64::total_cmp);
            positions.dedup();
            for &position in
                positions.iter().step_by(positions.len().div_ceil(CONSTANT_TRIES).max(1))
            {
                let mut moved = top.1.clone();
                moved[parameter] = position;
                top = higher(top, rated(moved));
            }
        }
        constant(top.1)
    }

    fn merit(&self, policy: &Policy) -> f64 {
        self.model.points(policy).map_or(f64::NEG_INFINITY, |points| self.model.merit(&points, 0))
    }

    fn better(&self, one: Policy, other: Policy) -> Policy {
        if self.merit(&other) > self.merit(&one) { other } else { one }
    }

    /// By how much the gain of `complex` over `simple` exceeds what its further terms must gain.
    fn surplus(&self, complex: &Policy, simple: &Policy) -> f64 {
        let Some(ours) = self.model.points(complex) else { return f64::NEG_INFINITY };
        let Some(theirs) = self.model.points(simple) else { return f64::INFINITY };
        let terms = (complex.terms() - simple.terms()) as f64;
        let needed = (SIGNIFICANCE * self.model.uncertainty(&ours, &theirs))
            .max(terms * self.model.term_cost());
        self.model.merit(&ours, 0) - self.model.merit(&theirs, 0) - needed
    }

    fn polished(&self, policy: Policy, first_sweep: i32) -> Policy {
        self.polished_along(policy, first_sweep, &|_| true)
    }

    /// Climbs along the position and the slopes of each number that `is_free`.
    fn polished_along(
        &self,
        mut policy: Policy,
        first_sweep: i32,
        is_free: &dyn Fn(usize) -> bool,
    ) -> Policy {
        let (ranges, mut merit) = (self.space.ranges, self.merit(&policy));
        for sweep in first_sweep..SWEEPS {
            for coordinate in 0..ranges.len() + policy.slopes.len() {
                let slope = coordinate.checked_sub(ranges.len());
                let parameter = slope.map_or(coordinate, |slope| policy.slopes[slope].parameter);
                if ranges[parameter].choice_count().is_some() || !is_free(parameter) {
                    continue;
                }
                let mut step = FIRST_STEP / 2_f64.powi(sweep);
                for moves in 0..MAX_MOVES {
                    let mut moved = policy.clone();
                    match slope {
                        // A feature lies within about 0.5 of 0, so a slope needs larger steps.
                        Some(slope) => moved.slopes[slope].slope += 3.0 * step,
                        None => {
                            moved.base[parameter] = (moved.base[parameter] + step).clamp(0.0, 1.0)
                        }
                    }
                    match self.merit(&moved) {
                        higher if higher > merit => (policy, merit) = (moved, higher),
                        _ if moves == 0 => step = -step,
                        _ => break,
                    }
                }
            }
        }
        policy
    }

    /// Removes the slopes that do not clearly gain.
    fn pruned(&self, mut policy: Policy) -> Policy {
        loop {
            let gains = |index: usize| {
                let mut simpler = policy.clone();
                simpler.slopes.remove(index).slope != 0.0 && self.surplus(&policy, &simpler) > 0.0
            };
            let kept = (0..policy.slopes.len()).filter(|&index| gains(index));
            let slopes = Vec::from_iter(kept.map(|index| policy.slopes[index]));
            let simpler = Policy { slopes, ..policy.clone() };
            // Two slopes may each be needless alone, while a forbidden combination needs one of them.
            if simpler.terms() == policy.terms() || self.model.points(&simpler).is_none() {
                return policy;
            }
            policy = self.polished(simpler, 2);
        }
    }

    /// `policy` with the best steps for the choice `parameter`, if they clearly gain.
    fn with_steps(&self, policy: Policy, parameter: usize) -> Policy {
        let mut filled = policy.clone();
        self.fill_unused(&mut filled, parameter);
        let merits = |(context, weight): (&[f64], f64)| {
            let mut point = filled.point(context, self.space);
            let merit = |choice: f64| {
                point[parameter] = choice;
                weight * self.model.merit_at(&point, context)
            };
            (
                context.to_vec(),
                self.space.ranges[parameter].extremes().into_iter().map(merit).collect(),
            )
        };
        let mut tests: Vec<(Vec<f64>, Vec<f64>)> = self.model.all_contexts().map(merits).collect();
        let mut best = policy;
        for count in 1..=MAX_STEPS {
            let mut stepped: Option<Policy> = None;
            for feature in self.space.features.modelled() {
                tests.sort_by(|one, other| one.0[feature].total_cmp(&other.0[feature]));
                let Some((first, steps)) = best_steps(&tests, feature, parameter, count) else {
                    continue;
                };
                let mut candidate = filled.clone();
                candidate.base[parameter] = first;
                candidate.steps.extend(steps);
                stepped = Some(stepped.map_or(candidate.clone(), |it| self.better(it, candidate)));
            }
            if let Some(stepped) = stepped.filter(|stepped| self.surplus(stepped, &best) > 0.0) {
                best = stepped;
            }
        }
        best
    }

    /// Gives the parameters that `policy` switches off their best known positions, because another choice
    /// for `parameter` may switch them on.
    fn fill_unused(&self, policy: &mut Policy, parameter: usize) {
        let Some(is_used) = self.model.used_by(policy) else { return };
        let context = vec![0.0; self.space.features.list.len()];
        let sampler = Sampler { space: self.space, known: self.known };
        for unused in (0..is_used.len()).filter(|&it| !is_used[it] && it != parameter) {
            let merit = |point: &[f64]| match self.space.restricted(point) {
                Some(restricted) if !restricted[unused].is_nan() => {
                    self.model.merit_at(point, &context)
                }
                _ => f64::NEG_INFINITY,
            };
            let best = sampler.best_known(1, &merit, &mut Rng::with_seed(0));
            best.first().inspect(|(point, _)| policy.base[unused] = point[unused]);
        }
    }
}

/// A division of some tests into parts: its merit, and each part's start and choice.
type Split = (f64, Vec<(usize, usize)>);

/// The first choice and the `count` steps with the highest total merit, by dynamic programming. Each of
/// `tests` has its context and the merit of each choice, and they are sorted by `feature`.
fn best_steps(
    tests: &[(Vec<f64>, Vec<f64>)],
    feature: usize,
    parameter: usize,
    count: usize,
) -> Option<(f64, Vec<Step>)> {
    let min_tests = (MIN_SHARE * tests.len() as f64).ceil().max(2.0) as usize;
    let choices = tests.first()?.1.len();
    // For each number of tests, their best split so far.
    let mut splits: Vec<Option<Split>> = vec![None; tests.len() + 1];
    splits[0] = Some((0.0, Vec::new()));
    for _ in 0..=count {
        let mut longer = vec![None; tests.len() + 1];
        for (start, split) in splits.iter().enumerate().take(tests.len()) {
            let is_gap = start == 0 || tests[start - 1].0[feature] < tests[start].0[feature];
            let Some((before, parts)) = split.as_ref().filter(|_| is_gap) else { continue };
            for choice in (0..choices).filter(|&it| parts.last().is_none_or(|last| last.1 != it)) {
                let mut merit = *before;
                for end in start + 1..=tests.len() {
                    merit += tests[end - 1].1[choice];
                    let is_higher = longer[end].as_ref().is_none_or(|(other, _)| merit > *other);
                    if end - start >= min_tests && is_higher {
                        longer[end] = Some((merit, [&parts[..], &[(start, choice)]].concat()));
                    }
                }
            }
        }
        splits = longer;
    }
    let (_, parts) = splits.pop()??;
    let step = |&(start, choice): &(usize, usize)| {
        let gap = [start - 1, start].map(|test| tests[test].0[feature]);
        Step { parameter, feature, gap, choice: choice as f64 }
    };
    Some((parts[0].1 as f64, parts[1..].iter().map(step).collect()))
}
