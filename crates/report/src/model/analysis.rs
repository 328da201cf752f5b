//! Everything that `compare` and `report` compute for some runs.

use harness::judge::PointsRule;
use harness::store::{Run, RunKind, Store};

use super::baseline::Baseline;
use super::error::CompareError;
use super::grid::Comparison;
use super::notes::{self, Note};
use super::paired::{self, PairedComparison, Scoreboard};
use super::points::FULL;
use super::scope::Scope;
use super::selection::{Grouping, Partition};

/// A comparison with its statistics and its groups.
pub struct Analysis<'a> {
    pub comparison: Comparison<'a>,
    pub pairs: Vec<PairedComparison>,
    pub partitions: Vec<Partition>,
    /// A sentence for each pair that failed [`Self::gate`].
    pub regressions: Vec<String>,
}

impl<'a> Analysis<'a> {
    /// `runs` must not be empty.
    pub fn new(
        runs: &'a [Run],
        scope: &Scope,
        groupings: &[Grouping],
    ) -> Result<Self, CompareError> {
        let comparison = scope.compare(runs)?;
        let known = comparison.attributes();
        let partitions = groupings.iter().map(|grouping| grouping.sort(&known, &comparison.rows));
        let partitions = partitions.collect::<Result<_, _>>()?;
        let pairs = match &scope.baseline {
            Some(baseline) => paired::against(&comparison, baseline)?,
            None => Vec::new(),
        };
        Ok(Self { comparison, pairs, partitions, regressions: Vec::new() })
    }

    /// Records a regression for each solver that is more than `threshold` points behind its baseline, or
    /// whose baseline had another judge.
    pub fn gate(&mut self, threshold: f64) -> Result<(), CompareError> {
        let rule = self.comparison.scoring.rule;
        if threshold > FULL && rule != PointsRule::Sum {
            return Err(CompareError::ThresholdOverFull);
        }
        let Comparison { runs, solvers, .. } = &self.comparison;
        let rules = |label: &String| {
            Some(&runs[solvers.iter().find(|it| it.label == *label)?.run].manifest().rules)
        };
        let other_judge = |PairedComparison { solver, baseline, .. }: &PairedComparison| {
            let change = rules(baseline)?.change_to(rules(solver)?)?;
            Some(format!(
                "NOT COMPARABLE: {solver} cannot be checked against {baseline}, because {change}."
            ))
        };
        let regression =
            |pair| other_judge(pair).or_else(|| paired::regression(pair, rule, threshold));
        self.regressions = self.pairs.iter().filter_map(regression).collect();
        Ok(())
    }

    /// Why the command should fail: exceeded bounds and regressions. The sentences are not escaped.
    pub fn alarms(&self) -> Vec<String> {
        [&self.comparison.exceeded_bounds[..], &self.regressions].concat()
    }

    /// The warnings and remarks about the figures. The sentences are not escaped.
    pub fn notes(&self) -> Vec<String> {
        notes::notes(&self.comparison).into_iter().map(Note::into_sentence).collect()
    }
}

/// Fails unless `run`, which need not have any record yet, can be compared with `baseline`.
pub fn check_baseline(run: &Run, baseline: &str, store: &Store) -> Result<(), CompareError> {
    let mut runs = vec![run.clone()];
    let found = Baseline::find(baseline, &mut runs, store)?;
    let lacks_tests = || {
        let advice = found.advice_on_gap(&runs).unwrap_or("Choose tests that it has.".to_owned());
        CompareError::BaselineLacksTests { name: baseline.to_owned(), advice }
    };
    let comparison = Scope::default().compare(&runs).map_err(|error| match error {
        CompareError::NothingShared => lacks_tests(),
        other => other,
    })?;
    if let (RunKind::Race(_), [_, other]) = (&run.manifest().kind, &runs[..]) {
        check_race(run, other)?;
    }
    let has_results = |&[_, theirs]: &[usize; 2]| {
        comparison.solvers[theirs].run == 0
            || comparison.rows.iter().any(|row| row.results[theirs].has_finished())
    };
    match &found.pairs(&comparison)[..] {
        [] => Err(CompareError::OnlyBaseline),
        pairs => pairs.iter().any(has_results).then_some(()).ok_or_else(lacks_tests),
    }
}

/// A race ends with a decision and not with a warning, so its baseline must be fully comparable.
fn check_race(race: &Run, baseline: &Run) -> Result<(), CompareError> {
    let (ours, theirs, run) = (race.manifest(), baseline.manifest(), baseline.name());
    if race.records().len() > 0 && theirs.date > ours.date {
        return Err(CompareError::BaselineReplaced(run));
    }
    theirs.rules.change_to(&ours.rules).map_or(Ok(()), |change| {
        let remedy = notes::judge_remedy([&theirs.rules, &ours.rules], &run);
        Err(CompareError::BaselineHasOtherJudge { run, change, remedy })
    })
}

impl Scoreboard {
    /// The scoreboard of `run`, which is a race against `baseline`.
    pub fn new(run: &Run, baseline: &str, store: &Store) -> Result<Self, CompareError> {
        let mut runs = vec![run.clone()];
        let baseline = Baseline::find(baseline, &mut runs, store)?;
        let comparison = Scope::default().compare(&runs)?;
        let pairs = baseline.pairs(&comparison);
        if pairs.is_empty() {
            return Err(CompareError::OnlyBaseline);
        }
        Ok(Self::of(&comparison, &pairs, true))
    }
}
