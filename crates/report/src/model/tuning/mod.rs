//! The result of a tuning: its winner, and whether the winner beats the current values.

mod code;
mod gain;

use std::collections::BTreeMap;

pub use code::Language;
pub(crate) use gain::Gain;
use gain::gain_over;
use harness::job::Record;
use harness::judge::Verdict;
use harness::solvers::{OpenSolver, Setting};
use harness::store::{Estimate, Findings, Manifest, Run, RunKind, Tuning, unfinished_jobs};
use serde::Serialize;
use serde_json::{Map, Number, Value};
use util::escape;
use util::plural::counted;

use super::gain_scale::GainScale;
use super::notes::{disturbances, unchecked};
use super::statistics::{Decision, mean};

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
    /// `best_found`, or the current values if `keeps_current`.
    pub parameters: Option<Map<String, Value>>,
    /// The winner, or the leading setting before the end. Absent if no job in the ranges was `ok`.
    pub best_found: Option<Map<String, Value>>,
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
    /// The best setting without formulas, if the winner has a formula.
    pub constants: Option<Map<String, Value>>,
    pub gain_over_constants: Option<Gain>,
    /// With `--by`, the recommended values as functions.
    pub code: BTreeMap<Language, String>,
    #[serde(skip)]
    pub(crate) manifest: &'run Manifest,
    #[serde(skip)]
    pub(crate) best_constants: Option<&'run Setting>,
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

impl<'run> TuningResult<'run> {
    /// `None` if `run` is not a tuning.
    pub fn of(run: &'run Run) -> Option<Self> {
        let manifest = run.manifest();
        let RunKind::Tuning(tuning) = &manifest.kind else { return None };
        let Tuning {
            solver,
            seed,
            is_searching,
            is_search_outdated,
            is_lead_unclear,
            constants,
            ..
        } = tuning;
        let (records, mut findings) =
            (run.trials().iter().map(|it| &*it.record), Findings::read(run));
        if !is_searching {
            let winner = &manifest.solvers[0].parameters;
            findings.best =
                solver.parameters.iter().map(|name| winner.get(name).cloned()).collect();
        }
        let failed = Vec::from_iter(records.clone().filter(|record| record.verdict != Verdict::Ok));
        let mut warnings = at_edges(solver, &findings);
        warnings.extend(failing(run, &findings));
        warnings.extend(unchecked(&manifest.rules));
        warnings.extend(disturbances(run));
        warnings.extend(unjudged(&failed));
        warnings.extend(is_search_outdated.then(|| {
            "The search used an earlier judge or goal. Only the last round was scored again."
                .to_owned()
        }));
        let scale = GainScale::of(run, solver);
        let [gain, gain_over_constants] =
            [&solver.current, constants].map(|other| gain_over(&solver.with(other.as_ref()?), run));
        let effects = Vec::from_iter(findings.effects.iter().map(|it| loss_at_random(it, scale)));
        let winner_jobs = || run.records().filter(|(job, _)| !is_searching && job.solver == 0);
        let always_fails = winner_jobs().next().is_some()
            && winner_jobs().all(|(_, record)| record.verdict != Verdict::Ok);
        // After many tries, some setting looks a little better by chance. So one clear sign is needed,
        // from the search or from the last round.
        let is_unclear = if *is_searching { findings.is_lead_unclear } else { *is_lead_unclear };
        let has_lost = always_fails
            || gain.as_ref().is_some_and(|gain| gain.percent <= 0.0)
            || (is_unclear && gain.as_ref().is_none_or(|gain| gain.decision != Decision::Better));
        let keeps_current = solver.current.is_some()
            && findings.best.is_some()
            && (has_lost || findings.best == solver.current);
        let recommended = match keeps_current {
            true => solver.current.as_ref(),
            false => findings.best.as_ref().filter(|_| !always_fails),
        };
        let code = recommended.filter(|_| !solver.by.is_empty()).into_iter().flat_map(|setting| {
            let functions =
                |it: Language| Some((it, it.functions(solver, setting, &manifest.rules)?));
            Language::ALL.into_iter().filter_map(functions)
        });
        let named = |setting: &Setting| by_name(solver, setting);
        Some(Self {
            run: run.name(),
            strategy: &solver.base.family,
            parameters: recommended.or(findings.best.as_ref()).map(named),
            best_found: findings.best.as_ref().map(named),
            current: solver.current.as_ref().map(named),
            jobs: records.len(),
            failures: failed.len(),
            finished: !is_searching && unfinished_jobs(run) == 0,
            gain,
            importance: importance(solver, &effects),
            warnings,
            paste: recommended.map(|setting| paste(solver, setting)),
            keeps_current,
            seed: *seed,
            constants: constants.as_ref().map(named),
            gain_over_constants,
            code: code.collect(),
            manifest,
            best_constants: constants.as_ref(),
            solver,
            findings,
            scale,
            effects,
            failure_kinds: failure_kinds(&failed),
        })
    }

    /// Whether the leading setting switches off the parameter with this index.
    pub(crate) fn is_off(&self, parameter: usize) -> bool {
        is_off(self.solver, &self.findings, parameter)
    }
}

fn is_off(solver: &OpenSolver, findings: &Findings, parameter: usize) -> bool {
    solver.ranges[parameter].condition.is_some()
        && findings.effects.get(parameter).is_some_and(Vec::is_empty)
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
        return format!(
            "--strategy {}",
            if winner.has_formulas() {
                escape::word(&winner.name).into()
            } else {
                winner.name.clone()
            }
        );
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

fn at_edges(solver: &OpenSolver, findings: &Findings) -> Vec<String> {
    let parameters =
        solver.parameters.iter().zip(&solver.ranges).zip(findings.best.iter().flatten());
    let parameters =
        parameters.enumerate().filter(|it| !is_off(solver, findings, it.0)).map(|it| it.1);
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
            "About {:.0} % of the jobs are expected to fail with the best setting found.",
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

fn failure_kinds(failed: &[&Record]) -> Vec<(usize, Record)> {
    let mut kinds: BTreeMap<Verdict, (usize, &Record)> = BTreeMap::new();
    failed.iter().for_each(|&record| kinds.entry(record.verdict).or_insert((0, record)).0 += 1);
    let mut kinds =
        Vec::from_iter(kinds.into_values().map(|(count, record)| (count, record.clone())));
    kinds.sort_by_key(|kind| std::cmp::Reverse(kind.0));
    kinds.truncate(MAX_FAILURE_KINDS);
    kinds
}
