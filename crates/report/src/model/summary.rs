//! A run among the other runs of its folder: how far it is from the best scores, and what has changed.

use std::collections::BTreeSet;
use std::slice;

use harness::job::Job;
use harness::judge::{Goal, PointsRule, Score};
use harness::store::{Best, Bests, Manifest, Run, Store};
use serde::Serialize;
use util::plural::counted;

use super::grid::{Comparison, Row};
use super::previous::{Change, Earlier};
use super::standing::points_against;

/// All that is shown when a run ends.
pub struct Summary<'run> {
    pub run: &'run Run,
    /// With the contest's points: against the run's own top scores.
    pub(crate) comparison: Comparison<'run>,
    /// With points against the best scores. Absent if no other run has had any of the tests.
    pub(crate) against_best: Option<Comparison<'run>>,
    /// How many of the tests no other run has had.
    pub(crate) new_tests: usize,
    /// For each solver that has a previous run.
    pub(crate) changes: Vec<Change>,
    /// For each solver whose previous run has fewer of the tests than an older run.
    pub(crate) wider_changes: Vec<Change>,
    /// Whether a run with another judge had some of the tests.
    pub(crate) has_other_judge: bool,
    /// Why the best scores or a previous run cannot be trusted or used.
    pub(crate) warnings: Vec<String>,
    /// For each test of the manifest.
    bests: Vec<Option<Score>>,
}

/// What `run --json` adds to a job's record. Users' scripts depend on the field names.
#[derive(Default, Serialize)]
pub struct JobStanding<'summary> {
    #[serde(skip_serializing_if = "Option::is_none")]
    best_score: Option<Score>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points_vs_best: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous_run: Option<&'summary str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    previous_score: Option<Score>,
}

impl<'run> Summary<'run> {
    /// What cannot be read in `store` is left out, because the run's own results must still be shown.
    pub fn new(run: &'run Run, store: &Store) -> Self {
        let (manifest, mut summary) = (run.manifest(), Self::alone(run));
        let bests = Bests::of(store, &manifest.rules);
        let Earlier { changes, wider_changes, tests, other_judge } =
            Earlier::of(run, store, &bests);
        summary.has_other_judge = other_judge.is_some();
        if let Some((other, change)) = other_judge.filter(|_| changes.is_empty()) {
            summary
                .warnings
                .push(format!("This run is not compared with run {other}, because {change}."));
        }
        (summary.changes, summary.wider_changes) = (changes, wider_changes);

        // The rules `rank` and `sum` do not measure the distance between two scores.
        let is_squared = manifest.rules.points == PointsRule::Squared;
        let rule = if is_squared { PointsRule::Squared } else { PointsRule::Ratio };
        let mut comparison = Comparison::without_points(slice::from_ref(run), Some(rule));
        let stored = match comparison.award_against(&bests) {
            Ok(stored) => stored,
            Err(error) => {
                summary.warnings.push(format!("The best scores cannot be read: {error}."));
                return summary;
            }
        };
        let mut zeros = 0;
        for ((row, best), test) in
            comparison.rows.iter().zip(&stored).zip(manifest.compared_tests())
        {
            let is_from_other_run = best.as_ref().is_some_and(|best| best.date != manifest.date);
            if is_from_other_run
                || bests.has_imported(&row.test.hash)
                || tests.contains(&row.test.hash)
            {
                summary.new_tests -= 1;
                summary.bests[test] = row.best_known;
            }
            let is_new_best = !is_from_other_run && tests.contains(&row.test.hash);
            zeros += usize::from(summary.has_doubtful_zero(row, is_new_best));
        }
        summary.warnings.extend(zero_scores(&comparison, zeros));
        summary.warnings.extend(from_other_judge(manifest, &stored, store));
        summary.against_best = (summary.new_tests < comparison.rows.len()).then_some(comparison);
        summary
    }

    /// The summary of a run that has no other runs around it.
    pub(crate) fn alone(run: &'run Run) -> Self {
        let comparison = Comparison::of_run(run);
        Self {
            run,
            new_tests: comparison.rows.len(),
            comparison,
            against_best: None,
            changes: Vec::new(),
            wider_changes: Vec::new(),
            has_other_judge: false,
            warnings: Vec::new(),
            bests: vec![None; run.manifest().tests.len()],
        }
    }

    /// Whether the best score of `row` is 0, although this run or an earlier one has a higher score there.
    fn has_doubtful_zero(&self, row: &Row, is_new_best: bool) -> bool {
        let own = row.results.iter().flat_map(|result| result.repeats()).flatten();
        let changes = self.changes.iter().chain(&self.wider_changes);
        let earlier = changes.filter_map(|change| change.scores.get(&row.test.hash).copied());
        row.best_known == Some(Score::ZERO)
            && (is_new_best || own.chain(earlier).any(|score| score > Score::ZERO))
    }

    pub fn standing(&self, job: Job) -> JobStanding<'_> {
        let (manifest, best) = (self.run.manifest(), self.bests[job.test]);
        let record = self.run.record(job).filter(|record| record.is_final() && best.is_some());
        let index = self.changes.binary_search_by_key(&job.solver, |change| change.solver);
        let change = index.ok().map(|index| &self.changes[index]);
        JobStanding {
            best_score: best,
            points_vs_best: record
                .map(|it| points_against(&manifest.rules, it.valid_score(), best)),
            previous_run: change.map(|change| &*change.previous_run),
            previous_score: change
                .and_then(|it| it.scores.get(&manifest.tests[job.test].hash).copied()),
        }
    }
}

/// A warning if lower is better, and 0 may be the judge's score for an invalid output: it is `doubtful` on
/// some tests, or it is the only score.
fn zero_scores(comparison: &Comparison, doubtful: usize) -> Option<String> {
    let mut scores = comparison.results().flat_map(|result| result.repeats()).flatten();
    let zeros = comparison.rows.iter().filter(|row| row.best_known == Some(Score::ZERO)).count();
    let rules = comparison.rules;
    let is_doubtful = zeros > 0 && (doubtful > 0 || scores.all(|score| score == Score::ZERO));
    (rules.goal == Goal::Min && is_doubtful).then(|| {
        format!(
            "The best score is 0 on {}, and lower is better. If the judge prints 0 for an invalid \
             output, set `invalid-scores = [0]` in [problem].",
            counted(zeros, "test")
        )
    })
}

/// A warning if some of the `stored` best scores come from a judge whose imports have changed since. Such
/// a judge shares its best scores with the current one.
fn from_other_judge(manifest: &Manifest, stored: &[Option<Best>], store: &Store) -> Option<String> {
    let stored = stored.iter().flatten().filter(|_| !manifest.rules.judge_imports.is_empty());
    let runs = BTreeSet::from_iter(stored.clone().map(|best| &best.run));
    runs.into_iter().find_map(|name| {
        let change = Manifest::read(&store.folder_for(name)).ok()?.rules.change_to(&manifest.rules)?;
        Some(format!(
            "The best scores on {} are from run {name}, and since then {change}. To correct them, run \
             `party-bench recheck {name} --update`.",
            counted(stored.clone().filter(|best| best.run == *name).count(), "test")
        ))
    })
}
