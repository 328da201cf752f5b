//! The result of a tuning: its winner, and whether the winner beats the current values.

use std::collections::BTreeMap;

use harness::job::{Job, Record};
use harness::judge::{PointsRule, Score, Verdict};
use harness::solvers::{OpenSolver, Setting};
use harness::store::{Estimate, Findings, Run, RunKind, Tuning, unfinished_jobs};
use serde::Serialize;
use serde_json::{Map, Number, Value};
use util::plural::counted;

use super::gain_scale::GainScale;
use super::notes::{disturbances, unchecked};
use super::paired::lead;
use super::points::Scoring;
use super::statistics::{Decision, confidence_interval, mean};

/// A value within this fraction of an end of its range gets a warning: the optimum may lie outside.
const EDGE: f64 = 0.03;
/// The lowest probability of failure that gets a warning.
const NOTABLE_RISK: f64 = 0.05;
/// How many kinds of failure are described.
const MAX_FAILURE_KINDS: usize = 3;

/// The field names are those of `tune --json`.
#[derive(Serialize)]
pub struct TuningResult<'run> {
    pub run: String,
    pub strategy: &'run str,
    /// The winner, or the leading setting before the end. Absent if no job was `ok`.
    pub parameters: Option<Map<String, Value>>,
    pub current: Option<Map<String, Value>>,
    pub jobs: usize,
    pub failures: usize,
    pub finished: bool,
    /// Absent unless the winner differs from the current values and has been compared with them.
    pub gain: Option<Gain>,
    /// Each parameter's `loss_at_random`, as a percentage of the sum over all parameters.
    pub importance: BTreeMap<&'run str, f64>,
    pub warnings: Vec<String>,
    /// The line for the config, or the flag for a built-in strategy, with the recommended values.
    pub paste: Option<String>,
    /// Whether the recommended values are the current ones, because the winner did not beat them.
    pub keeps_current: bool,
    pub seed: u64,
    #[serde(skip)]
    pub solver: &'run OpenSolver,
    #[serde(skip)]
    pub findings: Findings,
    #[serde(skip)]
    pub(crate) scale: GainScale,
    /// Each parameter's `loss_at_random`. Empty while there is no model.
    #[serde(skip)]
    pub(crate) effects: Vec<f64>,
    /// The most common kinds of failure, each with its count and an example.
    #[serde(skip)]
    pub failure_kinds: Vec<(usize, Record)>,
}

/// The winner's gain over the current values, in per cent of the larger score. A failure loses 100.
#[derive(Serialize)]
pub struct Gain {
    pub percent: f64,
    pub interval_low: Option<f64>,
    pub interval_high: Option<f64>,
    pub tests: usize,
    /// Whether the search never used these tests. Otherwise only the seeds were new.
    pub held_back: bool,
    pub decision: Decision,
}

