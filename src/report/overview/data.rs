//! What the page's scripts are given; `data.d.ts` describes it for them.
//!
//! Figures come with their texts, so that the page rounds exactly as `party.log` does.

use std::borrow::Cow;

use serde::Serialize;

use crate::escape::{self, option};
use crate::harness::store::{Shape, Verdict};
use crate::report::comparison::{Comparison, Outcome, Row, Standing};
use crate::report::figures::{self, DECIMALS};
use crate::report::sections::{failures, scores};

#[derive(Serialize)]
pub(super) struct Data<'a> {
    strategies: Vec<Strategy>,
    tests: Vec<Test<'a>>,
    failures: Vec<Failure>,
}

/// A value to sort and plot by, and its text.
type Figure = (f64, String);

#[derive(Serialize)]
struct Strategy {
    name: String,
    /// Shared by the strategies of one sweep.
    family: String,
    /// Absent if no job has finished.
    points: Option<Figure>,
    cpu: Figure,
    /// The replay command, up to its test.
    replay: String,
}

#[derive(Serialize)]
struct Test<'a> {
    name: Cow<'a, str>,
    shape: Option<Shape>,
    /// The generator's options, as `name=value`.
    options: Vec<String>,
    bound: Option<Figure>,
    proof: &'static str,
    /// The option that names this test in a replay command.
    replay: String,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    /// A score of -1 stands for none.
    score: Figure,
    points: Option<Figure>,
    gap: Option<Figure>,
    cpu: Option<Figure>,
    best: bool,
    optimal: bool,
    failed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// The repeats whose schedule is kept.
    repeats: Vec<u32>,
    /// Replaces the test's, if this strategy's run knows the test by another name.
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<String>,
}

#[derive(Serialize)]
struct Failure {
    job: String,
    verdict: Verdict,
    message: String,
    stdout: String,
    stderr: String,
}

pub(super) fn of<'a>(comparison: &Comparison<'a>) -> Data<'a> {
    let standings = comparison.standings(&comparison.rows.iter().collect::<Vec<_>>());
    Data {
        strategies: standings.iter().map(|standing| strategy(comparison, standing)).collect(),
        tests: comparison.rows.iter().map(test).collect(),
        failures: failures::all(comparison).iter().map(failure).collect(),
    }
}

fn strategy(comparison: &Comparison, standing: &Standing) -> Strategy {
    let contender = &comparison.contenders[standing.contender];
    let run = option("run", &comparison.runs[contender.run].folder().to_string_lossy());
    Strategy {
        name: contender.label.clone(),
        family: format!("{}/{}", contender.run, contender.entrant.family),
        points: (standing.tests > 0).then(|| points(standing.points)),
        cpu: seconds(standing.mean_cpu_ms),
        replay: format!("party-bench view {run} {}", option("strategy", &contender.entrant.name)),
    }
}

fn test<'a>(row: &Row<'a>) -> Test<'a> {
    Test {
        name: escape::line(&row.test.name),
        shape: row.test.shape,
        options: row.test.generator.iter().map(|(name, value)| format!("{name}={value}")).collect(),
        bound: row.bound.map(|bound| (bound as f64, bound.to_string())),
        proof: scores::proof(row),
        replay: option("test", &row.test.name),
        cells: row.outcomes.iter().map(|outcome| cell(outcome, &row.test.name)).collect(),
    }
}

fn cell(outcome: &Outcome, test: &str) -> Cell {
    let failure = outcome.failures().next();
    let kept =
        outcome.records().filter(|one| matches!(one.verdict, Verdict::Ok | Verdict::Invalid));
    let renamed = outcome.records().find(|record| record.test != test);
    Cell {
        score: (outcome.valid_score().unwrap_or(-1.0), outcome.result()),
        points: outcome.points.map(points),
        gap: outcome.gap.map(|gap| (gap, figures::small(gap))),
        cpu: outcome.mean_cpu_ms().map(seconds),
        best: outcome.is_best,
        optimal: outcome.is_optimal,
        failed: failure.is_some(),
        message: failure.map(|record| escape::lines(&record.message)),
        repeats: kept.map(|record| record.repeat).collect(),
        replay: renamed.map(|record| option("test", &record.test)),
    }
}

fn failure(failure: &failures::Failure) -> Failure {
    let record = failure.record;
    Failure {
        job: escape::line(&failure.job).into_owned(),
        verdict: record.verdict,
        message: escape::lines(&record.message),
        stdout: escape::lines(&record.stdout),
        stderr: escape::lines(&record.stderr),
    }
}

fn points(points: f64) -> Figure {
    (points, figures::points(points, DECIMALS))
}

fn seconds(milliseconds: f64) -> Figure {
    (milliseconds / 1000.0, figures::seconds(milliseconds))
}
