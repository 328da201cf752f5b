//! The data for the page's scripts. `data.d.ts` declares the same types for them.
//!
//! Each number comes with its text, so that the page rounds exactly as the log does, and a score that is
//! too long for JavaScript keeps its digits.

use std::borrow::Cow;
use std::collections::HashMap;
use std::{iter, ptr};

use harness::job::Record;
use harness::judge::{Goal, PointsRule, Prominence, Score, Verdict};
use serde::Serialize;
use util::escape::{self, option};

use super::ServedReport;
use crate::model::figures::{self, DECIMALS};
use crate::model::{
    Analysis, Attribute, ComparedSolver, Comparison, Failure, Grouping, Partition, Points, Reading,
    Reference, Row, TestResult,
};
use crate::text::sections::scores;
use crate::text::source_changes;

/// A served page with more results than this first arrives with only one page of tests.
const MAX_FIRST_RESULTS: usize = 5000;
const FIRST_TESTS: usize = 100;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct OverviewData<'a> {
    goal: Goal,
    points_rule: PointsRule,
    has_points: bool,
    /// Whether a test without a score counts as 0 in a total.
    is_failure_zero: bool,
    viewer: Viewer,
    groupings: Vec<GroupingData<'a>>,
    /// The rows and the columns of each grouping by two attributes.
    crosses: Vec<[GroupingData<'a>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    served: Option<ServedData<'a>>,
    attributes: Vec<AttributeData<'a>>,
    metrics: Vec<AttributeData<'a>>,
    solvers: Vec<SolverData>,
    tests: Vec<TestData<'a>>,
    failures: Vec<FailureData>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ServedData<'a> {
    runs: &'a [String],
    /// `tests` may have fewer.
    test_count: usize,
    /// What `diff` prints for the sources, if there are two runs.
    changes: Option<String>,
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
struct GroupingData<'a> {
    attribute: &'a str,
    rule: &'a Grouping,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SolverData {
    name: String,
    /// The name without the run's name in front.
    name_in_run: String,
    run: usize,
    /// Shared by the solvers of one sweep.
    family: String,
    is_baseline: bool,
    /// The `view` command, without the option that names the test.
    view: String,
    /// The `show` command, likewise.
    show: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TestData<'a> {
    name: Cow<'a, str>,
    /// The index of the first test that has the same content.
    original: usize,
    is_readable: bool,
    /// In the order of the attributes.
    readings: Vec<Option<Reading>>,
    /// The generator's options, as `name=value`.
    options: Vec<String>,
    bound: Option<Figure>,
    proof: &'static str,
    /// The option that names this test in a `view` command.
    view: String,
    /// The exact name, if escaping has changed `name`.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    results: Vec<ResultData>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ResultData {
    /// If the number is absent, the text is a verdict.
    score: (Option<f64>, String),
    /// The score that counts in a total, with all its digits.
    counted: Option<String>,
    points: Option<Figure>,
    gap: Option<Figure>,
    cpu: Option<Figure>,
    finished: Vec<JobData>,
    /// The number of unfinished repeats. `unjudged` counts those among them in which the judge failed.
    missing: usize,
    unjudged: usize,
    /// In the order of the metrics.
    metrics: Vec<Option<Reading>>,
    best: bool,
    sole_best: bool,
    optimal: bool,
    failed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// The repeats whose output is kept.
    repeats: Vec<u32>,
    /// Replaces the test's `view`, if the test has another name in this solver's run.
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<String>,
    /// That other name.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct JobData {
    verdict: Verdict,
    cpu_ms: u64,
    peak_kb: u64,
    /// This field and the next are left out for a result's only job, where they equal the result's.
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metrics: Option<Vec<Option<Reading>>>,
}

#[derive(Serialize)]
struct FailureData {
    /// An index into the tests.
    test: usize,
    job: String,
    verdict: Verdict,
    message: String,
    stdout: String,
    stderr: String,
}

pub(super) fn of<'a>(
    analysis: &Analysis<'a>,
    partitions: &'a [Partition],
    has_replay: bool,
    served: Option<&ServedReport<'a>>,
) -> OverviewData<'a> {
    let comparison = &analysis.comparison;
    let attributes = comparison.attributes();
    let mut originals = HashMap::new();
    let is_large = comparison.rows.len() * comparison.solvers.len() > MAX_FIRST_RESULTS;
    let count = if is_large && served.is_some_and(|it| !it.has_all_tests) {
        FIRST_TESTS
    } else {
        usize::MAX
    };
    let tests = comparison.rows.iter().take(count).enumerate().map(|(index, row)| {
        test(comparison, row, *originals.entry(row.test.hash).or_insert(index), &attributes)
    });
    let grouping =
        |it: &'a Partition| GroupingData { attribute: &it.attribute, rule: &it.grouping };
    let crosses = partitions.iter().filter_map(|partition| partition.cross.as_ref());
    let attribute = |one: &Attribute<'a>| AttributeData {
        name: one.name(),
        is_numeric: one.is_numeric(),
        prominence: one.prominence(),
    };
    OverviewData {
        goal: comparison.scoring.goal,
        points_rule: comparison.scoring.rule,
        has_points: !comparison.is_unopposed(),
        is_failure_zero: comparison.scoring.failure_score.is_some(),
        groupings: partitions.iter().filter(|it| it.cross.is_none()).map(grouping).collect(),
        crosses: crosses.map(|cross| [&cross.rows, &cross.columns].map(grouping)).collect(),
        served: served.map(|served| ServedData {
            runs: served.runs,
            test_count: comparison.rows.len(),
            changes: comparison.runs.try_into().ok().map(|runs| source_changes(runs, false).0),
        }),
        viewer: match comparison.rules.visualizer {
            _ if has_replay => Viewer::Replay,
            Some(_) => Viewer::Visualizer,
            None => Viewer::Nothing,
        },
        attributes: attributes.iter().map(attribute).collect(),
        metrics: comparison.metrics.iter().map(|&it| attribute(&Attribute::Metric(it))).collect(),
        solvers: comparison.solvers.iter().map(|compared| solver(analysis, compared)).collect(),
        tests: tests.collect(),
        failures: failures(comparison, count),
    }
}

