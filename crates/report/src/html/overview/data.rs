//! The data for the page's scripts. `data.d.ts` declares the same types for them.
//!
//! Each number comes with its text, so that the page rounds exactly as the log does, and a score that is
//! too long for JavaScript keeps its digits.

use std::borrow::Cow;

use harness::judge::{Goal, PointsRule, Prominence, Score, Verdict};
use serde::Serialize;
use util::escape::{self, option};

use crate::model::figures::{self, DECIMALS};
use crate::model::{
    Attribute, Comparison, Failure, LeaderboardRow, Points, Reading, Row, TestResult,
};
use crate::text::sections::scores;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct OverviewData<'a> {
    goal: Goal,
    points_rule: PointsRule,
    viewer: Viewer,
    attributes: Vec<AttributeData<'a>>,
    metrics: Vec<AttributeData<'a>>,
    solvers: Vec<SolverData>,
    tests: Vec<TestData<'a>>,
    failures: Vec<FailureData>,
}

/// A value to sort and plot by, and its text.
type Figure = (f64, String);

/// What `view` uses to show a job.
#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
enum Viewer {
    Replay,
    Visualizer,
    Nothing,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct AttributeData<'a> {
    name: &'a str,
    is_numeric: bool,
    prominence: Prominence,
}

#[derive(Serialize)]
struct SolverData {
    name: String,
    /// Shared by the solvers of one sweep.
    family: String,
    /// Absent if no job has finished, or if the points are a sum and a score is missing.
    points: Option<Figure>,
    cpu: Figure,
    /// The `view` command, without the option that names the test.
    view: String,
    /// The `show` command, likewise.
    show: String,
}

#[derive(Serialize)]
struct TestData<'a> {
    name: Cow<'a, str>,
    /// In the order of the attributes.
    readings: Vec<Option<Reading>>,
    /// The generator's options, as `name=value`.
    options: Vec<String>,
    bound: Option<Figure>,
    proof: &'static str,
    /// The option that names this test in a `view` command.
    view: String,
    results: Vec<ResultData>,
}

#[derive(Serialize)]
struct ResultData {
    /// If the number is absent, the text is a verdict.
    score: (Option<f64>, String),
    points: Option<Figure>,
    gap: Option<Figure>,
    cpu: Option<Figure>,
    /// In the order of the metrics.
    metrics: Vec<Option<Reading>>,
    best: bool,
    optimal: bool,
    failed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// The repeats whose output is kept.
    repeats: Vec<u32>,
    /// Replaces the test's `view`, if the test has another name in this solver's run.
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<String>,
}

#[derive(Serialize)]
struct FailureData {
    job: String,
    verdict: Verdict,
    message: String,
    stdout: String,
    stderr: String,
}

pub(super) fn of<'a>(comparison: &Comparison<'a>, has_replay: bool) -> OverviewData<'a> {
    let (lines, attributes) =
        (comparison.figures_over(0..comparison.rows.len()), comparison.attributes());
    let attribute = |one: &Attribute<'a>| AttributeData {
        name: one.name(),
        is_numeric: one.is_numeric(),
        prominence: one.prominence(),
    };
    OverviewData {
        goal: comparison.scoring.goal,
        points_rule: comparison.scoring.rule,
        viewer: match comparison.rules.visualizer {
            _ if has_replay => Viewer::Replay,
            Some(_) => Viewer::Visualizer,
            None => Viewer::Nothing,
        },
        attributes: attributes.iter().map(attribute).collect(),
        metrics: comparison.metrics.iter().map(|&it| attribute(&Attribute::Metric(it))).collect(),
        solvers: lines.iter().map(|line| solver(comparison, line)).collect(),
        tests: comparison.rows.iter().map(|row| test(comparison, row, &attributes)).collect(),
        failures: comparison.failures().iter().map(failure).collect(),
    }
}

fn solver(comparison: &Comparison, line: &LeaderboardRow) -> SolverData {
    let compared = &comparison.solvers[line.solver];
    let folder = comparison.runs[compared.run].folder().to_string_lossy();
    let strategy = option("strategy", &compared.solver.name);
    SolverData {
        name: compared.label.clone(),
        family: format!("{}/{}", compared.run, compared.solver.family),
        points: line.points.filter(|_| line.tests > 0).map(points),
        cpu: seconds(line.mean_cpu_ms),
        view: format!("party-bench view {} {strategy}", option("run", &folder)),
        show: format!("party-bench show {} {strategy}", escape::word(&folder)),
    }
}

fn test<'a>(comparison: &Comparison, row: &Row<'a>, attributes: &[Attribute]) -> TestData<'a> {
    TestData {
        name: escape::line(&row.test.name),
        readings: attributes.iter().map(|attribute| attribute.of(row).map(plain)).collect(),
        options: row.test.generator.iter().map(|(name, value)| format!("{name}={value}")).collect(),
        bound: row.bound.map(|bound| (bound.approximate(), bound.to_string())),
        proof: scores::proof(row),
        view: option("test", &row.test.name),
        results: row.results.iter().map(|one| result(comparison, one, &row.test.name)).collect(),
    }
}

fn result(comparison: &Comparison, result: &TestResult, test: &str) -> ResultData {
    let failure = result.records.iter().find(|record| record.verdict != Verdict::Ok);
    // Records from release 0.1.0 have no hash. That release kept an output for these verdicts.
    let kept = result.records.iter().filter(|record| {
        record.output_hash.is_some() || matches!(record.verdict, Verdict::Ok | Verdict::Invalid)
    });
    let renamed = result.records.iter().find(|record| record.test != test);
    ResultData {
        score: (result.valid_score().map(Score::approximate), result.text()),
        points: result.points.map(points),
        gap: result.gap.map(|gap| (gap, figures::small(gap))),
        cpu: result.mean_cpu_ms().map(seconds),
        metrics: comparison.metrics.iter().map(|it| result.metric(it.name).map(plain)).collect(),
        best: result.is_best,
        optimal: result.is_optimal,
        failed: failure.is_some(),
        message: failure.map(|record| escape::lines(&record.message)),
        repeats: kept.map(|record| record.repeat).collect(),
        view: renamed.map(|record| option("test", &record.test)),
    }
}

/// Escapes the text, because a metric's text comes from the user's program.
fn plain(Reading(number, text): Reading) -> Reading {
    Reading(number, escape::line(&text).into_owned())
}

fn failure(Failure { job, record }: &Failure) -> FailureData {
    FailureData {
        job: escape::line(job).into_owned(),
        verdict: record.verdict,
        message: escape::lines(&record.message),
        stdout: escape::lines(&record.stdout),
        stderr: escape::lines(&record.stderr),
    }
}

fn points(points: Points) -> Figure {
    let value = match points {
        Points::Share(share) => share,
        Points::Sum(sum) => sum.approximate(),
    };
    (value, figures::points(points, DECIMALS))
}

fn seconds(milliseconds: f64) -> Figure {
    (milliseconds / 1000.0, figures::seconds(milliseconds))
}