impl<'run> TuningResult<'run> {
    /// `None` if `run` is not a tuning.
    pub fn of(run: &'run Run) -> Option<Self> {
        let manifest = run.manifest();
        let RunKind::Tuning(Tuning { solver, seed, is_searching, is_search_outdated, .. }) =
            &manifest.kind
        else {
            return None;
        };
        let (records, mut findings) =
            (run.trials().iter().map(|it| &*it.record), Findings::read(run));
        if !is_searching {
            let winner = &manifest.solvers[0].parameters;
            findings.best =
                solver.parameters.iter().map(|name| winner.get(name).cloned()).collect();
        }
        let failed = Vec::from_iter(records.clone().filter(|record| record.verdict != Verdict::Ok));
        let mut warnings =
            Vec::from_iter(findings.best.iter().flat_map(|best| at_edges(solver, best)));
        warnings.extend(failing(run, &findings));
        warnings.extend(unchecked(&manifest.rules));
        warnings.extend(disturbances(run));
        warnings.extend(unjudged(&failed));
        warnings.extend(is_search_outdated.then(|| {
            "The search used an earlier judge or goal. Only the last round was scored again."
                .to_owned()
        }));
        let (gain, scale) = (gain(run), GainScale::of(run, solver));
        let effects = Vec::from_iter(findings.effects.iter().map(|it| loss_at_random(it, scale)));
        let winner_jobs = || run.records().filter(|(job, _)| !is_searching && job.solver == 0);
        let always_fails = winner_jobs().next().is_some()
            && winner_jobs().all(|(_, record)| record.verdict != Verdict::Ok);
        let has_lost = always_fails || gain.as_ref().is_some_and(|gain| gain.percent <= 0.0);
        let keeps_current =
            solver.current.is_some() && (has_lost || findings.best == solver.current);
        let recommended = match keeps_current {
            true => solver.current.as_ref(),
            false => findings.best.as_ref().filter(|_| !always_fails),
        };
        Some(Self {
            run: run.name(),
            strategy: &solver.base.family,
            parameters: findings.best.as_ref().map(|best| by_name(solver, best)),
            current: solver.current.as_ref().map(|current| by_name(solver, current)),
            jobs: records.len(),
            failures: failed.len(),
            finished: !is_searching && unfinished_jobs(run) == 0,
            gain,
            importance: importance(solver, &effects),
            warnings,
            paste: recommended.map(|setting| paste(solver, setting)),
            keeps_current,
            seed: *seed,
            solver,
            findings,
            scale,
            effects,
            failure_kinds: failure_kinds(&failed),
        })
    }
}

/// The mean loss over a parameter's values relative to its best value, in per cent. A failure loses 100.
fn loss_at_random(effect: &[Estimate], scale: GainScale) -> f64 {
    let loss =
        |&Estimate { gain, risk, .. }: &Estimate| risk * 100.0 + (1.0 - risk) * scale.loss(gain);
    let min_loss = effect.iter().map(loss).fold(f64::MAX, f64::min);
    mean(effect.iter().map(|estimate| loss(estimate) - min_loss)).unwrap_or(0.0)
}

fn importance<'run>(solver: &'run OpenSolver, losses: &[f64]) -> BTreeMap<&'run str, f64> {
    let total = losses.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    solver
        .parameters
        .iter()
        .zip(losses)
        .map(|(name, loss)| (&**name, 100.0 * (loss / total)))
        .collect()
}

/// `value` as a JSON number, unless that would change its text, as for the choices `01` and `1.10`.
fn typed(value: &str) -> Value {
    let keeps_text = |number: &Number| {
        number.to_string() == value || number.as_f64().is_some_and(|real| real.to_string() == value)
    };
    value.parse().ok().filter(keeps_text).map_or_else(|| value.into(), Value::Number)
}

fn by_name(solver: &OpenSolver, setting: &Setting) -> Map<String, Value> {
    solver.parameters.iter().cloned().zip(setting.iter().map(|value| typed(value))).collect()
}

fn paste(solver: &OpenSolver, best: &Setting) -> String {
    let winner = solver.with(best);
    if winner.program().is_none() {
        return format!("--strategy {}", winner.name);
    }
    let pair = |(name, value): (&String, &String)| {
        let value = if typed(value).is_number() {
            value.clone()
        } else {
            toml::Value::from(&**value).to_string()
        };
        format!("{} = {value}", if name.is_ascii() { name.clone() } else { format!("\"{name}\"") })
    };
    format!("parameters = {{ {} }}", Vec::from_iter(winner.parameters.iter().map(pair)).join(", "))
}

fn at_edges(solver: &OpenSolver, best: &Setting) -> Vec<String> {
    let parameters = solver.parameters.iter().zip(&solver.ranges).zip(best);
    let at_edge = parameters.filter(|((_, range), value)| {
        let (Some(position), &[low, high], None) =
            (range.position(value), &range.extremes()[..], range.choice_count())
        else {
            return false;
        };
        // In a range of only two integers, every value is at an edge, so a warning would be useless.
        range.snap(0.5) < high
            && range.snap(0.5) > low
            && (position <= EDGE.max(low) || position >= (1.0 - EDGE).min(high))
    });
    let warning = |((name, range), value)| {
        format!(
            "{name} = {value} is at the edge of its range {range}. A wider range may give a better result."
        )
    };
    at_edge.map(warning).collect()
}