fn solver(Analysis { comparison, pairs, .. }: &Analysis, compared: &ComparedSolver) -> SolverData {
    let folder = comparison.runs[compared.run].folder().to_string_lossy();
    let strategy = option("strategy", &compared.solver.name);
    SolverData {
        name: compared.label.clone(),
        name_in_run: compared.solver.name.clone(),
        run: compared.run,
        family: compared.solver.family.clone(),
        is_baseline: !pairs.is_empty() && pairs.iter().all(|pair| pair.solver != compared.label),
        view: format!("party-bench view {} {strategy}", option("run", &folder)),
        show: format!("party-bench show {} {strategy}", escape::word(&folder)),
    }
}

fn test<'a>(
    comparison: &Comparison,
    row: &Row<'a>,
    original: usize,
    attributes: &[Attribute],
) -> TestData<'a> {
    TestData {
        name: escape::line(&row.test.name),
        original,
        is_readable: row.test.unreadable.is_none(),
        readings: attributes.iter().map(|attribute| attribute.of(row).map(plain)).collect(),
        options: row.test.generator.iter().map(|(name, value)| format!("{name}={value}")).collect(),
        bound: row.bound.map(|bound| (bound.approximate(), bound.to_string())),
        proof: scores::proof(row),
        view: option("test", &row.test.name),
        id: Some(&*row.test.name).filter(|name| escape::line(name) != *name),
        results: row.results.iter().map(|one| result(comparison, one, &row.test.name)).collect(),
    }
}

fn result(comparison: &Comparison, result: &TestResult, test: &str) -> ResultData {
    let has_repeats = result.finished().count() > 1;
    let has_rival = comparison.solvers.len() > 1 || comparison.reference == Reference::Best;
    let failure = result.records.iter().find(|record| record.verdict != Verdict::Ok);
    // Records from release 0.1.0 have no hash. That release kept an output for these verdicts.
    let kept = result.records.iter().filter(|record| {
        record.output_hash.is_some() || matches!(record.verdict, Verdict::Ok | Verdict::Invalid)
    });
    let renamed = result.records.iter().find(|record| record.test != test);
    ResultData {
        score: (result.valid_score().map(Score::approximate), result.text()),
        counted: result.score.map(|score| score.to_string()),
        points: result.points.filter(|_| !comparison.is_unopposed()).map(points),
        gap: result.gap.map(|gap| (gap, figures::small(gap))),
        cpu: result.mean_cpu_ms().map(seconds),
        finished: result.finished().map(|record| job(comparison, record, has_repeats)).collect(),
        missing: result.missing,
        unjudged: result.judge_errors(),
        metrics: comparison.metrics.iter().map(|it| result.metric(it.name).map(plain)).collect(),
        best: result.is_best && has_rival,
        sole_best: result.is_unique_best,
        optimal: result.is_optimal,
        failed: failure.is_some(),
        message: failure.map(|record| escape::lines(&record.message)),
        repeats: kept.map(|record| record.repeat).collect(),
        view: renamed.map(|record| option("test", &record.test)),
        id: renamed.map(|record| record.test.clone()),
    }
}

fn job(comparison: &Comparison, record: &Record, has_repeats: bool) -> JobData {
    let metric = |name| Reading::of_metric(iter::once(record.metrics.get(name)?)).map(plain);
    JobData {
        verdict: record.verdict,
        cpu_ms: record.cpu_ms,
        peak_kb: record.peak_kb,
        score: has_repeats.then(|| record.score.to_string()),
        metrics: has_repeats.then(|| comparison.metrics.iter().map(|it| metric(it.name)).collect()),
    }
}

/// Escapes the text, because a metric's text comes from the user's program.
fn plain(Reading(number, text): Reading) -> Reading {
    Reading(number, escape::line(&text).into_owned())
}

/// The failures on the first `count` tests.
fn failures(comparison: &Comparison, count: usize) -> Vec<FailureData> {
    // A record's test name cannot identify its row, because each run may have its own names.
    let mut rows = HashMap::new();
    for (index, row) in comparison.rows.iter().take(count).enumerate() {
        let records = row.results.iter().flat_map(|result| &result.records);
        rows.extend(records.map(|&record| (ptr::from_ref(record), index)));
    }
    let failure = |Failure { job, record }| FailureData {
        test: rows[&ptr::from_ref(record)],
        job: escape::line(&job).into_owned(),
        verdict: record.verdict,
        message: escape::lines(&record.message),
        stdout: escape::lines(&record.stdout),
        stderr: escape::lines(&record.stderr),
    };
    comparison
        .failures()
        .into_iter()
        .filter(|it| rows.contains_key(&ptr::from_ref(it.record)))
        .map(failure)
        .collect()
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
