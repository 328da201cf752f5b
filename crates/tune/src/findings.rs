//! Converts the optimizer's model to parameter values and percentages for the user.

use fastrand::Rng;
use harness::judge::ParameterRange;
use harness::solvers::{OpenSolver, Setting};
use harness::store::{Estimate, Findings, Milestone};

use super::history::point_of;
use super::optimizer::Optimizer;

/// The number of steps at which a parameter's effect is estimated across its range.
const EFFECT_STEPS: u32 = 24;

pub(super) fn setting_at(solver: &OpenSolver, point: &[f64]) -> Setting {
    solver.ranges.iter().zip(point).map(|(range, &position)| range.value(position)).collect()
}

/// The findings after `jobs` jobs. The milestones of `earlier` are kept and estimated again.
pub(super) fn findings(
    optimizer: &Optimizer<'_>,
    solver: &OpenSolver,
    jobs: usize,
    earlier: Findings,
    random: &mut Rng,
) -> Findings {
    let current = |index: usize| solver.ranges[index].position(&solver.current.as_ref()?[index]);
    let anchor = Vec::from_iter((0..solver.ranges.len()).map(current));
    let Some(best) = optimizer.best(&anchor, random) else { return Findings::default() };
    let gain = |point: &[f64]| 100.0 * (optimizer.gain(point) - optimizer.gain(&best));

    let effect = |(index, range): (usize, &ParameterRange)| {
        let steps =
            (0..=EFFECT_STEPS).map(|step| range.snap(f64::from(step) / f64::from(EFFECT_STEPS)));
        let mut positions =
            if range.choice_count().is_some() { range.extremes() } else { steps.collect() };
        positions.dedup();
        let estimate = |position: f64| {
            let mut point = best.clone();
            point[index] = position;
            Estimate {
                value: range.value(position),
                gain: gain(&point),
                risk: optimizer.risk(&point),
            }
        };
        positions.into_iter().map(estimate).collect()
    };
    let setting = setting_at(solver, &best);
    let revalued =
        |old: Milestone| Some(Milestone { gain: gain(&point_of(solver, &old.best)?), ..old });
    let mut milestones = Vec::from_iter(
        earlier.milestones.into_iter().filter(|old| old.jobs < jobs).filter_map(revalued),
    );
    milestones.push(Milestone { jobs, best: setting.clone(), gain: 0.0 });
    Findings {
        best: Some(setting),
        risk: optimizer.risk(&best),
        milestones,
        effects: solver.ranges.iter().enumerate().map(effect).collect(),
    }
}