fn failing(run: &Run, findings: &Findings) -> Option<String> {
    let own =
        Vec::from_iter(run.records().filter(|(job, record)| job.solver == 0 && record.is_final()));
    let failed = own.iter().filter(|(_, record)| record.verdict != Verdict::Ok).count();
    if !run.manifest().kind.is_searching() && failed > 0 {
        return Some(format!(
            "The winner failed {failed} of {} in the last round.",
            counted(own.len(), "job")
        ));
    }
    (findings.risk >= NOTABLE_RISK).then(|| {
        format!(
            "About {:.0} % of the jobs are expected to fail with the recommended setting.",
            100.0 * findings.risk
        )
    })
}

fn unjudged(failed: &[&Record]) -> Option<String> {
    let jobs = failed.iter().filter(|record| !record.is_final()).count();
    (jobs > 0).then(|| {
        format!(
            "The judge gave no score to {}. The search avoids such settings, as it avoids \
             settings that fail.",
            counted(jobs, "job")
        )
    })
}

fn gain(run: &Run) -> Option<Gain> {
    let manifest = run.manifest();
    let tests = Some(manifest.compared_tests()).filter(|_| manifest.solvers.len() == 2)?;
    let held_back =
        !run.trials().iter().any(|it| it.is_search && tests.binary_search(&it.test).is_ok());
    let scoring = Scoring::new(manifest.rules.goal, PointsRule::Ratio, []);
    let mut differences = Vec::new();
    for &test in &tests {
        let score = |solver, repeat| {
            run.record(Job { test, solver, repeat })
                .filter(|it| it.is_final())
                .map(Record::valid_score)
        };
        // A program that ignores its seed repeats the same pair of scores, which adds no evidence.
        let pairs = Vec::from_iter(
            (1..=manifest.repeats)
                .filter_map(|repeat| Some([score(0, repeat)?, score(1, repeat)?])),
        );
        let is_constant = pairs.iter().all(|pair| *pair == pairs[0]);
        let own = pairs.iter().filter_map(|&pair| percent_ahead(&scoring, pair));
        if held_back || is_constant {
            differences.extend(mean(own))
        } else {
            differences.extend(own)
        }
    }
    let interval = confidence_interval(&differences);
    let decision = match interval {
        Some([low, _]) if low > 0.0 => Decision::Better,
        Some([_, high]) if high < 0.0 => Decision::Worse,
        _ => Decision::Undecided,
    };
    let [interval_low, interval_high] = [0, 1].map(|end| interval.map(|interval| interval[end]));
    Some(Gain {
        percent: mean(differences.into_iter())?,
        interval_low,
        interval_high,
        tests: tests.len(),
        held_back,
        decision,
    })
}

/// The difference in points under the rule `ratio`. Negative scores have no meaningful ratio, so their
/// difference is taken as a percentage of the larger absolute value.
fn percent_ahead(scoring: &Scoring, pair: [Option<Score>; 2]) -> Option<f64> {
    match pair {
        [Some(ours), Some(theirs)] if ours.min(theirs) < Score::ZERO => {
            let size = ours.approximate().abs().max(theirs.approximate().abs());
            Some(100.0 * (scoring.goal.merit(ours - theirs).approximate() / size).clamp(-1.0, 1.0))
        }
        [ours, theirs] => lead(scoring, [&[ours], &[theirs]]),
    }
}

fn failure_kinds(failed: &[&Record]) -> Vec<(usize, Record)> {
    let mut kinds: BTreeMap<Verdict, (usize, &Record)> = BTreeMap::new();
    failed.iter().for_each(|&record| kinds.entry(record.verdict).or_insert((0, record)).0 += 1);
    let mut kinds =
        Vec::from_iter(kinds.into_values().map(|(count, record)| (count, record.clone())));
    kinds.sort_by_key(|kind| std::cmp::Reverse(kind.0));
    kinds.truncate(MAX_FAILURE_KINDS);
    kinds
}
