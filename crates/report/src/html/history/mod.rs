//! The history page of `report --serve`: the stored runs, and their points over time.

use std::collections::BTreeMap;

use harness::judge::{Goal, PointsRule};
use serde::Serialize;
use serde_json::json;

use super::page::Page;
use crate::model::figures::{self, DECIMALS};
use crate::model::{History, PastRun, Points};
use crate::text::Table;
use crate::text::history::{is_unopposed, meaning, table, warnings};

const PAGE: Page = Page {
    body: include_str!("body.html"),
    style: concat!(include_str!("../page/blocks.css"), include_str!("style.css")),
    scripts: &[include_str!("plot.js"), include_str!("runs.js")],
};

/// The runs of one problem and one judge. `data.d.ts` declares the same types for the page's scripts.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SeriesData<'a> {
    title: String,
    meaning: &'static str,
    is_lower_better: bool,
    warnings: Vec<String>,
    /// The table of `list runs`, with a row for each of `runs`.
    table: Table,
    runs: Vec<RunData<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct RunData<'a> {
    name: &'a str,
    date: String,
    note: Option<&'a str>,
    test_set: usize,
    tests: usize,
    /// The name, the points and the text of the points of each solver that has finished all the run's tests.
    points: Vec<(&'a str, f64, String)>,
}

/// `version` changes when the history does.
pub fn history_page(history: &History, version: &str) -> anyhow::Result<String> {
    let mut all_series: BTreeMap<usize, Vec<&PastRun>> = BTreeMap::new();
    history.runs.iter().for_each(|run| all_series.entry(run.series).or_default().push(run));
    let mut all_series = Vec::from_iter(all_series.into_values());
    all_series.sort_by_key(|runs| std::cmp::Reverse(runs.last().map(|run| &run.facts.date)));
    let fields =
        json!({ "unreadable": Vec::from_iter(history.unreadable.iter().map(ToString::to_string)) });
    let data = Vec::from_iter(all_series.iter().map(|runs| series(runs)));
    PAGE.render_with("History - party-bench", &fields, &data, Some((version, &[])))
}

fn series<'a>(runs: &[&'a PastRun]) -> SeriesData<'a> {
    let (first, latest) = (runs[0], runs[runs.len() - 1]);
    let [from, to] = [first, latest].map(|run| figures::date(&run.facts.date));
    SeriesData {
        title: format!(
            "{}: {}, from {from} to {to} UTC",
            first.facts.problem,
            util::plural::counted(runs.len(), "run")
        ),
        meaning: meaning(first),
        is_lower_better: first.points_rule == PointsRule::Sum && first.facts.goal == Goal::Min,
        warnings: warnings(runs),
        table: table(runs),
        runs: runs.iter().map(|run| run_data(run)).collect(),
    }
}

fn run_data(run: &PastRun) -> RunData<'_> {
    let complete =
        run.leaderboard.iter().filter(|line| line.tests == run.tests_used && line.tests > 0);
    let points = complete.filter(|_| !is_unopposed(run)).filter_map(|line| {
        let value = match line.points? {
            Points::Share(share) => share,
            Points::Sum(sum) => sum.approximate(),
        };
        Some((&*line.label, value, figures::points(line.points?, DECIMALS)))
    });
    RunData {
        name: &run.facts.name,
        date: figures::date(&run.facts.date),
        note: run.facts.note.as_deref(),
        test_set: run.test_set,
        tests: run.tests_used,
        points: points.collect(),
    }
}
