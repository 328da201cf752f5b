//! What `list runs` prints: one line for each stored run.

use std::collections::BTreeMap;

use harness::judge::{Goal, PointsRule};

use super::layout::{Column, Document, Table};
use crate::model::figures::{self, DECIMALS, or_absent};
use crate::model::{History, LeaderboardRow, PastRun};

/// How many solvers a run's headline names.
const HEADLINE_SOLVERS: usize = 3;

/// A table for each series, because scores from different judges are not comparable.
pub fn history(document: &mut Document, history: &History) {
    let mut all_series: BTreeMap<usize, Vec<&PastRun>> = BTreeMap::new();
    history.runs.iter().for_each(|run| all_series.entry(run.series).or_default().push(run));
    let mut judges = BTreeMap::new();
    for runs in all_series.values() {
        let facts = &runs[0].facts;
        let judge = judges.entry((&facts.problem, facts.goal == Goal::Max)).or_insert(0);
        *judge += 1;
        if all_series.len() > 1 {
            let judge = if *judge > 1 { ", with another judge" } else { "" };
            document.line(format!("Problem `{}`, goal {}{judge}:", facts.problem, facts.goal));
        }
        document.table(table(runs));
        let mut legend = vec![meaning(runs[0]).to_owned()];
        if runs.iter().any(|run| is_unopposed(run)) {
            legend.push("A run has no points if nothing else has run on its tests.".to_owned());
        }
        document.lines(legend);
        document.warnings(warnings(runs));
    }
    if judges.len() < all_series.len() {
        let sentence = "Scores from different judges are not comparable. If the judge is a scorer, \
                        you can score a run's outputs again with `party-bench recheck RUN --update`.";
        document.warnings(vec![sentence.to_owned()]);
    }
}

pub(crate) fn table(runs: &[&PastRun]) -> Table {
    let facts = || runs.iter().map(|run| &run.facts);
    let optional = |text: &Option<String>| or_absent(text.clone(), |text| text);
    let tests = runs.iter().map(|run| match run.tests_used == run.facts.tests {
        true => run.facts.tests.to_string(),
        false => format!("{} of {}", run.tests_used, run.facts.tests),
    });
    let mean_score =
        |run: &&PastRun| run.leaderboard.iter().find(|line| line.tests > 0)?.mean_score;
    let mut columns = vec![
        Column::words("run", facts().map(|facts| &facts.name)),
        Column::words("date (UTC)", facts().map(|facts| figures::date(&facts.date))),
        Column::words("commit", facts().map(|facts| optional(&facts.commit))),
        Column::words("tests from", facts().map(|facts| &facts.source)),
        Column::numbers("tests", tests),
    ];
    if has_different_tests(runs) {
        columns.push(Column::numbers("test set", runs.iter().map(|run| run.test_set)));
    }
    columns.extend([
        Column::words("jobs", runs.iter().map(|run| state(run))),
        Column::numbers(
            "leader's mean score",
            runs.iter().map(|run| or_absent(mean_score(run), figures::mean)),
        ),
        Column::words("points", runs.iter().map(|run| headline(run))),
        Column::words("note", facts().map(|facts| optional(&facts.note))),
    ]);
    Table(columns)
}

fn has_different_tests(runs: &[&PastRun]) -> bool {
    let sets = || runs.iter().filter(|run| run.tests_used > 0).map(|run| run.test_set);
    sets().min() != sets().max()
}

/// Whether the run would get 100 points only because it is compared with itself.
pub(crate) fn is_unopposed(run: &PastRun) -> bool {
    run.points_rule != PointsRule::Sum
        && run.tests_used > 0
        && run.tests_unopposed == run.tests_used
}

pub(crate) fn meaning(run: &PastRun) -> &'static str {
    match (run.points_rule, run.facts.goal) {
        (PointsRule::Ratio | PointsRule::Squared, _) => {
            "Points are relative to the top score on each test among all these runs."
        }
        (PointsRule::Rank, _) => "Points are based on rank among the strategies of all these runs.",
        (PointsRule::Sum, Goal::Max) => "Points are the sum of each run's scores.",
        (PointsRule::Sum, Goal::Min) => "Points are the sum of each run's scores: lower is better.",
    }
}

/// Each warning once, prefixed with the runs that it applies to.
pub(crate) fn warnings(runs: &[&PastRun]) -> Vec<String> {
    let mut names: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for run in runs {
        run.warnings
            .iter()
            .for_each(|warning| names.entry(warning).or_default().push(&run.facts.name));
    }
    let line = |(warning, names): (&str, Vec<&str>)| match names.len() {
        count if count > 1 && count == runs.len() => format!("all these runs: {warning}"),
        _ => format!("{}: {warning}", names.join(", ")),
    };
    let different = "These runs have different tests. Compare scores and points only within one test \
                     set, or use `party-bench compare A B`, which takes the common tests of two runs.";
    has_different_tests(runs)
        .then(|| different.to_owned())
        .into_iter()
        .chain(names.into_iter().map(line))
        .collect()
}

fn state(run: &PastRun) -> String {
    let failed: usize = run.leaderboard.iter().map(|line| line.failures).sum();
    match (failed, run.unfinished) {
        _ if run.is_searching => "tuning".to_owned(),
        (0, 0) => "all ok".to_owned(),
        (failed, 0) => format!("{failed} failed"),
        (0, missing) => format!("{missing} missing"),
        (failed, missing) => format!("{failed} failed, {missing} missing"),
    }
}

fn headline(run: &PastRun) -> String {
    let started = run.leaderboard.iter().filter(|line| line.tests > 0);
    let show = |line: &LeaderboardRow| {
        let points = line.points.filter(|_| !is_unopposed(run));
        format!("{} {}", line.label, or_absent(points, |one| figures::points(one, DECIMALS)))
    };
    let mut parts: Vec<String> = started.clone().take(HEADLINE_SOLVERS).map(show).collect();
    let more = started.count() - parts.len();
    parts.extend((more > 0).then(|| format!("{more} more")));
    parts.join(", ")
}
