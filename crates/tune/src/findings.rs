//! Converts the optimizer's model to parameter values and percentages for the user.

use harness::store::{Estimate, Findings, Milestone};

use super::finalists::Finalist;
use super::history::SearchHistory;
use super::search::Search;
use super::space::{Point, Space};

/// The number of steps at which a parameter's effect is estimated across its range.
const EFFECT_STEPS: u32 = 24;
/// Before the end, the leader is recommended only if it is ahead by this many standard errors. The lead
/// is checked after every round, so chance has many tries.
const CLEAR_LEAD: f64 = 2.0;
/// A longer search keeps only every second milestone.
const MAX_MILESTONES: usize = 100;

/// The findings so far. The milestones of `earlier` are kept and estimated again.
pub(crate) fn findings(
    search: &Search<'_>,
    space: &Space<'_>,
    history: &SearchHistory<'_>,
    earlier: Findings,
) -> Findings {
    let Some(Finalist { setting, points: best, .. }) = &search.finalists.leader else {
        return Findings::default();
    };
    let (model, jobs) = (&search.optimizer.model, history.jobs);
    let gain = |points: &[Point]| 100.0 * model.real_gain(points, best);

    let effect = |parameter: usize| {
        let range = &space.ranges[parameter];
        let steps =
            (0..=EFFECT_STEPS).map(|it| range.snap(f64::from(it) / f64::from(EFFECT_STEPS)));
        let mut positions =
            if range.choice_count().is_some() { range.extremes() } else { steps.collect() };
        positions.dedup();
        positions.retain(|_| best.iter().any(|point| !point[parameter].is_nan()));
        let estimate = |position: f64| {
            let moved = best.iter().map(|point| model.moved(point, parameter, position));
            let points = moved.collect::<Option<Vec<_>>>()?;
            let (gain, risk) = (gain(&points), model.mean_risk(&points));
            Some(Estimate { value: range.value(position), gain, risk })
        };
        positions.into_iter().filter_map(estimate).collect()
    };
    let revalued = |old: Milestone| {
        Some(Milestone {
            gain: gain(&search.finalist(old.best.clone(), 0, history)?.points),
            ..old
        })
    };
    let stride = 1 + earlier.milestones.len() / MAX_MILESTONES;
    let kept = earlier.milestones.into_iter().step_by(stride).filter(|old| old.jobs < jobs);
    let mut milestones = Vec::from_iter(kept.filter_map(revalued));
    milestones.push(Milestone { jobs, best: setting.clone(), gain: 0.0 });
    Findings {
        best: Some(setting.clone()),
        is_lead_unclear: search.finalists.lead < CLEAR_LEAD,
        risk: model.mean_risk(best),
        milestones,
        effects: (0..space.ranges.len()).map(effect).collect(),
    }
}
