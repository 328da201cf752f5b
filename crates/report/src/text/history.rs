//! What `list runs` prints: one line for each stored run.

use std::collections::BTreeMap;

use harness::judge::{Goal, PointsRule};

use super::layout::{Column, Document, Table};
use crate::model::figures::{self, DECIMALS, or_absent};
use crate::model::{History, LeaderboardRow, PastRun};

/// How many solvers a run's headline names.
const HEADLINE_SOLVERS: usize = 3;

/// A table for each series, so that all the points in a column are comparable.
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
        document.line(meaning(runs[0]));
        document.warnings(warnings(runs));
    }
    if judges.len() < all_series.len() {
        let sentence = "Scores from different judges are not comparable. To score a run's outputs \
                        again, run `party-bench recheck RUN --update`.";
        document.warnings(vec![sentence.to_owned()]);
    }
}

fn table(runs: &[&PastRun]) -> Table {
    let facts = || runs.iter().map(|run| &run.facts);
    let optional = |text: &Option<String>| or_absent(text.clone(), |text| text);
    Table(vec![
        Column::words("run", facts().map(|facts| &facts.name)),
        Column::words("date (UTC)", facts().map(|facts| figures::date(&facts.date))),
        Column::words("commit", facts().map(|facts| optional(&facts.commit))),
        Column::words("tests from", facts().map(|facts| &facts.source)),
        Column::numbers("tests", facts().map(|facts| facts.tests)),
        Column::words("jobs", runs.iter().map(|run| state(run))),
        Column::words("points", runs.iter().map(|run| headline(run))),
        Column::words("note", facts().map(|facts| optional(&facts.note))),
    ])
}

fn meaning(run: &PastRun) -> &'static str {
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
fn warnings(runs: &[&PastRun]) -> Vec<String> {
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
    names.into_iter().map(line).collect()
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
        format!("{} {}", line.label, or_absent(line.points, |one| figures::points(one, DECIMALS)))
    };
    let mut parts: Vec<String> = started.clone().take(HEADLINE_SOLVERS).map(show).collect();
    let more = started.count() - parts.len();
    parts.extend((more > 0).then(|| format!("{more} more")));
    parts.join(", ")
}
